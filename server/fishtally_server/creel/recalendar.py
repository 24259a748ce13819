"""Bringing a drawn month's calendar up to date with the settings, which never happens by itself."""

from collections import defaultdict
from collections.abc import Iterator

from fishtally_server.creel.drawing import supersede
from fishtally_server.creel.sample import Sample
from fishtally_server.documents import formats
from fishtally_sync.changes import Change
from fishtally_sync.creel.calendar import MonthCalendar, OpenDay


def _outdated(sample: Sample) -> Iterator[tuple[str, MonthCalendar, list[OpenDay]]]:
    month = str(sample.span)
    worked = {shift.section for shift in sample.work}
    for section in sample.sections:
        fixed = sample.calendar.fixed(section, month)
        if fixed and not fixed.imported:
            # Work done on whole days cannot be split into shifts afterwards.
            shifts = section not in worked or any(day.period for day in fixed.days)
            days = sample.calendar.from_settings(section, month, shifts=shifts)
            if days != fixed.days:
                yield section, fixed, days


def differences(sample: Sample) -> list[str]:
    """In words, how the settings would change the month."""
    dates, sections = defaultdict(set), defaultdict(set)
    for section, fixed, days in _outdated(sample):
        old, new = ({(d.date, d.period): d for d in each} for each in (fixed.days, days))
        for key in old.keys() | new.keys():
            if old.get(key) == new.get(key):
                continue
            if (key in old) != (key in new):
                both = all(any(date == key[0] for date, _ in each) for each in (old, new))
                what = "Other shifts" if both else "Closed" if key in old else "Opened"
            else:
                retyped = old[key].day_type != new[key].day_type
                what = f"Now a {new[key].day_type} day" if retyped else "Other hours"
            dates[what].add(key[0])
            sections[what].add(section)
    return [
        f"{what}: {formats.plural(len(found), 'day')} ({formats.days(min(found), max(found))}) "
        f"in {formats.plural(len(sections[what]), 'section')}"
        for what, found in sorted(dates.items())
    ]


def updates(sample: Sample) -> Iterator[Change]:
    """Days that are no longer open are taken off the schedule, unless they were worked."""
    for section, fixed, days in _outdated(sample):
        yield sample.snapshot.change_to(fixed.model_copy(update={"days": days}))
        still_open = {(section, day.date.isoformat(), day.period) for day in days}
        for shift, state in sample.assignments.items():
            if shift.section == section and shift not in still_open and shift not in sample.work:
                yield supersede(state)
