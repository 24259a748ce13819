import "./creel.css";
import { defineKind } from "../app/kind.ts";
import type { Records } from "../generated/creel.ts";
import { CountForm } from "./count-form.tsx";
import { reportRunningCounts } from "./counting.ts";
import { DayScreen, UnscheduledScreen } from "./days.tsx";
import { InterviewScreen } from "./interview.tsx";
import { listings } from "./listings.ts";
import { TallyScreen } from "./tally.tsx";
import { Today } from "./today.tsx";

export const creel = defineKind<Records>({
  screens: {
    "": Today,
    day: DayScreen,
    unscheduled: UnscheduledScreen,
    count: TallyScreen,
    "count-form": CountForm,
    interview: InterviewScreen,
  },
  listings,
  beforeSync: reportRunningCounts,
});
