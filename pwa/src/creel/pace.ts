/** Keeping to the checkpoints of a pass that both counts and interviews. */

import { MINUTE, millis } from "../core/zone.ts";
import type { Arrival, Section } from "../generated/creel.ts";
import { type Leg, legsOfPass } from "./plan.ts";

const INTERVIEW_MS = 5 * MINUTE;
/** The share of the pass taken to be travel, where the section gives interviews no extra time. */
const TRAVEL_SHARE = 0.5;

export interface Progress {
  leg: Leg;
  section?: Section;
  startedAt: number;
  arrivals: Pick<Arrival, "checkpoint" | "due_at" | "arrived_at">[];
  /** When each interview was made. */
  interviews: number[];
}

export function stopsOf(leg: Leg) {
  const within = ({ due }: { due: string }) => leg.start <= millis(due) && millis(due) <= leg.end;
  return (leg.pass.stops ?? []).filter(within);
}

export function paceAt(now: number, { leg, section, startedAt, arrivals, interviews }: Progress) {
  const stops = stopsOf(leg);
  const arrivalAt = (stop?: { name: string; due: string }) =>
    arrivals.find((a) => a.checkpoint === stop?.name && millis(a.due_at) === millis(stop.due));
  const reached = stops.findLastIndex(arrivalAt);
  const last = arrivalAt(stops[reached]);
  const next = stops[reached + 1];
  const due = next ? millis(next.due) : leg.end;
  const [leftAt, dueToLeave] = last
    ? [millis(last.arrived_at), millis(last.due_at)]
    : [startedAt, leg.start];

  // Where the clerk is between checkpoints is unknown, so time not spent interviewing is travel.
  const passMs = legsOfPass(leg.pass).reduce((sum, { start, end }) => sum + end - start, 0);
  const countShare = ((section?.pass_minutes ?? Infinity) * MINUTE) / passMs;
  const travel = (due - dueToLeave) * (countShare < 1 ? countShare : TRAVEL_SHARE);
  const interviewing = interviews.filter((at) => at >= leftAt).length * INTERVIEW_MS;
  const travelLeft = Math.max(0, travel - Math.max(0, now - leftAt - interviewing));
  const minutesAhead = Math.round((now > due ? due - now : dueToLeave - leftAt) / MINUTE);
  // Lost time can be made up only from time that the section sets aside for interviews.
  const canCatchUp = -minutesAhead * MINUTE < INTERVIEW_MS || countShare < 1;
  return {
    next,
    due,
    /** Negative when behind: as at the last checkpoint, until the next is overdue. */
    minutesAhead,
    timeToInterview: canCatchUp && due - now - travelLeft >= INTERVIEW_MS,
  };
}
