"""Which days are sampled in each stratum, drawn from a seed so that the draw can be audited."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from fishtally_estimators.columns import Columns
from fishtally_estimators.creel.calendar import Calendar, Stratum, read_calendar
from fishtally_estimators.creel.lots import Lots
from fishtally_estimators.creel.passes import Pass, Route, draw_passes
from fishtally_estimators.errors import BadInput


@dataclass(frozen=True)
class ScheduledDay:
    stratum: Stratum
    date: dt.date
    minutes: int  # the length of the fishing day, or of the shift
    passes: tuple[Pass, ...]
    access_site: str | None


def draw_schedule(
    calendar: Columns,
    routes: Mapping[str, Route],
    *,
    seed: int | str,
    days: int | Mapping[Any, int] = 4,
    systematic: bool = False,
) -> tuple[ScheduledDay, ...]:
    """Draw the days and passes of each section in `routes`, in order of date.

    `calendar` has the columns date, day_type, hours, and optionally section and period.
    `days` is how many to sample in each stratum: one number, or a mapping whose keys are day
    types, `(section, day_type)` pairs or strata; the most exact key wins. A stratum with fewer
    open days than that has them all sampled.
    """
    open_days = read_calendar(calendar, routes)
    drawn = []
    for index, stratum in enumerate(open_days.strata):
        if stratum.section not in routes:
            continue
        rows = open_days.rows_of(index)
        size = min(days_wanted(days, stratum), len(rows))
        if size:
            _check_passes_fit(open_days, rows, routes[stratum.section])
        lots = Lots(seed, "days", *stratum)
        if systematic:
            # A fractional step keeps each day's chance at d / D when d does not divide D.
            start = lots.below(len(rows))
            chosen = [rows[(start + step * len(rows)) // size] for step in range(size)]
        else:
            chosen = lots.sample(rows, size)
        drawn += [_draw_day(open_days, row, routes[stratum.section], seed) for row in chosen]
    return tuple(sorted(drawn, key=lambda day: day.date))


def draw_replacement(
    calendar: Columns,
    route: Route,
    stratum: Stratum,
    *,
    seed: int | str,
    taken: Collection[dt.date],
    not_before: dt.date = dt.date.min,
) -> ScheduledDay | None:
    """A random stand-in for a missed day, or None if its stratum has no day left.

    `taken` holds the dates already drawn for the stratum, the missed one among them.
    """
    open_days = read_calendar(calendar, [stratum.section])
    if stratum not in open_days.strata:
        return None
    dates = {
        row: dt.date.fromordinal(open_days.date[row])
        for row in open_days.rows_of(open_days.strata.index(stratum))
    }
    free = [row for row, date in dates.items() if date >= not_before and date not in taken]
    if not free:
        return None
    _check_passes_fit(open_days, free, route)
    used = [str(date) for date in dates.values() if date in taken]
    (row,) = Lots(seed, "replacement", *stratum, *used).sample(free, 1)
    return _draw_day(open_days, row, route, seed)


def days_wanted(days: int | Mapping[Any, int], stratum: Stratum) -> int:
    wanted: int | None
    if isinstance(days, Mapping):
        keys = (stratum, (stratum.section, stratum.day_type), stratum.day_type)
        wanted = next((days[key] for key in keys if key in days), None)
    else:
        wanted = days
    if not isinstance(wanted, int) or wanted < 0:
        raise BadInput(f"{stratum} needs a whole number of days to sample", column="days")
    return wanted


def _check_passes_fit(calendar: Calendar, rows: Collection[int], route: Route) -> None:
    """Every day that could be drawn is checked, so that success never depends on the seed."""
    row = min(rows, key=lambda row: calendar.hours[row])
    minutes = round(calendar.hours[row] * 60)
    if minutes < route.minutes_needed:
        raise BadInput(
            f"the passes of {calendar.section.name(row)} take {route.minutes_needed} minutes, but "
            f"{dt.date.fromordinal(calendar.date[row])} has only {minutes}; shorten them, or make "
            "one count during the interview pass",
            "calendar",
            column="hours",
        )


def _draw_day(calendar: Calendar, row: int, route: Route, seed: int | str) -> ScheduledDay:
    stratum = calendar.strata[calendar.stratum[row]]
    date, minutes = dt.date.fromordinal(calendar.date[row]), round(calendar.hours[row] * 60)
    place = (stratum.section, str(date), stratum.period)
    site = None
    if sites := sorted(route.access_sites):
        efforts = [route.access_sites[name] for name in sites]
        site = Lots(seed, "access site", *place).weighted(sites, efforts)
    passes = draw_passes(minutes, route, Lots(seed, "passes", *place))
    return ScheduledDay(stratum, date, minutes, passes, site)
