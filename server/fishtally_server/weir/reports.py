"""The weekly update, the monthly summary and the season report."""

import asyncio
from collections.abc import Iterator

from fishtally_estimators.weir import statistical_week
from fishtally_server.documents import Block, Bullets, Document, Heading, Notices, formats
from fishtally_server.errors import NotFound
from fishtally_server.letterhead import on_letterhead
from fishtally_server.spans import Span
from fishtally_server.storage.database import Database
from fishtally_server.storage.projects import Project
from fishtally_server.weir.loading import load_season
from fishtally_server.weir.scales import collections, heads
from fishtally_server.weir.season import Season
from fishtally_server.weir.study import studies
from fishtally_server.weir.views import ages, counts, recapture
from fishtally_server.weir.views.progress import progress_table
from fishtally_server.weir.views.run import run_blocks
from fishtally_sync.weir.rules import WeirSpecies

METHODS = (
    "Methods follow Brunette (2019), the operational plan for Hugh Smith Lake sockeye.",
    "Statistical weeks start on Sunday, and week 1 holds 1 January. Days without a count are never "
    "filled in.",
    "A projection is the count divided by the mean share of earlier runs that had passed by that "
    "date. Its range comes from how that share varied.",
    "Chapman's estimate is used if either test allows pooling; otherwise neighbouring strata are "
    "pooled for a maximum-likelihood Darroch estimate. Intervals are transform-based.",
    "A weir count inside the interval is verified. That shows only that the two agree. The "
    "leak that cannot be ruled out runs from the count to the top of the interval, or to the top "
    "of the best stratified fit's where that is higher. A leak late in the run can exceed even "
    "that.",
    "Ages and sizes are weighted by each week's passage, with the finite population correction.",
)


async def report(database: Database, project: Project, span: Span) -> Document:
    async with database.reading() as connection:
        when = span.first.year if span.unit == "year" else span
        season = await load_season(connection, project, when)
    return await asyncio.to_thread(_document, season, span)


def whole(season: Season) -> Span:
    return Span(*season.settings.bounds(season.year), "year")


def title_of(span: Span) -> str:
    return {
        "week": f"In-season update, week {statistical_week(span.first)} of {span.first.year}",
        "month": f"Weir summary, {formats.month(span.first)}",
        "year": f"Season report, {span.first.year}",
    }[span.unit]


def main_species(season: Season) -> list[WeirSpecies]:
    """Those with a goal; or else the one that was most counted."""
    with_goals = [each for each in season.species.values() if each.goal_in(season.year)]
    counted = sorted(season.species.values(), key=lambda each: -(season.total(each.code) or 0))
    return with_goals or counted[:1]


def _document(season: Season, span: Span) -> Document:
    snapshot = season.snapshot
    if span.first > snapshot.today:
        raise NotFound(f"The {span.unit} {span} has not begun.")
    if not (
        season.entries or season.closes or season.fish or any(s.recoveries for s in studies(season))
    ):
        raise NotFound(f"The {season.year} season has no records by {formats.day(season.as_of)}.")
    yearly = span.unit == "year"
    dates = (season.days[0], season.days[-1]) if yearly and season.days else (span.first, span.last)
    return on_letterhead(
        snapshot,
        title=title_of(span),
        subtitle=formats.days(*dates),
        blocks=list(_season_report(season) if yearly else _update(season, span)),
        status="" if (season.is_over if yearly else span.last < snapshot.today) else "In progress",
    )


def _runs(season: Season) -> Iterator[Block]:
    for species in main_species(season) if season.worked else ():
        yield Heading(f"The {species.name} run")
        yield from run_blocks(season, species)
    if gaps := counts.gap_notices(season):
        yield Notices(gaps)


def _update(season: Season, span: Span) -> Iterator[Block]:
    yield from _runs(season)
    days = [day for day in season.days if day in span]
    yield Heading(f"This {span.unit}")
    for species in main_species(season) if days and span.unit == "month" else ():
        yield counts.daily_chart(season, species.code, "adult", days)
    yield counts.daily_table(season, days)
    yield from counts.other_counts(season, span)
    yield from counts.smolt_blocks(season, span)
    yield from counts.stream_surveys(season, span)
    yield Heading("The season so far")
    yield counts.weekly_table(season)
    yield progress_table(season)


def _season_report(season: Season) -> Iterator[Block]:
    for study in studies(season):
        if study.recoveries or study.species.examine_goal:
            yield Heading(f"{study.species.name} escapement")
            yield from recapture.study_blocks(study, study.official())
    yield from _runs(season)
    yield Heading("Counts")
    for species in main_species(season) if season.worked else ():
        yield counts.daily_chart(season, species.code, "adult", season.days)
    yield counts.weekly_table(season)
    yield from counts.other_counts(season, whole(season))
    yield progress_table(season)
    yield from counts.smolt_blocks(season, whole(season))
    yield from counts.stream_surveys(season, whole(season))
    for scales in (each for each in collections(season) if each.representative):
        yield Heading(f"{scales.name}: age and size")
        yield from ages.scale_blocks(scales)
    if heads(season):
        yield Heading("Coded-wire tags")
        yield ages.heads_table(season)
    yield Heading("Methods")
    yield Bullets(METHODS)
    yield Heading("Appendix")
    yield counts.daily_table(season, season.days)
