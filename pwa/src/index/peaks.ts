/** Marking a stream's peak. Phones are carried by managers, so their peaks are code 03. */

import type { Kind } from "../app/kind.ts";
import type { Project } from "../core/project.ts";
import type { Records } from "../generated/index.ts";
import { dotted, figure } from "../kit/index.ts";
import { totalOf } from "../streams/checks.ts";
import { type FormOptions, openSurvey, type Streams } from "../streams/visit.ts";

const asIndex = (project: Streams) => project as unknown as Project<Records>;
const yearOf = (date: string) => Number(date.slice(0, 4));

export const peaks: FormOptions["peaks"] = {
  chosen: (project, { stream, species, date }) =>
    asIndex(project).keyed("peak", stream, species, yearOf(date))?.fields.choice?.survey,

  choose(project, survey, id) {
    const { stream, species, date } = survey;
    const choice = id ? ({ code: "03", count: totalOf(survey), survey: id } as const) : undefined;
    asIndex(project).create("peak", { stream, species, year: yearOf(date), choice });
  },
};

export const peakListing: Kind<Records>["listings"]["peak"] = ({ fields }, project) => {
  const { stream, species, year, choice } = fields;
  const survey = project.get("stream_survey", choice?.survey);
  const count = survey ? totalOf(survey.fields) : choice?.count;
  const outcome = count === undefined ? (choice ? "none usable" : "withdrawn") : figure(count);
  return {
    title: `${project.nameOf("species", species)} peak for ${year}: ${outcome}`,
    detail: dotted(project.nameOf("stream", stream), stream),
    correct: survey && (() => openSurvey(stream, survey.id)),
  };
};
