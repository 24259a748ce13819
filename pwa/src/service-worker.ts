import { cleanupOutdatedCaches, precacheAndRoute } from "workbox-precaching";

declare const self: {
  __WB_MANIFEST: { url: string; revision: string }[];
  skipWaiting(): Promise<void>;
  clients: { claim(): Promise<void> };
};

precacheAndRoute(self.__WB_MANIFEST, { ignoreURLParametersMatching: [/./] });
cleanupOutdatedCaches();

addEventListener("activate", () => self.clients.claim());
// A new version waits until the clerk accepts it, or until the app is next closed.
addEventListener("message", (event) => event.data === "update" && self.skipWaiting());
