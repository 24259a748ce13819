/** Starting interviews, and the prompt for every Nth party. */

import { useState } from "preact/hooks";
import {
  Button,
  Chips,
  capital,
  counted,
  dotted,
  feedback,
  go,
  Icon,
  locate,
  Row,
  Sheet,
} from "../kit/index.ts";
import {
  changeTurn,
  interviewDraft,
  openInterviews,
  setTurn,
  startInterview,
  turnOf,
  updateInterview,
} from "./interviewing.ts";
import { type Creel, placeName, type Work } from "./plan.ts";

export const ANGLER_TYPES = [
  { type: "bank", icon: "person" },
  { type: "boat", icon: "boat" },
] as const;

type Props = { project: Creel; work: Work };

const ordinal = (n: number) => `${n}${["th", "st", "nd", "rd"][n > 20 ? n % 10 : n] ?? "th"}`;
const everyNthParty = (n: number) => (n === 1 ? "Every party" : `Every ${ordinal(n)} party`);

/** The first tap of an interview also says bank or boat. */
export function PartyButtons({ project, work, look }: Props & { look: "solid" | "plain" }) {
  const begin = (type: string) => {
    const id = startInterview(project, work, type);
    locate((position) => {
      const [draft, saved] = [interviewDraft(project, id), project.get("interview", id)];
      if (saved) project.edit(saved, { position });
      else if (draft) updateInterview(project, id, { position }, { touched: draft.touched });
    });
    go(`interview/${id}`);
  };
  return (
    <div class="actions">
      {ANGLER_TYPES.map(({ type }) => (
        <Button key={type} look={look} onClick={() => begin(type)}>
          <small>Interview</small> {capital(type)} party
        </Button>
      ))}
    </div>
  );
}

export function PartyTurn({ project, work }: Props) {
  const [choosing, setChoosing] = useState(false);
  const { everyNth, toSkip } = turnOf(project, work);
  const skip = () => {
    feedback("tally");
    setTurn(project, work, { everyNth, toSkip: toSkip - 1 });
  };
  const choose = (chosen = everyNth) => {
    changeTurn(project, work, chosen);
    setChoosing(false);
  };
  const prompt = toSkip
    ? `Pass by ${counted(toSkip, "party", "parties")}`
    : "Interview the next party";
  return (
    <div class="turn">
      <button type="button" class="row-text" onClick={() => setChoosing(true)}>
        <strong aria-live="polite">{prompt}</strong>{" "}
        <span class="muted">
          {everyNthParty(everyNth)} · <u>change</u>
        </span>
      </button>
      {toSkip > 0 && <Button onClick={skip}>Passed one</Button>}
      {choosing && (
        <Sheet title="Too many parties?" onClose={() => setChoosing(false)}>
          <p>Take them by turn, never by who looks to have fish. The app keeps count.</p>
          <Chips
            label="Interview"
            options={[1, 2, 3, 4, 5, 10].map((value) => ({ value, label: everyNthParty(value) }))}
            value={everyNth}
            onChange={choose}
          />
        </Sheet>
      )}
    </div>
  );
}

export function UnsavedInterviews({ project }: { project: Creel }) {
  const drafts = openInterviews(project);
  if (!drafts.length) return null;
  return (
    <ul class="rows unsaved">
      {drafts.map(({ id, fields, before }) => (
        <Row
          key={id}
          lead={<Icon name="alert" />}
          title={before ? "Correction not saved yet" : "Interview not saved yet"}
          detail={dotted(fields.time, placeName(project, fields))}
          onClick={() => go(`interview/${id}`)}
        />
      ))}
    </ul>
  );
}
