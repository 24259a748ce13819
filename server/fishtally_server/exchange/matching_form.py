"""The console's form for correcting a matching, read back into an import's choices.

A field is named by its place: `sheet.table.column.part`.
"""

from collections.abc import Callable, Sequence
from itertools import count, takewhile

from pydantic import ValidationError

from fishtally_server.errors import BadRequest
from fishtally_server.exchange.contract import Option
from fishtally_server.exchange.report import Choices, Report, SheetReport
from fishtally_server.tables import Column, Table
from fishtally_server.tables.matching import Across, Filling, Layout, Source

Posted = Callable[[str], str]


def read_choices(
    posted: Posted,
    before: Choices,
    report: Report,
    tables: Sequence[Table],
    options: Sequence[Option],
) -> Choices:
    sheets = {
        sheet.label: _layout(posted, str(place), sheet, tables)
        for place, sheet in enumerate(report.sheets)
    }
    named = {option.name: posted(f"option.{option.name}").strip() for option in options}
    encoding = posted("encoding").strip() or None
    try:
        return Choices.model_validate(
            {
                "matching": before.matching,
                # Under another code page the headers may read differently.
                "sheets": sheets if encoding == before.encoding else {},
                "date_order": posted("date_order") or None,
                "decimal": posted("decimal") or None,
                "encoding": encoding,
                "options": {name: value for name, value in named.items() if value},
                "replace": bool(posted("replace")),
                "keep_repeats": bool(posted("keep_repeats")),
            }
        )
    except ValidationError:
        raise BadRequest("That form is out of date. Go back and reload it.") from None


def _layout(posted: Posted, at: str, sheet: SheetReport, tables: Sequence[Table]) -> Layout | None:
    holds = posted(f"{at}.holds")
    if holds not in (table.name for table in tables):
        return None
    if sheet.layout is None or holds != next(iter(sheet.layout.tables), None):
        return Layout(header=sheet.header, tables={holds: Filling()})
    main = next(table for table in tables if table.name == holds)
    fillings = {}
    for table in (main, *lines_of(main, tables)):
        if table is main or posted(f"{at}.{table.name}.wanted"):
            fillings[table.name] = _filling(posted, f"{at}.{table.name}", table)
    return sheet.layout.model_copy(update={"tables": fillings})


def lines_of(main: Table, tables: Sequence[Table]) -> list[Table]:
    """The tables whose rows may share a sheet with this one's."""
    links = {column.name for column in main.columns if column.link}
    return [table for table in tables if table is not main and links & set(table.by_name)]


def _filling(posted: Posted, at: str, table: Table) -> Filling:
    sources = {column.name: _source(posted, f"{at}.{column.name}") for column in table.columns}
    across = _across(posted, f"{at}.across", table)
    spread = {across.column, *across.measures} if across else set()
    columns = {name: source for name, source in sources.items() if source and name not in spread}
    return Filling(columns=columns, across=across)


def _source(posted: Posted, at: str) -> Source | None:
    how, _, header = posted(f"{at}.from").partition(":")
    if how == "column":
        lines = (line.partition("=") for line in posted(f"{at}.codes").splitlines())
        return Source(
            column=header,
            year=posted(f"{at}.year") or None,
            codes={code.strip(): _meaning(value) for code, equals, value in lines if equals},
            separator=posted(f"{at}.separator").strip() or None,
        )
    if how == "parts":
        return Source.model_validate(
            {p: posted(f"{at}.{p}") or None for p in ("year", "month", "day")}
        )
    if how == "constant":
        return Source(constant=posted(f"{at}.constant").strip())
    return Source(same_row=True) if how == "row" else None


def _meaning(text: str) -> str:
    return "" if text.strip() == "blank" else text.strip()


def _across(posted: Posted, at: str, table: Table) -> Across | None:
    if not (column := posted(f"{at}.column")):
        return None
    groups = {}
    for row in takewhile(lambda row: posted(f"{at}.{row}.shown"), count()):
        headers = {c.name: posted(f"{at}.{row}.from.{c.name}") for c in table.columns}
        if group := {name: header for name, header in headers.items() if header}:
            groups[posted(f"{at}.{row}.name").strip() or next(iter(group.values()))] = group
    return Across(
        column=column,
        groups=groups,
        blank_is_zero=bool(posted(f"{at}.blank_is_zero")),
        remainder=posted(f"{at}.remainder").strip() or None,
    )


def spreadable(table: Table) -> list[str]:
    """What a sheet may spread across its columns."""
    names = [c.name for c in table.columns if c.type == "text" and not c.link and c.name != "id"]
    dated = any(column.type == "date" or column.name == "year" for column in table.columns)
    return [*(["year"] if dated else []), *names]


def measures(table: Table, filling: Filling) -> list[Column]:
    """The columns that each group across a sheet may fill."""
    chosen = filling.across.measures if filling.across else []
    numeric = [c for c in table.columns if c.type in ("integer", "number") and c.name != "year"]
    free = [column for column in numeric if column.name not in filling.columns]
    return [c for c in free if c.name in chosen or not c.optional] or free
