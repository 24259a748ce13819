import type { ComponentChildren } from "preact";
import { feedback } from "./device.ts";
import { Icon, type IconName } from "./icon.tsx";
import { figure } from "./wording.ts";

interface ButtonProps {
  onClick(): void;
  /** `main` is the one action that a screen is for. */
  look?: "main" | "solid" | "plain" | "quiet" | "danger";
  icon?: IconName;
  /** Needed when there is only an icon. */
  label?: string;
  disabled?: boolean;
  children?: ComponentChildren;
}

export function Button({ onClick, look = "plain", icon, label, disabled, children }: ButtonProps) {
  return (
    <button
      type="button"
      class={`button ${look}${children ? "" : " square"}`}
      aria-label={label}
      disabled={disabled}
      onClick={() => onClick()}
    >
      {icon && <Icon name={icon} />}
      {children && <span>{children}</span>}
    </button>
  );
}

interface TallyProps {
  label: string;
  count: number;
  onTap(): void;
  icon?: IconName;
  hint?: string;
  /** To tell neighbours apart at a glance. */
  tone?: "river" | "salmon" | "pale";
}

/** One tap adds one. Put several in a `<div class="tallies">`. */
export function TallyButton({ label, count, onTap, icon, hint, tone = "river" }: TallyProps) {
  const tap = ({ currentTarget }: Event) => {
    onTap();
    feedback("tally");
    (currentTarget as Element).animate({ opacity: [0.45, 1] }, 220);
  };
  return (
    <button type="button" class={`tally ${tone}`} onClick={tap}>
      <span class="tally-label">
        {icon && <Icon name={icon} />}
        {label}
      </span>{" "}
      <span class="tally-count">{figure(count)}</span>{" "}
      {hint && <span class="tally-hint">{hint}</span>}
    </button>
  );
}

interface RowProps {
  title: ComponentChildren;
  detail?: ComponentChildren;
  /** Before and after the text. */
  lead?: ComponentChildren;
  end?: ComponentChildren;
  onClick?(): void;
}

/** One line of a `<ul class="rows">`. */
export function Row({ title, detail, lead, end, onClick }: RowProps) {
  const content = (
    <>
      {lead && <span class="row-lead">{lead}</span>}{" "}
      <span class="row-text">
        <strong>{title}</strong> {detail && <span class="muted">{detail}</span>}
      </span>{" "}
      {end}
    </>
  );
  return (
    <li>
      {onClick ? (
        <button type="button" class="row" onClick={() => onClick()}>
          {content}
          <Icon name="next" />
        </button>
      ) : (
        <div class="row">{content}</div>
      )}
    </li>
  );
}

interface KeypadProps {
  value: number | undefined;
  onChange(value: number | undefined): void;
  max?: number;
}

/** For whole numbers, where the phone's keyboard is too small for gloves. Blank is not zero. */
export function Keypad({ value, onChange, max = 99_999_999 }: KeypadProps) {
  const press = (digits: string) => {
    const next = Number(`${value ?? ""}${digits}`);
    feedback(next > max ? "problem" : "tally");
    if (next <= max) onChange(next);
  };
  const erase = () => onChange(value && value > 9 ? Math.floor(value / 10) : undefined);
  return (
    <div class="keypad">
      {[..."123456789", "00", "0"].map((digits) => (
        <Button key={digits} onClick={() => press(digits)}>
          {digits}
        </Button>
      ))}
      <Button icon="erase" label="Erase a digit" onClick={erase} />
    </div>
  );
}
