"""Reads no more than a page needs: of all the surveys, an index needs only open years' peaks."""

import asyncio
from collections.abc import Iterable, Mapping

from sqlalchemy import bindparam, func, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.index.rules import REGISTERS, PeakCount, Rules
from fishtally_server.index.season import Season
from fishtally_server.index.series import Series, whole_series
from fishtally_server.index.versions import Versions
from fishtally_server.spans import Span
from fishtally_server.storage import current, snapshot
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import records
from fishtally_sync.index.fieldwork import IndexSurvey, Peak
from fishtally_sync.merge import State

_AT_ONCE = 500


async def load_rules(connection: AsyncConnection, project: Project, species: str = "") -> Rules:
    return Rules.of(await snapshot.load(connection, project, REGISTERS), species)


def read_peaks(
    rules: Rules, peaks: Iterable[State], surveys: Mapping[str, State]
) -> list[PeakCount]:
    return [found for peak in peaks if (found := rules.read_peak(peak, surveys))]


async def load_peaks(connection: AsyncConnection, rules: Rules, first: int = 1) -> list[PeakCount]:
    """The peaks from a year on, each read from its own survey."""
    own = select(records.c.state).where(records.c.project == rules.snapshot.project.number)
    dated = own.where(records.c.type == Peak.record_type, records.c.day >= f"{first:04}")
    by_id = own.where(records.c.id.in_(bindparam("ids", expanding=True)))
    texts = (await connection.scalars(dated)).all()
    found = []
    # A few at a time: a long open history then never holds up a sync, or fills memory.
    for start in range(0, len(texts), _AT_ONCE):
        peaks = list(map(current.decode, texts[start : start + _AT_ONCE]))
        ids = list(filter(None, (peak.fields.get("choice", {}).get("survey") for peak in peaks)))
        surveys = map(current.decode, (await connection.scalars(by_id, {"ids": ids})).all())
        found += read_peaks(rules, peaks, {survey.id: survey for survey in surveys})
    return found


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
