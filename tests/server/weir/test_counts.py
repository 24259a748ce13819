import datetime as dt

import pytest

from fishtally_server.weir.attention import attention
from fishtally_server.weir.loading import load_season
from fishtally_sync import changes
from fishtally_sync.weir.fieldwork import Tally, WeirDay
from fishtally_sync.weir.office import RunTiming
from fishtally_sync.weir.rules import WeirSettings, WeirSpecies
from tests.server.weir.records import close, fish, pdf_words, tally
from tests.site import change, hidden, words

HISTORY = [tally("2018-07-10", 2_500), tally("2018-08-10", 7_500)]


async def season_of(site, project, year=2019):
    async with site.database.reading() as connection:
        return await load_season(connection, project, year)


def by_day(counts):
    return {day.day: count for day, count in counts.items()}


async def test_zeros_come_only_from_fish_tight_days_and_for_others_after_their_first_fish(
    site, weir
):
    project, _ = await weir(
        *(close("07-01"), close("07-02"), tally("07-02", 3, "pink"), close("07-03")),
        *(close("07-04", "leaky"), close("07-05", "out"), tally("07-07", -2)),
        *(close("07-08", "leaky"), tally("07-08", 5), tally("07-08", 9, count_type="dead")),
    )
    season = await season_of(site, project)
    assert by_day(season.daily("sockeye")) == {1: 0, 2: 0, 3: 0, 7: -2, 8: 5}
    assert by_day(season.daily("sockeye", "jack")) == {1: 0, 2: 0, 3: 0}
    assert by_day(season.daily("pink")) == {2: 3, 3: 0}
    assert season.total("coho") is None
    assert [day.day for day in season.days_that_are("missing")] == [6]


async def test_a_fish_in_hand_counts_once_and_only_if_it_went_upstream(site, weir):
    project, _ = await weir(
        *(tally("07-01", 4), fish("07-01", counts=True), fish("07-01")),
        fish("07-01", "chinook", counts=True, fate="returned"),
    )
    season = await season_of(site, project)
    assert (season.total("sockeye"), season.total("chinook")) == (5, None)


async def test_the_smolt_crews_closes_are_no_zeros_for_adults(site, weir):
    project, _ = await weir(tally("05-01", 80, maturity="smolt"), close("05-01"), close("06-16"))
    season = await season_of(site, project)
    assert season.days == list(season.daily("sockeye")) == [dt.date(2019, 6, 16)]


async def test_two_phones_tally_and_close_one_day_without_a_conflict(site, weir):
    project, _ = await weir()
    day = {"date": "2019-07-01"}
    for measures in ({"water_c": 14.5}, {"rain_mm": 3}):
        phone = await site.phone(project)
        taps = [change("create", "tally", set=day | {"species": "sockeye"}) for _ in range(3)]
        closing = day | measures | {"status": "tight"}
        sent = change("create", "weir_day", WeirDay.id_for(day["date"]), set=closing)
        assert await phone.statuses(*taps, sent) == ["applied"] * 4
    season = await season_of(site, project)
    assert season.total("sockeye") == 6
    assert list(season.closes.values()) == [close("07-01", water_c=14.5, rain_mm=3)]


async def test_a_count_past_the_upper_goal_is_not_said_to_have_reached_the_lower(weir, today):
    today("2019-07-17")
    project, person = await weir(*HISTORY, tally("07-15", 18_001))
    assert "has passed the upper goal" in await person.reads(f"{project.url}/weir/season")


async def test_an_incomplete_season_is_pointed_out_and_can_be_left_out(site, weir, today):
    today("2019-07-17")
    project, person = await weir(tally("2017-06-20", 3), *HISTORY, tally("07-15", 1_000))
    page = await person.reads(f"{project.url}/weir/season")
    assert "Projected run 1,600" in page
    assert "The counts of 2017 span less than half" in page

    left_out = {"incomplete_seasons": [{"year": 2017, "reason": "practice taps"}]}
    edit = changes.new_change("edit", "weir_settings", WeirSettings.id_for(), set=left_out, was={})
    await site.write(project, edit)
    page = await person.reads(f"{project.url}/weir/season")
    assert "Projected run 4,000" in page
    assert "left out of the projection: 2017 (practice taps)" in page
    assert "span less than half" not in page


@pytest.mark.parametrize(("last", "said"), [("10-01", True), ("11-05", False)])
async def test_records_that_stop_long_before_the_closing_are_pointed_out(weir, last, said):
    project, person = await weir(tally(last, 5), close(last))
    page = await person.reads(f"{project.url}/weir/season")
    assert ("39 days before the planned closing" in page) == ("Ended early" in page) == said


async def test_a_weak_run_in_a_decision_week_is_flagged_on_every_view(site, weir, today):
    today("2019-07-17")
    project, person = await weir(*HISTORY, tally("07-15", 1_000), tally("07-17", 40))
    page = await person.reads(f"{project.url}/weir/season")
    assert "Counted 1,000 adults through 15 Jul" in page, "today is only half counted"
    assert "Needed by now 2,000" in page
    assert "Projected run 4,000" in page
    assert "1 day with no record: 16 Jul" in page
    pdf = await person.get(f"{project.url}/weir/report?week=2019-07-17")
    assert "projected to fall short" in pdf_words(pdf.content)
    items = await attention(site.database, project)
    assert [item.text for item in items if item.urgent] == [
        "The Sockeye run is projected to fall short of its goal"
    ]


async def test_a_past_weeks_update_uses_only_what_had_passed_by_then(weir):
    project, person = await weir(*HISTORY, tally("07-15", 3_000), tally("07-25", 777))
    text = pdf_words((await person.get(f"{project.url}/weir/report?week=2019-07-20")).content)
    assert "12,000" in text
    assert "777" not in text


async def test_a_run_timing_table_stands_in_for_a_history(weir, today):
    today("2019-07-21")
    rows = {"07-13": 1188, "07-20": 1925, "11-09": 8000}
    timing = [RunTiming(species="sockeye", by=by, needed=needed) for by, needed in rows.items()]
    project, person = await weir(*timing, tally("07-20", 3_850))
    page = await person.reads(f"{project.url}/weir/season")
    assert "Needed by now 1,925" in page
    assert "Projected run 16,000 adults no range" in page


async def test_a_corrected_history_changes_the_projection(site, weir, today):
    today("2019-07-16")
    project, person = await weir(*HISTORY, tally("07-15", 1_000))
    assert "Needed by now 2,000" in await person.reads(f"{project.url}/weir/season")
    [early] = [t for t in (await site.snapshot(project)).all(Tally) if t.record.count == 2_500]
    await site.write(project, changes.edit("tally", early.id, {"count": 2_500}, {"count": 7_500}))
    assert "Needed by now 4,000" in await person.reads(f"{project.url}/weir/season")
    moved = changes.edit("tally", early.id, {"date": "2018-07-10"}, {"date": "2019-07-10"})
    await site.write(project, moved)
    assert "too early to project" in await person.reads(f"{project.url}/weir/season")


async def test_a_video_correction_sent_twice_is_made_once(site, weir):
    project, person = await weir(tally("07-01", 10))
    url = f"{project.url}/weir/counts"
    form = {"id": hidden(await person.get(url), "id"), "date": "2019-07-01", "species": "sockeye"}
    form |= {"maturity": "adult", "count": "-2", "note": "Two were pinks"}
    for _ in range(2):
        assert "corrected by −2" in words(await person.post(url, form))
    assert (await person.post(url, form | {"date": "2020-07-01"})).status_code == 400
    assert (await season_of(site, project)).total("sockeye") == 8


async def test_a_season_may_span_new_year(site, today):
    today("2020-06-01")
    coho = WeirSpecies(code="coho", name="Coho")
    counts = tally("2019-12-30", 5, "coho"), tally("2020-01-02", 7, "coho")
    project = await site.project(WeirSettings(first_month=10), coho, *counts, kind="weir")
    page = await (await site.person()).reads(f"{project.url}/weir/season")
    assert "2019 season" in page
    assert "Weir count 12" in page


@pytest.mark.parametrize("template", [True, False])
async def test_every_page_of_an_empty_project_opens(site, weir, template):
    project, person = await weir()
    if not template:
        project = await site.project(name="Bare", kind="weir")
    for page in ("season", "counts", "recapture", "ages", "lab", "heads", "sizes", "reports"):
        await person.reads(f"{project.url}/weir/{page}")
    assert await attention(site.database, project) == []
    assert "has no records" in words(await person.get(f"{project.url}/weir/report?year=2019"))


async def test_a_weir_that_closes_on_the_last_day_of_the_year_is_over_after_it(site):
    project = await site.project(WeirSettings(closes="12-31"), tally("12-30", 1), kind="weir")
    assert (await season_of(site, project)).is_over


def test_a_weir_cannot_close_before_it_opens():
    dates = {"opens": "06-16", "closes": "11-10"}
    assert WeirSettings.check(dates) == []
    assert "before it opens" in WeirSettings.check(dates | {"first_month": 10})[0].message
