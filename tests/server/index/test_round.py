import datetime as dt
import io

import pytest
from pypdf import PdfReader

from fishtally_server import clock
from fishtally_server.index.demo import demo
from fishtally_server.index.results import estimates
from fishtally_sync.index.registers import IndexGoal, IndexSettings, IndexStream, Observer
from tests.server.index.region import STREAMS, Region, peak, survey
from tests.site import words


async def final_rows(region):
    tables = estimates(await region.site.snapshot(region.project))
    return [row for table in tables for row in table.rows if row["status"] == "final"]


def pdf_text(response):
    pages = PdfReader(io.BytesIO(response.content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


async def test_the_index_is_shown_at_every_scale_down_to_a_survey(region):
    page = await region.reads("?year=2022")
    assert "2022 index 20,000 provisional" in page
    assert "70% of fish 33% of streams (1 of 3)" in page
    assert "not a number of spawners" in page
    assert "Scaled index 0.50 below" in await region.reads("?unit=subregion:South")
    assert "06 Otter River 05 14,000" in await region.reads("?unit=stock_group:Bay&year=2022")
    assert "holds 14,000 (imputed, code 05)" in await region.reads("/stream?code=06&year=2022")


async def test_a_result_that_imputation_leaves_in_doubt_and_a_mistyped_goal_are_pointed_out(region):
    await region.add(IndexGoal(species="pink", scale="district", unit="1O1", lower=5))
    page = await region.reads("?unit=subregion:South&year=2022")
    assert "but in doubt" in page
    assert "No stream belongs to district 1O1" in page


async def test_adding_a_year_leaves_every_final_year_exactly_as_it_was(region):
    assert "Finalized 2021 to 2023 in version 1" in words(await region.finalize(2023))
    before = await final_rows(region)
    assert len(before) == 3 * (6 + 3)
    await region.add(peak("04C", 2024, 3000), peak("06", 2024, 1000))
    assert await final_rows(region) == before
    assert (await region.series()).year(2024).counts[1] == pytest.approx(4000 * 2 / 8)
    await region.finalize(2024)
    assert [row for row in await final_rows(region) if row["year"] < 2024] == before


async def test_late_data_and_changed_registers_move_no_final_year(region):
    (seen,) = await region.add(survey("04C", "2023-08-01", 500))
    await region.decide("04C", 2023, seen)
    await region.finalize(2023)
    before = await final_rows(region)
    await region.correct(seen, live=800)
    await region.add(
        peak("06", 2022, 1),
        peak("04C", 2019, 5),
        STREAMS[0].model_copy(update={"subregion": "North"}),
        STREAMS[1].model_copy(update={"in_index": False}),
        IndexStream(code="00", name="New Creek"),
        Observer.read({"code": "A", "name": "A", "calibrations": [{"year": 2023, "factor": 2}]}),
        IndexSettings(level=0.5, block_through=2021),
    )
    assert await final_rows(region) == before
    page = await region.reads("/versions")
    assert "Otter River (06) 2022 14,000 (05) 1 (04)" in page
    assert "Bear Creek (04C) 2023 500 (03) 1,600 (03)" in page
    assert "added, dropped or regrouped 3 streams" in page

    await region.add(peak("05", 2024, 100))
    assert (await region.series()).year(2024).counts == pytest.approx([50, 100, 350])


async def test_reopening_makes_a_new_version_and_shows_what_differs(region):
    await region.finalize(2022)
    await region.finalize(2023)
    await region.add(peak("06", 2023, 4500))
    page = words(await region.reopen(2023))
    assert "Version 2 against version 1" in page
    assert "Whole region 2023 5,000 6,000 +20.00%" in page
    assert "Otter River (06) 2023 3,500 (04) 4,500 (04)" in page
    assert [year.status for year in (await region.series()).years.values()] == [
        *("final", "final", "provisional")
    ]
    assert "already been reopened" in words(await region.reopen(2021))
    await region.finalize(2023)
    assert "2023 index 6,000 final" in await region.reads()
    assert "2023 index 5,000 final" in await region.reads("?version=1")
    report = pdf_text(await region.biologist.get(region.url("/report?year=2023")))
    assert "Version 2 reopened the years from 2023: A late survey" in report


async def test_history_reopens_as_a_whole_and_takes_up_the_register(region):
    await region.finalize(2022)
    await region.finalize(2023)
    assert "not a final year that the index can be reopened" in words(await region.reopen(2022))
    assert "Give the reason" in words(await region.reopen(2021, reason=" "))
    await region.add(STREAMS[0].model_copy(update={"in_index": False}))
    assert "Bear Creek (04C) 2021 1,000 (04) not in the index" in words(await region.reopen(2021))
    series = await region.series()
    assert [year.block for year in series.years.values()] == [True, True, False]
    await region.finalize(2023)
    assert "2021 index 9,000 final" in await region.reads("?year=2021")
    assert "2021 index 10,000 final" in await region.reads("?year=2021&version=1")


async def test_only_what_was_reviewed_is_finalized(region):
    reviewed = await region.review(2023)
    await region.add(peak("06", 2022, 9))
    done = await region.biologist.post(region.url("/round"), reviewed)
    assert "Nothing was finalized" in words(done)
    assert not await final_rows(region)


async def test_the_review_points_out_outliers_and_peaks_left_to_accept(region):
    await region.finalize(2023)
    await region.add(
        peak("04C", 2024, 100_000), peak("05", 2024, 2000), survey("06", "2024-08-01", 5)
    )
    page = await region.reads("/round")
    assert "Bear Creek (04C) 2024 04 100,000 1,000 100 times what was expected" in page
    assert "Otter River (06) 2024 05 238,000 7,000 imputed above its largest peak" in page
    assert "a usable survey and no peak would be imputed: 1 in 2024." in page
    await region.reopen(2021)
    await region.add(survey("06", "2020-08-01", 5))
    assert "2020 would be left out of the index" in await region.reads("/round")


async def test_cells_that_cannot_be_imputed_are_finalized_only_on_purpose(region):
    await region.add(IndexStream(code="00", name="New Creek", subregion="South"))
    assert "Cannot impute 00: there is no count in any year" in await region.reads()
    assert "Tick the box" in words(await region.finalize(2023))
    page = words(await region.finalize(2023, with_gaps="on"))
    assert "2023 index unknown" in page
    assert "1 stream could not be imputed in 2023" in page


async def test_every_page_of_a_new_project_says_what_to_do(site):
    region = Region(site, await site.project(kind="index"), await site.person())
    for path in ("", "/peaks", "/round"):
        assert "Import them" in await region.reads(path)
    assert "No year is final yet" in await region.reads("/versions")
    assert "No complete surveys" in await region.reads("/calibration")


@pytest.mark.parametrize(
    "path",
    [
        "?species=x",
        "?unit=area:x",
        "?version=9",
        "/peaks?year=x",
        "/stream?code=x",
        "/report?year=1",
    ],
)
async def test_a_wrong_address_is_refused_plainly(region, path):
    assert (await region.biologist.get(region.url(path))).status_code in (400, 404)


async def test_the_calibration_diagnostic_changes_nothing(region):
    flights = [
        survey("04C", f"2020-{month:02}-{day:02}", fish * rate, observer=observer)
        for month in range(1, 12)
        for day, fish in ((1, 100 * month), (15, 150 * month))
        for observer, rate in (("A", 3), ("B", 1))
    ]
    before = await region.reads()
    await region.add(*flights)
    page = await region.reads("/calibration?principal=A")
    assert "Observer B 22 3.00 1.00 1.00 3.00 compared directly" in page
    assert (await region.reads()).split("Index version")[0] == before.split("Index version")[0]


@pytest.mark.parametrize(("today", "latest"), [("2031-01-01", 2030), ("2031-08-20", 2030)])
async def test_the_demo_is_ready_on_any_date(site, monkeypatch, today, latest):
    monkeypatch.setattr(clock, "now", lambda: dt.datetime.fromisoformat(f"{today}T20:00Z"))
    project = await demo(site.database)
    version = (await site.snapshot(project, [])).version
    assert await demo(site.database) == project
    assert (await site.snapshot(project, [])).version == version
    region = Region(site, project, await site.person())
    series = await region.series()
    assert [year.year for year in series.open_years] == [latest]
    assert len(series.years) == 20
    assert all(year.totals["all", "all"].lower for year in series.years.values())
    assert "To accept" in await region.reads("/peaks")
