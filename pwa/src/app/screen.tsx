import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Project } from "../core/project.ts";
import { Button, back, figure, go, goHome, Icon, path } from "../kit/index.ts";
import { currentProject } from "./session.ts";
import { StorageAlarm, Warnings } from "./warnings.tsx";

const TABS = [
  { to: "", label: "Today", icon: "today" },
  { to: "records", label: "My records", icon: "list" },
  { to: "sync", label: "Sync", icon: "sync" },
] as const;

const openTab = (to: string) => (to ? go(to, { replace: path.value !== "" }) : goHome());

function SyncPill({ project }: { project: Project }) {
  const { records } = project.unsent();
  const waiting = records > 0 || !project.membership.syncedAt;
  return (
    <button type="button" class="sync-pill" onClick={() => openTab("sync")}>
      <span class={waiting ? "badge warning" : "badge good"}>
        <Icon name={waiting ? "phone" : "check"} />
        {records ? `${figure(records)} to send` : waiting ? "Not synced" : "All sent"}
      </span>
    </button>
  );
}

function Tabs() {
  return (
    <nav class="tabs" aria-label="Main">
      {TABS.map(({ to, label, icon }) => (
        <button
          type="button"
          key={to}
          aria-current={to === path.value ? "page" : undefined}
          onClick={() => openTab(to)}
        >
          <Icon name={icon} />
          {label}
        </button>
      ))}
    </nav>
  );
}

interface Props {
  title: string;
  subtitle?: string;
  /** Stays under the thumb, below the part that scrolls. */
  dock?: ComponentChildren;
  /** At the end of the title bar. */
  action?: ComponentChildren;
  children: ComponentChildren;
}

/** The frame of every screen. The three main screens get tabs, and the rest get Back. */
export function Screen({ title, subtitle, dock, action, children }: Props) {
  const project = currentProject.value;
  const main = project && TABS.some(({ to }) => to === path.value);
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = `${title} · Fishtally`;
  }, [title]);
  useEffect(() => heading.current?.focus(), []);
  return (
    <div class="screen">
      <header class="bar">
        {project && !main && <Button look="quiet" icon="back" label="Back" onClick={back} />}
        <div class="bar-titles">
          <h1 ref={heading} tabIndex={-1}>
            {title}
          </h1>
          {(subtitle || main) && <p>{subtitle ?? project?.membership.name}</p>}
        </div>
        {action ?? (main && <SyncPill project={project} />)}
      </header>
      <StorageAlarm />
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it */}
      <main tabIndex={0}>
        {main && path.value !== "records" && <Warnings project={project} />}
        {children}
      </main>
      {dock && <footer class="dock">{dock}</footer>}
      {main && <Tabs />}
    </div>
  );
}

/** For a path whose draft or record is gone, as when another tab has finished it. */
export function Gone() {
  const here = path.peek();
  useEffect(() => {
    if (path.peek() === here) back();
  }, []);
  return null;
}
