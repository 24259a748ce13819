/**
 * The phones of tests/simulation: the real core, with a seeded clerk at each. Every line read is an
 * order, answered by one line. A phone's requests go out as answers, so the caller is the network.
 */

import "fake-indexeddb/auto";
import assert from "node:assert";
import { createInterface } from "node:readline";
import { setImmediate as tick } from "node:timers/promises";
import { IDBFactory } from "fake-indexeddb";
import { Phone } from "../src/core/phone.ts";
import type { Project } from "../src/core/project.ts";
import type { Change } from "../src/core/protocol.ts";
import { readEntries } from "../src/core/shelves.ts";
import { work } from "./simulated-clerk.ts";

type Reply = { status: number; text: string } | null;
type Order = { phone: number } & (
  | { do: "enrol"; code: string }
  | { do: "work"; taps: number; clock: number }
  | { do: "hear"; reply: Reply }
  | { do: "crash"; reply: Reply; ticks: number }
  | { do: "sync" | "show" }
);

let seed = Number(process.argv[2]) % 2147483646 || 1;
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;

class Handset {
  #storage = new IDBFactory();
  #clock = Date.parse("2025-09-06T14:00:00Z");
  #phone!: Phone;
  #cutPower = () => {};
  #report: (answer: object) => void = () => {};
  #hear?: (reply: Reply) => void;

  get #project(): Project {
    return this.#phone.projects[0] as Project;
  }

  async start(): Promise<this> {
    this.#hear = undefined;
    this.#phone = await new Phone({
      indexedDB: this.#poweredStorage(),
      fetch: (path, request) => this.#fetch(path, request),
      now: () => this.#clock,
      random,
    }).load();
    return this;
  }

  async obey(order: Order): Promise<object> {
    switch (order.do) {
      case "enrol":
        return this.#follow(() => this.#phone.enrol(order.code).then(() => undefined));
      case "sync":
        return this.#follow(async () => (await this.#phone.sync(this.#project))?.cause);
      case "hear":
        this.#hear?.(order.reply);
        return new Promise((resolve) => (this.#report = resolve));
      case "work":
        this.#clock = order.clock;
        return { made: await this.#work(order.taps) };
      case "crash":
        this.#report = () => {};
        if (order.reply) this.#hear?.(order.reply);
        for (let n = 0; n < order.ticks; n++) await tick();
        this.#cutPower();
        await this.start();
        return {};
      case "show":
        return this.#show();
    }
  }

  /** Gives the task's first request, or how it ended. */
  #follow(task: () => Promise<string | undefined>): Promise<object> {
    const phone = this.#phone;
    return new Promise((resolve) => {
      this.#report = resolve;
      task().then((trouble) => phone === this.#phone && this.#report({ trouble: trouble ?? null }));
    });
  }

  async #fetch(path: string, { headers, body }: RequestInit): Promise<Response> {
    const heard = new Promise<Reply>((resolve) => (this.#hear = resolve));
    this.#report({ request: { path, headers, body } });
    const reply = await heard;
    if (!reply) throw new TypeError("The network failed.");
    return {
      status: reply.status,
      headers: new Headers(),
      text: async () => reply.text,
    } as Response;
  }

  /** Once its power is cut, the transaction under way is lost and no other can start. */
  #poweredStorage(): IDBFactory {
    let on = true;
    let last: IDBTransaction | undefined;
    this.#cutPower = () => {
      on = false;
      try {
        last?.abort();
      } catch {}
    };
    const open = (name: string, version: number) => {
      if (!on) throw new Error("The phone is off.");
      const request = this.#storage.open(name, version);
      request.addEventListener("success", () => {
        const begin = request.result.transaction.bind(request.result);
        request.result.transaction = (...options) => {
          if (!on) throw new Error("The phone is off.");
          return (last = begin(...options));
        };
      });
      return request;
    };
    return { open } as IDBFactory;
  }

  async #work(taps: number): Promise<Change[]> {
    for (let n = 0; n < taps; n++) work(this.#project, random);
    const made = [...this.#project.replica.unsavedChanges];
    await this.#project.saved();
    return made;
  }

  async #show(): Promise<object> {
    const { replica, membership } = this.#project;
    const records = ["count", "interview", "catch"].flatMap((type) => replica.list(type));
    const entries = await replica.database.run((tx) => readEntries(tx, membership.id));
    const own = entries.flatMap((entry) => entry.own).filter(({ state }) => state !== "dismissed");
    return {
      records: records.map(({ id, stored, deleted, conflicts }) => ({
        id,
        fields: stored,
        deleted,
        conflicts,
      })),
      outstanding: Object.fromEntries(own.map(({ change, state }) => [change.id, state])),
    };
  }
}

const handsets: Handset[] = [];
for await (const line of createInterface({ input: process.stdin })) {
  const order: Order = JSON.parse(line);
  const handset = (handsets[order.phone] ??= await new Handset().start());
  const watchdog = setTimeout(() => assert.fail(`The phone hangs on ${order.do}.`), 300_000);
  console.log(JSON.stringify(await handset.obey(order)));
  clearTimeout(watchdog);
}
