"""Estimates straight from a folder of tables, with no project."""

import datetime as dt
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from fishtally_estimators.creel import CreelResult, Estimate, build_effort_model, estimate_creel
from fishtally_estimators.errors import BadInput
from fishtally_server import clock
from fishtally_server.creel import tables
from fishtally_server.creel.flags import MEANINGS
from fishtally_server.documents import Block, Column, Notice, Notices, Row, Table, formats
from fishtally_server.tables import FileProblem, Reading, Rows, read_folder, refuse
from fishtally_server.tables.placing import placed

_SURVEY = (tables.CALENDAR, tables.COUNTS, tables.INTERVIEWS, tables.CATCH)
_FIELDS = [field.name for field in fields(Estimate)]


@dataclass(frozen=True)
class Estimated:
    result: CreelResult
    options: dict[str, Any]
    notes: list[str]

    def as_json(self) -> str:
        def rows(estimates: Iterable[Estimate], *without: str) -> list[dict[str, Any]]:
            names = [name for name in _FIELDS if name not in without]
            return [
                {name: getattr(row, name) for name in names}
                | {"missing": [stratum._asdict() for stratum in row.missing]}
                for row in estimates
            ]

        result = self.result
        parts = ("rates", "by_mark", "marked_shares", "by_target", "by_intent")
        body = {
            "estimates": rows(result.estimates, "mark", "target", "intent"),
            **{part: rows(getattr(result, part).select(day_type=None)) for part in parts},
            "options": self.options,
            "warnings": [*self.notes, *map(str, result.warnings)],
        }
        return json.dumps(body, allow_nan=False)

    def blocks(self) -> list[Block]:
        estimates = self.result.estimates
        level = formats.level(self.options["level"])
        numbers = [Column(name, "right") for name in ("Estimate", "SE", level)]

        def cells(row: Estimate) -> list[str]:
            return [
                "effort (h)" if row.quantity == "effort" else row.quantity,
                formats.number(row.estimate) + "*" * bool(row.missing and row.estimate is not None),
                formats.number(row.se),
                formats.interval(row.lower, row.upper),
            ]

        totals = estimates.select(day_type=None, species=None)
        if len({row.section for row in totals}) == 2:
            totals = [row for row in totals if row.section]
        by_month = [
            Row(
                [row.section or "All", row.month or "Season", *cells(row)],
                "total" if not row.month and row.quantity == "effort" else "body",
            )
            for row in totals
        ]
        season = estimates.select(section=None, month=None, day_type=None)
        by_species = [[row.species, *cells(row)] for row in season if row.species]
        notices = [Notice(note, "info") for note in self.notes]
        if any(row.missing for row in totals):
            notices.append(Notice("* leaves out strata that are unknown, so it is low.", "bad"))
        return [
            Table(["Section", "Month", "Quantity", *numbers], by_month),
            Table(
                ["Species", "Quantity", *numbers], sorted(by_species), empty="No fish were seen."
            ),
            Notices([*notices, *self._flag_notices()]),
        ]

    def _flag_notices(self) -> Iterator[Notice]:
        for flag, meaning in MEANINGS.items():
            places = [str(n).partition(": ")[0] for n in self.result.warnings if n.flag == flag]
            if places:
                more = f"; and {len(places) - 5:,} more (see --json)" * (len(places) > 5)
                text = f"{meaning.words} {'; '.join(places[:5])}{more}."
                yield Notice(text, meaning.severity, meaning.title)


def estimate_folder(
    folder: Path, reading: Reading, *, single_count: bool, **options: Any
) -> Estimated:
    wanted = (*_SURVEY, tables.EFFORT_MODEL) if single_count else _SURVEY
    read = read_folder(folder, wanted, reading)
    refuse(_problems(read))
    notes = [warning for rows in read.values() for warning in rows.warnings]
    notes += _leave_out_exclusions(read)
    columns = {
        name: {
            column.name: rows.column(column.name)
            for column in rows.table.columns
            if column.name in rows.headers or not column.optional
        }
        for name, rows in read.items()
    }
    if any(row["shift_hours"] for row in read["counts"]):
        read["calendar"], columns["calendar"] = _with_shift_hours(read)
    # A day's grace, since the files do not say what time zone they are in.
    if max(columns["calendar"]["date"], default=dt.date.min) > clock.now().date() + dt.timedelta(1):
        notes.append("The calendar runs past today: days still to come are estimated too.")
    try:
        model = None
        if single_count:
            given = read["effort_model"].rows and columns["effort_model"]
            model = given or build_effort_model(columns["calendar"], columns["interviews"])
        survey = (columns[table.name] for table in _SURVEY)
        result = estimate_creel(*survey, effort_model=model, **options)
        len(result.warnings)  # the tables are worked out here, where their errors can be placed
    except BadInput as error:
        raise placed(error, read) from error
    return Estimated(result, options | {"single_count": single_count}, notes)


def _problems(read: dict[str, Rows]) -> Iterator[FileProblem]:
    """The estimators would stop at the first of these."""
    names: dict[str, int] = {}
    for row in read["interviews"]:
        if (earlier := names.setdefault(row["interview"], row.number)) != row.number:
            yield row.problem("interview", f"is also the name of the interview in row {earlier}")
        if row["hours"] is None and not (row["refused"] or row["repeat"]):
            yield row.problem("hours", "is blank")
    for row in read["catch"]:
        if row["interview"] not in names:
            yield row.problem("interview", f'there is no interview "{row["interview"]}"')
    for row in read["counts"]:
        if row["anglers"] is None and row["status"] in (None, "finished"):
            yield row.problem("anglers", "is blank. Write 0 if nobody was fishing.")


def _leave_out_exclusions(read: dict[str, Rows]) -> list[str]:
    gone = {row["interview"] for row in read["interviews"] if row["excluded"]}
    notes = []
    for rows in (read["counts"], read["interviews"], read["catch"]):
        if number := sum("excluded" in row for row in rows):
            notes.append(f"{rows.file}: {formats.plural(number, 'excluded row')} left out")
        rows.rows = [r for r in rows if "excluded" not in r and r.get("interview") not in gone]
    return notes


def _with_shift_hours(read: dict[str, Rows]) -> tuple[Rows, dict[str, list[Any]]]:
    """The calendar with a row for each section, since a shift's hours are one section's."""
    counts, calendar = read["counts"], read["calendar"]
    hours = {(r["section"], r["date"], r["period"]): r for r in counts if r["shift_hours"]}
    sections = {row["section"] for rows in (calendar, counts, read["interviews"]) for row in rows}
    days = [
        (section, row)
        for row in calendar
        for section in ([row["section"]] if row["section"] else sorted(sections - {None}))
    ]
    spread = replace(calendar, rows=[row for _, row in days])
    return spread, {name: spread.column(name) for name in calendar.headers} | {
        "section": [section for section, _ in days],
        "hours": [
            own["shift_hours"] if (own := hours.get((s, r["date"], r["period"]))) else r["hours"]
            for s, r in days
        ],
    }
