import { useErrorBoundary } from "preact/hooks";
import { Button, Icon, Notice, Overlays, path, settling } from "../kit/index.ts";
import { Enrol } from "./enrol.tsx";
import type { Kind, ScreenProps } from "./kind.ts";
import { RecordScreen, Records } from "./records.tsx";
import { Gone, Screen } from "./screen.tsx";
import { currentProject, kindOf } from "./session.ts";
import { SyncScreen } from "./sync-screen.tsx";
import { progressOf } from "./syncing.ts";

const SHARED: Kind["screens"] = { records: Records, record: RecordScreen, sync: SyncScreen };

settling.subscribe((on) => document.body.classList.toggle("settling", on));

/** Without its settings the app would not even know the project's time zone. */
function NotReady({ project }: ScreenProps) {
  const known = kindOf(project);
  const { trouble } = progressOf(project);
  return (
    <Screen title="Today">
      <div class="empty">
        <Icon name="sync" />
        <h2>{known ? "Fetching the project…" : "This project needs a newer app"}</h2>
        <p class="muted">{trouble?.message ?? "Stay in signal until this is done."}</p>
      </div>
    </Screen>
  );
}

export function Failure({ title, error }: { title: string; error: unknown }) {
  return (
    <Screen title="Fishtally">
      <Notice tone="bad" title={title}>
        <p>Nothing has been deleted. Do not clear the browser’s data or remove the app.</p>
        <p>If this goes on, restart the phone and show your supervisor this: {String(error)}</p>
        <Button onClick={() => location.reload()}>Try again</Button>
      </Notice>
    </Screen>
  );
}

function Route() {
  const [error] = useErrorBoundary();
  const project = currentProject.value;
  const [name = "", ...args] = path.value.split("/");
  if (error) return <Failure title="This screen could not be shown" error={error} />;
  if (!project || /^enrol\b/.test(name)) return <Enrol />;
  const screens = project.membership.finishedEpoch ? kindOf(project)?.screens : undefined;
  const Shown = SHARED[name] ?? screens?.[name] ?? (name ? Gone : NotReady);
  return <Shown project={project} args={args} />;
}

export function App() {
  return (
    <>
      <Route key={path.value} />
      <Overlays />
    </>
  );
}
