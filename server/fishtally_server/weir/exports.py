"""A weir project as tables: its records, a summary of each day, and its estimates."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from fishtally_estimators.weir import statistical_week
from fishtally_server.exchange.contract import Exchange
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import Column, Filled, Table
from fishtally_server.tables.spec import ColumnType
from fishtally_server.weir import scales, study, tables
from fishtally_server.weir.season import Season, every_season
from fishtally_server.weir.views.counts import gap_notices

_RECORD_TABLES = (
    *(tables.TALLIES, tables.FISH, tables.DAYS),
    *(tables.RECOVERIES, tables.SURVEYS, tables.AGES),
)


def _columns(column_type: ColumnType, **described: str) -> list[Column]:
    return [Column(name, column_type, words, optional=True) for name, words in described.items()]


_WHOSE = [*_columns("integer", year="The season."), *_columns("text", species="Its code.")]
_WARNINGS = Column("warnings", "list", "What a reader must know.", optional=True)
DAILY = Table(
    "daily",
    [
        *_columns("date", date="The survey date."),
        *_columns("integer", week="The statistical week."),
        *_columns("text", species="Its code.", maturity="Adult, jack or smolt."),
        *_columns("integer", count="Fish passed. Blank where there is no count."),
        *_columns("text", status="The adult weir's day: tight, leaky, out, open or missing."),
    ],
    "Each day's count, with its zeros. It is a summary, and is never imported.",
)
ESCAPEMENT = Table(
    "escapement",
    [
        *_WHOSE,
        *_columns("integer", weir_count="Adults passed.", marked="M.", examined="C."),
        *_columns("integer", recaptured="R."),
        *_columns("text", method="chapman or darroch."),
        *_columns("number", estimate="By mark-recapture.", se="Its standard error."),
        *_columns("number", lower="Of its interval.", upper="Of its interval."),
        *_columns("number", level="Of its interval, such as 0.95."),
        *_columns("boolean", verified="The weir count lies inside the interval."),
        *_columns("number", escapement="The official figure. Blank where there is no verdict."),
        *_columns("number", could_have_missed="The largest leak a verified count could hide."),
        *_columns(
            "text", goal="below, within or above.", reason="The biologist's, for the choice."
        ),
        *_columns("boolean", provisional="The season is not over."),
        _WARNINGS,
    ],
    "Each season's weir count, and its check by mark-recapture.",
)
COMPOSITION = Table(
    "composition",
    [
        *_WHOSE,
        *_columns("text", stage="Adult or smolt.", age="Blank for all.", sex="Blank for both."),
        *_columns("integer", n="Fish in the sample."),
        *_columns("number", proportion="Of the run.", proportion_se="Its standard error."),
        *_columns("number", length_mm="The mean.", length_se="Its standard error."),
        *_columns("number", weight_g="The mean.", weight_se="Its standard error."),
        _WARNINGS,
    ],
    "Age, sex and size, weighted by each week's passage.",
)


def _daily(season: Season) -> Iterator[dict[str, Any]]:
    smolt = [group for group in season.tallied if group[1] == "smolt"]
    for code, maturity in (*season.groups, *smolt):
        counts = season.daily(code, maturity)
        for day in counts if maturity == "smolt" else season.days:
            yield {"date": day, "week": statistical_week(day), "species": code} | {
                "maturity": maturity,
                "count": counts.get(day),
                "status": None if maturity == "smolt" else season.status(day),
            }


def _escapement(season: Season) -> Iterator[dict[str, Any]]:
    for code, species in season.species.items():
        each, count = study.Study(season, species), season.total(code)
        warnings = [f"rests on a {what}" for what in set(season.unsettled(code, *study.RESTS_ON))]
        warnings += [notice.text for notice in gap_notices(season)]
        row: dict[str, Any] = {"year": season.year, "species": code, "weir_count": count}
        if each.recoveries:
            finding = each.official()
            warnings += finding.troubles
            row["reason"] = finding.choice and finding.choice.reason
            if result := finding.result:
                matrix, verdict = result.matrix, vars(result.verdict) if result.verdict else {}
                warnings += result.warnings
                row |= vars(result.chosen) | verdict | {"marked": matrix.released.sum()}
                row["level"] = season.settings.level
                row |= {"examined": matrix.examined.sum(), "recaptured": matrix.recoveries.sum()}
        if count is not None or each.recoveries:
            yield row | {"provisional": not season.is_over, "warnings": warnings}


def _composition(season: Season) -> Iterator[dict[str, Any]]:
    for each in scales.collections(season):
        found, code = each.composition(), each.species.code
        warnings = [f"rests on a {what}" for what in set(season.unsettled(code, *scales.RESTS_ON))]
        warnings += found.warnings
        whose = {"year": season.year, "species": code, "stage": each.stage, "warnings": warnings}
        yield from (whose | asdict(row) for row in (*found.classes, *found.totals))


def give(snapshot: Snapshot) -> list[Filled]:
    daily = [row for season in every_season(snapshot) for row in _daily(season)]
    return [*(table.give(snapshot) for table in _RECORD_TABLES), Filled(DAILY, daily)]


def estimates(snapshot: Snapshot) -> list[Filled]:
    seasons = list(every_season(snapshot))
    return [
        Filled(table, [row for season in seasons for row in rows(season)])
        for table, rows in ((ESCAPEMENT, _escapement), (COMPOSITION, _composition))
    ]


EXCHANGE = Exchange(
    tables=[*(each.table for each in _RECORD_TABLES), tables.TIMING],
    carried=[each.model for each in _RECORD_TABLES],
    take=tables.take,
    give=give,
    estimates=estimates,
    options=tables.OPTIONS,
    ties={"tallies": ["date"]},
)
