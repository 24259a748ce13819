/** Empties a project's outbox and pulls until there is no more. */

import { callSync, Trouble } from "./calls.ts";
import { type Logged, type Membership, within } from "./database.ts";
import { dropToken, takeReply } from "./ledger.ts";
import type { Replica } from "./replica.ts";
import type { Surroundings } from "./surroundings.ts";

const BATCH_CHANGES = 500;
const BATCH_BYTES = 256 * 1024;
const SUCCESSES_TO_GROW = 8;
const FIRST_RETRY_MS = 5_000;
const LONGEST_RETRY_MS = 300_000;

const bytesOf = (row: Logged) => new TextEncoder().encode(JSON.stringify(row.change)).length;

/** The front of the queue. It ends between two saves, unless the first save alone is too large. */
export function nextBatch(queue: Logged[], byteLimit: number): Logged[] {
  let bytes = 0;
  const overflow = queue.findIndex((row, index) => {
    bytes += bytesOf(row);
    return index === BATCH_CHANGES || (index > 0 && bytes > byteLimit);
  });
  if (overflow < 0) return queue;
  const startOfSave = queue.findIndex(({ group }) => group === queue[overflow]?.group);
  return queue.slice(0, startOfSave || overflow);
}

/** Doubles with each failure in a row, and is spread so that a crew's phones do not call as one. */
export function retryDelay(failures: number, trouble: Trouble, random: number): number {
  const ceiling = Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), LONGEST_RETRY_MS);
  return Math.max(trouble.wait, ceiling * (0.5 + random / 2));
}

export class Sync {
  #surroundings: Surroundings;
  #replica: Replica;
  #byteLimit = BATCH_BYTES;
  #running?: Promise<Trouble | undefined>;

  constructor(surroundings: Surroundings, replica: Replica) {
    this.#surroundings = surroundings;
    this.#replica = replica;
  }

  /** Gives what stopped it, if anything. A call during a sync joins that sync. */
  run(): Promise<Trouble | undefined> {
    this.#running ??= this.#drain()
      .catch((error) => (error instanceof Trouble ? error : new Trouble("storage")))
      .finally(() => {
        this.#running = undefined;
      });
    return this.#running;
  }

  async #drain(): Promise<undefined> {
    let more = true;
    let successes = 0;
    for (;;) {
      // What is already stored can still be sent when nothing more can be.
      await this.#replica.saved().catch(() => {});
      const { id } = this.#replica.membership;
      const [asked, queue] = await this.#replica.database.run((transaction) =>
        Promise.all([
          transaction.objectStore("projects").get(id),
          transaction.objectStore("outbox").getAll(within(id), BATCH_CHANGES + 1),
        ]),
      );
      if (!asked?.token) throw new Trouble("revoked");
      if (!more && !queue.length && asked.finishedEpoch === asked.epoch) break;
      const sent = nextBatch(queue, this.#byteLimit);
      try {
        more = await this.#exchange({ ...asked, token: asked.token }, sent);
        // Or one spell of bad signal would send a whole season's work a record at a time.
        if (++successes % SUCCESSES_TO_GROW === 0) this.#grow();
      } catch (error) {
        await this.#recover(error, asked, sent);
      }
    }
    // The next connection may be a better one.
    this.#grow();
  }

  #grow(): void {
    this.#byteLimit = Math.min(this.#byteLimit * 2, BATCH_BYTES);
  }

  async #exchange(asked: Membership & { token: string }, sent: Logged[]): Promise<boolean> {
    const sentAt = this.#surroundings.now();
    const reply = await callSync(this.#surroundings, asked, {
      cursor: asked.cursor,
      changes: sent.map(({ change }) => change),
      sent_at: new Date(sentAt).toISOString(),
    });
    const receivedAt = this.#surroundings.now();
    // The server read its clock at some moment between the two.
    const serverTime = Date.parse(reply.now);
    const clockError = Math.min(Math.max(serverTime, sentAt), receivedAt) - serverTime;
    await this.#replica.write((tx) =>
      takeReply(tx, { asked, sent, reply, receivedAt, clockError }),
    );

    const named = new Set(reply.results.map(({ id }) => id));
    const progress = reply.resend
      ? asked.cursor !== null
      : sent.every(({ change }) => named.has(change.id));
    if (!progress) throw new Trouble("refused");
    return reply.more || this.#replica.membership.cursor !== reply.cursor;
  }

  /** Returns if a smaller batch is worth trying at once, and otherwise throws. */
  async #recover(error: unknown, asked: Membership, sent: Logged[]): Promise<void> {
    const cause = error instanceof Trouble && error.cause;
    if (cause === "revoked") await this.#replica.write((tx) => dropToken(tx, asked, false));
    if ((cause === "too-large" || cause === "slow") && sent.length > 1) {
      this.#byteLimit = sent.reduce((sum, row) => sum + bytesOf(row), 0) / 2;
      if (cause === "too-large") return;
    }
    throw error;
  }
}
