import { useState } from "preact/hooks";
import type { ScreenProps } from "../app/kind.ts";
import { Gone, Screen } from "../app/screen.tsx";
import type { Problem } from "../core/catalogue.ts";
import type { Interview, Records } from "../generated/creel.ts";
import {
  announceSaved,
  ask,
  Button,
  back,
  Chip,
  Chips,
  capital,
  confirmUnusual,
  dotted,
  errorFor,
  FieldError,
  FieldGroup,
  More,
  NumberField,
  options,
  showFirstError,
  TextField,
  TimeField,
} from "../kit/index.ts";
import { CatchLines, SpeciesChips } from "./catch-lines.tsx";
import {
  discardInterview,
  type InterviewDraft,
  interviewDoubts,
  interviewDraft,
  interviewProblems,
  saveInterview,
  updateInterview,
} from "./interviewing.ts";
import { type Creel, placeName } from "./plan.ts";
import { SectionField } from "./section-field.tsx";
import { PartySize, StartTime } from "./trip-fields.tsx";

const TRIP_STATES = [
  { value: false, label: "Still fishing" },
  { value: true, label: "Finished" },
];

interface Props {
  project: Creel;
  draft: InterviewDraft;
  problems: Problem[];
  set(fields: Partial<Interview>): void;
}

function Trip({ project, draft, problems, set }: Props) {
  const { fields, before } = draft;
  const target = fields.target ?? [];
  const aim = (code: string) =>
    set({ target: target.includes(code) ? target.filter((c) => c !== code) : [...target, code] });
  return (
    <>
      {before?.interview.fields.hours === undefined ? (
        <StartTime
          label="Started fishing"
          zone={project.zone}
          end={fields.ended_at ?? draft.at}
          value={fields.started_at}
          onChange={(started_at) => set({ started_at })}
          error={errorFor(problems, "started_at")}
        />
      ) : (
        <NumberField
          label="Hours for each angler"
          value={fields.hours}
          onChange={(hours) => set({ hours })}
          error={errorFor(problems, "hours", "started_at")}
        />
      )}
      {before && (
        <Chips
          label="The trip"
          options={TRIP_STATES}
          value={fields.complete}
          onChange={(complete) => set({ complete })}
        />
      )}
      <SpeciesChips
        project={project}
        label="Fishing for"
        hint="blank for anything"
        chosen={target}
        onTap={aim}
      />
      <FieldError error={errorFor(problems, "target")} />
      <Chips
        optional
        label="They mean to"
        options={options("keep", "release")}
        value={fields.intent}
        onChange={(intent) => set({ intent })}
      />
    </>
  );
}

function Particulars({ project, draft, problems, set }: Props) {
  const { fields } = draft;
  return (
    <More
      title="Stop time, note and more"
      open={Boolean(fields.note || errorFor(problems, "ended_at"))}
    >
      <TimeField
        label="Stopped fishing, or interviewed"
        zone={project.zone}
        near={draft.at}
        earlier={!draft.before}
        value={fields.ended_at}
        onChange={(ended_at) => set({ ended_at, time: ended_at && project.zone.clock(ended_at) })}
        error={errorFor(problems, "ended_at")}
      />
      <TextField
        label="Note"
        lines={2}
        value={fields.note}
        onChange={(note) => set({ note })}
        error={errorFor(problems, "note")}
      />
      <Chips
        label="Fishing from"
        options={options<string>("bank", "boat")}
        value={fields.angler_type}
        onChange={(angler_type) => set({ angler_type })}
      />
      <SectionField project={project} work={fields} onChange={set} />
    </More>
  );
}

export function InterviewScreen({ project, args: [id = ""] }: ScreenProps<Records>) {
  const [tried, setTried] = useState(false);
  const draft = interviewDraft(project, id);
  if (!draft) return <Gone />;
  const { fields, lines, before } = draft;
  const set = (changed: Partial<Interview>) => updateInterview(project, id, changed);
  const problems = tried ? interviewProblems(project, draft) : [];
  const props = { project, draft, problems, set };
  const brief = (fields.refused || fields.repeat) && !lines.length && !fields.started_at;

  const save = async (complete = fields.complete) => {
    const whole = { ...draft, fields: { ...fields, complete } };
    setTried(true);
    if (interviewProblems(project, whole).length) return showFirstError();
    const accepted = before && interviewDoubts(project, before.interview.fields, before.lines);
    if (!(await confirmUnusual(interviewDoubts(project, fields, lines), accepted))) return;
    if (!interviewDraft(project, id)) return;
    saveInterview(project, whole);
    announceSaved(project, before ? "Correction saved" : "Interview saved");
    back();
  };
  const discard = async () => {
    const title = before ? "Discard these corrections?" : "Discard this interview?";
    if (draft.touched && !(await ask({ title, yes: "Discard", no: "Keep", danger: true }))) return;
    discardInterview(project, id);
    back();
  };
  const dock =
    before || brief ? (
      <Button look="main" onClick={save}>
        Save
      </Button>
    ) : (
      <div class="actions">
        {TRIP_STATES.map(({ value, label }) => (
          <Button key={label} look={value ? "solid" : "main"} onClick={() => save(value)}>
            <small>Save as</small> {label}
          </Button>
        ))}
      </div>
    );
  return (
    <Screen
      title={before ? "Correct interview" : `${capital(fields.angler_type ?? "")} party`}
      subtitle={dotted(placeName(project, fields), fields.time)}
      action={
        <Button look="quiet" onClick={discard}>
          Discard
        </Button>
      }
      dock={dock}
    >
      <div class="columns">
        <div class="stack">
          <PartySize
            label="Anglers"
            value={fields.anglers}
            onChange={(anglers) => set({ anglers })}
            error={errorFor(problems, "anglers")}
          />
          {!brief && <Trip {...props} />}
        </div>
        <div class="stack loose">
          {!brief && <CatchLines {...props} />}
          <FieldGroup label="No interview?" hint={brief && "noted, and left out of catch rates"}>
            <div class="chips">
              <Chip on={Boolean(fields.refused)} onClick={() => set({ refused: !fields.refused })}>
                Refused
              </Chip>
              <Chip on={Boolean(fields.repeat)} onClick={() => set({ repeat: !fields.repeat })}>
                Already asked today
              </Chip>
            </div>
          </FieldGroup>
          <Particulars {...props} />
        </div>
      </div>
    </Screen>
  );
}
