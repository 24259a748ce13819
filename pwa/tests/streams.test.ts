import assert from "node:assert/strict";
import { test } from "node:test";
import { totalOf } from "../src/streams/checks.ts";
import { matching } from "../src/streams/search.ts";

const STREAMS = [
  { code: "101-11-014", name: "Little Bear Creek", stock_group: "Portland" },
  { code: "101-11-04C", name: "Bear Creek", stock_group: "Behm" },
  { code: "113-51-004", name: "Rivière Bleue" },
];
const found = (text: string) => matching(STREAMS, text).map(({ code }) => code);

test("a stream is found by its code without the dashes, or by words in any order", () => {
  assert.deepEqual(found("1011104c"), ["101-11-04C"]);
  assert.deepEqual(found("portland bear"), ["101-11-014"]);
  assert.deepEqual(found("riviere"), ["113-51-004"]);
  assert.deepEqual(found("bear"), ["101-11-04C", "101-11-014"]);
  assert.deepEqual(found("otter"), []);
});

test("present but not counted is not a zero", () => {
  assert.equal(totalOf({ live: 0 }), 0);
  assert.equal(totalOf({ mouth: 0, uncounted: ["live"] }), undefined);
  assert.equal(totalOf({ mouth: 500, live: 12_500, uncounted: ["dead"] }), 13_000);
});
