"""Proposing a matching from a sheet's headers and cells, for a person to check."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from fishtally_server.tables import dates, limits
from fishtally_server.tables.cells import is_blank, value_of
from fishtally_server.tables.headers import Body, header_place, is_total, places
from fishtally_server.tables.matching import Across, Filling, Layout, Source
from fishtally_server.tables.reshaping import sums, unfilled
from fishtally_server.tables.sheets import Sheet
from fishtally_server.tables.spec import Column, Table, plain
from fishtally_server.tables.writing import as_text

SAMPLE_ROWS = 2_000
NUMERIC = ("integer", "number")
_DATE_PARTS = {
    "year": ("year", "yr", "yyyy"),
    "month": ("month", "mon", "mo", "mm"),
    "day": ("day", "dd"),
}


def as_named(sheet: Sheet, table: Table) -> Layout:
    """The layout of a sheet that has the table's own headers."""
    header = Body(
        replace(sheet, rows=sheet.rows[: limits.TITLE_ROWS]), header_place(sheet, table)
    ).header
    columns = {name: Source(column=header[at[0]]) for name, at in places(header, table).items()}
    return Layout(header=header, tables={table.name: Filling(columns=columns)})


def propose(sheet: Sheet, tables: Sequence[Table], main: Table | None = None) -> Layout:
    """`main` or the table that the sheet fills best, and any whose rows are lines of its rows."""
    proposer = Proposer(sheet)
    fillings = {table: proposer.filling(table) for table in tables}

    def merit(table: Table) -> tuple[bool, float]:
        filling = fillings[table]
        direct = sum(bool(source.headers) for source in filling.columns.values())
        named = any(table.goes_by(word) for word in (sheet.name, *_words(sheet.name)))
        missing = len(unfilled(filling, table))
        return not missing, direct + bool(filling.across) / 2 + 2.5 * named - missing

    best = main or max(tables, key=merit)
    links = {name for name, source in fillings[best].columns.items() if source.same_row}
    lines = [
        table
        for table, filling in fillings.items()
        if table is not best and links & set(filling.columns) and not unfilled(filling, table)
    ]
    return proposer.layout({table.name: fillings[table] for table in (best, *lines)})


def completed(layout: Layout, sheet: Sheet, tables: Sequence[Table]) -> Layout:
    """Proposes the rest, where a person has chosen only a table, or only what lies across."""
    layout = layout.model_copy(deep=True)
    for table in tables:
        filling = layout.tables.get(table.name)
        if filling == Filling():
            return propose(sheet, tables, table)
        if filling and (across := filling.across) and not across.groups:
            filling.across = None
            filling.across = Proposer(sheet).across(table, filling, across.column) or across
    return layout


def guesses(layout: Layout, tables: Sequence[Table]) -> list[str]:
    """The parts of a proposal that no known header bears out, and that a person must confirm.

    `party_hours` looks like `hours`, and `Water temp` like one more species.
    """
    found = []
    for table in tables:
        filling = layout.tables.get(table.name, Filling())
        for name, source in filling.columns.items():
            column = table.by_name[name]
            known = (*column.headers, *map(plain, column.hints))
            if source.column and column.type != "date" and plain(source.column) not in known:
                found.append(f"{name} from {source.column}")
        across = filling.across
        if across and across.column != "year" and set(across.groups) <= set(filling.headers):
            found.append(f"{across.column} across columns")
    return found


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold())


def likely_header(sheet: Sheet) -> int:
    """The first row that is about as full as the fullest. A title is narrower."""
    filled = [sum(map(bool, row)) for row in sheet.rows[: limits.TITLE_ROWS]]
    return next(place for place, count in enumerate(filled) if count > 0.6 * max(filled))


class Proposer:
    def __init__(self, sheet: Sheet) -> None:
        self.body = Body(replace(sheet, rows=sheet.rows[:SAMPLE_ROWS]), likely_header(sheet))
        self.headers = [name for name, n in Counter(self.body.header).items() if name and n == 1]
        self.values = cache(self._values)

    def _values(self, header: str) -> Counter[str]:
        return Counter(cell for cell in self.body.column(header) if not is_blank(cell))

    def suits(self, header: str, column: Column) -> bool:
        values = self.values(header)
        readable = sum(n for cell, n in values.items() if value_of(cell, column) is not None)
        return readable >= 0.8 * values.total() > 0

    def filling(self, table: Table) -> Filling:
        found = {n: self.headers[at[0]] for n, at in places(self.headers, table).items()}
        for guess in (self._by_hint, self._by_words, self._by_content):
            for column in table.columns:
                free = [header for header in self.headers if header not in found.values()]
                if column.name not in found and (header := guess(column, free)):
                    found[column.name] = header
        filling = Filling()
        for column in table.columns:
            if source := self._source(column, found.get(column.name)):
                filling.columns[column.name] = source
        filling.across = self.across(table, filling)
        return self._without_totals(table, filling) if filling.across else filling

    def _without_totals(self, table: Table, filling: Filling) -> Filling:
        """`harvest` beside `h_rbt` and `h_bnt` is their total, and not each species' own."""
        for name in [name for name in filling.columns if table.by_name[name].type in NUMERIC]:
            rest = Filling(columns={n: s for n, s in filling.columns.items() if n != name})
            rest.across = self.across(table, rest)
            if rest.across and name in rest.across.measures:
                filling = rest
        return filling

    def _by_hint(self, column: Column, free: list[str]) -> str | None:
        hinted = (
            header for hint in column.hints for header in free if plain(header) == plain(hint)
        )
        return next((header for header in hinted if self.suits(header, column)), None)

    def _by_words(self, column: Column, free: list[str]) -> str | None:
        """`Obs Date` for `date`. An optional column is not worth a guess."""
        if column.optional or column.link:
            return None
        names = [set(_words(name)) for name in (column.name, *column.aliases)]
        alike = [h for h in free if any(name <= set(_words(h)) for name in names)]
        alike = [header for header in alike if self.suits(header, column)]
        return alike[0] if len(alike) == 1 else None

    def _by_content(self, column: Column, free: list[str]) -> str | None:
        if column.type != "date" or column.optional:
            return None
        dated = [h for h in free if self.suits(h, column) and not self._is_numeric(h)]
        return dated[0] if len(dated) == 1 else None

    def _is_numeric(self, header: str) -> bool:
        return self.suits(header, Column(header, "number"))

    def _source(self, column: Column, header: str | None) -> Source | None:
        if column.type == "date" and not (header and self.suits(header, column)):
            return self._split_date(column, header)
        if header is None:
            return Source(same_row=True) if column.link else None
        slashed = column.type == "list" and any("/" in cell for cell in self.values(header))
        codes = self._codes(header, column)
        return Source(column=header, codes=codes, separator="/" if slashed else None)

    def _split_date(self, column: Column, header: str | None) -> Source | None:
        parts = {
            part: name
            for part, names in _DATE_PARTS.items()
            for name in self.headers
            if plain(name) in names
        }
        if column.optional or ("month" in parts and "day" in parts):
            whole = None if column.optional else Source.model_validate(parts)
            return whole or (Source(column=header) if header else None)
        for name in [header] if header else self.headers:
            days = [f"{cell} 2000" for cell in self.values(name)]
            if (
                days
                and not self._is_numeric(name)
                and all(
                    dates.read_date(day, "month-first") or dates.read_date(day, "day-first")
                    for day in days
                )
            ):
                return Source(column=name, year=parts.get("year"))
        return Source(column=header) if header else None

    def _codes(self, header: str, column: Column) -> dict[str, str]:
        """Readings for slips: `cc` beside many a `c`, and a time that is no time."""
        if not self.suits(header, column):
            return {}
        readable = {cell: value_of(cell, column) for cell in self.values(header)}
        slips = [cell for cell, value in readable.items() if value is None]
        if column.type == "time" and column.optional:
            return dict.fromkeys(slips, "")
        codes = {}
        for slip in slips if column.type == "boolean" or column.choices else ():
            meant = {
                as_text(value)
                for cell, value in readable.items()
                if value is not None and slip[:-1].casefold() == cell.casefold()
            }
            if len(meant) == 1:
                codes[slip] = meant.pop()
        return codes

    def across(self, table: Table, filling: Filling, column: str | None = None) -> Across | None:
        """Numeric columns that are left over, where the table lacks a number and its label."""
        free = [h for h in self.headers if h not in filling.headers]
        free = [h for h in free if self._is_numeric(h) or not self.values(h)]
        missing = [table.by_name[name] for name in unfilled(filling, table)]
        measures = [c for c in missing if c.type in NUMERIC and c.name != "year"]
        years = [header for header in free if re.fullmatch(r"(19|20)\d\d", header)]
        if len(measures) == 1 and years and column in (None, "year"):
            return Across(column="year", groups={y: {measures[0].name: y} for y in years})
        labels = [c.name for c in missing if c.type == "text"]
        if "species" in table.by_name and "species" not in filling.columns and not labels:
            labels = ["species"]
        label = column or (labels[0] if len(labels) == 1 else None)
        if label is None or not measures:
            return None
        groups = _families(free, measures)
        if not groups and len(measures) == 1:
            plain_headers = [h for h in free if plain(h) not in _DATE_PARTS and not is_total(h)]
            fitting = [h for h in plain_headers if self.suits(h, measures[0]) or not self.values(h)]
            groups = {header: {measures[0].name: header} for header in fitting}
        return Across(column=label, groups=groups) if len(groups) > 1 else None

    def layout(self, fillings: dict[str, Filling]) -> Layout:
        """Adds the totals that the sheet seems to hold, so that slips in them are reported."""
        layout = Layout(header=self.body.header, tables=fillings)
        numeric = [header for header in self.headers if self._is_numeric(header)]
        for filling in fillings.values():
            for total in (s.column for s in filling.columns.values() if s.column in numeric):
                after = numeric[numeric.index(total) + 1 :]
                self._note_sum(
                    layout, [total], [after[:n] for n in range(2, min(len(after), 12) + 1)]
                )
            if across := filling.across:
                free = [header for header in numeric if plain(header) not in layout.used]
                everything = []
                for parts in map(across.headers_of, across.measures):
                    summed = self._note_sum(layout, free, [parts])
                    everything += [summed] if summed else parts
                    if summed and across.column == "species":
                        across.remainder = "unidentified"
                if len(across.measures) > 1:
                    self._note_sum(layout, [h for h in free if h not in layout.sums], [everything])
        return layout

    def _note_sum(self, layout: Layout, totals: list[str], runs: list[list[str]]) -> str | None:
        def agreement(pair: tuple[str, list[str]]) -> float:
            rows = [row for row in sums(self.body, *pair) if row and any(row)]
            return sum(total == added for total, added in rows) / max(len(rows), 3)

        best = max(((t, run) for t in totals for run in runs), key=agreement, default=None)
        if best is None or agreement(best) < 0.75:
            return None
        layout.sums[best[0]] = best[1]
        return best[0]


def _families(headers: list[str], measures: list[Column]) -> dict[str, dict[str, str]]:
    """`h_rbt` and `r_rbt`, or `Coho kept` and `Coho released`, as one group each."""
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    for header in headers:
        words = re.findall(r"[^\W_]+", header)
        for measure in measures if len(words) > 1 else ():
            names = {*measure.headers, *map(plain, measure.hints)}
            if plain(words[0]) in names:
                groups[" ".join(words[1:])][measure.name] = header
            elif plain(words[-1]) in names:
                groups[" ".join(words[:-1])][measure.name] = header
    return {label: group for label, group in groups.items() if not is_total(label)}
