"""Typed rows that remember where they came from."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from fishtally_server.tables.problems import FileProblem
from fishtally_server.tables.spec import Table


@dataclass(frozen=True)
class Origin:
    table: Table
    file: str
    headers: dict[str, str] = field(default_factory=dict)
    """For each column that the file has, its header there."""


class Row(dict[str, Any]):
    """The cells that have a value, by column name. `row[name]` is None for a blank one."""

    __slots__ = ("number", "origin", "rest")

    origin: Origin
    number: int
    rest: list[Any]
    """The open-ended cells, in the order of `Rows.rest_headers`."""

    def __missing__(self, name: str) -> None:
        if name not in self.origin.table.by_name:
            raise KeyError(name)

    @property
    def file(self) -> str:
        return self.origin.file

    def problem(self, column: str | None, cause: str) -> FileProblem:
        """A problem or warning about this row, naming the column as the file does."""
        header = self.origin.headers.get(column, column) if column else None
        return FileProblem(self.origin.file, self.number or None, header, cause)


@dataclass
class Rows:
    """A table as it was read. An optional table that was not there has no `file` and no rows."""

    table: Table
    file: str = ""
    rows: list[Row] = field(default_factory=list)
    headers: dict[str, str] = field(default_factory=dict)
    """For each column that the file has, its header there."""
    rest_headers: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """What was assumed or passed over. Show these to the user."""
    problems: list[FileProblem] = field(default_factory=list)
    """`read_file` and `read_folder` raise these instead."""
    unreadable: list[Row] = field(default_factory=list)
    """The rows that have problems, with as many of their cells as could be read."""

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int) -> Row:
        return self.rows[index]

    def column(self, name: str) -> list[Any]:
        return [row[name] for row in self.rows]

    def extend(self, more: "Rows") -> None:
        """Joins on the same table from another sheet."""
        self.file += f", {more.file}"
        self.headers = more.headers | self.headers
        self.rows += more.rows
        self.warnings += more.warnings
        self.problems += more.problems
        self.unreadable += more.unreadable


def json_value(value: Any) -> Any:
    """A cell's value as records and JSON files hold it."""
    if isinstance(value, dt.time):
        return value.isoformat("seconds" if value.second else "minutes")
    return value.isoformat() if isinstance(value, dt.date) else value
