import { useState } from "preact/hooks";
import { Trouble } from "../core/calls.ts";
import {
  Button,
  counted,
  goHome,
  Notice,
  path,
  showFirstError,
  TextField,
  toast,
} from "../kit/index.ts";
import { deviceName, install, isInstalled, isIos } from "./installing.ts";
import { Screen } from "./screen.tsx";
import { askToKeepStorage, chosenProject, phone } from "./session.ts";
import { saveToFile, syncNow } from "./syncing.ts";
import { InsecureWarning } from "./warnings.tsx";

export function InstallHelp({ first }: { first?: boolean }) {
  if (isInstalled || !isSecureContext) return null;
  return (
    <Notice icon="phone" title={first ? "First, install the app" : "Install the app"}>
      {install.value ? (
        <Button look="solid" icon="download" onClick={install.value}>
          Install Fishtally
        </Button>
      ) : (
        !isIos && (
          <p>
            <b>Android:</b> in Chrome’s ⋮ menu, choose <b>Add to Home screen</b>, then Install.
          </p>
        )
      )}
      {deviceName() !== "Android" && (
        <p>
          <b>iPhone or iPad:</b> in Safari, tap Share, then <b>Add to Home Screen</b>. Open
          Fishtally from there and type {first ? "your" : "a new"} code: it does not share records
          with Safari.
        </p>
      )}
    </Notice>
  );
}

function LeftBehind() {
  const left = phone.projects.filter((each) => each.membership.signedOut && each.unsent().records);
  return left.map((project) => (
    <Notice
      key={project.membership.id}
      tone="warning"
      title={`${counted(project.unsent().records, "record")} for ${project.membership.name}`}
    >
      <p>Still only on this phone. Enrol in that project again to send, or save to a file.</p>
      <Button icon="download" onClick={() => saveToFile(project, "unsent")}>
        Save records to a file
      </Button>
    </Notice>
  ));
}

export function Enrol() {
  // A link only fills the code in. It works once, and must not be used up in a QR scanner's
  // browser or in Safari, whose storage the installed app cannot see.
  const linked = new URLSearchParams(path.value).get("enrol") || undefined;
  const [code, setCode] = useState(linked);
  const [error, setError] = useState<string>();
  const [busy, setBusy] = useState(false);

  const refuse = (message: string) => {
    setError(message);
    showFirstError();
  };
  const enrol = async () => {
    if (busy) return;
    if (!code) return refuse("type the code from your supervisor");
    setBusy(true);
    try {
      const project = await phone.enrol(code, deviceName());
      chosenProject.value = project.membership.id;
      goHome();
      toast(`Enrolled as ${project.membership.person}`);
      askToKeepStorage();
      syncNow(project);
    } catch (error) {
      refuse((error instanceof Trouble ? error : new Trouble("storage")).message);
      setBusy(false);
    }
  };

  const dock = (
    <Button look="main" disabled={busy} onClick={enrol}>
      {busy ? "Enrolling…" : "Enrol this phone"}
    </Button>
  );
  return (
    <Screen title={phone.projects.length ? "Enrol in a project" : "Fishtally"} dock={dock}>
      <div class="stack loose narrow">
        <div class="welcome">
          <img src="icon.svg" alt="" width={84} height={84} />
          <h2>Field records, no signal needed</h2>
          <p class="muted">Install the app, then enrol it with a code.</p>
        </div>
        <InsecureWarning />
        <LeftBehind />
        <InstallHelp first />
        <form
          class="code"
          onSubmit={(event) => {
            event.preventDefault();
            enrol();
          }}
        >
          <TextField
            code
            label="Enrolment code"
            hint="from your supervisor"
            placeholder="····-····"
            value={code}
            onChange={setCode}
            error={error}
          />
        </form>
      </div>
    </Screen>
  );
}
