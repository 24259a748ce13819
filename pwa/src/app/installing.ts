/** Installing the app, making it work offline, and offering its updates. */

import { signal } from "@preact/signals";
import { HOUR } from "../core/zone.ts";
import { phone } from "./session.ts";

export const isIos =
  /iPhone|iPad/.test(navigator.userAgent) ||
  (/Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints > 1);
export const isInstalled = matchMedia("(display-mode: standalone)").matches;

export const worksOffline = signal(false);
/** Set while the browser is willing to show its own install dialog. */
export const install = signal<(() => void) | undefined>(undefined);
/** Set while a new version is waiting. */
export const update = signal<(() => Promise<void>) | undefined>(undefined);

export function deviceName(): string | undefined {
  return /iPhone|iPad|Android/.exec(navigator.userAgent)?.[0] ?? (isIos ? "iPad" : undefined);
}

function offerUpdate(registration: ServiceWorkerRegistration): void {
  update.value = async () => {
    try {
      await Promise.all(phone.projects.map((project) => project.saved()));
    } catch {
      return; // Reloading would lose what storage has refused, and the screen already says so.
    }
    // Another tab may have let the new version in already.
    if (!registration.waiting) return location.reload();
    navigator.serviceWorker.addEventListener("controllerchange", () => location.reload());
    registration.waiting.postMessage("update");
  };
}

export async function startInstalling(): Promise<void> {
  addEventListener("beforeinstallprompt", (event) => {
    event.preventDefault();
    install.value = () => {
      install.value = undefined;
      (event as Event & { prompt(): void }).prompt();
    };
  });
  const workers = navigator.serviceWorker;
  workers?.ready.then(() => (worksOffline.value = true));
  const registration = await workers?.register("sw.js").catch(() => workers.getRegistration());
  if (!registration) return;

  const look = () => registration.waiting && registration.active && offerUpdate(registration);
  const watch = () => registration.installing?.addEventListener("statechange", look);
  registration.addEventListener("updatefound", watch);
  watch();
  look();
  const check = () => document.hidden || registration.update().catch(() => {});
  document.addEventListener("visibilitychange", check);
  setInterval(check, HOUR);
}
