import assert from "node:assert/strict";
import { test } from "node:test";
import { Zone } from "../src/core/zone.ts";
import { parseClock, parseNumber, UNITS } from "../src/kit/wording.ts";

test("a comma and a point are the same decimal mark", () => {
  const typed = ["3,6", "3.6", " ,5 ", "-2,5", "", "3,6,1", "1e3", "six"];
  assert.deepEqual(
    typed.map((text) => parseNumber(text)),
    [3.6, 3.6, 0.5, -2.5, undefined, NaN, NaN, NaN],
  );
  assert.deepEqual([parseNumber("12,500", true), parseNumber("12,5", true)], [12_500, 12.5]);
  assert.equal(parseNumber("−1,000", true), -1_000);
});

test("a time is read with or without its colon", () => {
  const typed = ["630", "0630", "6:30", "6.30", "18", "130", "2400", "675", ""];
  const read = ["06:30", "06:30", "06:30", "06:30", "18:00", "01:30"];
  assert.deepEqual(typed.map(parseClock), [...read, undefined, undefined, undefined]);
});

test("US measures are stored as metric", () => {
  assert.deepEqual([UNITS.us.mm.stored(24.5), UNITS.us.mm.shown(622.3)], [622.3, 24.5]);
  assert.deepEqual([UNITS.us.celsius.stored(50), UNITS.us.celsius.shown(-40)], [10, -40]);
});

test("the survey date is the project's, with its offset", () => {
  const at = Date.parse("2025-09-07T03:10:00Z");
  assert.equal(new Zone("America/Juneau").instant(at), "2025-09-06T19:10:00-08:00");
  assert.equal(new Zone("America/St_Johns").instant(at), "2025-09-07T00:40:00-02:30");
  assert.equal(new Zone("UTC").instant(at), "2025-09-07T03:10:00+00:00");
});

test("a time of day happens twice as clocks go back, and never as they go forward", () => {
  const zone = new Zone("America/Los_Angeles");
  const utc = (at?: number) => new Date(at ?? 0).toISOString().slice(0, 16);
  const twice = zone.moments("2025-11-02", "01:30").map(utc);
  assert.deepEqual(twice, ["2025-11-02T08:30", "2025-11-02T09:30"]);
  assert.deepEqual(zone.moments("2025-03-09", "02:30"), []);
  assert.equal(utc(zone.lastAt("22:00", "2025-11-02T03:00:00-08:00")), "2025-11-02T05:00");
});
