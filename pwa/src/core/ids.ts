import { v5, v7 } from "uuid";
import { KEY_NAMESPACE } from "../generated/catalogues.ts";

/** Makes UUIDs that sort in the order of their making, even within a millisecond. */
export function idMaker(now: () => number, random?: () => number): () => string {
  let msecs = 0;
  return () => {
    msecs = Math.max(Math.floor(now()), msecs + 1);
    return v7({ msecs, random: random && Uint8Array.from({ length: 16 }, () => random() * 256) });
  };
}

/** The id of the one record with these values of its key: `Record.id_for` in Python. */
export function idFor(type: string, ...key: unknown[]): string {
  const asPython = (value: unknown) =>
    typeof value === "boolean" ? (value ? "True" : "False") : String(value ?? "");
  return v5([type, ...key.map(asPython)].join("\n"), KEY_NAMESPACE);
}
