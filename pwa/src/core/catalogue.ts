/** Record types as pwa/record_types.py describes them, and the checks of their fields. */

import { CLOCK_PATTERN, ONE_LINE, UUID_PATTERN } from "../generated/catalogues.ts";
import type { Fields } from "./protocol.ts";

export interface Rule {
  type?: string;
  title?: string;
  enum?: unknown[];
  labels?: Record<string, string>;
  format?: string;
  pattern?: string;
  refers?: string;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  maxProperties?: number;
  required?: string[];
  fields?: Record<string, Rule>;
  items?: Rule;
}

export interface RecordType {
  noun: string;
  defaults: Fields;
  key?: string[];
  parent?: string;
  /** Absent for what phones only read. */
  rule?: Rule;
}

export type Catalogue = Record<string, RecordType>;

/** The message belongs beside the field. A nested field is named by its path. */
export interface Problem {
  field: string;
  message: string;
}

/** A kind's checks across fields: the twins of `Record.problems` in Python. */
export type Checks<R> = { [T in keyof R]?: (fields: R[T]) => Iterable<Problem> };

const PATTERN_WORDING: Record<string, string> = {
  [UUID_PATTERN]: "must be a UUID",
  [ONE_LINE]: "must be one line, with no space at either end",
  [CLOCK_PATTERN]: "must be a time of day, such as 07:10",
};
const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;

const figure = (limit?: number) => limit?.toLocaleString("en-US");

function numberFault(rule: Rule, value: unknown): string | undefined {
  if (rule.type === "integer" && !Number.isInteger(value)) return "must be a whole number";
  if (typeof value !== "number" || !Number.isFinite(value)) return "must be a number";
  const { minimum, maximum, exclusiveMinimum: above, exclusiveMaximum: below } = rule;
  if (value < (minimum ?? -Infinity)) return `must be ${figure(minimum)} or more`;
  if (value > (maximum ?? Infinity)) return `must be ${figure(maximum)} or less`;
  if (value <= (above ?? -Infinity)) return `must be more than ${figure(above)}`;
  if (value >= (below ?? Infinity)) return `must be less than ${figure(below)}`;
}

function dateFault(day: string): string | undefined {
  // Date.parse rolls 30 February over into March.
  if (new Date(day).toJSON()?.slice(0, 10) !== day) return "must be a date, such as 2025-09-06";
  if (day < "1800" || day >= "2201") return "the year must be from 1800 to 2200";
}

function textFault(rule: Rule, value: unknown): string | undefined {
  if (typeof value !== "string") return "must be text";
  const length = [...value].length;
  if (length < (rule.minLength ?? 0)) return "cannot be empty";
  if (length > (rule.maxLength ?? Infinity)) {
    return `can be at most ${figure(rule.maxLength)} characters long`;
  }
  if (rule.pattern && !new RegExp(rule.pattern).test(value)) {
    return PATTERN_WORDING[rule.pattern] ?? "is not in the expected form";
  }
  if (rule.format === "date") return dateFault(value);
  if (rule.format === "date-time") {
    return INSTANT.test(value) ? dateFault(value.slice(0, 10)) : "must be a date and time";
  }
}

function groupFault(rule: Rule, value: unknown): string | undefined {
  if (typeof value !== "object" || Array.isArray(value) !== (rule.type === "array")) {
    return "is not in the expected form";
  }
  const size = Object.keys(value ?? {}).length;
  const most = rule.maxItems ?? rule.maxProperties;
  if (size < (rule.minItems ?? 0)) return `needs at least ${rule.minItems}`;
  if (size > (most ?? Infinity)) return `can hold at most ${figure(most)}`;
}

function fault(rule: Rule, value: unknown): string | undefined {
  if (rule.enum) return rule.enum.includes(value) ? undefined : `must be ${rule.enum.join(" or ")}`;
  if (rule.type === "integer" || rule.type === "number") return numberFault(rule, value);
  if (rule.type === "string") return textFault(rule, value);
  if (rule.type === "array" || rule.type === "object") return groupFault(rule, value);
  if (rule.type === "boolean" && typeof value !== "boolean") return "must be true or false";
}

function* fieldProblems(rule: Rule, value: unknown, path: string[]): Iterable<Problem> {
  const message = fault(rule, value);
  if (message) return yield { field: path.join("."), message };
  if (!rule.fields && !rule.items) return;
  const parts = value as Fields;
  for (const name of new Set([...Object.keys(rule.fields ?? {}), ...Object.keys(parts)])) {
    const field = [...path, name].join(".");
    const inner = rule.fields?.[name] ?? rule.items;
    if (parts[name] == null) {
      if (rule.items || rule.required?.includes(name)) yield { field, message: "is needed" };
    } else if (inner) yield* fieldProblems(inner, parts[name], [...path, name]);
    else yield { field, message: "is not a field that this app knows" };
  }
}

export function withoutBlanks(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value != null));
}

/** As on the server, the checks across fields run once each field is sound by itself. */
export function problemsOf<F>(
  type: RecordType,
  fields: Fields,
  check?: (fields: F) => Iterable<Problem>,
): Problem[] {
  const known = withoutBlanks(fields);
  const problems = [...fieldProblems(type.rule ?? {}, known, [])];
  return problems.length || !check ? problems : [...check({ ...type.defaults, ...known } as F)];
}

export function same(a: unknown, b: unknown): boolean {
  if (!a || !b || typeof a !== "object" || typeof b !== "object")
    return (a ?? null) === (b ?? null);
  return Object.keys({ ...a, ...b }).every((key) => same((a as Fields)[key], (b as Fields)[key]));
}
