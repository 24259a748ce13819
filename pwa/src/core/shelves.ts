import { type Transaction, within } from "./database.ts";
import { blankEntry, type Entry } from "./entries.ts";

const shelfOf = (id: string) => id.slice(-2);
const unpack = (json = "[]") => JSON.parse(json) as Entry[];

export async function readEntries(transaction: Transaction, project: string): Promise<Entry[]> {
  const rows = await transaction.objectStore("shelves").getAll(within(project));
  return rows.flatMap((row) => unpack(row));
}

/** One project's entries within one transaction: `fetch` some, `update` them, then `store`. */
export class Shelves {
  #transaction: Transaction;
  #project: string;
  #open = new Map<string, Map<string, Entry>>();
  #updated = new Map<string, Entry>();

  constructor(transaction: Transaction, project: string) {
    this.#transaction = transaction;
    this.#project = project;
  }

  async fetch(ids: string[]): Promise<void> {
    const store = this.#transaction.objectStore("shelves");
    const wanted = [...new Set(ids.map(shelfOf))].filter((shelf) => !this.#open.has(shelf));
    await Promise.all(
      wanted.map(async (shelf) => {
        const entries = unpack(await store.get([this.#project, shelf]));
        this.#open.set(shelf, new Map(entries.map((entry) => [entry.id, entry])));
      }),
    );
  }

  update(id: string, type: string, change: (entry: Entry) => Entry): void {
    const shelf = this.#open.get(shelfOf(id));
    if (!shelf) throw new Error(`The shelf of ${id} was not fetched.`);
    const entry = change(shelf.get(id) ?? blankEntry(id, type));
    if (entry.pulled || entry.own.length) shelf.set(id, entry);
    else shelf.delete(id);
    this.#updated.set(id, entry);
  }

  /** Gives the entries that changed. One with nothing pulled and no changes is gone. */
  async store(): Promise<Entry[]> {
    const store = this.#transaction.objectStore("shelves");
    const changed = new Set([...this.#updated.keys()].map(shelfOf));
    await Promise.all(
      [...this.#open].map(
        async ([name, shelf]) =>
          changed.has(name) &&
          store.put(JSON.stringify([...shelf.values()]), [this.#project, name]),
      ),
    );
    return [...this.#updated.values()];
  }
}
