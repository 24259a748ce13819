/** Which work is this clerk's, and how far it has got. */

import type { Seen } from "../core/entries.ts";
import type { Project } from "../core/project.ts";
import { addDays, HOUR, millis } from "../core/zone.ts";
import type { Assignment, Count, Records } from "../generated/creel.ts";

export type Creel = Project<Records>;
export type Pass = Assignment["passes"][number];
/** The fields that say where and when a record belongs. */
export type Work = Pick<Count, "section" | "date" | "period" | "assignment">;

/** A night shift stays on Today for this long after its last pass. */
const OVERTIME_MS = 3 * HOUR;

/** A pass, or one part of a pass that wraps round the end of the day. */
export interface Leg {
  pass: Pass;
  start: number;
  end: number;
  /** In order of time. The first part of the day covers the last part of the route. */
  part?: 1 | 2;
  /** The shares of the route, in the direction of travel, at which it begins and ends. */
  from: number;
  to: number;
}

export function legsOfPass(pass: Pass): Leg[] {
  const spans = pass.stretches.map(({ start, end }) => ({
    start: millis(start),
    end: millis(end),
  }));
  const total = spans.reduce((sum, { start, end }) => sum + end - start, 0);
  let covered = 0;
  return spans
    .map((span) => {
      const from = covered / total;
      covered += span.end - span.start;
      return { ...span, pass, from, to: covered / total };
    })
    .sort((a, b) => a.start - b.start)
    .map((leg, index) => (spans.length > 1 ? { ...leg, part: index ? 2 : 1 } : leg));
}

export function legsOf({ fields }: Seen<Assignment>): Leg[] {
  return fields.passes.flatMap(legsOfPass).sort((a, b) => a.start - b.start);
}

export const startOf = (assignment: Seen<Assignment>) => legsOf(assignment)[0]?.start ?? 0;
export const endOf = (assignment: Seen<Assignment>) => legsOf(assignment).at(-1)?.end ?? 0;

export function workOf({ id, fields: { section, date, period } }: Seen<Assignment>): Work {
  return { section, date, period, assignment: id };
}

export const workIn = ({ section, date, period, assignment }: Partial<Work>) =>
  ({ section, date, period, assignment }) as Work;

export function sameWork(a: Partial<Work>, b: Partial<Work>): boolean {
  if (a.assignment || b.assignment) return a.assignment === b.assignment;
  return a.section === b.section && a.date === b.date && a.period === b.period;
}

export function recordsOf<T extends "count" | "interview" | "arrival" | "missed_day">(
  project: Creel,
  type: T,
  work: Work,
): Seen<Records[T]>[] {
  return project.all(type).filter(({ fields }) => sameWork(fields, work));
}

export function placeName(project: Creel, { section, period }: Partial<Work>): string {
  const name = project.nameOf("section", section ?? "");
  return period ? `${name}, ${project.nameOf("period", period)}` : name;
}

/** In order of time. Work begun on this phone stays, even if since redrawn or given to another. */
export function myAssignments(project: Creel): Seen<Assignment>[] {
  const begun = new Set<string | undefined>();
  for (const type of ["count", "interview"] as const) {
    for (const { mine, fields } of project.all(type)) if (mine) begun.add(fields.assignment);
  }
  const plain = (name: string) => name.trim().toLowerCase();
  const me = plain(project.membership.person);
  const offered = ({ superseded, clerk }: Assignment) => !superseded && plain(clerk ?? me) === me;
  return project
    .all("assignment")
    .filter(({ id, fields }) => begun.has(id) || offered(fields))
    .map((assignment) => ({ assignment, start: startOf(assignment) }))
    .sort((a, b) => a.start - b.start)
    .map(({ assignment }) => assignment);
}

export function isCurrent(project: Creel, assignment: Seen<Assignment>, now: number): boolean {
  const { date } = assignment.fields;
  const today = project.zone.date(now);
  return date === today || (date === addDays(today, -1) && now < endOf(assignment) + OVERTIME_MS);
}

/** Once chosen or begun, the work never changes by itself: interviews must not go astray. */
export const chooseWork = (project: Creel, work: Work) => project.setDraft("work", work);

export function currentWork(project: Creel, current: Seen<Assignment>[], now: number) {
  const chosen = project.draft<Work>("work");
  const stands = chosen?.assignment
    ? current.some(({ id }) => id === chosen.assignment)
    : chosen?.date === project.zone.date(now);
  if (stands) return chosen;
  const named = current.filter(({ fields }) => fields.clerk);
  const pool = named.length ? named : current;
  const next = pool.find((assignment) => endOf(assignment) > now) ?? pool.at(-1);
  return next && workOf(next);
}

/** The count of a scheduled pass: this phone's if it has one, and a finished one before others. */
export function countOf(counts: Seen<Count>[], pass: Pass): Seen<Count> | undefined {
  const rank = ({ mine, fields }: Seen<Count>) =>
    Number(mine) * 2 + Number(fields.status !== "abandoned");
  return counts
    .filter(({ fields }) => fields.pass === pass.number)
    .sort((a, b) => rank(a) - rank(b))
    .at(-1);
}

/** Above every pass made or scheduled there that day, so that it is never taken for a duplicate. */
export function freePassNumber(project: Creel, work: Work): number {
  const here = ({ fields }: Seen<Count | Assignment>) =>
    fields.section === work.section && fields.date === work.date;
  const made = project.all("count").filter(here);
  const scheduled = project
    .all("assignment")
    .filter((assignment) => here(assignment) && !assignment.fields.superseded)
    .flatMap(({ fields }) => fields.passes);
  const numbers = [
    ...made.map(({ fields }) => fields.pass),
    ...scheduled.map((p) => p.number ?? 0),
  ];
  return Math.max(0, ...numbers) + 1;
}
