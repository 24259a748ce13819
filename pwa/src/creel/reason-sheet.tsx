import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Button, Chips, options, Sheet, TextField } from "../kit/index.ts";
import type { Creel } from "./plan.ts";

const REASONS = options("Weather", "High water", "No access", "Vehicle or boat", "Illness");
const LONGEST_DETAIL = 3_000;

interface Props {
  project: Creel;
  /** Names the draft, so that closing the sheet loses nothing. */
  about: string;
  title: string;
  action: string;
  onSave(reason: string): void;
  onClose(): void;
  children?: ComponentChildren;
}

/** Why a day was missed or a pass abandoned. */
export function ReasonSheet({ project, about, title, action, onSave, onClose, children }: Props) {
  const name = `reason/${about}`;
  const draft = project.draft<{ choice?: string; detail?: string }>(name) ?? {};
  const [tried, setTried] = useState(false);
  const reason = [draft.choice, draft.detail].filter(Boolean).join(": ");
  const tooLong = reason.length > LONGEST_DETAIL;
  const save = () => {
    setTried(true);
    if (!reason || tooLong || !project.draft(name)) return;
    project.setDraft(name, undefined);
    onSave(reason);
    onClose();
  };
  return (
    <Sheet title={title} onClose={onClose}>
      {children}
      <Chips
        optional
        label="Why?"
        options={REASONS}
        value={draft.choice}
        onChange={(choice) => project.setDraft(name, { ...draft, choice })}
        error={tried && !reason ? "choose a reason, or type one" : undefined}
      />
      <TextField
        label="Other reason, or details"
        value={draft.detail}
        onChange={(detail) => project.setDraft(name, { ...draft, detail })}
        error={tooLong ? "is too long" : undefined}
      />
      <div class="actions">
        <Button look="main" onClick={save}>
          {action}
        </Button>
      </div>
    </Sheet>
  );
}
