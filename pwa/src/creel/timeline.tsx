/** One section's day: the next pass with its countdown, and every pass in order. */

import { useState } from "preact/hooks";
import { MINUTE } from "../core/zone.ts";
import {
  announceSaved,
  ask,
  Button,
  capital,
  counted,
  dotted,
  duration,
  go,
  Icon,
  locate,
  Notice,
  Row,
  Sheet,
  UNITS,
} from "../kit/index.ts";
import { countDraft, startCount, updateCount } from "./counting.ts";
import { type Creel, countOf, type Leg, legsOf, recordsOf, type Work } from "./plan.ts";
import { ReasonSheet } from "./reason-sheet.tsx";
import { legName, routeOf } from "./route.ts";

const EARLY_MS = 15 * MINUTE;

export type Step = ReturnType<typeof stepsOf>[number];

export function stepsOf(project: Creel, work: Work, now: number) {
  const assignment = project.get("assignment", work.assignment);
  const counts = recordsOf(project, "count", work);
  return (assignment ? legsOf(assignment) : []).map((leg) => {
    const count = countOf(counts, leg.pass);
    const open = countDraft(project, count?.id);
    const draft = open?.before ? undefined : open;
    const state = () => {
      if (leg.pass.task === "interviews") return now > leg.end ? "over" : "due";
      // One left running on another phone, perhaps a dead one, can still be made on this one.
      if (!draft) return count && count.fields.status !== "running" ? "recorded" : "due";
      if ((draft.part ?? 2) === (leg.part ?? 2)) return draft.paused ? "over" : "running";
      return leg.part === 1 ? "over" : "due";
    };
    return { leg, count, draft, state: state() };
  });
}

/** The count under way; else the next that can still be on time; else one that is overdue. */
export function nextStep(steps: Step[], now: number): Step | undefined {
  const due = steps.filter(({ state }) => state === "due");
  const running = steps.find(({ state }) => state === "running");
  return running ?? due.find(({ leg }) => leg.end > now) ?? due[0];
}

export function beginCount(project: Creel, work: Work, pass: number, part?: 1 | 2): void {
  const id = startCount(project, work, pass, part);
  locate((position) => updateCount(project, id, { position }));
  go(`count/${id}`);
}

export async function beginStep(project: Creel, work: Work, { leg, draft, state }: Step) {
  const early = leg.start - Date.now();
  if (state === "due" && early > EARLY_MS) {
    const lines = [
      `${legName(leg)} is due at ${project.zone.clock(leg.start)}, in ${duration(early)}.`,
      "Counts are drawn at random times so that the estimate is fair.",
    ];
    if (!(await ask({ title: "Start early?", lines, yes: "Start now", no: "Wait" }))) return;
  }
  if (!draft && leg.part === 2) {
    const lines = ["Part 2 alone would miss anglers. You can count the whole section now instead."];
    const whole = await ask({ title: "Part 1 was not done", lines, yes: "Count it all" });
    return whole ? beginCount(project, work, leg.pass.number ?? 1) : undefined;
  }
  if (!draft) return beginCount(project, work, leg.pass.number ?? 1, leg.part);
  if (state === "due") {
    updateCount(project, draft.id, {}, { part: leg.part, paused: false, legStartedAt: Date.now() });
  }
  go(`count/${draft.id}`);
}

export function routeIn(project: Creel, { section }: Work, leg: Leg): string {
  return routeOf(leg, project.keyed("section", section)?.fields, UNITS[project.units].km);
}

export const timesOf = (project: Creel, { start, end }: Leg) =>
  `${project.zone.clock(start)}–${project.zone.clock(end)}`;

function countdown({ leg, state, draft }: Step, now: number): string {
  if (state === "running") return `${counted(draft?.fields.anglers || 0, "angler")} so far`;
  if (now < leg.start) return `In ${duration(Math.max(leg.start - now, MINUTE))}`;
  if (leg.pass.task === "interviews") return `Now, ${duration(leg.end - now)} left`;
  return now - leg.start < 2 * MINUTE ? "Now" : `${duration(now - leg.start)} late`;
}

type Props = { project: Creel; work: Work };

export function NextUp({ project, work, step, now }: Props & { step: Step; now: number }) {
  const { leg } = step;
  return (
    <div class="next-up">
      <p class="spread">
        <strong>{legName(leg)}</strong> <span>{timesOf(project, leg)}</span>
      </p>
      <p class="big" role="timer">
        {countdown(step, now)}
      </p>
      <p class="direction">
        <Icon name={leg.pass.direction === "downstream" ? "down" : "up"} />
        <span>
          <b>{capital(leg.pass.direction)}</b>
          {leg.part ? `. ${routeIn(project, work, leg)}.` : ", end to end"}
        </span>
      </p>
    </div>
  );
}

function outcome({ state, count, draft, leg }: Step, now: number) {
  if (state === "running") return { tone: "warning", text: "Running" };
  if (state === "over") return count && { tone: "good", text: "Done" };
  if (state === "due" && count && !draft) return { tone: "warning", text: "Another phone" };
  if (state === "due") return now > leg.end ? { tone: "bad", text: "Not done" } : undefined;
  const { status, anglers = 0 } = count?.fields ?? {};

  if (status === "abandoned") return { tone: "info", text: "Abandoned" };
  return { tone: "good", text: leg.part === 1 ? "Done" : counted(anglers, "angler") };
}

function StepSheet(props: Props & { step: Step; onClose(): void }) {
  const { project, work, step, onClose } = props;
  const [missed, setMissed] = useState(false);
  const { leg, draft } = step;
  const abandon = (reason: string) => {
    const pass = leg.pass.number;
    project.create("count", { ...work, pass, anglers: 0, status: "abandoned", reason });
    announceSaved(project, "Recorded as not done");
  };
  if (missed) {
    return (
      <ReasonSheet
        {...props}
        about={`${work.assignment} ${leg.pass.number}`}
        title={`Count ${leg.pass.number} was not done`}
        action="Save the reason"
        onSave={abandon}
      >
        <p>It is left out of the estimate, and is not taken as zero.</p>
      </ReasonSheet>
    );
  }
  const start = () => {
    onClose();
    beginStep(project, work, step);
  };
  return (
    <Sheet title={legName(leg)} onClose={onClose}>
      <p>
        {timesOf(project, leg)}, {leg.pass.direction}. {routeIn(project, work, leg)}.
      </p>
      <div class="actions">
        {!draft && <Button onClick={() => setMissed(true)}>Cannot be done</Button>}
        <Button look="main" onClick={start}>
          Start now
        </Button>
      </div>
    </Sheet>
  );
}

/** Passes can be started or given up only while `active`. */
export function Timeline({ project, work, now, active }: Props & { now: number; active: boolean }) {
  const [chosen, setChosen] = useState<Step>();
  const steps = stepsOf(project, work, now);
  const wrapped = steps.find(({ leg, state }) => leg.part === 2 && state !== "recorded");
  const opener = (step: Step) => {
    const { state, draft, count, leg } = step;
    if (leg.pass.task === "interviews") return undefined;
    if (state === "due") return active ? () => setChosen(step) : undefined;
    return () => go(draft ? `count/${draft.id}` : `record/${count?.id}`);
  };
  return (
    <>
      <ul class="rows">
        {steps.map((step) => {
          const { leg } = step;
          const result = outcome(step, now);
          return (
            <Row
              key={leg.start}
              lead={project.zone.clock(leg.start)}
              title={legName(leg)}
              detail={dotted(capital(leg.pass.direction), duration(leg.end - leg.start))}
              end={result && <span class={`badge ${result.tone}`}>{result.text}</span>}
              onClick={opener(step)}
            />
          );
        })}
      </ul>
      {wrapped && (
        <Notice icon="clock" title={`Count ${wrapped.leg.pass.number} is in two parts`}>
          <p>
            Its random time runs past the end of the fishing day, so what does not fit is done at
            the day’s start. The two parts add up to one count. Distances are from the top.
          </p>
          {steps
            .filter(({ leg }) => leg.part)
            .map(({ leg }) => (
              <p key={leg.part}>
                <b>{timesOf(project, leg)}:</b> {routeIn(project, work, leg)}.
              </p>
            ))}
        </Notice>
      )}
      {chosen && (
        <StepSheet
          project={project}
          work={work}
          step={chosen}
          onClose={() => setChosen(undefined)}
        />
      )}
    </>
  );
}
