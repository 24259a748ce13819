/** The season's totals, and what its rules ask for today. */

import type { Seen } from "../core/entries.ts";
import type { Project } from "../core/project.ts";
import type { Fish, Records, SmoltSettings, Tally, WeirSpecies } from "../generated/weir.ts";

export type Weir = Project<Records>;
export type Maturity = Tally["maturity"];

export const clockOf = (project: Weir) => project.now().slice(11, 19);

/** The first day of the season that holds a date. */
export function seasonStart(project: Weir, date: string): string {
  const month = project.settings("weir_settings").first_month;
  const year = Number(date.slice(0, 4)) - Number(Number(date.slice(5, 7)) < month);
  return `${year}-${String(month).padStart(2, "0")}-01`;
}

/** Of rules that each last until the next begins, those in force. The first cover earlier days. */
export function inForce<T extends { starts: string }>(
  firstMonth: number,
  rules: T[],
  date: string,
) {
  const place = (monthDay: string) =>
    `${Number(Number(monthDay.slice(0, 2)) < firstMonth)}${monthDay}`;
  const starts = rules.map((rule) => place(rule.starts)).sort();
  const latest = starts.findLast((start) => start <= place(date.slice(5))) ?? starts[0];
  return rules.filter((rule) => place(rule.starts) === latest);
}

export const clipFor = (project: Weir, species: WeirSpecies, date: string) =>
  inForce(project.settings("weir_settings").first_month, species.clips, date)[0]?.clip;

/** The day's quota, and every how-manieth fish to take from a trap that holds `inTrap`. */
export function smoltRule(firstMonth: number, smolt: SmoltSettings, date: string, inTrap: number) {
  const rules = inForce(firstMonth, smolt.rules, date)
    .map((rule) => ({ in_trap: 0, every: 1, ...rule }))
    .sort((a, b) => a.in_trap - b.in_trap);
  return rules.findLast((rule) => rule.in_trap <= inTrap) ?? rules[0];
}

/** On one day, and in the season up to its end. `entries` tells a counted zero from no count. */
export type Count = { day: number; season: number; entries: number };
export type Totals = Record<Maturity | "clipped" | "scales" | "smoltScales" | "refused", Count>;

const none = (): Count => ({ day: 0, season: 0, entries: 0 });

/** Each species' totals up to a date. */
class Sums {
  bySpecies = new Map<string, Totals>();
  readonly first: string;
  readonly last: string;

  constructor(first: string, last: string) {
    this.first = first;
    this.last = last;
  }

  of(species: string): Totals {
    if (!this.bySpecies.has(species)) {
      const counts = { adult: none(), jack: none(), smolt: none(), refused: none() };
      this.bySpecies.set(species, {
        ...counts,
        clipped: none(),
        scales: none(),
        smoltScales: none(),
      });
    }
    return this.bySpecies.get(species) as Totals;
  }

  /** A `sign` of -1 takes back what was added. */
  add({ date, species }: Tally | Fish, to: keyof Totals, fish = 1, sign = 1): void {
    if (date < this.first || date > this.last) return;
    const count = this.of(species)[to];
    count.season += sign * fish;
    if (date !== this.last) return;
    count.day += sign * fish;
    count.entries += sign;
  }
}

let tallied: { about: string; tallies: Seen<Tally>[]; sums: Sums } | undefined;

/** A season holds too many taps to add up again at each one, so only those that changed are. */
function sumTallies(project: Weir, date: string): Sums {
  const start = seasonStart(project, date);
  const notPassed = project.all("count_type").flatMap(({ fields: f }) => (f.passed ? [] : f.code));
  const about = JSON.stringify([project.membership.id, start, date, notPassed]);
  if (tallied?.about !== about) tallied = { about, tallies: [], sums: new Sums(start, date) };
  const { tallies: before, sums } = tallied;
  const now = project.replica.list("tally") as Seen<Tally>[];
  const shorter = Math.min(before.length, now.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === now[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === now.at(-1 - tail)) tail++;
  for (const [list, sign] of [
    [before, -1],
    [now, 1],
  ] as const) {
    for (const { live, fields } of list.slice(head, list.length - tail)) {
      if (!live || notPassed.includes(fields.count_type)) continue;
      sums.add(fields, fields.maturity, fields.count, sign);
      if (fields.clip) sums.add(fields, "clipped", fields.count, sign);
    }
  }
  tallied.tallies = now;
  return sums;
}

export function totalsOn(project: Weir, date: string): (species: string) => Totals {
  const { first, bySpecies } = sumTallies(project, date);
  const sums = new Sums(first, date);
  sums.bySpecies = structuredClone(bySpecies);
  for (const { fields } of project.all("fish")) {
    const passed = fields.fate === "passed";
    if (!passed) sums.add(fields, "refused");
    if (passed && fields.counts) sums.add(fields, fields.maturity);
    if (passed && fields.card)
      sums.add(fields, fields.maturity === "smolt" ? "smoltScales" : "scales");
    if (fields.clip) sums.add(fields, "clipped");
  }
  return (species) => sums.of(species);
}

/**
 * Which fish from now is the next to take: 1 for the very next, and less when behind. Every Nth
 * of the season is due, but a shortfall is not carried overnight, lest one day's fish make it up.
 */
export function turn(every: number, adults: Count, taken: Count): number {
  const dueBeforeToday = Math.floor((adults.season - adults.day) / every);
  return (dueBeforeToday + taken.day + 1) * every - adults.season;
}

export function turns(species: WeirSpecies, totals: Totals) {
  const { mark_every, scales_every } = species;
  return {
    clip: mark_every ? turn(mark_every, totals.adult, totals.clipped) : undefined,
    scales: scales_every ? turn(scales_every, totals.adult, totals.scales) : undefined,
  };
}

export const isDue = (inFish?: number) => inFish !== undefined && inFish <= 1;

export function groupName(project: Weir, species: string, maturity: Maturity): string {
  return project.nameOf("species", species) + (maturity === "adult" ? "" : ` ${maturity}`);
}

/** This phone's newest record of a type that fits, for Undo. */
export function newestOwn<T extends "tally" | "recovery" | "fish">(
  project: Weir,
  type: T,
  fits: (fields: Records[T]) => boolean,
) {
  const records = project.replica.list(type) as Seen<Records[T]>[];
  return records.findLast(({ live, mine, fields }) => live && mine && fits(fields));
}
