"""The year's index as a report, and a month's or week's surveys as an in-season summary."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from fishtally_server.documents import (
    Block,
    Bullets,
    Document,
    Figure,
    Figures,
    Heading,
    Note,
    Notice,
    Notices,
    PageBreak,
    Paragraph,
    Row,
    Table,
    formats,
    right,
)
from fishtally_server.index import loading
from fishtally_server.index.rules import REGISTERS, Rules
from fishtally_server.index.series import REGION, Series
from fishtally_server.index.views import CAVEAT, totals, wording
from fishtally_server.index.views.cautions import cautions
from fishtally_server.letterhead import on_letterhead
from fishtally_server.spans import Span
from fishtally_server.storage import snapshot
from fishtally_server.storage.database import Database
from fishtally_server.storage.projects import Project
from fishtally_server.storage.snapshot import Snapshot
from fishtally_sync.index.fieldwork import IndexSurvey
from fishtally_sync.records import Fields, Record
from fishtally_sync.streams import survey_total

METHOD = (
    "The index is the sum, over one set of streams, of each stream’s peak survey count: fish at "
    "the mouth, in the intertidal zone, and alive or dead in the stream.",
    "A stream with no peak is imputed within its sub-region as row total × column total ÷ grand "
    "total, repeated until nothing moves. History is imputed once, and each later year against "
    "the years before it.",
    "The interval comes from how well known counts are recovered when they are hidden. It takes "
    "gaps to be unrelated to the size of the run.",
    "The scaled index divides by the unit’s lower goal or target, so 1.00 meets it.",
    "After Heinl and Piston (2009), Alaska Department of Fish and Game report 1J09-06.",
)


def _year_blocks(series: Series, wanted: int) -> list[Block]:
    year = series.year(wanted)
    notices = cautions(series, year)
    if reopening := series.versions.reopenings.get(series.version):
        reopened = f"Version {series.version} reopened the years from {reopening.first_year}"
        notices.append(Notice(f"{reopened}: {reopening.reason}", "info"))
    provenance = totals.provenance(series, year)
    # A report of 2019 tells of no later year, whenever it is printed.
    series = replace(series, years={n: each for n, each in series.years.items() if n <= wanted})
    scales = totals.units_within(series, REGION, year)
    subregions = [unit for unit in series.units if unit[0] == "subregion"]
    return [
        totals.headline(series, REGION, year),
        Paragraph(f"{CAVEAT} {provenance}"),
        *([Notices(notices)] if notices else []),
        totals.trend(series, REGION),
        *totals.scaled_trend(series),
        *([Heading(f"{wanted} at each scale"), *scales] if scales else []),
        Heading("Trends"),
        *(totals.trend(series, unit) for unit in subregions),
        totals.year_by_year(series, REGION),
    ]


def year_report(each: Sequence[Series], year: int) -> Document:
    """For every species that has an index in that year."""
    shown = [series for series in each if year in series.years] or [each[0]]
    blocks: list[Block] = []
    for series in shown:
        if len(shown) > 1:
            blocks += [*([PageBreak()] if blocks else []), Heading(series.rules.species.name)]
        blocks += _year_blocks(series, year)
    blocks += [Heading("Method"), Bullets(METHOD)]
    for series in shown:
        heading = Heading(f"{series.rules.species.name}, stream by stream")
        blocks += [heading, totals.streams_in(series, REGION, series.years[year])]
    final = all(series.years[year].final for series in shown)
    return on_letterhead(
        shown[0].rules.snapshot,
        f"Escapement index {year}",
        blocks,
        subtitle="; ".join(f"{s.rules.species.name}, version {s.version}" for s in shown),
        status="Final" if final else "Provisional",
    )


def _survey_rows(rules: Rules, surveys: Sequence[Fields]) -> list[Row]:
    by_stream: dict[str, list[Fields]] = defaultdict(list)
    for survey in surveys:
        by_stream[survey["stream"]].append(survey)
    groups: dict[str, list[Row]] = defaultdict(list)
    for code, seen in sorted(by_stream.items()):
        best = max(seen, key=lambda s: -1 if (total := survey_total(s)) is None else total)
        total, day = survey_total(best), dt.date.fromisoformat(best["date"])
        partial = best.get("uncounted") or best.get("usage") == "01"
        count = "not counted" if total is None else f"{'at least ' if partial else ''}{total:,}"
        group = rules.streams[code].stock_group if code in rules.streams else "Unknown streams"
        cells = [wording.stream_name(rules, code), str(len(seen)), count]
        when = [formats.day(day, year=False), rules.observer_name(best.get("observer"))]
        groups[group or "Streams"].append(Row(cells + when))
    return [row for name, rows in sorted(groups.items()) for row in (Row([name], "group"), *rows)]


def survey_summary(read: Snapshot, span: Span) -> Document:
    states = read.states(IndexSurvey).values()
    surveys = [state.fields for state in states]
    streams = {survey["stream"] for survey in surveys}
    blocks: list[Block] = [
        Figures(
            [
                Figure("Surveys", formats.number(len(surveys))),
                Figure("Streams surveyed", formats.number(len(streams))),
            ]
        ),
        Paragraph(
            "These are raw counts, not an index. The index is made from a whole year’s peaks."
        ),
    ]
    if open_items := sum(bool(state.rivals) for state in states) + len(read.held):
        text = f"Open conflicts or held changes ({open_items:,}) may alter these counts."
        blocks.append(Notices([Notice(text)]))
    for rules in Rules.each(read):
        if own := [survey for survey in surveys if survey["species"] == rules.species.code]:
            blocks.append(
                Table(
                    ["Stream", *right("Surveys", "Highest total"), "On", "Observer"],
                    _survey_rows(rules, own),
                    caption=rules.species.name,
                    notes=[
                        Note("“At least”: the survey was incomplete, or some fish went uncounted.")
                    ],
                )
            )
    when = (
        formats.month(span.first) if span.unit == "month" else formats.days(span.first, span.last)
    )
    return on_letterhead(read, f"Stream surveys, {when}", blocks)


async def report(database: Database, project: Project, span: Span) -> Document:
    async with database.reading() as connection:
        if span.unit != "year":
            models: list[type[Record]] = [*REGISTERS, IndexSurvey]
            read = await snapshot.load(
                connection, project, models, first=span.first, last=span.last
            )
            return survey_summary(read, span)
        first = await loading.load_rules(connection, project)
        species = Rules.each(first.snapshot) or [first]
        each = [await loading.load_series(connection, rules) for rules in species]
        for series in each:
            await loading.note_unaccepted(connection, series, span.first.year)
    return year_report(each, span.first.year)
