"""Reads no more than a page needs: of all the surveys, an index needs only open years' peaks."""

import asyncio
from itertools import starmap

from pydantic_core import from_json
from sqlalchemy import JSON, cast, func, select, type_coerce
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.index.rules import REGISTERS, PeakCount, Rules
from fishtally_server.index.season import Season
from fishtally_server.index.series import Series, whole_series
from fishtally_server.index.versions import Versions
from fishtally_server.spans import Span
from fishtally_server.storage import snapshot
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import records
from fishtally_sync.index.fieldwork import IndexSurvey, Peak


async def load_rules(connection: AsyncConnection, project: Project, species: str = "") -> Rules:
    return Rules.of(await snapshot.load(connection, project, REGISTERS), species)


async def load_peaks(connection: AsyncConnection, rules: Rules, first: int = 1) -> list[PeakCount]:
    """The peaks from a year on, each read from its own survey."""
    peak, survey = records.alias(), records.alias()
    # SQLite reads JSON from text as it is, and would cast it to a number.
    as_json = type_coerce if connection.dialect.name == "sqlite" else cast
    chosen = as_json(peak.c.state, JSON)["fields", "choice", "survey"].as_string()
    found = await connection.execute(
        select(peak.c.state, survey.c.state)
        .outerjoin_from(
            peak, survey, (survey.c.project == peak.c.project) & (survey.c.id == chosen)
        )
        .where(peak.c.project == rules.snapshot.project.number, peak.c.type == Peak.record_type)
        .where(peak.c.day >= f"{first:04}")
    )
    pairs = ((from_json(own), text and from_json(text)) for own, text in found.all())
    return await asyncio.to_thread(lambda: list(filter(None, starmap(rules.read_peak, pairs))))


async def load_series(
    connection: AsyncConnection, rules: Rules, through: int | None = None
) -> Series:
    versions = Versions(rules.snapshot, rules.species.code)
    last_final = max(versions.final_years(versions.newest), default=0)
    peaks = await load_peaks(connection, rules, last_final + 1)
    return await asyncio.to_thread(whole_series, rules, peaks, through)


async def load_season(connection: AsyncConnection, rules: Rules, year: int) -> Season:
    span, project = Span.year(year), rules.snapshot.project
    models = (IndexSurvey, Peak)
    loaded = await snapshot.load(connection, project, models, first=span.first, last=span.last)
    return await asyncio.to_thread(Season.of, rules, loaded, year)


async def note_unaccepted(connection: AsyncConnection, series: Series, year: int) -> None:
    if year in series.years and not series.years[year].final:
        season = await load_season(connection, series.rules, year)
        series.unaccepted[year] = season.unaccepted(series.places)


async def years_with_work(connection: AsyncConnection, project: Project) -> list[int]:
    """The years with a survey or a peak, found by a step along the index of dates for each."""
    years = set()
    for model in (IndexSurvey, Peak):
        latest = select(func.max(records.c.day)).where(
            records.c.project == project.number,
            records.c.type == model.record_type,
            ~records.c.deleted,
        )
        before = "9999"
        while day := await connection.scalar(latest.where(records.c.day < before)):
            before = day[:4]
            years.add(int(before))
    return sorted(years)
