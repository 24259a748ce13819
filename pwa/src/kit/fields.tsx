/** Form fields. Each takes its value and reports every change, for the screen to keep in a draft. */

import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";
import type { Problem } from "../core/catalogue.ts";
import { Button } from "./buttons.tsx";
import { feedback } from "./device.ts";
import { Icon } from "./icon.tsx";
import { capital, parseNumber, type Unit } from "./wording.ts";

export interface FieldProps<T> {
  label: string;
  value: T | undefined;
  onChange(value: T | undefined): void;
  hint?: ComponentChildren;
  error?: string;
}

/** The message for one field, or for any of several. */
export function errorFor(problems: Problem[], ...fields: string[]): string | undefined {
  const belongs = ({ field }: Problem) => fields.some((name) => `${field}.`.startsWith(`${name}.`));
  return problems.find(belongs)?.message;
}

/** Call when a save is refused: brings the first message into view once it is drawn. */
export function showFirstError(): void {
  feedback("problem");
  requestAnimationFrame(() =>
    document.querySelector(".error")?.parentElement?.scrollIntoView({ block: "center" }),
  );
}

export function FieldError({ error, id }: { error?: string; id?: string }) {
  if (!error) return null;
  return (
    <p class="error" id={id} role="alert">
      <Icon name="alert" />
      {capital(error).replace(/^Is needed$/, "This is needed")}
    </p>
  );
}

type GroupProps = Pick<FieldProps<never>, "label" | "hint" | "error"> & {
  children: ComponentChildren;
};

/** A label, hint and error round controls of your own. */
export function FieldGroup({ label, hint, error, children }: GroupProps) {
  return (
    <fieldset class="field">
      <legend>
        {label} {hint && <span class="hint">{hint}</span>}
      </legend>
      {children}
      <FieldError error={error} />
    </fieldset>
  );
}

/** Fields that are seldom needed, folded away until asked for or until `open`. */
export function More(props: { title: string; open?: boolean; children: ComponentChildren }) {
  const [opened, setOpened] = useState(false);
  return (
    <details open={opened || props.open} onToggle={(event) => setOpened(event.currentTarget.open)}>
      <summary>{props.title}</summary>
      <div class="stack">{props.children}</div>
    </details>
  );
}

export type Option<T> = { value: T; label: string };

export const optionsOf = (entries: { code: string; name: string }[]): Option<string>[] =>
  entries.map(({ code, name }) => ({ value: code, label: name }));

export const options = <T extends string>(...values: T[]): Option<T>[] =>
  values.map((value) => ({ value, label: capital(value) }));

const CHARACTERS_ACROSS = 38;

/** Lays chips out in even rows, as many across as their `labels` allow. */
export function ChipRows({ labels, children }: { labels: string[]; children: ComponentChildren }) {
  const widest = Math.max(4, ...labels.map((label) => label.length)) + 3;
  const rows = Math.ceil(labels.length / Math.max(1, Math.floor(CHARACTERS_ACROSS / widest)));
  return (
    <div class="chips" style={{ "--columns": Math.ceil(labels.length / rows) || 1 }}>
      {children}
    </div>
  );
}

export function Chip(props: { on?: boolean; onClick(): void; children: ComponentChildren }) {
  const tap = () => {
    navigator.vibrate?.(15);
    props.onClick();
  };
  return (
    <button type="button" class="chip" aria-pressed={props.on} onClick={tap}>
      {props.children}
    </button>
  );
}

type ChipsProps<T> = FieldProps<T> & {
  options: Option<T>[];
  /** A second tap on the choice clears it. */
  optional?: boolean;
};

export function Chips<T>({ options, value, onChange, optional, ...group }: ChipsProps<T>) {
  return (
    <FieldGroup {...group}>
      <ChipRows labels={options.map(({ label }) => label)}>
        {options.map((option) => (
          <Chip
            key={option.label}
            on={option.value === value}
            onClick={() => onChange(optional && option.value === value ? undefined : option.value)}
          >
            {option.label}
          </Chip>
        ))}
      </ChipRows>
    </FieldGroup>
  );
}

export function Toggle({ label, value, onChange, hint }: FieldProps<boolean>) {
  return (
    <button
      type="button"
      class="toggle"
      role="switch"
      aria-checked={Boolean(value)}
      onClick={() => onChange(!value)}
    >
      <span class="row-text">
        <strong>{label}</strong> {hint && <span class="muted">{hint}</span>}
      </span>
      <span class="switch" />
    </button>
  );
}

type InputProps = Omit<FieldProps<string>, "onChange"> & {
  onText(text: string): void;
  inputMode?: "numeric" | "decimal";
  /** Set for codes and tags, which the keyboard must not correct. */
  code?: boolean;
  lines?: number;
  placeholder?: string;
  onLeave?(): void;
  before?: ComponentChildren;
  after?: ComponentChildren;
};

export function Input({ label, hint, error, value, onText, code, lines, ...rest }: InputProps) {
  const id = useId();
  const attributes = {
    id,
    value: value ?? "",
    inputMode: rest.inputMode,
    placeholder: rest.placeholder,
    autocomplete: "off",
    "aria-invalid": Boolean(error),
    "aria-describedby": error && `${id}-error`,
    onInput: ({ currentTarget }: Event) => onText((currentTarget as HTMLInputElement).value),
    onBlur: rest.onLeave,
    // Typing replaces a number, as placing a cursor in gloves is hopeless.
    onFocus: ({ currentTarget }: Event) =>
      rest.inputMode && (currentTarget as HTMLInputElement).select(),
    ...(code && ({ autocapitalize: "characters", spellcheck: false } as const)),
  };
  return (
    <div class="field">
      <label for={id}>
        {label} {hint && <span class="hint">{hint}</span>}
      </label>
      <div class={rest.before ? "input stepped" : "input"}>
        {rest.before}
        {lines ? <textarea rows={lines} {...attributes} /> : <input {...attributes} />}
        {rest.after}
      </div>
      <FieldError error={error} id={`${id}-error`} />
    </div>
  );
}

/** Keeps what was typed on show for as long as it still stands for the field's value. */
export function useTyping<T>(value: T, onChange: (value: T) => void) {
  const [typed, setTyped] = useState<{ text: string; value: T }>();
  const type = (text: string, meant: T) => {
    setTyped({ text, value: meant });
    onChange(meant);
  };
  const text = typed && Object.is(typed.value, value) ? typed.text : undefined;
  return { text, type, tidy: () => setTyped(undefined) };
}

type TextProps = FieldProps<string> & Pick<InputProps, "code" | "lines" | "placeholder">;

export function TextField({ value, onChange, ...rest }: TextProps) {
  const { text, type } = useTyping(value, onChange);
  const onText = (typed: string) => type(typed, typed.trim() || undefined);
  return <Input {...rest} value={text ?? value} onText={onText} />;
}

type NumberProps = FieldProps<number> &
  Pick<InputProps, "before" | "after"> & {
    whole?: boolean;
    /** The value stays metric; the clerk sees and types this unit. */
    unit?: Unit;
    /** Phones' number pads have no minus sign, so this adds one. */
    signed?: boolean;
  };

/** Takes "3,6" and "3.6" alike. Nonsense gives NaN, which the record's checks then refuse. */
export function NumberField({ value, onChange, whole, unit, signed, ...rest }: NumberProps) {
  const { text, type } = useTyping(value, onChange);
  const known = value !== undefined && !Number.isNaN(value);
  const shown = text ?? (known ? String(unit?.shown(value) ?? value) : "");
  const onText = (typed: string) => {
    const number = parseNumber(typed, whole);
    type(typed, number === undefined ? undefined : (unit?.stored(number) ?? number));
  };
  const flip = () => onText(shown.startsWith("-") ? shown.slice(1) : `-${shown}`);
  const sign = signed && (
    <Button label={`Change the sign of ${rest.label}`} onClick={flip}>
      ±
    </Button>
  );
  return (
    <Input
      after={sign}
      {...rest}
      label={unit ? `${rest.label} (${unit.symbol})` : rest.label}
      inputMode={whole ? "numeric" : "decimal"}
      value={shown}
      onText={onText}
    />
  );
}

export function Stepper({ min = 0, ...field }: FieldProps<number> & { min?: number }) {
  const step = (by: number) => {
    feedback(by > 0 ? "tally" : "undo");
    field.onChange(Math.max(min, (field.value || 0) + by));
  };
  return (
    <NumberField
      {...field}
      whole
      before={<Button icon="minus" label={`${field.label}: one fewer`} onClick={() => step(-1)} />}
      after={<Button icon="plus" label={`${field.label}: one more`} onClick={() => step(1)} />}
    />
  );
}

/** A long list, such as sections, in the phone's own picker. */
export function Select({ label, value, onChange, error, options }: ChipsProps<string>) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={value ?? ""}
        onChange={({ currentTarget }) => onChange(currentTarget.value || undefined)}
      >
        <option value="">Choose…</option>
        {options.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </select>
      <FieldError error={error} />
    </div>
  );
}
