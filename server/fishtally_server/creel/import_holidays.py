"""Holidays for an import with no calendar, from the day types of its own counts."""

import datetime as dt
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import get_args

from fishtally_server.creel.calendar import public_holidays
from fishtally_server.exchange.drafts import Importing
from fishtally_server.tables import Row
from fishtally_sync.creel.calendar import CalendarSettings, Weekday

TELLING = 2
"""One holiday, such as New Year's Day, does not show whose holidays were kept."""
_SET = "Set them in Settings, under Calendar, or import with an option such as --holidays US."


def take_holidays(importing: Importing, settings: CalendarSettings) -> None:
    """Fills in holidays where the project names none, and reports day types that still differ."""
    typed = {
        row["date"]: row
        for row in reversed(importing.tables["counts"].rows)
        if row["day_type"] in ("weekday", "weekend")
    }
    working = {
        date: row["day_type"] == "weekend"
        for date, row in sorted(typed.items())
        if get_args(Weekday)[date.weekday()] not in settings.weekend_days
    }
    place = importing.options.get("holidays") or settings.public_holidays
    holidays = {holiday.date for holiday in settings.holidays}
    if not (place or holidays):
        place = _settle(importing, working)
    for year in {date.year for date in typed}:
        holidays |= public_holidays(place, year)
    for date, row in sorted(typed.items()):
        usual = "weekday" if date in working and date not in holidays else "weekend"
        if row["day_type"] != usual:
            _warn_of_difference(importing, row, usual)


def _settle(importing: Importing, working: Mapping[dt.date, bool]) -> str | None:
    """`working` has the sampled days outside the weekend, and whether each was a holiday."""
    marked = [date for date, is_holiday in working.items() if is_holiday]
    if not marked:
        importing.warn(f"The project names no holidays, which would count as weekend days. {_SET}")
        return None
    said = f"The counts have {_listed(marked)} as weekend days"
    fitting = dict(_countries_with(working)) if len(marked) >= TELLING else {}
    # The more holidays a country has, the less likely that the survey missed all of the others.
    ranked = sorted(fitting, key=lambda code: len(fitting[code]))
    if not ranked or (ranked[1:] and len(fitting[ranked[0]]) == len(fitting[ranked[1]])):
        importing.warn(
            f"{said}, but do not show whose holidays those are, so they are estimated as "
            f"weekdays. {_SET}"
        )
        return None
    place, *others = ranked
    importing.add(CalendarSettings, {"public_holidays": place})
    importing.warn(
        f"{said}. The public holidays of {place} fit"
        + (f" best (ahead of {_listed(others)})" if others else "")
        + ", so the project now has those"
        + (f", which add {_listed(fitting[place])}" if fitting[place] else "")
        + ". If that is wrong, change them in Settings, under Calendar, or use --holidays."
    )
    return place


def _countries_with(working: Mapping[dt.date, bool]) -> Iterator[tuple[str, list[dt.date]]]:
    """Each whose holidays are just the marked days, with its others in the sampled months."""
    import holidays  # slow to import
    from holidays.mixins.child_entity import ChildEntity

    months = {(date.year, date.month) for date in working}
    for code in holidays.list_supported_countries(include_aliases=False):
        with warnings.catch_warnings(action="ignore"):  # of years that some countries lack
            theirs = holidays.country_holidays(code)
            fits = all((date in theirs) == marked for date, marked in working.items())
        if fits and not isinstance(theirs, ChildEntity):  # a territory goes with its country
            yield (
                code,
                sorted(d for d in theirs if (d.year, d.month) in months and d not in working),
            )


def _warn_of_difference(importing: Importing, row: Row, usual: str) -> None:
    cause = (
        f"has {row['date']:%A} {row['date']} as a {row['day_type']}, but the project's calendar "
        f"has it as a {usual}, and the estimates follow that"
    )
    importing.warn(row.problem("day_type", cause))


def _listed(items: Sequence[object]) -> str:
    first = ", ".join(map(str, items[:6]))
    return first + (f" and {len(items) - 6:,} more" if len(items) > 6 else "")
