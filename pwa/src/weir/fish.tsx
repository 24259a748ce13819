/** The form for a fish in hand, adult or smolt. */

import { useState } from "preact/hooks";
import type { ScreenProps } from "../app/kind.ts";
import { Gone, Screen } from "../app/screen.tsx";
import type { Seen } from "../core/entries.ts";
import type { Fish, Records } from "../generated/weir.ts";
import {
  announceSaved,
  Button,
  back,
  Chips,
  confirmUnusual,
  dayName,
  dotted,
  errorFor,
  go,
  More,
  optionsOf,
  showFirstError,
  TextField,
  Toggle,
} from "../kit/index.ts";
import { FATES, MarksAndScales, Measures, type PartProps, TagQuestions } from "./fish-fields.tsx";
import {
  blankHandling,
  doubtsAbout,
  draftName,
  fateOf,
  finished,
  type Handling,
  problemsOf,
  rulesFor,
} from "./handling.ts";
import { groupName, type Weir } from "./season.ts";

/** A fish that was left half entered is taken up again. */
export function openFish(project: Weir, species: string, maturity: "adult" | "smolt" = "adult") {
  if (!project.draft<Handling>(draftName(maturity))?.touched) {
    project.setDraft(draftName(maturity), blankHandling(project, species, maturity));
  }
  go(`fish/${maturity}`);
}

export function correctFish(project: Weir, before: Seen<Fish>) {
  const { id, fields } = before;
  const handling = { id, fields, before, scales: Boolean(fields.card) };
  if (!project.draft(draftName(id))) project.setDraft(draftName(id), handling);
  go(`fish/${id}`);
}

export function FishScreen({ project, args: [which = ""] }: ScreenProps<Records>) {
  const [tried, setTried] = useState(false);
  const handling = project.draft<Handling>(draftName(which));
  if (!handling) return <Gone />;
  const { fields, before } = handling;
  const rules = rulesFor(project, fields.species);
  const smolt = fields.maturity === "smolt";
  const fate = fateOf(rules, fields);
  const keep = (kept?: Handling) => project.setDraft(draftName(which), kept);
  const set: PartProps["set"] = (changed, rest) =>
    keep({ ...handling, ...rest, fields: { ...fields, ...changed }, touched: true });
  const parts = { project, handling, set, problems: tried ? problemsOf(project, handling) : [] };

  const changeSpecies = (species = fields.species) => {
    const blank = blankHandling(project, species, "adult");
    const { length_mm, sex, counts } = fields;
    const jack = (length_mm ?? Infinity) < (rulesFor(project, species).jack_under_mm ?? 0);
    const kept = { length_mm, sex, counts, maturity: jack ? "jack" : "adult" } as const;
    if (before) set({ species });
    else keep({ ...blank, touched: handling.touched, fields: { ...blank.fields, ...kept } });
  };
  const leave = () => {
    keep(undefined);
    back();
  };
  const save = async () => {
    setTried(true);
    if (problemsOf(project, handling).length) return showFirstError();
    if (!(await confirmUnusual([...doubtsAbout(project, handling)]))) return;
    const fish = finished(project, handling);
    if (before) project.edit(before, fish);
    else project.create("fish", fish, handling.id);
    const place = fish.card && `${fish.card}, number ${fish.number}`;
    announceSaved(
      project,
      dotted(`${groupName(project, fish.species, fish.maturity)} saved`, place),
    );
    leave();
  };
  return (
    <Screen
      title={smolt ? "Smolt sample" : "Fish in hand"}
      subtitle={dotted(before && "Correcting", dayName(fields.date, project.today()))}
      action={
        (before || handling.touched) && (
          <Button look="quiet" onClick={leave}>
            {before ? "Cancel" : "Discard"}
          </Button>
        )
      }
      dock={
        <Button look="main" onClick={save}>
          Save {!smolt && !before && fate && <small>{FATES[fate]}</small>}
        </Button>
      }
    >
      <div class="columns">
        <div class="stack">
          {!smolt && (
            <Chips
              label="Species"
              options={optionsOf(project.register("species"))}
              value={fields.species}
              onChange={changeSpecies}
            />
          )}
          {rules.check_tags && !smolt && <TagQuestions {...parts} />}
          <Measures {...parts} />
        </div>
        <div class="stack">
          <MarksAndScales {...parts} />
          {!smolt && (fate ?? "passed") === "passed" && (
            <Toggle
              label="Already tallied"
              hint={
                fields.counts ? "No: saving adds it to the count" : "Yes: it is not counted again"
              }
              value={!fields.counts}
              onChange={(tallied) => set({ counts: !tallied })}
            />
          )}
          <More title="Note" open={Boolean(fields.note)}>
            <TextField
              label="Note"
              lines={2}
              value={fields.note}
              onChange={(note) => set({ note })}
              error={errorFor(parts.problems, "note")}
            />
          </More>
        </div>
      </div>
    </Screen>
  );
}
