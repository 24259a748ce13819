"""Sync as phones meet it, over HTTP."""

import asyncio
import datetime as dt
import json

import pytest

from fishtally_server import clock
from fishtally_server.storage.log import Sender
from fishtally_sync import changes, limits
from fishtally_sync.creel import Catch, Count, Interview, Section
from tests.postgres import on_both_databases
from tests.site import change

pytestmark = on_both_databases

COUNT = {"section": "1", "date": "2025-09-06", "pass": 1, "anglers": 12}
PARTY = {"section": "1", "date": "2025-09-06", "anglers": 2, "hours": 3}


@pytest.fixture
async def project(site):
    return await site.project(Section(code="1", name="Upper river"))


@pytest.fixture
async def ann(site, project):
    return await site.phone(project, "Clerk A")


@pytest.fixture
async def ben(site, project):
    return await site.phone(project, "Clerk B")


def edit(made, values, was):
    return change("edit", made["type"], made["record"], set=values, was=was)


def delete(made, **rest):
    return change("delete", made["type"], made["record"], was=made["set"], **rest)


def line(party, **values):
    fields = {"interview": party["record"], "species": "coho", "kept": 1} | values
    return change("create", "catch", set=fields)


async def shared(ann, ben, *made):
    assert set(await ann.statuses(*made)) == {"applied"}
    await ben.sync()
    return made[0]


async def test_a_count_reaches_the_other_phone_and_its_sender(ann, ben):
    made = await shared(ann, ben, change("create", "count", set=COUNT))
    expected = {
        "id": made["record"],
        "type": "count",
        "deleted": False,
        "fields": COUNT,
        "conflicts": [],
    }
    assert ann.records[made["record"]] == ben.records[made["record"]] == expected


async def test_two_clerks_edit_the_same_count_offline(ann, ben):
    made = await shared(ann, ben, change("create", "count", set=COUNT))
    assert await ann.statuses(edit(made, {"anglers": 14}, {"anglers": 12})) == ["applied"]
    second = edit(made, {"anglers": 15, "note": "fog"}, {"anglers": 12})
    assert await ben.statuses(second) == ["conflict"]
    record = ben.records[made["record"]]
    assert record["fields"] == COUNT | {"anglers": 14, "note": "fog"}
    assert record["conflicts"] == [{"field": "anglers", "values": [14, 15]}]


async def test_two_clerks_make_the_same_correction(ann, ben):
    made = await shared(ann, ben, change("create", "count", set=COUNT))
    for phone in (ann, ben):
        assert await phone.statuses(edit(made, {"anglers": 14}, {"anglers": 12})) == ["applied"]
    assert ben.records[made["record"]]["conflicts"] == []


async def test_a_field_left_out_is_its_default(ann):
    made = change("create", "count", set=COUNT)
    abandon = edit(made, {"status": "abandoned"}, {"status": "finished"})
    assert await ann.statuses(made, abandon) == ["applied", "applied"]


async def test_a_second_create_merges_as_an_edit(ann, ben):
    made = await shared(ann, ben, change("create", "count", set=COUNT))
    again = change("create", "count", made["record"], set=COUNT | {"anglers": 9, "note": "fog"})
    assert await ben.statuses(again) == ["conflict"]
    assert ben.records[made["record"]]["fields"] == COUNT | {"note": "fog"}


@pytest.mark.parametrize("order", [1, -1])
async def test_an_edit_and_a_delete_cross(ann, ben, order):
    made = await shared(ann, ben, change("create", "count", set=COUNT))
    first, second = [edit(made, {"note": "fog"}, {}), delete(made)][::order]
    assert await ann.statuses(first) + await ben.statuses(second) == ["applied", "conflict"]
    record = ben.records[made["record"]]
    assert (record["deleted"], record["fields"]["note"]) == (False, "fog")
    assert record["conflicts"] == [{"field": "deleted", "values": [False, True]}]


async def test_two_good_edits_that_make_an_impossible_trip_conflict(ann, ben):
    at = "2025-09-06T{}:00:00-07:00".format
    trip = {"started_at": at("06"), "ended_at": at("12")}
    made = await shared(ann, ben, change("create", "interview", set=PARTY | trip))
    await ann.sync(edit(made, {"started_at": at("10")}, {"started_at": at("06")}))
    [result] = await ben.sync(edit(made, {"ended_at": at("08")}, {"ended_at": at("12")}))
    assert result["status"] == "conflict"
    assert result["reason"] == "the trip ends (08:00) before it starts (10:00)"
    assert ben.records[made["record"]]["fields"]["ended_at"] == at("12")


async def test_a_change_sent_twice_has_one_effect(site, project, ann):
    made = change("create", "count", set=COUNT)
    up = edit(made, {"anglers": 14}, {"anglers": 12})
    down = edit(made, {"anglers": 12}, {"anglers": 14})
    await ann.sync(made, up, down)
    version = (await site.snapshot(project)).version
    assert await ann.statuses(up, dict(reversed(up.items())), made) == ["applied"] * 3
    assert ann.records[made["record"]]["fields"]["anglers"] == 12
    assert (await site.snapshot(project)).version == version


async def test_the_same_id_with_other_content_is_held(ann):
    made = change("create", "count", set=COUNT)
    other = made | {"set": COUNT | {"anglers": 3}}
    assert await ann.statuses(made, other, made, other) == ["applied", "held"] * 2
    assert ann.records[made["record"]]["fields"] == COUNT


async def test_the_id_of_an_unreadable_change_cannot_be_used_again(ann):
    made = change("create", "count", set=COUNT)
    assert await ann.statuses(made | {"action": "make"}, made) == ["held", "held"]


BAD = {
    "anglers: must be 0 or more": {"set": COUNT | {"anglers": -1}},
    "anglers: must be a whole number": {"set": COUNT | {"anglers": "12"}},
    "date: must be a date": {"set": COUNT | {"date": "86400"}},
    "moon: is not a field": {"set": COUNT | {"moon": "full"}},
    "hours: must be a number": {"type": "interview", "set": PARTY | {"hours": float("nan")}},
    "broken character": {"set": COUNT | {"note": "half a fish \ud83d"}},
    "is not a field that": {"set": COUNT | {"nul\0": 1}},
    "no record type 'whale'": {"type": "whale"},
    "read-only on a phone": {"type": "section", "set": {"code": "2", "name": "Mine"}},
    "another project": {"project": "another"},
    "format version 2": {"version": 2},
    "only a supervisor": {"action": "settle"},
    "action: must be": {"action": "merge"},
    "record: ": {"record": "\0"},
    "id: ": {"id": "not an id \0"},
}


async def test_bad_changes_are_kept_with_a_reason_and_block_nothing(site, project, ann):
    bad = [change("create", "count", set=COUNT) | flaw for flaw in BAD.values()]
    body = json.dumps({"changes": [*bad, 7, change("create", "count", set=COUNT)]})
    for _ in range(2):
        *held, not_an_object, good = (await ann.post(content=body)).json()["results"]
        for reason, sent, result in zip(BAD, bad, held, strict=True):
            assert (result["id"], result["status"]) == (sent["id"], "held")
            assert reason in result["reason"]
        assert (not_an_object["status"], good["status"]) == ("held", "applied")
    assert len((await site.snapshot(project)).held) == len(BAD) + 1
    page = await (await site.person()).reads(f"{project.url}/conflicts")
    assert f"{len(BAD) + 1} held changes" in page


async def test_edits_that_outrun_their_record_apply_themselves_in_order(ann, ben):
    made = change("create", "count", set=COUNT)
    first = edit(made, {"anglers": 13}, {"anglers": 12})
    second = edit(made, {"anglers": 14}, {"anglers": 13})
    assert await ann.statuses(second, first) == ["held", "held"]
    await ben.sync(made)
    await ann.sync()
    assert ann.records[made["record"]]["fields"]["anglers"] == 14
    assert ann.outcomes == [{"id": each["id"], "status": "applied"} for each in (first, second)]


async def test_an_edit_folds_into_its_held_create(site, project, ann):
    made = change("create", "count", set=COUNT | {"anglers": -4})
    assert await ann.statuses(made, edit(made, {"note": "fog"}, {})) == ["held", "held"]
    assert await ann.statuses(edit(made, {"anglers": 4}, {"anglers": -4})) == ["applied"]
    assert ann.records[made["record"]]["fields"] == COUNT | {"anglers": 4, "note": "fog"}
    assert await ann.statuses(made) == ["applied"]
    assert (await site.snapshot(project)).held == []


async def test_deleting_a_held_create_leaves_nothing_waiting(site, project, ann):
    made = change("create", "count", set=COUNT | {"anglers": -4})
    await ann.sync(made)
    assert await ann.statuses(delete(made)) == ["applied"]
    assert (await site.snapshot(project)).held == []
    assert made["record"] not in ann.records


async def test_a_catch_line_waits_for_its_interview(ann):
    party = change("create", "interview", set=PARTY)
    fish = line(party)
    assert await ann.statuses(fish, edit(fish, {"kept": 2}, {"kept": 1})) == ["held", "held"]
    await ann.sync(party)
    assert ann.records[fish["record"]]["fields"]["kept"] == 2


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("lists_its_lines", [True, False])
async def test_a_new_line_crosses_its_interviews_deletion(
    site, project, ann, ben, order, lists_its_lines
):
    party = change("create", "interview", set=PARTY)
    known = line(party)
    await shared(ann, ben, party, known)
    deletion = delete(party, saw={known["record"]: known["set"]} if lists_its_lines else None)
    first, second = [line(party, species="chum"), deletion][::order]
    assert await ann.statuses(first) + await ben.statuses(second) == ["applied", "conflict"]
    assert ben.records[party["record"]]["conflicts"][0]["field"] == "deleted"
    assert len((await site.snapshot(project)).all(Catch)) == 2


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("lists_its_lines", [True, False])
async def test_a_corrected_line_crosses_its_interviews_deletion(ann, ben, order, lists_its_lines):
    party = change("create", "interview", set=PARTY)
    fish = line(party)
    await shared(ann, ben, party, fish)
    deletion = delete(party, saw={fish["record"]: fish["set"]} if lists_its_lines else None)
    first, second = [edit(fish, {"kept": 2}, {"kept": 1}), deletion][::order]
    assert await ann.statuses(first) + await ben.statuses(second) == ["applied", "conflict"]
    assert not ben.records[party["record"]]["deleted"]


async def test_a_deletion_cannot_hide_a_line_that_its_own_batch_released(ann, ben):
    party = change("create", "interview", set=PARTY)
    assert await ben.statuses(line(party)) == ["held"]
    assert await ann.statuses(party, delete(party)) == ["applied", "conflict"]


async def test_a_waiting_line_that_was_deleted_and_brought_back_survives(ann, ben):
    party = change("create", "interview", set=PARTY)
    fish = line(party)
    await ben.sync(fish, delete(fish), change("undelete", "catch", fish["record"]))
    await ann.sync(party)
    assert not ann.records[fish["record"]]["deleted"]


async def test_a_waiting_undelete_follows_its_delete(ann, ben):
    made = change("create", "count", set=COUNT)
    deletion = change("delete", "count", made["record"], was=COUNT | {"anglers": 14})
    await ben.sync(deletion, change("undelete", "count", made["record"]))
    await ann.sync(edit(made, {"anglers": 14}, {"anglers": 12}), made)
    assert not ann.records[made["record"]]["deleted"]


async def test_deleting_an_interview_hides_its_lines_until_it_is_undeleted(site, project, ann):
    party = change("create", "interview", set=PARTY)
    await ann.sync(party, line(party))
    assert await ann.statuses(delete(party)) == ["applied"]
    assert (await site.snapshot(project)).all(Catch) == []
    await ann.sync(change("undelete", "interview", party["record"]))
    assert len((await site.snapshot(project)).all(Catch)) == 1


async def test_a_long_pull_comes_in_pages(ann, ben):
    for _ in range(2):
        await ann.sync(*(change("create", "count", set=COUNT) for _ in range(1_100)))
    first = (await ben.post(json={"cursor": None})).json()
    assert (len(first["records"]), first["more"]) == (limits.PAGE_RECORDS, True)
    await ben.sync()
    assert len(ben.records) == 2_201


async def test_phones_that_sync_at_once_lose_nothing(site, project):
    phones = [await site.phone(project, f"Clerk {n}") for n in range(12)]
    await asyncio.gather(*(p.sync(change("create", "count", set=COUNT)) for p in phones))
    for phone in phones:
        await phone.sync()
        assert len(phone.records) == 13


async def test_a_phone_sees_only_its_own_project(site, ann):
    stranger = await site.phone(await site.project(name="Another River"))
    await ann.sync(change("create", "count", set=COUNT))
    await stranger.sync()
    assert stranger.records == {}


async def test_a_phone_is_not_sent_years_of_history(site, project, ann):
    today = clock.now().date()
    old, recent = (
        changes.create(Count.read(COUNT | {"date": today - dt.timedelta(days)}))
        for days in (900, 3)
    )
    await site.write(project, old, recent, sender=Sender("import", "An import"))
    late = change("create", "count", set=COUNT | {"date": "2001-05-05"})
    await ann.sync(late)
    counts = {key for key, record in ann.records.items() if record["type"] == "count"}
    assert counts == {recent.record, late["record"]}


async def test_out_of_season_a_phone_gets_the_last_weeks_surveyed_with_their_lines(
    site, project, ann
):
    last_day, sent, wanted = dt.date(2019, 9, 30), [], set()
    edge = project.catalogue.field_days
    # The last is from a clock that was years ahead, which must not push the others out.
    for days_before in (0, edge, edge + 1, 365, -40_000):
        date = last_day - dt.timedelta(days_before)
        party = changes.create(Interview.read(PARTY | {"date": date}))
        sent += [party, changes.create(Catch(interview=party.record, species="coho"))]
        wanted |= {each.record for each in sent[-2:] if days_before <= edge}
    await site.write(project, *sent, sender=Sender("import", "An import"))
    await ann.sync()
    assert ann.records.keys() == wanted | {Section.id_for("1")}


@pytest.mark.parametrize("corrected", ["interview", "catch", "date"])
async def test_an_old_interview_that_is_corrected_reaches_the_phone_whole(
    site, project, ann, corrected
):
    party = changes.create(Interview.read(PARTY | {"date": "2016-07-01"}))
    fish = [changes.create(Catch(interview=party.record, species=each)) for each in ("a", "b")]
    newest = changes.create(Count.read(COUNT))
    await site.write(project, party, *fish, newest, sender=Sender("import", "An import"))
    await ann.sync()
    before = set(ann.records)
    made, values = {
        "interview": (party, {"anglers": 3}),
        "catch": (fish[0], {"kept": 1}),
        "date": (party, {"date": COUNT["date"]}),
    }[corrected]
    await site.write(project, changes.edit(made.type, made.record, made.set, made.set | values))
    await ann.sync()
    assert ann.records.keys() - before == {each.record for each in (party, *fish)}


@pytest.mark.parametrize("cursor", ["1.1.0123456789abcdef", "5.9.0123456789abcdef", "rubbish"])
async def test_a_cursor_that_the_log_lacks_asks_for_everything_again(site, project, ann, cursor):
    body = {"cursor": cursor, "changes": [change("create", "count", set=COUNT)]}
    reply = (await ann.post(json=body)).json()
    assert (reply["resend"], reply["results"]) == (True, [])
    assert (await site.snapshot(project)).all(Count) == []


async def test_an_earlier_data_version_can_be_read_again(site, project, ann):
    party, gone = change("create", "interview", set=PARTY), change("create", "count", set=COUNT)
    await ann.sync(party, line(party), gone, change("create", "count", set={}))
    september = {"first": dt.date(2025, 9, 1), "last": dt.date(2025, 9, 30)}
    then = await site.snapshot(project, **september)
    moved = edit(party, {"date": "2025-10-02"}, {"date": "2025-09-06"})
    await ann.sync(moved, delete(gone), line(party), change("create", "count", set={}))

    again = await site.snapshot(project, version=then.version, **september)
    now = await site.snapshot(project, **september)
    for model in project.catalogue.records:
        assert again.all(model) == then.all(model)
    assert [len(each.all(Catch)) for each in (then, now)] == [1, 0]
    assert [len(each.held) for each in (again, now)] == [1, 2]
