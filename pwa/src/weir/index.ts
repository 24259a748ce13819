import "./weir.css";
import { defineKind } from "../app/kind.ts";
import type { Records } from "../generated/weir.ts";
import { dotted, figure, go, measure, UNITS } from "../kit/index.ts";
import { surveyScreen } from "../streams/form.tsx";
import { surveyListing } from "../streams/listing.tsx";
import { SURVEY_SCREEN } from "../streams/visit.ts";
import { BatchScreen, correctTally } from "./batch.tsx";
import { CloseScreen, STATUSES } from "./closing.tsx";
import { correctFish, FishScreen } from "./fish.tsx";
import { chosenReach, PlaceScreen, RecoveryScreen, reachesOf, sortName } from "./recovery.tsx";
import { groupName, type Weir } from "./season.ts";
import { SmoltScreen } from "./smolt.tsx";
import { TallyScreen } from "./tally.tsx";
import { Today } from "./today.tsx";

export const weir = defineKind<Records>({
  screens: {
    "": Today,
    tally: TallyScreen,
    batch: BatchScreen,
    fish: FishScreen,
    close: CloseScreen,
    stream: PlaceScreen,
    recoveries: RecoveryScreen,
    smolt: SmoltScreen,
    [SURVEY_SCREEN]: surveyScreen<Records>({
      parts: ["live", "dead"],
      reaches: (project, stream) => reachesOf(project as unknown as Weir, stream),
      reach: (project, stream) => chosenReach(project as unknown as Weir, stream),
    }),
  },
  listings: {
    tally(record, project) {
      const { species, maturity, count, time, count_type, clip } = record.fields;
      return {
        title: `${groupName(project, species, maturity)}: ${figure(count)}`,
        detail: dotted(
          time?.slice(0, 5),
          count_type !== "live" && project.nameOf("count_type", count_type),
          clip && project.nameOf("clip", clip),
        ),
        correct: () => correctTally(project, record),
      };
    },
    fish(record, project) {
      const { species, maturity, length_mm, sex, clip, card, number, head } = record.fields;
      return {
        title: `${groupName(project, species, maturity)} in hand`,
        detail: dotted(
          length_mm && measure(length_mm, UNITS[project.units].mm),
          sex,
          clip && project.nameOf("clip", clip),
          card && `${card}, number ${number}`,
          head && `head ${head}`,
        ),
        correct: () => correctFish(project, record),
      };
    },
    weir_day: ({ fields }) => ({
      title: "Day closed",
      detail: STATUSES[fields.status],
      correct: () => go(`close/${fields.date}`),
    }),
    recovery: ({ fields }, project) => ({
      title: `${sortName(project, fields)}: ${figure(fields.count)}`,
      detail: dotted(
        project.nameOf("species", fields.species),
        project.nameOf("stream", fields.stream),
      ),
    }),
    stream_survey: surveyListing,
  },
});
