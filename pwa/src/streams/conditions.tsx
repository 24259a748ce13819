/** What a visit's surveys have in common: who, how, and what the water was like. */

import type { Problem } from "../core/catalogue.ts";
import { addDays } from "../core/zone.ts";
import {
  Button,
  Chips,
  capital,
  dayName,
  dotted,
  errorFor,
  FieldGroup,
  More,
  type Option,
  options,
  optionsOf,
  Select,
  TextField,
} from "../kit/index.ts";
import type { Shared, Streams } from "./visit.ts";

const CHOICES = {
  visibility: "Visibility",
  tide: "Tide",
  water_level: "Water level",
} as const;

interface Props {
  project: Streams;
  shared: Shared;
  onChange(fields: Partial<Shared>): void;
  problems: Problem[];
  tidal: boolean;
  reaches: Option<string>[];
}

export function Conditions({ project, shared, onChange, problems, tidal, reaches }: Props) {
  const rules = project.replica.catalogue.stream_survey?.rule?.fields;
  const observers = project.register("observer");
  const text = (name: "observer" | "note") => ({
    value: shared[name],
    onChange: (value?: string) => onChange({ [name]: value }),
    error: errorFor(problems, name),
  });
  const choice = (name: keyof typeof CHOICES | "survey_type", label: string) => (
    <Chips
      optional
      key={name}
      label={label}
      options={options(...((rules?.[name]?.enum ?? []) as string[]))}
      value={shared[name]}
      onChange={(value) => onChange({ [name]: value })}
    />
  );
  const { survey_type, observer, date } = shared;
  const usual = dotted(
    capital(survey_type ?? "survey"),
    observer && project.nameOf("observer", observer),
    dayName(date, project.today()),
  );
  const step = (days: number) => () => onChange({ date: addDays(shared.date, days) });
  return (
    <>
      {reaches.length > 0 && (
        <Chips
          optional
          label="Reach"
          hint="none for the whole stream"
          options={reaches}
          value={shared.reach}
          onChange={(reach) => onChange({ reach })}
        />
      )}
      {(Object.keys(CHOICES) as (keyof typeof CHOICES)[])
        .filter((name) => tidal || name !== "tide")
        .map((name) => choice(name, CHOICES[name]))}
      <More title={usual} open={!observer || Boolean(errorFor(problems, "date"))}>
        {choice("survey_type", "Survey type")}
        {observers.length ? (
          <Select label="Observer" options={optionsOf(observers)} {...text("observer")} />
        ) : (
          <TextField label="Observer" {...text("observer")} />
        )}
        <FieldGroup label="Date" error={errorFor(problems, "date")}>
          <div class="spread">
            <Button icon="minus" label="A day earlier" onClick={step(-1)} />
            <strong>{dayName(shared.date, project.today())}</strong>
            <Button icon="plus" label="A day later" onClick={step(1)} />
          </div>
        </FieldGroup>
      </More>
      <TextField label="Note" lines={2} {...text("note")} />
    </>
  );
}
