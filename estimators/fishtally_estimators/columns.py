"""Turns lists, arrays and data-frame columns into checked arrays."""

import datetime as dt
import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from fishtally_estimators.errors import BadInput

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
T = TypeVar("T")

_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "t", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "f", "0"), False
)


class Columns(Protocol):
    """A dict of lists or arrays, or a data frame."""

    def __contains__(self, name: str, /) -> bool: ...
    def __getitem__(self, name: str, /) -> Any: ...


class Labels(NamedTuple):
    """A column of text, as positions in its sorted distinct `names`; -1 where it is blank."""

    codes: Ints
    names: tuple[str, ...]

    def among(self, names: tuple[str, ...], unlisted: int = -1) -> Ints:
        """The same column as positions in another list. Blanks stay -1."""
        position = {name: index for index, name in enumerate(names)}
        recoded = [position.get(name, unlisted) for name in self.names]
        return np.array([*recoded, -1], dtype=np.int64)[self.codes]

    def name(self, row: int) -> str | None:
        return self.names[self.codes[row]] if self.codes[row] >= 0 else None


def as_text(value: object) -> str:
    """Empty for each of the ways in which Python, numpy and pandas write a blank."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return "" if math.isnan(value) else str(value).removesuffix(".0")
    return "" if value is None or str(value) in ("<NA>", "NaT") else str(value)


def _by_column(table: Any, required: tuple[str, ...]) -> Any:
    """Turns a list of dicts, or a structured array, into a dict of columns."""
    if isinstance(table, np.ndarray):
        return {name: table[name] for name in table.dtype.names or ()}
    if isinstance(table, list | tuple) and all(isinstance(row, Mapping) for row in table):
        names = {name for row in table for name in row} if table else required
        return {name: [row.get(name) for row in table] for name in names}
    return table


def age_order(age: str) -> tuple[list[int], str]:
    """Ages are text, and 1.10 comes after 1.9."""
    return [int(digits) for digits in re.findall(r"\d+", age)], age


class Table:
    """Reads one table. An optional column may be absent, or blank in any row."""

    def __init__(self, name: str, columns: Columns, required: tuple[str, ...]) -> None:
        columns = _by_column(columns, required)
        self.name, self._columns, self._required = name, columns, required
        for column in required:
            if column not in columns:
                raise BadInput("the column is missing", name, column=column)
        self.rows = len(self._as_list(required[0]))

    def refuse(self, wrong: Bools, column: str, cause: str) -> None:
        """Raise for the first wrong row, if any. `{}` in the cause stands for its value."""
        if wrong.any():
            row = int(wrong.argmax())
            value = as_text(self.values(column)[row])
            raise BadInput(cause.replace("{}", value), self.name, row, column)

    def values(self, column: str) -> list[Any]:
        if column not in self._columns:
            return [None] * self.rows
        values = self._as_list(column)
        if len(values) != self.rows:
            cause = f"it has {len(values)} rows, but {self._required[0]} has {self.rows}"
            raise BadInput(cause, self.name, column=column)
        return values

    def distinct(self, column: str, parse: Callable[[Any], T]) -> tuple[Ints, list[T]]:
        """Parse each distinct value once; give each row's position among the results."""
        if column not in self._columns:
            return np.zeros(self.rows, np.int64), [parse(None)]
        values = self.values(column)
        try:
            seen = dict.fromkeys(values)
        except TypeError:
            values = [tuple(v) if isinstance(v, list | set | np.ndarray) else v for v in values]
            seen = dict.fromkeys(values)
        parsed = []
        for position, value in enumerate(seen):
            seen[value] = position
            try:
                parsed.append(parse(value))
            except ValueError as error:
                row = next(row for row, other in enumerate(values) if other is value)
                raise BadInput(str(error), self.name, row, column) from None
        return np.fromiter(map(seen.__getitem__, values), np.int64, self.rows), parsed

    def labels(self, column: str) -> Labels:
        positions, texts = self.distinct(column, as_text)
        names = tuple(sorted(set(texts) - {""}))
        codes = Labels(positions, tuple(texts)).among(names)
        self._refuse_blanks(codes < 0, column)
        return Labels(codes, names)

    def texts(self, column: str) -> list[str]:
        """For a column of names that seldom repeat."""
        try:
            texts = list(map(str.strip, self.values(column)))
        except TypeError:
            texts = list(map(as_text, self.values(column)))
        if not all(texts):
            self._refuse_blanks(np.array(texts) == "", column)
        return texts

    def numbers(
        self, column: str, *, least: float = 0, whole: bool = False, blanks: bool = False
    ) -> Floats:
        """NaN where blank, which a required column may be only with `blanks`."""
        if column not in self._columns:
            return np.full(self.rows, np.nan)
        try:
            numbers = np.fromiter(self.values(column), np.float64, self.rows)
        except (TypeError, ValueError, OverflowError):
            numbers = self._parsed(column, _number)
        if not blanks:
            self._refuse_blanks(np.isnan(numbers), column)
        self.refuse(np.abs(numbers) > 1e12, column, "{} is too large")
        self.refuse(numbers < least, column, f"{{}} is less than {least:g}")
        if whole:
            self.refuse(numbers > np.floor(numbers), column, "{} is not a whole number")
        return numbers

    def dates(self, column: str) -> Ints:
        """As ordinals (`datetime.date.toordinal`)."""
        ordinals = self._parsed(column, _ordinal)
        self.refuse(np.isnan(ordinals), column, "it is blank")
        return ordinals.astype(np.int64)

    def clock_hours(self, column: str) -> Floats:
        """Times of day as hours after midnight; NaN where blank."""
        hours = self._parsed(column, _clock_hours)
        self._refuse_blanks(np.isnan(hours), column)
        return hours

    def yes_or_no(self, column: str) -> Bools:
        """A blank in an optional column is no."""
        answers = self._parsed(column, _yes_or_no)
        self._refuse_blanks(np.isnan(answers), column)
        return answers > 0

    def _as_list(self, column: str) -> list[Any]:
        values = self._columns[column]
        if isinstance(values, list):
            return values
        if isinstance(values, Mapping):  # by row label, as a data frame's `to_dict` gives them
            first = self._columns[self._required[0]]
            if not isinstance(first, Mapping) or first.keys() != values.keys():
                raise BadInput("its rows are not those of the others", self.name, column=column)
            return [values[row] for row in first]
        if isinstance(values, str | set) or not hasattr(values, "__iter__"):
            raise BadInput("it must hold a value for each row", self.name, column=column)
        if isinstance(values, np.ndarray) and values.dtype.kind == "M":
            values = values.astype("datetime64[s]")  # finer units are listed as integers
        return list(values.tolist() if hasattr(values, "tolist") else values)

    def _parsed(self, column: str, parse: Callable[[Any], float]) -> Floats:
        positions, parsed = self.distinct(column, lambda v: parse(v) if as_text(v) else math.nan)
        return np.array(parsed, dtype=np.float64)[positions]

    def _refuse_blanks(self, blank: Bools, column: str) -> None:
        if column in self._required:
            self.refuse(blank, column, "it is blank")


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{value!r} is not a number") from None


def _ordinal(value: object) -> float:
    if isinstance(value, dt.date):
        return value.toordinal()
    try:
        return dt.date.fromisoformat(as_text(value)).toordinal()
    except ValueError:
        raise ValueError(f"{value!r} is not a date such as 2025-09-06") from None


def _clock_hours(value: object) -> float:
    if not isinstance(value, dt.time | dt.datetime):
        hour, colon, rest = as_text(value).partition(":")
        try:
            value = dt.time.fromisoformat(f"{hour:0>2}{colon}{rest}" if colon else "")
        except ValueError:
            raise ValueError(f"{value!r} is not a time such as 07:30") from None
    return value.hour + value.minute / 60 + value.second / 3600


def _yes_or_no(value: object) -> float:
    try:
        return _YES_OR_NO[as_text(value).lower()]
    except KeyError:
        raise ValueError(f"{value!r} is neither yes nor no") from None
