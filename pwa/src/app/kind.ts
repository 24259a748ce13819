import type { ComponentChildren } from "preact";
import type { Seen } from "../core/entries.ts";
import type { AnyRecords, Project } from "../core/project.ts";

export interface ScreenProps<R extends AnyRecords = AnyRecords> {
  project: Project<R>;
  /** What follows the screen's name in the path: "count/ID" gives ["ID"]. */
  args: string[];
}

/** How a record reads in My records. */
export interface Listing {
  title: string;
  detail?: string;
  /** An instant, shown as a time of day and used for the order within a date. */
  at?: string;
  /** Opens the screen that corrects it. */
  correct?(): void;
}

/** All that the app needs to know about one kind of survey. */
export interface Kind<R extends AnyRecords = AnyRecords> {
  /** By the first step of the path. "" is the home screen. */
  screens: Record<string, (props: ScreenProps<R>) => ComponentChildren>;
  listings: { [T in keyof R]?: (record: Seen<R[T]>, project: Project<R>) => Listing };
  /** A chance to turn long-running drafts into changes. `asked` when the clerk asked to send. */
  beforeSync?(project: Project<R>, asked: boolean): void;
}

/** The shared screens treat every kind alike; a kind's screens only ever get its own projects. */
export const defineKind = <R extends AnyRecords>(kind: Kind<R>) => kind as unknown as Kind;
