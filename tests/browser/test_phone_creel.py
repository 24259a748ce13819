"""A creel clerk's work on the phone, checked by what reaches the server."""

import datetime as dt

import pytest
from playwright.sync_api import expect

from fishtally_sync import changes
from fishtally_sync.creel.fieldwork import Arrival, Catch, Count, Interview, MissedDay

PACIFIC = "America/Los_Angeles"


def test_an_angler_is_one_tap_an_interview_six_and_with_a_fish_nine(clerk, day):
    phone = clerk(day.assignment(access_site="Ramp"))
    phone.start_count()
    phone.taps = 0
    phone.tap("Boat")
    assert phone.taps == 1
    phone.finish_count()

    def taps_for(*catch):
        phone.taps = 0
        phone.begin_interview(2, "08:30", "Boat")
        phone.tap("Coho", "Fishing for")
        phone.tap("Keep")
        for line in catch:
            phone.add_catch(*line)
        phone.tap("Save as Finished")
        phone.is_on("Today")
        return phone.taps

    assert taps_for() == 6
    assert taps_for(("Coho", 1, 0, "Adipose clip")) == 9
    [count], interviews, [fish] = phone.sent(Count, Interview, Catch)
    assert (count.anglers, count.angler_types) == (1, {"bank": 0, "boat": 1})
    assert (fish.species, fish.kept, fish.released, fish.mark) == ("coho", 1, 0, "AD")
    assert len(interviews) == 2
    for party in interviews:
        assert (party.anglers, party.angler_type, party.complete) == (2, "boat", True)
        assert (party.target, party.intent, party.access_site) == (["coho"], "keep", "Ramp")
        assert party.started_at == day.now.replace(hour=8, minute=30)
        assert party.date == day.now.date()


def test_a_killed_app_resumes_its_count_and_its_interview_with_no_server(clerk, day, server):
    phone = clerk(day.assignment())
    server.stop()
    phone.start_count()
    phone.tap("Bank", times=5)
    phone.tap("Boat", times=2)
    phone.page.go_back()
    phone.begin_interview(3)
    phone.kill()

    phone.open("#/")
    if "Today" not in phone.page.title():
        phone.tap("Back")
    phone.tap("Interview not saved yet")
    phone.tap("Save as Still fishing")
    phone.tap("Back to count 1")
    phone.tap("Undo boat")
    phone.close()
    phone.open().is_on("Count 1")
    phone.finish_count()
    assert [row["change"]["type"] for row in phone.stored("log")].count("count") == 2

    server.start()
    [count], [party] = phone.sent(Count, Interview)
    assert (count.status, count.angler_types) == ("finished", {"bank": 5, "boat": 1})
    assert party.anglers == 3


def test_a_double_tap_on_save_makes_one_record_and_presses_nothing_else(clerk, day):
    phone = clerk(day.assignment())
    phone.begin_interview()
    phone.button("Save as Finished").dblclick(delay=40)
    phone.is_on("Today")
    phone.begin_interview()
    phone.button("Save as Finished").evaluate("button => { button.click(); button.click(); }")
    phone.is_on("Today")
    interviews, counts = phone.sent(Interview, Count)
    assert (len(interviews), counts) == (2, [])


@pytest.mark.parametrize(
    ("now", "started", "hours"),
    [
        pytest.param("2025-09-07T01:15-07:00", "22:30", 2.75, id="past midnight"),
        pytest.param("2025-11-02T03:00-08:00", "23:00", 5, id="clocks go back"),
        pytest.param("2025-11-02T03:00-08:00", "2310", 4 + 50 / 60, id="clocks go back, typed"),
        pytest.param("2025-03-09T04:00-07:00", "23:00", 4, id="clocks go forward"),
    ],
)
def test_a_night_trip_gets_its_true_hours(clerk, now, started, hours):
    phone = clerk(time_zone=PACIFIC)
    phone.context.clock.set_fixed_time(dt.datetime.fromisoformat(now))
    phone.work_unscheduled("Upper Canyon")
    phone.interview(started=started)
    [[party]] = phone.sent(Interview)
    assert party.trip_hours == pytest.approx(hours)
    assert party.ended_at.isoformat(timespec="minutes") == now
    assert (str(party.date), party.assignment) == (now[:10], None)


def test_a_time_that_came_twice_is_asked_about_and_one_that_never_came_is_refused(clerk):
    phone = clerk(time_zone=PACIFIC)
    phone.context.clock.set_fixed_time(dt.datetime.fromisoformat("2025-11-02T03:00-08:00"))
    phone.work_unscheduled("Upper Canyon")
    phone.begin_interview(started="0110")
    phone.sees("1 h 50 min of fishing")
    phone.tap("Before the clocks went back")
    phone.sees("2 h 50 min of fishing")
    phone.tap("Back")
    phone.context.clock.set_fixed_time(dt.datetime.fromisoformat("2026-03-08T04:00-07:00"))
    phone.work_unscheduled("Upper Canyon")
    phone.begin_interview(started="0230")
    phone.tap("Save as Finished")
    phone.sees("The clocks went forward, so there was no such time")


def test_the_impossible_is_explained_the_unusual_asked_once_and_a_correction_is_minimal(clerk, day):
    phone = clerk(day.assignment(), units="us")
    phone.begin_interview(12)
    phone.add_catch("Chinook", kept=2)
    phone.page.get_by_text("Length, sex, scales, tag").tap()
    phone.fill("Length (in)", "24,5")
    phone.tap("Save as Finished")
    expect(phone.page.get_by_label("Length (in)")).to_have_accessible_description(
        "A length, sex, age, scale card or tag belongs to a line of one fish"
    )
    phone.tap("Kept: one fewer")
    phone.tap("Save as Finished")
    phone.sees("12 anglers in one party is a lot")
    phone.tap("Yes, save")
    [[fish]] = phone.sent(Catch)
    assert fish.length_mm == 622.3

    phone.open_record("Party of 12")
    phone.sees("24.5 in")
    phone.tap("Correct")
    phone.tap("Release", "They mean to")
    phone.tap("Save")
    phone.sees("Correction saved")
    *_, edit = log = [row["change"] for row in phone.stored("log")]
    assert (len(log), edit["set"], edit["was"]) == (3, {"intent": "release"}, {"intent": None})


def test_a_deleted_interview_takes_its_catch_with_it_and_can_be_brought_back(clerk, day):
    phone = clerk(day.assignment())
    phone.interview(catch=[("Pink", 0, 2)])
    phone.open_record("Party of 1: 2 released")
    phone.tap("Delete", times=2)
    assert phone.sent(Interview, Catch) == [[], []]
    phone.open_record("Deleted")
    phone.tap("Bring it back")
    phone.tap("Back")
    assert [fish.released for fish in phone.sent(Catch)[0]] == [2]


def test_running_zero_abandoned_and_missed_are_all_told_apart(clerk, day):
    phone = clerk(day.assignment(), day.assignment(days=-1))
    phone.start_count()
    phone.tap("Bank", times=3)
    phone.tap("Back")
    [[running]] = phone.sent(Count)
    assert (running.status, running.anglers) == ("running", 3)
    phone.tap("Back to count 1")
    phone.tap("Abandon")
    phone.tap("High water")
    phone.tap("Abandon the count")

    phone.start_count(2)
    phone.tap("Finish")
    phone.tap("Save count")
    phone.sees("No anglers at all?")
    phone.tap("Yes, none seen")

    phone.tap("Yesterday")
    phone.tap("Report a missed day")
    phone.fill("Other reason", "Slide on the road")
    phone.tap("Save missed day")
    phone.tap("Back")
    counts, [missed] = phone.sent(Count, MissedDay)
    assert {(c.pass_number, c.status, c.anglers, c.reason) for c in counts} == {
        (1, "abandoned", 3, "High water"),
        (2, "finished", 0, None),
    }
    assert (missed.date, missed.reason) == (day.at(-24 * 60).date(), "Slide on the road")


def test_a_checkpoint_pass_keeps_pace_arrivals_and_every_third_party(clerk, day):
    phone = clerk(day.checkpoint_assignment(every_nth=3))
    phone.context.clock.set_fixed_time(day.now)
    phone.start_count()
    phone.sees("Time for another interview")
    phone.interview()
    phone.sees("Pass by 2 parties")
    phone.tap("Passed one", times=2)
    phone.sees("Interview the next party")
    phone.tap("Interview Bank party")
    phone.tap("2", "Anglers")
    phone.tap("Refused")
    phone.tap("Save")
    phone.sees("Interview the next party")

    phone.context.clock.set_fixed_time(day.at(37))
    phone.tap("Bank")
    phone.sees("7 min behind")
    phone.sees("No time to interview")
    phone.button("Arrived").dblclick(delay=40)
    phone.sees("Miller’s Bar")
    phone.finish_count()
    [arrival], interviews = phone.sent(Arrival, Interview)
    assert arrival.checkpoint == "Cedar Bridge"
    assert (arrival.due_at, arrival.arrived_at) == (day.at(30), day.at(37))
    assert {(party.refused, party.every_nth) for party in interviews} == {(False, 3), (True, 3)}


def test_the_two_parts_of_a_wrapped_pass_make_one_count(clerk, day):
    phone = clerk(day.wrapped_assignment())
    phone.sees("From the 6 km point to the bottom")
    phone.start_count()
    phone.tap("Bank", times=2)
    phone.tap("End part 1")
    phone.context.clock.set_fixed_time(day.at(200))
    phone.count(bank=1)
    phone.context.clock.set_fixed_time(day.at(400))
    phone.start_count()
    phone.is_on("Count 1, part 2")
    phone.tap("Bank", times=3)
    phone.finish_count()
    [counts] = phone.sent(Count)
    assert {(c.pass_number, c.anglers, c.status) for c in counts} == {
        (1, 5, "finished"),
        (2, 1, "finished"),
    }


def test_the_second_part_of_a_wrapped_pass_is_never_counted_alone(clerk, day):
    phone = clerk(day.wrapped_assignment())
    phone.context.clock.set_fixed_time(day.at(400))
    phone.page.reload()
    phone.tap("Start count 1, part 2")
    phone.tap("Count it all")
    expect(phone.page.get_by_role("heading", level=1)).to_have_text("Count 1")


def test_a_late_gps_fix_joins_its_interview_and_the_screen_stays_on_in_a_count(clerk, day):
    phone = clerk(day.assignment())
    phone.page.evaluate("""() => {
        window.fixes = [];
        navigator.geolocation.getCurrentPosition = found => fixes.push(found);
        navigator.wakeLock.request = async () => {
            window.awake = true;
            return {release: () => { window.awake = false; }};
        };
    }""")
    phone.tap("Sync")
    phone.page.get_by_role("switch", name="Record GPS positions").tap()
    phone.go_home()
    phone.interview()
    phone.page.evaluate("fixes.at(-1)({coords: {latitude: 55.1, longitude: -130.7, accuracy: 8}})")
    [[party]] = phone.sent(Interview)
    assert (party.position.latitude, party.position.longitude) == (55.1, -130.7)
    phone.start_count()
    phone.tap("Bank")
    assert phone.page.evaluate("window.awake")
    phone.finish_count()
    phone.tap("My records")
    assert phone.page.evaluate("window.awake") is False


def test_the_calendar_file_has_an_alarm_for_each_of_this_clerks_passes(clerk, day, server):
    redrawn = changes.create(day.assignment(days=3))
    phone = clerk(day.assignment(days=1), day.assignment(days=2, clerk="Clerk B"))
    server.write(phone.project, redrawn)
    server.write(
        phone.project, changes.edit("assignment", redrawn.record, {}, {"superseded": True})
    )
    phone.sync()
    with phone.page.expect_download() as saving:
        phone.tap("Add alarms to my calendar")
    text = saving.value.path().read_text(encoding="utf-8")
    assert text.count("BEGIN:VALARM") == 3
    assert f"DTSTART:{day.at(24 * 60 + 12).astimezone(dt.UTC):%Y%m%dT%H%M%SZ}" in text
