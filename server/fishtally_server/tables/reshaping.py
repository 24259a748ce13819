"""Reading a sheet in an agency's own layout, by its matching."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fishtally_server.tables import dates
from fishtally_server.tables.cells import is_blank
from fishtally_server.tables.headers import Body, Picked
from fishtally_server.tables.matching import Across, Filling, Layout, Source
from fishtally_server.tables.numbers import plain_number
from fishtally_server.tables.options import Reading
from fishtally_server.tables.problems import BadFiles, FileProblem, quoted, refuse
from fishtally_server.tables.reader import typed_rows
from fishtally_server.tables.rows import Row, Rows
from fishtally_server.tables.sheets import Sheet
from fishtally_server.tables.spec import Column, Table, plain

LINK_PREFIX = "row-"
LONG_COLUMN = 40
RARE_CODE = 2
"""A code that is used this seldom in a long column is probably a slip, so each use is reported."""


def read_layouts(
    sheets: Sequence[tuple[Sheet, Layout]], tables: Sequence[Table], reading: Reading
) -> dict[str, Rows]:
    """The tables that the sheets fill. Sheets that fill the same one are joined."""
    found: dict[str, Rows] = {}
    problems: list[FileProblem] = []
    for sheet, layout in sheets:
        try:
            for rows in _read_sheet(sheet, layout, tables, layout.settle(reading)):
                if (earlier := found.setdefault(rows.table.name, rows)) is not rows:
                    earlier.extend(rows)
        except BadFiles as error:
            problems += error.problems
    if problems:
        refuse(problems + [problem for rows in found.values() for problem in rows.problems])
    return found


def unfilled(filling: Filling, table: Table) -> list[str]:
    """The columns that the table needs and the matching does not give."""
    given = {*filling.columns}
    if filling.across:
        given |= {filling.across.column, *filling.across.measures}
    return [c.name for c in table.columns if not c.optional and c.name not in given]


def _read_sheet(
    sheet: Sheet, layout: Layout, tables: Sequence[Table], reading: Reading
) -> list[Rows]:
    body = Body(sheet, layout.likeness(sheet)[1])
    fillings = [
        (table, layout.tables[table.name]) for table in tables if table.name in layout.tables
    ]
    refuse(
        FileProblem(sheet.label, None, None, f"has no column for {name}, which {t.name} needs")
        for t, filling in fillings
        for name in unfilled(filling, t)
    )
    read = [
        typed_rows(_parts(body, layout, filling, table), table, reading)
        for table, filling in fillings
    ]
    if read:
        used = layout.used | {plain(n) for t, parts in layout.sums.items() for n in (t, *parts)}
        if unused := [name for name in body.header if name and plain(name) not in used]:
            read[0].warnings.append(
                f"{sheet.label}: these columns were not used: {', '.join(unused)}"
            )
        read[0].warnings += map(str, _wrong_sums(body, layout))
    for rows in read:
        rows.warnings += map(str, _lone_times(rows))
    _link(read, layout)
    return read


def _parts(body: Body, layout: Layout, filling: Filling, table: Table) -> list[Picked]:
    common = Picked(
        body.sheet, body.numbers, {}, {}, problems=body.overflows(), warnings=[*body.warnings]
    )
    for name, source in filling.columns.items():
        if name in table.by_name:
            common.headers[name] = "/".join(source.headers) or name
            common.cells[name] = _decoded(_cells(body, source), source, table.by_name[name], common)
    across = filling.across
    if across is None or not across.groups:
        return [common]
    groups = {
        label: {name: (header, body.column(header)) for name, header in group.items()}
        for label, group in across.groups.items()
    }
    if across.remainder and (extra := _remainders(body, layout, across)):
        groups[across.remainder] = extra
    # A party's line for a species that it did not catch says nothing. A weir's zero does.
    zeros_count = not any(source.same_row for source in filling.columns.values())
    return [
        _group(common, table, across, label, measures, zeros_count=zeros_count)
        for label, measures in groups.items()
    ]


def _cells(body: Body, source: Source) -> list[str]:
    if source.year:
        days = body.column(source.column or source.day or "")
        if source.month:
            days = list(map(_day_and_month, days, body.column(source.month)))
        return list(map(_in_year, days, body.column(source.year)))
    if source.month and source.day:
        return list(map(_day_and_month, body.column(source.day), body.column(source.month)))
    if source.column:
        return body.column(source.column)
    return ["linked" if source.same_row else source.constant or ""] * len(body.rows)


def _day_and_month(day: str, month: str) -> str:
    """With the month by name, since its column leaves no doubt about the order."""
    number = dates.month_number(month.removesuffix(".0")) or 0
    name = dates.MONTHS[number - 1][:3].title() if 1 <= number <= 12 else f"(month {month})"
    return f"{day.removesuffix('.0')} {name}" if day or month else ""


def _in_year(day: str, year: str) -> str:
    # A spreadsheet gives a typed "Jul 7" the year in which it was typed.
    if typed := re.fullmatch(r"\d{4}-(\d\d)-(\d\d)", day):
        day = _day_and_month(typed[2], typed[1])
    return f"{day} {year.removesuffix('.0')}".strip()


def _decoded(cells: list[str], source: Source, column: Column, picked: Picked) -> list[str]:
    codes = {code.casefold(): value for code, value in source.codes.items()}
    if column.type == "list" and (codes or source.separator):
        items = (cell.replace(source.separator or ";", ";").split(";") for cell in cells)
        return [";".join(codes.get(i.strip().casefold(), i) for i in each) for each in items]
    if not codes:
        return cells
    uses = Counter(cell.casefold() for cell in cells)
    if len(cells) > LONG_COLUMN and (column.type != "text" or column.choices):
        for number, cell in zip(picked.numbers, cells, strict=True):
            if cell.casefold() in codes and uses[cell.casefold()] <= RARE_CODE:
                cause = f"{quoted(cell)} was read as {codes[cell.casefold()] or 'blank'}"
                header = picked.headers[column.name]
                picked.warnings.append(str(FileProblem(picked.sheet.label, number, header, cause)))
    return [codes.get(cell.casefold(), cell) for cell in cells]


Measures = dict[str, tuple[str, list[str]]]
"""By column of the table, a header and its cells."""


def _group(
    common: Picked,
    table: Table,
    across: Across,
    label: str,
    measures: Measures,
    *,
    zeros_count: bool,
) -> Picked:
    cells, headers = dict(common.cells), dict(common.headers)
    measures = {name: each for name, each in measures.items() if name in table.by_name}
    for name in filter(table.by_name.__contains__, across.measures):
        headers[name], cells[name] = measures.get(name, (name, ["0"] * len(common.numbers)))
        if across.blank_is_zero:
            cells[name] = [cell or "0" for cell in cells[name]]
    keep_blanks = zeros_count and all(table.by_name[name].may_be_blank for name in measures)
    if across.column in table.by_name:
        cells[across.column] = [label] * len(common.numbers)
        headers[across.column] = across.column
    elif across.column == "year":
        keep_blanks = False  # as for 29 February
        for name in [name for name in cells if table.by_name[name].type == "date"]:
            cells[name] = [_in_year(day, label) for day in cells[name]]

    def says_something(cell: str) -> bool:
        return not is_blank(cell) and (zeros_count or plain_number(cell) != 0)

    kept = [
        place
        for place in range(len(common.numbers))
        if keep_blanks or any(says_something(cells[name][place]) for name in measures)
    ]
    return replace(
        common,
        numbers=[common.numbers[place] for place in kept],
        cells={name: [column[place] for place in kept] for name, column in cells.items()},
        headers=headers,
    )


def sums(body: Body, total: str, parts: Sequence[str]) -> Iterator[tuple[float, float] | None]:
    """For each row its total and the sum of its parts, where all of them are numbers."""
    for stated, *cells in zip(body.column(total), *map(body.column, parts), strict=True):
        numbers = [plain_number(stated), *(plain_number(cell or "0") for cell in cells)]
        known = [number for number in numbers if number is not None]
        yield (known[0], round(sum(known[1:]), 9)) if len(known) == len(numbers) else None


def _checkable(body: Body, layout: Layout) -> dict[str, list[str]]:
    present = set(map(plain, body.header))
    return {t: parts for t, parts in layout.sums.items() if present >= set(map(plain, [t, *parts]))}


def _wrong_sums(body: Body, layout: Layout) -> Iterator[FileProblem]:
    for total, parts in _checkable(body, layout).items():
        for number, pair in zip(body.numbers, sums(body, total, parts), strict=True):
            if pair and pair[0] != pair[1]:
                cause = f"is {pair[0]:.15g}, but {' + '.join(parts)} is {pair[1]:.15g}"
                for filling in layout.tables.values():
                    across = filling.across
                    if pair[0] > pair[1] and across and _measure_of(across, parts):
                        cause += f". The rest went in as {across.remainder}"
                yield FileProblem(body.sheet.label, number, total, cause)


def _measure_of(across: Across, parts: Sequence[str]) -> str | None:
    """The column that these parts fill, if what their total has beyond them is kept."""
    alike = (name for name in across.measures if set(across.headers_of(name)) == set(parts))
    return next(alike, None) if across.remainder else None


def _remainders(body: Body, layout: Layout, across: Across) -> Measures:
    return {
        measure: (
            total,
            [f"{max(p[0] - p[1], 0):.15g}" if p else "0" for p in sums(body, total, parts)],
        )
        for total, parts in _checkable(body, layout).items()
        if (measure := _measure_of(across, parts))
    }


def _lone_times(rows: Rows) -> Iterator[FileProblem]:
    """`110` for `1100` is a time too, but one that is hours from any other in a long column."""
    for name in [name for name in rows.headers if rows.table.by_name[name].type == "time"]:
        hours = Counter(row[name].hour for row in rows if name in row)
        lone = {h for h in hours if sum(hours[(h + step) % 24] for step in range(-2, 3)) == 1}
        for row in rows if lone and hours.total() > LONG_COLUMN else ():
            if name in row and row[name].hour in lone:
                yield row.problem(name, f"{row[name]:%H:%M} is hours from every other time")


def _link(read: list[Rows], layout: Layout) -> None:
    """Names each sheet row by what it says, so that it is known again after the file is sorted."""
    families: dict[int, list[tuple[Row, str]]] = defaultdict(list)
    for rows in read:
        for name, source in layout.tables[rows.table.name].columns.items():
            for row in (*rows.rows, *rows.unreadable) if source.same_row else ():
                families[row.number].append((row, name))
    seen: Counter[str] = Counter()
    for _, family in sorted(families.items()):
        said = sorted(repr(sorted(row.items())).casefold() for row, _ in family)
        digest = hashlib.sha256(repr(said).encode()).hexdigest()[:12]
        seen[digest] += 1
        for row, name in family:
            row[name] = f"{LINK_PREFIX}{digest}-{seen[digest]}"
