"""The index as tables to take away."""

from collections.abc import Iterable, Iterator
from typing import Any

from fishtally_server.index.rules import Rules
from fishtally_server.index.season import Season
from fishtally_server.index.series import Series, whole_series
from fishtally_server.index.views.cautions import cautions
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import Column, Filled, Table
from fishtally_sync.index.fieldwork import IndexSurvey, Peak
from fishtally_sync.merge import State
from fishtally_sync.records import Record

_SHARED = (
    Column("species", description="The species' code."),
    Column("version", "integer", "The version of the index."),
    Column("year", "integer", "The year."),
    Column("status", description="final or provisional."),
)
INDEX = Table(
    "index",
    (
        *_SHARED,
        Column("scale", description="all, subregion, area, district or stock_group."),
        Column("unit", description="The unit's name at that scale."),
        Column("index", "number", "Peaks plus imputed values. Blank is unknown.", decimals=0),
        Column("lower", "number", "The interval's lower end, for imputation alone.", decimals=0),
        Column("upper", "number", "The interval's upper end.", decimals=0),
        Column("level", "number", "The interval's level."),
        Column("imputed_share", "number", "The share of the fish that is imputed.", decimals=3),
        Column("streams", "integer", "How many streams the unit has."),
        Column("imputed_streams", "integer", "How many of them are imputed."),
        Column("lower_goal", "number", "The lower goal or target."),
        Column("upper_goal", "number", "The upper goal or target."),
        Column("scaled", "number", "The index over the lower goal.", decimals=2),
    ),
    "A row for each unit and year. An index is not a number of spawners.",
)
CELLS = Table(
    "cells",
    (
        *_SHARED,
        Column("stream", description="The stream's code."),
        Column("count", "number", "As the index sums it. Blank cannot be imputed.", decimals=0),
        Column("raw", "number", "Before calibration. Blank where imputed.", decimals=0),
        Column("code", description="03 peak by a manager, 04 by research staff, 05 imputed."),
        Column("survey", description="The id of the peak's survey."),
    ),
    "A row for each stream and year.",
)
WARNINGS = Table(
    "warnings",
    (*_SHARED, Column("warning", description="What to know before relying on the year.")),
    "A row for each caution that the year's page shows.",
)


def _rows(series: Series) -> Iterator[tuple[Table, dict[str, Any]]]:
    for year in series.years.values():
        species = series.rules.species.code
        shared = {"species": species, "version": series.version, "year": year.year}
        shared["status"] = year.status
        for unit, total in year.totals.items():
            row = shared | vars(total) | {"level": year.level}
            if goal := series.rules.goals.get(unit):
                row |= {"lower_goal": goal.lower, "upper_goal": goal.upper}
                row["scaled"] = total.scaled(goal.lower)
            yield INDEX, row
        for cell in zip(
            series.places, year.counts, year.raw, year.codes, year.surveys, strict=True
        ):
            yield (
                CELLS,
                shared | dict(zip(("stream", "count", "raw", "code", "survey"), cell, strict=True)),
            )
        for notice in cautions(series, year):
            yield WARNINGS, shared | {"warning": notice.text}


def result_tables(each: Iterable[Series]) -> list[Filled]:
    rows: dict[Table, list[dict[str, Any]]] = {INDEX: [], CELLS: [], WARNINGS: []}
    for series in each:
        for table, row in _rows(series):
            rows[table].append(row)
    return [Filled(table, found) for table, found in rows.items()]


def series_in(rules: Rules) -> Series:
    """From a snapshot of the whole project."""
    peaks, surveys = rules.snapshot.states(Peak), rules.snapshot.states(IndexSurvey)
    series = whole_series(
        rules, filter(None, (rules.peak_among(peak, surveys) for peak in peaks.values()))
    )
    by_year: dict[int, dict[type[Record], dict[str, State]]] = {
        year.year: {Peak: {}, IndexSurvey: {}} for year in series.open_years
    }
    for model, states in ((Peak, peaks), (IndexSurvey, surveys)):
        for state in states.values():
            if own := by_year.get(state.fields.get("year") or int(state.fields["date"][:4])):
                own[model][state.id] = state
    for year, work in by_year.items():
        season = Season.of(rules, rules.snapshot.narrowed(work), year)
        series.unaccepted[year] = season.unaccepted(series.places)
    return series


def estimates(snapshot: Snapshot) -> list[Filled]:
    return result_tables(map(series_in, Rules.each(snapshot)))
