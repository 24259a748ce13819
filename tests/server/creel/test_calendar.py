import datetime as dt

import pytest

from fishtally_server.creel.calendar import Calendar
from fishtally_server.errors import BadRequest
from fishtally_server.spans import Span
from fishtally_sync.creel import CalendarSettings, Period
from fishtally_sync.project import ProjectSettings


@pytest.fixture
def calendar(site):
    async def with_settings(*records, zone="America/Los_Angeles", **settings):
        made = (ProjectSettings(time_zone=zone), CalendarSettings.read(settings), *records)
        return Calendar(await site.snapshot(await site.project(*made)))

    return with_settings


def on(days, number):
    return [day for day in days if day.date.day == number]


async def test_public_and_own_holidays_are_weekend_days(calendar):
    found = await calendar(
        public_holidays="ca-bc", holidays=[{"date": "2025-08-20"}], weekend_days=["sunday"]
    )
    weekends = [d.date.day for d in found.open_days("a", "2025-08") if d.day_type == "weekend"]
    assert weekends == [3, 4, 10, 17, 20, 24, 31]  # the 4th is British Columbia Day


async def test_an_unknown_country_says_where_to_mend_it(calendar):
    with pytest.raises(BadRequest, match=r'"ZZ".*Settings'):
        (await calendar(public_holidays="ZZ")).open_days("a", "2025-08")


async def test_seasons_and_closures_shut_days(calendar):
    found = await calendar(
        seasons=[{"first": "2025-06-25", "last": "2026-02-10"}],
        closures=[
            {"first": "2025-06-26", "last": "2025-06-27", "section": "a"},
            {"first": "2025-06-30", "last": "2025-06-30"},
        ],
    )
    assert [day.date.day for day in found.open_days("a", "2025-06")] == [25, 28, 29]
    assert [day.date.day for day in found.open_days("b", "2025-06")] == [25, 26, 27, 28, 29]
    season = found.season_of(Span.month("2026-01"))
    assert (season.first, season.last) == (dt.date(2025, 1, 1), dt.date(2026, 2, 28))
    assert found.season_of(Span.month("2025-03")) == season == found.season(2025)
    assert found.season_of(Span.month("2026-03")).first == dt.date(2026, 3, 1)


async def test_shifts_split_the_day_in_their_order(calendar):
    shifts = Period(code="z", name="Morning"), Period(code="a", name="Evening", order=1)
    days = (await calendar(*shifts, starts="05:00", ends="20:00")).open_days("a", "2025-06")
    assert [(d.period, d.start, d.hours) for d in on(days, 1)] == [
        ("z", "05:00", 7.5),
        ("a", "12:30", 7.5),
    ]


async def test_a_whole_day_has_25_hours_when_the_clocks_go_back(calendar):
    days = (await calendar(starts="00:00", ends="00:00")).open_days("a", "2025-11")
    assert [day.hours for day in days[:3]] == [24, 25, 24]


async def test_sunrise_to_sunset_at_seattle_in_midsummer(calendar):
    """The sun is up from 05:11 to 21:11."""
    found = await calendar(
        fishing_day="sun", latitude=47.61, longitude=-122.33, before_sunrise=30, after_sunset=60
    )
    [day] = on(found.open_days("a", "2025-06"), 21)
    assert "04:39" <= day.start <= "04:43"
    assert day.hours == pytest.approx(17.5, abs=0.06)


async def test_the_midnight_sun_and_the_polar_night(calendar):
    found = await calendar(
        zone="America/Anchorage", fishing_day="sun", latitude=71.29, longitude=-156.79
    )
    assert {day.hours for day in found.open_days("a", "2025-06")} == {24}
    assert found.open_days("a", "2025-12") == []
