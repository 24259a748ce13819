/** The smolt weir's day: the count, the quota, and which fish to take. */

import type { ScreenProps } from "../app/kind.ts";
import { Screen } from "../app/screen.tsx";
import type { Records } from "../generated/weir.ts";
import { Button, dayName, figure, Notice, NumberField, Row } from "../kit/index.ts";
import { openBatch } from "./batch.tsx";
import { openFish } from "./fish.tsx";
import { smoltRule, totalsOn } from "./season.ts";

const TRAP = "weir-trap";

export function SmoltScreen({ project }: ScreenProps<Records>) {
  const date = project.today();
  const totals = totalsOn(project, date);
  const smolt = project.settings("smolt_settings");
  const { species, goal } = smolt;
  const guess = project.draft<{ date: string; fish?: number }>(TRAP);
  const counted = totals(species ?? "").smolt;
  const inTrap = guess?.date === date ? guess.fish : counted.entries ? counted.day : undefined;
  const rule = smoltRule(project.settings("weir_settings").first_month, smolt, date, inTrap ?? 0);
  const sampled = project
    .all("fish")
    .filter(
      ({ fields: f }) => f.date === date && f.maturity === "smolt" && f.species === species,
    ).length;
  const met = rule && sampled >= rule.quota;
  const pick = rule?.every === 1 ? "Take every fish" : `Take 1 fish in ${rule?.every}`;
  const shown = project
    .register("species")
    .filter(
      ({ code }) => code === species || totals(code).smolt.season || totals(code).smolt.entries,
    );
  const dock = (
    <div class="actions">
      <Button look={met || !species ? "main" : "plain"} onClick={() => openBatch(project, "smolt")}>
        Add a count
      </Button>
      {species && (
        <Button look={met ? "plain" : "main"} onClick={() => openFish(project, species, "smolt")}>
          Sample a fish
        </Button>
      )}
    </div>
  );
  return (
    <Screen title="Smolt" subtitle={dayName(date)} dock={dock}>
      <div class="columns">
        {species && rule && (
          <div class="card">
            <p>
              <span class="big">
                {sampled} of {rule.quota}
              </span>{" "}
              sampled today
            </p>
            <NumberField
              whole
              label={`${project.nameOf("species", species)} in the trap`}
              hint="roughly"
              value={inTrap}
              onChange={(fish) => project.setDraft(TRAP, { date, fish })}
            />
            <Notice
              icon="fish"
              tone={met ? "good" : "info"}
              title={
                met
                  ? "The quota is met"
                  : inTrap === undefined
                    ? "Say how many are in the trap"
                    : pick
              }
            />
            <p class="muted">
              {figure(totals(species).smoltScales.season)} {goal && `of ${figure(goal)}`} scale
              samples this season
            </p>
          </div>
        )}
        <section class="stack">
          <h2 class="eyebrow">Today’s count</h2>
          <ul class="rows">
            {shown.map(({ code, name }) => {
              const { day, season, entries } = totals(code).smolt;
              const count = <strong>{entries ? figure(day) : "Not counted"}</strong>;
              return (
                <Row key={code} title={name} detail={`season ${figure(season)}`} end={count} />
              );
            })}
          </ul>
        </section>
      </div>
    </Screen>
  );
}
