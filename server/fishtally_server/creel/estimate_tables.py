"""Estimates as tables, for CSV, a workbook and JSON."""

from collections.abc import Iterable
from typing import Any

from fishtally_estimators.creel import Estimate
from fishtally_server.creel.analysis import Analysis
from fishtally_server.creel.flags import MEANINGS
from fishtally_server.creel.sample import Sample
from fishtally_server.spans import Span
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import Column, Filled, Table


def _keys(*names: str) -> list[Column]:
    words = "Blank where it has been summed over."
    return [Column(name, description=words, optional=True) for name in names]


def _numbers(decimals: int) -> list[Column]:
    words = {
        "estimate": "Blank if unknown.",
        "se": "Its standard error.",
        "lower": "The interval's lower limit.",
        "upper": "The interval's upper limit.",
    }
    return [
        *(Column(n, "number", text, optional=True, decimals=decimals) for n, text in words.items()),
        Column("flags", "list", "What a reader must know: see the table of flags.", optional=True),
        Column("level", "number", "The interval's confidence level."),
        Column("open_days", "integer", "Days or shifts that were open."),
        Column("sampled_days", "integer", "Days or shifts with a count."),
        Column("interviews", "integer", "Usable interviews on those days."),
    ]


_SEASON = Column("season", "integer", "The year in which the season opened.")
ESTIMATES = Table(
    "estimates",
    (
        _SEASON,
        *_keys("section", "month", "day_type", "period"),
        Column("quantity", description="effort (angler-hours), or fish kept, released or caught."),
        *_keys("species"),
        *_numbers(1),
    ),
    "Effort and catch for each stratum and total, from the records as they now stand.",
)
BREAKDOWNS = Table(
    "breakdowns",
    (
        _SEASON,
        *_keys("section", "month"),
        Column("quantity", description="As in estimates, or fish per hour, or marked_share."),
        *_keys("species", "mark", "target", "intent"),
        *_numbers(3),
    ),
    "Catch rates, and estimates by fin mark, target species and harvest type.",
)
FLAGS = Table("flags", (Column("flag"), Column("meaning")), "The flags that the estimates carry.")


def estimate_tables(snapshot: Snapshot) -> list[Filled]:
    whole = Sample(snapshot)
    estimates: list[dict[str, Any]] = []
    breakdowns: list[dict[str, Any]] = []
    for season in sorted({whole.calendar.season_of(Span.month(m)) for m in whole.last_days}):
        analysis = Analysis(Sample(snapshot, season))
        if result := analysis.result:
            estimates += _rows(analysis, ESTIMATES, result.estimates)
            parts = (result.rates, result.by_mark, result.marked_shares)
            for part in (*parts, result.by_target, result.by_intent):
                breakdowns += _rows(analysis, BREAKDOWNS, part.select(day_type=None))
    used = {flag for row in (*estimates, *breakdowns) for flag in row["flags"]}
    flags = [{"flag": str(f), "meaning": each.words} for f, each in MEANINGS.items() if f in used]
    return [Filled(ESTIMATES, estimates), Filled(BREAKDOWNS, breakdowns), Filled(FLAGS, flags)]


def _rows(analysis: Analysis, table: Table, rows: Iterable[Estimate]) -> list[dict[str, Any]]:
    shared = {"season": analysis.sample.span.first.year, "level": analysis.sample.settings.level}
    names = [name for name in table.by_name if name not in shared]
    return [
        {name: getattr(row, name) for name in names} | shared | {"flags": analysis.flags(row)}
        for row in rows
    ]
