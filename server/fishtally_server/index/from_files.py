"""The index of a file of peaks, with no project."""

import json
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from fishtally_estimators.errors import BadInput
from fishtally_estimators.index import IndexResult, estimate_index
from fishtally_estimators.index.peak_table import GROUPINGS
from fishtally_server.documents import Block, Column, Notice, Notices, Paragraph, Table, formats
from fishtally_server.errors import BadRequest
from fishtally_server.index import files
from fishtally_server.index.views import CAVEAT
from fishtally_server.tables import Reading, Row, read_file, refuse
from fishtally_server.tables.problems import bad_file

MOST_CELLS = 100


def estimate_file(
    file: Path, streams_file: Path | None, block_through: int | None, level: float, reading: Reading
) -> IndexResult:
    peaks = read_file(file, files.PEAKS, reading)
    rows, warnings = peaks.rows, list(peaks.warnings)
    species = rows[0]["species"] if rows else None
    for row in rows:
        if row["species"] != species:
            refuse([row.problem("species", "an index is of one species. Give each its own file.")])
    streams = None
    if streams_file:
        listed = read_file(streams_file, files.STREAMS, reading)
        known = {row["stream"]: row["in_index"] is not False for row in listed}
        refuse(
            row.problem("stream", f"{row['stream']} is not among the streams in {listed.file}")
            for row in rows
            if row["stream"] not in known
        )
        rows, kept = ([row for row in each if known[row["stream"]]] for each in (rows, listed))
        streams = {name: [row[name] for row in kept] for name in ("stream", *GROUPINGS)}
        warnings += listed.warnings
    if earlier := sum(row["code"] == "05" and "count" in row for row in rows):
        warnings.append(f"{formats.plural(earlier, 'value')} with code 05 were imputed afresh.")
    columns = {name: [row[name] for row in rows] for name in ("stream", "year")}
    columns["count"] = list(map(_counted, rows))
    if all(count is None for count in columns["count"]):
        raise bad_file(peaks.file, "has no counts, so nothing can be imputed")
    try:
        result = estimate_index(columns, streams, block_through=block_through, level=level)
    except BadInput as error:
        raise BadRequest(f"--{(error.column or '').replace('_', '-')}: {error.cause}.") from error
    if absent := sorted(set(range(result.years[0], result.years[-1])) - set(result.years)):
        years = ", ".join(map(str, absent[:12])) + (", …" if absent[12:] else "")
        warnings.append(f"Cannot impute {years}: no stream has a row, so there is no index then.")
    return replace(result, warnings=(*warnings, *result.warnings))


def _counted(row: Row) -> float | None:
    return None if row["code"] == "05" else row["count"]


def as_json(result: IndexResult) -> str:
    said = {
        "cells": [vars(cell) for cell in result.cells],
        "index": [vars(total) for total in result.index],
        "level": result.level,
        "warnings": result.warnings,
    }
    return json.dumps(said, allow_nan=False)


def as_blocks(result: IndexResult) -> list[Block]:
    headings = ("Index", formats.level(result.level), "Streams imputed", "Fish imputed")
    blocks: list[Block] = []
    for scale, totals in groupby(result.index, lambda total: total.scale):
        rows = [
            [
                *(total.unit, str(total.year), formats.number(total.index)),
                formats.interval(total.lower, total.upper) if total.imputed_streams else "",
                f"{total.imputed_streams:,} of {total.streams:,}",
                formats.percent(total.imputed_share),
            ]
            for total in totals
        ]
        columns: list[str | Column] = [
            "Unit",
            "Year",
            *(Column(heading, "right") for heading in headings),
        ]
        caption = "All streams" if scale == "all" else f"By {scale.replace('_', ' ')}"
        blocks.append(Table(columns, rows, caption=caption))
    imputed = [cell for cell in result.cells if cell.imputed]
    if len(imputed) > MOST_CELLS:
        blocks.append(Paragraph(f"{len(imputed):,} cells were imputed. --json lists them."))
    elif imputed:
        cells = [[cell.stream, str(cell.year), formats.number(cell.count)] for cell in imputed]
        blocks.append(Table(["Stream", "Year", Column("Value", "right")], cells, caption="Imputed"))
    return [*blocks, Paragraph(CAVEAT), Notices([Notice(each) for each in result.warnings])]
