/** Moving a saved survey to the stream or species that it should have been entered under. */

import { useState } from "preact/hooks";
import { Chips, Input, More, optionsOf, Row } from "../kit/index.ts";
import { matching } from "./search.ts";
import { keepVisit, type Line, type Streams, streamsByCode, type Visit } from "./visit.ts";

const SHOWN = 5;

export function Moving({ project, visit, line }: { project: Streams; visit: Visit; line: Line }) {
  const [text, setText] = useState("");
  const found = text.trim() ? matching(streamsByCode(project), text) : undefined;
  const toStream = (stream: string) => {
    setText("");
    if (stream === visit.shared.stream) return;
    keepVisit(project, { ...visit, shared: { ...visit.shared, stream, reach: undefined } });
  };
  return (
    <More title="Wrong stream or species?">
      <Chips
        label="Move to species"
        options={optionsOf(project.register("species"))}
        value={visit.species}
        onChange={(species = visit.species) =>
          keepVisit(project, { ...visit, species, lines: { [species]: line } })
        }
      />
      <Input label="Move to stream" placeholder="Name or code" value={text} onText={setText} />
      {found?.length === 0 && <p class="muted">No stream has that name or code.</p>}
      {Boolean(found?.length) && (
        <ul class="rows">
          {found?.slice(0, SHOWN).map(({ code, name }) => (
            <Row key={code} title={name} detail={code} onClick={() => toStream(code)} />
          ))}
        </ul>
      )}
    </More>
  );
}
