import { useState } from "preact/hooks";
import type { ScreenProps } from "../app/kind.ts";
import { Screen } from "../app/screen.tsx";
import type { Seen } from "../core/entries.ts";
import { MINUTE } from "../core/zone.ts";
import type { Assignment, Records } from "../generated/creel.ts";
import { Button, counted, dayName, dotted, go, Icon, Notice, Row, useNow } from "../kit/index.ts";
import { openCounts } from "./counting.ts";
import { ComingDays, hoursOf, MissedNotice, MissedSheet, UnexplainedDays } from "./days.tsx";
import { listings } from "./listings.ts";
import { PartyButtons, PartyTurn, UnsavedInterviews } from "./parties.tsx";
import {
  type Creel,
  chooseWork,
  currentWork,
  freePassNumber,
  isCurrent,
  legsOf,
  myAssignments,
  placeName,
  recordsOf,
  sameWork,
  type Work,
  workOf,
} from "./plan.ts";
import { legName } from "./route.ts";
import { beginCount, beginStep, NextUp, nextStep, stepsOf, Timeline } from "./timeline.tsx";

type Props = { project: Creel; work: Work; now: number };

function Dock({ project, work, now }: Props) {
  const step = nextStep(stepsOf(project, work, now), now);
  const running = openCounts(project).find(
    ({ fields, before, paused }) => !before && !paused && sameWork(fields, work),
  );
  const countAction = () => {
    if (running) {
      return {
        label: `Back to count ${running.fields.pass}`,
        act: () => go(`count/${running.id}`),
      };
    }
    if (!work.assignment) {
      const act = () => beginCount(project, work, freePassNumber(project, work));
      return { label: "Start a count", act };
    }
    if (step && step.leg.pass.task !== "interviews") {
      const label = `Start ${legName(step.leg).toLowerCase()}`;
      return { label, act: () => beginStep(project, work, step) };
    }
  };
  const action = countAction();
  return (
    <div class="work-actions">
      <PartyButtons project={project} work={work} look={action ? "plain" : "solid"} />
      {action && (
        <Button look="main" onClick={action.act}>
          {action.label}
        </Button>
      )}
    </div>
  );
}

function ExtraCounts({ project, work }: Props) {
  const counts = recordsOf(project, "count", work).filter(
    ({ fields }) => fields.status !== "running",
  );
  if (!counts.length) return null;
  return (
    <ul class="rows">
      {counts.map((count) => (
        <Row
          key={count.id}
          lead={count.fields.time}
          title={listings.count(count, project).title}
          onClick={() => go(`record/${count.id}`)}
        />
      ))}
    </ul>
  );
}

function WorkToday(props: Props) {
  const { project, work, now } = props;
  const assignment = project.get("assignment", work.assignment)?.fields;
  const [missed] = recordsOf(project, "missed_day", work);
  const step = nextStep(stepsOf(project, work, now), now);
  const interviews = recordsOf(project, "interview", work).length;
  const when = dotted(
    dayName(work.date),
    !assignment && "Unscheduled",
    assignment?.replaces && "Replacement day",
  );
  return (
    <section class="stack">
      <div class="work">
        <div>
          <p class="eyebrow">{when}</p>
          <h2>{placeName(project, work)}</h2>
          {assignment?.access_site && <p>Access site: {assignment.access_site}</p>}
        </div>
        {step && !missed && <NextUp {...props} step={step} />}
        {assignment && !step && !missed && <p class="next-up big">No passes left</p>}
      </div>
      {assignment?.superseded && (
        <Notice title="The schedule has been redrawn">
          <p>You began this day before the change, so finish it as planned.</p>
        </Notice>
      )}
      {missed && <MissedNotice project={project} missed={missed} />}
      {!missed && (assignment ? <Timeline {...props} active /> : <ExtraCounts {...props} />)}
      {!missed && (
        <div class="card interviews">
          <p class="eyebrow">{counted(interviews, "interview")} so far</p>
          <PartyTurn project={project} work={work} />
        </div>
      )}
    </section>
  );
}

/** Counts that the timeline on show does not offer, such as one left running yesterday. */
function UnsavedCounts({ project, work }: { project: Creel; work?: Work }) {
  const drafts = openCounts(project).filter(
    ({ before, fields }) => before || !work?.assignment || !sameWork(fields, work),
  );
  if (!drafts.length) return null;
  return (
    <ul class="rows unsaved">
      {drafts.map(({ id, fields, before }) => (
        <Row
          key={id}
          lead={<Icon name="alert" />}
          title={before ? "Correction not saved yet" : `Count ${fields.pass} is still running`}
          detail={dotted(dayName(fields.date, project.today()), placeName(project, fields))}
          onClick={() => go(`${before ? "count-form" : "count"}/${id}`)}
        />
      ))}
    </ul>
  );
}

function OtherWork(props: { project: Creel; others: Seen<Assignment>[]; now: number }) {
  const { project, others, now } = props;
  const choose = (assignment: Seen<Assignment>) => {
    chooseWork(project, workOf(assignment));
    document.querySelector("main")?.scrollTo(0, 0);
  };
  return others.map((assignment) => {
    const due = legsOf(assignment).some(({ start, end }) => start - 15 * MINUTE < now && now < end);
    return (
      <Row
        key={assignment.id}
        title={placeName(project, assignment.fields)}
        detail={hoursOf(project, assignment)}
        end={due && <span class="badge warning">Due now</span>}
        onClick={() => choose(assignment)}
      />
    );
  });
}

export function Today({ project }: ScreenProps<Records>) {
  const now = useNow();
  const [missing, setMissing] = useState(false);
  const assignments = myAssignments(project);
  const current = assignments.filter((assignment) => isCurrent(project, assignment, now));
  const work = currentWork(project, current, now);
  const others = current.filter(({ id }) => id !== work?.assignment);
  const missed = work && recordsOf(project, "missed_day", work).length > 0;
  const unworked = work?.assignment && !missed && !recordsOf(project, "count", work).length;
  const offset = (at: number) => project.zone.instant(at).slice(0, 19);
  const elsewhere = Math.abs(new Date(offset(now)).getTime() - now) > MINUTE;
  return (
    <Screen
      title="Today"
      dock={work && !missed && <Dock project={project} work={work} now={now} />}
    >
      <UnsavedCounts project={project} work={work} />
      <UnsavedInterviews project={project} />
      <div class="columns">
        {work ? (
          <WorkToday project={project} work={work} now={now} />
        ) : (
          <div class="card empty">
            <Icon name="today" />
            <h2>Nothing scheduled today</h2>
            <p class="muted">
              {dayName(project.zone.date(now))}, for {project.membership.person}
            </p>
          </div>
        )}
        <div class="stack loose">
          <section class="stack">
            {work && <h2 class="eyebrow">Also today</h2>}
            <ul class="rows">
              <OtherWork project={project} others={others} now={now} />
              <Row
                lead={<Icon name="plus" />}
                title="Unscheduled work"
                onClick={() => go("unscheduled")}
              />
              {unworked && (
                <Row
                  lead={<Icon name="close" />}
                  title="Report a missed day"
                  onClick={() => setMissing(true)}
                />
              )}
            </ul>
          </section>
          <UnexplainedDays project={project} assignments={assignments} now={now} />
          <ComingDays project={project} assignments={assignments} now={now} />
          {elsewhere && (
            <p class="muted">
              Times are the project’s ({project.zone.name.replaceAll("_", " ")}), where it is{" "}
              {project.zone.clock(now)}.
            </p>
          )}
        </div>
      </div>
      {missing && work && (
        <MissedSheet project={project} work={work} onClose={() => setMissing(false)} />
      )}
    </Screen>
  );
}
