/** Dates and times in a project's named time zone, whatever zone the phone is set to. */

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Milliseconds since 1970, or an instant as records hold it. */
export type Moment = number | string;

export const millis = (at: Moment) => (typeof at === "number" ? at : Date.parse(at));

export function addDays(date: string, days: number): string {
  return new Date(Date.parse(date) + days * DAY).toISOString().slice(0, 10);
}

export class Zone {
  readonly name: string;
  #offsets: Intl.DateTimeFormat;
  /** By quarter of an hour, within which no clock changes. Asking Intl is slow. */
  #known = new Map<number, { text: string; ms: number }>();

  constructor(name: string) {
    this.name = name;
    this.#offsets = new Intl.DateTimeFormat("en-US", {
      timeZone: name,
      timeZoneName: "longOffset",
    });
  }

  #offset(at: number): { text: string; ms: number } {
    const quarter = Math.floor(at / (15 * MINUTE));
    const known = this.#known.get(quarter);
    if (known) return known;
    const text = /[+-]\d\d:\d\d/.exec(this.#offsets.format(at).replace("−", "-"))?.[0] ?? "+00:00";
    const offset = { text, ms: -Date.parse(`1970-01-01T00:00${text}`) };
    this.#known.set(quarter, offset);
    return offset;
  }

  /** Such as 2025-09-06T07:10:00-07:00. */
  instant(at: Moment): string {
    const offset = this.#offset(millis(at));
    return new Date(millis(at) + offset.ms).toISOString().slice(0, 19) + offset.text;
  }

  date(at: Moment): string {
    return this.instant(at).slice(0, 10);
  }

  clock(at: Moment): string {
    return this.instant(at).slice(11, 16);
  }

  /** When clocks read this on this date: twice as they go back, never as they go forward. */
  moments(date: string, clock: string): number[] {
    const wall = Date.parse(`${date}T${clock}Z`);
    const offsets = new Set([wall - DAY, wall + DAY].map((at) => this.#offset(at).ms));
    return [...offsets]
      .map((offset) => wall - offset)
      .filter((at) => at + this.#offset(at).ms === wall);
  }

  noon(date: string): number {
    const wall = Date.parse(`${date}T12:00Z`);
    return wall - this.#offset(wall).ms;
  }

  /** The last time that clocks read this, up to a moment: yesterday, for a trip past midnight. */
  lastAt(clock: string, upTo: Moment): number | undefined {
    const today = this.date(upTo);
    return [addDays(today, -1), today]
      .flatMap((date) => this.moments(date, clock))
      .findLast((at) => at <= millis(upTo));
  }
}
