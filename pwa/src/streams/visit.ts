/** A visit to a stream as it is being entered. Saving makes a survey of each species counted. */

import type { Seen } from "../core/entries.ts";
import { inReadingOrder, type Project } from "../core/project.ts";
import type { IndexSurvey } from "../generated/index.ts";
import { dayName, figure, go, type Option } from "../kit/index.ts";
import { type Counts, checkStreamSurvey, isBlank, PARTS, type Part, totalOf } from "./checks.ts";

export type Survey = IndexSurvey;
type Entry = { code: string; name: string; retired: boolean };
export type StreamRecords = {
  stream_survey: Survey;
  stream: Entry;
  species: Entry;
  observer: Entry;
  reach: Entry;
};
export type Streams = Project<StreamRecords>;

/** What differs between the kinds of survey that use the form. */
export interface FormOptions {
  /** By default, all four. */
  parts?: readonly Part[];
  /** For surveys of part of a stream. Their codes are entries of the register `reach`. */
  reaches?(project: Streams, stream: string): Option<string>[];
  /** The reach that a new survey of this stream starts with. */
  reach?(project: Streams, stream: string): string | undefined;
  /** Offers the neighbouring stream, for those who survey many in a row. */
  onward?: boolean;
  /** Offers usage code 03, and keeps that choice. */
  peaks?: {
    chosen(
      project: Streams,
      survey: Pick<Survey, "stream" | "species" | "date">,
    ): string | undefined;
    /** With no id, withdraws the peak. */
    choose(project: Streams, survey: Survey, id?: string): void;
  };
}

export type Line = Counts & { id: string; peak?: boolean };
export type Shared = Partial<Omit<Survey, keyof Counts | "species">> & {
  stream: string;
  date: string;
};

export interface Visit {
  shared: Shared;
  /** By species. */
  lines: Record<string, Line>;
  species: string;
  part: Part;
  /** The survey that is being corrected, as it was. */
  before?: Seen<Survey>;
  wasPeak?: boolean;
  opened?: string;
}

export const SURVEY_SCREEN = "stream-survey";
const DRAFT = "stream-visit/";
const HABITS = "stream-habits";

/** What stays the same from stream to stream. Conditions do not, so they are never carried. */
interface Habits {
  observer?: string;
  survey_type?: Survey["survey_type"];
  species?: string;
  recent?: string[];
}

export const habitsOf = (project: Streams) => project.draft<Habits>(HABITS) ?? {};

export const openSurvey = (stream: string, id = "", replace = false) =>
  go(`${SURVEY_SCREEN}/${encodeURIComponent(stream)}${id && `/${id}`}`, { replace });

export const filledLines = ({ lines }: Visit) =>
  Object.entries(lines).filter(([, line]) => !isBlank(line));

export const unsavedVisits = (project: Streams) =>
  project.drafts<Visit>(DRAFT).filter((visit) => !visit.before && filledLines(visit).length);

const draftName = ({ before, shared }: Visit) => DRAFT + (before?.id ?? shared.stream);
export const keepVisit = (project: Streams, visit: Visit) =>
  project.setDraft(draftName(visit), visit);
export const discardVisit = (project: Streams, visit: Visit) =>
  project.setDraft(draftName(visit), undefined);

export function visitTo(project: Streams, stream: string, options: FormOptions): Visit {
  const { parts = PARTS } = options;
  const kept = project.draft<Visit>(DRAFT + stream);
  // An empty form left open last week must not lend its date to today's counts.
  if (kept && (filledLines(kept).length || kept.opened === project.today())) return kept;
  const { observer, survey_type, species } = habitsOf(project);
  const offered = project.register("species").map(({ code }) => code);
  const reach = options.reach?.(project, stream);
  return {
    shared: { stream, reach, date: project.today(), observer, survey_type },
    opened: project.today(),
    lines: {},
    species: offered.find((code) => code === species) ?? offered[0] ?? "",
    part: parts[0] ?? "live",
  };
}

export function correctionOf(
  project: Streams,
  id: string,
  options: FormOptions,
): Visit | undefined {
  const before = project.get("stream_survey", id);
  const kept = project.draft<Visit>(DRAFT + id);
  if (kept || !before) return kept;
  const { species, mouth, intertidal, live, dead, uncounted, ...shared } = before.fields;
  const peak = options.peaks?.chosen(project, before.fields) === id;
  const lines = { [species]: { id, mouth, intertidal, live, dead, uncounted, peak } };
  return { shared, lines, species, part: "live", before, wasPeak: peak };
}

export function surveyOf({ shared }: Visit, species: string, line: Line): Survey {
  const { mouth, intertidal, live, dead, uncounted = [] } = line;
  return { ...shared, species, mouth, intertidal, live, dead, uncounted };
}

export function problemsIn(project: Streams, visit: Visit) {
  const filled = filledLines(visit);
  const lines: [string, Line][] = filled.length ? filled : [[visit.species, { id: "" }]];
  const problems = lines.flatMap(([species, line]) => [
    ...project.problems("stream_survey", surveyOf(visit, species, line), {
      stream_survey: checkStreamSurvey,
    }),
    ...(line.peak && totalOf(line) === undefined
      ? [{ field: "usage", message: "fish that were not counted cannot be the peak" }]
      : []),
  ]);
  if (!visit.before && !visit.shared.observer && project.register("observer").length) {
    problems.push({ field: "observer", message: "is needed" });
  }
  return problems;
}

/** A stream's surveys in the year of a date, newest first. */
export const surveysIn = (project: Streams, stream: string, date: string) =>
  project
    .all("stream_survey")
    .filter(({ fields }) => fields.stream === stream && fields.date.startsWith(date.slice(0, 4)))
    .reverse()
    .sort((a, b) => b.fields.date.localeCompare(a.fields.date));

export function totalInWords(counts: Counts): string {
  const total = totalOf(counts);
  if (total === undefined) return "present, not counted";
  return counts.uncounted?.length ? `at least ${figure(total)}` : figure(total);
}

/** Whether a correction puts its survey under another stream or species. */
const isMoved = ({ before, shared, species }: Visit) =>
  Boolean(before && (before.fields.stream !== shared.stream || before.fields.species !== species));

const SLIP_FACTOR = 20;
const SLIP_LEAST = 10_000;

/** What to ask about before saving: a likely extra 00, a repeat, a peak that displaces another. */
export function doubtsAbout(project: Streams, visit: Visit, { peaks }: FormOptions): string[] {
  const { stream, date, observer, reach } = visit.shared;
  const doubts = date > project.today() ? [`${dayName(date)} has not come yet.`] : [];
  if (visit.before && isMoved(visit)) {
    const place = (at: { stream: string; species: string }) =>
      `${project.nameOf("species", at.species)} in ${project.nameOf("stream", at.stream)} (${at.stream})`;
    const to = place({ stream, species: visit.species });
    doubts.push(`This moves the survey from ${place(visit.before.fields)} to ${to}.`);
  }
  for (const [species, line] of filledLines(visit)) {
    const name = project.nameOf("species", species);
    const others = surveysIn(project, stream, date).filter(
      ({ id, fields }) => id !== line.id && fields.species === species,
    );
    const most = Math.max(0, ...others.map(({ fields }) => totalOf(fields) ?? 0));
    const total = totalOf(line) ?? 0;
    if (total >= 1_000_000 || (most && total >= Math.max(SLIP_LEAST, most * SLIP_FACTOR))) {
      const earlier = most ? ` The most so far this year is ${figure(most)}.` : "";
      doubts.push(`${name}: ${figure(total)} is very many.${earlier}`);
    }
    const repeats = ({ fields }: Seen<Survey>) =>
      fields.date === date && fields.observer === observer && fields.reach === reach;
    if ((!visit.before || isMoved(visit)) && others.some(repeats)) {
      doubts.push(`${name} has already been counted here on this date.`);
    }
    const chosen = line.peak && peaks?.chosen(project, { stream, species, date });
    const displaced = others.find(({ id }) => id === chosen)?.fields;
    if (displaced) {
      doubts.push(
        `${name}: this replaces the peak of ${dayName(displaced.date)} (${totalInWords(displaced)}).`,
      );
    }
  }
  return doubts;
}

export function saveVisit(project: Streams, visit: Visit, { peaks }: FormOptions): void {
  const { before, wasPeak } = visit;
  const { stream, date, observer, survey_type } = visit.shared;
  const time = date === project.today() ? project.zone.clock(project.now()) : undefined;
  for (const [species, line] of filledLines(visit)) {
    const survey = surveyOf(visit, species, line);
    if (before) project.edit(before, survey);
    else project.create("stream_survey", { time, ...survey }, line.id);
    const sameYear = before?.fields.date.slice(0, 4) === date.slice(0, 4);
    const stays = wasPeak && line.peak && sameYear && !isMoved(visit);
    if (before && wasPeak && !stays && peaks?.chosen(project, before.fields) === line.id) {
      peaks.choose(project, before.fields);
    }
    if (line.peak && !stays) peaks?.choose(project, survey, line.id);
  }
  discardVisit(project, visit);
  if (before) return;
  const recent = [...new Set([stream, ...(habitsOf(project).recent ?? [])])].slice(0, 12);
  const species = filledLines(visit)[0]?.[0];
  project.setDraft(HABITS, { observer, survey_type, species, recent });
}

export const streamsByCode = (project: Streams) =>
  project
    .all("stream")
    .flatMap(({ fields }) => (fields.retired ? [] : [fields]))
    .sort((a, b) => inReadingOrder(a.code, b.code));

/** Codes run along the coast, so this is the neighbour in the direction of travel. */
export function nextStream(project: Streams, { shared }: Visit): Entry | undefined {
  const streams = streamsByCode(project);
  const place = (code?: string) => streams.findIndex((stream) => stream.code === code);
  const last = habitsOf(project).recent?.find((code) => code !== shared.stream) ?? "";
  const sameTrip = surveysIn(project, last, shared.date)[0]?.fields.date === shared.date;
  const here = place(shared.stream);
  return streams[here + (sameTrip && place(last) > here ? -1 : 1)];
}
