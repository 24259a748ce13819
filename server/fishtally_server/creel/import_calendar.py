"""The calendar of an import, and the options that stand in for settings."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from fishtally_server.creel.calendar import Calendar, public_holidays
from fishtally_server.creel.import_holidays import take_holidays
from fishtally_server.errors import BadRequest
from fishtally_server.exchange.contract import Option
from fishtally_server.exchange.drafts import Importing
from fishtally_server.spans import parse_day
from fishtally_server.tables import Row
from fishtally_server.tables.rows import json_value
from fishtally_sync.creel.calendar import CalendarSettings, ImportedDay, MonthCalendar, OpenDay
from fishtally_sync.creel.fieldwork import Count, Interview
from fishtally_sync.creel.methods import EstimateSettings
from fishtally_sync.creel.registers import Period

OPTIONS = (
    Option("holidays", "Whose public holidays count as weekend days, such as US or CA-BC."),
    Option("season", "The season's first and last days, such as 2016-04-01/2016-09-30."),
    Option("fishing-day", "The fishing day's fixed hours, such as 06:00-20:00."),
    Option("rate", "The catch rate.", choices=("auto", "ratio-of-means")),
    Option("min-hours", "The shortest unfinished trip that is used, such as 0.5."),
    Option("no-interviews", "For a day with no interview.", choices=("borrow", "zero")),
    Option("interval", "The kind of interval.", choices=("log-t", "normal", "bootstrap")),
    Option("level", "The confidence level, such as 0.90."),
)


def take_options(importing: Importing) -> None:
    given = {name.replace("-", "_"): text for name, text in importing.options.items() if text}
    method: dict[str, Any] = {n: given[n] for n in EstimateSettings.model_fields if n in given}
    for name in {"min_hours", "level"} & set(method):
        try:
            method[name] = float(method[name])
        except ValueError:
            raise BadRequest(f"--{name.replace('_', '-')} must be a number.") from None
    if method:
        importing.add(EstimateSettings, method)

    calendar: dict[str, Any] = {}
    if place := given.get("holidays"):
        public_holidays(place, 2000)
        calendar["public_holidays"] = place
    if "season" in given:
        first, _, last = given["season"].partition("/")
        season = {"first": str(parse_day(first)), "last": str(parse_day(last))}
        standing = importing.snapshot.settings(CalendarSettings).to_fields()["seasons"]
        calendar["seasons"] = [*(each for each in standing if each != season), season]
    if "fishing_day" in given:
        if not (hours := re.fullmatch(r"(\d?\d:\d\d) ?- ?(\d?\d:\d\d)", given["fishing_day"])):
            raise BadRequest("--fishing-day must be two times, such as 06:00-20:00.")
        calendar |= {"fishing_day": "fixed", "starts": hours[1].zfill(5), "ends": hours[2].zfill(5)}
    if calendar:
        importing.add(CalendarSettings, calendar)


def take_calendar(importing: Importing, is_export: bool) -> None:
    """A row that names no section stands for each section of the import, or else for any."""
    work = (d.fields for d in importing.drafts.values() if d.model in (Count, Interview))
    worked = {(fields["date"][:7], fields["section"]) for fields in work}
    rows = importing.tables["calendar"].rows
    named = {importing.code("section", row["section"]) for row in rows if row["section"]}
    everywhere: list[str | None] = [*sorted(named | {section for _, section in worked})] or [None]

    months: dict[tuple[str, str | None], list[Row]] = defaultdict(list)
    for row in rows:
        own = [importing.code("section", row["section"])] if row["section"] else everywhere
        for section in own:
            months[f"{row['date']:%Y-%m}", section].append(row)
    calendar = Calendar(importing.snapshot)
    own_hours: dict[str, dict[tuple[str, str | None], float]] = defaultdict(dict)
    for day in importing.snapshot.records(ImportedDay):
        if day.hours:
            own_hours[day.section][str(day.date), day.period] = day.hours
    for (month, section), month_rows in months.items():
        days = _days(importing, month_rows)
        fixed = calendar.fixed(section, month)
        if section and (is_export or (fixed and fixed.section)):
            standing = calendar.open_days(section, month, shifts=any(d.period for d in days))
            if _outline(standing, own_hours[section]) == _outline(days, own_hours[section]):
                continue
            # An exported calendar that someone has edited outranks the one in project.json.
            importing.drafts.pop(MonthCalendar.id_for(month, section), None)
        fields = {
            "month": month,
            "section": section,
            "days": [day.model_dump(mode="json", exclude_none=True) for day in days],
            "imported": True,
            "systematic": any(row["systematic"] for row in month_rows),
        }
        importing.add(MonthCalendar, fields, month_rows[0])
        for period in dict.fromkeys(day.period for day in days if day.period):
            if not importing.snapshot.get(Period, period):
                importing.add(Period, {"code": period, "name": period})

    uncovered = sorted((m, s) for m, s in worked - set(months) if not calendar.fixed(s, m))
    if uncovered and not is_export:
        _cover(importing, calendar.settings, uncovered)


def _cover(importing: Importing, settings: CalendarSettings, months: list[tuple[str, str]]) -> None:
    """A calendar lists every open day, so what it lacks is closed. With none, settings serve."""
    if not importing.tables["calendar"].rows:
        first, *later = sorted(dict(months))
        when = f"{len(later) + 1} months from {first} to {later[-1]}" if later else first
        importing.warn(
            f"No calendar was given for {when}, so the project's "
            "calendar settings give the open days and their hours."
        )
        take_holidays(importing, settings)
        return
    for month, section in months:
        closed = {"month": month, "section": section, "days": [], "imported": True}
        importing.add(MonthCalendar, closed)
        importing.warn(
            f"The calendar has no open day for {section} in {month}, so the work done there is "
            "kept, but left out of estimates."
        )


def _days(importing: Importing, rows: list[Row]) -> list[OpenDay]:
    days: dict[tuple[Any, ...], OpenDay] = {}
    has_shifts = any(row["period"] for row in rows)
    for row in rows:
        period = row["period"] and importing.code("period", row["period"])
        fields = {name: json_value(row[name]) for name in OpenDay.model_fields} | {"period": period}
        if has_shifts and not period:
            importing.refuse(row, "period", "is blank, but other days of this month have shifts")
        elif (row["date"], period) in days:
            importing.refuse(row, "date", "is listed twice for one section and shift")
        elif problems := OpenDay.check(fields):
            importing.refuse(row, problems[0].fields[0], problems[0].message)
        else:
            days[row["date"], period] = OpenDay.read(fields)
    return sorted(days.values(), key=lambda day: day.date)


def _outline(days: Iterable[OpenDay], hours: Mapping[tuple[str, str | None], float]) -> list[Any]:
    """For comparing, with imported shifts' own hours, and without a spreadsheet's rounding."""
    return [
        (
            d.date,
            d.period,
            d.day_type,
            d.start,
            round(hours.get((str(d.date), d.period), d.hours), 9),
        )
        for d in days
    ]
