/** Other days than today, missed days, and work that is not on the schedule. */

import { useState } from "preact/hooks";
import type { ScreenProps } from "../app/kind.ts";
import { Gone, Screen } from "../app/screen.tsx";
import type { Seen } from "../core/entries.ts";
import { addDays } from "../core/zone.ts";
import type { Assignment, Records } from "../generated/creel.ts";
import {
  announceSaved,
  Button,
  back,
  Chips,
  dayName,
  dotted,
  download,
  go,
  Icon,
  Notice,
  optionsOf,
  Row,
  Select,
  toast,
  useNow,
} from "../kit/index.ts";
import { calendarFile } from "./calendar.ts";
import {
  type Creel,
  chooseWork,
  endOf,
  isCurrent,
  legsOf,
  placeName,
  recordsOf,
  startOf,
  type Work,
  workOf,
} from "./plan.ts";
import { ReasonSheet } from "./reason-sheet.tsx";
import { legName } from "./route.ts";
import { routeIn, Timeline } from "./timeline.tsx";

const DAYS_SHOWN = 5;
const DAYS_TO_EXPLAIN = 14;

type Assignments = { project: Creel; assignments: Seen<Assignment>[]; now: number };

export function hoursOf(project: Creel, assignment: Seen<Assignment>): string {
  return `${project.zone.clock(startOf(assignment))}–${project.zone.clock(endOf(assignment))}`;
}

function saveCalendar({ project, assignments, now }: Assignments): void {
  const events = assignments.flatMap((assignment) =>
    legsOf(assignment).map((leg, index) => ({
      uid: `${assignment.id}-${index}`,
      start: leg.start,
      end: leg.end,
      title: `${legName(leg)}: ${placeName(project, assignment.fields)}`,
      description: `${routeIn(project, workOf(assignment), leg)}, ${leg.pass.direction}.`,
    })),
  );
  const coming = events.filter(({ end }) => end > now);
  download(`${project.membership.name} schedule.ics`, "text/calendar", calendarFile(coming, now));
  toast("Open the file to add the alarms");
}

function DayRow({ project, assignment }: { project: Creel; assignment: Seen<Assignment> }) {
  const { id, fields } = assignment;
  return (
    <Row
      title={dayName(fields.date, project.today())}
      detail={dotted(placeName(project, fields), hoursOf(project, assignment))}
      onClick={() => go(`day/${id}`)}
    />
  );
}

export function ComingDays({ project, assignments, now }: Assignments) {
  const [all, setAll] = useState(false);
  const today = project.zone.date(now);
  const coming = assignments.filter(({ fields }) => fields.date > today);
  if (!assignments.some((assignment) => endOf(assignment) > now)) return null;
  return (
    <section class="stack">
      <h2 class="eyebrow">Coming days</h2>
      <ul class="rows">
        {coming.slice(0, all ? undefined : DAYS_SHOWN).map((assignment) => (
          <DayRow key={assignment.id} project={project} assignment={assignment} />
        ))}
        {!all && coming.length > DAYS_SHOWN && (
          <Row title={`Show all ${coming.length}`} onClick={() => setAll(true)} />
        )}
        <Row
          lead={<Icon name="clock" />}
          title="Add alarms to my calendar"
          detail="15 minutes before each pass"
          onClick={() => saveCalendar({ project, assignments, now })}
        />
      </ul>
    </section>
  );
}

/** This clerk's recent days that have neither work nor a reason. */
export function UnexplainedDays({ project, assignments, now }: Assignments) {
  const today = project.zone.date(now);
  const since = addDays(today, -DAYS_TO_EXPLAIN);
  const days = assignments.filter((assignment) => {
    const { date, clerk } = assignment.fields;
    if (!clerk || date < since || date >= today || isCurrent(project, assignment, now))
      return false;
    const types = ["count", "interview", "missed_day"] as const;
    return !types.some((type) => recordsOf(project, type, workOf(assignment)).length);
  });
  if (!days.length) return null;
  return (
    <section class="stack">
      <h2 class="eyebrow">Nothing recorded: say why</h2>
      <ul class="rows">
        {days.map((assignment) => (
          <DayRow key={assignment.id} project={project} assignment={assignment} />
        ))}
      </ul>
    </section>
  );
}

export function MissedNotice({ project, missed }: { project: Creel; missed: Seen }) {
  return (
    <Notice tone="warning" title="Recorded as missed">
      <p>{String(missed.fields.reason)}</p>
      <Button icon="undo" onClick={() => project.remove(missed)}>
        Undo
      </Button>
    </Notice>
  );
}

export function MissedSheet(props: { project: Creel; work: Work; onClose(): void }) {
  const { project, work } = props;
  const save = (reason: string) => {
    project.create("missed_day", { ...work, reason });
    announceSaved(project, "Missed day saved");
  };
  return (
    <ReasonSheet
      {...props}
      about={work.assignment ?? ""}
      title="Missed day"
      action="Save missed day"
      onSave={save}
    >
      <p>
        {placeName(project, work)}, {dayName(work.date)}. Your supervisor can draw another day in
        its place.
      </p>
    </ReasonSheet>
  );
}

export function DayScreen({ project, args: [id] }: ScreenProps<Records>) {
  const now = useNow();
  const [asking, setAsking] = useState(false);
  const assignment = project.get("assignment", id);
  if (!assignment) return <Gone />;
  const work = workOf(assignment);
  const [missed] = recordsOf(project, "missed_day", work);
  const { access_site } = assignment.fields;
  const dock = !missed && <Button onClick={() => setAsking(true)}>Report a missed day</Button>;
  return (
    <Screen title={dayName(work.date)} subtitle={placeName(project, work)} dock={dock}>
      <div class="stack narrow">
        {missed && <MissedNotice project={project} missed={missed} />}
        {access_site && <p>Access site: {access_site}</p>}
        <Timeline project={project} work={work} now={now} active={false} />
      </div>
      {asking && <MissedSheet project={project} work={work} onClose={() => setAsking(false)} />}
    </Screen>
  );
}

export function UnscheduledScreen({ project }: ScreenProps<Records>) {
  const [section, setSection] = useState<string>();
  const [period, setPeriod] = useState<string>();
  const [tried, setTried] = useState(false);
  const sections = optionsOf(project.register("section"));
  const periods = optionsOf(project.register("period"));
  const Choice = sections.length > 8 ? Select : Chips;
  const begin = () => {
    setTried(true);
    if (!section || (periods.length && !period)) return;
    chooseWork(project, { section, period, date: project.today() });
    back();
  };
  const dock = (
    <Button look="main" onClick={begin}>
      Work here
    </Button>
  );
  return (
    <Screen title="Unscheduled work" dock={dock}>
      <div class="stack loose narrow">
        <p class="muted">For counts and interviews that are not on your schedule today.</p>
        <Choice
          label="Section"
          hint={sections.length ? undefined : "Your supervisor has not set any up yet."}
          options={sections}
          value={section}
          onChange={setSection}
          error={tried && !section ? "choose a section" : undefined}
        />
        {periods.length > 0 && (
          <Chips
            label="Shift"
            options={periods}
            value={period}
            onChange={setPeriod}
            error={tried && !period ? "choose a shift" : undefined}
          />
        )}
      </div>
    </Screen>
  );
}
