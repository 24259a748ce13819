import assert from "node:assert/strict";
import { test } from "node:test";
import { Database, UPGRADES } from "../src/core/database.ts";
import { idFor, idMaker } from "../src/core/ids.ts";
import { COUNT, creelOf, enrolled, must, pulled } from "./rig.ts";

function diskFull(): never {
  throw new DOMException("Full", "QuotaExceededError");
}

test("a save that storage refuses is all kept in memory, and stored once there is room", async (t) => {
  const { rig, phone, project, any } = await enrolled();
  project.setDraft("form", { anglers: 2 });
  await project.saved();
  const full = t.mock.method(IDBObjectStore.prototype, "put", diskFull);
  project.create("count", COUNT);
  project.setDraft("form", undefined);
  await assert.rejects(project.saved(), { name: "QuotaExceededError" });
  assert.equal(project.all("count").length, 1);
  assert.equal((await phone.changesFile(any, "all")).changes.length, 1);

  const meanwhile = creelOf(await rig.start());
  assert.deepEqual([meanwhile.all("count"), meanwhile.draft("form")], [[], { anglers: 2 }]);

  full.mock.restore();
  await project.saved();
  assert.equal(project.replica.storageError, undefined);
  const later = creelOf(await rig.start());
  assert.deepEqual([later.all("count").length, later.draft("form")], [1, undefined]);
});

test("a list stays in order, and other lists stay put, through a save of few or many", async () => {
  const { project } = await enrolled();
  const others = project.replica.list("interview");
  const ids: string[] = [];
  for (const size of [1, 2, 7, 80]) {
    project.all("count");
    for (let n = 0; n < size; n++) ids.push(project.create("count", COUNT, idFor("x", size, n)));
    await project.saved();
    assert.deepEqual(
      project.all("count").map(({ id }) => id),
      ids.sort(),
    );
  }
  assert.equal(project.replica.list("interview"), others);
});

test("a connection that the browser has closed is opened again", async (t) => {
  const { rig, project } = await enrolled();
  const transactions = t.mock.method(IDBDatabase.prototype, "transaction");
  project.create("count", COUNT);
  await project.saved();
  (must(transactions.mock.calls[0]).this as IDBDatabase).close();
  project.create("count", COUNT);
  await project.saved();
  assert.equal(creelOf(await rig.start()).all("count").length, 2);
});

test("an upgrade in another tab is not blocked, and leaves unsent work alone", async () => {
  const { rig, phone, project, any } = await enrolled();
  const id = project.create("count", COUNT);
  await project.saved();
  const newer = new Database(rig.indexedDB, [...UPGRADES, (db) => db.createObjectStore("photos")]);
  const outbox = await newer.run((transaction) => transaction.objectStore("outbox").getAll());
  assert.deepEqual(
    outbox.map(({ change }) => change.record),
    [id],
  );
  // The old tab cannot open the new layout, but can still hand over what it holds.
  project.create("count", COUNT);
  await assert.rejects(project.saved(), { name: "VersionError" });
  assert.equal((await phone.changesFile(any, "unsent")).changes.length, 2);
});

test("two tabs writing at once lose nothing", async () => {
  const { rig, project } = await enrolled();
  const otherTab = creelOf(await rig.start());
  for (let n = 0; n < 150; n++) {
    for (const tab of [project, otherTab]) tab.create("count", COUNT);
    if (n % 30 === 0) await project.saved();
  }
  await Promise.all([project.saved(), otherTab.saved()]);
  const phone = await rig.start();
  assert.equal(creelOf(phone).all("count").length, 300);
  assert.equal((await phone.changesFile(must(phone.projects[0]), "all")).changes.length, 300);
});

test("an edit sends only what the clerk changed, whatever has been pulled meanwhile", async () => {
  const { rig, project, sync } = await enrolled();
  const id = project.create("count", { ...COUNT, weather: "Rain" });
  await sync();
  const opened = must(project.get("count", id));
  rig.answers.push(() => ({ records: [pulled(id, { ...COUNT, weather: "Rain", pass: 2 })] }));
  await sync();
  project.edit(opened, { ...opened.fields, anglers: 3, weather: undefined });
  assert.equal(project.get("count", id)?.fields.pass, 2);
  await sync();
  const [edit] = must(rig.requests.at(-1)).changes;
  assert.deepEqual(edit?.set, { anglers: 3, weather: null });
  assert.deepEqual(edit?.was, { anglers: 12, weather: "Rain" });
});

test("saving the same form twice makes one change", async () => {
  const { phone, project, any } = await enrolled();
  const id = project.newId();
  project.create("count", COUNT, id);
  project.create("count", COUNT, id);
  assert.equal((await phone.changesFile(any, "all")).changes.length, 1);
});

test("deleting an interview names and hides its lines, and restoring it shows them", async () => {
  const { phone, project, any } = await enrolled();
  const interview = project.create("interview", { anglers: 1 });
  const line = project.create("catch", { interview, species: "coho", kept: 1 });
  const record = must(project.get("interview", interview));
  project.remove(record);
  assert.deepEqual(project.all("catch"), []);
  const { changes } = await phone.changesFile(any, "unsent");
  assert.deepEqual(changes.at(-1)?.saw, { [line]: changes.find((c) => c.record === line)?.set });
  project.restore(record);
  assert.equal(project.all("catch").length, 1);
});

test("a record made again after its deletion has none of its old values", async () => {
  const { project } = await enrolled();
  const id = project.create("interview", { anglers: 1, note: "a mistake" });
  project.remove(must(project.get("interview", id)));
  project.create("interview", { anglers: 2 }, id);
  assert.deepEqual(project.get("interview", id)?.stored, { anglers: 2 });
});

test("ids sort in the order of their making, even when the clock stalls or goes back", () => {
  const times = [5_000, 5_000, 5_000, 1_000, 9_000];
  const newId = idMaker(() => must(times.shift()));
  const ids = Array.from({ length: 5 }, newId);
  assert.deepEqual(ids, [...new Set(ids)].sort());
});

test("a derived id is the one that Python's uuid5 gives", () => {
  assert.equal(idFor("section", "Rivière"), "1680937c-0bef-5536-beae-e2cc5a885466");
  assert.equal(idFor("project_settings"), "21aa8ac9-6a81-5c52-91de-124b5e052dcb");
});
