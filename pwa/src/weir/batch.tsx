/** Many fish at once: a school, an estimate, fish that fell back, or the smolt in the trap. */

import { useState } from "preact/hooks";
import type { ScreenProps } from "../app/kind.ts";
import { Gone, Screen } from "../app/screen.tsx";
import type { Seen } from "../core/entries.ts";
import { addDays } from "../core/zone.ts";
import type { Records, Tally } from "../generated/weir.ts";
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
  options,
  optionsOf,
  showFirstError,
  TextField,
} from "../kit/index.ts";
import { checks } from "./checks.ts";
import { clockOf, groupName, type Maturity, type Weir } from "./season.ts";

interface Batch {
  id: string;
  fields: Omit<Tally, "count"> & { count?: number };
  before?: Seen<Tally>;
}

const draftName = (which: string) => `weir-batch/${which}`;

export function openBatch(project: Weir, maturity: "adult" | "smolt") {
  if (project.draft<Batch>(draftName(maturity))?.fields.count === undefined) {
    const sampled = maturity === "smolt" && project.settings("smolt_settings").species;
    const species = sampled || (project.register("species")[0]?.code ?? "");
    const fields = { date: project.today(), species, maturity, count_type: "live" };
    project.setDraft(draftName(maturity), { id: project.newId(), fields });
  }
  go(`batch/${maturity}`);
}

export const unsavedBatches = (project: Weir) =>
  (["adult", "smolt"] as const).filter(
    (which) => project.draft<Batch>(draftName(which))?.fields.count !== undefined,
  );

export function correctTally(project: Weir, before: Seen<Tally>) {
  project.setDraft(draftName(before.id), { id: before.id, fields: before.fields, before });
  go(`batch/${before.id}`);
}

/** Today and yesterday, and any other day that is already chosen. */
export function recentDays(project: Weir, chosen: string) {
  const today = project.today();
  const days = [...new Set([chosen, addDays(today, -1), today])].sort();
  return days.map((value) => ({ value, label: dayName(value, today) }));
}

export function BatchScreen({ project, args: [which = ""] }: ScreenProps<Records>) {
  const [tried, setTried] = useState(false);
  const batch = project.draft<Batch>(draftName(which));
  if (!batch) return <Gone />;
  const { id, fields, before } = batch;
  const smolt = fields.maturity === "smolt";
  const set = (changed: Partial<Tally>) =>
    project.setDraft(draftName(which), { ...batch, fields: { ...fields, ...changed } });
  const found =
    fields.count === undefined
      ? [{ field: "count", message: "is needed" }]
      : project.problems("tally", fields, checks);
  const problems = tried ? found : [];
  const types = optionsOf(project.register("count_type"));

  const save = async () => {
    setTried(true);
    if (found.length) return showFirstError();
    const { count = 0 } = fields;
    const what = `${figure(count)} ${groupName(project, fields.species, fields.maturity)}`;
    const many = Math.abs(count) >= (smolt ? 50_000 : 1_000);
    const doubts = many ? [`${what} is very many at once.`] : [];
    if (!before && fields.date < addDays(project.today(), -1))
      doubts.push(`This goes on ${dayName(fields.date)}, the day that it was begun.`);
    if (!(await confirmUnusual(doubts))) return;
    if (before) project.edit(before, fields);
    else project.create("tally", { ...fields, time: clockOf(project) }, id);
    project.setDraft(draftName(which), undefined);
    announceSaved(project, `${what} saved`);
    back();
  };
  const discard = () => {
    project.setDraft(draftName(which), undefined);
    back();
  };
  return (
    <Screen
      action={
        <Button look="quiet" onClick={discard}>
          {before ? "Cancel" : "Discard"}
        </Button>
      }
      title={before ? "Correct a tally" : smolt ? "Smolt count" : "A batch of fish"}
      subtitle="It adds to the day’s count"
      dock={
        <Button look="main" onClick={save}>
          Save
        </Button>
      }
    >
      <div class="stack narrow">
        <Chips
          label="Species"
          options={optionsOf(project.register("species"))}
          value={fields.species}
          onChange={(species) => set({ species })}
          error={errorFor(problems, "species")}
        />
        <NumberField
          whole
          signed
          label="Fish"
          hint={smolt ? "with those sampled; 0 if none" : "minus if they fell back"}
          value={fields.count}
          onChange={(count) => set({ count })}
          error={errorFor(problems, "count")}
        />
        {!smolt && (
          <Chips<Maturity>
            label="Size"
            options={options("adult", "jack")}
            value={fields.maturity}
            onChange={(maturity) => set({ maturity })}
            error={errorFor(problems, "clip")}
          />
        )}
        {types.length > 1 && (
          <Chips
            label="Count type"
            options={types}
            value={fields.count_type}
            onChange={(count_type) => set({ count_type })}
          />
        )}
        <Chips
          label="Day"
          options={recentDays(project, fields.date)}
          value={fields.date}
          onChange={(date) => set({ date })}
        />
        <TextField
          label="Note"
          value={fields.note}
          onChange={(note) => set({ note })}
          error={errorFor(problems, "note")}
        />
      </div>
    </Screen>
  );
}
