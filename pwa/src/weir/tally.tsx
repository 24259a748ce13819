/** The weir tally: one tap a fish. Nothing on it moves between taps. */

import type { ScreenProps } from "../app/kind.ts";
import { Screen } from "../app/screen.tsx";
import type { Seen } from "../core/entries.ts";
import type { Records, WeirSpecies } from "../generated/weir.ts";
import {
  Button,
  dayName,
  dotted,
  feedback,
  figure,
  Icon,
  TallyButton,
  useNow,
  useWakeLock,
} from "../kit/index.ts";
import { openBatch } from "./batch.tsx";
import { openFish } from "./fish.tsx";
import { rulesFor } from "./handling.ts";
import {
  clipFor,
  clockOf,
  groupName,
  isDue,
  newestOwn,
  type Totals,
  totalsOn,
  turns,
  type Weir,
} from "./season.ts";

interface Props {
  project: Weir;
  species: WeirSpecies;
  totals: Totals;
}

export function Undo({ project, last, what }: { project: Weir; last?: Seen; what?: string }) {
  const undo = () => {
    if (last) project.remove(last);
    feedback("undo");
  };
  return (
    <Button icon="undo" disabled={!last} onClick={undo}>
      Undo {what && <small>{what}</small>}
    </Button>
  );
}

function NextFish({ project, species, totals }: Props) {
  const { clip, scales } = turns(species, totals);
  const soonest = Math.max(1, Math.min(clip ?? Infinity, scales ?? Infinity));
  const by = (inFish?: number) => inFish !== undefined && inFish <= soonest;
  const task = [by(clip) && "clip", by(scales) && "scales"].filter(Boolean).join(" + ");
  const today = clip !== undefined && clipFor(project, species, project.today());
  const behind = Math.floor((1 - (clip ?? 1)) / (species.mark_every ?? 1));
  // A species that is always clipped would always be lit, and so would draw no eye.
  const lit = isDue(scales) || (isDue(clip) && species.mark_every !== 1);
  return (
    <button
      type="button"
      class={lit ? "weir-next due" : "weir-next"}
      onClick={() => openFish(project, species.code)}
    >
      <span>
        <strong>
          {soonest > 1
            ? `${species.name}: ${task} in ${soonest} fish`
            : `Next ${species.name}: ${task}`}
        </strong>{" "}
        <small>
          {dotted(
            today && `${project.nameOf("clip", today)} today`,
            behind > 0 && `${behind} behind`,
          )}
        </small>
      </span>
      <Icon name="next" />
    </button>
  );
}

function Tap({ project, species, totals, jack }: Props & { jack?: boolean }) {
  const maturity = jack ? "jack" : "adult";
  const { code } = species;
  if (species.check_tags && rulesFor(project, code).tag_rules.unclipped !== "passed") {
    const handle = () => openFish(project, code);
    const count = totals.refused.day;
    return (
      <TallyButton
        label={species.name}
        tone="pale"
        count={count}
        hint="Never pass"
        onTap={handle}
      />
    );
  }
  const tap = () =>
    project.create("tally", {
      date: project.today(),
      species: code,
      maturity: jack ? maturity : undefined,
      time: clockOf(project),
    });
  return (
    <TallyButton
      label={groupName(project, code, maturity)}
      tone={jack ? "pale" : species.always_expected ? "salmon" : "river"}
      count={totals[maturity].day}
      hint={`season ${figure(totals[maturity].season)}`}
      onTap={tap}
    />
  );
}

export function TallyScreen({ project }: ScreenProps<Records>) {
  useWakeLock();
  useNow(30_000); // so that the day's totals start again at midnight
  const date = project.today();
  const totals = totalsOn(project, date);
  const every = project.register("species");
  const props = (species: WeirSpecies) => ({ project, species, totals: totals(species.code) });
  const last = newestOwn(project, "tally", (t) => t.date === date && t.maturity !== "smolt");
  const undone = last?.fields;
  const closed = project.keyed("weir_day", date);
  const dock = (
    <div class="actions">
      <Undo
        project={project}
        last={last}
        what={
          undone &&
          `${undone.count === 1 ? "" : undone.count} ${groupName(project, undone.species, undone.maturity)}`
        }
      />
      <Button icon="fish" onClick={() => openFish(project, every[0]?.code ?? "")}>
        Fish in hand
      </Button>
    </div>
  );
  return (
    <Screen
      title="Weir tally"
      subtitle={dotted(dayName(date), closed && "closed")}
      action={
        <Button look="quiet" onClick={() => openBatch(project, "adult")}>
          Batch
        </Button>
      }
      dock={dock}
    >
      <div class="weir-board">
        <div class="weir-side">
          {every
            .filter(({ mark_every, scales_every }) => mark_every || scales_every)
            .map((species) => (
              <NextFish key={species.code} {...props(species)} />
            ))}
        </div>
        <div class="weir-taps">
          <div class="tallies weir-lesser">
            {every
              .filter(({ jack_under_mm }) => !jack_under_mm)
              .map((species) => (
                <Tap key={species.code} {...props(species)} />
              ))}
          </div>
          {/* The first species lies lowest, under the thumb. */}
          {every
            .filter(({ jack_under_mm }) => jack_under_mm)
            .reverse()
            .map((species) => (
              <div key={species.code} class="tallies weir-sized">
                <Tap {...props(species)} jack />
                <Tap {...props(species)} />
              </div>
            ))}
        </div>
      </div>
    </Screen>
  );
}
