import { useRef } from "preact/hooks";
import { millis } from "../core/zone.ts";
import { announceSaved, Button, Icon, useNow } from "../kit/index.ts";
import type { CountDraft } from "./counting.ts";
import { paceAt } from "./pace.ts";
import { type Creel, type Leg, recordsOf, workIn } from "./plan.ts";

const DOUBLE_TAP_MS = 1_000;

function standing(minutesAhead: number) {
  if (Math.abs(minutesAhead) <= 1) return { tone: "good", text: "On time" };
  if (minutesAhead > 0) return { tone: "info", text: `${minutesAhead} min ahead` };
  return { tone: "bad", text: `${-minutesAhead} min behind` };
}

export function Checkpoints(props: { project: Creel; draft: CountDraft; leg: Leg }) {
  const { project, draft, leg } = props;
  const now = useNow();
  const tappedAt = useRef(-Infinity);
  const work = workIn(draft.fields);
  const arrivals = recordsOf(project, "arrival", work).filter(
    ({ mine, fields }) => mine && millis(fields.arrived_at) >= draft.legStartedAt - 1_000,
  );
  const { next, due, minutesAhead, timeToInterview } = paceAt(now, {
    leg,
    section: project.keyed("section", work.section)?.fields,
    startedAt: draft.legStartedAt,
    arrivals: arrivals.map(({ fields }) => fields),
    interviews: recordsOf(project, "interview", work).flatMap(({ mine, fields }) =>
      mine && fields.ended_at ? [millis(fields.ended_at)] : [],
    ),
  });
  const arrive = () => {
    // The same button then stands for the following checkpoint, which a double tap must not reach.
    if (!next || performance.now() - tappedAt.current < DOUBLE_TAP_MS) return;
    tappedAt.current = performance.now();
    const times = { due_at: next.due, arrived_at: project.now() };
    project.create("arrival", { ...work, checkpoint: next.name, ...times });
    announceSaved(project, `Reached ${next.name}`);
  };
  const last = arrivals.at(-1);
  const { tone, text } = standing(minutesAhead);
  return (
    <section class="card checkpoint" aria-label="Next checkpoint">
      <div class="spread">
        <div class="row-text">
          <h2>{next?.name ?? "End of the pass"}</h2>
          <p>
            Due {project.zone.clock(due)} <span class={`badge ${tone}`}>{text}</span>
          </p>
        </div>
        {last && (
          <Button
            look="quiet"
            icon="undo"
            label={`Undo arrival at ${last.fields.checkpoint}`}
            onClick={() => project.remove(last)}
          />
        )}
        {next && (
          <Button look="solid" onClick={arrive}>
            Arrived
          </Button>
        )}
      </div>
      <p class={timeToInterview ? "advice good" : "advice bad"}>
        <Icon name={timeToInterview ? "check" : "close"} />
        {timeToInterview ? "Time for another interview" : "No time to interview: count only"}
      </p>
    </section>
  );
}
