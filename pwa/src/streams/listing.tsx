/** Saved surveys, as the form and My records list them. */

import type { Listing } from "../app/kind.ts";
import type { Seen } from "../core/entries.ts";
import type { AnyRecords, Project } from "../core/project.ts";
import { capital, dayName, dotted, Row } from "../kit/index.ts";
import {
  type FormOptions,
  openSurvey,
  type Streams,
  type Survey,
  surveysIn,
  totalInWords,
  type Visit,
} from "./visit.ts";

export function surveyListing<R extends AnyRecords>(
  record: Seen<Survey>,
  project: Project<R>,
): Listing {
  const { id, fields } = record;
  return {
    title: `${project.nameOf("species", fields.species)}: ${totalInWords(fields)}`,
    detail: dotted(
      project.nameOf("stream", fields.stream),
      fields.reach && project.nameOf("reach", fields.reach),
      fields.stream,
    ),
    correct: () => openSurvey(fields.stream, id),
  };
}

export function EarlierSurveys(props: { project: Streams; visit: Visit; options: FormOptions }) {
  const { project, visit, options } = props;
  const { species, before, shared } = visit;
  const peak = options.peaks?.chosen(project, { ...shared, species });
  const surveys = surveysIn(project, shared.stream, shared.date).filter(
    ({ id, fields }) => fields.species === species && id !== before?.id,
  );
  return (
    <section class="stack">
      <h2 class="eyebrow">
        {project.nameOf("species", species)} here in {shared.date.slice(0, 4)}
      </h2>
      {surveys.length ? (
        <ul class="rows">
          {surveys.map(({ id, fields }) => (
            <Row
              key={id}
              title={capital(totalInWords(fields))}
              detail={dotted(
                dayName(fields.date, project.today()),
                fields.observer && project.nameOf("observer", fields.observer),
                fields.reach && project.nameOf("reach", fields.reach),
                fields.usage === "01" && "incomplete",
              )}
              end={id === peak && <span class="badge good">Peak</span>}
              onClick={() => openSurvey(shared.stream, id)}
            />
          ))}
        </ul>
      ) : (
        <p class="muted">No other surveys.</p>
      )}
    </section>
  );
}
