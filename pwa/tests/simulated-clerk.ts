/** A clerk who meddles with the same few records as everyone else, and now and then mistypes. */

import type { Project } from "../src/core/project.ts";

const DAY = { section: "1", date: "2025-09-06" };
const RECENT = 12;

export function work(project: Project, random: () => number): void {
  const below = (limit: number) => Math.floor(random() * limit);
  const pick = <T>(from: T[]) => from[below(from.length)] as T;
  const anglers = () => (random() < 0.03 ? -1 : 1 + below(4));
  const hour = () => `${DAY.date}T1${below(10)}:00:00Z`;
  const someRecord = (type: string) => {
    const all = project.replica.list(type);
    return all.at(-1 - below(random() < 0.5 ? Math.min(RECENT, all.length) : all.length));
  };
  const addLine = (interview: string) =>
    project.create("catch", { interview, species: "coho", kept: below(3) });

  const type = pick(["count", "interview", "catch"] as const);
  const record = someRecord(type);
  const roll = random();
  if (!record || roll < 0.3) {
    if (type === "count") {
      const times = { started_at: `${DAY.date}T12:00:00Z`, ended_at: `${DAY.date}T17:00:00Z` };
      project.create("count", { ...DAY, ...times, pass: 1, anglers: anglers() });
    } else {
      const party = type === "catch" ? someRecord("interview") : undefined;
      const fields = { ...DAY, hours: 2.5, anglers: anglers() };
      addLine(party?.live ? party.id : project.create("interview", fields));
    }
  } else if (record.deleted) {
    if (roll < 0.6) project.restore(record);
  } else if (roll < 0.4) {
    project.remove(record);
  } else {
    const note = () => ({ note: pick(["fog", "bear", "été 🐟", undefined]) });
    const shared = [
      note,
      () => ({ anglers: anglers() }),
      () => ({ ...note(), anglers: anglers() }),
    ];
    const edits = {
      count: [...shared, () => ({ started_at: hour() }), () => ({ ended_at: hour() })],
      interview: shared,
      catch: [() => ({ kept: below(3) }), () => ({ released: below(3) })],
    };
    project.edit(record, pick<() => object>(edits[type])() as Record<string, unknown>);
  }
}
