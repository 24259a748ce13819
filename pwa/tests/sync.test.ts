import assert from "node:assert/strict";
import { test } from "node:test";
import { Trouble } from "../src/core/calls.ts";
import { retryDelay } from "../src/core/sync.ts";
import { COUNT, creelOf, enrolled, must, pulled, type Request, results } from "./rig.ts";

const OTHER = "00000000-0000-4000-8000-000000000001";
const refusal = (status: number, code: string, headers = {}) =>
  Response.json({ code, message: "No." }, { status, headers });

test("an edit made while its record's create is in flight survives the reply", async () => {
  const { rig, project, sync } = await enrolled();
  const id = project.create("count", COUNT);
  rig.answers.push(
    async () => {
      project.edit(must(project.get("count", id)), { anglers: 14 });
      await project.saved();
      return { records: [pulled(id, COUNT)] };
    },
    () => Promise.reject(new TypeError("no signal")),
  );
  assert.equal((await sync())?.cause, "offline");
  const count = must(creelOf(await rig.start()).get("count", id));
  assert.deepEqual([count.fields.anglers, count.state], [14, "unsent"]);
  const [edit] = must(rig.requests[1]).changes;
  assert.deepEqual([edit?.set, edit?.was], [{ anglers: 14 }, { anglers: 12 }]);
});

test("only a reply that names a change takes it from the queue", async () => {
  const { rig, project, sync } = await enrolled();
  project.create("count", COUNT);
  const second = project.create("count", { ...COUNT, pass: 2 });
  const impostors = [
    () => new Response("<h1>Welcome to the marina Wi-Fi</h1>"),
    () => Response.json({ ok: true }),
    () => new Response("Sign in", { status: 401 }),
    () => ({ project: { id: "another", name: "", kind: "creel" } }),
  ];
  for (const impostor of impostors) {
    rig.answers.push(impostor);
    assert.equal((await sync())?.cause, "portal");
    assert.equal(project.unsent().records, 2);
  }
  rig.answers.push((request) => ({ results: results(request).slice(0, 1) }));
  assert.ok(await sync());
  assert.equal(await sync(), undefined);
  assert.deepEqual(
    rig.requests.at(-1)?.changes.map(({ record }) => record),
    [second],
  );
});

test("an answered change still shows while its record is on a page not yet pulled", async () => {
  const { rig, project, sync } = await enrolled();
  const id = project.create("count", COUNT);
  rig.answers.push(
    () => ({ more: true }),
    () => Promise.reject(new TypeError("no signal")),
    () => ({ records: [pulled(id, { ...COUNT, anglers: 20 })] }),
  );
  await sync();
  assert.equal(creelOf(await rig.start()).get("count", id)?.fields.anglers, 12);
  await sync();
  assert.equal(project.get("count", id)?.fields.anglers, 20);
});

test("batches shrink on a 413, and keep an interview with its catch", async () => {
  const { rig, project, sync } = await enrolled();
  for (let party = 0; party < 20; party++) {
    const interview = project.create("interview", { ...COUNT, hours: 1 });
    project.create("catch", { interview, species: "coho", kept: 1 });
    project.create("catch", { interview, species: "pink", kept: 1 });
    await project.saved();
  }
  const taken: Request[] = [];
  const proxy = (request: Request) => {
    if (request.changes.length > 10) return new Response("Too large", { status: 413 });
    taken.push(request);
    return {};
  };
  rig.answers = Array(50).fill(proxy);
  assert.equal(await sync(), undefined);
  const types = taken.map(({ changes }) => changes.map(({ type }) => type).join(" "));
  for (const batch of types) assert.match(batch, /^(interview catch catch ?)+$/);
  assert.equal(taken.flatMap(({ changes }) => changes).length, 60);
});

test("a server that refuses every size is reported, not asked for ever", async () => {
  const { rig, project, sync } = await enrolled();
  for (const pass of [1, 2, 3]) project.create("count", { ...COUNT, pass });
  rig.answers = Array(50).fill(() => new Response("", { status: 413 }));
  assert.equal((await sync())?.cause, "too-large");
  assert.ok(rig.requests.length < 5);
  assert.equal(project.unsent().records, 3);
});

test("a batch is bounded in changes and in bytes", async () => {
  const { rig, project, sync } = await enrolled();
  for (let n = 0; n < 600; n++) project.create("count", COUNT);
  await sync();
  for (let n = 0; n < 100; n++) project.create("count", { ...COUNT, note: "é".repeat(4000) });
  await sync();
  const sizes = rig.requests.map(({ changes }) => changes.length);
  assert.deepEqual(sizes.slice(0, 2), [500, 100]);
  assert.ok(rig.requests.every((r) => Buffer.byteLength(JSON.stringify(r.changes)) < 263_000));
  assert.equal(project.unsent().records, 0);
});

test("after a restore the whole log is sent again, and the new pull replaces the old", async () => {
  const { rig, project, sync } = await enrolled();
  const id = project.create("count", COUNT);
  project.edit(must(project.get("count", id)), { anglers: 13 });
  rig.answers.push(() => ({ records: [pulled(id, COUNT), pulled(OTHER, COUNT)] }));
  await sync();
  rig.answers.push(
    () => ({ results: [], resend: true, cursor: null }),
    () => ({ records: [pulled(id, { ...COUNT, anglers: 13 })], more: true }),
    () => Promise.reject(new TypeError("no signal")),
  );
  await sync();
  assert.deepEqual(rig.requests[2]?.changes, rig.requests[0]?.changes);
  assert.equal(rig.requests[2]?.cursor, null);
  assert.ok(project.get("count", OTHER), "kept until the pull is complete");
  await sync();
  assert.deepEqual(
    project.all("count").map((count) => [count.id, count.fields.anglers, count.state]),
    [[id, 13, "synced"]],
  );
});

test("a revoked token and a sign-out leave the queue for the next enrolment", async () => {
  const { rig, phone, project, any, sync } = await enrolled();
  project.create("count", COUNT);
  await sync();
  project.create("count", { ...COUNT, pass: 2 });
  rig.answers.push(() => refusal(401, "bad_token"));
  assert.equal((await sync())?.cause, "revoked");
  assert.equal(project.membership.token, null);
  await phone.signOut(any);
  const again = await rig.start();
  assert.equal(creelOf(again).unsent().records, 1);
  await again.sync(await again.enrol("river"));
  assert.deepEqual(
    rig.requests.at(-1)?.changes.map(({ set }) => set?.pass),
    [1, 2],
  );
});

test("each project has its own queue and token", async () => {
  const { rig, phone, project, sync } = await enrolled();
  project.create("count", COUNT);
  const lake = await phone.enrol("lake");
  lake.create("count", { ...COUNT, section: "north" });
  await phone.sync(lake);
  assert.equal(project.unsent().records, 1);
  await sync();
  assert.deepEqual(
    rig.requests.map(({ token, changes }) => [
      token,
      changes.map((c) => [c.project, c.set?.section]),
    ]),
    [
      ["lake", [["lake", "north"]]],
      ["river", [["river", "upper"]]],
    ],
  );
});

test("a held change shows with its reason until the supervisor applies or dismisses it", async () => {
  const { rig, project, sync } = await enrolled();
  const ids = [1, 2].map((pass) => project.create("count", { ...COUNT, pass }));
  rig.answers.push((request) => ({ results: results(request, "held", "no such section") }));
  await sync();
  const shown = () => ids.map((id) => must(project.replica.get(id)));
  assert.deepEqual(
    shown().map(({ live, state, reason }) => [live, state, reason]),
    Array(2).fill([true, "held", "no such section"]),
  );
  const [first, second] = must(rig.requests[0]).changes.map(({ id }) => id);
  rig.answers.push(() => ({
    outcomes: [
      { id: must(first), status: "applied" },
      { id: must(second), status: "held", dismissed: true },
    ],
    records: [pulled(must(ids[0]), { ...COUNT, section: "lower" })],
  }));
  await sync();
  assert.deepEqual(
    shown().map(({ live, state, fields }) => [live, state, fields.section]),
    [
      [true, "synced", "lower"],
      [false, "dismissed", "upper"],
    ],
  );
});

test("a conflict shows the standing value, and then what was decided", async () => {
  const { rig, project, sync } = await enrolled();
  const id = project.create("count", COUNT);
  await sync();
  project.edit(must(project.get("count", id)), { anglers: 14 });
  const conflicts = [{ field: "anglers", values: [15, 14] }];
  rig.answers.push(
    (request) => ({
      results: results(request, "conflict"),
      records: [pulled(id, { ...COUNT, anglers: 15 }, { conflicts })],
    }),
    () => ({ records: [pulled(id, { ...COUNT, anglers: 16 })] }),
  );
  const shown = () => {
    const { state, fields, settled } = must(project.get("count", id));
    return [state, fields.anglers, settled];
  };
  await sync();
  assert.deepEqual(shown(), ["conflict", 15, []]);
  await sync();
  assert.deepEqual(shown(), ["settled", 16, ["anglers"]]);
});

test("a slow reply to one tab does not undo what another tab has since pulled", async () => {
  const { rig, project, sync } = await enrolled();
  const otherTab = await rig.start();
  rig.answers.push(
    async () => {
      await otherTab.sync(must(otherTab.projects[0]));
      return { records: [pulled(OTHER, COUNT)], cursor: "older" };
    },
    () => ({ records: [pulled(OTHER, { ...COUNT, anglers: 99 })], cursor: "newer" }),
  );
  await sync();
  assert.equal(project.get("count", OTHER)?.fields.anglers, 99);
  assert.equal(rig.requests.at(-1)?.cursor, "newer");
});

test("a slow answer is not mistaken for a wrong clock", async () => {
  const { rig, project, sync } = await enrolled();
  const serverClock = (offset: number) => ({ now: new Date(rig.time + offset).toISOString() });
  rig.answers.push(
    () => {
      rig.time += 50_000;
      return serverClock(-49_000);
    },
    () => serverClock(-3_600_000),
  );
  await sync();
  assert.equal(project.membership.clockError, 0);
  await sync();
  assert.equal(project.membership.clockError, 3_600_000);
});

test("retries back off to five minutes, and wait as long as the server asks", async () => {
  const offline = new Trouble("offline");
  const seconds = [1, 2, 3, 7, 2000].map((failures) => retryDelay(failures, offline, 1) / 1000);
  assert.deepEqual(seconds, [5, 10, 20, 300, 300]);
  const { rig, sync } = await enrolled();
  rig.answers.push(() => refusal(429, "too_fast", { "Retry-After": "90" }));
  assert.equal(retryDelay(1, must(await sync()), 1), 90_000);
});

test("a batch that has shrunk to one change grows again while the queue drains", async () => {
  const { rig, project, sync } = await enrolled();
  for (let n = 0; n < 2; n++) project.create("count", COUNT);
  rig.answers.push(
    () => new Response("", { status: 413 }),
    () => new Response("", { status: 503 }),
  );
  await sync();
  for (let n = 0; n < 600; n++) project.create("count", COUNT);
  assert.equal(await sync(), undefined);
  assert.equal(project.unsent().records, 0);
  assert.ok(rig.requests.length < 60, `${rig.requests.length} requests`);
});
