/** The checks across fields of fishtally_sync/weir/fieldwork.py. */

import type { Checks } from "../core/catalogue.ts";
import type { Records } from "../generated/weir.ts";
import { checkStreamSurvey } from "../streams/checks.ts";

const ONLY_ADULTS = { field: "clip", message: "only adults are clipped" };

export const checks: Checks<Records> = {
  stream_survey: checkStreamSurvey,

  *tally({ clip, maturity }) {
    if (clip && maturity !== "adult") yield ONLY_ADULTS;
  },

  *fish({ clip, maturity, fate, card, number }) {
    if (clip && maturity !== "adult") yield ONLY_ADULTS;
    else if (clip && fate !== "passed") {
      yield { field: "clip", message: "only a fish that is released upstream is clipped" };
    }
    if (card && number === undefined) {
      yield { field: "number", message: "a scale sample needs its number on the card" };
    }
    if (number !== undefined && !card) {
      yield { field: "card", message: "a scale sample needs its card" };
    }
  },
};
