/**
 * A phone on a fake IndexedDB, talking to a server whose every answer the test writes. The real
 * server's side is in tests/browser.
 */

import "fake-indexeddb/auto";
import { IDBFactory } from "fake-indexeddb";
import { Phone } from "../src/core/phone.ts";
import type { Project } from "../src/core/project.ts";
import type { Change, Fields, PulledRecord, Result, SyncReply } from "../src/core/protocol.ts";
import type { Records } from "../src/generated/creel.ts";

export interface Request {
  cursor: string | null;
  changes: Change[];
  token: string;
}
type Answer = Partial<SyncReply> | Response;
type Answerer = (request: Request) => Answer | Promise<Answer>;

export const COUNT = { section: "upper", date: "2025-09-06", pass: 1, anglers: 12 };

export const results = (request: Request, status: Result["status"] = "applied", reason?: string) =>
  request.changes.map(({ id }) => ({ id, status, reason }));

export function pulled(id: string, fields: Fields, rest: Partial<PulledRecord> = {}): PulledRecord {
  return { id, type: "count", deleted: false, fields, conflicts: [], ...rest };
}

export class Rig {
  indexedDB = new IDBFactory();
  time = Date.parse("2025-09-06T14:00:00Z");
  kind = "creel";
  requests: Request[] = [];
  /** Used in turn. After them, every change is applied and every create is sent back. */
  answers: Answerer[] = [];

  /** Starts the app, or starts it again, on this phone's storage. */
  start(): Promise<Phone> {
    const fetch = (path: string, init: RequestInit) => this.#serve(path, init);
    return new Phone({ indexedDB: this.indexedDB, now: () => this.time, fetch }).load();
  }

  async #serve(path: string, init: RequestInit): Promise<Response> {
    const body = JSON.parse(init.body as string);
    const card = (id: string) => ({ id, name: id, kind: this.kind });
    if (path.endsWith("enrol")) {
      return Response.json({ token: body.code, project: card(body.code), person: "Clerk" });
    }
    const token = new Headers(init.headers).get("Authorization")?.replace("Bearer ", "") ?? "";
    const request: Request = { ...body, token };
    this.requests.push(request);
    const creates = request.changes.filter(({ action }) => action === "create");
    const answer = (await this.answers.shift()?.(request)) ?? {
      records: creates.map(({ record, set, type }) => pulled(record, set ?? {}, { type })),
    };
    if (answer instanceof Response) return answer;
    return Response.json({
      results: results(request),
      records: [],
      outcomes: [],
      cursor: `cursor ${this.requests.length}`,
      more: false,
      resend: false,
      project: card(token),
      now: new Date(this.time).toISOString(),
      ...answer,
    });
  }
}

export const creelOf = (phone: Phone) => phone.projects[0] as unknown as Project<Records>;

export async function enrolled() {
  const rig = new Rig();
  const phone = await rig.start();
  const any = await phone.enrol("river");
  return { rig, phone, project: creelOf(phone), any, sync: () => phone.sync(any) };
}

export function must<T>(value: T | undefined): T {
  if (value === undefined) throw new Error("Expected a value.");
  return value;
}
