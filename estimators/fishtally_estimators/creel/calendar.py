"""The open days and their strata, which the schedule and the estimates share."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishtally_estimators.columns import Bools, Columns, Floats, Ints, Labels, Table
from fishtally_estimators.errors import BadInput

_ORDINALS = dt.date.max.toordinal() + 1
_EPOCH = dt.date(1970, 1, 1).toordinal()


class Stratum(NamedTuple):
    section: str
    month: str
    day_type: str
    period: str | None = None

    def __str__(self) -> str:
        return ", ".join(filter(None, self))


@dataclass(frozen=True)
class Calendar:
    """A row for each open day (or shift) of each section, in order of stratum and then date."""

    strata: tuple[Stratum, ...]
    systematic: Bools  # for each stratum
    section_month: Ints  # for each stratum
    stratum: Ints
    section: Labels
    period: Labels
    date: Ints
    start: Floats  # by the clock; NaN unless given
    hours: Floats

    def rows_of(self, stratum: int) -> range:
        return range(*np.searchsorted(self.stratum, [stratum, stratum + 1]))

    def find(self, section: Labels, date: Ints, period: Labels) -> Ints:
        """Each record's row, or -1. A record's shift is ignored on a day that has no shifts."""
        keys = self._keys(self.section.codes, self.date, self.period.codes)
        order = np.argsort(keys)
        sections = section.among(self.section.names)
        found = np.full(len(date), -1)
        for periods in (np.full(len(date), -1), period.among(self.period.names)):
            wanted = self._keys(sections, date, periods)
            rows = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
            found = np.where(keys[rows] == wanted, rows, found)
        return found

    def _keys(self, section: Ints, date: Ints, period: Ints) -> Ints:
        shift: Ints = section * (len(self.period.names) + 1) + period + 1
        return shift * _ORDINALS + date


def read_calendar(columns: Columns, sections: Iterable[str]) -> Calendar:
    """A row that names no section stands for every section."""
    table = Table("calendar", columns, ("date", "day_type", "hours"))
    if not table.rows:
        raise BadInput("it has no open days", "calendar")
    date, hours = table.dates("date"), table.numbers("hours")
    table.refuse((hours == 0) | (hours > 25), "hours", "a fishing day cannot last {} hours")
    day_type, period, named = map(table.labels, ("day_type", "period", "section"))

    shared, own = np.flatnonzero(named.codes < 0), np.flatnonzero(named.codes >= 0)
    names = tuple(sorted({*named.names, *(sections if len(shared) else ())}))
    if not names:
        raise BadInput("no section is named here or in any other table", "calendar")
    rows = np.concatenate([own, np.tile(shared, len(names))])
    section = np.concatenate([named.among(names)[own], np.arange(len(names)).repeat(len(shared))])
    month = (date - _EPOCH).astype("datetime64[D]").astype("datetime64[M]")

    keys = np.array([section, month[rows].astype(int), day_type.codes[rows], period.codes[rows]])
    order = np.lexsort((date[rows], *keys[::-1]))
    rows, keys = rows[order], keys[:, order]
    section = keys[0]
    _refuse_repeats(table, rows, section, date[rows], keys[3])
    _refuse_mixed_shifts(table, rows, keys)

    opens = np.append(True, np.diff(keys).any(axis=0))
    return Calendar(
        strata=tuple(
            Stratum(names[code], str(month[row]), day_type.name(row) or "", period.name(row))
            for code, row in zip(section[opens].tolist(), rows[opens].tolist(), strict=True)
        ),
        systematic=np.logical_or.reduceat(
            table.yes_or_no("systematic")[rows], np.flatnonzero(opens)
        ),
        section_month=np.cumsum(np.append(0, np.diff(keys[:2, opens]).any(axis=0))),
        stratum=np.cumsum(opens) - 1,
        section=Labels(section, names),
        period=Labels(period.codes[rows], period.names),
        date=date[rows],
        start=table.clock_hours("start")[rows],
        hours=hours[rows],
    )


def _refuse_repeats(table: Table, rows: Ints, *keys: Ints) -> None:
    order = np.lexsort((rows, *keys))
    repeats = rows[order][1:][~np.diff(np.array(keys)[:, order]).any(axis=0)]
    cause = "{} is listed twice for the same section and shift"
    table.refuse(np.isin(np.arange(table.rows), repeats), "date", cause)


def _refuse_mixed_shifts(table: Table, rows: Ints, keys: Ints) -> None:
    """A whole day beside its own shifts would be counted twice."""
    section, month, _, period = keys
    section_month = section * _ORDINALS + month
    mixed = rows[(period < 0) & np.isin(section_month, section_month[period >= 0])]
    cause = "it is blank, but other days of the same section and month have shifts"
    table.refuse(np.isin(np.arange(table.rows), mixed), "period", cause)
