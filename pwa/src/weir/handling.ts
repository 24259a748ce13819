/** A fish in hand: what the rules ask of it, its place on a scale card, and what becomes of it. */

import type { Problem } from "../core/catalogue.ts";
import type { Seen } from "../core/entries.ts";
import type { Fish, WeirSpecies } from "../generated/weir.ts";
import { checks } from "./checks.ts";
import {
  clipFor,
  clockOf,
  isDue,
  type Maturity,
  newestOwn,
  seasonStart,
  totalsOn,
  turns,
  type Weir,
} from "./season.ts";

export interface Handling {
  id: string;
  /** As entered. `finished` applies the rules. */
  fields: Fish;
  scales: boolean;
  touched?: boolean;
  before?: Seen<Fish>;
}

export const draftName = (which: string) => `weir-fish/${which}`;

/** With every default filled in, those inside `tag_rules` too. */
export function rulesFor(project: Weir, species: string): WeirSpecies {
  const usual = project.replica.catalogue.species?.defaults as WeirSpecies;
  const rules = project.keyed("species", species)?.fields ?? usual;
  return { ...rules, tag_rules: { ...usual.tag_rules, ...rules.tag_rules } };
}

/** "007" is followed by "008", and "B9" by "B10". */
export const following = (label: string) =>
  /\d/.test(label)
    ? label.replace(/\d+(?=\D*$)/, (digits) =>
        `${BigInt(digits) + 1n}`.padStart(digits.length, "0"),
      )
    : `${label}2`;

const plainCard = (card = "") => card.toUpperCase().replace(/(^|\D)0+(?=\d)/g, "$1");

export const takesBackTagScales = (rules: WeirSpecies, fish: Fish) =>
  fish.adipose === "clipped" && fish.tag === "back" && Boolean(rules.tag_rules.back_tag_scales);

/** Whether two fish draw their card numbers from one sequence. */
function sharesCards(project: Weir, fish: Fish) {
  const start = seasonStart(project, fish.date);
  return (other: Fish) =>
    Boolean(other.card) &&
    other.species === fish.species &&
    other.date >= start &&
    (other.maturity === "smolt") === (fish.maturity === "smolt");
}

/** The place after this phone's last, or else a fresh card. Places in use are passed over. */
export function nextPlace(project: Weir, fish: Fish): Pick<Fish, "card" | "number"> {
  const rules = rulesFor(project, fish.species);
  const apart = takesBackTagScales(rules, fish);
  const smolt = fish.maturity === "smolt";
  const room = smolt ? project.settings("smolt_settings").fish_per_slide : rules.fish_per_card;
  const shares = sharesCards(project, fish);
  const used = project.all("fish").flatMap(({ fields }) => (shares(fields) ? [fields] : []));
  const taken = new Set(used.map(({ card, number }) => `${plainCard(card)}/${number}`));
  const started = new Set(used.map(({ card }) => plainCard(card)));
  const last = newestOwn(
    project,
    "fish",
    (other) => shares(other) && takesBackTagScales(rules, other) === apart,
  )?.fields;
  const number = (last?.number ?? room) + 1;
  // So many scales come from a back-tagged fish that each has a card to itself.
  if (last && !apart && number <= room && !taken.has(`${plainCard(last.card)}/${number}`)) {
    return { card: last.card, number };
  }
  let card = last?.card ?? `${apart ? rules.tag_rules.back_tag_cards : ""}1`;
  while (started.has(plainCard(card))) card = following(card);
  return { card, number: 1 };
}

export function blankHandling(project: Weir, species: string, maturity: Maturity): Handling {
  const date = project.today();
  const rules = rulesFor(project, species);
  const due = turns(rules, totalsOn(project, date)(species));
  const adult = maturity === "adult";
  const clip = adult && isDue(due.clip) ? clipFor(project, rules, date) : undefined;
  const fields: Fish = { date, species, maturity, counts: adult, fate: "passed", clip };
  return {
    id: project.newId(),
    fields: { ...fields, ...nextPlace(project, fields) },
    scales: !adult || isDue(due.scales),
  };
}

/** Undefined until the questions that decide it are answered. */
export function fateOf(rules: WeirSpecies, fish: Fish): Fish["fate"] | undefined {
  if (!rules.check_tags || fish.maturity === "smolt") return fish.fate;
  const { unclipped, snout, none, back } = rules.tag_rules;
  if (fish.adipose !== "clipped") return fish.adipose && unclipped;
  if (fish.tag) return rules.tag_rules[fish.tag];
  return snout === none && none === back && !rules.tag_rules.back_tag_scales ? snout : undefined;
}

export function nextHead(project: Weir): string | undefined {
  const last = newestOwn(project, "fish", ({ head }) => Boolean(head))?.fields.head;
  return last && following(last);
}

/** The record that the entries stand for. */
export function finished(project: Weir, { fields, scales, before }: Handling): Fish {
  const rules = rulesFor(project, fields.species);
  // What was done with a fish stands, though the rules have changed since.
  const decided = (["species", "adipose", "tag"] as const).every(
    (name) => before && before.fields[name] === fields[name],
  );
  const fate = (decided ? undefined : fateOf(rules, fields)) ?? fields.fate;
  const smolt = fields.maturity === "smolt";
  const ordinary = fate === "passed" && (smolt || fields.maturity === "adult");
  const sampled =
    takesBackTagScales(rules, fields) || (scales && (ordinary || before?.fields.card));
  const step = smolt ? 1 : project.settings("weir_settings").length_step_mm;
  const length = fields.length_mm;
  const measuredNow = length && length !== before?.fields.length_mm;
  return {
    ...fields,
    fate,
    length_mm: measuredNow ? Math.round(length / step) * step : length,
    clip: ordinary ? fields.clip : undefined,
    card: sampled ? fields.card : undefined,
    number: sampled ? fields.number : undefined,
    tag: fields.adipose === "clipped" ? fields.tag : undefined,
    head: fate === "kept" ? fields.head : undefined,
    time: before ? fields.time : clockOf(project),
  };
}

export function problemsOf(project: Weir, handling: Handling): Problem[] {
  const fish = finished(project, handling);
  const rules = rulesFor(project, fish.species);
  const undecided = !fateOf(rules, fish) && !handling.before;
  const lacking = {
    adipose: undecided && !fish.adipose,
    tag: undecided && fish.adipose,
    length_mm: (fish.card || fish.maturity === "smolt") && fish.length_mm === undefined,
    sex: takesBackTagScales(rules, fish) && !fish.sex,
    head: fish.fate === "kept" && !fish.head,
  };
  const needed = Object.entries(lacking).filter(([, lacks]) => lacks);
  return [
    ...needed.map(([field]) => ({ field, message: "is needed" })),
    ...project.problems("fish", fish, checks),
  ];
}

export function* doubtsAbout(project: Weir, handling: Handling): Iterable<string> {
  const fish = finished(project, handling);
  const { card, number, clip, head, length_mm, maturity } = fish;
  const smolt = maturity === "smolt";
  const others = project
    .all("fish")
    .flatMap(({ id, fields }) => (id === handling.id ? [] : fields));
  const samePlace = (other: Fish) =>
    other.number === number && plainCard(other.card) === plainCard(card);
  if (card && others.filter(sharesCards(project, fish)).some(samePlace)) {
    yield `Number ${number} on ${card} is already used. Neither fish would get an age.`;
  }
  if (head && others.some((other) => other.head === head)) yield `Head ${head} is already used.`;
  const usual = clipFor(project, rulesFor(project, fish.species), fish.date);
  if (clip && usual && clip !== usual) yield `The day’s clip is ${project.nameOf("clip", usual)}.`;
  if (card && !smolt && !fish.sex) yield "With no sex, this fish is left out of the age estimates.";
  if (
    length_mm &&
    (smolt ? length_mm < 30 || length_mm > 300 : length_mm < 200 || length_mm > 1300)
  ) {
    yield `${length_mm} mm is an unusual length.`;
  }
  if (!handling.before && fish.date !== project.today()) yield `This fish is dated ${fish.date}.`;
}
