import { defineKind } from "../app/kind.ts";
import type { Records } from "../generated/index.ts";
import { surveyScreen } from "../streams/form.tsx";
import { surveyListing } from "../streams/listing.tsx";
import { SURVEY_SCREEN } from "../streams/visit.ts";
import { FindStream } from "./find.tsx";
import { peakListing, peaks } from "./peaks.ts";

export const index = defineKind<Records>({
  screens: { "": FindStream, [SURVEY_SCREEN]: surveyScreen({ onward: true, peaks }) },
  listings: { stream_survey: surveyListing, peak: peakListing },
});
