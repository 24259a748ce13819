/** A count from its start to its save. Taps go into a draft; only milestones become changes. */

import { same } from "../core/catalogue.ts";
import type { Seen } from "../core/entries.ts";
import { HOUR, MINUTE, millis } from "../core/zone.ts";
import type { Count } from "../generated/creel.ts";
import { counted, duration } from "../kit/wording.ts";
import { checks } from "./checks.ts";
import { type Creel, chooseWork, type Leg, legsOfPass, type Work } from "./plan.ts";

const REPORT_EVERY_MS = 10 * MINUTE;
const MANY_ANGLERS = 500;
const LONG_COUNT_MS = 6 * HOUR;

export interface CountDraft {
  id: string;
  fields: Count;
  /** The angler type of each tap, for undo. */
  taps: string[];
  /** Of a wrapped pass: the part being made, and whether it waits for its second. */
  part?: 1 | 2;
  paused?: boolean;
  legStartedAt: number;

  /** For a correction: the record when the clerk opened it. */
  before?: Seen<Count>;
}

export const countDraft = (project: Creel, id = "") => project.draft<CountDraft>(`count/${id}`);

export function discardCount(project: Creel, id: string): void {
  project.setDraft(`count/${id}`, undefined);
  project.setDraft(`reported/${id}`, undefined);
}

export function openCounts(project: Creel): CountDraft[] {
  const untouched = ({ before, fields }: CountDraft) => before && same(before.fields, fields);
  return project.drafts<CountDraft>("count/").filter((draft) => !untouched(draft));
}

export function updateCount(
  project: Creel,
  id: string,
  fields: Partial<Count>,
  rest: Partial<CountDraft> = {},
): void {
  const draft = countDraft(project, id);
  if (!draft) return;
  project.setDraft(`count/${id}`, { ...draft, ...rest, fields: { ...draft.fields, ...fields } });
}

export function startCount(project: Creel, work: Work, pass: number, part?: 1 | 2): string {
  const started_at = project.now();
  const fields: Count = {
    ...work,
    pass,
    status: "running",
    anglers: 0,
    angler_types: { bank: 0, boat: 0 },
    started_at,
    time: project.zone.clock(started_at),
  };
  const id = project.create("count", fields);
  const now = millis(started_at);
  const draft: CountDraft = { id, fields, taps: [], part, legStartedAt: now };
  project.setDraft(`count/${id}`, draft);
  chooseWork(project, work);
  return id;
}

export function openCorrection(project: Creel, before: Seen<Count>): void {
  if (openCounts(project).some(({ id }) => id === before.id)) return;
  const draft = { id: before.id, fields: before.fields, taps: [], legStartedAt: 0 };
  project.setDraft(`count/${before.id}`, { ...draft, before } satisfies CountDraft);
}

export function withAnglers({ angler_types }: Count, type: string, anglers: number) {
  const split = { ...angler_types, [type]: anglers };
  return {
    angler_types: split,
    anglers: Object.values(split).reduce((sum, n) => sum + (n || 0), 0),
  };
}

export function tally(project: Creel, id: string, type: string): void {
  const draft = countDraft(project, id);
  if (!draft) return;
  const anglers = (draft.fields.angler_types?.[type] || 0) + 1;
  updateCount(project, id, withAnglers(draft.fields, type, anglers), {
    taps: [...draft.taps, type],
  });
}

export function undoTally(project: Creel, id: string): void {
  const draft = countDraft(project, id);
  const type = draft?.taps.at(-1);
  if (!draft || !type) return;
  const anglers = Math.max(0, (draft.fields.angler_types?.[type] || 0) - 1);
  updateCount(project, id, withAnglers(draft.fields, type, anglers), {
    taps: draft.taps.slice(0, -1),
  });
}

/** The finishing form may have been left with something impossible typed in it. */
const isSound = (project: Creel, fields: Count) =>
  !project.problems("count", fields, checks).length;

/** Puts running totals into the queue now and then, so that a count never finished is not lost. */
export function reportRunningCounts(project: Creel, atOnce: boolean): void {
  const now = millis(project.now());
  for (const { id, before, legStartedAt, fields } of openCounts(project)) {
    // Kept apart from the tally, which nothing but a tap may write.
    const reportedAt = project.draft<number>(`reported/${id}`) ?? legStartedAt;
    const record = project.get("count", id);
    const { anglers, angler_types } = fields;
    const due = atOnce || Math.abs(now - reportedAt) >= REPORT_EVERY_MS;
    if (before || !due || record?.fields.status !== "running") continue;
    if (same(record.fields.angler_types, angler_types) || !isSound(project, fields)) continue;
    project.edit(record, { anglers, angler_types });
    project.setDraft(`reported/${id}`, now);
  }
}

export function saveCount(project: Creel, { id, before }: CountDraft, fields: Count): void {
  if (!countDraft(project, id)) return;
  if (before) project.edit(before, fields);
  else project.create("count", fields, id);
  discardCount(project, id);
}

export function abandonCount(project: Creel, draft: CountDraft, reason: string): void {
  const ending = { status: "abandoned", reason, ended_at: project.now() } as const;
  const fields = { ...draft.fields, ...ending };
  const reported = project.get("count", draft.id)?.fields ?? fields;
  saveCount(project, draft, isSound(project, fields) ? fields : { ...reported, ...ending });
}

export function legOf(project: Creel, { fields, part }: CountDraft): Leg | undefined {
  const passes = project.get("assignment", fields.assignment)?.fields.passes;
  const pass = passes?.find(({ number }) => number === fields.pass);
  return pass && legsOfPass(pass).find((leg) => leg.part === part);
}

export function countDoubts(project: Creel, count: Count, wrapped: boolean): string[] {
  if (count.status !== "finished") return [];
  const ended = count.ended_at ? millis(count.ended_at) : Number.NaN;
  const took = ended - millis(count.started_at ?? "");
  return [
    count.anglers > MANY_ANGLERS && `That is ${counted(count.anglers, "angler")} in one pass.`,
    !wrapped && took > LONG_COUNT_MS && `The count took ${duration(took)}.`,
    ended > millis(project.now()) + 10 * MINUTE && "The count ends in the future.",
  ].filter((doubt) => typeof doubt === "string");
}
