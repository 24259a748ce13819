import { useState } from "preact/hooks";
import type { Problem } from "../core/catalogue.ts";
import type { Catch } from "../generated/creel.ts";
import {
  Button,
  Chip,
  ChipRows,
  Chips,
  errorFor,
  FieldError,
  FieldGroup,
  More,
  measure,
  NumberField,
  options,
  optionsOf,
  Stepper,
  TextField,
  UNITS,
} from "../kit/index.ts";
import { type InterviewDraft, type Line, updateInterview } from "./interviewing.ts";
import type { Creel } from "./plan.ts";

const SPECIES_SHOWN = 8;
const OTHERS = "Others…";

interface SpeciesProps {
  project: Creel;
  label: string;
  hint?: string;
  /** Absent where a tap adds a line rather than makes a choice. */
  chosen?: string[];
  onTap(code: string): void;
}

export function SpeciesChips({ project, label, hint, chosen, onTap }: SpeciesProps) {
  const [all, setAll] = useState(false);
  const codes = project.register("species").map(({ code }) => code);
  const few = !all && codes.length > SPECIES_SHOWN + 1;
  const shown = new Set([...(few ? codes.slice(0, SPECIES_SHOWN) : codes), ...(chosen ?? [])]);
  const names = [...shown].map((code) => project.nameOf("species", code));
  return (
    <FieldGroup label={label} hint={codes.length ? hint : "No species are set up. Use the note."}>
      <ChipRows labels={few ? [...names, OTHERS] : names}>
        {[...shown].map((code) => (
          <Chip key={code} on={chosen?.includes(code)} onClick={() => onTap(code)}>
            {!chosen && "+ "}
            {project.nameOf("species", code)}
          </Chip>
        ))}
        {few && <Chip onClick={() => setAll(true)}>{OTHERS}</Chip>}
      </ChipRows>
    </FieldGroup>
  );
}

interface LineProps {
  project: Creel;
  line: Line;
  problems: Problem[];
  set(fields: Partial<Catch>): void;
  remove(): void;
}

function CatchLine({ project, line: { id, fields }, problems, set, remove }: LineProps) {
  const species = project.nameOf("species", fields.species ?? "");
  const marks = optionsOf(project.register("mark"));
  const unit = UNITS[project.units].mm;
  const error = (...names: string[]) => errorFor(problems, ...names.map((n) => `${id}.${n}`));
  const details = ["length_mm", "sex", "scale_card", "tag_number", "age"] as const;
  // The limits are stored in millimetres, which a clerk who measures in inches never sees.
  const lengthError = error("length_mm")?.replace(/[\d,]+(?= or)/, (mm) =>
    measure(Number(mm.replace(",", "")), unit),
  );
  return (
    <section class="card catch-line" id={id} aria-label={`${species} caught`}>
      <div class="spread">
        <h2>{species}</h2>
        <Button look="quiet" icon="close" label={`Remove ${species}`} onClick={remove} />
      </div>
      <div>
        <div class="pair">
          {(["kept", "released"] as const).map((fate) => (
            <Stepper
              key={fate}
              label={fate === "kept" ? "Kept" : "Released"}
              value={fields[fate] ?? 0}
              onChange={(fish) => set({ [fate]: fish })}
              error={error(fate)}
            />
          ))}
        </div>
        <FieldError error={error("fish", "age")} />
      </div>
      {marks.length > 0 && (
        <Chips
          optional
          label="Fin mark"
          hint="blank if not checked"
          options={marks}
          value={fields.mark}
          onChange={(mark) => set({ mark })}
        />
      )}
      <More title="Length, sex, scales, tag" open={details.some((name) => name in fields)}>
        <NumberField
          label="Length"
          unit={unit}
          value={fields.length_mm}
          onChange={(length_mm) => set({ length_mm })}
          error={lengthError}
        />
        <Chips
          optional
          label="Sex"
          options={options("female", "male")}
          value={fields.sex}
          onChange={(sex) => set({ sex })}
          error={error("sex")}
        />
        <div class="pair">
          <TextField
            code
            label="Scale card"
            value={fields.scale_card}
            onChange={(scale_card) => set({ scale_card })}
            error={error("scale_card")}
          />
          <TextField
            code
            label="Tag number"
            value={fields.tag_number}
            onChange={(tag_number) => set({ tag_number })}
            error={error("tag_number")}
          />
        </div>
      </More>
    </section>
  );
}

export function CatchLines(props: { project: Creel; draft: InterviewDraft; problems: Problem[] }) {
  const { project, draft, problems } = props;
  const setLines = (lines: Line[]) => updateInterview(project, draft.id, {}, { lines });
  const add = (species: string) => {
    const id = project.newId();
    setLines([...draft.lines, { id, fields: { interview: draft.id, species } }]);
    requestAnimationFrame(() => document.getElementById(id)?.scrollIntoView({ block: "nearest" }));
  };
  const change = (line: Line, fields: Partial<Catch>) => {
    const changed = { ...line, fields: { ...line.fields, ...fields } };
    setLines(draft.lines.map((each) => (each === line ? changed : each)));
  };
  const hint = draft.lines.length ? "a new line for each fin mark" : "none so far";
  return (
    <div class="stack">
      <SpeciesChips project={project} label="Catch" hint={hint} onTap={add} />
      {draft.lines.map((line) => (
        <CatchLine
          key={line.id}
          project={project}
          line={line}
          problems={problems}
          set={(fields) => change(line, fields)}
          remove={() => setLines(draft.lines.filter((each) => each !== line))}
        />
      ))}
    </div>
  );
}
