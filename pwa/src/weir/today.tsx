/** The home screen: the day so far, what was left unfinished, and the way to each task. */

import type { ScreenProps } from "../app/kind.ts";
import { Screen } from "../app/screen.tsx";
import { addDays } from "../core/zone.ts";
import type { Records } from "../generated/weir.ts";
import {
  Button,
  counted,
  dayName,
  dotted,
  figure,
  go,
  Icon,
  Notice,
  Row,
  useNow,
} from "../kit/index.ts";
import { openSurvey, type Streams, unsavedVisits } from "../streams/visit.ts";
import { openBatch, unsavedBatches } from "./batch.tsx";
import { STATUSES } from "./closing.tsx";
import { openFish } from "./fish.tsx";
import { draftName, type Handling } from "./handling.ts";
import { totalsOn, type Weir } from "./season.ts";

const DAYS_BACK = 7;

/** Recent days on which fish were counted, and that nobody has closed. */
function daysLeftOpen(project: Weir): string[] {
  const today = project.today();
  const since = addDays(today, -DAYS_BACK);
  const days = new Set<string>();
  for (const { fields } of [...project.all("tally"), ...project.all("fish")]) {
    if (fields.date >= since && fields.date < today && fields.maturity !== "smolt")
      days.add(fields.date);
  }
  return [...days].filter((date) => !project.keyed("weir_day", date)).sort();
}

function Unfinished({ project }: { project: Weir }) {
  const fish = ["adult", "smolt"].filter(
    (which) => project.draft<Handling>(draftName(which))?.touched,
  );
  // One notice for all, or a week of them would push the day's work off the screen.
  const [oldest, ...later] = daysLeftOpen(project);
  return (
    <>
      {oldest && (
        <Notice tone="warning" title={`${dayName(oldest, project.today())} is not closed`}>
          {later.length > 0 && (
            <p>
              There {later.length > 1 ? "are" : "is"} {counted(later.length, "more day")} to close
              after it.
            </p>
          )}
          <Button onClick={() => go(`close/${oldest}`)}>Close it</Button>
        </Notice>
      )}
      {fish.map((which) => (
        <Notice key={which} tone="warning" title="A fish is not saved">
          <Button onClick={() => go(`fish/${which}`)}>Finish it</Button>
        </Notice>
      ))}
      {unsavedBatches(project).map((which) => (
        <Notice key={which} tone="warning" title="A count is not saved">
          <Button onClick={() => openBatch(project, which)}>Finish it</Button>
        </Notice>
      ))}
      {unsavedVisits(project as unknown as Streams).map(({ shared: { stream } }) => (
        <Notice
          key={stream}
          tone="warning"
          title={`${project.nameOf("stream", stream)} is not saved`}
        >
          <Button onClick={() => openSurvey(stream)}>Finish it</Button>
        </Notice>
      ))}
    </>
  );
}

export function Today({ project }: ScreenProps<Records>) {
  useNow(30_000);
  const date = project.today();
  const [main] = project.register("species");
  const closed = project.keyed("weir_day", date)?.fields.status;
  if (!main) {
    return (
      <Screen title="Today">
        <Notice title="Ask your supervisor to add the species, then sync." />
      </Screen>
    );
  }
  const { adult, clipped, scales } = totalsOn(project, date)(main.code);
  const goal = main.scales_goal ? ` of ${figure(main.scales_goal)}` : "";
  return (
    <Screen
      title="Today"
      dock={
        <Button look="main" icon="plus" onClick={() => go("tally")}>
          Weir tally
        </Button>
      }
    >
      <div class="columns">
        <div class="stack">
          <Unfinished project={project} />
          <section class="card">
            <h2 class="eyebrow">{dotted(dayName(date), `${main.name} adults`)}</h2>
            <p>
              <span class="big">{figure(adult.day)}</span> today, {figure(adult.season)} this season
            </p>
            <p class="muted">
              {dotted(
                main.mark_every && `${figure(clipped.season)} clipped`,
                main.scales_every && `${figure(scales.season)}${goal} scale samples`,
              )}
            </p>
          </section>
        </div>
        <ul class="rows">
          <Row
            lead={<Icon name="fish" />}
            title="Fish in hand"
            detail="Clip, scales, tag check"
            onClick={() => openFish(project, main.code)}
          />
          <Row
            lead={<Icon name={closed ? "check" : "today"} />}
            title="Close the day"
            detail={closed ? `Closed: ${STATUSES[closed].toLowerCase()}` : "Conditions and zeros"}
            onClick={() => go(`close/${date}`)}
          />
          <Row
            lead={<Icon name="search" />}
            title="Stream recovery"
            detail="Clips, and live and dead counts"
            onClick={() => go("stream")}
          />
          <Row
            lead={<Icon name="down" />}
            title="Smolt"
            detail="Count and samples"
            onClick={() => go("smolt")}
          />
        </ul>
      </div>
    </Screen>
  );
}
