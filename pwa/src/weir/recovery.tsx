/** On the spawning grounds: choosing the place, and then one tap for each fish examined. */

import type { ScreenProps } from "../app/kind.ts";
import { Gone, Screen } from "../app/screen.tsx";
import type { Records, Recovery } from "../generated/weir.ts";
import {
  Button,
  Chips,
  capital,
  dotted,
  figure,
  go,
  Notice,
  optionsOf,
  Select,
  TallyButton,
  useNow,
  useWakeLock,
} from "../kit/index.ts";
import { openSurvey } from "../streams/visit.ts";
import { rulesFor } from "./handling.ts";
import { clockOf, newestOwn, seasonStart, type Weir } from "./season.ts";
import { Undo } from "./tally.tsx";

type Place = Partial<Pick<Recovery, "stream" | "reach" | "species">>;
type Sort = Pick<Recovery, "condition" | "clip" | "left_out">;

const PLACE = "weir-place";
const LEFT_OUT = { resampled: "Already sampled", jack: "Jack" };

export const reachesOf = (project: Weir, stream?: string) =>
  optionsOf(project.register("reach").filter((reach) => !reach.stream || reach.stream === stream));

const sortKey = ({ condition, clip, left_out }: Sort) => left_out ?? `${condition}/${clip}`;

export function chosenReach(project: Weir, stream: string): string | undefined {
  const place = project.draft<Place>(PLACE);
  return place?.stream === stream ? place.reach : undefined;
}

export function sortName(project: Weir, { condition, clip, left_out }: Sort): string {
  if (left_out) return LEFT_OUT[left_out];
  return capital(
    `${condition ?? ""} ${clip ? project.nameOf("clip", clip).toLowerCase() : "unmarked"}`.trim(),
  );
}

export function PlaceScreen({ project }: ScreenProps<Records>) {
  const marked = project.register("species").filter(({ clips }) => clips.length);
  const place = { species: marked[0]?.code, ...project.draft<Place>(PLACE) };
  const set = (changed: Place) => project.setDraft(PLACE, { ...place, ...changed });
  const streams = optionsOf(project.register("stream"));
  const reaches = reachesOf(project, place.stream);
  const StreamChoice = streams.length > 8 ? Select : Chips<string>;
  const dock = (
    <div class="actions">
      <Button disabled={!place.stream} onClick={() => openSurvey(place.stream ?? "")}>
        Count live and dead
      </Button>
      <Button
        look="main"
        disabled={!place.stream || !place.species}
        onClick={() => {
          set({});
          go("recoveries");
        }}
      >
        Examine fish
      </Button>
    </div>
  );
  return (
    <Screen title="Stream recovery" dock={dock}>
      <div class="stack narrow">
        {!streams.length && <Notice title="Ask your supervisor to add the streams, then sync." />}
        <StreamChoice
          label="Stream"
          options={streams}
          value={place.stream}
          onChange={(stream) => set({ stream, reach: undefined })}
        />
        {place.stream && reaches.length > 0 && (
          <Chips
            optional
            label="Reach"
            options={reaches}
            value={place.reach}
            onChange={(reach) => set({ reach })}
          />
        )}
        {marked.length > 1 && (
          <Chips
            label="Species to examine"
            options={optionsOf(marked)}
            value={place.species}
            onChange={(species) => set({ species })}
          />
        )}
      </div>
    </Screen>
  );
}

export function RecoveryScreen({ project }: ScreenProps<Records>) {
  useWakeLock();
  useNow(30_000);
  const { stream, reach, species } = project.draft<Place>(PLACE) ?? {};
  if (!stream || !species) return <Gone />;
  const date = project.today();
  const start = seasonStart(project, date);
  const rules = rulesFor(project, species);
  const settings = project.settings("weir_settings");
  const season = project
    .all("recovery")
    .flatMap(({ fields }) => (fields.species === species && fields.date >= start ? fields : []));
  const isHere = (each: Recovery) =>
    each.date === date &&
    each.stream === stream &&
    each.reach === reach &&
    each.species === species;
  const here = season.filter(isHere);
  const sum = (some: Recovery[]) => some.reduce((fish, { count }) => fish + count, 0);
  const examined = sum(season.filter(({ left_out }) => !left_out));
  const last = newestOwn(project, "recovery", isHere);
  const marks = { live: settings.live_second_mark, carcass: settings.carcass_second_mark };
  const toMark = last && !last.fields.left_out && last.fields.condition;

  const button = (sort: Sort, tone: "river" | "salmon" | "pale") => {
    const label = sortName(project, sort);
    const tap = () =>
      project.create("recovery", { date, stream, reach, species, ...sort, time: clockOf(project) });
    const count = sum(here.filter((each) => sortKey(each) === sortKey(sort)));
    return <TallyButton key={label} label={label} tone={tone} count={count} onTap={tap} />;
  };
  const clips = [...new Set(rules.clips.map(({ clip }) => clip)), undefined];
  return (
    <Screen
      title={project.nameOf("stream", stream)}
      subtitle={dotted(rules.name, reach && project.nameOf("reach", reach))}
      dock={<Undo project={project} last={last} what={last && sortName(project, last.fields)} />}
    >
      <div class="weir-board">
        <div class="weir-side">
          <p class="weir-progress">
            <strong>
              {figure(examined)} {rules.examine_goal && `of ${figure(rules.examine_goal)}`} examined
              this season
            </strong>
            {rules.examine_goal && (
              <progress aria-label="Examined" value={examined} max={rules.examine_goal} />
            )}
          </p>
          <p class="weir-reminder">
            {(["live", "carcass"] as const).map((condition) => (
              <span key={condition} class={toMark === condition ? "due" : undefined}>
                <b>{capital(condition)}:</b> {marks[condition]}
              </span>
            ))}
          </p>
        </div>
        <div class="tallies weir-grid">
          {button({ left_out: "resampled" }, "pale")}
          {button({ left_out: "jack" }, "pale")}
          {clips.flatMap((clip) => [
            button({ condition: "live", clip }, "river"),
            button({ condition: "carcass", clip }, "salmon"),
          ])}
        </div>
      </div>
    </Screen>
  );
}
