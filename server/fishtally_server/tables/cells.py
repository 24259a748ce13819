"""From one cell's text to its value."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from fishtally_server.tables import dates, numbers
from fishtally_server.tables.options import DateOrder, DecimalMark
from fishtally_server.tables.problems import quoted
from fishtally_server.tables.spec import Column, plain

BLANKS = frozenset(
    {"", "na", "n/a", "#n/a", "nd", "n.d.", "n.a.", "nan", "null", "-", "--", "–", "—"}
)
_YES_OR_NO = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0"), False),
}
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def is_blank(text: str) -> bool:
    return text.lower() in BLANKS


def needs_guard(text: str) -> bool:
    """Whether text is written after an apostrophe, lest it be taken for a formula or a blank."""
    bare = text.lstrip("'")
    return bare.startswith(FORMULA_STARTS) or (bool(bare) and is_blank(bare))


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and needs_guard(text) else str(text)


class Unreadable(Exception):
    """Carries the cause."""


@dataclass(frozen=True)
class Conventions:
    date_order: DateOrder
    decimal: DecimalMark


def read_cell(text: str, column: Column, conventions: Conventions) -> Any:
    if is_blank(text):
        if column.needs_value:
            raise Unreadable(f"needs a value, not {quoted(text)}" if text else "needs a value")
        return column.default
    text = _respelled(text, column)
    match column.type:
        case "text" if column.name == "age":
            # A spreadsheet that uses decimal commas takes the age 1.3 for a number.
            return re.sub(r"^(\d+),(\d+)$", r"\1.\2", unguarded(text))
        case "text":
            return unguarded(text)
        case "list":
            return [part.strip() for part in unguarded(text).split(";") if part.strip()]
        case "integer" | "number":
            return _number(text, column, conventions.decimal)
        case "date":
            return _date(text, conventions.date_order)
        case "time":
            return _found(dates.read_time(text), text, "a time of day, such as 07:10 or 710")
        case "instant":
            example = "a date and time with its offset, such as 2025-09-06T07:10-07:00"
            return _found(dates.read_instant(text), text, example)
        case "boolean":
            return _found(_YES_OR_NO.get(text.lower()), text, "yes or no")


def value_of(text: str, column: Column) -> Any:
    """A cell's value under some date order and decimal mark, or None if it has none."""
    for conventions in (Conventions("month-first", "point"), Conventions("day-first", "comma")):
        with suppress(Unreadable):
            return read_cell(text, column, conventions)
    return None


def _found(value: Any, text: str, expected: str) -> Any:
    if value is None:
        raise Unreadable(f"{quoted(text)} is not {expected}")
    return value


def _respelled(text: str, column: Column) -> str:
    for value, spellings in (*column.choices.items(), *column.spellings.items()):
        if (plain(text) or text) in (plain(word) or word for word in (value, *spellings)):
            return value
    if column.choices:
        raise Unreadable(f"{quoted(text)} is not one of: {', '.join(column.choices)}")
    return text


def _date(text: str, order: DateOrder) -> Any:
    date = dates.read_date(text, order)
    if date is None and (
        dates.read_date(text, "day-first") or dates.read_date(text, "month-first")
    ):
        raise Unreadable(f"{quoted(text)} is not {order}, as the file's dates are (--date-order)")
    return _found(date, text, "a date, such as 2025-09-06")


def _number(text: str, column: Column, mark: DecimalMark) -> float:
    if column.unit and text.endswith(column.unit):
        text = text.removesuffix(column.unit).rstrip()
    number = numbers.read_number(text, mark)
    if number is None:
        if any(numbers.read_number(text, other) is not None for other in ("point", "comma")):
            raise Unreadable(f"{quoted(text)} does not fit the file's decimal {mark} (--decimal)")
        raise Unreadable(f"{quoted(text)} is not a number")
    if abs(number) >= 1e15:
        raise Unreadable(f"{quoted(text)} is too large")
    if column.type == "integer" and not number.is_integer():
        advice = " (if that is thousands, use --decimal)" if numbers.reads_both_ways(text) else ""
        raise Unreadable(f"{quoted(text)} is not a whole number{advice}")
    grouped = "" if column.name.endswith("year") else ","
    if column.least is not None and number < column.least:
        raise Unreadable(f"must be {column.least:{grouped}} or more, not {text}")
    if column.above is not None and number <= column.above:
        raise Unreadable(f"must be more than {column.above:,}, not {text}")
    if column.most is not None and number > column.most:
        raise Unreadable(f"must be {column.most:{grouped}} or less, not {text}")
    return int(number) if column.type == "integer" else number
