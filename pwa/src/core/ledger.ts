/** Each thing that can happen to a project on the phone, as the work of one transaction. */

import { type Logged, type Membership, type Transaction, within } from "./database.ts";
import { caughtUp, type Entry, withChange, withPulled, withResult } from "./entries.ts";
import type { Change, EnrolReply, SyncReply } from "./protocol.ts";
import { readEntries, Shelves } from "./shelves.ts";

/** What a transaction changed, for the copy in memory. */
export interface Written {
  membership?: Membership;
  entries?: Entry[];
}

async function enqueue(transaction: Transaction, project: string, rows: Logged[]) {
  const shelves = new Shelves(transaction, project);
  await Promise.all([
    shelves.fetch(rows.map(({ change }) => change.record)),
    Promise.all(rows.map(async (row) => transaction.objectStore("outbox").put(row))),
  ]);
  for (const { change } of rows) {
    shelves.update(change.record, change.type, (entry) => withChange(entry, change));
  }
  return shelves.store();
}

/** A draft whose value is undefined is removed. */
export async function save(
  transaction: Transaction,
  project: string,
  changes: Change[],
  drafts: Map<string, unknown>,
): Promise<Written> {
  // Requests go out together, as each wait for one is a wait behind the screen's redrawing.
  const [log, kept] = [transaction.objectStore("log"), transaction.objectStore("drafts")];
  // Not in async functions: one that throws must stop the others before they are committed.
  const keeping = [];
  for (const [name, value] of drafts) {
    const request =
      value === undefined ? kept.delete([project, name]) : kept.put({ project, name, value });
    request.catch(() => {}); // the transaction's failure is what is reported
    keeping.push(request);
  }
  if (!changes.length) {
    // A tap goes to disk while the screen redraws, and not after.
    transaction.commit?.();
    await Promise.all(keeping);
    return {};
  }
  const [last, earlier] = await Promise.all([
    log.openKeyCursor(within(project), "prev"),
    // A save that was reported as failed may have been stored all the same.
    Promise.all(changes.map(async ({ id }) => log.index("id").get(id))),
    ...keeping,
  ]);
  const group = (last?.key[1] ?? 0) + 1;
  const rows = changes.map(
    (change, n) => earlier[n] ?? { project, position: group + n, group, change },
  );
  const [entries] = await Promise.all([
    enqueue(transaction, project, rows),
    ...rows.map(async (row, n) => earlier[n] ?? log.add(row)),
  ]);
  return { entries };
}

/** Queues the whole log again, and pulls from the start. */
async function startOver(transaction: Transaction, before: Membership): Promise<Written> {
  const membership = { ...before, cursor: null, epoch: before.epoch + 1, awaited: [] };
  await transaction.objectStore("projects").put(membership);
  const rows = await transaction.objectStore("log").getAll(within(before.id));
  return { membership, entries: await enqueue(transaction, before.id, rows) };
}

export async function enrol(transaction: Transaction, reply: EnrolReply): Promise<Written> {
  const { project, token, person } = reply;
  const before = await transaction.objectStore("projects").get(project.id);
  const fresh = { cursor: null, epoch: 0, finishedEpoch: 0, awaited: [] };
  return startOver(transaction, {
    ...fresh,
    ...before,
    ...project,
    token,
    person,
    signedOut: false,
  });
}

/** Leaves alone a token that another tab has since been given. */
export async function dropToken(
  transaction: Transaction,
  asked: Membership,
  signedOut: boolean,
): Promise<Written> {
  const current = await transaction.objectStore("projects").get(asked.id);
  if (current?.token !== asked.token) return { membership: current };
  const membership = { ...current, token: null, signedOut };
  await transaction.objectStore("projects").put(membership);
  return { membership };
}

async function takeResults(
  transaction: Transaction,
  shelves: Shelves,
  sent: Logged[],
  reply: SyncReply,
): Promise<string[]> {
  const byId = new Map(sent.map((row) => [row.change.id, row]));
  const named = reply.results.flatMap((result) => {
    const row = byId.get(result.id ?? "");
    return row ? [{ row, result }] : [];
  });
  const outbox = transaction.objectStore("outbox");
  await Promise.all(named.map(async ({ row }) => outbox.delete([row.project, row.position])));
  for (const result of reply.outcomes ?? []) {
    const row = await transaction
      .objectStore("log")
      .index("id")
      .get(result.id ?? "");
    // One that is queued to be sent again will get an answer of its own.
    if (row?.project !== reply.project.id) continue;
    if (!(await outbox.getKey([row.project, row.position]))) named.push({ row, result });
  }
  const records = named.map(({ row }) => row.change.record);
  await shelves.fetch(records);
  for (const { row, result } of named) {
    shelves.update(row.change.record, row.change.type, (entry) => withResult(entry, result));
  }
  return records;
}

async function dropEarlierPulls(transaction: Transaction, { id, epoch }: Membership) {
  const entries = await readEntries(transaction, id);
  const stale = entries.filter(({ pulled }) => pulled && pulled.epoch !== epoch);
  const shelves = new Shelves(transaction, id);
  await shelves.fetch(stale.map((entry) => entry.id));
  for (const entry of stale) {
    shelves.update(entry.id, entry.type, () => ({ ...entry, pulled: undefined }));
  }
  return shelves.store();
}

export interface Exchange {
  /** The membership when the request was made. */
  asked: Membership;
  sent: Logged[];
  reply: SyncReply;
  receivedAt: number;
  clockError: number;
}

export async function takeReply(transaction: Transaction, exchange: Exchange): Promise<Written> {
  const { asked, sent, reply, receivedAt, clockError } = exchange;
  const current = await transaction.objectStore("projects").get(asked.id);
  // Another tab got there first, so this reply may be older than what is stored.
  if (current?.epoch !== asked.epoch || current.cursor !== asked.cursor) {
    return { membership: current, entries: await readEntries(transaction, asked.id) };
  }
  if (reply.resend) return startOver(transaction, current);

  const shelves = new Shelves(transaction, current.id);
  const answered = await takeResults(transaction, shelves, sent, reply);
  const awaited = new Set([...current.awaited, ...answered]);
  await shelves.fetch(reply.records.map(({ id }) => id));
  for (const record of reply.records) {
    shelves.update(record.id, record.type, (entry) => withPulled(entry, record, current.epoch));
    awaited.delete(record.id);
  }
  const membership = { ...current, name: reply.project.name, cursor: reply.cursor, clockError };
  membership.awaited = reply.more ? [...awaited] : [];
  if (!reply.more) {
    await shelves.fetch([...awaited]);
    for (const id of awaited) shelves.update(id, "", caughtUp);
    Object.assign(membership, { finishedEpoch: current.epoch, syncedAt: receivedAt });
  }
  const entries = await shelves.store();
  const replaced = membership.finishedEpoch !== current.finishedEpoch;
  const dropped = replaced ? await dropEarlierPulls(transaction, membership) : [];
  await transaction.objectStore("projects").put(membership);
  return { membership, entries: [...entries, ...dropped] };
}
