"""Dates and times of day, as people and spreadsheets write them."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable

from fishtally_server.tables.options import DateOrder

MONTHS = [
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
]
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_TIME_AFTER = re.compile(r"(?<=\d)(t|,? +)(?=\d{1,2}:\d\d)")
_ZONE = re.compile(r" ?(z|utc|[-+]\d\d(:?\d\d)?)$")
_PARTS = re.compile(
    r"([a-z]+|\d{1,4})[-/., ]*([a-z]+|(?<!\d)\d{1,2})[-/., ]*((?<!\d)\d{1,4})", re.A
)
_CLOCK = re.compile(
    r"(\d{1,2}?)(?:[:h]?(\d\d)(?::(\d\d)(?:\.\d+)?)?)? ?(?:([ap])\.? ?m?\.?)?", re.A
)
_EXCEL_EPOCH = dt.date(1899, 12, 30)
# From 1927 to 2099. A smaller number is likelier to be a year or a count in the wrong column.
_SERIALS = range(10_000, 73_051)


def month_number(text: str) -> int | None:
    """From `7`, `Jul` or `July`."""
    if text.isascii() and text.isdigit() and len(text) <= 2:
        return int(text)
    name = text.lower().rstrip(".")
    starts = (n for n, month in enumerate(MONTHS, 1) if len(name) > 2 and month.startswith(name))
    return next(starts, None)


def _spaced(text: str) -> str:
    return " ".join(text.lower().split())


def read_date(text: str, order: DateOrder) -> dt.date | None:
    text, *time = _TIME_AFTER.split(_WEEKDAY.sub("", _spaced(text)), maxsplit=1)
    if time and read_time(_ZONE.sub("", time[1])) is None:
        return None
    if serial := re.fullmatch(r"(\d{5})([.,]\d+)?", text, re.A):
        return _EXCEL_EPOCH + dt.timedelta(int(serial[1])) if int(serial[1]) in _SERIALS else None
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)
    parts = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text, re.A) or _PARTS.fullmatch(text)
    if parts is None:
        return None
    first, second, third = parts.groups()
    if len(first) == 4 and first.isdigit():
        return _date(first, second, third)
    if first.isalpha() or (second.isdigit() and order == "month-first"):
        return _date(third, first, second)
    return _date(third, second, first)


def _date(year: str, month: str, day: str) -> dt.date | None:
    try:
        number = int(year)
        if len(year) == 2:
            # Surveys lie in the past, and calendars at most a few years ahead.
            latest = dt.datetime.now(dt.UTC).year + 5
            number = latest - (latest - number) % 100
        date = dt.date(number, month_number(month) or 0, int(day))
    except ValueError:
        return None
    return date if 1800 <= date.year <= 2200 else None


def reads_both_ways(text: str) -> bool:
    month_first, day_first = read_date(text, "month-first"), read_date(text, "day-first")
    return month_first is not None and day_first is not None and month_first != day_first


def date_order(texts: Iterable[str]) -> DateOrder | None:
    """The order that a file's dates show, or None if they fit both and it matters."""
    texts = [text for text in texts if not text[:4].isdigit()]
    votes = Counter(
        (read_date(text, "month-first") is None) - (read_date(text, "day-first") is None)
        for text in texts
    )
    if votes[1] != votes[-1]:
        return "day-first" if votes[1] > votes[-1] else "month-first"
    return None if any(map(reads_both_ways, texts)) else "month-first"


def read_time(text: str) -> dt.time | None:
    text = _TIME_AFTER.split(_spaced(text), maxsplit=1)[-1]
    if re.fullmatch(r"0|0[.,]\d{3,}|0[.,](5|25|75)", text, re.A):  # Excel's fraction of a day
        seconds = round(float(text.replace(",", ".")) * 86_400) % 86_400
        return dt.time(seconds // 3600, seconds // 60 % 60, seconds % 60)
    clock = _CLOCK.fullmatch(text)
    if clock is None or not (clock[2] or clock[4]):
        return None
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if clock[4]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if clock[4] == "p" else 0)
    if (hour, minute, second) == (24, 0, 0):
        return dt.time()
    return dt.time(hour, minute, second) if hour < 24 and minute < 60 and second < 60 else None


def read_instant(text: str) -> dt.datetime | None:
    try:
        instant = dt.datetime.fromisoformat(text)
    except ValueError:
        return None
    return instant if instant.tzinfo else None
