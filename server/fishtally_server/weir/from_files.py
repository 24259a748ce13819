"""Estimates straight from files, with no project."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import click

from fishtally_estimators.errors import BadInput
from fishtally_estimators.weir import age_composition, estimate_recapture, project_run
from fishtally_estimators.weir.recapture.darroch import Darroch
from fishtally_server.documents import Block, Notice, Notices
from fishtally_server.documents.terminal import print_blocks
from fishtally_server.errors import BadRequest
from fishtally_server.spans import parse_day
from fishtally_server.tables import Column, Reading, Rows, Table, read_file, read_folder, refuse
from fishtally_server.tables.placing import placed
from fishtally_server.tables.problems import bad_file
from fishtally_server.weir.views import ages as age_views
from fishtally_server.weir.views import recapture as recapture_views
from fishtally_server.weir.views import run as run_views
from fishtally_server.weir.views.workings import RUNNERS_UP, workings

_DATE = Column("date", "date", aliases=["obs date"])
_WHO = (Column("species", optional=True), Column("maturity", optional=True))
_TOTALS = re.compile(
    r"(grand |sub-?)?(totals?|sum)\b.*|all|marked|examined|recovered|recaptured|(never|not) \w+",
    re.IGNORECASE,
)
"""Margins of a matrix as reports print it. Read as strata, they would count fish twice."""
_NO_STRATUM = "looks like a total, and not a stratum. Remove or rename it."
MATRIX = Table(
    "matrix",
    (Column("stratum"), Column("released", "integer", least=0, may_be_blank=True)),
    rest=Column("fish", "integer", least=0),
    unique=["stratum"],
)
COUNTS = Table("counts", (_DATE, Column("count", "integer", may_be_blank=True), *_WHO))
SAMPLES = Table(
    "samples",
    (
        _DATE,
        Column("sex", optional=True),
        Column("age", may_be_blank=True),
        Column("length_mm", "number", optional=True, above=0),
        Column("weight_g", "number", optional=True, above=0),
        *_WHO,
    ),
)
TIMING = Table(
    "timing",
    (Column("date", "date", aliases=["by", "ends"]), Column("needed", "number", least=0)),
    unique=["date"],
)


@dataclass(frozen=True)
class Estimated:
    body: dict[str, Any]
    blocks: Sequence[Block]
    warnings: Sequence[str]

    def show(self, *, as_json: bool) -> None:
        if as_json:
            body = self.body | {"warnings": list(self.warnings)}
            click.echo(json.dumps(body, allow_nan=False, default=str))
        else:
            print_blocks([*self.blocks, Notices([Notice(text) for text in self.warnings])])


def _darroch(fit: Darroch) -> dict[str, Any]:
    return {"admissible": fit.admissible, **asdict(fit)}


def recapture(file: Path, reading: Reading, **options: Any) -> Estimated:
    table = read_file(file, MATRIX, reading)
    refuse(
        row.problem("stratum", f'"{row["stratum"]}" {_NO_STRATUM}')
        for row in table
        if len(table) > 2 and _TOTALS.fullmatch(row["stratum"])
    )
    totals = [name for name in table.rest_headers if _TOTALS.fullmatch(name)]
    if totals and len(table.rest_headers) > 1:
        raise bad_file(table.file, f'the column "{totals[0]}" {_NO_STRATUM}')
    unmarked = [row for row in table if row["stratum"].casefold() == "unmarked"]
    marked = replace(table, rows=[row for row in table if row not in unmarked])
    if len(unmarked) != 1 or not marked.rows or not table.rest_headers:
        raise bad_file(
            table.file,
            'needs a row for each marking stratum, one row named "unmarked", and a column for '
            "each recovery stratum",
        )
    refuse(row.problem("released", "needs a value") for row in marked if row["released"] is None)
    try:
        result = estimate_recapture(
            marked.column("released"),
            [row.rest for row in marked],
            unmarked[0].rest,
            rows=marked.column("stratum"),
            columns=table.rest_headers,
            **options,
        )
    except BadInput as error:
        if error.table is None and error.column not in options:
            raise bad_file(table.file, f"{error.column}: {error.cause}") from error
        raise placed(
            error, dict.fromkeys(("released", "recoveries", "unmarked"), marked)
        ) from error

    search, chosen = result.search, result.chosen
    parts = ("chapman", "complete_mixing", "equal_proportions", "verdict")
    body = {name: (part := getattr(result, name)) and asdict(part) for name in parts} | {
        "darroch": _darroch(result.darroch),
        "moment": result.moment,
        "schaefer": result.schaefer,
        "chosen": asdict(chosen)
        | {"cv": chosen.cv, "darroch": chosen.darroch and _darroch(chosen.darroch)},
        "poolings": [
            asdict(each) | {"darroch": _darroch(each.darroch)}
            for each in search.ranked[:RUNNERS_UP]
        ],
        "search": {name: getattr(search, name) for name in ("tried", "possible", "exhaustive")},
    }
    level, pooled = options["level"], bool(options["pool_rows"] or options["pool_columns"])
    blocks = [
        *recapture_views.headline(result, options["weir_count"], level, options["cv_objective"]),
        *workings(result, level, options["alpha"], pooled=pooled),
    ]
    return Estimated(body, blocks, [*table.warnings, *result.warnings])


def _of_one_run(tables: Iterable[Rows], species: str | None, maturity: str) -> list[str]:
    """Keeps the rows of one species and maturity, which must never be added to another's."""
    notes = []
    for rows in tables:
        named = sorted({name.casefold() for name in rows.column("species") if name})
        if named and (species.casefold() not in named if species else len(named) > 1):
            raise BadRequest(f"{rows.file} holds {', '.join(named)}. Choose one with --species.")
        wanted = {"species": (species or "").casefold(), "maturity": maturity}
        kept = [
            row
            for row in rows
            if all(
                not value or (row[c] or value).casefold() == value for c, value in wanted.items()
            )
        ]
        notes += rows.warnings
        if left := len(rows) - len(kept):
            notes.append(f"{rows.file}: rows of another species or maturity left out: {left:,}.")
        rows.rows = kept
    return notes


def _columns(rows: Rows) -> dict[str, list[Any]]:
    return {name: rows.column(name) for name in rows.table.by_name}


def ages(folder: Path, reading: Reading, *, species: str | None, smolt: bool) -> Estimated:
    read = read_folder(folder, (COUNTS, SAMPLES), reading)
    notes = _of_one_run(read.values(), species, "smolt" if smolt else "adult")
    try:
        found = age_composition(
            _columns(read["counts"]), _columns(read["samples"]), by_sex=not smolt
        )
    except BadInput as error:
        raise placed(error, read) from error
    blocks = [age_views.composition_table(found), age_views.weekly_table(found)]
    return Estimated(asdict(found), blocks, [*notes, *found.warnings])


def run(
    file: Path,
    reading: Reading,
    *,
    through: str,
    species: str | None,
    timing: Path | None,
    **options: Any,
) -> Estimated:
    day, read = parse_day(through), {"counts": read_file(file, COUNTS, reading)}
    notes = _of_one_run(read.values(), species, "adult")
    if timing:
        read["timing"] = read_file(timing, TIMING, reading)
        options["timing"] = _columns(read["timing"])
    try:
        found = project_run(_columns(read["counts"]), day, **options)
    except BadInput as error:
        raise placed(error, read) from error
    body = {name: value for name, value in vars(found).items() if name != "curve"}
    figures = run_views.projection_figures(found, day, options["goal"])
    return Estimated(body, [figures], [*notes, *found.warnings])
