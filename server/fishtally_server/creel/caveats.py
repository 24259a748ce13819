"""What a reader must know about an estimate, beyond what the estimators can see."""

import datetime as dt
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from fishtally_estimators.creel import Estimate, Flag
from fishtally_server.creel.calendar import Shift
from fishtally_server.creel.progress import duties
from fishtally_server.creel.sample import Sample, is_finished
from fishtally_server.spans import Span
from fishtally_sync.changes import Change
from fishtally_sync.creel.calendar import CalendarSettings, MonthCalendar
from fishtally_sync.creel.decisions import Draw
from fishtally_sync.creel.fieldwork import Catch, Count, Interview
from fishtally_sync.creel.methods import EstimateSettings
from fishtally_sync.creel.registers import Mark
from fishtally_sync.records import Fields


@dataclass(frozen=True)
class Caveat:
    """Where a flag arose. A key that is None is not known, or is all of them."""

    flag: str
    section: str | None = None
    month: str | None = None
    day_type: str | None = None
    period: str | None = None
    date: dt.date | None = None
    catch_only: bool = False

    def touches(self, estimate: Estimate) -> bool:
        keys = ("section", "month", "day_type", "period")
        pairs = ((getattr(self, key), getattr(estimate, key)) for key in keys)
        fits = all(None in pair or pair[0] == pair[1] for pair in pairs)
        return fits and not (self.catch_only and estimate.quantity == "effort")


def find_caveats(sample: Sample) -> list[Caveat]:
    finders = (_of_months, _of_work, _of_conflicts, _of_held_changes)
    return list(dict.fromkeys(caveat for find in finders for caveat in find(sample)))


def _at(sample: Sample, flag: str, shift: Shift) -> Caveat:
    day, date = sample.open_day(shift), dt.date.fromisoformat(shift.date)
    day_type, period = (day.day_type, day.period) if day else (None, None)
    return Caveat(flag, shift.section, shift.month, day_type, period, date)


def _of_months(sample: Sample) -> Iterator[Caveat]:
    for month in sample.last_days:
        if Span.month(month).first <= sample.today and not sample.is_over(month):
            yield Caveat("in_progress", month=month)
    first, last = sample.span.first, min(sample.span.last, sample.today)
    for season in sample.calendar.settings.seasons:
        open_days = Span(max(season.first, first), min(season.last, last), "year").days
        for month in sorted({f"{day:%Y-%m}" for day in open_days} - set(sample.last_days)):
            if any(sample.calendar.open_days(code, month) for code in sample.sections):
                yield Caveat("month_not_surveyed", month=month)

    firsts: dict[tuple[str, str], dt.date] = {}
    for draw in sorted(sample.snapshot.records(Draw), key=lambda draw: -draw.number):
        firsts |= {(section, draw.month): draw.first_day for section in draw.sections}
    for shift, day in sample.open_days.items():
        if day.date < firsts.get((shift.section, shift.month), day.date):
            yield Caveat("late_draw", shift.section, shift.month)
    for duty in duties(sample):
        if duty.status == "overdue":
            yield _at(sample, "not_received", duty.shift)


def _of_work(sample: Sample) -> Iterator[Caveat]:
    for shift, states in sample.work.items():
        kept = [state for state in states if state.id not in sample.exclusions]
        if len(kept) < len(states):
            yield _at(sample, "excluded", shift)
        if not kept:
            continue
        if shift.section not in sample.sections:
            yield _at(sample, "unknown_section", shift)
        elif shift.date > sample.today.isoformat():
            yield _at(sample, "future_date", shift)
        elif not sample.open_day(shift):
            yield _at(sample, Flag.OFF_CALENDAR, shift)
        elif shift in sample.unscheduled:
            flag = "unscheduled" if sample.enters(shift) else "unscheduled_left_out"
            yield _at(sample, flag, shift)
        if not all(is_finished(state.fields) for state in kept):
            yield _at(sample, "unfinished_pass", shift)


def _of_conflicts(sample: Sample) -> Iterator[Caveat]:
    snapshot = sample.snapshot
    for model in (CalendarSettings, EstimateSettings, MonthCalendar, Mark):
        for state in snapshot.states(model).values():
            if state.rivals:
                fields = state.fields
                yield Caveat("open_conflict", fields.get("section"), fields.get("month"))
    for kind in (Count, Interview, Catch):
        for state in snapshot.states(kind).values():
            if state.rivals and state.id not in sample.exclusions:
                fields = _with_parent(sample, state.fields)
                rivals = [{name: v} for name, values in state.rivals.items() for v in values]
                for place in dict.fromkeys(_somewhere(sample, fields | r) for r in [{}, *rivals]):
                    yield replace(place, flag="open_conflict", catch_only=kind is not Count)


def _of_held_changes(sample: Sample) -> Iterator[Caveat]:
    models = {model.record_type: model for model in (Count, Interview, Catch)}
    waiting = [held.envelope.change for held in sample.snapshot.held]
    creates = {c.record: c.set for c in waiting if c and c.action == "create"}

    def standing(change: Change) -> Fields:
        state = sample.snapshot.states(models[change.type]).get(change.record)
        return state.fields if state else creates.get(change.record, {})

    for change in waiting:
        if change is None:
            yield Caveat("held_change")  # unreadable, so it may belong anywhere
        elif change.type in models:
            before = standing(change)
            for fields in (before or change.set, before | change.set):
                parent = creates.get(str(fields.get("interview")), {})
                place = _somewhere(sample, parent | _with_parent(sample, fields))
                yield replace(place, flag="held_change", catch_only=change.type != "count")


def _with_parent(sample: Sample, fields: Fields) -> Fields:
    parent = sample.snapshot.states(Interview).get(str(fields.get("interview")))
    return parent.fields if parent else fields


def _somewhere(sample: Sample, fields: Fields) -> Caveat:
    """As much of a place as can be read from fields that may have failed their checks."""
    section, period = fields.get("section"), fields.get("period")
    section = section if isinstance(section, str) and section in sample.sections else None
    with suppress(ValueError):
        date = dt.date.fromisoformat(str(fields.get("date")))
        if section:
            return _at(sample, "", Shift(section, str(date), str(period) if period else None))
        return Caveat("", month=f"{date:%Y-%m}", date=date)
    return Caveat("", section)
