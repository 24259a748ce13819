/** The total and the checks across fields of fishtally_sync/streams.py. */

import type { Problem } from "../core/catalogue.ts";

export const PARTS = ["mouth", "intertidal", "live", "dead"] as const;
export type Part = (typeof PARTS)[number];
export type Counts = Partial<Record<Part, number>> & { uncounted?: Part[] };

/** Undefined where all that was seen went uncounted. */
export function totalOf(counts: Counts): number | undefined {
  const total = PARTS.reduce((sum, part) => sum + (counts[part] ?? 0), 0);
  return !total && counts.uncounted?.length ? undefined : total;
}

export const isBlank = (counts: Counts) =>
  !counts.uncounted?.length && PARTS.every((part) => counts[part] === undefined);

export function* checkStreamSurvey(survey: Counts): Iterable<Problem> {
  if (isBlank(survey)) {
    const message =
      "the survey needs a count (0 if none were seen), or fish present but not counted";
    yield { field: "mouth", message };
  }
  for (const field of survey.uncounted ?? []) {
    if (survey[field] !== undefined) {
      yield { field, message: `${field} is both counted and not counted` };
    }
  }
}
