"""Review items about days, counts, checkpoints and clocks."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from fishtally_server.accounts.devices import Device
from fishtally_server.creel.calendar import MINUTE, Shift
from fishtally_server.creel.progress import duties
from fishtally_server.creel.review.items import Item, Work
from fishtally_server.creel.sample import Sample, is_finished, trip_hours
from fishtally_server.documents.formats import plural
from fishtally_sync.creel.fieldwork import Arrival, Count
from fishtally_sync.merge import State
from fishtally_sync.records import Fields

LATE_COUNT_MINUTES = 30
LATE_CHECKPOINT_MINUTES = 20
OUTLYING_COUNT = 5  # times the section's next highest that month, and at least 30 anglers

_instant = dt.datetime.fromisoformat


def find(sample: Sample, month: str, work: Work, phones: Sequence[Device]) -> Iterator[Item]:
    counted: Work = {}
    for shift, states in work.items():
        counts = [state for state in states if state.type == Count.record_type]
        counted[shift] = [state for state in counts if is_finished(state.fields)]
        yield from _misplaced(sample, shift, states)
        yield from _passes(sample, shift, counted[shift])
        if shift.date < sample.today.isoformat():
            interviews = [state for state in states if state.type != Count.record_type]
            yield from _gaps(sample, shift, counted[shift], interviews)
    for duty in duties(sample, month):
        if duty.status == "overdue":
            text = "Nothing has arrived for this scheduled day, and no reason."
            yield Item.at(duty.shift, "missed_count", text)
    yield from _outlying_counts(counted)
    yield from _checkpoints(sample, month)
    yield from _phone_clocks(sample, month, phones)
    if sample.is_over(month):
        yield from _thin_strata(sample, month, counted)


def _off(minutes: float) -> str:
    return f"{plural(round(abs(minutes)), 'minute')} {'late' if minutes > 0 else 'early'}"


def _misplaced(sample: Sample, shift: Shift, states: list[State]) -> Iterator[Item]:
    records = plural(len(states), "record")
    if shift.section not in sample.sections:
        yield Item.at(shift, "unknown_section", f"{records} in no known section.", states)
    elif shift.date > sample.today.isoformat():
        yield Item.at(shift, "clock", f"{records} dated in the future.", states)
    elif not sample.open_day(shift):
        yield Item.at(shift, "closed_day", f"{records} on a day or shift that is not open.", states)
    elif shift in sample.unscheduled and sample.enters(shift):
        yield Item.at(shift, "unscheduled", f"{records} on a day that was not drawn.", states)

    def is_astray(fields: Fields) -> bool:
        made = fields.get("ended_at") or fields.get("started_at")
        if not made:
            return False
        local = _instant(made).astimezone(sample.calendar.zone).date()
        return (local - dt.date.fromisoformat(shift.date)).days not in (0, 1)  # past midnight

    if astray := [state for state in states if is_astray(state.fields)]:
        text = f"{plural(len(astray), 'record')} with times on another day than the survey date."
        yield Item.at(shift, "clock", text, astray)


def _passes(sample: Sample, shift: Shift, counts: list[State]) -> Iterator[Item]:
    for number, times in Counter(state.fields["pass"] for state in counts).items():
        if times > 1:
            twins = [state for state in counts if state.fields["pass"] == number]
            text = f"Pass {number} was recorded {times} times. The counts are averaged."
            yield Item.at(shift, "duplicate", text, twins)
    for count in counts:
        drawn, began = sample.drawn_pass(count.fields), sample.clock(count.fields, "started_at")
        if drawn and began:
            made = _instant(f"{shift.date}T{began}").replace(tzinfo=sample.calendar.zone)
            made = _instant(count.fields.get("started_at", made.isoformat()))
            off = min(((made - _instant(s["start"])) / MINUTE for s in drawn["stretches"]), key=abs)
            if abs(off) > LATE_COUNT_MINUTES:
                text = f"Pass {count.fields['pass']} began {_off(off)}."
                yield Item.at(shift, "late_count", text, [count])


def _gaps(
    sample: Sample, shift: Shift, counts: list[State], interviews: list[State]
) -> Iterator[Item]:
    drawn = sample.assignments.get(shift)
    wanted = sum("number" in each for each in drawn.fields["passes"]) if drawn else 2
    made = len({state.fields["pass"] for state in counts})
    if interviews and not made:
        text = f"{plural(len(interviews), 'interview')}, but no finished count."
        yield Item.at(shift, "no_count", text, interviews)
    elif made < wanted:
        text = f"{made} of {wanted} counts finished." if drawn or not made else "Only one count."
        yield Item.at(shift, "missed_count", text, counts)

    def is_usable(fields: Fields) -> bool:
        whole = fields.get("complete") or sample.settings.rate != "auto"
        hours = 0 if fields.get("refused") or fields.get("repeat") else trip_hours(fields) or 0
        return hours > 0 and bool(whole or hours >= sample.settings.min_hours)

    usable = [state for state in interviews if is_usable(state.fields)]
    most = max((state.fields["anglers"] for state in counts), default=0)
    counted = f"Up to {plural(most, 'angler')} counted"
    if most and not usable:
        yield Item.at(shift, "no_interview", f"{counted}, and no usable interview.", counts)
    elif len(usable) == 1 and most:
        yield Item.at(shift, "one_interview", f"{counted}, and one usable interview.", usable)


def _outlying_counts(counted: Work) -> Iterator[Item]:
    by_section: dict[str, list[State]] = defaultdict(list)
    for shift, counts in counted.items():
        by_section[shift.section] += counts
    for counts in by_section.values():
        if len(counts) >= 4:
            *_, second, top = sorted(counts, key=lambda state: state.fields["anglers"])
            most, next_most = top.fields["anglers"], second.fields["anglers"]
            if most >= max(30, OUTLYING_COUNT * next_most):
                text = f"{most:,} anglers, where the month's next highest count is {next_most:,}."
                yield Item.at(Shift.of(top.fields), "count", text, [top])


def _checkpoints(sample: Sample, month: str) -> Iterator[Item]:
    offsets = defaultdict(list)
    for fields in (state.fields for state in sample.within(Arrival)):
        off = (_instant(fields["arrived_at"]) - _instant(fields["due_at"])) / MINUTE
        if fields["date"].startswith(month) and abs(off) > LATE_CHECKPOINT_MINUTES:
            offsets[Shift.of(fields)].append((abs(off), off, fields["checkpoint"]))
    for shift, found in offsets.items():
        _, off, name = max(found)
        counts = [s for s in sample.used.get(shift, ()) if s.type == Count.record_type]
        combined = [state for state in counts if sample.is_neighbour(state.fields)]
        if combined or not any(s.id in sample.exclusions for s in sample.work.get(shift, ())):
            text = f"{name} was reached {_off(off)}."
            yield Item("checkpoint", text, combined, *shift, subject=name)


def _phone_clocks(sample: Sample, month: str, phones: Sequence[Device]) -> Iterator[Item]:
    for phone in phones:
        heard = phone.last_contact and phone.last_contact.astimezone(sample.calendar.zone)
        if heard and f"{heard:%Y-%m}" == month and phone.clock_is_wrong:
            error = phone.clock_error_s or 0
            amount = f"{plural(round(abs(error) / 300) * 5, 'minute')}"
            way = "fast" if error > 0 else "slow"
            text = f"{phone.person}’s phone clock is about {amount} {way}."
            yield Item("clock", text, subject=phone.id)


def _thin_strata(sample: Sample, month: str, counted: Work) -> Iterator[Item]:
    sampled: dict[tuple[str, str, str | None], list[bool]] = defaultdict(list)
    worked = {shift for shift, counts in counted.items() if counts and sample.enters(shift)}
    worked |= {shift._replace(period=None) for shift in worked}
    for shift, day in sample.open_days.items():
        if shift.month == month:
            sampled[shift.section, day.day_type, day.period].append(shift in worked)
    for (section, day_type, period), days in sampled.items():
        if sum(days) < min(2, len(days)):
            how_many = "Only one" if any(days) else "None"
            text = (
                f"{how_many} of the {len(days)} days of type “{day_type}” in {month} was sampled."
            )
            yield Item("thin_stratum", text, section=section, period=period, subject=day_type)
