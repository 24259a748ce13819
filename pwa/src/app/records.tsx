/** My records: the list, and one record to review, correct or delete. */

import { signal } from "@preact/signals";
import { useState } from "preact/hooks";
import { same } from "../core/catalogue.ts";
import type { Seen } from "../core/entries.ts";
import type { Project } from "../core/project.ts";
import { millis } from "../core/zone.ts";
import {
  announceSaved,
  ask,
  Button,
  back,
  Chip,
  capital,
  dayName,
  go,
  Icon,
  Row,
} from "../kit/index.ts";
import type { ScreenProps } from "./kind.ts";
import { Gone, Screen } from "./screen.tsx";
import { kindOf } from "./session.ts";
import { describeField, listingOf, Standing, StateBadge, stateOfAll } from "./standing.tsx";
import { LastSync } from "./sync-screen.tsx";

const PAGE = 50;
const VIEWS = { mine: "Mine", unsent: "To send", crew: "Whole crew" };
const view = signal<keyof typeof VIEWS>("mine");

/** Each record with its lines after it, newest first, but with those in trouble on top. */
function families(project: Project) {
  const { replica } = project;
  const found = new Map<string, [Seen, ...Seen[]]>();
  const types = Object.entries(replica.catalogue).filter(([, { rule }]) => rule);
  types.sort(([, a], [, b]) => Number(Boolean(a.parent)) - Number(Boolean(b.parent)));
  for (const [type, { parent }] of types) {
    for (const record of replica.list(type)) {
      const family = parent && found.get(record.fields[parent] as string);
      if (family) family.push(record);
      else found.set(record.id, [record]);
    }
  }
  const listings = kindOf(project)?.listings ?? {};
  return [...found.values()]
    .filter((family) => {
      if (view.value === "unsent") return family.some(({ state }) => state === "unsent");
      const quiet = family.every(({ state }) => state === "synced");
      if (quiet && !(family[0].type in listings)) return false;
      return view.value === "crew" ? family[0].live : family.some(({ mine }) => mine);
    })
    .map((family) => {
      const [record] = family;
      const state = stateOfAll(family);
      const troubled = state === "held" || state === "conflict";
      const group = troubled ? "trouble" : String(record.fields.date ?? "");
      return { record, state, group, order: `${group} ${record.id}` };
    })
    .sort((a, b) => (a.order < b.order ? 1 : -1));
}

function Group({ project, rows }: { project: Project; rows: ReturnType<typeof families> }) {
  const listed = rows.map((row) => ({ ...row, ...listingOf(project, row.record) }));
  if (listed.every(({ at }) => at)) listed.sort((a, b) => millis(b.at ?? 0) - millis(a.at ?? 0));
  return (
    <ul class="rows">
      {listed.map(({ record, state, title, detail, at }) => (
        <Row
          key={record.id}
          lead={at && project.zone.clock(at)}
          title={record.deleted ? <s>{title}</s> : title}
          detail={
            <>
              <span class="record-detail">{record.deleted ? "Deleted" : detail}</span>{" "}
              <StateBadge state={state} />
            </>
          }
          onClick={() => go(`record/${record.id}`)}
        />
      ))}
    </ul>
  );
}

export function Records({ project }: ScreenProps) {
  const [shown, setShown] = useState(PAGE);
  const all = families(project);
  const page = all.slice(0, shown);
  const heading = (group: string) =>
    group === "trouble" ? "Needs attention" : group ? dayName(group, project.today()) : "Other";
  return (
    <Screen title="My records">
      <div class="stack narrow">
        <div class="chips">
          {Object.entries(VIEWS).map(([name, label]) => (
            <Chip
              key={name}
              on={view.value === name}
              onClick={() => (view.value = name as keyof typeof VIEWS)}
            >
              {label}
            </Chip>
          ))}
        </div>
        <LastSync project={project} />
        {[...new Set(page.map(({ group }) => group))].map((group) => (
          <section key={group} class="stack">
            <h2 class="eyebrow">{heading(group)}</h2>
            <Group project={project} rows={page.filter((row) => row.group === group)} />
          </section>
        ))}
        {all.length > shown && <Button onClick={() => setShown(shown + PAGE)}>Show earlier</Button>}
        {!all.length && (
          <div class="empty">
            <Icon name={view.value === "unsent" ? "check" : "list"} />
            <h2>{view.value === "unsent" ? "Nothing to send" : "No records yet"}</h2>
            <p class="muted">What you record appears here, to review and correct.</p>
          </div>
        )}
      </div>
    </Screen>
  );
}

function Facts({ project, record }: { project: Project; record: Seen }) {
  const described = project.replica.catalogue[record.type];
  return (
    <dl class="facts">
      {Object.keys(described?.rule?.fields ?? {}).map((name) => {
        const { rule, title, say } = describeField(project, record, name);
        const value = record.stored[name];
        const idle =
          value !== 0 && same(value ?? described?.defaults[name], described?.defaults[name]);
        if (idle || rule?.format === "uuid") return null;
        return (
          <div key={name}>
            <dt>{title}</dt>
            <dd>{capital(say(value))}</dd>
          </div>
        );
      })}
    </dl>
  );
}

export function RecordScreen({ project, args: [id] }: ScreenProps) {
  const record = project.replica.get(id ?? "");
  if (!record) return <Gone />;
  const { title, detail, correct } = listingOf(project, record);
  const lines = project.linesOf(record);
  const liveLines = lines.filter(({ live }) => live);
  const state = stateOfAll([record, ...lines]);
  const noun = project.replica.catalogue[record.type]?.noun ?? "record";

  const remove = async () => {
    const lines = ["It leaves the estimates. You can bring it back from My records."];
    if (!(await ask({ title: `Delete this ${noun}?`, lines, yes: "Delete", danger: true }))) return;
    project.remove(record);
    announceSaved(project, "Deleted");
    back();
  };
  const dock = record.deleted ? (
    <Button look="main" icon="undo" onClick={() => project.restore(record)}>
      Bring it back
    </Button>
  ) : (
    record.live && (
      <div class="actions">
        <Button look="danger" onClick={remove}>
          Delete
        </Button>
        {correct && (
          <Button look="main" onClick={correct}>
            Correct
          </Button>
        )}
      </div>
    )
  );
  return (
    <Screen title={title} subtitle={record.deleted ? "Deleted" : detail} dock={dock}>
      <div class="stack narrow">
        {state === "unsent" || state === "synced" ? (
          <Standing project={project} record={{ ...record, state }} />
        ) : (
          [record, ...lines]
            .filter((each) => each.state !== "synced")
            .map((each) => (
              <Standing
                key={each.id}
                project={project}
                record={each}
                about={each === record ? undefined : listingOf(project, each).title}
              />
            ))
        )}
        <div class="card facts-card">
          <Facts project={project} record={record} />
        </div>
        {liveLines.length > 0 && (
          <ul class="rows">
            {liveLines.map((line) => {
              const { title, detail } = listingOf(project, line);
              return <Row key={line.id} title={title} detail={detail} />;
            })}
          </ul>
        )}
      </div>
    </Screen>
  );
}
