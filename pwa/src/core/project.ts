/** A project as screens use it. `R` maps each of its kind's record types to its fields. */

import { FORMAT_VERSION } from "../generated/catalogues.ts";
import { type Checks, type Problem, problemsOf, same, withoutBlanks } from "./catalogue.ts";
import type { Membership } from "./database.ts";
import type { Seen } from "./entries.ts";
import { idFor } from "./ids.ts";
import type { Change, Fields } from "./protocol.ts";
import type { Replica } from "./replica.ts";
import type { Surroundings } from "./surroundings.ts";
import type { Unsent } from "./unsent.ts";
import { Zone } from "./zone.ts";

export type AnyRecords = Record<string, Fields>;
type TypeOf<R> = keyof R & string;
type RegisterEntry = { code: string; name: string; retired: boolean; order?: number };

let collator: Intl.Collator | undefined;

/** Section 2 comes before section 10. A collator is slow to make, so start-up does without. */
export function inReadingOrder(a: string, b: string): number {
  collator ??= new Intl.Collator("en", { numeric: true });
  return collator.compare(a, b);
}

export class Project<R extends AnyRecords = AnyRecords> {
  readonly newId: () => string;
  #replica: Replica;
  #surroundings: Surroundings;
  #zone?: Zone;
  #keyedIds = new Map<string, string>();

  constructor(surroundings: Surroundings, replica: Replica, newId: () => string) {
    this.#surroundings = surroundings;
    this.#replica = replica;
    this.newId = newId;
  }

  /** For the core. Going through here is what makes a screen redraw after a change. */
  get replica(): Replica {
    this.#surroundings.watcher?.read();
    return this.#replica;
  }

  get membership(): Membership {
    return this.replica.membership;
  }

  get zone(): Zone {
    const name = String(this.settings("project_settings").time_zone ?? "UTC");
    if (this.#zone?.name !== name) this.#zone = new Zone(name);
    return this.#zone;
  }

  get units(): "metric" | "us" {
    return this.settings("project_settings").units === "us" ? "us" : "metric";
  }

  /** The present instant, with the offset of the project's zone. */
  now(): string {
    return this.zone.instant(this.#surroundings.now());
  }

  today(): string {
    return this.now().slice(0, 10);
  }

  /** Live records, oldest first. The lines of a deleted record are hidden with it. */
  all<T extends TypeOf<R>>(type: T): Seen<R[T]>[] {
    const { replica } = this;
    const parent = replica.catalogue[type]?.parent;
    const shown = ({ live, fields }: Seen) =>
      live && (!parent || replica.get(fields[parent] as string)?.live);
    return replica.list(type).filter(shown) as Seen<R[T]>[];
  }

  get<T extends TypeOf<R>>(type: T, id: string | undefined): Seen<R[T]> | undefined {
    const record = this.replica.get(id ?? "");
    return record?.live && record.type === type ? (record as Seen<R[T]>) : undefined;
  }

  /** The one record with these values of its type's key, such as a section by its code. */
  keyed<T extends TypeOf<R>>(type: T, ...key: unknown[]): Seen<R[T]> | undefined {
    const text = JSON.stringify([type, key]);
    if (!this.#keyedIds.has(text)) this.#keyedIds.set(text, idFor(type, ...key));
    return this.get(type, this.#keyedIds.get(text));
  }

  settings<T extends TypeOf<R>>(type: T): R[T] {
    return (this.keyed(type)?.fields ?? this.replica.catalogue[type]?.defaults ?? {}) as R[T];
  }

  /** A register's entries that are not retired, in the order to offer them. */
  register<T extends TypeOf<R>>(type: T): (R[T] & RegisterEntry)[] {
    return this.all(type)
      .map(({ fields }) => fields as R[T] & RegisterEntry)
      .filter(({ retired }) => !retired)
      .sort((a, b) => (a.order ?? 0) - (b.order ?? 0) || inReadingOrder(a.name, b.name));
  }

  nameOf(type: TypeOf<R>, code: string): string {
    return String(this.keyed(type, code)?.fields.name ?? code);
  }

  /** What the server would hold these fields for. */
  problems<T extends TypeOf<R>>(type: T, fields: Partial<R[T]>, checks: Checks<R>): Problem[] {
    const described = this.replica.catalogue[type];
    return described ? problemsOf(described, fields, checks[type]) : [];
  }

  /** Gives the record's id. Creating one that the phone already has edits it instead. */
  create<T extends TypeOf<R>>(type: T, fields: Partial<R[T]>, id?: string): string {
    const key = this.replica.catalogue[type]?.key;
    const record = key ? idFor(type, ...key.map((name) => fields[name])) : (id ?? this.newId());
    const existing = this.replica.get(record);
    if (existing?.deleted) {
      const cleared = Object.fromEntries(Object.keys(existing.stored).map((n) => [n, undefined]));
      this.restore(existing);
      this.edit<Fields>(existing, { ...cleared, ...fields });
    } else if (existing?.live) this.edit<Fields>(existing, fields);
    else this.#append({ id: record, type }, "create", { set: withoutBlanks(fields) });
    return record;
  }

  /**
   * Sends only the fields that differ; an undefined one is cleared. Pass the record as the clerk
   * saw it on starting to edit, so that what others have changed since is not undone.
   */
  edit<F extends Fields>(record: Seen<F>, fields: Partial<F>): void {
    const defaults = this.replica.catalogue[record.type]?.defaults ?? {};
    const differing = Object.keys(fields).filter(
      (name) => !same(fields[name] ?? defaults[name], record.fields[name]),
    );
    const pick = (from: Fields) =>
      Object.fromEntries(differing.map((name) => [name, from[name] ?? null]));
    if (!differing.length) return;
    this.#append(record, "edit", { set: pick(fields), was: pick(record.stored) });
  }

  remove(record: Seen): void {
    if (this.replica.get(record.id)?.deleted) return;
    const lines = this.linesOf(record).filter(({ live }) => live);
    const saw = Object.fromEntries(lines.map(({ id, stored }) => [id, stored]));
    this.#append(record, "delete", { was: record.stored, saw });
  }

  restore(record: Seen): void {
    if (this.replica.get(record.id)?.deleted) this.#append(record, "undelete", {});
  }

  /** Deleted ones too. */
  linesOf(record: Seen): Seen[] {
    return Object.entries(this.replica.catalogue)
      .filter(([, { parent }]) => parent === record.type)
      .flatMap(([type]) => this.replica.list(type))
      .filter(({ fields }) => fields[record.type] === record.id);
  }

  /** Work in progress. It is stored at every tap, and never leaves the phone. */
  draft<D>(name: string): D | undefined {
    return this.replica.drafts.get(name) as D | undefined;
  }

  drafts<D>(prefix: string): D[] {
    return [...this.replica.drafts].flatMap(([name, value]) =>
      name.startsWith(prefix) && value !== undefined ? [value as D] : [],
    );
  }

  /** Undefined discards it. */
  setDraft(name: string, value: unknown): void {
    this.#replica.setDraft(name, value);
  }

  /** Resolves once everything written so far is stored, and rejects if it cannot be. */
  saved(): Promise<void> {
    return this.#replica.saved();
  }

  /** How many records are only on this phone, lines counted with their parent, and since when. */
  unsent(): Unsent {
    return this.replica.unsent.total();
  }

  #append(record: Pick<Seen, "id" | "type">, action: Change["action"], rest: Partial<Change>) {
    const change: Change = {
      id: this.newId(),
      record: record.id,
      type: record.type,
      action,
      ...rest,
      at: this.now(),
      project: this.membership.id,
      version: FORMAT_VERSION,
    };
    // Through JSON, so that what is kept is exactly what is sent.
    this.#replica.append(JSON.parse(JSON.stringify(change)));
  }
}
