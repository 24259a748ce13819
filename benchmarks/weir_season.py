"""A simulated weir with 20,000 taps a season: the console's pages, and the phone slowed four times.

Run as `python -m benchmarks.weir_season [SEASONS]`.
"""

import datetime as dt
import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.phone import SlowHandset
from fishtally_server.weir.template import hugh_smith_lake
from fishtally_sync.weir.fieldwork import Tally
from tests.browser.chromium import launch_options, sign_in
from tests.browser.phone import Handset
from tests.running import Server

TAPS, DAYS = 20_000, 100


def taps(seasons):
    today = dt.datetime.now(dt.UTC).date()
    for season in range(seasons):
        for number in range(TAPS):
            date = today - dt.timedelta(365 * season + number % DAYS)
            yield Tally(date=date, species="pink" if number % 3 else "sockeye", time="12:00:00")


def report(name, times, target=""):
    first, median = times[0], statistics.median(times[1:])
    print(f"{name:24} first {first:6.0f} ms, then {median:5.0f} ms {target}")


def time_console(playwright, server, project):
    browser = playwright.chromium.launch(**launch_options())
    page = browser.new_context(base_url=server.url).new_page()
    sign_in(page)
    for name in ("", "season", "counts", "recapture", "report"):
        url = f"{project.url}/weir/{name}?year={dt.datetime.now(dt.UTC).year}" if name else "/"
        times = []
        for _ in range(4):
            start = time.perf_counter()
            assert page.request.get(url).ok
            times.append(1_000 * (time.perf_counter() - start))
        report(f"console: {name or 'home'}", times)
    browser.close()


def time_phone(playwright, server, project, folder):
    phone = Handset(playwright, server.url, folder).open()
    slow = SlowHandset(playwright, server.url, folder)
    try:
        phone.fill("Enrolment code", server.invite(project))
        phone.tap("Enrol this phone")
        phone.button("Weir tally").wait_for(timeout=600_000)
        phone.page.evaluate("navigator.serviceWorker.ready.then(() => true)")
        phone.close()
        server.stop()
        starts = []
        for _ in range(4):
            slow.close()
            starts.append(slow.open().page.evaluate("window.started"))
        report("phone: offline start", starts, "(target: under 1,000 with 10,000 records)")
        slow.tap("Weir tally")
        saves = [slow.timed_tap("Sockeye") for _ in range(15)]
        report("phone: tap stored", saves, "(target: under 100)")
    finally:
        phone.close()
        slow.close()


def main(seasons=3):
    print(f"{seasons} seasons of {TAPS:,} taps")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder, "data"))
        project = server.add_project(*hugh_smith_lake(), *taps(seasons), kind="weir")
        server.add_admin()
        server.start()
        try:
            time_console(playwright, server, project)
            time_phone(playwright, server, project, Path(folder, "phone"))
        finally:
            server.stop()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
