/** The messages of docs/sync.md. */

export type Fields = Record<string, unknown>;

export interface Change {
  id: string;
  record: string;
  type: string;
  action: "create" | "edit" | "delete" | "undelete";
  set?: Fields;
  was?: Fields;
  saw?: Record<string, Fields>;
  at: string;
  project: string;
  version: number;
}

export interface ProjectCard {
  id: string;
  name: string;
  kind: string;
}

export interface EnrolReply {
  token: string;
  project: ProjectCard;
  person: string;
}

export interface Result {
  id: string | null;
  status: "applied" | "conflict" | "held";
  reason?: string | null;
  dismissed?: boolean;
}

export interface Conflict {
  field: string;
  /** The value that stands comes first. */
  values: unknown[];
}

export interface PulledRecord {
  id: string;
  type: string;
  deleted: boolean;
  fields: Fields;
  conflicts: Conflict[];
}

export interface SyncReply {
  results: Result[];
  records: PulledRecord[];
  outcomes?: Result[];
  cursor: string | null;
  more: boolean;
  resend: boolean;
  project: ProjectCard;
  now: string;
}

export interface ChangesFile {
  format: "fishtally-changes";
  version: 1;
  project: ProjectCard;
  person: string;
  saved_at: string;
  changes: Change[];
}
