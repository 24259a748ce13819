"""A phone running the app in Chromium, and the steps that a clerk takes on it."""

import os
import re
import signal
from contextlib import suppress
from pathlib import Path

from playwright.sync_api import Error, expect

from fishtally_server.accounts import devices
from tests.browser.chromium import PHONE, launch_options

AXE = Path(__file__).parents[2] / "pwa" / "node_modules" / "axe-core" / "axe.min.js"

expect.set_options(timeout=20_000)

_STORED = """store => new Promise((resolve, reject) => {
    const opening = indexedDB.open("fishtally");
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
        const rows = opening.result.transaction(store).objectStore(store).getAll();
        rows.onsuccess = () => { opening.result.close(); resolve(rows.result); };
    };
})"""

# Contrast is judged at rest, and not in the flash that follows a tap.
_SETTLE = """() => document.getAnimations()
    .filter(each => each.effect.getComputedTiming().endTime < Infinity)
    .forEach(each => each.finish())"""

_LAYOUT_FAULTS = """() => {
    const faults = [];
    const top = document.querySelector("dialog[open]") ?? document;
    for (const control of top.querySelectorAll("button, a, input, select, textarea, summary")) {
        const least = control.matches(".tally") ? 64 : 48;
        const [width, height] = [control.offsetWidth, control.offsetHeight];
        const name = control.ariaLabel ?? control.textContent ?? control.id;
        if (control.checkVisibility() && Math.min(width, height) < least)
            faults.push(`"${name}" is only ${width} by ${height} px`);
    }
    for (const box of document.querySelectorAll("html, main, header, footer, dialog, button"))
        if (box.scrollWidth > box.clientWidth + 1)
            faults.push(`${box.tagName} "${box.textContent.slice(0, 40)}" overflows sideways`);
    return faults;
}"""


class Handset:
    """Its storage is a folder, so it outlives the browser. `taps` counts the taps made on it."""

    def __init__(self, playwright, url, folder, **options):
        self.playwright, self.url, self.folder = playwright, url, folder
        self.options = launch_options() | PHONE | options
        self.context = self.page = self.server = self.project = None
        self.faults = []
        self.taps = 0

    def open(self, link=""):
        """A cold start, as from the home screen."""
        chromium = self.playwright.chromium
        self.context = chromium.launch_persistent_context(self.folder, **self.options)
        self.context.on("weberror", lambda fault: self.faults.append(fault.error))
        self.context.on("console", self._note_blocked_content)
        self.page = self.context.pages[0]
        self.prepare()
        self.page.goto(f"{self.url}/app/{link}")
        self.page.get_by_role("heading", level=1).wait_for()
        return self

    def prepare(self):
        """For a subclass to set the page up before the app loads."""

    def _note_blocked_content(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def close(self):
        if self.context:
            with suppress(Error):
                self.context.close()

    def kill(self):
        """Ends the browser with no chance to tidy up, as a flat battery would."""
        self.stored("drafts")  # waits for the write of the last tap
        session = self.context.browser.new_browser_cdp_session()
        processes = session.send("SystemInfo.getProcessInfo")["processInfo"]
        os.kill(next(p["id"] for p in processes if p["type"] == "browser"), signal.SIGKILL)
        self.close()

    def button(self, name, group=None):
        """By the start of its name; within a group, such as "Anglers", by its whole name."""
        sheet = self.page.locator("dialog[open]")
        scope = sheet if sheet.count() else self.page
        if group:
            within = scope.get_by_role("group", name=re.compile(f"^{re.escape(group)}"))
            return within.get_by_role("button", name=name, exact=True).last
        return scope.get_by_role("button", name=re.compile(rf"^{re.escape(name)}(?!\w)")).last

    def tap(self, name, group=None, times=1):
        for _ in range(times):
            self.button(name, group).tap()
            self.taps += 1

    def fill(self, label, text):
        self.page.get_by_role("textbox", name=re.compile(f"^{re.escape(label)}")).last.fill(text)

    def sees(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()

    def is_on(self, title):
        expect(self.page.get_by_role("heading", level=1)).to_contain_text(title)

    def answer(self, name):
        """Answers a question if the last tap brought one up."""
        if self.page.locator("dialog[open]").count():
            self.tap(name)

    def stored(self, store):
        """The rows of one of the app's IndexedDB stores, such as "log" or "outbox"."""
        return self.page.evaluate(_STORED, store)

    def enrol(self, code):
        """Ends on the home screen, with the project pulled and the app ready to work offline."""
        self.fill("Enrolment code", code)
        self.tap("Enrol this phone")
        self.sees("All sent")
        self.page.evaluate("navigator.serviceWorker.ready.then(() => true)")
        return self

    def join(self, server, project, person="Clerk A"):
        """Enrols with a fresh code, and remembers the project for `sent`."""
        self.server, self.project = server, project

        async def invite(database):
            async with database.writing() as connection:
                return await devices.invite(connection, project, person)

        return self.enrol(server.with_database(invite))

    def sent(self, *models):
        """Syncs, and gives the server's records of each model."""
        self.sync()
        snapshot = self.server.snapshot(self.project)
        assert snapshot.held == []
        return [snapshot.records(model) for model in models]

    def sync(self):
        """From any of the three main screens, to the home screen."""
        self.tap("Sync")
        button = self.page.get_by_role("button", name="Sync now")
        with self.page.expect_response("**/api/v1/sync"):
            button.tap()
        expect(button).to_be_enabled()
        self.sees("All sent")
        self.go_home()

    def go_home(self):
        self.page.get_by_role("navigation").get_by_role("button").first.tap()

    def open_record(self, title, whose="Mine"):
        self.tap("My records")
        self.tap(whose)
        self.page.get_by_role("button", name=title).first.tap()

    def usability_faults(self):
        """Small targets, sideways scroll, and whatever axe-core finds, on the screen as it is."""
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(AXE.read_text(encoding="utf-8"))
        self.page.evaluate(_SETTLE)
        violations = self.page.evaluate("axe.run({preload: false}).then(r => r.violations)")
        found = [f"{v['id']}: {node['html']}" for v in violations for node in v["nodes"]]
        return self.page.evaluate(_LAYOUT_FAULTS) + found


class CreelHandset(Handset):
    def work_unscheduled(self, section):
        self.tap("Unscheduled work")
        self.tap(section)
        self.tap("Work here")

    def start_count(self, number=None):
        """From Today: the next count, or the one with this number."""
        if number:
            self.page.get_by_role("button", name=re.compile(rf"\d Count {number}\b")).first.tap()
        self.tap("Start")
        self.answer("Start now")
        self.is_on("Count")

    def finish_count(self):
        self.tap("Finish")
        self.tap("Save count")
        self.answer("Yes")
        self.is_on("Today")

    def count(self, bank=0, boat=0, number=None):
        self.start_count(number)
        self.tap("Bank", times=bank)
        self.tap("Boat", times=boat)
        self.finish_count()

    def begin_interview(self, anglers=1, started=None, place="Bank"):
        """`started` is a time such as "06:30"; by default, the half hour of about two hours ago."""
        self.tap(f"Interview {place} party")
        self.tap(str(anglers) if anglers < 5 else "5+", "Anglers")
        if anglers > 5:
            self.fill("Anglers", str(anglers))
        offered = self.page.get_by_role("group", name="Started fishing").get_by_role("button")
        times = offered.all_inner_texts()
        if started is None or started in times:
            self.tap(started or times[-6], "Started fishing")
        else:
            self.tap("Other", "Started fishing")
            self.fill("Exact start", started)

    def add_catch(self, species, kept=0, released=0, mark=None):
        self.tap(f"+ {species}", "Catch")
        self.tap("Kept: one more", times=kept)
        self.tap("Released: one more", times=released)
        if mark:
            self.tap(mark, "Fin mark")

    def interview(self, anglers=1, started=None, catch=(), finished=False, place="Bank"):
        """`catch` has lines such as ("Coho", 1, 0): species, kept, released and any mark."""
        self.begin_interview(anglers, started, place)
        for line in catch:
            self.add_catch(*line)
        self.tap("Save as Finished" if finished else "Save as Still fishing")
        self.answer("Yes, save")
        self.page.get_by_role("button", name="Discard").wait_for(state="detached")
