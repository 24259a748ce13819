"""Reads counts, interviews and catch, and places each on its day of the calendar."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from fishtally_estimators.columns import Bools, Columns, Floats, Ints, Labels, Table, as_text
from fishtally_estimators.creel.calendar import Calendar, read_calendar
from fishtally_estimators.creel.flags import Flag, Notice
from fishtally_estimators.errors import BadInput

_STATUSES = ("finished", "running", "abandoned")


@dataclass(frozen=True)
class Counts:
    """One entry for each finished pass, in calendar order."""

    day: Ints  # its row of the calendar
    anglers: Floats
    time: Floats
    neighbours: Bools
    duplicated: Bools
    day_of_row: Ints  # for each row of the table; -1 if it was left out


@dataclass(frozen=True)
class Parties:
    """One entry for each usable interview, by day, then kind of trip, then time."""

    row: Ints  # in the interviews table
    day: Ints
    complete: Bools
    anglers: Floats
    hours: Floats
    systematic: Bools
    intent: Labels
    target: Ints  # a position in `target_lists`
    target_lists: list[tuple[str, ...]]


@dataclass(frozen=True)
class CatchLines:
    party: Ints
    species: Labels
    mark: Labels
    kept: Floats
    released: Floats


@dataclass(frozen=True)
class Survey:
    calendar: Calendar
    counts: Counts
    parties: Parties
    catch: CatchLines
    off_calendar: tuple[Notice, ...]


def read_survey(
    calendar: Columns,
    counts: Columns,
    interviews: Columns,
    catch: Columns,
    *,
    all_complete: bool,
    min_hours: float,
) -> Survey:
    count_table = Table("counts", counts, ("section", "date", "pass", "anglers"))
    interview_table = Table(
        "interviews", interviews, ("interview", "section", "date", "complete", "anglers", "hours")
    )
    tables = (count_table, interview_table)
    sections = [table.labels("section") for table in tables]
    open_days = read_calendar(calendar, sections[0].names + sections[1].names)
    count_days, stray_counts = _place(count_table, sections[0], open_days)
    party_days, stray_parties = _place(interview_table, sections[1], open_days)
    parties = _read_parties(interview_table, party_days, all_complete, min_hours)
    return Survey(
        open_days,
        _read_counts(count_table, count_days),
        parties,
        _read_catch(catch, interview_table, parties),
        tuple(dict.fromkeys(stray_counts + stray_parties)),
    )


def _place(table: Table, section: Labels, calendar: Calendar) -> tuple[Ints, list[Notice]]:
    date, period = table.dates("date"), table.labels("period")
    if table.rows and not period.names and (calendar.period.codes >= 0).all():
        raise BadInput("the calendar has shifts, so each row needs one", table.name, 0, "period")
    days = calendar.find(section, date, period)
    strays = []
    for row in np.flatnonzero(days < 0).tolist():
        when, where = dt.date.fromordinal(date[row]), section.name(row) or ""
        strays.append(Notice(Flag.OFF_CALENDAR, where, str(when)[:7], None, period.name(row), when))
    return days, strays


def _read_counts(table: Table, days: Ints) -> Counts:
    """Angler types add up within a pass; repeats of one, or a total beside them, are averaged."""
    status = table.labels("status").among(_STATUSES, unlisted=-2)
    table.refuse(status == -2, "status", "{} is not finished, running or abandoned")
    anglers = table.numbers("anglers", blanks=True)
    table.refuse(np.isnan(anglers) & (status < 1), "anglers", "it is blank")
    days = np.where(status < 1, days, -1)

    keys = np.array([days, *(table.labels(c).codes for c in ("period", "pass", "angler_type"))])
    rows = np.lexsort(keys[::-1])
    rows = rows[days[rows] >= 0]
    changes = np.diff(keys[:, rows], prepend=-2) != 0
    opens_pass, opens_type = changes[:3].any(axis=0), changes.any(axis=0)
    of_pass, of_type = np.cumsum(opens_pass) - 1, np.cumsum(opens_type) - 1

    def add(values: Floats | Bools) -> Floats:
        return np.bincount(of_pass, values).astype(np.float64)

    repeats, typed = np.bincount(of_type)[of_type], keys[3, rows] >= 0
    tellings = (add(typed) > 0).astype(int) + (add(~typed) > 0)
    return Counts(
        day=days[rows][opens_pass],
        anglers=add(anglers[rows] / repeats) / tellings,
        time=np.fmin.reduceat(table.clock_hours("time")[rows], np.flatnonzero(opens_pass)),
        neighbours=add(table.yes_or_no("neighbours")[rows]) > 0,
        duplicated=(add(repeats > 1) > 0) | (tellings > 1),
        day_of_row=days,
    )


def _read_parties(table: Table, days: Ints, all_complete: bool, min_hours: float) -> Parties:
    answered = ~(table.yes_or_no("refused") | table.yes_or_no("repeat"))
    complete = table.yes_or_no("complete") | all_complete
    anglers = table.numbers("anglers", least=1, whole=True)
    hours = table.numbers("hours", blanks=True)
    table.refuse(np.isnan(hours) & answered, "hours", "it is blank")
    every_nth = table.numbers("every_nth", least=1, whole=True)
    target, target_lists = table.distinct("target", _species_list)
    intent = table.labels("intent")

    usable = answered & (days >= 0) & (hours > 0) & (complete | (hours >= min_hours))
    rows = np.lexsort((table.clock_hours("time"), complete, days))
    rows = rows[usable[rows]]
    return Parties(
        row=rows,
        day=days[rows],
        complete=complete[rows],
        anglers=anglers[rows],
        hours=hours[rows],
        systematic=np.isin(days[rows], days[every_nth > 1]),
        intent=Labels(intent.codes[rows], intent.names),
        target=target[rows],
        target_lists=target_lists,
    )


def _species_list(value: object) -> tuple[str, ...]:
    names = value if isinstance(value, tuple) else as_text(value).split(";")
    return tuple(sorted({as_text(name) for name in names} - {""}))


def _read_catch(columns: Columns, interviews: Table, parties: Parties) -> CatchLines:
    table = Table("catch", columns, ("interview", "species", "kept", "released"))
    names = interviews.texts("interview")
    row_of = dict(zip(reversed(names), range(len(names) - 1, -1, -1), strict=True))
    if len(row_of) < len(names):
        repeated = np.array([row_of[name] != row for row, name in enumerate(names)])
        interviews.refuse(repeated, "interview", "{} is also the name of an earlier interview")
    rows = np.array([row_of.get(name, -1) for name in table.texts("interview")], dtype=np.int64)
    table.refuse(rows < 0, "interview", "there is no interview {}")

    party_of_row = np.full(interviews.rows, -1)
    party_of_row[parties.row] = np.arange(len(parties.row))
    used = party_of_row[rows] >= 0
    species, mark = table.labels("species"), table.labels("mark")
    return CatchLines(
        party=party_of_row[rows][used],
        species=Labels(species.codes[used], species.names),
        mark=Labels(mark.codes[used], mark.names),
        kept=table.numbers("kept", whole=True)[used],
        released=table.numbers("released", whole=True)[used],
    )
