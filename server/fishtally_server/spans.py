"""The stretch of time that a page or report covers."""

import calendar
import datetime as dt
import re
from dataclasses import dataclass
from typing import Literal, Self

from fishtally_server.errors import BadRequest


@dataclass(frozen=True, order=True)
class Span:
    first: dt.date
    last: dt.date
    unit: Literal["week", "month", "year"]

    @classmethod
    def month_of(cls, day: dt.date) -> Self:
        days = calendar.monthrange(day.year, day.month)[1]
        return cls(day.replace(day=1), day.replace(day=days), "month")

    @classmethod
    def week_of(cls, day: dt.date) -> Self:
        """From Sunday, as statistical weeks run."""
        sunday = day - dt.timedelta(day.isoweekday() % 7)
        return cls(sunday, sunday + dt.timedelta(6), "week")

    @classmethod
    def month(cls, text: str) -> Self:
        parts = re.fullmatch(r"(1[89]\d\d|2[01]\d\d)-(0?[1-9]|1[0-2])", text.strip())
        if not parts:
            raise BadRequest(f'"{text}" is not a month. Write it as 2016-07.')
        return cls.month_of(dt.date(int(parts[1]), int(parts[2]), 1))

    @classmethod
    def year(cls, text: str | int) -> Self:
        if not re.fullmatch(r"1[89]\d\d|2[01]\d\d", str(text).strip()):
            raise BadRequest(f'"{text}" is not a year. Write it as 2016.')
        return cls(dt.date(int(text), 1, 1), dt.date(int(text), 12, 31), "year")

    @property
    def days(self) -> list[dt.date]:
        return [self.first + dt.timedelta(n) for n in range((self.last - self.first).days + 1)]

    def months_on(self, months: int) -> Self:
        """The month this many after its first day's, or before."""
        year, month = divmod(self.first.year * 12 + self.first.month - 1 + months, 12)
        return self.month_of(dt.date(year, month + 1, 1))

    def __contains__(self, day: dt.date) -> bool:
        return self.first <= day <= self.last

    def __str__(self) -> str:
        """As it is typed: 2016, 2016-07, or a week's last day."""
        return self.last.isoformat()[: {"year": 4, "month": 7, "week": 10}[self.unit]]


def parse_day(text: str) -> dt.date:
    try:
        day = dt.date.fromisoformat(text.strip())
    except ValueError:
        day = dt.date.min
    if not 1800 <= day.year < 2200:
        raise BadRequest(f'"{text}" is not a date. Write it as 2016-07-20.')
    return day
