/** The home screen: finding a stream among hundreds. */

import { useState } from "preact/hooks";
import type { ScreenProps } from "../app/kind.ts";
import { Screen } from "../app/screen.tsx";
import type { IndexStream, Records } from "../generated/index.ts";
import { Button, counted, dayName, dotted, Input, Row } from "../kit/index.ts";
import { matching } from "../streams/search.ts";
import {
  habitsOf,
  openSurvey,
  type Streams,
  streamsByCode,
  unsavedVisits,
} from "../streams/visit.ts";

const PAGE = 30;

export function FindStream({ project }: ScreenProps<Records>) {
  const [text, setText] = useState("");
  const [shown, setShown] = useState(PAGE);
  const shared = project as unknown as Streams;
  const today = project.today();
  const streams = streamsByCode(shared) as IndexStream[];
  const found = matching(streams, text);
  const named = (codes: string[]) =>
    codes.flatMap((code) => streams.filter((stream) => stream.code === code));

  const lastSurveyed = new Map<string, string>();
  for (const { fields } of project.all("stream_survey")) {
    const latest = lastSurveyed.get(fields.stream) ?? today.slice(0, 4);
    if (fields.date > latest) lastSurveyed.set(fields.stream, fields.date);
  }
  const unsaved = unsavedVisits(shared).map((visit) => visit.shared.stream);
  const badge = (code: string) => {
    if (unsaved.includes(code)) return <span class="badge warning">Not saved</span>;
    const date = lastSurveyed.get(code);
    const tone = date === today ? "good" : "info";
    return date && <span class={`badge ${tone}`}>{dayName(date, today).replace(/^\w+ /, "")}</span>;
  };
  const list = (title: string, entries: IndexStream[]) =>
    entries.length > 0 && (
      <section class="stack">
        <h2 class="eyebrow">{title}</h2>
        <ul class="rows">
          {entries.map(({ code, name, stock_group }) => (
            <Row
              key={code}
              title={name}
              detail={dotted(code, stock_group)}
              end={badge(code)}
              onClick={() => openSurvey(code)}
            />
          ))}
        </ul>
      </section>
    );
  const recent = (habitsOf(shared).recent ?? []).filter((code) => !unsaved.includes(code));
  return (
    <Screen title="Streams">
      <div class="stack loose narrow">
        <Input label="Find a stream" placeholder="Name or code" value={text} onText={setText} />
        {!text && list("Still to save", named(unsaved))}
        {!text && list("Recent", named(recent.slice(0, 5)))}
        {list(
          counted(found.length, text ? "match" : "stream", text ? "matches" : "streams"),
          found.slice(0, shown),
        )}
        {found.length > shown && <Button onClick={() => setShown(shown * 4)}>Show more</Button>}
        {!found.length && (
          <p class="empty muted">
            {streams.length
              ? "No stream has that name or code."
              : "This project has no streams yet. Ask your supervisor to add them, then sync."}
          </p>
        )}
      </div>
    </Screen>
  );
}
