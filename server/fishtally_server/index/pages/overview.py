"""The index at any scale, and its PDF and tables."""

import asyncio

from litestar import get

from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.documents import Block, Notices, Paragraph
from fishtally_server.exchange.downloads import download_tables
from fishtally_server.index import loading
from fishtally_server.index.pages.asking import asked_unit, page
from fishtally_server.index.report import year_report
from fishtally_server.index.results import result_tables
from fishtally_server.index.series import IndexYear, Series, Unit, final_series
from fishtally_server.index.versions import Versions
from fishtally_server.index.views import CAVEAT, totals
from fishtally_server.index.views.cautions import cautions, stray_goals


async def _asked_series(visit: ProjectVisit) -> Series:
    async with visit.database.reading() as connection:
        rules = await loading.load_rules(connection, visit.project, visit.query("species"))
        versions = Versions(rules.snapshot, rules.species.code)
        version = versions.number(visit.query("version"))
        if version < versions.newest:
            return await asyncio.to_thread(final_series, rules, version)
        return await loading.load_series(connection, rules)


async def _note_unaccepted(visit: ProjectVisit, series: Series, *years: int) -> None:
    async with visit.database.reading() as connection:
        for year in years:
            await loading.note_unaccepted(connection, series, year)


def _blocks(series: Series, unit: Unit, year: IndexYear) -> list[Block]:
    return [
        Notices([*cautions(series, year), *stray_goals(series)]),
        totals.headline(series, unit, year),
        Paragraph(f"{CAVEAT} {totals.provenance(series, year)}", "note"),
        *totals.unit_blocks(series, unit, year),
    ]


@get("/")
async def index(visit: InProject) -> Page:
    series = await _asked_series(visit)
    if not series.years:
        return page(visit, "empty", series.rules, series=series, tab="Index")
    unit, asked = asked_unit(visit, series.units), visit.query("year")
    # The toolbar keeps its year on a change of species, which may not have that year.
    year = series.year(asked if asked in map(str, series.years) else "")
    await _note_unaccepted(visit, series, year.year)
    blocks = await asyncio.to_thread(_blocks, series, unit, year)
    return page(visit, "index", series.rules, series=series, unit=unit, year=year, blocks=blocks)


@get("/report")
async def report(visit: InProject) -> Page:
    series = await _asked_series(visit)
    year = series.year(visit.query("year")).year
    await _note_unaccepted(visit, series, year)
    return await visit.pdf(await asyncio.to_thread(year_report, [series], year))


@get("/tables")
async def tables(visit: InProject) -> Page:
    series = await _asked_series(visit)
    await _note_unaccepted(visit, series, *series.years)
    filled = await asyncio.to_thread(result_tables, [series])
    name = f"{series.rules.species.code} index, version {series.version}"
    return await download_tables(visit, name, filled, series.rules.snapshot)


ROUTES = [index, report, tables]
