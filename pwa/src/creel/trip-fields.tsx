/** The size of a party and when it began, each in one tap for all but unusual parties. */

import { useState } from "preact/hooks";
import { HOUR, MINUTE, type Moment, millis, type Zone } from "../core/zone.ts";
import { Chip, duration, FieldGroup, type FieldProps, Stepper, TimeField } from "../kit/index.ts";

const PARTY_SIZES = [1, 2, 3, 4];
const HALF_HOURS_OFFERED = 14;

export function PartySize(field: FieldProps<number>) {
  const { value, onChange } = field;
  const [typing, setTyping] = useState(value !== undefined && !PARTY_SIZES.includes(value));
  if (typing) return <Stepper {...field} min={1} />;
  const more = () => {
    onChange(PARTY_SIZES.length + 1);
    setTyping(true);
  };
  return (
    <FieldGroup {...field}>
      <div class="chips fives">
        {PARTY_SIZES.map((size) => (
          <Chip key={size} on={size === value} onClick={() => onChange(size)}>
            {size}
          </Chip>
        ))}
        <Chip onClick={more}>{PARTY_SIZES.length + 1}+</Chip>
      </div>
    </FieldGroup>
  );
}

/** Steps back in real time, so the hours come out right past midnight and across a clock change. */
function halfHoursBefore(zone: Zone, end: Moment): number[] {
  const latest = millis(end) - MINUTE;
  const past = (Number(zone.clock(latest).slice(3)) % 30) * MINUTE + (latest % MINUTE);
  const steps = Array.from({ length: HALF_HOURS_OFFERED }, (_, step) => step * (HOUR / 2));
  return steps.map((step) => latest - past - step).reverse();
}

export function StartTime({
  zone,
  end,
  ...field
}: FieldProps<string> & { zone: Zone; end: Moment }) {
  const { value, onChange } = field;
  const [other, setOther] = useState(false);
  const offered = halfHoursBefore(zone, end);
  const typing = other || (value !== undefined && !offered.includes(millis(value)));
  const fished = value && millis(end) >= millis(value) && duration(millis(end) - millis(value));
  const label = (at: number) => {
    const both = zone.moments(zone.date(at), zone.clock(at));
    return both.length > 1 && <small>{at === both[0] ? " first" : " second"}</small>;
  };
  const type = (at: string | undefined) => {
    setOther(true);
    onChange(at);
  };
  return (
    <div class="stack">
      <FieldGroup
        label={field.label}
        hint={fished && `${fished} of fishing`}
        error={typing ? undefined : field.error}
      >
        <div class="chips fives">
          {offered.map((at) => (
            <Chip
              key={at}
              on={at === millis(value ?? "")}
              onClick={() => onChange(zone.instant(at))}
            >
              {zone.clock(at)}
              {label(at)}
            </Chip>
          ))}
          <Chip
            on={typing && !offered.includes(millis(value ?? ""))}
            onClick={() => setOther(true)}
          >
            Other
          </Chip>
        </div>
      </FieldGroup>
      {typing && (
        <TimeField {...field} label="Exact start" zone={zone} near={end} earlier onChange={type} />
      )}
    </div>
  );
}
