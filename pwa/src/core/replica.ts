/**
 * One project's storage and its copy in memory. A write shows at once and is stored straight after;
 * all the writes of one tap are stored together or not at all. One that cannot be stored stays in
 * memory, and goes with the next attempt.
 */

import { CATALOGUES } from "../generated/catalogues.ts";
import type { Catalogue } from "./catalogue.ts";
import { type Database, type Membership, type Transaction, within } from "./database.ts";
import { blankEntry, type Entry, type Seen, seen, withChange } from "./entries.ts";
import { save, type Written } from "./ledger.ts";
import type { Change } from "./protocol.ts";
import { readEntries } from "./shelves.ts";
import type { Surroundings } from "./surroundings.ts";
import { UnsentCount } from "./unsent.ts";

/** For more entries than this at once, sorting a list afresh is quicker than mending it. */
const MOST_MENDED = 50;

/** How many of the sorted records come before this id. */
function placeOf(id: string, records: Seen[]): number {
  let [low, high] = [0, records.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((records[middle] as Seen).id < id) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Replica {
  readonly database: Database;
  readonly catalogue: Catalogue;
  membership: Membership;
  /** Why the last save failed, until one succeeds. */
  storageError?: Error;
  unsavedChanges: Change[] = [];
  drafts = new Map<string, unknown>();
  unsent = new UnsentCount();

  #surroundings: Surroundings;
  #entries = new Map<string, Entry>();
  #unsavedDrafts = new Map<string, unknown>();
  #saving: Promise<void> = Promise.resolve();
  #views = new Map<string, Seen>();
  #lists = new Map<string, Seen[]>();

  constructor(surroundings: Surroundings, database: Database, membership: Membership) {
    this.#surroundings = surroundings;
    this.database = database;
    this.membership = membership;
    this.catalogue = CATALOGUES[membership.kind] ?? {};
  }

  async load(): Promise<void> {
    const { id } = this.membership;
    const stored = await this.database.run(async (transaction) => ({
      membership: await transaction.objectStore("projects").get(id),
      drafts: await transaction.objectStore("drafts").getAll(within(id)),
      entries: await readEntries(transaction, id),
    }));
    const drafts = stored.drafts.map(({ name, value }) => [name, value] as const);
    this.drafts = new Map([...drafts, ...this.#unsavedDrafts]);
    this.#entries.clear();
    this.unsent = new UnsentCount();
    this.#views.clear();
    this.#lists.clear();
    this.#remember(stored);
  }

  get(id: string): Seen | undefined {
    const known = this.#views.get(id);
    const entry = known ? undefined : this.#entries.get(id);
    if (!entry) return known;
    const view = seen(entry, this.catalogue[entry.type]?.defaults ?? {});
    this.#views.set(id, view);
    return view;
  }

  /** In order of id, which for records made on phones is the order of their making. */
  list(type: string): Seen[] {
    let list = this.#lists.get(type);
    if (!list) {
      const ids = [];
      for (const entry of this.#entries.values()) if (entry.type === type) ids.push(entry.id);
      list = ids.sort().map((id) => this.get(id) as Seen);
      this.#lists.set(type, list);
    }
    return list;
  }

  /** In no order. */
  unsentChanges(): Change[] {
    const changes = [];
    for (const { own } of this.#entries.values()) {
      for (const { change, state } of own) if (state === "unsent") changes.push(change);
    }
    return changes;
  }

  append(change: Change): void {
    this.unsavedChanges.push(change);
    this.#lay(change);
    this.#wrote();
  }

  setDraft(name: string, value: unknown): void {
    this.drafts.set(name, value);
    this.#unsavedDrafts.set(name, value);
    this.#wrote();
  }

  /** Resolves once everything written so far is stored, and rejects if it cannot be. */
  saved(): Promise<void> {
    this.#saving = this.#saving.catch(() => {}).then(() => this.#save());
    return this.#saving;
  }

  async write(work: (transaction: Transaction) => Promise<Written>): Promise<void> {
    this.#remember(await this.database.run(work));
    this.#surroundings.stored?.();
  }

  #wrote(): void {
    // A failure is kept in `storageError`.
    this.saved().catch(() => {});
    this.#surroundings.watcher?.changed();
  }

  async #save(): Promise<void> {
    const changes = [...this.unsavedChanges];
    const drafts = new Map(this.#unsavedDrafts);
    if (!changes.length && !drafts.size) return;
    let written: Written = {};
    try {
      written = await this.database.run((tx) => save(tx, this.membership.id, changes, drafts));
      this.storageError = undefined;
      this.unsavedChanges.splice(0, changes.length);
      for (const [name, value] of drafts) {
        if (this.#unsavedDrafts.get(name) === value) this.#unsavedDrafts.delete(name);
      }
      this.#surroundings.stored?.();
    } catch (error) {
      this.storageError = error as Error;
      throw error;
    } finally {
      this.#remember(written);
    }
  }

  #remember({ membership, entries = [] }: Written): void {
    this.membership = membership ?? this.membership;
    if (entries.length > MOST_MENDED) for (const { type } of entries) this.#lists.delete(type);
    for (const entry of entries) this.#put(entry);
    for (const change of this.unsavedChanges) this.#lay(change);
    this.#surroundings.watcher?.changed();
  }

  #lay(change: Change): void {
    const entry = this.#entries.get(change.record) ?? blankEntry(change.record, change.type);
    this.#put(withChange(entry, change));
  }

  #put(entry: Entry): void {
    const listedAs = this.#entries.get(entry.id)?.type ?? entry.type;
    if (listedAs !== entry.type) this.#lists.delete(listedAs);
    if (entry.pulled || entry.own.length) this.#entries.set(entry.id, entry);
    else this.#entries.delete(entry.id);
    this.#views.delete(entry.id);
    this.unsent.remove(entry.id);
    const first = entry.own.find(({ state }) => state === "unsent")?.change;
    if (first) {
      const parent = this.catalogue[entry.type]?.parent;
      const root = parent && (first.set?.[parent] ?? this.get(entry.id)?.fields[parent]);
      this.unsent.add(entry.id, root ?? entry.id, first);
    }

    // Mend the sorted list rather than sort thousands of records again at each tap.
    const list = this.#lists.get(entry.type);
    if (!list) return;
    const before = placeOf(entry.id, list);
    const after = list[before]?.id === entry.id ? before + 1 : before;
    const view = this.get(entry.id) ?? [];
    this.#lists.set(entry.type, list.slice(0, before).concat(view, list.slice(after)));
  }
}
