/** The stream survey form. A kind mounts `surveyScreen(options)` at `SURVEY_SCREEN`. */

import "./streams.css";
import { useState } from "preact/hooks";
import type { ScreenProps } from "../app/kind.ts";
import { Gone, Screen } from "../app/screen.tsx";
import type { AnyRecords } from "../core/project.ts";
import {
  announceSaved,
  ask,
  Button,
  back,
  Chip,
  Chips,
  confirmUnusual,
  dayName,
  dotted,
  errorFor,
  showFirstError,
} from "../kit/index.ts";
import { isBlank, PARTS } from "./checks.ts";
import { Conditions } from "./conditions.tsx";
import { CountPad } from "./counts.tsx";
import { EarlierSurveys } from "./listing.tsx";
import { Moving } from "./moving.tsx";
import {
  correctionOf,
  discardVisit,
  doubtsAbout,
  type FormOptions,
  filledLines,
  keepVisit,
  type Line,
  nextStream,
  openSurvey,
  problemsIn,
  type Streams,
  saveVisit,
  totalInWords,
  type Visit,
  visitTo,
} from "./visit.ts";

const USAGE = [
  { value: "01", label: "01 Incomplete" },
  { value: "02", label: "02 Complete" },
  { value: "03", label: "03 Peak" },
] as const;

function withUsage(visit: Visit, line: Line, code?: "01" | "02" | "03"): Visit {
  const lines = { ...visit.lines, [visit.species]: { ...line, peak: code === "03" } };
  // An incomplete visit is no species' peak.
  if (code === "01") {
    for (const [species, each] of Object.entries(lines)) lines[species] = { ...each, peak: false };
  }
  return { ...visit, lines, shared: { ...visit.shared, usage: code === "03" ? "02" : code } };
}

function Form({
  project,
  visit,
  options,
}: {
  project: Streams;
  visit: Visit;
  options: FormOptions;
}) {
  const [tried, setTried] = useState(false);
  const { shared, before, species } = visit;
  const parts = options.parts ?? PARTS;
  const name = project.nameOf("stream", shared.stream);
  const line = visit.lines[species] ?? { id: project.newId() };
  const problems = tried ? problemsIn(project, visit) : [];
  const filled = filledLines(visit);
  const next = options.onward && !before ? nextStream(project, visit) : undefined;
  const offered = before ? [species] : project.register("species").map(({ code }) => code);
  const set = (changed: Partial<Visit>) => keepVisit(project, { ...visit, ...changed });
  const onward = () => next && openSurvey(next.code, "", true);

  const save = async (goOn: boolean) => {
    setTried(true);
    if (problemsIn(project, visit).length) return showFirstError();
    if (!(await confirmUnusual(doubtsAbout(project, visit, options)))) return;
    saveVisit(project, visit, options);
    const totals = filled.map(([, each]) => totalInWords(each));
    // The message covers the next screen's title for a moment, so it names that stream.
    const saved = totals.join("; ");
    announceSaved(project, goOn ? `Saved ${saved}. Now ${next?.name}` : `${name} saved: ${saved}`);
    if (goOn) onward();
    else back();
  };
  const discard = async () => {
    const question = { title: "Discard these counts?", yes: "Discard", danger: true };
    if (!before && !(await ask(question))) return;
    discardVisit(project, visit);
    back();
  };
  return (
    <Screen
      title={name}
      subtitle={dotted(
        before && "Correcting",
        shared.stream,
        dayName(shared.date, project.today()),
      )}
      action={
        (before || filled.length > 0) && (
          <Button look="quiet" onClick={discard}>
            {before ? "Cancel" : "Discard"}
          </Button>
        )
      }
      dock={
        <div class="actions survey-actions">
          <Button look={next ? "plain" : "main"} onClick={() => save(false)}>
            Save
          </Button>
          {next && (
            <Button
              look={filled.length ? "main" : "plain"}
              onClick={() => (filled.length ? save(true) : onward())}
            >
              {filled.length ? "Save and next" : "Skip to next"} <small>{next.name}</small>
            </Button>
          )}
        </div>
      }
    >
      <div class="columns survey-form">
        <div class="stack">
          <div class="chips species-chips">
            {offered.map((code) => {
              const counts = visit.lines[code] ?? {};
              return (
                <Chip key={code} on={code === species} onClick={() => set({ species: code })}>
                  {project.nameOf("species", code)}{" "}
                  {!isBlank(counts) && <small>{totalInWords(counts)}</small>}
                </Chip>
              );
            })}
          </div>
          <CountPad
            key={species}
            parts={parts}
            part={visit.part}
            counts={line}
            onPart={(part) => set({ part })}
            onChange={(counts) =>
              set({ lines: { ...visit.lines, [species]: { ...line, ...counts } } })
            }
            error={errorFor(problems, "species", ...PARTS)}
          />

          <Chips<"01" | "02" | "03">
            optional
            label="Usage code"
            options={USAGE.slice(0, options.peaks ? 3 : 2)}
            value={line.peak ? "03" : shared.usage}
            onChange={(code) => keepVisit(project, withUsage(visit, line, code))}
            error={errorFor(problems, "usage")}
          />
        </div>
        <div class="stack loose">
          <Conditions
            project={project}
            shared={shared}
            onChange={(fields) => set({ shared: { ...shared, ...fields } })}
            problems={problems}
            reaches={options.reaches?.(project, shared.stream) ?? []}
            tidal={parts.includes("intertidal")}
          />
          {before && <Moving project={project} visit={visit} line={line} />}
          <EarlierSurveys project={project} visit={visit} options={options} />
        </div>
      </div>
    </Screen>
  );
}

export function surveyScreen<R extends AnyRecords>(options: FormOptions) {
  return ({ project: own, args: [code = "", id] }: ScreenProps<R>) => {
    const project = own as unknown as Streams;
    const stream = decodeURIComponent(code);
    const visit = id
      ? correctionOf(project, id, options)
      : project.keyed("stream", stream) && visitTo(project, stream, options);
    return visit ? <Form project={project} visit={visit} options={options} /> : <Gone />;
  };
}
