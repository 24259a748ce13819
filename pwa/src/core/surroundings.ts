/** All that the core needs from outside, so that it runs the same in a browser and in Node. */
export interface Surroundings {
  indexedDB: IDBFactory;
  /** Given a path such as /api/v1/sync. */
  fetch(path: string, request: RequestInit): Promise<Response>;
  now(): number;
  /** For a seeded simulation. Ids otherwise use the system's secure source. */
  random?(): number;
  /** Called on every read and every change, for a user interface to redraw by. */
  watcher?: { read(): void; changed(): void };
  /** Called after each write is stored, so that other tabs can be told. */
  stored?(): void;
}
