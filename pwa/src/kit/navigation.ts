/** Screens are addressed by the URL's hash, so the phone's own Back works. Home is "". */

import { signal } from "@preact/signals";
import { preference } from "./preference.ts";

const RESUME_MS = 12 * 3_600_000;
const SETTLE_MS = 350;

export const path = signal("");
/** True just after a change of screen, when a double tap's second half must not land. */
export const settling = signal(false);

const lastPlace = preference("place", { trail: [""], at: 0 });
let trail = [""];
let settled = 0;
/** Moves made while the browser is still going back wait for it. */
let deferred: (() => void)[] | undefined;

const hash = () => location.hash.replace(/^#\/?/, "");

export function settle(): void {
  settling.value = true;
  clearTimeout(settled);
  settled = window.setTimeout(() => (settling.value = false), SETTLE_MS);
}

function arrive(next: string[]): void {
  trail = next;
  if (path.value !== trail.at(-1)) settle();
  path.value = trail.at(-1) ?? "";
  lastPlace.value = { trail, at: Date.now() };
}

function inHistory(move: () => void): void {
  if (deferred) deferred.push(move);
  else move();
}

export function go(to: string, { replace = false } = {}): void {
  if (to === path.value) return;
  const next = [...(replace ? trail.slice(0, -1) : trail), to];
  arrive(next);
  inHistory(() => history[replace ? "replaceState" : "pushState"](next, "", `#/${to}`));
}

export function back(steps = 1): void {
  const possible = Math.min(steps, trail.length - 1);
  if (possible < 1) {
    go("", { replace: true });
    return;
  }
  arrive(trail.slice(0, -possible));
  inHistory(() => {
    deferred = [];
    history.go(-possible);
  });
}

export const goHome = () => back(Infinity);

/** Reopens the screen that a killed app was on. */
export function startNavigation(): void {
  addEventListener("popstate", ({ state }) => {
    const moves = deferred;
    deferred = undefined;
    if (moves) moves.forEach(inHistory);
    else if (state) arrive(state);
    else {
      arrive([...trail, hash()]);
      history.replaceState(trail, "");
    }
  });
  if (history.state) arrive(history.state);
  else {
    const recent = Date.now() - lastPlace.value.at < RESUME_MS;
    const places = hash() ? [hash()] : recent ? lastPlace.value.trail : [];
    history.replaceState(trail, "", "#/");
    for (const place of places) go(place);
  }
  settling.value = false;
}
