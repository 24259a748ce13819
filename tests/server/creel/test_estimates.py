import html
import re

import pytest

from fishtally_server.creel.signing import digest, totals
from fishtally_sync import changes
from fishtally_sync.creel import (
    CalendarSettings,
    EffortShare,
    EstimateSettings,
    Mark,
    SamplingSettings,
    Section,
)
from tests.server.creel.survey import (
    EFFORT,
    KEPT,
    WEEKDAYS,
    count,
    june,
    party,
    unrounded,
    worked_day,
)
from tests.site import change, words


@pytest.fixture
async def sent(river):
    made = june()
    await river.phone.sync(*made)
    return made


async def carriers(river, flag):
    """Which of June's estimates carry a flag."""
    analysis = await river.analysis()
    return {
        (quantity, day_type)
        for quantity in ("effort", "kept")
        for day_type in ("weekday", "weekend", None)
        if flag in analysis.flags(analysis.get(quantity, month="2025-06", day_type=day_type))
    }


WEEKDAY_CATCH = {("kept", "weekday"), ("kept", None)}
WEEKDAY_ALL = WEEKDAY_CATCH | {("effort", "weekday"), ("effort", None)}


async def test_the_report_has_the_numbers_worked_out_on_paper(river, sent):
    report = await river.pdf("/reports/2025-06/pdf")
    # D (D - d) s^2 / d + (D / d) sum(T^2 var(x) / r), for weekdays and then weekend days.
    variance = 21 * 19 * 800 / 2 + 10.5 * (100 + 100) + 9 * 7 * 800 / 2 + 4.5 * (400 + 1600)
    assert unrounded(report, "Effort (h)") == pytest.approx([EFFORT, variance**0.5], abs=0.05)
    assert unrounded(report, "Kept")[0] == pytest.approx(KEPT, abs=0.05)
    for text in ("Draft", "90% interval", "Rivière Tł'ekw", "Page 1 of", "Data version 28"):
        assert text in report


async def test_a_month_in_progress_is_the_days_so_far_and_says_so(river, sent, today):
    today("2025-06-15")  # 10 weekdays and 5 weekend days have passed
    report = await river.pdf("/reports/2025-06/pdf")
    assert unrounded(report, "Effort (h)")[0] == 10 * 50 + 5 * 120
    for text in (report, await river.reads("/estimates")):
        assert "The month is not over" in text
        assert "Effort so far" in text
        assert "Dated in the future" in text
    assert "In progress" in report
    assert "is not over" in words(await river.post("/reports/2025-06", **await unsigned(river)))


async def unsigned(river):
    seen = digest(totals(await river.analysis(), "2025-06"))
    return {"number": "1", "seen": seen, "regardless": "on"}


async def test_a_conflict_flags_only_what_rests_on_it(river, sent):
    for anglers in (3, 5):
        edit = {"set": {"anglers": anglers}, "was": {"anglers": 2}}
        await river.phone.sync(change("edit", "count", sent[0]["record"], **edit))
    assert await carriers(river, "open_conflict") == WEEKDAY_ALL
    assert "Open conflict" in await river.pdf("/reports/2025-06/pdf")
    await river.phone.sync(*worked_day("2025-07-01"))
    assert "Jun 2025: open conflict" in await river.reads("/estimates?of=2025-07")


async def test_a_held_catch_line_flags_the_catch_of_its_interview(river, sent):
    assert await river.phone.statuses(*party(WEEKDAYS[0], kept=-1)) == ["applied", "held"]
    assert await carriers(river, "held_change") == WEEKDAY_CATCH
    assert "Held change" in await river.reads("/estimates?of=2025-06")


async def test_a_held_change_that_could_belong_anywhere_flags_everything(river, sent):
    await river.phone.sync(change("create", "count", set={"anglers": 3, "date": ["soon"]}))
    assert len(await carriers(river, "held_change")) == 6


async def test_a_held_edit_of_another_season_flags_nothing_here(river, sent):
    old = count("2024-06-03", 1, 5)
    await river.phone.sync(old, change("edit", "count", old["record"], set={"anglers": -1}))
    assert "Held change" not in await river.reads("/estimates?of=2025-06")
    assert "Held change" in await river.reads("/estimates?of=2024-06")


async def test_two_records_of_a_pass_are_averaged_and_flagged(river, sent):
    await river.phone.sync(count(WEEKDAYS[0], 1, 6))
    assert (await river.analysis()).get("effort").estimate == EFFORT + 21 * 10 / 2
    assert await carriers(river, "duplicate_pass") == WEEKDAY_ALL


async def test_what_is_left_out_is_said(river, sent):
    await river.set(CalendarSettings, closures=[{"first": "2025-06-30", "last": "2025-06-30"}])
    await river.phone.sync(
        count("2025-06-04", 1, 90, section="nowhere"),
        count("2025-06-30", 1, 90),
        count(WEEKDAYS[0], 3, 0, status="abandoned"),
        count("2200-01-01", 1, 5),
    )
    assert (await river.analysis()).get("effort").estimate == EFFORT - 50
    report = await river.pdf("/reports/2025-06/pdf")
    for text in ("Unknown section", "nowhere, 4 Jun", "Work on a closed day", "Unfinished pass"):
        assert text in report


async def test_unscheduled_work_is_flagged_whether_included_or_not(river, sent):
    assert len(await carriers(river, "unscheduled")) == 6
    await river.set(EstimateSettings, unscheduled="leave_out")
    assert (await river.analysis()).get("effort").estimate is None
    assert "Effort unknown" in (report := await river.pdf("/reports/2025-06/pdf"))
    assert "Unscheduled work left out" in report


async def test_totals_that_lack_a_section_or_a_month_are_marked(river, sent):
    await river.site.write(river.project, changes.create(Section(code="down", name="Lower")))
    await river.set(CalendarSettings, seasons=[{"first": "2025-05-01", "last": "2025-06-30"}])
    season = await river.pdf("/reports/2025/pdf")
    assert "Effort (incomplete)" in season
    assert "Month not surveyed" in season
    assert "Where: May 2025" in season
    assert "Lower unknown" in season


async def test_every_number_opens_down_to_its_records(river, sent):
    await river.site.write(river.project, changes.create(Mark(code="ad", name="Ad", hatchery=True)))
    extra = party(WEEKDAYS[0], kept=1, line={"mark": "ad"}, target=["coho"], intent="keep")
    await river.phone.sync(*extra)
    waiting = [f"{river.url}/estimates?of=2025-06{more}" for more in ("", "&show=details")]
    seen, text = set(waiting), ""
    while waiting:
        page = await river.supervisor.get(waiting.pop())
        assert page.status_code == 200, page.url
        text += page.text
        links = {html.unescape(a) for a in re.findall(r'href="([^"]*explain[^"]*)"', page.text)}
        waiting += links - seen
        seen |= links
    assert len(seen) > 30
    assert f"/records/{sent[0]['record']}" in text
    assert f"/records/{extra[0]['record']}" in text


async def test_the_variance_is_split_between_and_within_days(river, sent):
    query = "of=2025-06&quantity=effort&section=up&month=2025-06&day_type=weekend"
    page = await river.reads(f"/estimates/explain?{query}")
    assert "Between days 74%" in page  # 25,200 of 34,200
    assert "Within days 26%" in page
    assert "D (D − d) s² / d" in page


async def test_the_single_count_method_stands_beside_the_estimate(river, sent):
    await river.set(EstimateSettings, single_count=True)
    assert "It cannot be worked out" in await river.reads("/estimates?show=details")
    await river.site.write(river.project, changes.create(EffortShare(hour=9, share=0.2)))
    counts = [each["record"] for each in sent if each["type"] == "count"]
    await river.phone.sync(*(change("edit", "count", c, set={"time": "09:30"}) for c in counts))
    page = (await river.reads("/estimates?show=details")).partition("Single-count effort")[2]
    assert re.search(r"All sections 2,310 [\d,]+ to [\d,]+ 1,160 ", page)  # 1 / 0.2 for 10 hours


async def test_a_plan_can_be_adopted_and_drawn(river, sent, today):
    query = "/plan?season=2025&quantity=effort&cv_percent=10&counts=3"
    assert "Clerk-days needed" in await river.reads(query)
    await river.post(query)
    [sampling] = await river.records(SamplingSettings)
    planned = sum(each.days for each in sampling.allocation)
    assert sampling.counts == 3
    assert planned > 8
    assert f"{planned} days scheduled" in words(await river.draw("2025-08"))


async def test_estimates_download_with_their_flags(river, sent):
    got = await river.supervisor.get(f"{river.project.url}/files/estimates?format=json")
    body = got.json()
    keys = ("section", "month", "day_type", "species")
    season = {r["quantity"]: r for r in body["estimates"] if not any(r[key] for key in keys)}
    assert season["effort"]["estimate"] == EFFORT
    assert season["kept"]["flags"] == ["unscheduled"]
    assert "unscheduled" in [row["flag"] for row in body["flags"]]


@pytest.mark.parametrize(
    "path",
    [
        "/estimates?of=soon",
        "/estimates/explain?of=2025-06&quantity=luck",
        "/reports/2031-01",
        "/reports/2031-01/pdf",
        "/reports/2025-06/pdf?number=3",
        "/schedule?month=2025-13",
        "/schedule/days/none",
        "/draws/9",
        "/plan?quantity=kept&cv_percent=lots",
    ],
)
async def test_a_wrong_address_is_refused_in_words(river, path):
    assert (await river.supervisor.get(river.url + path)).status_code in (400, 404)


async def test_a_limit_in_the_millions_is_put_in_words(river):
    for date, counts in zip(WEEKDAYS, [(0, 0), (1, 9)], strict=True):
        await river.phone.sync(*worked_day(date, counts))
    assert (await river.analysis()).get("effort").upper > 100 * 21 * 25
    assert "hours (90% interval too wide to use)" in await river.pdf("/reports/2025-06/pdf")


async def test_counts_of_nobody_do_not_claim_an_interval_of_nothing(river):
    await river.phone.sync(*(count(date, n, 0) for date in WEEKDAYS for n in (1, 2)))
    report = await river.pdf("/reports/2025-06/pdf")
    assert "0 hours (90% interval unknown)" in report
    assert " 0 to 0" not in report


async def test_the_report_warns_that_the_bootstrap_covers_less_often(river, sent):
    await river.phone.sync(*worked_day("2025-06-17", (40, 60)))
    assert "it missed the true total more often" in await river.pdf("/reports/2025-06/pdf")
    await river.set(EstimateSettings, interval="bootstrap")
    assert "more often than stated" in await river.pdf("/reports/2025-06/pdf")


async def test_a_total_lists_its_strata_in_the_order_of_the_sections(river, sent):
    added = (Section(code=code, name=f"Reach {code}") for code in ("2", "10"))
    await river.site.write(river.project, *map(changes.create, added))
    page = await river.reads("/estimates/explain?of=2025-06&quantity=effort&month=2025-06")
    assert page.index("Reach 2, June") < page.index("Reach 10, June")


async def test_a_species_resampled_alone_has_the_limits_it_has_among_the_rest(river, sent):
    await river.phone.sync(*party(WEEKDAYS[0], kept=3, line={"species": "pink"}))
    run = (await river.analysis()).run
    among, alone = (
        run("2025-06", only, interval="bootstrap").get("kept", species="pink")
        for only in (None, {"pink"})
    )
    assert among.upper > among.estimate > 0
    assert (alone.lower, alone.upper) == pytest.approx((among.lower, among.upper))


SPARSE = {
    "only interviews": party(WEEKDAYS[0], kept=1),
    "only a refusal": party(WEEKDAYS[0], None, refused=True),
    "one count": [count(WEEKDAYS[0], 1, 4)],
    "nobody fishing": [count(date, n, 0) for date in WEEKDAYS for n in (1, 2)],
    "a count still running": [count(WEEKDAYS[0], 1, 4, status="running")],
    "codes that no register has": [
        count(WEEKDAYS[0], 1, 4, period="dusk"),
        *party(WEEKDAYS[0], kept=1, line={"species": "<b>", "mark": "?"}, target=["eel"]),
    ],
}


@pytest.mark.parametrize("records", SPARSE.values(), ids=SPARSE)
async def test_a_month_with_next_to_nothing_still_has_its_pages(river, records):
    await river.set(EstimateSettings, single_count=True, interval="bootstrap")
    assert set(await river.phone.statuses(*records)) == {"applied"}
    for page in ("estimates", "estimates?show=details", "review", "plan", "schedule?month=2025-06"):
        assert "nan" not in (await river.reads(f"/{page}")).split()
    await river.reads("/estimates/explain?of=2025&quantity=caught_per_hour")
    await river.sign()
    report = await river.pdf("/reports/2025-06/pdf")
    assert "Signed off" in report
    assert "Not sampled" in report
