"""A month's PDF from a database of a simulated year, and how long phones wait meanwhile."""

import statistics
import tempfile
import time
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import httpx

from fishtally_estimators import creel
from fishtally_server import clock
from fishtally_server.accounts import signing_in, users
from fishtally_server.console.visit import BROWSER_COOKIE
from fishtally_server.creel import drawing
from fishtally_server.creel.demo import fieldwork, river
from fishtally_server.spans import Span
from fishtally_server.storage import writing
from fishtally_server.storage.database import Database
from fishtally_server.storage.projects import Project
from fishtally_sync.creel.calendar import Season
from fishtally_sync.creel.fieldwork import Catch, Count, Interview
from fishtally_sync.project import Species
from tests.running import Server
from tests.site import OFFICE

YEAR = Span.year(clock.now().year - 1)
FISH = [creel.Species(f"S{number}", 0.15, marked_share=0.5) for number in range(10)]
FISHERY = creel.Fishery(species=FISH, parties_per_day=27)
RUNS, SYNCS = 5, 100


async def work_a_year(database: Database, project: Project) -> str:
    """Gives a signed-in browser's cookie."""
    sections = [str(number) for number in range(1, 22)]
    async with database.writing() as connection:
        for number in range(1, 13):
            month = YEAR.months_on(number - 1)
            draw = await drawing.draw_month(
                connection,
                project,
                OFFICE,
                number=number,
                first_day=month.first,
                seed="benchmark",
                sections=sections,
            )
            then = await drawing.load_month(connection, project, month, draw.data_version)
            now = await drawing.load_month(connection, project, month)
            fisheries = dict.fromkeys(sections, FISHERY)
            days = fieldwork.simulate(now, drawing.drawn_days(then, draw), fisheries)
            made = [change for day in days.values() for change in day]
            await writing.write(connection, project, made, OFFICE)
        user = await users.add_user(connection, "benchmark", "Benchmark", admin=True)
        return await signing_in.issue_ticket(connection, user, "browser")


def seconds(action: Callable[[], httpx.Response]) -> float:
    start = time.perf_counter()
    action().raise_for_status()
    return time.perf_counter() - start


def enrolled(server: Server, project: Project) -> Callable[[], httpx.Response]:
    """Gives one sync of one count, by a phone that is up to date."""
    phone = httpx.Client(base_url=server.url, trust_env=False, timeout=60)
    token = phone.post("/api/v1/enrol", json={"code": server.invite(project)}).json()["token"]
    phone.headers["Authorization"] = f"Bearer {token}"
    reply = {"cursor": None, "more": True}

    def sync() -> httpx.Response:
        fields = {"section": "1", "date": str(YEAR.months_on(12).first), "pass": 1, "anglers": 3}
        ids = {"id": str(uuid.uuid4()), "record": str(uuid.uuid4())}
        change = {**ids, "type": "count", "action": "create", "set": fields}
        response = phone.post("/api/v1/sync", json={"cursor": reply["cursor"], "changes": [change]})
        reply.update(response.json())
        return response

    while reply["more"]:
        sync()
    return sync


def show_waits(label: str, sync: Callable[[], httpx.Response]) -> None:
    waits = []
    for _ in range(SYNCS):
        waits.append(seconds(sync) * 1000)
        time.sleep(0.06)  # under the server's limit for one phone
    high = statistics.quantiles(waits, n=20)[-1]
    print(
        f"{label}: median {statistics.median(waits):.0f} ms, 95% {high:.0f}, worst {max(waits):.0f}"
    )


def measure(server: Server) -> None:
    records = river.first_records(Season(first=YEAR.first, last=YEAR.last))
    species = [Species(code=fish.name, name=f"Species {fish.name}") for fish in FISH]
    project = server.add_project(*records, *species)
    cookie = server.with_database(partial(work_a_year, project=project))
    found = server.snapshot(project)
    print(", ".join(f"{len(found.states(m)):,} {m.plural}" for m in (Count, Interview, Catch)))

    server.start()
    console = httpx.Client(
        base_url=server.url, cookies={BROWSER_COOKIE: cookie}, trust_env=False, timeout=120
    )
    reports = f"{project.url}/creel/reports"
    december = partial(console.get, f"{reports}/{YEAR}-12/pdf")
    print(f"The first PDF after the server starts: {seconds(december):.2f} s")
    for label, url in (
        ("December's PDF, with the whole season to date (target 2 s)", f"{reports}/{YEAR}-12/pdf"),
        ("January's PDF", f"{reports}/{YEAR}-01/pdf"),
        ("The season's PDF", f"{reports}/{YEAR}/pdf"),
        ("The home page", "/"),
    ):
        times = [seconds(partial(console.get, url)) for _ in range(RUNS)]
        print(f"{label}: median {statistics.median(times):.2f} s of {RUNS}")

    sync = enrolled(server, project)
    show_waits("A sync, with the server idle", sync)
    with ThreadPoolExecutor(1) as thread:
        syncing = thread.submit(show_waits, "A sync, while PDFs are made without pause", sync)
        while not syncing.done():
            seconds(december)
        syncing.result()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder) / "data")
        try:
            measure(server)
        finally:
            server.stop()


if __name__ == "__main__":
    main()
