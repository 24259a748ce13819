"""The older single-count method: E = n / P, equation [1] of Griswold and Nielson (2011).

An effort distribution model gives P, the share of a day's angler-hours in each clock hour.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from fishtally_estimators.columns import Columns, Floats, Ints, Table
from fishtally_estimators.creel.calendar import Stratum, read_calendar
from fishtally_estimators.creel.survey import Counts, Survey
from fishtally_estimators.errors import BadInput

_Key = tuple[str | None, ...]  # section, month, day type
_KEY_COLUMNS = ("section", "month", "day_type")


def build_effort_model(
    calendar: Columns, interviews: Columns, *, min_trips: int = 20
) -> dict[str, list[Any]]:
    """Columns section, month, day_type, hour and share, from the completed trips.

    A trip ends at its interview's `time`, and began `hours` earlier. A section, month and day
    type with fewer than `min_trips` gets no curve of its own. It falls back on rows with a blank
    section, and then a blank day type, which pool that month's trips.
    """
    table = Table("interviews", interviews, ("section", "date", "complete", "anglers", "hours"))
    section = table.labels("section")
    open_days = read_calendar(calendar, section.names)
    day = open_days.find(section, table.dates("date"), table.labels("period"))
    end, hours = table.clock_hours("time"), table.numbers("hours", blanks=True)
    answered = ~(table.yes_or_no("refused") | table.yes_or_no("repeat"))
    trips = table.yes_or_no("complete") & answered & (day >= 0) & (hours > 0) & ~np.isnan(end)
    anglers = table.numbers("anglers", least=1, whole=True)[trips, None]
    angler_hours = anglers * _hours_by_clock((end - hours)[trips], end[trips])

    pooled: dict[_Key, list[int]] = defaultdict(list)
    for trip, stratum in enumerate(open_days.stratum[day[trips]].tolist()):
        name, month, day_type, _ = open_days.strata[stratum]
        for key in ((name, month, day_type), (None, month, day_type), (None, month, None)):
            pooled[key].append(trip)
    rows = [
        (*key, hour, float(total / angler_hours[members].sum()))
        for key, members in pooled.items()
        if len(members) >= min_trips
        for hour, total in enumerate(angler_hours[members].sum(axis=0))
        if total > 0
    ]
    if not rows:
        cause = f"no month has {min_trips} completed trips with their times"
        raise BadInput(cause, "interviews", column="time")
    columns = map(list, zip(*rows, strict=True))
    return dict(zip((*_KEY_COLUMNS, "hour", "share"), columns, strict=True))


def apply_effort_model(survey: Survey, model: Columns) -> tuple[Survey, Floats, Ints]:
    """The survey with the counts that the model can expand, their 1 / P, and the others' days."""
    calendar, counts = survey.calendar, survey.counts
    curves = _read_model(model)
    shares = np.array([_curve_for(stratum, curves) for stratum in calendar.strata])
    shares = shares[calendar.stratum[counts.day]]
    p = (shares * (np.floor(counts.time)[:, None] == np.arange(24))).sum(axis=1)

    # n / P is the whole day's effort, of which a shift has only its own hours' share.
    shift = calendar.period.codes[counts.day] >= 0
    start = calendar.start[counts.day][shift]
    if np.isnan(start).any():
        cause = "the single-count method needs the time at which each shift starts"
        raise BadInput(cause, "calendar", column="start")
    part = np.ones(len(p))
    in_shift = _hours_by_clock(start, start + calendar.hours[counts.day][shift])
    part[shift] = (shares[shift] * in_shift).sum(axis=1)

    usable = p > 0
    kept = Counts(
        counts.day[usable],
        counts.anglers[usable],
        counts.time[usable],
        counts.neighbours[usable],
        counts.duplicated[usable],
        counts.day_of_row,
    )
    return replace(survey, counts=kept), part[usable] / p[usable], counts.day[~usable]


def _hours_by_clock(start: Floats, end: Floats) -> Floats:
    """How much of each span falls in each hour of the clock, past midnight too."""

    def until(moment: Floats) -> Floats:
        days, hour = np.divmod(moment[:, None], 24)
        passed: Floats = days + (hour - np.arange(24)).clip(0, 1)
        return passed

    return until(end) - until(start)


def _read_model(columns: Columns) -> dict[_Key, Floats]:
    table = Table("effort_model", columns, ("hour", "share"))
    hour, share = table.numbers("hour", whole=True).astype(int), table.numbers("share")
    table.refuse(hour > 23, "hour", "{} is not an hour from 0 to 23")
    labels = [table.labels(column) for column in _KEY_COLUMNS]
    curves: dict[_Key, Floats] = defaultdict(lambda: np.full(24, np.nan))
    for row in range(table.rows):
        section, month, day_type = (column.name(row) for column in labels)
        curve = curves[section, month and month.zfill(2), day_type]
        if not np.isnan(curve[hour[row]]):
            raise BadInput(f"hour {hour[row]} is listed twice", table.name, row, "hour")
        curve[hour[row]] = share[row]
        if np.nansum(curve) > 1.05:  # published shares are rounded
            raise BadInput("the day's shares add up to more than 1", table.name, row, "share")
    return {key: np.nan_to_num(curve) for key, curve in curves.items()}


def _curve_for(stratum: Stratum, curves: dict[_Key, Floats]) -> Floats:
    """The most exact one. A month is "2025-09", or 9 for that month of any year."""
    months = stratum.month, stratum.month[-2:], None
    keys = product((stratum.section, None), months, (stratum.day_type, None))
    return next((curves[key] for key in keys if key in curves), np.zeros(24))
