/** Checking a count before it is saved, and correcting one afterwards. */

import type { ScreenProps } from "../app/kind.ts";
import { Gone, Screen } from "../app/screen.tsx";
import type { Count, Records } from "../generated/creel.ts";
import {
  announceSaved,
  ask,
  Button,
  back,
  Chips,
  capital,
  confirmUnusual,
  counted,
  errorFor,
  FieldError,
  goHome,
  options,
  Stepper,
  showFirstError,
  TextField,
  TimeField,
} from "../kit/index.ts";
import { checks } from "./checks.ts";
import {
  type CountDraft,
  countDoubts,
  countDraft,
  discardCount,
  saveCount,
  updateCount,
  withAnglers,
} from "./counting.ts";
import { type Creel, placeName } from "./plan.ts";
import { SectionField } from "./section-field.tsx";

const WEATHER = options("Clear", "Cloudy", "Rain", "Snow", "Fog", "Windy");

async function confirmed(project: Creel, { before, part }: CountDraft, count: Count) {
  const isZero = (each?: Count) => each?.status === "finished" && each.anglers === 0;
  if (isZero(count) && !isZero(before?.fields)) {
    const lines = [
      "A zero is a real count, and lowers the estimate.",
      "If you could not see the whole section, go back and abandon the count instead.",
    ];
    if (!(await ask({ title: "No anglers at all?", lines, yes: "Yes, none seen" }))) return false;
  }
  const doubts = (each?: Count) => (each ? countDoubts(project, each, Boolean(part)) : []);
  return confirmUnusual(doubts(count), doubts(before?.fields));
}

function problemsIn(project: Creel, { before }: CountDraft, count: Count) {
  const problems = project.problems("count", count, checks);
  for (const field of ["started_at", "ended_at"] as const) {
    if (!count[field] && (!before || before.fields[field])) {
      problems.push({ field, message: "is needed" });
    }
  }
  if (count.status === "abandoned" && !count.reason) {
    problems.push({ field: "reason", message: "is needed" });
  }
  return problems;
}

export function CountForm({ project, args: [id = ""] }: ScreenProps<Records>) {
  const draft = countDraft(project, id);
  if (!draft) return <Gone />;
  const { before } = draft;
  const count: Count = before ? draft.fields : { ...draft.fields, status: "finished" };
  const problems = problemsIn(project, draft, count);
  const set = (fields: Partial<Count>) => updateCount(project, id, fields);
  const recorded = (before ?? project.get("count", id))?.fields;
  const nearStart = recorded?.started_at ?? project.zone.noon(count.date);
  const nearEnd = recorded?.ended_at ?? (draft.legStartedAt || nearStart);
  const split = Object.entries(count.angler_types ?? {});

  const save = async () => {
    if (problems.length) return showFirstError();
    if (!(await confirmed(project, draft, count))) return;
    saveCount(project, draft, count);
    announceSaved(project, `Count saved: ${counted(count.anglers, "angler")}`);
    if (before) back();
    else goHome();
  };
  const discard = () => {
    discardCount(project, id);
    back();
  };
  return (
    <Screen
      title={`${before ? "Correct" : "Finish"} count ${count.pass}`}
      subtitle={placeName(project, count)}
      action={
        before && (
          <Button look="quiet" onClick={discard}>
            Cancel
          </Button>
        )
      }
      dock={
        <Button look="main" onClick={save}>
          Save count{Number.isInteger(count.anglers) && `: ${counted(count.anglers, "angler")}`}
        </Button>
      }
    >
      <div class="columns">
        <div class="stack loose">
          <div class="pair">
            {split.map(([type, anglers]) => (
              <Stepper
                key={type}
                label={`${capital(type)} anglers`}
                value={anglers}
                onChange={(value) => set(withAnglers(count, type, value ?? 0))}
                error={errorFor(problems, `angler_types.${type}`)}
              />
            ))}
            {!split.length && (
              <Stepper
                label="Anglers"
                value={count.anglers}
                onChange={(anglers) => set({ anglers })}
                error={errorFor(problems, "anglers")}
              />
            )}
          </div>
          <Chips
            optional
            label="Weather"
            options={WEATHER}
            value={count.weather}
            onChange={(weather) => set({ weather })}
          />
          <div class="pair">
            <TimeField
              label="Started"
              zone={project.zone}
              near={nearStart}
              value={count.started_at}
              onChange={(at) => set({ started_at: at, time: at && project.zone.clock(at) })}
              error={errorFor(problems, "started_at")}
            />
            <TimeField
              label="Ended"
              zone={project.zone}
              near={nearEnd}
              value={count.ended_at}
              onChange={(ended_at) => set({ ended_at })}
              error={errorFor(problems, "ended_at")}
            />
          </div>
        </div>
        <div class="stack loose">
          {before && (
            <>
              <Chips
                label="The pass was"
                options={options("finished", "abandoned")}
                value={count.status}
                onChange={(status) => set({ status, reason: undefined })}
              />
              {count.status === "abandoned" && (
                <TextField
                  label="Why it was abandoned"
                  value={count.reason}
                  onChange={(reason) => set({ reason })}
                  error={errorFor(problems, "reason")}
                />
              )}
              <SectionField project={project} work={count} onChange={set} />
            </>
          )}
          <TextField
            label="Note"
            lines={2}
            value={count.note}
            onChange={(note) => set({ note })}
            error={errorFor(problems, "note")}
          />
          <FieldError error={split.length ? errorFor(problems, "anglers") : undefined} />
        </div>
      </div>
    </Screen>
  );
}
