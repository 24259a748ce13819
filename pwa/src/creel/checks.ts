/** The checks across fields of fishtally_sync/creel/fieldwork.py. */

import type { Checks, Problem } from "../core/catalogue.ts";
import { HOUR, millis } from "../core/zone.ts";
import type { Interview, Records } from "../generated/creel.ts";

const LONGEST_TRIP_HOURS = 72;

type Span = { started_at?: string; ended_at?: string };

function* endsBeforeStart(what: string, { started_at, ended_at }: Span): Iterable<Problem> {
  if (started_at && ended_at && millis(ended_at) < millis(started_at)) {
    const [end, start] = [ended_at.slice(11, 16), started_at.slice(11, 16)];
    yield { field: "started_at", message: `the ${what} ends (${end}) before it starts (${start})` };
  }
}

export function tripHours({ hours, started_at, ended_at }: Partial<Interview>): number | undefined {
  if (hours !== undefined || !started_at || !ended_at) return hours;
  return (millis(ended_at) - millis(started_at)) / HOUR;
}

export const checks: Checks<Records> = {
  *count(count) {
    const parts = Object.values(count.angler_types ?? {});
    const split = parts.reduce((sum, anglers) => sum + anglers, 0);
    if (parts.length && split !== count.anglers) {
      const message = `the anglers by type add up to ${split}, not ${count.anglers}`;
      yield { field: "anglers", message };
    }
    yield* endsBeforeStart("count", count);
  },

  *interview(interview) {
    yield* endsBeforeStart("trip", interview);
    const hours = tripHours(interview);
    if (hours === undefined && !interview.refused && !interview.repeat) {
      yield { field: "hours", message: "the trip needs its hours, or its start and end" };
    }
    if (hours !== undefined && hours > LONGEST_TRIP_HOURS) {
      yield { field: "started_at", message: `the trip is longer than ${LONGEST_TRIP_HOURS} hours` };
    }
  },

  *catch(line) {
    const details = ["length_mm", "sex", "scale_card", "tag_number", "age"] as const;
    const field = details.find((detail) => line[detail] !== undefined);
    if (field && line.kept + line.released !== 1) {
      const message = "a length, sex, age, scale card or tag belongs to a line of one fish";
      yield { field, message };
    }
  },
};
