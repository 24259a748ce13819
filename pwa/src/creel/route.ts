/** A leg in words. */

import type { Section } from "../generated/creel.ts";
import { measure, type Unit } from "../kit/wording.ts";
import type { Leg } from "./plan.ts";

export function legName({ pass, part }: Leg): string {
  const name = {
    count: `Count ${pass.number}`,
    interviews: "Interview pass",
    count_and_interviews: `Count ${pass.number} with interviews`,
  }[pass.task];
  return part ? `${name}, part ${part}` : name;
}

function placeAt(leg: Leg, share: number, section: Section | undefined, unit: Unit): string {
  const fromTop = leg.pass.direction === "downstream" ? share : 1 - share;
  if (fromTop === 0 || fromTop === 1) return fromTop ? "the bottom" : "the top";
  if (!section?.length_km) return `the ${Math.round(fromTop * 100)}% point`;
  const km = fromTop * section.length_km;
  const distance = measure(unit.stored(Number(unit.shown(km).toFixed(1))), unit);
  const landmark = section.checkpoints.find((checkpoint) => Math.abs(checkpoint.km - km) <= 0.25);
  return `the ${distance} point${landmark ? ` (near ${landmark.name})` : ""}`;
}

/** Such as "From the top to the 3.2 km point", measured from the top. */
export function routeOf(leg: Leg, section: Section | undefined, unit: Unit): string {
  const [from, to] = [leg.from, leg.to].map((share) => placeAt(leg, share, section, unit));
  return `From ${from} to ${to}`;
}
