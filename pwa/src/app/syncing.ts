/** When to sync: after a save, on coming back, on finding signal, now and then, and by button. */

import { effect, signal } from "@preact/signals";
import { Trouble } from "../core/calls.ts";
import type { Project } from "../core/project.ts";
import { retryDelay } from "../core/sync.ts";
import { MINUTE } from "../core/zone.ts";
import { download, toast } from "../kit/index.ts";
import { catchUp, kindOf, phone } from "./session.ts";

const AFTER_A_SAVE_MS = 2_000;
const WHEN_IDLE_MS = 5 * MINUTE;

interface Progress {
  busy?: boolean;
  /** The clerk asked for a sync while one was under way. */
  again?: boolean;
  trouble?: Trouble;
  failures: number;
}

const progress = signal(new Map<Project, Progress>());
const timers = new Map<Project, { id: number; delay: number }>();

export const progressOf = (project: Project) => progress.value.get(project) ?? { failures: 0 };

function report(project: Project, latest: Progress): void {
  progress.value = new Map(progress.value).set(project, latest);
}

function syncIn(project: Project, delay: number): void {
  clearTimeout(timers.get(project)?.id);
  timers.set(project, { id: window.setTimeout(() => syncNow(project), delay), delay });
}

export async function syncNow(project: Project, asked = false): Promise<void> {
  const before = progressOf(project);
  if (before.busy && asked) report(project, { ...before, again: true });
  if (before.busy || !project.membership.token) return;
  report(project, { ...before, busy: true });
  await catchUp();
  kindOf(project)?.beforeSync?.(project, asked);
  // Two tabs syncing at once do no harm, but would waste scarce signal.
  const sync = () => phone.sync(project);
  const lock = `sync ${project.membership.id}`;
  const trouble = await (navigator.locks?.request(lock, sync).catch(sync) ?? sync());
  const failures = trouble ? before.failures + 1 : 0;
  syncIn(project, trouble ? retryDelay(failures, trouble, Math.random()) : WHEN_IDLE_MS);
  const { again } = progressOf(project);
  report(project, { trouble, failures });
  if (again) await syncNow(project, true);
}

export async function saveToFile(project: Project, which: "unsent" | "all"): Promise<void> {
  kindOf(project)?.beforeSync?.(project, true);
  try {
    const file = await phone.changesFile(project, which);
    const name = `fishtally ${file.project.name} ${file.person} ${file.saved_at.slice(0, 16)}.json`;
    download(name, "application/json", JSON.stringify(file));
    toast("Saved to your downloads");
  } catch {
    report(project, { ...progressOf(project), trouble: new Trouble("storage") });
  }
}

export function startSyncing(): void {
  const syncAll = () => {
    for (const project of phone.projects) syncNow(project);
  };
  addEventListener("online", syncAll);
  document.addEventListener("visibilitychange", () => {
    // Going into a pocket may be the last chance for hours.
    if (!document.hidden || phone.projects.some((project) => project.unsent().records)) syncAll();
  });
  effect(() => {
    for (const project of phone.projects) {
      const resting = timers.get(project)?.delay === WHEN_IDLE_MS && !progressOf(project).failures;
      const sendable = project.unsent().records && !project.replica.storageError;
      if (resting && sendable) syncIn(project, AFTER_A_SAVE_MS);
    }
  });
  syncAll();
}
