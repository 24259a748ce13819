"""The limits in docs/sync.md, the API's description, and the cost of a sync as the log grows."""

import json
import sqlite3
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from fishtally_server.api import rate
from fishtally_sync import limits
from tests.site import change

COUNT = {"section": "1", "date": "2025-09-06", "pass": 1, "anglers": 12}


@pytest.fixture
async def project(site):
    return await site.project()


@pytest.fixture
async def ann(site, project):
    return await site.phone(project)


def count(**values):
    return change("create", "count", set=COUNT | values)


def nested(depth):
    return json.loads("[" * depth + "]" * depth)


def test_the_manual_states_each_limit():
    manual = (Path(__file__).parents[2] / "docs" / "sync.md").read_text(encoding="utf-8")
    stated = manual.split("## Limits")[1].split("\n## ")[0]
    for name, limit in vars(limits).items():
        if name.isupper() and name != "FORMAT_VERSION":
            assert f" {limit:,} " in stated, name


async def test_a_request_that_cannot_be_read_is_refused_plainly(ann):
    for body, status, says in [
        (b"{", 400, "not JSON"),
        (b"\xff\xfe\xfd", 400, "not JSON"),
        (b"[]", 400, "JSON object"),
        (b"[" * 100_000, 400, "nested too deeply"),
        (b'{"changes": 3}', 400, "must be a list"),
        (b'{"cursor": 3}', 400, "cursor: must be"),
        (json.dumps({"changes": [0] * (limits.BATCH_CHANGES + 1)}), 413, "limit is 2,000"),
        (b"{}".ljust(limits.BODY_BYTES + 1), 413, "limit of 4 MB"),
    ]:
        response = await ann.post(content=body)
        assert (response.status_code, says in response.json()["message"]) == (status, True), says


async def test_a_request_at_every_limit_is_taken(ann):
    longest = count(
        section="x" * limits.CODE_LENGTH,
        weather="x" * limits.LABEL_LENGTH,
        note="🐟" * limits.NOTE_LENGTH,
    )
    sent = [longest | {"extra": nested(limits.CHANGE_DEPTH - 1)}]
    sent += [count() for _ in range(limits.BATCH_CHANGES - 1)]
    reply = await ann.post(content=json.dumps({"changes": sent}).ljust(limits.BODY_BYTES))
    assert {result["status"] for result in reply.json()["results"]} == {"applied"}


async def test_an_endless_body_is_refused_once_it_passes_the_limit(ann):
    sent = 0

    async def endless():
        nonlocal sent
        while sent < 10 * limits.BODY_BYTES:
            sent += 2**16
            yield b" " * 2**16

    assert (await ann.post(content=endless())).status_code == 413
    assert sent <= limits.BODY_BYTES + 2**16


async def test_a_change_past_a_limit_is_held_alone_and_can_be_looked_at(site, project, ann):
    past = {
        "the limit is 65,536": count() | {"extra": "x" * limits.CHANGE_BYTES},
        "nested more than 8": count() | {"extra": nested(limits.CHANGE_DEPTH)},
        "nested more than 8 deep": count(note=nested(600)),
        "section: can be at most 80 ": count(section="x" * (limits.CODE_LENGTH + 1)),
        "weather: can be at most 200 ": count(weather="x" * (limits.LABEL_LENGTH + 1)),
        "note: can be at most 4,000 ": count(note="x" * (limits.NOTE_LENGTH + 1)),
    }
    *held, good = await ann.sync(*past.values(), count())
    assert good["status"] == "applied"
    for reason, result in zip(past, held, strict=True):
        assert (result["status"], reason in result["reason"]) == ("held", True)
    assert "6 held changes" in await (await site.person()).reads(f"{project.url}/conflicts")


@pytest.mark.parametrize(("over", "status"), [(0, "applied"), (1, "held")])
async def test_a_heap_of_edits_to_a_held_create_is_left_for_a_supervisor(ann, over, status):
    made = count(anglers=-1)
    values = [{"note": str(n)} for n in range(limits.FOLDED_CHANGES - 2 + over)] + [{"anglers": 1}]
    edits = [change("edit", "count", made["record"], set=each) for each in values]
    assert set(await ann.statuses(made, *edits)) == {status}


async def test_a_phone_that_calls_too_often_waits_and_holds_up_no_other(
    site, project, ann, monkeypatch
):
    ben = await site.phone(project, "Clerk B")
    site.app.state.sync_rate = rate.RateLimit(3)
    replies = [await ann.post(json={}) for _ in range(4)]
    assert [reply.status_code for reply in replies] == [200, 200, 200, 429]
    assert "3 times a minute" in replies[-1].json()["message"]
    assert (await ben.post(json={})).status_code == 200
    later = rate.monotonic() + int(replies[-1].headers["retry-after"])
    monkeypatch.setattr(rate, "monotonic", lambda: later)
    assert (await ann.post(json={})).status_code == 200


async def test_real_requests_and_replies_fit_the_description(site, project, ann):
    description = (await ann.client.get("/api/v1/openapi.json")).json()
    for schema in description["components"]["schemas"].values():
        Draft202012Validator.check_schema(schema)
        schema["additionalProperties"] = False  # so that an undescribed key fails
    statuses = set()

    def fit(body, described):
        schema = described["content"]["application/json"]["schema"]
        Draft202012Validator(schema | {"components": description["components"]}).validate(body)

    async def call(name, body, token=ann.token):
        path, headers = f"/api/v1/{name}", {"Authorization": f"Bearer {token}"}
        response = await ann.client.post(path, json=body, headers=headers)
        operation = description["paths"][path]["post"]
        if response.status_code == 200:
            fit(body, operation["requestBody"])
        fit(response.json(), operation["responses"][str(response.status_code)])
        statuses.add(response.status_code)
        return response.json()

    for body in 2 * [{"code": await site.code(project), "device": "iPhone"}] + [{}]:
        await call("enrol", body)
    made = count()
    early = change("edit", "count", made["record"].upper(), set={"anglers": 3}, was={"anglers": 4})
    line = {count()["record"]: {"kept": 1}}
    await call("sync", {"changes": [early, count(anglers=-1), change("delete", "count", saw=line)]})
    reply = await call("sync", {"cursor": None, "changes": [made], "sent_at": made["at"]})
    assert reply["outcomes"]
    assert reply["records"][0]["conflicts"]
    assert (await call("sync", {"cursor": "9.9.9"}))["resend"]
    await call("sync", {}, token="forgotten")
    await call("sync", {"changes": [0] * 9_999})
    site.app.state.sync_rate = rate.RateLimit(0)
    await call("sync", {})
    assert statuses == {200, 400, 401, 403, 413, 429}


async def test_a_sync_is_no_more_work_for_sqlite_as_the_log_grows(site, ann, monkeypatch):
    """It counts SQLite's own instructions, so a query that walks a table shows at once."""
    steps, connect = [], sqlite3.connect

    def counting(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_progress_handler(lambda: steps.append(1), 10)
        return connection

    monkeypatch.setattr(sqlite3, "connect", counting)
    await site.database.close()

    def days_work():
        party = change("create", "interview", set={"section": "1", "date": "2025-09-06"})
        party["set"] |= {"anglers": 2, "hours": 3}
        line = change("create", "catch", set={"interview": party["record"], "species": "coho"})
        moved = {"date": "2025-09-07"}
        edit = change("edit", "interview", party["record"], set=moved, was=party["set"])
        delete = change("delete", "interview", party["record"], was=party["set"] | moved)
        return [line], [party, count()], [edit], [delete]

    async def cost():
        steps.clear()
        for batch in days_work():
            await ann.sync(*batch)
        return len(steps)

    await cost()
    small = await cost()
    await ann.sync(*(each for _ in range(400) for batch in days_work() for each in batch))
    assert await cost() < 1.2 * small
