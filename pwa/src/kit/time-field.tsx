import { useState } from "preact/hooks";
import { addDays, MINUTE, type Moment, millis, type Zone } from "../core/zone.ts";
import { Button } from "./buttons.tsx";
import { Chips, type FieldProps, Input, useTyping } from "./fields.tsx";
import { dayName, parseClock } from "./wording.ts";

type TimeProps = FieldProps<string> & {
  zone: Zone;
  /** A typed time of day is put on the date that brings it nearest to this. */
  near: Moment;
  /** Never after `near`: 22:00, typed at 01:00, is yesterday. */
  earlier?: boolean;
};

/** An instant, typed as a 24-hour time in the project's zone. */
export function TimeField({ zone, near, earlier, value, onChange, ...field }: TimeProps) {
  const { text, type, tidy } = useTyping(value, onChange);
  const [left, setLeft] = useState(false);
  const date = zone.date(near);

  const meaning = (clock: string | undefined) => {
    if (!clock || !zone.moments(date, clock).length) return undefined;
    if (earlier) return zone.lastAt(clock, near);
    const distance = (at: number) => Math.abs(at - millis(near));
    const moments = [-1, 0, 1].flatMap((days) => zone.moments(addDays(date, days), clock));
    return moments.sort((a, b) => distance(a) - distance(b))[0];
  };
  const onText = (typed: string) => {
    const at = meaning(parseClock(typed));
    setLeft(false);
    type(typed, at === undefined ? undefined : zone.instant(at));
  };
  const nudge = (minutes: number) => (
    <Button
      icon={minutes < 0 ? "minus" : "plus"}
      label={`${field.label}: 5 minutes ${minutes < 0 ? "earlier" : "later"}`}
      onClick={() => onChange(zone.instant(millis(value ?? near) + minutes * MINUTE))}
    />
  );

  const unreadable = parseClock(text ?? "")
    ? "the clocks went forward, so there was no such time"
    : "type a 24-hour time, such as 0630 or 1845";
  const twice = value ? zone.moments(zone.date(value), zone.clock(value)) : [];
  return (
    <>
      <Input
        {...field}
        hint={value && zone.date(value) !== date ? dayName(zone.date(value)) : field.hint}
        error={text && !value && (left || field.error) ? unreadable : field.error}
        inputMode="numeric"
        placeholder="HH:MM"
        value={text ?? (value && zone.clock(value))}
        onText={onText}
        onLeave={() => (value ? tidy() : setLeft(true))}
        before={nudge(-5)}
        after={nudge(5)}
      />
      {value && twice.length === 2 && (
        <Chips
          label={`There were two ${zone.clock(value)}s that night`}
          options={twice.map((at, index) => ({
            value: at,
            label: `${index ? "After" : "Before"} the clocks went back`,
          }))}
          value={twice.findLast((at) => at <= millis(value))}
          onChange={(at) => onChange(zone.instant(at ?? value))}
        />
      )}
    </>
  );
}
