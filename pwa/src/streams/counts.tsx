/** The parts of one species' count, and the keypad that fills them. */

import { useState } from "preact/hooks";
import { Chip, capital, FieldError, figure, Keypad } from "../kit/index.ts";
import type { Counts, Part } from "./checks.ts";

interface Props {
  parts: readonly Part[];
  part: Part;
  counts: Counts;
  onPart(part: Part): void;
  onChange(counts: Counts): void;
  error?: string;
}

export function CountPad({ parts, part, counts, onPart, onChange, error }: Props) {
  // The first key after choosing a part replaces its number, as typing over a selection does.
  const [typingIn, setTypingIn] = useState<Part>();
  const present = (which: Part) => Boolean(counts.uncounted?.includes(which));
  const others = counts.uncounted?.filter((each) => each !== part) ?? [];
  const shown = (which: Part) => {
    const count = counts[which];
    return present(which) ? "Present" : count === undefined ? "–" : figure(count);
  };
  const togglePresent = () =>
    onChange({ [part]: undefined, uncounted: present(part) ? others : [...others, part] });
  return (
    <div class="count-pad">
      <div class="parts">
        {parts.map((each) => (
          <Chip
            key={each}
            on={each === part}
            onClick={() => {
              setTypingIn(undefined);
              onPart(each);
            }}
          >
            <small>{capital(each)}</small> <b>{shown(each)}</b>
          </Chip>
        ))}
      </div>
      <FieldError error={error} />
      <Keypad
        value={typingIn === part ? counts[part] : undefined}
        onChange={(count) => {
          setTypingIn(part);
          onChange({ [part]: count, uncounted: others });
        }}
      />
      <Chip on={present(part)} onClick={togglePresent}>
        {capital(part)}: present, not counted
      </Chip>
    </div>
  );
}
