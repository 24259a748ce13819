/** An interview and its catch lines, from the first tap to the save. */

import type { Problem } from "../core/catalogue.ts";
import { same } from "../core/catalogue.ts";
import type { Seen } from "../core/entries.ts";
import { HOUR, type Moment, millis } from "../core/zone.ts";
import type { Catch, Interview } from "../generated/creel.ts";
import { counted, duration, measure, UNITS } from "../kit/wording.ts";
import { checks, tripHours } from "./checks.ts";
import { type Creel, chooseWork, type Work, workIn } from "./plan.ts";

const UNUSUAL = { party: 10, hours: 14, keptEach: 10, releasedEach: 40, mm: [100, 1_500] } as const;

export interface Line {
  id: string;
  fields: Partial<Catch>;
}

export interface InterviewDraft {
  id: string;
  fields: Partial<Interview>;
  lines: Line[];
  /** The moment that typed times are reckoned from. */
  at: Moment;
  /** False until the clerk enters something. */
  touched: boolean;
  /** For a correction: the records when the clerk opened it. */
  before?: { interview: Seen<Interview>; lines: Seen<Catch>[] };
}

/** Where the clerk is in interviewing every Nth party. */
export interface Turn {
  everyNth: number;
  toSkip: number;
}

const turnName = (work: Work) => work.assignment ?? `${work.section} ${work.date}`;

/** It starts at a random one of the first N, so that every party has the same chance. */
export function turnOf(project: Creel, work: Work): Turn {
  const everyNth = project.get("assignment", work.assignment)?.fields.every_nth ?? 1;
  // The assignment's id is the lot: it is random, and the same each time the app is opened.
  const lot = Number.parseInt(work.assignment?.slice(-8) ?? "0", 16);
  return project.draft<Turn>(`turn/${turnName(work)}`) ?? { everyNth, toSkip: lot % everyNth };
}

export function changeTurn(project: Creel, work: Work, everyNth: number): void {
  if (everyNth === turnOf(project, work).everyNth) return;
  setTurn(project, work, { everyNth, toSkip: Math.floor(Math.random() * everyNth) });
}

export const setTurn = (project: Creel, work: Work, turn: Turn) =>
  project.setDraft(`turn/${turnName(work)}`, turn);

export const interviewDraft = (project: Creel, id = "") =>
  project.draft<InterviewDraft>(`interview/${id}`);
export const discardInterview = (project: Creel, id: string) =>
  project.setDraft(`interview/${id}`, undefined);
export const openInterviews = (project: Creel) =>
  project.drafts<InterviewDraft>("interview/").filter(({ touched }) => touched);

export function updateInterview(
  project: Creel,
  id: string,
  fields: Partial<Interview>,
  rest: Partial<InterviewDraft> = {},
): void {
  const draft = interviewDraft(project, id);
  if (!draft) return;
  const updated = { ...draft, touched: true, ...rest, fields: { ...draft.fields, ...fields } };
  project.setDraft(`interview/${id}`, updated);
}

function open(project: Creel, draft: Omit<InterviewDraft, "touched">): string {
  for (const { id, touched } of project.drafts<InterviewDraft>("interview/")) {
    if (!touched) discardInterview(project, id);
  }
  if (!interviewDraft(project, draft.id)) {
    project.setDraft(`interview/${draft.id}`, { ...draft, touched: false });
  }
  return draft.id;
}

export function startInterview(project: Creel, work: Work, angler_type: string): string {
  // To the minute, as the start is, so that hours are what the two times say.
  const ended_at = project.now().replace(/:\d\d(?=[+-])/, ":00");
  const { everyNth } = turnOf(project, work);
  const fields = {
    ...work,
    angler_type,
    ended_at,
    time: project.zone.clock(ended_at),
    every_nth: everyNth > 1 ? everyNth : undefined,
    access_site: project.get("assignment", work.assignment)?.fields.access_site,
  };
  chooseWork(project, work);
  return open(project, { id: project.newId(), fields, lines: [], at: ended_at });
}

export const catchOf = (project: Creel, interview: Seen) =>
  project.linesOf(interview).filter(({ live }) => live) as Seen<Catch>[];

export function openInterviewCorrection(project: Creel, interview: Seen<Interview>): void {
  const seen = catchOf(project, interview);
  const lines = seen.map(({ id, fields }) => ({ id, fields }));
  open(project, {
    id: interview.id,
    fields: interview.fields,
    lines,
    at: interview.fields.ended_at ?? project.zone.noon(interview.fields.date),
    before: { interview, lines: seen },
  });
}

/** A line's problems are named by its id, as in "ID.kept". */
export function interviewProblems(project: Creel, draft: InterviewDraft): Problem[] {
  const { fields } = draft;
  const problems = project.problems("interview", fields, checks);
  if (tripHours(fields) === undefined && !fields.refused && !fields.repeat) {
    problems.unshift(
      fields.started_at
        ? { field: "ended_at", message: "say when they stopped, or were interviewed" }
        : { field: "started_at", message: "say when they started fishing" },
    );
  }
  for (const line of draft.lines) {
    const found = project.problems("catch", line.fields, checks);
    const unchanged = draft.before?.lines.some((seen) => same(seen.fields, line.fields));
    if (!line.fields.kept && !line.fields.released && !unchanged) {
      found.unshift({ field: "fish", message: "say how many were kept or released" });
    }
    problems.push(
      ...found.map(({ field, message }) => ({ field: `${line.id}.${field}`, message })),
    );
  }
  return problems;
}

export function fishIn(lines: Line[], fate: "kept" | "released"): number {
  return lines.reduce((sum, { fields }) => sum + (fields[fate] ?? 0), 0);
}

export function interviewDoubts(project: Creel, fields: Partial<Interview>, lines: Line[]) {
  const anglers = fields.anglers ?? 1;
  const hours = tripHours(fields) ?? 0;
  const [kept, released] = [fishIn(lines, "kept"), fishIn(lines, "released")];
  const party = counted(anglers, "angler");
  return [
    anglers > UNUSUAL.party && `${party} in one party is a lot.`,
    hours > UNUSUAL.hours && `They have fished for ${duration(hours * HOUR)}.`,
    millis(fields.ended_at ?? 0) > millis(project.now()) && "The trip ends in the future.",
    kept > UNUSUAL.keptEach * anglers && `${party} kept ${kept} fish.`,
    released > UNUSUAL.releasedEach * anglers && `${party} released ${released} fish.`,
    ...lines.map(({ fields: { length_mm: mm, species = "" } }) => {
      if (mm === undefined || (mm >= UNUSUAL.mm[0] && mm <= UNUSUAL.mm[1])) return false;
      const length = measure(mm, UNITS[project.units].mm);
      return `${project.nameOf("species", species)}: ${length} is an unusual length.`;
    }),
  ].filter((doubt) => typeof doubt === "string");
}

export function saveInterview(project: Creel, { id, fields, lines, before }: InterviewDraft): void {
  if (!interviewDraft(project, id)) return;
  if (before) project.edit(before.interview, fields);
  else project.create("interview", fields, id);
  for (const line of lines) {
    const seen = before?.lines.find((each) => each.id === line.id);
    if (seen) project.edit(seen, line.fields);
    else project.create("catch", line.fields, line.id);
  }
  for (const seen of before?.lines ?? []) {
    if (!lines.some((line) => line.id === seen.id)) project.remove(seen);
  }
  discardInterview(project, id);

  // After a refusal or a repeat, the next party takes its place.
  const work = workIn(fields);
  const { everyNth } = turnOf(project, work);
  if (!before && !fields.refused && !fields.repeat && everyNth > 1) {
    setTurn(project, work, { everyNth, toSkip: everyNth - 1 });
  }
}
