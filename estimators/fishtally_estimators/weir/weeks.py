"""Statistical weeks: each starts on a Sunday, and week 1 holds 1 January."""

import datetime as dt


def sunday_of(day: dt.date) -> dt.date:
    return day - dt.timedelta(day.toordinal() % 7)


def statistical_week(day: dt.date) -> int:
    """
    >>> statistical_week(dt.date(2019, 6, 9))
    24
    """
    return (day - sunday_of(dt.date(day.year, 1, 1))).days // 7 + 1
