/** Closing a day: whether the weir held, the conditions, and the zeros that follow. */

import { useState } from "preact/hooks";
import type { ScreenProps } from "../app/kind.ts";
import { Gone, Screen } from "../app/screen.tsx";
import { withoutBlanks } from "../core/catalogue.ts";
import type { Seen } from "../core/entries.ts";
import type { Records, WeirDay } from "../generated/weir.ts";
import {
  announceSaved,
  Button,
  back,
  Chips,
  confirmUnusual,
  dayName,
  errorFor,
  figure,
  go,
  NumberField,
  showFirstError,
  TextField,
  UNITS,
} from "../kit/index.ts";
import { recentDays } from "./batch.tsx";
import { checks } from "./checks.ts";
import { groupName, totalsOn, type Weir } from "./season.ts";

export const STATUSES = { tight: "Fish-tight", leaky: "Not fish-tight", out: "Not running" };

interface Closing {
  fields: Partial<WeirDay>;
  before?: Seen<WeirDay>;
}

/** Each species and size that was counted on the day, or that has been expected by then. */
export function dayCounts(project: Weir, date: string) {
  const totalsOf = totalsOn(project, date);
  return project.register("species").flatMap(({ code, always_expected, jack_under_mm }) => {
    const totals = totalsOf(code);
    const expected = always_expected || totals.adult.season || totals.jack.season;
    return (["adult", "jack"] as const)
      .filter((size) => totals[size].entries || (expected && (size === "adult" || jack_under_mm)))
      .map((size) => ({ name: groupName(project, code, size), count: totals[size].day }));
  });
}

function saveClose(project: Weir, date: string, { fields, before }: Closing) {
  const arrived = project.keyed("weir_day", date);
  if (before && arrived) project.edit(before, fields);
  // Another phone's close came while this form was open. Saying that it was not seen keeps both.
  else if (arrived) project.edit({ ...arrived, stored: {} }, withoutBlanks(fields));
  else project.create("weir_day", fields);
}

export function CloseScreen({ project, args: [date = ""] }: ScreenProps<Records>) {
  const [tried, setTried] = useState(false);
  if (!Date.parse(date)) return <Gone />;
  const draft = `weir-close/${date}`;
  const before = project.keyed("weir_day", date);
  const closing = project.draft<Closing>(draft) ?? { fields: before?.fields ?? { date }, before };
  const { fields } = closing;
  const set = (changed: Partial<WeirDay>) =>
    project.setDraft(draft, { ...closing, fields: { ...fields, ...changed } });
  const found = project.problems("weir_day", fields, checks);
  const problems = tried ? found : [];
  const counts = dayCounts(project, date);
  const units = UNITS[project.units];
  const doubtful = fields.status === "leaky" || fields.status === "out";

  const save = async () => {
    setTried(true);
    if (found.length) return showFirstError();
    const odd = fields.status === "out" && counts.some(({ count }) => count);
    const doubts = odd ? ["Fish were counted, though the weir was not running."] : [];
    if (!(await confirmUnusual(doubts))) return;
    saveClose(project, date, closing);
    project.setDraft(draft, undefined);
    announceSaved(project, `${dayName(date, project.today())} is closed`);
    back();
  };
  const measure = (name: "water_c" | "air_c" | "height_mm" | "rain_mm", label: string) => (
    <NumberField
      label={label}
      unit={name.endsWith("_c") ? units.celsius : units.mm}
      signed={name === "air_c"}
      value={fields[name]}
      onChange={(value) => set({ [name]: value })}
      error={errorFor(problems, name)}
    />
  );
  return (
    <Screen
      title="Close the day"
      subtitle={`${dayName(date)}${before ? " · already closed" : ""}`}
      dock={
        <Button look="main" onClick={save}>
          {before ? "Save" : "Close the day"}
        </Button>
      }
    >
      <div class="columns">
        <div class="stack">
          <Chips
            label="Day"
            options={recentDays(project, date)}
            value={date}
            onChange={(other) => go(`close/${other}`, { replace: true })}
          />
          <Chips
            label="The weir was"
            options={Object.entries(STATUSES).map(([value, label]) => ({ value, label }))}
            value={fields.status}
            onChange={(status) => set({ status: status as WeirDay["status"] })}
            error={errorFor(problems, "status")}
          />
          <div class="pair">
            {measure("water_c", "Water")}
            {measure("air_c", "Air")}
            {measure("height_mm", "Height")}
            {measure("rain_mm", "Rain")}
          </div>
          <TextField
            label="Comment"
            value={fields.note}
            onChange={(note) => set({ note })}
            error={errorFor(problems, "note")}
          />
        </div>
        <section class="card">
          <h2 class="eyebrow">The day’s counts</h2>
          <dl class="facts">
            {counts.map(({ name, count }) => (
              <div key={name}>
                <dt>{name}</dt>
                <dd>
                  {doubtful ? (count ? `at least ${figure(count)}` : "unknown") : figure(count)}
                </dd>
              </div>
            ))}
          </dl>
          <p class="muted">
            {doubtful
              ? "Fish may have passed unseen, so nothing is recorded as zero."
              : "Each 0 is recorded as “none passed”."}{" "}
            Other phones’ tallies add to these.
          </p>
        </section>
      </div>
    </Screen>
  );
}
