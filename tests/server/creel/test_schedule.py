import datetime as dt
from collections import Counter

import pytest

from fishtally_server.accounts.roles import Role
from fishtally_sync import changes
from fishtally_sync.creel import Assignment, CalendarSettings, Draw, SamplingSettings, Section
from fishtally_sync.creel.calendar import MonthCalendar, OpenDay
from tests.server.creel.survey import hidden, worked_day
from tests.site import words


@pytest.fixture
async def drawn(river, today):
    """June, drawn in May."""
    today("2025-05-28")
    assert "Draw 1 is made" in words(await river.draw())
    return river


async def live(river):
    found = (await river.site.snapshot(river.project)).all(Assignment)
    return sorted((s for s in found if not s.record.superseded), key=lambda s: s.record.date)


async def test_a_new_project_is_led_through_its_set_up(site):
    admin = await site.person()
    new = {"name": "New", "time_zone": "UTC", "kind": "creel"}
    first_page = words(await admin.post("/projects/new", new))
    assert "Set up the survey" in first_page
    assert "Done" not in first_page
    await admin.post("/projects/1/add/section", {"code": "1", "name": "Top"})
    assert "Add the sections Done" in await admin.reads("/projects/1")
    for page in ("review", "estimates", "reports", "plan", "schedule/draw"):
        await admin.reads(f"/projects/1/creel/{page}")


async def test_a_draw_reaches_the_phone_with_times_inside_the_fishing_day(drawn):
    await drawn.phone.sync()
    pulled = [r["fields"] for r in drawn.phone.records.values() if r["type"] == "assignment"]
    weekend = Counter(dt.date.fromisoformat(each["date"]).weekday() > 4 for each in pulled)
    assert weekend == {False: 4, True: 4}
    for each in pulled:
        assert sorted(p["task"] for p in each["passes"]) == ["count", "count", "interviews"]
        for stretch in (s for drawn_pass in each["passes"] for s in drawn_pass["stretches"]):
            day = each["date"]
            assert f"{day}T08:00:00-07:00" <= stretch["start"] < stretch["end"]
            assert stretch["end"] <= f"{day}T18:00:00-07:00"
    assert not {"draw", "month_calendar"} & {r["type"] for r in drawn.phone.records.values()}


async def test_the_audit_passes_after_settings_change_and_fails_if_a_day_is_moved(drawn):
    await drawn.set(SamplingSettings, weekdays=9)
    await drawn.set(CalendarSettings, starts="05:00")
    assert "gives exactly the stored days" in await drawn.reads("/draws/1")
    state = (await live(drawn))[0].state
    moved = changes.edit(state.type, state.id, state.fields, state.fields | {"date": "2025-06-30"})
    await drawn.site.write(drawn.project, moved)
    assert "does not give the stored days" in await drawn.reads("/draws/1")


async def test_a_form_sent_twice_draws_once(river, today):
    today("2025-05-28")
    await river.draw()
    assert (await river.draw(number="1", reason="Again")).status_code == 409
    assert len(await river.records(Draw)) == 1


async def test_a_redraw_keeps_past_days_and_supersedes_the_rest(drawn, today):
    before = await live(drawn)
    today("2025-06-12")
    assert "Say why" in words(await drawn.draw(seed="other"))
    await drawn.draw(seed="other", reason="New truck")
    after = await live(drawn)
    past = [each.id for each in before if each.record.date < dt.date(2025, 6, 12)]
    assert 0 < len(past) < 8
    assert [each.id for each in after if each.record.draw == 1] == past
    assert Counter(each.record.date.weekday() > 4 for each in after) == {False: 4, True: 4}
    assert "gives exactly the stored days" in await drawn.reads("/draws/2")

    # A clerk out of signal works a day of the old schedule.
    dropped = {e.record.date for e in before} - {e.record.date for e in after}
    await drawn.phone.sync(*worked_day(min(dropped)))
    today("2025-07-05")
    analysis = await drawn.analysis()
    assert analysis.get("effort").sampled_days == 1
    assert not {"unscheduled", "late_draw"} & set(analysis.flags(analysis.get("effort")))


async def test_a_month_drawn_late_says_so_and_a_past_one_is_refused(river, today):
    past = await river.supervisor.get(f"{river.url}/schedule/draw?month=2025-06")
    assert "June 2025 is over" in words(past)
    today("2025-06-20")
    await river.draw()
    assert min(each.record.date for each in await live(river)) >= dt.date(2025, 6, 20)
    assert "Drawn late" in await river.reads("/estimates?of=2025-06")


async def test_passes_that_do_not_fit_are_explained_and_nothing_is_kept(river, today):
    today("2025-05-28")
    await river.set(CalendarSettings, ends="10:00")
    version = (await river.site.snapshot(river.project)).version
    assert "take 180 minutes" in words(await river.draw())
    assert (await river.site.snapshot(river.project)).version == version


async def test_assigning_changes_only_the_clerk(drawn):
    before = await live(drawn)
    await drawn.post("/schedule/assign?month=2025-06", which="coming", clerk="clerk a")
    one = await drawn.post("/schedule/assign?month=2025-06", day=before[0].id, clerk="Clerk B")
    assert "Enrol their phone under the same name" in words(one)
    after = [each.record for each in await live(drawn)]
    assert [each.clerk for each in after] == ["Clerk B"] + ["Clerk A"] * 7
    assert [e.model_copy(update={"clerk": None}) for e in after] == [e.record for e in before]
    printed = await drawn.pdf("/schedule/print?month=2025-06&clerk=Clerk+B")
    assert printed.count("Rivière Tł'ekw") == 1
    assert f"{after[0].passes[0].stretches[0].start:%H:%M}" in printed


async def test_a_missed_day_is_replaced_once_by_a_later_day_of_its_type(drawn, today):
    missed = (await live(drawn))[0]
    today(missed.record.date + dt.timedelta(1))
    assert "Nothing received for 1 scheduled day" in await drawn.supervisor.reads("/")
    day = f"/schedule/days/{missed.id}"
    assert (await drawn.post(f"{day}/replace")).status_code == 400
    await drawn.post(f"{day}/missed", reason="Flat tyre")
    assert "1 missed day not replaced" in await drawn.supervisor.reads("/")
    assert "drawn as the replacement" in words(await drawn.post(f"{day}/replace"))
    assert (await drawn.post(f"{day}/replace")).status_code == 400
    days = [each.record for each in await live(drawn)]
    [stand_in] = [each for each in days if each.replaces == missed.id]
    assert len({each.date for each in days}) == 9
    assert stand_in.date > missed.record.date + dt.timedelta(1)
    assert (stand_in.date.weekday() > 4) == (missed.record.date.weekday() > 4)
    assert "Flat tyre By" in await drawn.pdf("/reports/2025-06/pdf")


async def test_a_closure_changes_a_drawn_month_only_when_it_is_applied(drawn, today):
    await drawn.set(CalendarSettings, closures=[{"first": "2025-06-16", "last": "2025-06-30"}])
    await drawn.site.write(drawn.project, changes.create(Section(code="new", name="New")))
    today("2025-07-05")
    assert (await drawn.analysis()).get("effort").open_days == 30
    assert "Closed: 15 days (16 to 30 Jun 2025)" in await drawn.reads("/schedule?month=2025-06")
    await drawn.post("/schedule/calendar?month=2025-06")
    assert (await drawn.analysis()).get("effort").open_days == 15
    assert max(each.record.date.day for each in await live(drawn)) < 16


async def test_systematic_variance_is_used_only_while_the_days_are_as_drawn(river, today):
    today("2025-05-28")
    await river.set(SamplingSettings, days_drawn="systematic")
    await river.draw()
    dates = [each.record.date for each in await live(river)]
    weekdays = [date for date in dates if date.weekday() < 5]
    for date, anglers in zip(weekdays, (1, 2, 3, 4), strict=True):
        await river.phone.sync(*worked_day(date, (anglers, anglers)))
    today("2025-07-05")
    effort = (await river.analysis()).get("effort", day_type="weekday")
    assert effort.se**2 == pytest.approx(21 * 17 * (3 * 10**2 / (2 * 3)) / 4)
    extra = next(day for day in (2, 3, 4) if dt.date(2025, 6, day) not in dates)
    await river.phone.sync(*worked_day(dt.date(2025, 6, extra), (5, 5)))
    effort = (await river.analysis()).get("effort", day_type="weekday")
    assert effort.se**2 == pytest.approx(21 * 16 * 250 / 5)


async def test_crew_see_the_schedule_and_viewers_change_nothing(drawn):
    crew = await drawn.site.person(drawn.project, Role.CREW, "Crew A")
    assert "8 days scheduled" in await crew.reads(f"{drawn.url}/schedule")
    assert (await crew.get(f"{drawn.url}/estimates")).status_code == 403
    viewer = await drawn.site.person(drawn.project, Role.VIEWER, "Viewer A")
    page = await viewer.get(f"{drawn.url}/schedule")
    assert hidden(page, "month") == "2025-06"
    assert "Assign to" not in words(page)
    for path in ("schedule/draw", "schedule/assign", "review", "reports/2025-06", "plan"):
        assert (await viewer.post(f"{drawn.url}/{path}")).status_code == 403


async def test_the_home_page_asks_for_the_next_draw_while_the_season_is_open(drawn, today):
    today("2025-06-10")
    assert "no schedule yet" not in await drawn.supervisor.reads("/")
    today("2025-06-26")
    assert "July 2025 has no schedule yet" in await drawn.supervisor.reads("/")
    await drawn.set(CalendarSettings, seasons=[{"first": "2025-06-01", "last": "2025-06-30"}])
    assert "no schedule yet" not in await drawn.supervisor.reads("/")


async def test_an_imported_calendars_shifts_are_drawn_one_after_the_other(river, today):
    today("2025-05-28")
    days = [
        OpenDay(date=dt.date(2025, 6, 2), period=period, day_type="weekday", hours=hours)
        for period, hours in (("am", 3), ("pm", 4))
    ]
    calendar = MonthCalendar(month="2025-06", days=days, imported=True)
    await river.site.write(river.project, changes.create(calendar))
    await river.draw()
    times = {
        each.period: [f"{s.start:%H:%M}" for p in each.passes for s in p.stretches]
        for each in await river.records(Assignment)
    }
    assert times["am"] == ["08:00", "09:00", "10:00"]
    assert set(times["pm"]) < {"11:00", "12:00", "13:00", "14:00"}


async def test_an_unknown_holiday_country_is_refused_when_it_is_saved(river):
    url = f"{river.project.url}/settings/calendar_settings"
    form = {"was": "{}", "fishing_day": "fixed", "starts": "08:00", "ends": "18:00"}
    refused = await river.supervisor.post(url, form | {"public_holidays": "US-XX"})
    assert refused.status_code == 400
    assert "No public holidays are known for" in words(refused)
    assert (await river.records(CalendarSettings))[0].public_holidays is None
    await river.supervisor.post(url, form | {"public_holidays": "US-ID"})
    assert (await river.records(CalendarSettings))[0].public_holidays == "US-ID"


async def test_an_allocation_names_a_day_type_that_the_project_has(river):
    async def save(day_type):
        row = {"section": "up", "day_type": day_type, "days": "6"}
        form = {"was": "{}"} | {f"allocation.0.{name}": value for name, value in row.items()}
        return await river.supervisor.post(f"{river.project.url}/settings/sampling_settings", form)

    assert "is not a day type: use weekday or weekend" in words(await save("opener"))
    assert await river.records(SamplingSettings) == []
    opener = OpenDay(date=dt.date(2025, 6, 1), day_type="Opener", hours=10)
    imported = MonthCalendar(month="2025-06", days=[opener], imported=True)
    await river.site.write(river.project, changes.create(imported))
    await save("opener")
    assert (await river.records(SamplingSettings))[0].days_for("up", "Opener") == 6
