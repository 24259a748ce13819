/** The season's totals, and what its rules ask for today. */

import type { Seen } from "../core/entries.ts";
import type { Project } from "../core/project.ts";
import type { Records, SmoltSettings, Tally, WeirSpecies } from "../generated/weir.ts";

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

/** By species. One pass with no copying, as it runs at every tap over a whole season's. */
export function totalsOn(project: Weir, date: string): (species: string) => Totals {
  const start = seasonStart(project, date);
  const found = new Map<string, Totals>();
  const of = (species: string) => {
    let totals = found.get(species);
    if (!totals) {
      const counts = { adult: none(), jack: none(), smolt: none(), refused: none() };
      totals = { ...counts, clipped: none(), scales: none(), smoltScales: none() };
      found.set(species, totals);
    }
    return totals;
  };
  const add = (to: Count, on: string, fish: number) => {
    to.season += fish;
    if (on !== date) return;
    to.day += fish;
    to.entries += 1;
  };
  const notPassed = project.all("count_type").flatMap(({ fields: f }) => (f.passed ? [] : f.code));
  for (const { live, fields } of project.replica.list("tally") as Seen<Tally>[]) {
    if (!live || fields.date < start || fields.date > date) continue;
    if (notPassed.includes(fields.count_type)) continue;
    const totals = of(fields.species);
    add(totals[fields.maturity], fields.date, fields.count);
    if (fields.clip) add(totals.clipped, fields.date, fields.count);
  }
  for (const { fields } of project.all("fish")) {
    if (fields.date < start || fields.date > date) continue;
    const totals = of(fields.species);
    const passed = fields.fate === "passed";
    const scales = fields.maturity === "smolt" ? totals.smoltScales : totals.scales;
    if (!passed) add(totals.refused, fields.date, 1);
    if (passed && fields.counts) add(totals[fields.maturity], fields.date, 1);
    if (passed && fields.card) add(scales, fields.date, 1);
    if (fields.clip) add(totals.clipped, fields.date, 1);
  }
  return of;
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
