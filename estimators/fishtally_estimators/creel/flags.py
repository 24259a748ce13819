"""What a reader must know about an estimate. The codes are permanent; the words may improve."""

import datetime as dt
from dataclasses import dataclass
from enum import StrEnum
from functools import cache


class Flag(StrEnum):
    """Each is its code as a string, and says itself in plain `words`."""

    words: str

    def __new__(cls, code: str, words: str = "") -> "Flag":
        flag = str.__new__(cls, code)
        flag._value_ = code
        flag.words = words
        return flag

    NO_SAMPLED_DAY = (
        "no_sampled_day",
        "A stratum had no sampled day. It is unknown, and totals leave it out, so they are low.",
    )
    UNKNOWN_RATE = (
        "unknown_rate",
        "Anglers were counted, but the section had no usable interview all month. That catch is "
        "unknown, and totals leave it out, so they are low.",
    )
    ONE_SAMPLED_DAY = (
        "one_sampled_day",
        "A stratum had only one sampled day. Its own standard error is unknown; totals assume "
        "that its days vary as much as those of the month's other strata.",
    )
    BORROWED_RATE = (
        "borrowed_rate",
        "Anglers were counted on a day with no usable interview. The day takes its rate from "
        "other interviews of the section that month, and the standard error allows for this.",
    )
    ASSUMED_NO_CATCH = (
        "assumed_no_catch",
        "Anglers were counted on a day with no usable interview, and are assumed to have caught "
        "nothing. The catch is likely to be low.",
    )
    ONE_COUNT = (
        "one_count",
        "A day had only one count, so the standard error leans on the spread between days.",
    )
    NEIGHBOURING_COUNTS = (
        "neighbouring_counts",
        "A day's counts were made one straight after the other, so the standard error leans on "
        "the spread between days.",
    )
    ONE_INTERVIEW = (
        "one_interview",
        "A day had only one interview of finished trips, or only one of unfinished trips, so the "
        "standard error leans on the spread between days.",
    )
    NO_ANGLERS = (
        "no_anglers",
        "Every count of a day was zero, so that day's effort and catch are taken as zero.",
    )
    NO_COUNT = (
        "no_count",
        "A day had interviews but no count. They serve only days that have to borrow a rate.",
    )
    DUPLICATE_PASS = (
        "duplicate_pass",
        "A pass was recorded more than once. Its records are averaged until someone settles them.",
    )
    OFF_CALENDAR = (
        "off_calendar",
        "Work was recorded on a day or shift that is not open in the calendar. It is left out.",
    )
    SINGLE_COUNT_METHOD = (
        "single_count_method",
        "Counts were expanded by an effort distribution model. The standard error does not "
        "include error in that model.",
    )
    OUTSIDE_MODEL = (
        "outside_model",
        "A count has no time, or the effort distribution model has no effort in its hour. It is "
        "left out.",
    )
    NONE_SEEN = (
        "none_seen",
        "None turned up in the sample. That does not show that there were none.",
    )
    UNCHECKED_MARKS = (
        "unchecked_marks",
        "Some kept fish were not checked for a mark. The share is of those that were.",
    )


# Days and strata hold their flags as bits, so that whole arrays of them can be merged at once.
BIT = {flag: 1 << place for place, flag in enumerate(Flag)}


@cache
def flags_in(bits: int) -> tuple[Flag, ...]:
    return tuple(flag for flag in Flag if bits & BIT[flag])


@dataclass(frozen=True)
class Notice:
    """Where a flag arose: on one day, or in a whole stratum."""

    flag: Flag
    section: str
    month: str
    day_type: str | None = None
    period: str | None = None
    date: dt.date | None = None

    def __str__(self) -> str:
        when = [str(self.date)] if self.date else [self.month, self.day_type]
        return f"{', '.join(filter(None, [self.section, *when, self.period]))}: {self.flag.words}"
