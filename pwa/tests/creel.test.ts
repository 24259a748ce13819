import assert from "node:assert/strict";
import { test } from "node:test";
import { MINUTE } from "../src/core/zone.ts";
import { calendarFile } from "../src/creel/calendar.ts";
import { reportRunningCounts, startCount, tally } from "../src/creel/counting.ts";
import { changeTurn, turnOf } from "../src/creel/interviewing.ts";
import { paceAt } from "../src/creel/pace.ts";
import { legsOfPass, myAssignments, type Pass } from "../src/creel/plan.ts";
import { routeOf } from "../src/creel/route.ts";
import type { Section } from "../src/generated/creel.ts";
import { UNITS } from "../src/kit/wording.ts";
import { COUNT, enrolled, must, pulled } from "./rig.ts";

const at = (clock: string) => `2025-09-06T${clock}:00Z`;
const stretch = (start: string, end: string) => ({ start: at(start), end: at(end) });
const SECTION = { length_km: 8, pass_minutes: 60, checkpoints: [{ name: "Bridge", km: 2 }] };

test("a wrapped pass does the end of its route first thing, and its start last thing", () => {
  const stretches = [stretch("19:15", "20:00"), stretch("06:00", "06:15")];
  const legs = legsOfPass({ task: "count", number: 1, direction: "upstream", stretches });
  assert.deepEqual(
    legs.map((leg) => [leg.part, routeOf(leg, SECTION as Section, UNITS.metric.km)]),
    [
      [1, "From the 2 km point (near Bridge) to the top"],
      [2, "From the bottom to the 2 km point (near Bridge)"],
    ],
  );
});

test("there is time to interview while the next checkpoint can still be reached on time", () => {
  // A two-hour pass over a one-hour route: Bridge is 30 minutes on, of which 15 are travel.
  const stops = [{ name: "Bridge", km: 2, due: at("10:30") }];
  const stretches = [stretch("10:00", "12:00")];
  const pass: Pass = { task: "count_and_interviews", direction: "downstream", stretches, stops };
  const pace = (now: string, interviews: string[], arrived?: string) => {
    const { next, minutesAhead, timeToInterview } = paceAt(Date.parse(at(now)), {
      leg: must(legsOfPass(pass)[0]),
      section: SECTION as Section,
      startedAt: Date.parse(at("10:00")),
      interviews: interviews.map((clock) => Date.parse(at(clock))),
      arrivals: arrived
        ? [{ checkpoint: "Bridge", due_at: at("10:30"), arrived_at: at(arrived) }]
        : [],
    });
    return [next?.name, minutesAhead, timeToInterview];
  };
  assert.deepEqual(pace("10:12", ["10:01", "10:06"]), ["Bridge", 0, true]);
  assert.deepEqual(pace("10:17", ["10:01", "10:06", "10:12"]), ["Bridge", 0, false]);
  assert.deepEqual(pace("10:37", []), ["Bridge", -7, false]);
  assert.deepEqual(pace("10:27", [], "10:26"), [undefined, 4, true]);
});

test("a clerk sees their own and unassigned days, and a redrawn one only once begun", async () => {
  const { rig, project, sync } = await enrolled();
  const passes = [{ task: "count", direction: "upstream", stretches: [stretch("10:00", "11:00")] }];
  const days = {
    a1: { clerk: "clerk" },
    a2: {},
    a3: { clerk: "Someone else" },
    a4: { superseded: true },
    a5: { superseded: true },
  };
  const records = Object.entries(days).map(([id, fields]) =>
    pulled(id, { passes, ...fields }, { type: "assignment" }),
  );
  rig.answers.push(() => ({ records }));
  await sync();
  project.create("count", { ...COUNT, assignment: "a5" });
  assert.deepEqual(
    myAssignments(project).map(({ id }) => id),
    ["a1", "a2", "a5"],
  );
});

test("an hour's tallying makes a handful of changes, and reaches the server as running", async () => {
  const { rig, phone, project, any } = await enrolled();
  const id = startCount(project, { section: "upper", date: "2025-09-06" }, 1);
  for (let minute = 0; minute < 60; minute++) {
    tally(project, id, "bank");
    rig.time += MINUTE;
    reportRunningCounts(project, false);
  }
  assert.equal((await phone.changesFile(any, "all")).changes.length, 7);
  const { status, anglers } = must(project.get("count", id)).fields;
  assert.deepEqual([status, anglers], ["running", 60]);
});

test("a section's name stays text in the calendar file", () => {
  const title = `Tł'ekw; upper, left\r\nEND:VEVENT ${"é".repeat(60)}`;
  const start = Date.parse(at("13:05"));
  const file = calendarFile([{ uid: "1", start, end: start, title, description: "" }], 0);
  assert.ok(file.split("\r\n").every((line) => Buffer.byteLength(line) <= 75));
  const lines = file.replaceAll("\r\n ", "").split("\r\n");
  assert.ok(lines.includes(`SUMMARY:Tł'ekw\\; upper\\, left\\nEND:VEVENT ${"é".repeat(60)}`));
  assert.ok(lines.includes("DTSTART:20250906T130500Z"));
  assert.equal(lines.filter((line) => line === "END:VEVENT").length, 1);
});

test("every third party begins with any one of the first three", async () => {
  const { rig, project, sync } = await enrolled();
  const ids = Array.from({ length: 90 }, () => crypto.randomUUID());
  const records = ids.map((id) => pulled(id, { every_nth: 3 }, { type: "assignment" }));
  rig.answers.push(() => ({ records }));
  await sync();
  const days = ids.map((assignment) => ({ section: "upper", date: "2025-09-06", assignment }));
  const starts = () => days.map((work) => turnOf(project, work).toSkip);
  assert.deepEqual(new Set(starts()), new Set([0, 1, 2]));
  assert.deepEqual(starts(), starts());
  for (const work of days) changeTurn(project, work, 1);
  assert.deepEqual(new Set(starts()), new Set([0]));
  for (const work of days) changeTurn(project, work, 2);
  assert.deepEqual(new Set(starts()), new Set([0, 1]));
});

test("a clerk well behind on a pass with no time to spare is told only to count", () => {
  const stops = [{ name: "Bridge", km: 2, due: at("10:15") }];
  const stretches = [stretch("10:00", "11:00")];
  const pass: Pass = { task: "count_and_interviews", direction: "downstream", stretches, stops };
  const mayInterview = (arrived: string) =>
    paceAt(Date.parse(at(arrived)), {
      leg: must(legsOfPass(pass)[0]),
      section: SECTION as Section,
      startedAt: Date.parse(at("10:00")),
      interviews: [],
      arrivals: [{ checkpoint: "Bridge", due_at: at("10:15"), arrived_at: at(arrived) }],
    }).timeToInterview;
  assert.deepEqual(["10:16", "10:22"].map(mayInterview), [true, false]);
});
