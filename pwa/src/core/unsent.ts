import type { Change } from "./protocol.ts";

export type Unsent = { records: number; since?: string };

/** Keeps count of what is only on this phone, since the count is on show at every tap. */
export class UnsentCount {
  #byEntry = new Map<string, { root: unknown; first: Change }>();
  #entriesByRoot = new Map<unknown, number>();

  /** `root` is the record that the entry is counted under: itself, or for a line its parent. */
  add(id: string, root: unknown, first: Change): void {
    this.#byEntry.set(id, { root, first });
    this.#entriesByRoot.set(root, (this.#entriesByRoot.get(root) ?? 0) + 1);
  }

  remove(id: string): void {
    const counted = this.#byEntry.get(id);
    if (!counted) return;
    this.#byEntry.delete(id);
    const left = (this.#entriesByRoot.get(counted.root) ?? 1) - 1;
    if (left) this.#entriesByRoot.set(counted.root, left);
    else this.#entriesByRoot.delete(counted.root);
  }

  total(): Unsent {
    const counted = this.#byEntry;
    return {
      records: this.#entriesByRoot.size,
      get since() {
        let oldest: Change | undefined;
        for (const { first } of counted.values()) {
          if (!oldest || first.id < oldest.id) oldest = first;
        }
        return oldest?.at;
      },
    };
  }
}
