"""The one calendar that the schedule and the estimates share.

A section's month follows the settings until a draw or an import fixes it as a `MonthCalendar`.
"""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import takewhile
from typing import Any, NamedTuple, get_args

from fishtally_server.errors import BadRequest
from fishtally_server.spans import Span
from fishtally_server.storage.snapshot import Snapshot
from fishtally_sync.creel.calendar import (
    CalendarSettings,
    ImportedDay,
    MonthCalendar,
    OpenDay,
    Weekday,
)
from fishtally_sync.creel.registers import Period, Section

MODELS = (CalendarSettings, MonthCalendar, ImportedDay, Section, Period)
MINUTE = dt.timedelta(minutes=1)


class Shift(NamedTuple):
    """One section on one day, or on one shift of it: the unit that is sampled."""

    section: str
    date: str
    period: str | None

    @classmethod
    def of(cls, fields: Mapping[str, Any]) -> "Shift":
        return cls(fields["section"], fields["date"], fields.get("period"))

    @property
    def month(self) -> str:
        return self.date[:7]


class Calendar:
    def __init__(self, snapshot: Snapshot) -> None:
        self.settings = snapshot.settings(CalendarSettings)
        self.zone = snapshot.general.zone
        self._snapshot = snapshot
        self._periods = [code for code, p in snapshot.register(Period).items() if not p.retired]
        self._fishing_days: dict[dt.date, tuple[dt.datetime, int]] = {}
        self._fixed: dict[tuple[str | None, str], MonthCalendar | None] = {}
        self._usual: dict[tuple[str, bool], list[OpenDay]] = {}

    @cached_property
    def fixed_sections(self) -> dict[str, list[str | None]]:
        """By month, the sections whose calendar is fixed. None stands for any other."""
        found: dict[str, list[str | None]] = {}
        for state in self._snapshot.states(MonthCalendar).values():
            found.setdefault(state.fields["month"], []).append(state.fields.get("section"))
        return found

    def fixed(self, section: str | None, month: str) -> MonthCalendar | None:
        if (section, month) not in self._fixed:
            get = self._snapshot.get
            own = get(MonthCalendar, month, section or "")
            self._fixed[section, month] = own or get(MonthCalendar, month, "")
        return self._fixed[section, month]

    def open_days(self, section: str, month: str, *, shifts: bool = True) -> list[OpenDay]:
        fixed = self.fixed(section, month)
        return fixed.days if fixed else self.from_settings(section, month, shifts=shifts)

    def from_settings(self, section: str, month: str, *, shifts: bool = True) -> list[OpenDay]:
        if (month, shifts) not in self._usual:
            self._usual[month, shifts] = list(self._usual_days(Span.month(month), shifts))
        closures = [each for each in self.settings.closures if each.section in (None, section)]
        return [
            day
            for day in self._usual[month, shifts]
            if not any(closure.first <= day.date <= closure.last for closure in closures)
        ]

    def _usual_days(self, month: Span, shifts: bool) -> Iterable[OpenDay]:
        settings = self.settings
        holidays = public_holidays(settings.public_holidays, month.first.year)
        holidays |= {holiday.date for holiday in settings.holidays}
        periods: Sequence[str | None] = (shifts and self._periods) or [None]
        for date in month.days:
            if settings.seasons and not any(s.first <= date <= s.last for s in settings.seasons):
                continue
            weekend = get_args(Weekday)[date.weekday()] in settings.weekend_days
            start, minutes = self.fishing_day(date)
            edges = [minutes * part // len(periods) for part in range(len(periods) + 1)]
            for period, opens, closes in zip(periods, edges, edges[1:], strict=False):
                if closes > opens:
                    yield OpenDay(
                        date=date,
                        period=period,
                        day_type="weekend" if weekend or date in holidays else "weekday",
                        start=f"{(start + opens * MINUTE).astimezone(self.zone):%H:%M}",
                        hours=(closes - opens) / 60,
                    )

    def fishing_day(self, date: dt.date) -> tuple[dt.datetime, int]:
        """Its start in UTC, where minutes add up across a clock change, and its minutes."""
        if date not in self._fishing_days:
            settings, midnight = self.settings, self._at(date + dt.timedelta(1), "00:00")
            if settings.fishing_day == "sun":
                start, end = self._daylight(date)
                start, end = max(start, self._at(date, "00:00")), min(end, midnight)
            else:
                start = self._at(date, settings.starts)
                end = midnight if settings.ends[:5] == "00:00" else self._at(date, settings.ends)
            self._fishing_days[date] = start, max(0, (end - start) // MINUTE)
        return self._fishing_days[date]

    def start_of(self, day: OpenDay, others: Sequence[OpenDay]) -> dt.datetime:
        """In UTC. Imported shifts with no start follow one another from the fishing day's."""
        if day.start:
            return self._at(day.date, day.start)
        same_date = (other for other in others if other.date == day.date)
        before = sum(
            other.hours for other in takewhile(lambda o: o.period != day.period, same_date)
        )
        return self.fishing_day(day.date)[0] + round(before * 60) * MINUTE

    def _at(self, date: dt.date, clock: str) -> dt.datetime:
        time = dt.time.fromisoformat(clock[:5])
        return dt.datetime.combine(date, time, self.zone).astimezone(dt.UTC)

    def _daylight(self, date: dt.date) -> tuple[dt.datetime, dt.datetime]:
        from astral import Observer, sun

        settings = self.settings
        river = Observer(settings.latitude or 0, settings.longitude or 0)
        noon = sun.noon(river, date, self.zone).astimezone(dt.UTC).replace(second=0)
        noon += date - noon.astimezone(self.zone).date()  # zones beside the date line
        try:
            rise = sun.sunrise(river, date, self.zone).astimezone(dt.UTC)
        except ValueError:
            # The sun never sets, or never rises and there is only the twilight of the offsets.
            half = dt.timedelta(hours=24 if sun.elevation(river, noon) > 20 else 0)
        else:
            # Sunset mirrors sunrise. Asked for by date, one after midnight would be yesterday's.
            half = round(((noon - rise) % dt.timedelta(1)) / MINUTE) * MINUTE
        early, late = settings.before_sunrise * MINUTE, settings.after_sunset * MINUTE
        return noon - half - early, noon + half + late

    def season(self, year: int) -> Span:
        """The months reported with the seasons that open in a year. No month is in two."""
        return Span(self._turn_of(year), self._turn_of(year + 1) - dt.timedelta(1), "year")

    def season_of(self, month: Span) -> Span:
        years = range(month.first.year, 0, -1)
        return self.season(next(year for year in years if self._turn_of(year) <= month.first))

    def _turn_of(self, year: int) -> dt.date:
        """New Year, unless an earlier season is still open then."""
        seasons = self.settings.seasons
        after = [Span.month_of(s.last).months_on(1).first for s in seasons if s.first.year < year]
        opening = [s.first.replace(day=1) for s in seasons if s.first.year == year]
        return min([max([dt.date(year, 1, 1), *after]), *opening])


def public_holidays(place: str | None, year: int) -> set[dt.date]:
    if not place:
        return set()
    import holidays  # slow to import, and many projects name no country

    country, _, region = place.partition("-")
    try:
        code = region.upper() if len(region) <= 3 else region
        return set(holidays.country_holidays(country.upper(), subdiv=code or None, years=year))
    except NotImplementedError:
        raise BadRequest(
            f'No public holidays are known for "{place}". In Settings, under Calendar, give a '
            "country's two letters and perhaps a region's, such as US, US-ID or CA-BC."
        ) from None


def as_columns(days: Iterable[tuple[str, OpenDay]]) -> dict[str, list[Any]]:
    """Each section's open days, as the estimators take them."""
    pairs = list(days)
    columns = {name: [getattr(day, name) for _, day in pairs] for name in OpenDay.model_fields}
    return columns | {"section": [section for section, _ in pairs]}
