/** The phone's IndexedDB: its layout, its upgrades, and transactions that outlive a closed one. */

import { type DBSchema, type IDBPDatabase, type IDBPTransaction, wrap } from "idb";
import type { Change, ProjectCard } from "./protocol.ts";

/** This phone's standing in one project. */
export interface Membership extends ProjectCard {
  person: string;
  /** Null once revoked or signed out. */
  token: string | null;
  signedOut?: boolean;
  cursor: string | null;
  /** Counts the pulls from the start. Finishing one drops what earlier ones brought. */
  epoch: number;
  finishedEpoch: number;
  /** Records with an answered change that no pull has brought yet. */
  awaited: string[];
  syncedAt?: number;
  /** How far this phone's clock was ahead of the server's at the last sync, in milliseconds. */
  clockError?: number;
}

export interface Logged {
  project: string;
  position: number;
  /** Shared by the changes of one save, which travel together. */
  group: number;
  change: Change;
}

interface Layout extends DBSchema {
  projects: { key: string; value: Membership };
  /** Every change that this phone has made, unaltered, for ever. */
  log: { key: [string, number]; value: Logged; indexes: { id: string } };
  /** The part of the log that no reply has named. */
  outbox: { key: [string, number]; value: Logged };
  /** Entries as JSON, in up to 256 rows a project: one row each would make start-up slow. */
  shelves: { key: [string, string]; value: string };
  drafts: { key: [string, string]; value: { project: string; name: string; value: unknown } };
}

const STORES = ["projects", "log", "outbox", "shelves", "drafts"] as const;

export type Transaction = IDBPTransaction<Layout, typeof STORES, "readwrite">;
export type Upgrade = (database: IDBDatabase, transaction: IDBTransaction) => void;

/** Append only. Step n takes version n to n + 1, and must leave the log and outbox as they are. */
export const UPGRADES: Upgrade[] = [
  (database) => {
    const keyPath = ["project", "position"];
    database.createObjectStore("projects", { keyPath: "id" });
    database.createObjectStore("log", { keyPath }).createIndex("id", "change.id", { unique: true });
    database.createObjectStore("outbox", { keyPath });
    database.createObjectStore("shelves");
    database.createObjectStore("drafts", { keyPath: ["project", "name"] });
  },
];

/** Every key of one project. Arrays sort after numbers and text. */
export const within = (project: string) => IDBKeyRange.bound([project], [project, []]);

export class Database {
  #factory: IDBFactory;
  #upgrades: Upgrade[];
  #connection?: IDBPDatabase<Layout>;
  #last: Promise<unknown> = Promise.resolve();

  constructor(factory: IDBFactory, upgrades = UPGRADES) {
    this.#factory = factory;
    this.#upgrades = upgrades;
  }

  /** Transactions run one at a time. One that fails is tried once more on a fresh connection. */
  run<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    const result = this.#last.then(() =>
      this.#attempt(work).catch(() => {
        this.close();
        return this.#attempt(work);
      }),
    );
    this.#last = result.catch(() => {});
    return result;
  }

  close(): void {
    this.#connection?.close();
    this.#connection = undefined;
  }

  async #attempt<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    this.#connection ??= await this.#open();
    const transaction = this.#connection.transaction(STORES, "readwrite", { durability: "strict" });
    const aborted = transaction.done.then(
      () => false,
      () => true,
    );
    try {
      const result = await work(transaction);
      await transaction.done;
      return result;
    } catch (error) {
      // Half a save must not commit.
      try {
        transaction.abort();
      } catch {}
      await aborted;
      throw transaction.error ?? error;
    }
  }

  async #open(): Promise<IDBPDatabase<Layout>> {
    const request = this.#factory.open("fishtally", this.#upgrades.length);
    request.onupgradeneeded = ({ oldVersion }) => {
      for (const upgrade of this.#upgrades.slice(oldVersion)) {
        upgrade(request.result, request.transaction as IDBTransaction);
      }
    };
    const connection = (await wrap(request)) as IDBPDatabase<Layout>;
    // Make way for a newer version of the app in another tab.
    connection.addEventListener("versionchange", () => this.close());
    return connection;
  }
}
