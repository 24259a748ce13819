"""Finding a sheet's header, and a table's columns in it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fishtally_server.tables import limits
from fishtally_server.tables.cells import unguarded
from fishtally_server.tables.problems import BadFiles, FileProblem, bad_file, refuse
from fishtally_server.tables.sheets import Sheet
from fishtally_server.tables.spec import Table, plain


def is_total(label: str) -> bool:
    return plain(label) in ("total", "totals", "grandtotal", "seasontotal")


@dataclass
class Body:
    """The rows under a sheet's header."""

    sheet: Sheet
    start: int
    """The header's place among the sheet's rows."""

    def __post_init__(self) -> None:
        header = self.sheet.rows[self.start]
        self.header = [unguarded(name) for name in header]
        self.header_number = self.sheet.numbers[self.start]
        # Files that were pasted together repeat their header.
        rows, numbers = self.sheet.rows, self.sheet.numbers
        kept = [index for index in range(self.start + 1, len(rows)) if rows[index] != header]
        self.warnings = []
        if kept and is_total(next(filter(None, rows[kept[-1]]))):
            self.warnings.append(
                f"{self.sheet.label} row {numbers[kept.pop()]} is a total, and was passed over"
            )
        self.rows = [rows[index] for index in kept]
        self.numbers = [numbers[index] for index in kept]

    def column(self, name: str) -> list[str]:
        """The cells under a header, however it is cased or spaced."""
        found = [place for place, header in enumerate(self.header) if header == name] or [
            place for place, header in enumerate(self.header) if plain(header) == plain(name)
        ]
        if len(found) != 1:
            cause = "is there more than once" if found else "is in the matching, but not the file"
            raise BadFiles([FileProblem(self.sheet.label, self.header_number, name, cause)])
        return self.cells(found[0])

    def cells(self, place: int) -> list[str]:
        return [row[place] if place < len(row) else "" for row in self.rows]

    def overflows(self) -> list[FileProblem]:
        """A row that is wider than the header has usually slipped sideways."""
        width = len(self.header)
        cause = f"has more cells than the header's {width}"
        if self.sheet.delimiter == ",":
            cause += ". A value with a comma in it needs quotation marks."
        return [
            FileProblem(self.sheet.label, number, None, cause)
            for number, row in zip(self.numbers, self.rows, strict=True)
            if len(row) > width
        ]


@dataclass
class Picked:
    """A table's columns as text, not yet typed."""

    sheet: Sheet
    numbers: list[int]
    cells: dict[str, list[str]]
    headers: dict[str, str]
    rest: list[tuple[str, list[str]]] = field(default_factory=list)
    problems: list[FileProblem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def places(header: Sequence[str], table: Table) -> dict[str, list[int]]:
    """Where each column is found. Its own name wins over an alias, and over another's alias."""
    names = [plain(name) for name in header]
    own = {column.headers[0] for column in table.columns}
    found = {}
    for column in table.columns:
        exact = [place for place, name in enumerate(names) if name == column.headers[0]]
        others = [p for p, name in enumerate(names) if name in column.headers and name not in own]
        if exact or others:
            found[column.name] = exact or others
    return found


def missing_columns(header: Sequence[str], table: Table) -> list[str]:
    found = places(header, table)
    return [c.name for c in table.columns if not c.optional and c.name not in found]


def header_place(sheet: Sheet, table: Table) -> int:
    """The row that names the most columns. Rows above it are a title."""
    if not sheet.rows:
        raise bad_file(sheet.label, "is empty")
    top = sheet.rows[: limits.TITLE_ROWS]
    return max(range(len(top)), key=lambda place: len(places(top[place], table)))


def fits(sheet: Sheet, table: Table) -> bool:
    return bool(sheet.rows) and not missing_columns(sheet.rows[header_place(sheet, table)], table)


def pick(sheet: Sheet, table: Table) -> Picked:
    """The columns of a sheet that is laid out as the table is."""
    body = Body(sheet, header_place(sheet, table))
    found = places(body.header, table)
    refuse(_header_problems(body, table, found))
    picked = Picked(
        sheet,
        body.numbers,
        cells={name: body.cells(place) for name, (place,) in found.items()},
        headers={name: body.header[place] for name, (place,) in found.items()},
        problems=body.overflows(),
        warnings=body.warnings,
    )
    others = [(name, p) for p, name in enumerate(body.header) if [p] not in found.values()]
    unused = [name for name, _ in others if name and (not table.rest or is_total(name))]
    if table.rest:
        picked.rest = [(name, body.cells(p)) for name, p in others if name and name not in unused]
        picked.problems += [
            FileProblem(sheet.label, None, None, f"column {place + 1} has values but no header")
            for name, place in others
            if not name and any(body.cells(place))
        ]
    if unused:
        picked.warnings.append(f"{sheet.label}: these columns were not used: {', '.join(unused)}")
    return picked


def _header_problems(body: Body, table: Table, found: dict[str, list[int]]) -> list[FileProblem]:
    file = body.sheet.label
    problems = [
        FileProblem(
            file,
            body.header_number,
            name,
            f"is there more than once ({', '.join(body.header[place] for place in where)})",
        )
        for name, where in found.items()
        if len(where) > 1
    ]
    if missing := missing_columns(body.header, table):
        has = ", ".join(name[:40] for name in body.header[:40] if name.isprintable())
        cause = (
            f"the header lacks the column{'s' * (len(missing) > 1)} {', '.join(missing)} "
            f"(it has: {has}). For a layout of your own, see `fishtally matching --help`."
        )
        problems.append(FileProblem(file, body.header_number, None, cause))
    return problems
