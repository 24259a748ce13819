/** The screen of a count under way. */

import { useState } from "preact/hooks";
import type { ScreenProps } from "../app/kind.ts";
import { Gone, Screen } from "../app/screen.tsx";
import type { Records } from "../generated/creel.ts";
import {
  announceSaved,
  Button,
  back,
  capital,
  dotted,
  duration,
  feedback,
  figure,
  go,
  TallyButton,
  useNow,
  useWakeLock,
} from "../kit/index.ts";
import { Checkpoints } from "./checkpoints.tsx";
import {
  abandonCount,
  type CountDraft,
  countDraft,
  discardCount,
  legOf,
  reportRunningCounts,
  tally,
  undoTally,
  updateCount,
} from "./counting.ts";
import { ANGLER_TYPES, PartyButtons, PartyTurn, UnsavedInterviews } from "./parties.tsx";
import { type Creel, type Leg, placeName, workIn } from "./plan.ts";
import { ReasonSheet } from "./reason-sheet.tsx";
import { routeIn } from "./timeline.tsx";

type Props = { project: Creel; draft: CountDraft };

function Total({ project, draft, leg }: Props & { leg?: Leg }) {
  const now = useNow();
  const { anglers } = draft.fields;
  const left = leg && leg.end - now;
  return (
    <div class="total">
      <p aria-live="polite">
        <strong>{figure(anglers || 0)}</strong> {anglers === 1 ? "angler" : "anglers"}
      </p>
      <p class="muted">
        {dotted(
          `Started ${project.zone.clock(draft.legStartedAt)}`,
          left &&
            (left > 0 ? `${duration(left)} left` : `was due to end ${project.zone.clock(leg.end)}`),
        )}
      </p>
      {leg && <p class="muted">{routeIn(project, draft.fields, leg)}</p>}
    </div>
  );
}

function AbandonSheet({ project, draft, onClose }: Props & { onClose(): void }) {
  const { id, fields } = draft;
  const abandon = (reason: string) => {
    abandonCount(project, draft, reason);
    announceSaved(project, "Count abandoned");
    back();
  };
  const cancel = () => {
    const record = project.get("count", id);
    if (record) project.remove(record);
    discardCount(project, id);
    back();
  };
  return (
    <ReasonSheet
      project={project}
      about={id}
      title={`Abandon count ${fields.pass}`}
      action="Abandon the count"
      onSave={abandon}
      onClose={onClose}
    >
      <p>Your tally is kept, but a part of a pass is left out of the estimate.</p>
      {!fields.anglers && <Button onClick={cancel}>I started it by mistake</Button>}
    </ReasonSheet>
  );
}

export function TallyScreen({ project, args: [id = ""] }: ScreenProps<Records>) {
  useWakeLock();
  const [abandoning, setAbandoning] = useState(false);
  const draft = countDraft(project, id);
  if (!draft) return <Gone />;
  const { fields, taps, part } = draft;
  const leg = legOf(project, draft);
  const combined = leg?.pass.task === "count_and_interviews";
  const work = workIn(fields);

  const undo = () => {
    undoTally(project, id);
    feedback("undo");
  };
  const finish = () => {
    if (part === 1) {
      updateCount(project, id, {}, { paused: true });
      reportRunningCounts(project, true);
      announceSaved(project, "Part 1 saved. Part 2 adds to it.");
      back();
    } else {
      updateCount(project, id, { ended_at: project.now() });
      go(`count-form/${id}`);
    }
  };
  const dock = (
    <div class="actions">
      <Button icon="undo" disabled={!taps.length} onClick={undo}>
        Undo {taps.at(-1)}
      </Button>
      <Button icon="check" onClick={finish}>
        {part === 1 ? "End part 1" : "Finish"}
      </Button>
    </div>
  );
  return (
    <Screen
      title={`Count ${fields.pass}${part ? `, part ${part}` : ""}`}
      subtitle={dotted(leg && capital(leg.pass.direction), placeName(project, fields))}
      action={
        <Button look="quiet" onClick={() => setAbandoning(true)}>
          Abandon
        </Button>
      }
      dock={dock}
    >
      <div class={combined ? "counting combined" : "counting"}>
        <div class="stack">
          {combined ? (
            <>
              <Checkpoints project={project} draft={draft} leg={leg} />
              <UnsavedInterviews project={project} />
              <PartyTurn project={project} work={work} />
              <PartyButtons project={project} work={work} look="plain" />
              <p class="muted reminder">
                {part ? routeIn(project, work, leg) : "Tally every angler, interviewed or not"}.
              </p>
            </>
          ) : (
            <Total project={project} draft={draft} leg={leg} />
          )}
        </div>
        <div class="tallies">
          {ANGLER_TYPES.map(({ type, icon }, index) => (
            <TallyButton
              key={type}
              label={capital(type)}
              icon={icon}
              tone={index ? "salmon" : "river"}
              count={fields.angler_types?.[type] || 0}
              onTap={() => tally(project, id, type)}
            />
          ))}
        </div>
      </div>
      {abandoning && (
        <AbandonSheet project={project} draft={draft} onClose={() => setAbandoning(false)} />
      )}
    </Screen>
  );
}
