/** Where a record stands with the server, and its fields, in a clerk's words. */

import type { Rule } from "../core/catalogue.ts";
import type { RecordState, Seen } from "../core/entries.ts";
import type { Project } from "../core/project.ts";
import { capital, dayName, figure, Icon, measure, Notice, UNITS } from "../kit/index.ts";
import type { Listing } from "./kind.ts";
import { kindOf } from "./session.ts";

/** The most pressing first: a record takes the first of these that it or any of its lines has. */
const STATES = {
  held: { tone: "bad", icon: "alert", label: "Held by the server" },
  conflict: { tone: "bad", icon: "alert", label: "In conflict" },
  unsent: { tone: "warning", icon: "phone", label: "Only on this phone" },
  dismissed: { tone: "info", icon: "person", label: "Set aside by a supervisor" },
  settled: { tone: "info", icon: "person", label: "Settled by a supervisor" },
  altered: { tone: "info", icon: "person", label: "Changed by someone else" },
  synced: { tone: "good", icon: "check", label: "Synced" },
} as const;

export function stateOfAll(records: Seen[]): RecordState {
  const states = Object.keys(STATES) as RecordState[];
  return states.find((state) => records.some((record) => record.state === state)) ?? "synced";
}

export function StateBadge({ state }: { state: RecordState }) {
  const { tone, icon, label } = STATES[state];
  return (
    <span class={`badge ${tone}`}>
      <Icon name={icon} />
      {label}
    </span>
  );
}

export function listingOf(project: Project, record: Seen): Listing {
  const described = project.replica.catalogue[record.type];
  // A held edit may be all that the phone has of a record.
  const whole = described?.rule?.required?.every((name) => name in record.fields);
  const listing = whole ? kindOf(project)?.listings[record.type]?.(record, project) : undefined;
  return listing ?? { title: capital(described?.noun ?? record.type) };
}

function unitOf(project: Project, name: string) {
  const units = UNITS[project.units];
  const suffix = name.split("_").at(-1) ?? "";
  return suffix === "c" ? units.celsius : units[suffix as keyof typeof units];
}

function inWords(project: Project, name: string, rule: Rule | undefined, value: unknown): string {
  if (name === "deleted") return value ? "deleted" : "kept";
  if (value == null) return "blank";
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (typeof value === "number") {
    const unit = unitOf(project, name);
    return unit ? measure(value, unit) : figure(value);
  }
  if (typeof value === "object") {
    const parts = Object.entries(value).map(([key, part]) => {
      const text = inWords(project, key, rule?.fields?.[key] ?? rule?.items, part);
      return Array.isArray(value) ? text : `${rule?.fields?.[key]?.title ?? capital(key)} ${text}`;
    });
    return parts.join(", ") || "none";
  }
  const text = String(value);
  if (rule?.refers) return project.nameOf(rule.refers, text);
  if (rule?.format === "date") return dayName(text);
  if (rule?.format === "date-time") {
    return `${project.zone.clock(text)}, ${dayName(project.zone.date(text))}`;
  }
  return rule?.labels?.[text] ?? (rule?.enum ? capital(text.replaceAll("_", " ")) : text);
}

export function describeField(project: Project, record: Seen, name: string) {
  const described = project.replica.catalogue[record.type];
  const rule = described?.rule?.fields?.[name];
  // Pydantic's own titles have a capital on each word.
  const titled = rule?.title?.replace(/ [A-Z][a-z]{3,}/g, (word) => word.toLowerCase());
  const title = name === "deleted" ? "The record" : (titled ?? name);
  const { date } = record.fields;
  const sameDay = typeof date === "string" ? `, ${dayName(date)}` : "";
  return {
    rule,
    title: unitOf(project, name) ? title.replace(/ \(.*\)$/, "") : title,
    say: (value: unknown) =>
      inWords(project, name, rule, value ?? described?.defaults[name]).replace(sameDay, ""),
  };
}

function explanation(project: Project, record: Seen): string[] {
  const reason = record.reason ? [`${capital(record.reason).replace(/\.$/, "")}.`] : [];
  const disputes = record.conflicts.map(({ field, values: [stands, ...others] }) => {
    const { title, say } = describeField(project, record, field);
    return `${title}: ${say(stands)} for now; also entered as ${others.map(say).join(" and ")}.`;
  });
  const decisions = record.settled.map((field) => {
    const { title, say } = describeField(project, record, field);
    return `${title}: ${say(field === "deleted" ? record.deleted : record.fields[field])}.`;
  });
  return {
    held: [...reason, "The server has it, but cannot use it until you or a supervisor mend it."],
    conflict: [
      ...disputes,
      "Two people changed this. Both are kept, and a supervisor will choose.",
    ],
    unsent: ["It will be sent by itself when there is signal."],
    dismissed: [...reason, "Your change is kept in the history, and is not used."],
    settled: decisions.length ? decisions : ["What you see here is what was decided."],
    altered: decisions,
    synced: [],
  }[record.state];
}

export function Standing(props: { project: Project; record: Seen; about?: string }) {
  const { tone, icon, label } = STATES[props.record.state];
  return (
    <Notice tone={tone} icon={icon} title={props.about ? `${props.about}: ${label}` : label}>
      {explanation(props.project, props.record).map((line) => (
        <p key={line}>{line}</p>
      ))}
    </Notice>
  );
}
