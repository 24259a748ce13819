import assert from "node:assert/strict";
import { test } from "node:test";
import { following } from "../src/weir/handling.ts";
import { inForce, smoltRule, totalsOn, turn, type Weir } from "../src/weir/season.ts";
import { must, Rig } from "./rig.ts";

const count = (day: number, season = day) => ({ day, season, entries: 1 });

test("each clip lasts until the next begins, so no day has none", () => {
  const clips = [{ starts: "10-07" }, { starts: "06-16" }, { starts: "09-16" }];
  const days = ["06-01", "09-15", "09-16", "10-06", "12-31"];
  assert.deepEqual(
    days.map((day) => inForce(1, clips, `2019-${day}`)[0]?.starts),
    ["06-16", "06-16", "09-16", "09-16", "10-07"],
  );
});

test("in a season that spans New Year, January comes after December", () => {
  const clips = [{ starts: "01-15" }, { starts: "11-01" }];
  assert.equal(inForce(10, clips, "2020-01-02")[0]?.starts, "11-01");
  assert.equal(inForce(10, clips, "2020-02-02")[0]?.starts, "01-15");
});

test("every tenth fish of the season is due, and a shortfall lapses overnight", () => {
  assert.equal(turn(10, count(0), count(0)), 10);
  assert.equal(turn(10, count(2, 29), count(0, 2)), 1);
  assert.equal(turn(10, count(3, 30), count(1, 3)), 10);
  assert.equal(turn(10, count(35), count(1)), -15);
  assert.equal(turn(10, count(0, 35), count(0, 1)), 5);
});

test("the smolt rule for 7 to 27 May in Brunette's Table 2", () => {
  const steps = [0, 60, 101, 501].map((in_trap, index) => ({
    starts: "05-07",
    quota: 24,
    in_trap,
    every: [1, 2, 3, 10][index],
  }));
  const smolt = { rules: [{ starts: "05-28", quota: 4 }, ...steps], fish_per_slide: 4 };
  const every = (inTrap: number) => smoltRule(1, smolt, "2019-05-27", inTrap)?.every;
  assert.deepEqual([59, 60, 100, 101, 500, 501].map(every), [1, 2, 2, 3, 3, 10]);
  assert.equal(smoltRule(1, smolt, "2019-05-28", 900)?.quota, 4);
});

test("the running totals follow taps, undoing, corrections and fish in hand", async () => {
  const rig = new Rig();
  rig.kind = "weir";
  const phone = await rig.start();
  const enrolled = await phone.enrol("weir");
  const project = enrolled as unknown as Weir;
  const date = "2025-09-06";
  const adults = () => totalsOn(project, date)("sockeye").adult;
  const tally = (on: string, fish: number) =>
    must(
      project.get("tally", project.create("tally", { date: on, species: "sockeye", count: fish })),
    );

  const [, earlier, first] = [tally("2024-09-06", 900), tally("2025-09-05", 40), tally(date, 2)];
  tally(date, 1);
  assert.deepEqual(adults(), { day: 3, season: 43, entries: 2 });
  project.remove(first);
  assert.deepEqual(adults(), { day: 1, season: 41, entries: 1 });
  project.edit(earlier, { count: 30 });
  project.create("fish", { date, species: "sockeye", counts: true });
  assert.deepEqual(adults(), { day: 2, season: 32, entries: 2 });
  await project.saved();
  assert.deepEqual(adults(), { day: 2, season: 32, entries: 2 });
});

test("card and head numbers keep their letters and zeros as they advance", () => {
  assert.deepEqual(["007", "B9", "19-099A", "A"].map(following), ["008", "B10", "19-100A", "A2"]);
});
