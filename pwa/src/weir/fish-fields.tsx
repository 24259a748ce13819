/** The parts of the form for a fish in hand. */

import type { Problem } from "../core/catalogue.ts";
import type { Fish } from "../generated/weir.ts";
import {
  Chips,
  errorFor,
  Notice,
  NumberField,
  options,
  TextField,
  Toggle,
  UNITS,
} from "../kit/index.ts";
import {
  fateOf,
  type Handling,
  nextHead,
  nextPlace,
  rulesFor,
  takesBackTagScales,
} from "./handling.ts";
import { clipFor, type Weir } from "./season.ts";

export const FATES = {
  passed: "Release upstream",
  returned: "Put back downstream",
  kept: "Keep the head",
};
const TAGS = [
  { value: "snout", label: "In the snout" },
  { value: "back", label: "In the back" },
  { value: "none", label: "No tag" },
] as const;

export interface PartProps {
  project: Weir;
  handling: Handling;
  problems: Problem[];
  set(fields: Partial<Fish>, rest?: Partial<Handling>): void;
}

export function TagQuestions({ project, handling: { fields }, problems, set }: PartProps) {
  const rules = rulesFor(project, fields.species);
  const answer = (answers: Partial<Fish>) => {
    const next = { ...fields, ...answers };
    const otherCards = takesBackTagScales(rules, next) !== takesBackTagScales(rules, fields);
    set({
      ...answers,
      head: fields.head ?? nextHead(project),
      ...(otherCards && nextPlace(project, next)),
    });
  };
  const fate = fateOf(rules, fields);
  const status = fields.adipose === "present" ? "unmarked" : fields.tag === "snout" && "marked";
  return (
    <>
      <Chips
        label="Adipose fin"
        options={options("present", "clipped")}
        value={fields.adipose}
        onChange={(adipose) => answer({ adipose })}
        error={errorFor(problems, "adipose")}
      />
      {fields.adipose === "clipped" && (
        <Chips
          label="Coded-wire tag"
          hint="wand the snout and back"
          options={[...TAGS]}
          value={fields.tag}
          onChange={(tag) => answer({ tag })}
          error={errorFor(problems, "tag")}
        />
      )}
      {fate && (
        <Notice tone={fate === "passed" ? "good" : "warning"} title={FATES[fate]}>
          {status && fate === "passed" && <p>It is recorded as {status}.</p>}
          {takesBackTagScales(rules, fields) && (
            <p>
              Take its sex, length and {rules.tag_rules.back_tag_scales} scales, on a separate card.
            </p>
          )}
        </Notice>
      )}
      {fate === "kept" && (
        <TextField
          code
          label="Head number"
          value={fields.head}
          onChange={(head) => set({ head })}
          error={errorFor(problems, "head")}
        />
      )}
    </>
  );
}

export function Measures({ project, handling: { fields }, problems, set }: PartProps) {
  const { jack_under_mm } = rulesFor(project, fields.species);
  const units = UNITS[project.units];
  const smolt = fields.maturity === "smolt";
  const measure = (length_mm?: number) => {
    const sized = !smolt && jack_under_mm && length_mm && length_mm >= 100;
    set({ length_mm, ...(sized && { maturity: length_mm < jack_under_mm ? "jack" : "adult" }) });
  };
  return (
    <>
      <NumberField
        label="Length"
        hint={smolt ? "snout to fork" : "mid eye to fork"}
        unit={units.mm}
        value={fields.length_mm}
        onChange={measure}
        error={errorFor(problems, "length_mm")}
      />
      {smolt ? (
        <NumberField
          label="Weight"
          unit={units.g}
          value={fields.weight_g}
          onChange={(weight_g) => set({ weight_g })}
          error={errorFor(problems, "weight_g")}
        />
      ) : (
        <div class="pair">
          <Chips
            optional
            label="Sex"
            options={options("female", "male")}
            value={fields.sex}
            onChange={(sex) => set({ sex })}
            error={errorFor(problems, "sex")}
          />
          {jack_under_mm && (
            <Chips<Fish["maturity"]>
              label="Size"
              options={options("adult", "jack")}
              value={fields.maturity}
              onChange={(maturity) => set({ maturity })}
            />
          )}
        </div>
      )}
    </>
  );
}

export function MarksAndScales({ project, handling, problems, set }: PartProps) {
  const { fields, scales, before } = handling;
  const rules = rulesFor(project, fields.species);
  const smolt = fields.maturity === "smolt";
  const adult = fields.maturity === "adult" && (fateOf(rules, fields) ?? "passed") === "passed";
  const today = clipFor(project, rules, fields.date);
  const clips = [...new Set(rules.clips.map(({ clip }) => clip))];
  const optional = adult || smolt || Boolean(before?.fields.card);
  return (
    <>
      {adult && today && (
        <Chips
          label="Clip given"
          hint={`${project.nameOf("clip", today)} today, if healthy`}
          options={[
            { value: "", label: "No clip" },
            ...clips.map((value) => ({ value, label: project.nameOf("clip", value) })),
          ]}
          value={fields.clip ?? ""}
          onChange={(clip) => set({ clip: clip || undefined })}
        />
      )}
      {optional && (
        <Toggle
          label={smolt ? "Scale smear taken" : `Scales taken (${rules.scales_per_fish})`}
          value={scales}
          onChange={(taken) =>
            set(fields.card ? {} : nextPlace(project, fields), { scales: taken })
          }
        />
      )}
      {((optional && scales) || takesBackTagScales(rules, fields)) && (
        <div class="pair weir-place">
          <TextField
            code
            label={smolt ? "Slide" : "Scale card"}
            value={fields.card}
            onChange={(card) => set({ card })}
            error={errorFor(problems, "card")}
          />
          <NumberField
            whole
            label={smolt ? "Position" : "Fish number"}
            value={fields.number}
            onChange={(number) => set({ number })}
            error={errorFor(problems, "number")}
          />
        </div>
      )}
    </>
  );
}
