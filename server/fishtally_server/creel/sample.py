"""Which records enter the estimates, and on which open days."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import compress
from typing import Any

from fishtally_server.creel import calendar
from fishtally_server.creel.calendar import Calendar, Shift, as_columns
from fishtally_server.spans import Span
from fishtally_server.storage.snapshot import Snapshot
from fishtally_sync.creel.calendar import ImportedDay, OpenDay
from fishtally_sync.creel.decisions import Decision, Draw
from fishtally_sync.creel.fieldwork import Catch, Count, Interview, MissedDay
from fishtally_sync.creel.methods import EffortShare, EstimateSettings
from fishtally_sync.creel.registers import Mark, Section
from fishtally_sync.creel.schedule import Assignment
from fishtally_sync.merge import State
from fishtally_sync.project import Species
from fishtally_sync.records import Entry, Fields, Record

MODELS = (
    *calendar.MODELS,
    *(Count, Interview, Catch, MissedDay, Assignment, Draw, Decision),
    *(Species, Mark, EstimateSettings, EffortShare),
)
Columns = dict[str, list[Any]]
ALL_TIME = Span(dt.date.min, dt.date.max, "year")
_HOUR = dt.timedelta(hours=1)


def trip_hours(interview: Fields) -> float | None:
    """As `Interview.trip_hours`, without the cost of parsing a season's records."""
    start, end = interview.get("started_at"), interview.get("ended_at")
    if "hours" in interview or not (start and end):
        return interview.get("hours")
    return (dt.datetime.fromisoformat(end) - dt.datetime.fromisoformat(start)) / _HOUR


def is_finished(count: Fields) -> bool:
    return bool(count.get("status", "finished") == "finished")


class Sample:
    """A snapshot's field work within `span`, beside the schedule and the calendar."""

    def __init__(self, snapshot: Snapshot, span: Span = ALL_TIME) -> None:
        self.snapshot, self.span = snapshot, span
        self.calendar = Calendar(snapshot)
        self.settings = snapshot.settings(EstimateSettings)
        self.sections = snapshot.register(Section)
        self.today = snapshot.today
        self._registers: dict[type[Entry], dict[str, Entry]] = {}
        self.counts, self.interviews = self.within(Count), self.within(Interview)

    def within(self, model: type[Record]) -> list[State]:
        first, last = self.span.first.isoformat(), self.span.last.isoformat()
        states = self.snapshot.states(model).values()
        return [state for state in states if first <= state.fields["date"] <= last]

    @cached_property
    def work(self) -> dict[Shift, list[State]]:
        found = defaultdict(list)
        for state in (*self.counts, *self.interviews):
            fields = state.fields
            found[fields["section"], fields["date"], fields.get("period")].append(state)
        return {Shift(*key): states for key, states in found.items()}

    @cached_property
    def assignments(self) -> dict[Shift, State]:
        """Superseded ones too, where no later draw chose the same day."""
        states = sorted(self.within(Assignment), key=lambda s: not s.fields.get("superseded"))
        return {Shift.of(state.fields): state for state in states}

    @cached_property
    def imported(self) -> dict[Shift, float | None]:
        return {Shift.of(s.fields): s.fields.get("hours") for s in self.within(ImportedDay)}

    @cached_property
    def unscheduled(self) -> set[Shift]:
        """A drawn day counts as scheduled even if its records were typed in from paper."""
        planned = {*self.assignments, *self.imported}
        return {s for s in self.work if not {s, s._replace(period=None)} & planned}

    @cached_property
    def exclusions(self) -> dict[str, Decision]:
        """By the id of the record that is excluded."""
        return {each: d for d in self.snapshot.records(Decision) for each in d.excluded}

    @cached_property
    def open_days(self) -> dict[Shift, OpenDay]:
        """Of the months that were drawn, imported or worked."""
        found = {}
        for month, section, shifts in self._section_months():
            for day in self.calendar.open_days(section, month, shifts=shifts):
                shift = Shift(section, day.date.isoformat(), day.period)
                hours = self.imported.get(shift)
                found[shift] = day.model_copy(update={"hours": hours}) if hours else day
        return found

    def _section_months(self) -> Iterator[tuple[str, str, bool]]:
        worked: dict[str, dict[str, bool]] = defaultdict(lambda: defaultdict(bool))
        today = self.today.isoformat()
        for shift, states in self.work.items():
            is_placed = shift.section in self.sections and shift.date <= today
            if is_placed and any(state.id not in self.exclusions for state in states):
                worked[shift.month][shift.section] |= shift.period is not None
        fixed = self.calendar.fixed_sections
        for month in sorted({*worked, *fixed}):
            if Span.month(month).first not in self.span:
                continue
            named, shifts = fixed.get(month, [None]), worked[month]
            for code, section in self.sections.items():
                if code in named or code in shifts or (None in named and not section.retired):
                    # Adding shifts to a project must not strand the months worked without them.
                    yield month, code, shifts.get(code, any(shifts.values()))

    def open_day(self, shift: Shift) -> OpenDay | None:
        """As in the estimators, a record's shift is ignored on a day that has none."""
        return self.open_days.get(shift) or self.open_days.get(shift._replace(period=None))

    @cached_property
    def last_days(self) -> dict[str, dt.date]:
        """Each month's last open day, in order of month."""
        return {f"{d:%Y-%m}": d for d in sorted({day.date for day in self.open_days.values()})}

    def is_over(self, month: str) -> bool:
        return self.last_days.get(month, Span.month(month).last) < self.today

    def name(self, model: type[Entry], code: str | None) -> str:
        """An entry's label, or its code if the register lacks it."""
        if model not in self._registers:
            self._registers[model] = self.snapshot.register(model)
        entry = self._registers[model].get(code or "")
        return entry.name if entry else code or ""

    def enters(self, shift: Shift) -> bool:
        wanted = self.settings.unscheduled == "include" or shift not in self.unscheduled
        return wanted and self.open_day(shift) is not None

    @cached_property
    def used(self) -> dict[Shift, list[State]]:
        """The counts and interviews that the estimators are given."""
        today = self.today.isoformat()
        return {
            shift: kept
            for shift, states in self.work.items()
            if shift.date <= today and self.enters(shift)
            if (kept := [state for state in states if state.id not in self.exclusions])
        }

    @cached_property
    def systematic(self) -> set[tuple[str, str]]:
        """The sections and months whose days are still an even spread, with nothing added."""
        even = {
            (section, month)
            for section, month in {(shift.section, shift.month) for shift in self.open_days}
            if (fixed := self.calendar.fixed(section, month)) and fixed.systematic
        }
        for shift in self.used if even else ():
            drawn = self.assignments.get(shift)
            added = drawn and (drawn.fields.get("replaces") or drawn.fields.get("superseded"))
            if added or shift in self.unscheduled:
                even.discard((shift.section, shift.month))
        return even

    def is_neighbour(self, count: Fields) -> bool:
        """Whether it was made on the interview pass, which adjoins another count."""
        drawn = self.drawn_pass(count) or {}
        return bool(count.get("neighbours", drawn.get("task") == "count_and_interviews"))

    def drawn_pass(self, count: Fields) -> Fields | None:
        named = self.snapshot.states(Assignment).get(count.get("assignment", ""))
        drawn = named or self.assignments.get(Shift.of(count))
        passes = drawn.fields["passes"] if drawn else ()
        return next((each for each in passes if each.get("number") == count["pass"]), None)

    def clock(self, fields: Fields, instant: str) -> str | None:
        if "time" in fields or instant not in fields:
            return fields.get("time")
        return f"{dt.datetime.fromisoformat(fields[instant]).astimezone(self.calendar.zone):%H:%M}"

    def calendar_columns(self, through: dt.date = dt.date.max) -> Columns:
        days = [(shift, day) for shift, day in self.open_days.items() if day.date <= through]
        even = [(shift.section, shift.month) in self.systematic for shift, _ in days]
        return as_columns((shift.section, day) for shift, day in days) | {"systematic": even}

    @cached_property
    def tables(self) -> tuple[Columns, Columns, Columns]:
        """Counts, interviews and catch, as the estimators take them, with each record's `id`."""
        used = [state for states in self.used.values() for state in states]
        counts = [state for state in used if state.type == Count.record_type]
        interviews = [state for state in used if state.type == Interview.record_type]
        parties = {state.id for state in interviews}
        lines = self.snapshot.states(Catch).values()
        place = {"section": None, "date": None, "period": None}
        answers = dict.fromkeys(("complete", "refused", "repeat"), False)
        return (
            _columns(counts, **place, anglers=None, status="finished", **{"pass": None})
            | {
                "time": [self.clock(state.fields, "started_at") for state in counts],
                "neighbours": [self.is_neighbour(state.fields) for state in counts],
            },
            _columns(interviews, **place, **answers, anglers=None, intent=None, every_nth=1)
            | {
                "interview": [state.id for state in interviews],
                "hours": [trip_hours(state.fields) for state in interviews],
                "time": [self.clock(state.fields, "ended_at") for state in interviews],
                "target": [tuple(state.fields.get("target", ())) for state in interviews],
            },
            _columns(
                [line for line in lines if line.fields["interview"] in parties],
                **dict.fromkeys(("interview", "species", "mark", "length_mm", "age")),
                kept=0,
                released=0,
            ),
        )


def _columns(states: list[State], **blanks: Any) -> Columns:
    rows = [state.fields for state in states]
    columns = {name: [row.get(name, blank) for row in rows] for name, blank in blanks.items()}
    return {"id": [state.id for state in states]} | columns


def rows_where(table: Columns, wanted: list[bool]) -> Columns:
    return {name: list(compress(values, wanted)) for name, values in table.items()}
