"""Writing tables as CSV, a workbook or JSON. A table with no rows is a blank template."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fishtally_server.tables.cells import needs_guard
from fishtally_server.tables.rows import json_value
from fishtally_server.tables.spec import Column, Table


class Filled(NamedTuple):
    """A table and its rows. Dates and times may be objects or ISO text; blanks None or absent."""

    table: Table
    rows: Sequence[Mapping[str, Any]] = ()

    def values(self) -> Iterator[list[Any]]:
        names = list(self.table.by_name)
        return ([_known(row.get(name)) for name in names] for row in self.rows)


def _known(value: Any) -> Any:
    if hasattr(value, "item"):  # one of numpy's numbers
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_text(value: Any) -> str:
    """A value as a CSV cell, before it is guarded."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, list | tuple):
        return "; ".join(map(str, value))
    return str(json_value(value))


def csv_bytes(rows: Iterable[Iterable[Any]]) -> bytes:
    def cell(value: Any) -> str:
        text = as_text(value)
        return f"'{text}" if not isinstance(value, int | float) and needs_guard(text) else text

    out = io.StringIO()
    csv.writer(out).writerows([cell(value) for value in row] for row in rows)
    text = out.getvalue()
    # Without a byte-order mark Excel garbles accents. Plain ASCII is better off without one.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def as_csv(filled: Filled) -> bytes:
    return csv_bytes([list(filled.table.by_name), *filled.values()])


def as_json(tables: Sequence[Filled], about: Mapping[str, Any] | None = None) -> bytes:
    """One object: what `about` holds, then each table's rows, then the data dictionary."""
    document = dict(about or {})
    for filled in (*tables, dictionary([filled.table for filled in tables])):
        names = list(filled.table.by_name)
        document[filled.table.name] = [
            dict(zip(names, map(json_value, values), strict=True)) for values in filled.values()
        ]
    return json.dumps(document, ensure_ascii=False, allow_nan=False).encode()


def as_workbook(tables: Sequence[Filled], hidden: Filled | None = None) -> bytes:
    """A sheet for each table, and one for the data dictionary."""
    from fishtally_server.tables.formatting import workbook_bytes  # openpyxl is slow to import

    return workbook_bytes([*tables, dictionary([filled.table for filled in tables])], hidden)


DICTIONARY = Table(
    "dictionary",
    (
        *(Column(name) for name in ("table", "column", "type", "unit")),
        Column("required", "boolean"),
        *(Column(name) for name in ("values", "description")),
    ),
)


def dictionary(tables: Sequence[Table]) -> Filled:
    """What every column means, with its unit."""
    rows = [
        {
            "table": table.name,
            "column": column.name,
            "type": column.type,
            "unit": column.unit or None,
            "required": column.needs_value,
            "values": allowed_values(column),
            "description": column.description or None,
        }
        for table in tables
        for column in (*table.columns, *([table.rest] if table.rest else []))
    ]
    return Filled(DICTIONARY, rows)


_FORMS = {
    "boolean": "yes or no",
    "date": "YYYY-MM-DD",
    "time": "HH:MM",
    "instant": "YYYY-MM-DDTHH:MM:SS with its offset from UTC",
    "list": "separated by ;",
}


def allowed_values(column: Column) -> str | None:
    bounds = ((column.least, "at least"), (column.above, "above"), (column.most, "at most"))
    limits = [f"{words} {bound:,}" for bound, words in bounds if bound is not None]
    return ", ".join([*column.choices, *limits]) or _FORMS.get(column.type)
