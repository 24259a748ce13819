"""The phone app with 10,000 simulated records, no server, and the CPU slowed four times.

The records are first all unsent, as after weeks without signal, and then all synced.
"""

import gzip
import statistics
import tempfile
import uuid
from pathlib import Path

from playwright.sync_api import sync_playwright

from fishtally_server.assets import PHONE_APP
from fishtally_sync import changes
from fishtally_sync.creel.fieldwork import Catch, Interview
from tests.browser.creel_day import CreelDay
from tests.browser.phone import CreelHandset
from tests.running import Server

RECORDS = 10_000
SLOWDOWN = 4
STARTS = 3
TAPS = 9
SYNC = "**/api/v1/sync"

ADD_TO_LOG = """([project, changes]) => new Promise(done => {
    indexedDB.open("fishtally").onsuccess = ({target: {result: database}}) => {
        const transaction = database.transaction("log", "readwrite");
        changes.forEach((change, index) => transaction.objectStore("log").add(
            {project, position: index + 1, group: index - index % 2 + 1, change}));
        transaction.oncomplete = () => done(database.close());
    };
})"""

# The app tells other tabs of each write as soon as it is stored, which marks the end of a save.
STOPWATCH = """
    window.started = new Promise(done => new MutationObserver((_, observer) => {
        if (!document.querySelector(".dock")) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => done(performance.now())));
    }).observe(document, {childList: true, subtree: true}));
    addEventListener("click", ({timeStamp}) => {
        window.saved = new Promise(done => {
            BroadcastChannel.prototype.postMessage = () => done(performance.now() - timeStamp);
        });
    }, true);
"""


class SlowHandset(CreelHandset):
    def prepare(self):
        session = self.context.new_cdp_session(self.page)
        self.page.add_init_script(STOPWATCH)
        session.send("Emulation.setCPUThrottlingRate", {"rate": SLOWDOWN})

    def timed_tap(self, name):
        self.tap(name)
        return self.page.evaluate("window.saved")


def simulated_changes(day):
    for number in range(RECORDS // 2):
        end = day.at(-(number % 60) * 24 * 60 - 30)
        start = day.at(-(number % 60) * 24 * 60 - 150)
        party = {"anglers": 2, "angler_type": "bank", "target": ["coho"], "intent": "keep"}
        interview = Interview(
            section="upper", date=end.date(), started_at=start, ended_at=end, **party
        )
        fish = Catch(interview=str(uuid.uuid4()), species="coho", kept=1, mark="AD")
        for change in (changes.create(interview, fish.interview), changes.create(fish)):
            yield change.model_dump(mode="json", exclude_none=True)


def measure(phone, label, count_number):
    starts = []
    for _ in range(STARTS):
        phone.close()
        phone.open()
        starts.append(phone.page.evaluate("window.started"))
    saves = []
    for _ in range(3):
        phone.begin_interview()
        saves.append(phone.timed_tap("Save as Finished"))
    phone.start_count(count_number)
    tallies = [phone.timed_tap("Bank") for _ in range(TAPS)]
    phone.finish_count()
    phone.close()
    print(f"{RECORDS:,} records, {label}")
    for name, times, target in (
        ("offline start", starts, 1000),
        ("tally tap stored", tallies, 100),
        ("interview stored", saves, 100),
    ):
        median, worst = statistics.median(times), max(times)
        print(f"  {name:18}{median:6.0f} ms, at worst {worst:.0f} (target: under {target:,})")


def run(playwright, server, folder):
    day = CreelDay()
    project = server.add_project(*day.registers(), *(day.assignment(days=n) for n in range(30)))
    phone = CreelHandset(playwright, server.url, folder).open().join(server, project)
    slow = SlowHandset(playwright, server.url, folder)
    try:
        # Enrolling again queues the whole log, through the app's own code.
        phone.page.evaluate(ADD_TO_LOG, [project.id, list(simulated_changes(day))])
        phone.context.route(SYNC, lambda route: route.abort())
        phone.tap("Sync")
        phone.tap("Add a project")
        phone.fill("Enrolment code", server.invite(project))
        phone.tap("Enrol this phone")
        phone.page.get_by_text(f"{RECORDS // 2:,} to send").wait_for(timeout=120_000)
        phone.close()
        server.stop()
        measure(slow, "all unsent", 1)

        server.start()
        phone.open().page.get_by_text("All sent").wait_for(timeout=600_000)
        phone.close()
        server.stop()
        measure(slow, "all synced", 2)
    finally:
        phone.close()
        slow.close()


def main():
    size = sum(len(gzip.compress(script.read_bytes())) for script in PHONE_APP.rglob("*.js"))
    print(f"Gzipped script: {size / 1000:.1f} kB (target: at most 100)")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder, "data")).start()
        try:
            run(playwright, server, Path(folder, "phone"))
        finally:
            server.stop()


if __name__ == "__main__":
    main()
