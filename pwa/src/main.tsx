import "./kit/theme.css";
import "./kit/controls.css";
import "./kit/surfaces.css";
import "./app/frame.css";
import { render } from "preact";
import { App, Failure } from "./app/app.tsx";
import { startInstalling } from "./app/installing.ts";
import { startSession } from "./app/session.ts";
import { startSyncing } from "./app/syncing.ts";
import { KINDS } from "./kinds.ts";
import { startNavigation } from "./kit/index.ts";

const root = document.getElementById("app") as HTMLElement;

startNavigation();
startInstalling();
startSession(KINDS).then(
  () => {
    render(<App />, root);
    startSyncing();
  },
  (error) => render(<Failure title="This phone’s storage would not open" error={error} />, root),
);
