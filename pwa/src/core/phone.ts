/** Everything on one phone: its projects, each with its own token, queue and cursor. */

import { callEnrol, type Trouble } from "./calls.ts";
import { Database, type Membership, within } from "./database.ts";
import { idMaker } from "./ids.ts";
import { dropToken, enrol } from "./ledger.ts";
import { Project } from "./project.ts";
import type { Change, ChangesFile } from "./protocol.ts";
import { Replica } from "./replica.ts";
import type { Surroundings } from "./surroundings.ts";
import { Sync } from "./sync.ts";

export class Phone {
  #surroundings: Surroundings;
  #database: Database;
  #newId: () => string;
  #projects = new Map<Project, Sync>();

  constructor(surroundings: Surroundings) {
    this.#surroundings = surroundings;
    this.#database = new Database(surroundings.indexedDB);
    this.#newId = idMaker(surroundings.now, surroundings.random);
  }

  get projects(): Project[] {
    this.#surroundings.watcher?.read();
    return [...this.#projects.keys()];
  }

  /** Reads storage: at start-up, and again when another tab has written to it. */
  async load(): Promise<this> {
    const memberships = await this.#database.run((tx) => tx.objectStore("projects").getAll());
    for (const membership of memberships) await this.#projectFor(membership).replica.load();
    return this;
  }

  /** Throws a `Trouble`. Enrolling again in a project keeps its work, and sends it all again. */
  async enrol(code: string, device?: string): Promise<Project> {
    const reply = await callEnrol(this.#surroundings, code, device);
    const { membership } = await this.#database.run((transaction) => enrol(transaction, reply));
    const project = this.#projectFor(membership as Membership);
    await project.replica.load();
    this.#surroundings.stored?.();
    return project;
  }

  /** Gives what stopped it, if anything. It never throws. */
  async sync(project: Project): Promise<Trouble | undefined> {
    return this.#projects.get(project)?.run();
  }

  /** Forgets the token and nothing else. */
  signOut(project: Project): Promise<void> {
    return project.replica.write((transaction) => dropToken(transaction, project.membership, true));
  }

  /** Includes what storage has refused, so that a file is a way out of a full phone. */
  async changesFile(project: Project, which: "unsent" | "all"): Promise<ChangesFile> {
    const { id, name, kind, person } = project.membership;
    await project.saved().catch(() => {});
    let changes: Change[];
    try {
      const store = which === "all" ? "log" : "outbox";
      const rows = await this.#database.run((tx) => tx.objectStore(store).getAll(within(id)));
      changes = [...rows.map(({ change }) => change), ...project.replica.unsavedChanges];
    } catch (error) {
      if (which === "all") throw error;
      changes = project.replica.unsentChanges().sort((a, b) => (a.id < b.id ? -1 : 1));
    }
    const envelope = { format: "fishtally-changes", version: 1 } as const;
    return { ...envelope, project: { id, name, kind }, person, saved_at: project.now(), changes };
  }

  close(): void {
    this.#database.close();
  }

  #projectFor(membership: Membership): Project {
    const known = this.projects.find((project) => project.membership.id === membership.id);
    if (known) return known;
    const replica = new Replica(this.#surroundings, this.#database, membership);
    const project = new Project(this.#surroundings, replica, this.#newId);
    this.#projects.set(project, new Sync(this.#surroundings, replica));
    return project;
  }
}
