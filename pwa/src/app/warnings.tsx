import type { Project } from "../core/project.ts";
import { DAY, MINUTE, millis } from "../core/zone.ts";
import { Button, counted, duration, go, Notice } from "../kit/index.ts";
import { update } from "./installing.ts";
import { phone } from "./session.ts";
import { saveToFile } from "./syncing.ts";

const CLOCK_TOLERANCE_MS = 3 * MINUTE;
const LONG_UNSENT_MS = 3 * DAY;

/** Stays on every screen until the save goes through. */
export function StorageAlarm() {
  const project = phone.projects.find(({ replica }) => replica.storageError);
  if (!project) return null;
  const full = project.replica.storageError?.name === "QuotaExceededError";
  return (
    <section class="alarm" aria-label="Storage warning">
      <Notice tone="bad" title="Not saved: keep the app open">
        <p>
          {full
            ? "This phone is full. Delete some photos or videos."
            : "This phone’s storage is not answering."}{" "}
          Fishtally is holding your entries and keeps trying.
        </p>
        <Button icon="download" onClick={() => saveToFile(project, "unsent")}>
          Save records to a file
        </Button>
      </Notice>
    </section>
  );
}

export function InsecureWarning() {
  if (isSecureContext) return null;
  return (
    <Notice tone="bad" title="This page cannot work offline">
      <p>
        Its address is not secure, so the app will not open without signal. Ask your supervisor for
        the address that starts with https.
      </p>
    </Notice>
  );
}

function ClockWarning({ project }: { project: Project }) {
  const { clockError = 0, syncedAt = 0 } = project.membership;
  // Out of signal, a clock that has jumped back is the only fault that can be seen.
  const wentBack = syncedAt - Math.max(clockError, 0) - Date.now();
  const error = wentBack > Math.max(CLOCK_TOLERANCE_MS, -clockError) ? -wentBack : clockError;
  if (Math.abs(error) < CLOCK_TOLERANCE_MS) return null;
  const title = `This phone’s clock is ${duration(Math.abs(error))} ${error > 0 ? "fast" : "slow"}`;
  return (
    <Notice tone="warning" icon="clock" title={title}>
      <p>Your records take their times from it. Set the date and time to automatic, then sync.</p>
    </Notice>
  );
}

function UnsentWarning({ project }: { project: Project }) {
  const { records, since } = project.unsent();
  const waited = since ? Date.now() - millis(since) : 0;
  if (waited < LONG_UNSENT_MS) return null;
  const title = `${counted(records, "record")} unsent for up to ${duration(waited)}`;
  return (
    <Notice tone="warning" icon="phone" title={title}>
      <p>
        Work for {project.membership.name} would be lost with this phone. Find signal, or save it to
        a file for your supervisor.
      </p>
      <Button icon="download" onClick={() => saveToFile(project, "unsent")}>
        Save records to a file
      </Button>
    </Notice>
  );
}

/** Only on the home and sync screens, so that nothing interrupts a count. */
export function Warnings({ project }: { project: Project }) {
  return (
    <>
      <InsecureWarning />
      {!project.membership.token && (
        <Notice tone="bad" title="This phone is no longer enrolled">
          <p>Your records are safe and you can keep working. Sending them needs a new code.</p>
          <Button onClick={() => go("enrol")}>Enter a new code</Button>
        </Notice>
      )}
      <ClockWarning project={project} />
      {phone.projects.map((each) => (
        <UnsentWarning key={each.membership.id} project={each} />
      ))}
      {update.value && (
        <Notice icon="download" title="A new version is ready">
          <p>Updating takes a moment, and keeps all your records.</p>
          <Button onClick={update.value}>Update now</Button>
        </Notice>
      )}
    </>
  );
}
