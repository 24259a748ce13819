import type { Project } from "../core/project.ts";
import {
  ago,
  ask,
  Button,
  counted,
  dotted,
  go,
  goHome,
  Icon,
  locate,
  Notice,
  Row,
  recordPosition,
  sound,
  Toggle,
  useNow,
} from "../kit/index.ts";
import { InstallHelp } from "./enrol.tsx";
import { worksOffline } from "./installing.ts";
import type { ScreenProps } from "./kind.ts";
import { Screen } from "./screen.tsx";
import { chosenProject, phone, storageIsKept } from "./session.ts";
import { progressOf, saveToFile, syncNow } from "./syncing.ts";

export function LastSync({ project }: { project: Project }) {
  const now = useNow();
  const { syncedAt } = project.membership;
  return <p class="muted">{syncedAt ? `Last synced ${ago(now - syncedAt)}` : "Not synced yet"}</p>;
}

function Status({ project }: { project: Project }) {
  const { records } = project.unsent();
  const { trouble } = progressOf(project);
  return (
    <section class="card" aria-live="polite">
      <div>
        <h2>{records ? `${counted(records, "record")} only on this phone` : "Nothing to send"}</h2>
        <LastSync project={project} />
      </div>
      {trouble && trouble.cause !== "revoked" && (
        <Notice tone="warning" title="Could not sync">
          <p>{trouble.message} Nothing is lost, and the app keeps trying.</p>
        </Notice>
      )}
      {worksOffline.value && (
        <p>
          <span class="badge good">
            <Icon name="check" />
            Ready to work offline
          </span>
        </p>
      )}
      {storageIsKept.value === false && (
        <p class="muted">
          The browser may clear its storage if the phone fills up. Sync whenever you can.
        </p>
      )}
    </section>
  );
}

function Projects({ project }: { project: Project }) {
  const signOut = async () => {
    const { records } = project.unsent();
    const lines = [
      records ? `${counted(records, "record")} will stay unsent on this phone.` : "",
      "You will need a new code from your supervisor to come back.",
    ].filter(Boolean);
    const title = `Sign out of ${project.membership.name}?`;
    if (!(await ask({ title, lines, yes: "Sign out", danger: true }))) return;
    await phone.signOut(project);
    goHome();
  };
  const choose = (chosen: Project) => {
    chosenProject.value = chosen.membership.id;
    goHome();
  };
  return (
    <section class="stack">
      <h2 class="eyebrow">Projects</h2>
      <ul class="rows">
        {phone.projects.map((each) => {
          const { id, name, person, signedOut } = each.membership;
          const { records } = each.unsent();
          if (signedOut && !records) return null;
          return (
            <Row
              key={id}
              title={name}
              detail={dotted(person, signedOut && "signed out", records && `${records} to send`)}
              end={each === project && <span class="badge info">Open</span>}
              onClick={() => (signedOut ? go("enrol") : choose(each))}
            />
          );
        })}
        <Row lead={<Icon name="plus" />} title="Add a project" onClick={() => go("enrol")} />
      </ul>
      <Button look="quiet" onClick={signOut}>
        Sign out of this project
      </Button>
    </section>
  );
}

function Preferences() {
  const setPosition = (on?: boolean) => {
    recordPosition.value = Boolean(on);
    // Brings up the phone's own question now, rather than in mid-count.
    locate(
      () => {},
      () => {
        recordPosition.value = false;
        const lines = ["Allow location for Fishtally in the phone’s settings, then try again."];
        ask({ title: "The phone refused", lines, yes: "OK" });
      },
    );
  };
  return (
    <section class="stack">
      <h2 class="eyebrow">This phone</h2>
      <div class="card">
        <Toggle
          label="Beep on each tally"
          value={sound.value}
          onChange={(on) => (sound.value = Boolean(on))}
        />
        <Toggle
          label="Record GPS positions"
          hint="A save never waits for one."
          value={recordPosition.value}
          onChange={setPosition}
        />
      </div>
      <InstallHelp />
    </section>
  );
}

export function SyncScreen({ project }: ScreenProps) {
  const { busy } = progressOf(project);
  const dock = project.membership.token && (
    <Button look="main" icon="sync" onClick={() => syncNow(project, true)}>
      {busy ? "Syncing…" : "Sync now"}
    </Button>
  );
  return (
    <Screen title="Sync" dock={dock}>
      <div class="columns">
        <div class="stack loose">
          <Status project={project} />
          <section class="stack">
            <h2 class="eyebrow">No signal for weeks?</h2>
            <ul class="rows">
              <Row
                lead={<Icon name="download" />}
                title="Save unsent work to a file"
                detail="Your supervisor can import it. Syncing later makes no duplicates."
                onClick={() => saveToFile(project, "unsent")}
              />
              <Row
                lead={<Icon name="download" />}
                title="Save everything to a file"
                detail="All that this phone has ever recorded for the project."
                onClick={() => saveToFile(project, "all")}
              />
            </ul>
          </section>
        </div>
        <div class="stack loose">
          <Projects project={project} />
          <Preferences />
        </div>
      </div>
    </Screen>
  );
}
