/** The two calls to the server, and every way that they can go wrong. */

import type { EnrolReply, Fields, SyncReply } from "./protocol.ts";
import type { Surroundings } from "./surroundings.ts";

export type Cause = "offline" | "slow" | "portal" | "revoked" | "too-large" | "refused" | "storage";

const WORDING: Record<Cause, string> = {
  offline: "The server cannot be reached. There may be no signal here.",
  slow: "The signal is too weak for the server’s answer to arrive.",
  portal: "Something other than Fishtally answered. This Wi-Fi may want you to sign in first.",
  revoked: "This phone is no longer enrolled. Ask your supervisor for a new code.",
  "too-large": "The server refuses even one record as too large. Tell your supervisor.",
  refused: "The server is not taking records just now.",
  storage: "This phone’s storage is not working.",
};
const PATIENCE_MS = 60_000;

export class Trouble extends Error {
  override readonly cause: Cause;
  /** Milliseconds that the server asked the phone to wait. */
  readonly wait: number;

  constructor(cause: Cause, message = WORDING[cause], wait = 0) {
    super(message);
    this.cause = cause;
    this.wait = wait;
  }
}

function refusal(response: Response, body: Fields | undefined): Trouble {
  if (response.status === 413) return new Trouble("too-large");
  const wait = Number(response.headers.get("Retry-After")) * 1000 || 0;
  if (typeof body?.code === "string" && typeof body.message === "string") {
    if (response.status === 401 && body.code === "bad_token") return new Trouble("revoked");
    return new Trouble("refused", body.message, wait);
  }
  const busy = response.status === 429 || (response.status >= 500 && response.status !== 511);
  return new Trouble(busy ? "refused" : "portal", undefined, wait);
}

async function post(surroundings: Surroundings, call: string, body: Fields, token?: string) {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  let response: Response;
  let text: string;
  try {
    response = await surroundings.fetch(`/api/v1/${call}`, {
      method: "POST",
      headers: {
        "Content-Type": "application/json",
        ...(token && { Authorization: `Bearer ${token}` }),
      },
      body: JSON.stringify(body),
      signal,
    });
    text = await response.text();
  } catch {
    throw new Trouble(signal.aborted ? "slow" : "offline");
  }
  let reply: Fields | undefined;
  try {
    reply = JSON.parse(text);
  } catch {}
  if (response.status !== 200) throw refusal(response, reply);
  return reply;
}

export async function callEnrol(surroundings: Surroundings, code: string, device?: string) {
  const reply = (await post(surroundings, "enrol", { code, device })) as Partial<EnrolReply>;
  if (typeof reply?.token !== "string" || !reply.project?.id) throw new Trouble("portal");
  return reply as EnrolReply;
}

export async function callSync(
  surroundings: Surroundings,
  { id, token }: { id: string; token: string },
  request: Fields,
) {
  const reply = (await post(surroundings, "sync", request, token)) as Partial<SyncReply>;
  const genuine =
    reply?.project?.id === id && Array.isArray(reply.results) && Array.isArray(reply.records);
  if (!genuine) throw new Trouble("portal");
  return reply as SyncReply;
}
