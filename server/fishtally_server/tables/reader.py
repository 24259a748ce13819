"""From a table's columns of text to typed rows, with every problem found."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from fishtally_server.tables import dates, numbers
from fishtally_server.tables.cells import Conventions, Unreadable, read_cell
from fishtally_server.tables.headers import Picked
from fishtally_server.tables.options import Reading
from fishtally_server.tables.problems import BadFiles, FileProblem, quoted
from fishtally_server.tables.rows import Origin, Row, Rows
from fishtally_server.tables.sheets import StoredNumber
from fishtally_server.tables.spec import Column, Table

Source = tuple[Column, str, list[str]]
"""A column, its header in the file, and its cells."""


def typed_rows(parts: Sequence[Picked], table: Table, reading: Reading) -> Rows:
    """Raises what is wrong with the whole file, and returns what is wrong with single rows.

    A sheet with species or years across its columns has a part for each.
    """
    first = parts[0]
    conventions = _conventions(parts, table, reading)
    result = Rows(
        table,
        first.sheet.label,
        headers=first.headers,
        rest_headers=[header for header, _ in first.rest],
        warnings=first.sheet.warnings + [text for part in parts for text in part.warnings],
        problems=[problem for part in parts for problem in part.problems],
    )
    rows = [row for part in parts for row in _rows(part, table, conventions, result.problems)]
    bad = {problem.row for problem in result.problems}
    for row in sorted(rows, key=lambda row: row.number):
        (result.unreadable if row.number in bad else result.rows).append(row)
    result.warnings += map(str, _near_twins(result))
    if table.unique:
        _set_repeats_aside(result)
    return result


def _sources(picked: Picked, table: Table) -> list[Source]:
    named = [(table.by_name[n], picked.headers[n], cells) for n, cells in picked.cells.items()]
    return named + [(table.rest, header, cells) for header, cells in picked.rest if table.rest]


def _rows(
    picked: Picked, table: Table, conventions: Conventions, problems: list[FileProblem]
) -> Iterator[Row]:
    columns = [_values(picked, each, conventions, problems) for each in _sources(picked, table)]
    defaults = {
        column.name: column.default
        for column in table.columns
        if column.default is not None and column.name not in picked.cells
    }
    origin, names = Origin(table, picked.sheet.label, picked.headers), list(picked.cells)
    for number, *values in zip(picked.numbers, *columns, strict=True):
        row = Row({n: v for n, v in zip(names, values, strict=False) if v is not None}, **defaults)
        row.origin, row.number = origin, number
        if table.rest:
            row.rest = values[len(names) :]
        yield row


def _values(
    picked: Picked, source: Source, conventions: Conventions, problems: list[FileProblem]
) -> list[Any]:
    column, header, cells = source
    # Columns repeat a few values many times, so each is read once.
    known: dict[object, Any] = {}
    values = []
    for number, text in zip(picked.numbers, cells, strict=True):
        key = (text, text.number) if isinstance(text, StoredNumber) else text
        if key not in known:
            try:
                known[key] = read_cell(text, column, conventions)
            except Unreadable as error:
                known[key] = Unreadable(str(error))
        value = known[key]
        if isinstance(value, Unreadable):
            problems.append(FileProblem(picked.sheet.label, number, header, str(value)))
            value = None
        values.append(value)
    return values


def _conventions(parts: Sequence[Picked], table: Table, reading: Reading) -> Conventions:
    sources = [(part, *source) for part in parts for source in _sources(part, table)]

    def written(column_type: str) -> set[str]:
        return {
            text
            for _, column, _, cells in sources
            if column.type == column_type
            for text in cells
            if not isinstance(text, StoredNumber)
        }

    def doubts(types: tuple[str, ...], doubtful: Callable[[str], bool]) -> Iterator[FileProblem]:
        for part, column, header, cells in sources:
            for number, text in zip(part.numbers, cells, strict=True):
                if column.type in types and doubtful(text):
                    cause = f"{quoted(text)} {_AMBIGUITIES[types[0]]}"
                    yield FileProblem(part.sheet.label, number, header, cause)

    order = reading.date_order or dates.date_order(written("date"))
    whole = written("integer").union(
        *(numbers.round_thousands(cells) for _, c, _, cells in sources if c.type == "number")
    )
    mark = reading.decimal or numbers.decimal_mark(
        whole, written("number"), parts[0].sheet.delimiter
    )
    if order and mark:
        return Conventions(order, mark)
    raise BadFiles(
        [
            *islice(doubts(("date",), dates.reads_both_ways), not order),
            *islice(doubts(("number", "integer"), numbers.reads_both_ways), not mark),
        ]
    )


_AMBIGUITIES = {
    "date": "could have the month or the day first, and the other dates do not settle it. "
    "Say which with --date-order month-first or --date-order day-first.",
    "number": "could hold decimals or thousands, and the other numbers do not settle it. "
    "Name the decimal mark with --decimal point or --decimal comma.",
}


def _set_repeats_aside(result: Rows) -> None:
    names = [name for name in result.table.unique if name in result.headers]
    seen: dict[tuple[Any, ...], Row] = {}
    for row in result.rows:
        earlier = seen.setdefault(tuple(row[name] for name in names), row)
        if earlier is not row:
            values = ", ".join(f"{name} {row[name]}" for name in names if name in row)
            result.problems.append(
                row.problem(names[0], f"repeats row {earlier.number} ({values})")
            )
            result.unreadable.append(row)
    result.rows = list(seen.values())


def _near_twins(result: Rows) -> Iterator[FileProblem]:
    """`Coho` beside `coho` would quietly split an estimate in two."""
    for column in map(result.table.by_name.__getitem__, result.headers):
        if column.type != "text" or column.link or column.name in ("id", "note"):
            continue
        firsts = {row.get(column.name): row for row in reversed(result.rows)}
        spellings: dict[str, str] = {}
        for text, row in sorted(firsts.items(), key=lambda each: each[1].number):
            usual = spellings.setdefault(
                " ".join((text or "").casefold().rstrip(".").split()), text or ""
            )
            if text and usual and usual != text:
                yield row.problem(column.name, f"{quoted(text)} is spelled {quoted(usual)} above")
