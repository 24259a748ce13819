"""The run so far, the daily counts with their corrections, and the reports."""

import asyncio
import uuid
from collections.abc import Iterator
from typing import Literal

from litestar import get, route
from pydantic import Field

from fishtally_estimators.weir import statistical_week
from fishtally_server.console.forms import Choices, Form
from fishtally_server.console.pages.editing import SHOW_AND_SAVE
from fishtally_server.console.visit import InProject, Page
from fishtally_server.documents import Block, Notices, formats
from fishtally_server.spans import Span, parse_day
from fishtally_server.weir import reports
from fishtally_server.weir.pages.opening import open_season
from fishtally_server.weir.season import Season
from fishtally_server.weir.study import Study
from fishtally_server.weir.views import counts
from fishtally_server.weir.views.progress import progress_table
from fishtally_server.weir.views.recapture import summary_blocks
from fishtally_server.weir.views.run import run_blocks
from fishtally_sync import changes
from fishtally_sync.fields import Day, Label
from fishtally_sync.problems import Problem
from fishtally_sync.project import SpeciesCode
from fishtally_sync.records import Checked
from fishtally_sync.weir.fieldwork import VIDEO_REVIEW, Tally
from fishtally_sync.weir.rules import WeirSpecies


@get("/season")
async def season_page(visit: InProject) -> Page:
    opened = await open_season(visit)
    season = opened.season
    species = opened.species(await asyncio.to_thread(reports.main_species, season))
    return opened.page(
        "season",
        species=species,
        blocks=await asyncio.to_thread(lambda: list(_overview(season, species))),
    )


def _overview(season: Season, species: WeirSpecies | None) -> Iterator[Block]:
    study = Study(season, species) if species and season.is_over else None
    finding = study.official() if study and study.recoveries else None
    if study and finding:
        yield from summary_blocks(study, finding)
    if species and season.worked:
        yield from run_blocks(season, species, with_total=not (finding and finding.result))
        if gaps := counts.gap_notices(season):
            yield Notices(gaps)
        yield counts.daily_chart(season, species.code, "adult", season.days)
    if season.entries or season.closes or season.fish:
        yield progress_table(season)
        yield counts.weekly_table(season)
    yield from counts.smolt_blocks(season, reports.whole(season))


class Correction(Checked):
    date: Day
    species: SpeciesCode
    maturity: Literal["adult", "jack", "smolt"] = "adult"
    count: int = Field(
        ge=-(10**7), le=10**7, title="Fish to add", description="With a minus sign to take away."
    )
    note: Label = Field(title="What the video showed")

    def problems(self) -> Iterator[Problem]:
        if not self.count:
            yield Problem(("count",), "a correction adds or takes away at least one fish")


@route("/counts", http_method=SHOW_AND_SAVE)
async def counts_page(visit: InProject) -> Page:
    opened = await open_season(visit)
    season, form = opened.season, Form(Correction, await Choices.load(visit, Tally))
    drawn = visit.posted("id") or str(uuid.uuid4())  # so that a form sent twice corrects once
    if visit.request.method == "POST" and (correction := form.submit(visit.form)):
        if correction.date > visit.today:
            form.errors["date"] = "That day has not come yet."
        else:
            tally = Tally.read(correction.to_fields() | {"count_type": VIDEO_REVIEW})
            record_id = uuid.uuid5(uuid.NAMESPACE_OID, f"{drawn} {tally.to_fields()}")
            await visit.write([changes.create(tally, str(record_id))])
            fish = formats.number(tally.count, signed=True)
            url = opened.link("counts", year=season.settings.season_of(tally.date))
            return visit.redirect(url, f"{formats.day(tally.date)} is corrected by {fish}.")

    def blocks() -> list[Block]:
        days = season.days if season.is_over else season.days[::-1]
        return [
            *([Notices(gaps)] if (gaps := counts.gap_notices(season)) else []),
            *counts.other_counts(season, reports.whole(season)),
            counts.daily_table(season, days),
            *counts.smolt_table(season),
            *counts.stream_surveys(season, reports.whole(season)),
        ]

    shown = await asyncio.to_thread(blocks)
    return opened.page("counts", form.status, form=form, drawn=drawn, blocks=shown)


@get("/reports")
async def reports_page(visit: InProject) -> Page:
    opened = await open_season(visit)
    season = opened.season
    tallied = await asyncio.to_thread(lambda: season.tallied)
    begun = [day for day in season.days if day <= visit.today]
    worked = {day for days in tallied.values() for day in days if day <= visit.today}
    return opened.page(
        "reports",
        months=sorted({Span.month_of(day) for day in worked.union(begun)}, reverse=True),
        weeks=sorted(set(map(Span.week_of, begun)), reverse=True),
        statistical_week=statistical_week,
    )


@get("/report")
async def report_pdf(visit: InProject) -> Page:
    if week := visit.query("week"):
        span = Span.week_of(parse_day(week))
    elif month := visit.query("month"):
        span = Span.month(month)
    else:
        span = Span.year(visit.query("year"))
    return await visit.pdf(await reports.report(visit.database, visit.project, span))


ROUTES = [season_page, counts_page, reports_page, report_pdf]
