/**
 * What the phone knows of one record: the server's last word on it, and its own changes that the
 * server's word does not yet include. The clerk sees the second laid over the first.
 */

import { same, withoutBlanks } from "./catalogue.ts";
import type { Change, Conflict, Fields, PulledRecord, Result } from "./protocol.ts";

interface OwnChange {
  change: Change;
  /** An answered change stays laid over its record until a pull brings the result. */
  state: "unsent" | "answered" | "held" | "dismissed";
  reason?: string;
  /** Fields of a held change that a later change has since set. */
  overtaken?: string[];
}

export interface Entry {
  id: string;
  type: string;
  pulled?: { fields: Fields; deleted: boolean; conflicts: Conflict[]; epoch: number };
  own: OwnChange[];
  mine?: true;
  /** Fields that have been in conflict since this phone last changed the record. */
  disputed?: string[];
  /** Fields that someone else has changed since then, perhaps in a conflict that it never saw. */
  altered?: string[];
}

export type RecordState =
  "unsent" | "held" | "conflict" | "dismissed" | "settled" | "altered" | "synced";

/** A record as the clerk sees it. */
export interface Seen<F = Fields> {
  id: string;
  type: string;
  /** With defaults filled in. */
  fields: F;
  /** As sent, which is what a change's `was` must repeat. */
  stored: Fields;
  /** False once deleted or set aside, and while the record that an edit is for is missing. */
  live: boolean;
  deleted: boolean;
  /** Whether this phone made or changed it. */
  mine: boolean;
  state: RecordState;
  /** Why it is held, or was set aside. */
  reason?: string;
  conflicts: Conflict[];
  /** The fields that a supervisor decided, or that someone else altered. */
  settled: string[];
}

export const blankEntry = (id: string, type: string): Entry => ({ id, type, own: [] });

export function withChange(entry: Entry, change: Change): Entry {
  const others = entry.own.filter(
    (own) => own.change.id !== change.id && own.state !== "dismissed",
  );
  const own = [...others, { change, state: "unsent" as const }];
  return { ...entry, mine: true, disputed: undefined, altered: undefined, own };
}

export function withResult(entry: Entry, result: Result): Entry {
  const position = entry.own.findIndex(({ change }) => change.id === result.id);
  const change = entry.own[position]?.change;
  if (!change) return entry;
  const held = result.status === "held";
  const state = held ? (result.dismissed ? "dismissed" : "held") : "answered";
  const own = entry.own.map((other, index): OwnChange => {
    if (index === position) return { ...other, state, reason: result.reason ?? other.reason };
    if (held || index > position || other.change.action !== "edit") return other;
    return { ...other, overtaken: [...(other.overtaken ?? []), ...Object.keys(change.set ?? {})] };
  });
  const disputed = result.status === "conflict" ? (entry.disputed ?? []) : entry.disputed;
  return { ...entry, own, disputed };
}

/** For when `pulled` is known to include everything that the server has answered. */
export function caughtUp(entry: Entry): Entry {
  return { ...entry, own: entry.own.filter(({ state }) => state !== "answered") };
}

function alteredByOthers({ mine, own, pulled, altered }: Entry, record: PulledRecord) {
  if (!mine || own.length || !pulled) return altered;
  const before: Fields = { ...pulled.fields, deleted: pulled.deleted };
  const after: Fields = { ...record.fields, deleted: record.deleted };
  const names = Object.keys({ ...before, ...after }).filter((n) => !same(before[n], after[n]));
  return names.length ? [...new Set([...(altered ?? []), ...names])] : altered;
}

export function withPulled(entry: Entry, record: PulledRecord, epoch: number): Entry {
  const { type, fields, deleted, conflicts } = record;
  const disputed = conflicts.length
    ? [...new Set([...(entry.disputed ?? []), ...conflicts.map(({ field }) => field)])]
    : entry.disputed;
  const pulled = { fields, deleted, conflicts, epoch };
  return { ...caughtUp(entry), type, disputed, altered: alteredByOthers(entry, record), pulled };
}

function stateOf(entry: Entry): RecordState {
  const has = (state: OwnChange["state"]) => entry.own.some((own) => own.state === state);
  if (has("unsent")) return "unsent";
  if (has("held")) return "held";
  if (entry.pulled?.conflicts.length) return "conflict";
  if (has("dismissed")) return "dismissed";
  if (entry.disputed) return has("answered") ? "conflict" : "settled";
  return entry.altered ? "altered" : "synced";
}

const NOTHING: Fields = {};

function laidOver(stored: Fields, { action, set = NOTHING }: Change, overtaken: string[] = []) {
  // Nearly every unsent record is one create, and start-up may have thousands of them to read.
  if (stored === NOTHING && action === "create") return set;
  const kept = Object.entries(set).filter(([field]) => !overtaken.includes(field));
  return withoutBlanks({ ...stored, ...Object.fromEntries(kept) });
}

export function seen(entry: Entry, defaults: Fields): Seen {
  let stored = entry.pulled?.fields ?? NOTHING;
  let exists = entry.pulled !== undefined;
  let deleted = entry.pulled?.deleted ?? false;
  for (const { change, state, overtaken } of entry.own) {
    if (state === "dismissed" && exists) continue;
    stored = laidOver(stored, change, overtaken);
    if (change.action === "create") exists ||= state !== "dismissed";
    else if (change.action !== "edit") deleted = change.action === "delete";
  }
  const state = stateOf(entry);
  return {
    id: entry.id,
    type: entry.type,
    fields: Object.assign({}, defaults, stored),
    stored,
    live: exists && !deleted,
    deleted,
    mine: entry.mine ?? false,
    state,
    reason: entry.own.find((own) => own.state === state)?.reason,
    conflicts: entry.pulled?.conflicts ?? [],
    settled: (state === "settled" ? entry.disputed : entry.altered) ?? [],
  };
}
