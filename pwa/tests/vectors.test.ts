/** The vectors that tests/sync/test_vectors.py runs against the server's checks. */

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { problemsOf, type RecordType } from "../src/core/catalogue.ts";
import type { Fields } from "../src/core/protocol.ts";
import { CATALOGUES } from "../src/generated/catalogues.ts";

interface Group {
  sound: Fields;
  cases: { name: string; set: Fields; problems?: Record<string, string | null> }[];
}

const folder = new URL("../../tests/sync/vectors/", import.meta.url);

for (const file of readdirSync(folder)) {
  const kind = file.replace(".json", "");
  const { checks } = await import(`../src/${kind}/checks.ts`);
  const groups: Record<string, Group> = JSON.parse(readFileSync(new URL(file, folder), "utf8"));
  for (const [type, { sound, cases }] of Object.entries(groups)) {
    for (const { name, set, problems = {} } of cases) {
      test(`${kind} ${type}: ${name}`, () => {
        const described = CATALOGUES[kind]?.[type] as RecordType;
        const found = problemsOf(described, { ...sound, ...set }, checks[type]).map(
          ({ field, message }) => [field, problems[field] === null ? null : message],
        );
        assert.deepEqual(Object.fromEntries(found), problems);
      });
    }
  }
}
