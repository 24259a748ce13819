import datetime as dt

import pytest

from fishtally_server.accounts.devices import Device
from fishtally_server.creel.review import open_items
from fishtally_server.creel.sample import Sample
from fishtally_sync.creel import Assignment, CalendarSettings, Decision
from tests.server.creel.survey import EFFORT, count, june, noon, party, worked_day
from tests.site import change, words

DAY = "2025-06-03"


async def queue(river, *phones):
    sample = Sample(await river.site.snapshot(river.project))
    return [i for i in open_items(sample, "2025-06", phones) if i.topic != "unscheduled"]


def trip(start, end, kept=0, **more):
    times = {"started_at": f"{DAY}T{start}:00-07:00", "ended_at": f"{DAY}T{end}:00-07:00"}
    return party(DAY, None, kept, **times, **more)


def fish(*lengths):
    return [c for n, mm in enumerate(lengths) for c in party(DAY, 3 + n, 1, {"length_mm": mm})]


ARRIVAL = {
    "section": "up",
    "date": DAY,
    "checkpoint": "Bridge",
    "due_at": f"{DAY}T10:00:00-07:00",
    "arrived_at": f"{DAY}T10:45:00-07:00",
}
FLAWS = {
    "a clean month": ([], None),
    "two anglers who merely look alike": ([*trip("08:00", "10:00"), *trip("08:00", "11:00")], None),
    "a pass twice": ([count(DAY, 1, 2)], "duplicate"),
    "an interview from the phone and from paper": (
        [*trip("08:00", "10:00", 1), *party(DAY, 2, 1, time="10:00")],
        "duplicate",
    ),
    "an interview twice": ([*trip("08:00", "10:00", 1), *trip("08:00", "10:01", 1)], "duplicate"),
    "a party met again": (
        [*trip("08:00", "10:00", 1, complete=False), *trip("08:00", "13:00", 2)],
        "twice",
    ),
    "a day-long night": (party(DAY, 23), "hours"),
    "thirty fish in an hour": (party(DAY, 1, 30), "rate"),
    "centimetres for millimetres": (fish(600, 640, 58, 700, 655), "length"),
    "a slip of the finger": ([count(DAY, 3, 200)], "count"),
    "an unknown section": ([*worked_day(DAY, section="x")], "unknown_section"),
    "one count": (worked_day("2025-06-04", [3]), "missed_count"),
    "no count": (party("2025-06-04"), "no_count"),
    "no interview": ([count("2025-06-04", 1, 3), count("2025-06-04", 2, 0)], "no_interview"),
    "one interview": (worked_day("2025-06-04")[:3], "one_interview"),
    "a late checkpoint": ([change("create", "arrival", set=ARRIVAL)], "checkpoint"),
    "a clock a year out": ([count(DAY, 3, 4, started_at="2024-06-03T10:00:00Z")], "clock"),
}


@pytest.mark.parametrize(("records", "topic"), FLAWS.values(), ids=FLAWS)
async def test_the_queue_finds(river, records, topic):
    assert set(await river.phone.statuses(*june(), *records)) == {"applied"}
    assert [item.topic for item in await queue(river)] == ([topic] if topic else [])
    await river.reads("/review?month=2025-06")


async def test_it_finds_closed_days_thin_strata_and_a_wrong_clock(river):
    await river.phone.sync(*june())
    await river.set(CalendarSettings, closures=[{"first": DAY, "last": DAY}])
    phone = Device("1", "Clerk A", None, noon(DAY), noon(DAY), 3_600, None)
    found = await queue(river, phone)
    assert [item.topic for item in found] == ["closed_day", "clock", "thin_stratum"]
    assert "60 minutes fast" in found[1].text


async def test_it_finds_counts_made_late_and_days_never_heard_of(river, today):
    today("2025-05-28")
    await river.draw()
    first = min(await river.records(Assignment), key=lambda each: each.date)
    starts = [each.stretches[0].start for each in first.passes if each.number]
    made = worked_day(first.date)
    for record, start, late in zip(made, starts, (10, 45), strict=False):
        record["set"]["started_at"] = (start + dt.timedelta(minutes=late)).isoformat()
    await river.phone.sync(*made)
    today("2025-07-05")
    found = await queue(river)
    assert [i.text for i in found if i.topic == "late_count"] == ["Pass 2 began 45 minutes late."]
    assert sum(item.topic == "missed_count" for item in found) == 7


async def test_an_exclusion_needs_a_reason_shows_in_the_report_and_can_be_undone(river):
    slip = count(DAY, 3, 200)
    await river.phone.sync(*june(), slip)
    [item] = await queue(river)
    form = {"item": item.key, "verdict": "exclude", "record": slip["record"]}
    assert (await river.post("/review?month=2025-06", **form)).status_code == 400
    await river.post("/review?month=2025-06", **form, reason="A car count")
    assert (await river.analysis()).get("effort").estimate == EFFORT
    assert "Count of 200 anglers A car count" in await river.pdf("/reports/2025-06/pdf")
    again = await river.post("/review?month=2025-06", **form, reason="A car count")
    assert "already been dealt with" in words(again)

    [decision] = (await river.site.snapshot(river.project)).all(Decision)
    await river.post("/review/undo", decision=decision.id)
    assert (await river.analysis()).get("effort").estimate > EFFORT
    assert len(await queue(river)) == 1


async def test_an_accepted_item_comes_back_if_its_facts_change_and_goes_when_corrected(river):
    slip = count(DAY, 3, 200)
    await river.phone.sync(*june(), slip)
    await river.post("/review?month=2025-06", item=(await queue(river))[0].key)
    assert await queue(river) == []
    for was, now, items in ((200, 900, 1), (900, 9, 0)):
        edit = {"was": {"anglers": was}, "set": {"anglers": now}}
        await river.phone.sync(change("edit", "count", slip["record"], **edit))
        assert len(await queue(river)) == items
