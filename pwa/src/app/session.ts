/** The core, joined to this browser tab. */

import { computed, signal } from "@preact/signals";
import { Phone } from "../core/phone.ts";
import type { Project } from "../core/project.ts";
import { preference } from "../kit/index.ts";
import type { Kind } from "./kind.ts";

const revision = signal(0);
const tabs = new BroadcastChannel("fishtally");
let kinds: Record<string, Kind> = {};

export const phone = new Phone({
  indexedDB,
  fetch: (path, request) => fetch(new URL(`..${path}`, location.href), request),
  now: () => Date.now(),
  watcher: { read: () => revision.value, changed: () => (revision.value = revision.peek() + 1) },
  stored: () => tabs.postMessage("stored"),
});

export const chosenProject = preference("project", "");

export const currentProject = computed(() => {
  const open = phone.projects.filter(({ membership }) => !membership.signedOut);
  return open.find(({ membership }) => membership.id === chosenProject.value) ?? open[0];
});

/** Undefined for a kind that is newer than this copy of the app. */
export const kindOf = (project: Project): Kind | undefined => kinds[project.membership.kind];

/** Whether the browser has promised not to clear the app's storage when space runs short. */
export const storageIsKept = signal<boolean | undefined>(undefined);

export async function askToKeepStorage(): Promise<void> {
  storageIsKept.value = await navigator.storage?.persist?.().catch(() => false);
}

let behind = false;
let catchingUp: Promise<unknown> = Promise.resolve();

/** Resolves once this tab has read what other tabs have stored. */
export function catchUp(): Promise<unknown> {
  catchingUp = catchingUp.then(async () => {
    if (!behind) return;
    behind = false;
    await phone.load().catch(() => (behind = true));
  });
  return catchingUp;
}

export async function startSession(known: Record<string, Kind>): Promise<void> {
  kinds = known;
  await phone.load();
  if (phone.projects.length) askToKeepStorage();

  // A hidden tab reads storage again only when it is about to act, rather than at every tap.
  const fallBehind = () => {
    behind = true;
    if (!document.hidden) catchUp();
  };
  tabs.onmessage = fallBehind;
  // It may also have been frozen, and missed messages.
  document.addEventListener("visibilitychange", () => document.hidden || fallBehind());

  const unsaved = () => phone.projects.filter(({ replica }) => replica.storageError);
  setInterval(() => Promise.allSettled(unsaved().map((project) => project.saved())), 3_000);
  addEventListener("beforeunload", (event) => unsaved().length && event.preventDefault());
}
