"""Real server processes that are killed, run out of disk, or share one database."""

import itertools
import os
import random
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import httpx
import pytest

from fishtally_server.storage import rebuilding
from fishtally_sync.creel import Count
from tests.postgres import on_both_databases, on_postgres
from tests.running import Server, fishtally
from tests.site import change

COUNT = {"section": "1", "date": "2025-09-06", "pass": 1, "anglers": 12}
MEGABYTE = 2**20


@pytest.fixture
def sync():
    limits = httpx.Limits(max_keepalive_connections=0)
    with httpx.Client(timeout=120, limits=limits, trust_env=False) as client:
        yield lambda server, token, changes=(), cursor=None: client.post(
            f"{server.url}/api/v1/sync",
            headers={"Authorization": f"Bearer {token}"},
            json={"cursor": cursor, "changes": changes},
        )


def counts(how_many):
    return [change("create", "count", set=COUNT) for _ in range(how_many)]


def records(batch):
    return {each["record"] for each in batch}


def stored(server, project):
    """The ids of the counts, once the log has been found to agree with them."""

    async def check(database):
        async with database.reading() as connection:
            return await rebuilding.check(connection, project)

    found = server.with_database(check)
    assert (found.wrong, found.lost_entries, found.entries) == ([], 0, found.records)
    return set(server.snapshot(project).states(Count))


@on_both_databases
def test_a_server_killed_in_mid_write_loses_nothing_it_acknowledged(server, sync):
    project = server.add_project()
    tokens, chance = server.tokens(project, 3), random.Random(1)
    acknowledged, cut_off, answered = set(), [], threading.Semaphore(0)

    def push_until_cut_off(token):
        while True:
            batch = counts(200)
            try:
                sync(server, token, batch).raise_for_status()
            except httpx.TransportError:
                return cut_off.append(batch)
            acknowledged.update(records(batch))
            answered.release()

    for _ in range(3):
        # With three phones pushing, there is always a write under way or waiting.
        with ThreadPoolExecutor(len(tokens)) as threads:
            pushes = threads.map(push_until_cut_off, tokens)
            flowing = answered.acquire(timeout=60)
            time.sleep(chance.uniform(0, 0.05))
            server.kill()
        assert flowing
        list(pushes)
        answered = threading.Semaphore(0)
        server.start()
        kept = stored(server, project)
        assert acknowledged <= kept
        assert all(records(batch) <= kept or not records(batch) & kept for batch in cut_off)

    sync(server, tokens[0], again := list(itertools.chain(*cut_off))).raise_for_status()
    assert stored(server, project) == acknowledged | records(again)


@pytest.fixture(params=["a small disk", "a limit on file size"])
def cramped(request, tmp_path):
    """A server that will soon have no room, and a function that gives it more."""
    server = Server(tmp_path / "data")
    with ExitStack() as stack:
        if request.param == "a small disk":
            (data := server.config.data).mkdir()
            mount = ["mount", "-t", "tmpfs", "-o", "size=12m", "tmpfs", data]
            if os.name != "posix" or subprocess.run(mount, capture_output=True).returncode:
                pytest.skip("a small disk cannot be mounted here")
            stack.callback(subprocess.run, ["umount", data], check=True)
            (data / "photos").write_bytes(bytes(10 * MEGABYTE))
            stack.callback(server.start().stop)
            yield server, (data / "photos").unlink
        else:
            resource = pytest.importorskip("resource")
            if not hasattr(resource, "prlimit"):
                pytest.skip("another process's limits cannot be set here")
            stack.callback(server.start().stop)
            limit = (server.process.pid, resource.RLIMIT_FSIZE)
            usual = resource.prlimit(*limit)
            resource.prlimit(*limit, (2 * MEGABYTE, usual[1]))
            yield server, lambda: resource.prlimit(*limit, usual)


def test_a_full_disk_acknowledges_only_what_is_stored_and_recovers(cramped, sync):
    server, make_room = cramped
    project = server.add_project()
    [token, other] = server.tokens(project, 2)
    acknowledged, refused = set(), []
    for size in (200, 10, 1):  # down to the last free page
        while (response := sync(server, token, batch := counts(size))).status_code == 200:
            acknowledged |= records(batch)
            assert len(acknowledged) < 10_000, "the disk never filled"
        assert (response.status_code, response.json()["code"]) == (503, "cannot_store")
        refused += batch

    assert acknowledged
    assert {record["id"] for record in sync(server, other).json()["records"]} == acknowledged
    make_room()
    assert stored(server, project) == acknowledged
    sync(server, token, refused).raise_for_status()
    server.kill()
    assert stored(server, project) == acknowledged | records(refused)
    assert "Traceback" not in server.log.read_text()


def test_a_backup_that_runs_out_of_room_leaves_no_file(tmp_path):
    resource = pytest.importorskip("resource")
    server = Server(tmp_path / "data")
    server.add_project()
    done = fishtally(
        *("backup", "--data", server.config.data),
        check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000)),
    )
    assert (done.returncode, list(server.config.backups.iterdir())) == (1, [])
    assert "Cannot write" in done.stderr


@on_both_databases
def test_pushes_through_several_processes_never_make_a_cursor_skip(config, sync):
    servers = [Server(config.data, database_url=config.database_url) for _ in range(3)]
    with ExitStack() as stack, ThreadPoolExecutor(7) as threads:
        for server in servers:
            stack.callback(server.stop)
        list(threads.map(Server.start, servers))  # so they also race to make the tables
        project = servers[0].add_project()
        reader, *writers = servers[0].tokens(project, 7)

        def push(number, token):
            sent, cursor = set(), None
            # Small batches overtake large ones, unless writers take turns.
            for turn in range(8):
                batch = counts(100 if (number + turn) % 3 == 0 else 1)
                reply = sync(servers[(number + turn) % 3], token, batch, cursor).raise_for_status()
                sent, cursor = sent | records(batch), reply.json()["cursor"]
            return sent

        pushes = [threads.submit(push, *each) for each in enumerate(writers)]
        pulled, cursor = [], None
        for server in itertools.cycle(servers):
            last = all(each.done() for each in pushes)
            reply = sync(server, reader, cursor=cursor).raise_for_status().json()
            pulled, cursor = pulled + [each["id"] for each in reply["records"]], reply["cursor"]
            if last and not reply["more"]:
                break
        assert sorted(pulled) == sorted(set().union(*(each.result() for each in pushes)))


@on_postgres
def test_the_server_outlasts_a_crash_of_postgres(server, postgres, sync):
    project = server.add_project()
    [token] = server.tokens(project)
    before, during = counts(5), counts(5)
    sync(server, token, before).raise_for_status()
    postgres.stop()
    try:
        assert sync(server, token, during).status_code == 503
    finally:
        postgres.start()
    sync(server, token, during).raise_for_status()
    assert stored(server, project) == records(before + during)
