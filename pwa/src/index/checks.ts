/** The checks across fields of fishtally_sync/index/fieldwork.py. */

import type { Checks } from "../core/catalogue.ts";
import type { Records } from "../generated/index.ts";
import { checkStreamSurvey } from "../streams/checks.ts";

export const checks: Checks<Records> = {
  stream_survey: checkStreamSurvey,

  *peak({ choice }) {
    if (choice?.code === "05" && (choice.count !== undefined || choice.survey)) {
      yield { field: "choice", message: "a stream left to be imputed has no count or survey" };
    }
    if (choice && choice.code !== "05" && choice.count === undefined) {
      yield { field: "choice", message: "a peak needs its count" };
    }
  },
};
