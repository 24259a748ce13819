/** What appears over or above a screen: sheets, questions, notices and brief confirmations. */

import { signal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Button } from "./buttons.tsx";
import { feedback } from "./device.ts";
import { Icon, type IconName } from "./icon.tsx";
import { path, settle } from "./navigation.ts";

const TOAST_MS = 2_500;

export function Sheet(props: { title: string; onClose(): void; children: ComponentChildren }) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    dialog.current?.showModal();
    settle();
    return settle;
  }, []);
  return (
    <dialog ref={dialog} class="sheet" aria-labelledby={id} onClose={props.onClose}>
      <div class="sheet-head">
        <h2 id={id} tabIndex={-1} autofocus>
          {props.title}
        </h2>
        <Button look="quiet" icon="close" label="Close" onClick={props.onClose} />
      </div>
      {props.children}
    </dialog>
  );
}

interface Question {
  title: string;
  lines?: string[];
  yes: string;
  no?: string;
  danger?: boolean;
}

const question = signal<(Question & { answer(yes: boolean): void }) | undefined>(undefined);
path.subscribe(() => question.peek()?.answer(false));

export function ask(asked: Question): Promise<boolean> {
  question.peek()?.answer(false);
  return new Promise((resolve) => {
    const answer = (yes: boolean) => {
      question.value = undefined;
      resolve(yes);
    };
    question.value = { ...asked, answer };
  });
}

/** Asks about unusual entries, all in one sheet, leaving out those already `accepted`. */
export async function confirmUnusual(doubts: string[], accepted: string[] = []): Promise<boolean> {
  const lines = doubts.filter((doubt) => !accepted.includes(doubt));
  return (
    !lines.length || ask({ title: "Is this right?", lines, yes: "Yes, save", no: "Change it" })
  );
}

const message = signal("");
let clearing = 0;

export function toast(text: string): void {
  message.value = text;
  clearTimeout(clearing);
  clearing = window.setTimeout(() => (message.value = ""), TOAST_MS);
}

/** Says so only once the write is in storage. If it fails, the screen's warning says that. */
export function announceSaved(project: { saved(): Promise<void> }, text: string): void {
  project.saved().then(
    () => {
      feedback("saved");
      toast(text);
    },
    () => feedback("problem"),
  );
}

export function Overlays() {
  const asked = question.value;
  return (
    <>
      {asked && (
        <Sheet title={asked.title} onClose={() => asked.answer(false)}>
          {asked.lines?.map((line) => (
            <p key={line}>{line}</p>
          ))}
          <div class="actions">
            <Button onClick={() => asked.answer(false)}>{asked.no ?? "Go back"}</Button>
            <Button look={asked.danger ? "danger" : "main"} onClick={() => asked.answer(true)}>
              {asked.yes}
            </Button>
          </div>
        </Sheet>
      )}
      <div class="toast" role="status">
        {message.value && (
          <p>
            <Icon name="check" />
            {message.value}
          </p>
        )}
      </div>
    </>
  );
}

interface NoticeProps {
  title: string;
  tone?: "info" | "good" | "warning" | "bad";
  icon?: IconName;
  children?: ComponentChildren;
}

export function Notice({ title, tone = "info", icon, children }: NoticeProps) {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : undefined}>
      <Icon name={icon ?? (tone === "good" ? "check" : "alert")} />
      <div>
        <strong>{title}</strong>
        {children}
      </div>
    </div>
  );
}
