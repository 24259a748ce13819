"""Sync beside express-pouchdb, with a crowd of phones, and as the log grows. Data is simulated.

It reads a server's CPU time and memory from /proc, so it needs Linux.
"""

import argparse
import itertools
import json
import os
import random
import re
import statistics
import tempfile
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from benchmarks.pouchdb import running_pouchdb
from fishtally_server.storage.projects import Project
from tests.running import Server

RECORDS, BATCH, PAGE, ROUNDS, PHONES = 20_000, 500, 2_000, 3, 200

chance = random.Random(1)
milliseconds = itertools.count(1_757_160_000_000)


def new_id(ordered: bool) -> str:
    """Phones make ids in order of time (UUID version 7). Other programs may make random ones."""
    start = next(milliseconds) if ordered else chance.getrandbits(48)
    return str(uuid.UUID(int=start << 80 | chance.getrandbits(80)))


def count(ordered: bool) -> dict[str, Any]:
    fields = {
        "section": str(chance.randint(1, 9)),
        "date": f"2025-09-{chance.randint(1, 30):02}",
        "pass": chance.randint(1, 3),
        "anglers": chance.randint(0, 80),
        "time": f"{chance.randint(6, 19):02}:{chance.randint(0, 59):02}",
        "note": chance.choice(["Water high and coloured", "Fog until ten", "Two drift boats"]),
    }
    ids = {"id": new_id(ordered), "record": new_id(ordered)}
    return ids | {"type": "count", "action": "create", "set": fields, "at": "2025-09-06T07:10:00Z"}


def call(port: int, method: str, path: str, body: str | None = None, **headers: str) -> Any:
    with closing(HTTPConnection("127.0.0.1", port, timeout=600)) as connection:
        connection.request(method, path, body, {"Content-Type": "application/json", **headers})
        response = connection.getresponse()
        text = response.read()
    assert response.status in (200, 201), text
    return json.loads(text)


@dataclass
class Phone:
    port: int
    token: str
    cursor: str | None = None

    def sync(self, changes: str = "[]") -> Any:
        body = f'{{"cursor":{json.dumps(self.cursor)},"changes":{changes}}}'
        reply = call(self.port, "POST", "/api/v1/sync", body, Authorization=f"Bearer {self.token}")
        assert all(result["status"] == "applied" for result in reply["results"])
        self.cursor = reply["cursor"]
        return reply

    def pull(self) -> int:
        pulled, more = 0, True
        while more:
            reply = self.sync()
            pulled, more = pulled + len(reply["records"]), reply["more"]
        return pulled


def phones(server: Server, project: Project, how_many: int) -> list[Phone]:
    return [Phone(server.port, token) for token in server.tokens(project, how_many)]


@dataclass
class Timing:
    pid: int
    wall: list[float] = field(default_factory=list)
    cpu: list[float] = field(default_factory=list)

    def _ticks(self) -> int:
        return sum(map(int, Path(f"/proc/{self.pid}/stat").read_text().split()[13:15]))

    @contextmanager
    def once(self) -> Iterator[None]:
        ticks, start = self._ticks(), time.perf_counter()
        yield
        self.wall.append(time.perf_counter() - start)
        self.cpu.append((self._ticks() - ticks) / os.sysconf("SC_CLK_TCK"))

    def medians(self) -> tuple[float, float]:
        return statistics.median(self.wall), statistics.median(self.cpu)


def beside_pouchdb(server: Server, folder: Path, ordered: bool) -> None:
    with running_pouchdb(folder / "pouchdb") as (port, pid):
        ours = {job: Timing(server.process.pid) for job in ("push", "pull")}
        theirs = {job: Timing(pid) for job in ours}
        for name in (f"river{number}" for number in range(ROUNDS)):
            batches = [[count(ordered) for _ in range(BATCH)] for _ in range(RECORDS // BATCH)]
            sender, receiver = phones(server, server.add_project(name=name), 2)
            bodies = [json.dumps(batch) for batch in batches]
            with ours["push"].once():
                assert sum(len(sender.sync(body)["results"]) for body in bodies) == RECORDS
            with ours["pull"].once():
                assert receiver.pull() == RECORDS

            call(port, "PUT", f"/{name}")
            documents = [[{"_id": c["record"], **c["set"]} for c in batch] for batch in batches]
            bodies = [json.dumps({"docs": batch}) for batch in documents]
            with theirs["push"].once():
                replies = (call(port, "POST", f"/{name}/_bulk_docs", body) for body in bodies)
                assert sum(each["ok"] for reply in replies for each in reply) == RECORDS
            with theirs["pull"].once():
                since = pulled = 0
                while pulled < RECORDS:
                    query = f"include_docs=true&limit={PAGE}&since={since}"
                    page = call(port, "GET", f"/{name}/_changes?{query}")
                    since, pulled = page["last_seq"], pulled + len(page["results"])
    print(f"{RECORDS:,} records in batches of {BATCH}, the median of {ROUNDS} rounds")
    for job, target in (("push", 1), ("pull", 2)):
        (wall, cpu), (peer_wall, peer_cpu) = ours[job].medians(), theirs[job].medians()
        print(
            f"  {job}  {RECORDS / wall:,.0f} a second, express-pouchdb {RECORDS / peer_wall:,.0f}: "
            f"ratio {peer_wall / wall:.2f} (target {target}). "
            f"Server CPU {cpu:.2f} s and {peer_cpu:.2f} s"
        )


def crowd(server: Server, _folder: Path, ordered: bool) -> None:
    crew = phones(server, server.add_project(name="Crowded River"), PHONES)
    bodies = [json.dumps([count(ordered) for _ in range(50)]) for _ in crew]

    def end_of_day(phone: Phone, body: str) -> float:
        start = time.perf_counter()
        phone.sync(body)
        waited = time.perf_counter() - start
        phone.pull()
        return waited

    start = time.perf_counter()
    with ThreadPoolExecutor(PHONES) as threads:
        syncs = [threads.submit(end_of_day, *each) for each in zip(crew, bodies, strict=True)]
    took = time.perf_counter() - start
    waits = [sync.result() for sync in syncs if not sync.exception()]
    stored = Phone(server.port, crew[0].token).pull()
    print(f"{PHONES} phones at once, each pushing 50 changes and pulling the others'")
    print(f"  {PHONES - len(waits)} errors (target 0), and {stored:,} records stored")
    print(f"  {took:.1f} s in all; the slowest push was answered in {max(waits):.1f} s")


def growth(server: Server, _folder: Path, ordered: bool, size: int = 1_000_000) -> None:
    """Turns between the full server and a new one, so that both meet the same load."""
    [phone] = phones(server, server.add_project(name="Old River"), 1)
    for _ in range(size // PAGE):
        phone.sync(json.dumps([count(ordered) for _ in range(PAGE)]))
    with serving(server.config.data.with_name("new")) as new:
        sides = [(phone, Timing(server.process.pid))]
        sides += [(*phones(new, new.add_project(), 1), Timing(new.process.pid))]
        for _ in range(RECORDS // BATCH):
            for sender, timing in sides:
                body = json.dumps([count(ordered) for _ in range(BATCH)])
                with timing.once():
                    sender.sync(body)
    (full, full_cpu), (empty, empty_cpu) = ((sum(t.wall), sum(t.cpu)) for _, t in sides)
    print(f"Pushing {RECORDS:,} changes onto a log of {size:,}, and onto an empty one")
    print(
        f"  {full:.2f} s and {empty:.2f} s: ratio {full / empty:.2f} (target 1). "
        f"Server CPU {full_cpu:.2f} s and {empty_cpu:.2f} s"
    )
    print(f"  The database is {server.config.sqlite_file.stat().st_size / 1e6:,.0f} MB")


@contextmanager
def serving(data: Path) -> Iterator[Server]:
    server = Server(data, "--syncs-per-minute", 1_000_000).start()
    try:
        yield server
    finally:
        server.stop()


def main() -> None:
    parts = {"peer": beside_pouchdb, "crowd": crowd, "growth": growth}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--random-ids", action="store_true")
    asked = parser.parse_args()
    print("Ids are", "random." if asked.random_ids else "in order of time, as a phone's are.")
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder) / "data") as server:
        for name in asked.only or parts:
            parts[name](server, Path(folder), not asked.random_ids)
        peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())
    print(f"The server's memory peaked at {int(peak[0]) * 1024 / 1e6:.0f} MB (target under 400)")


if __name__ == "__main__":
    main()
