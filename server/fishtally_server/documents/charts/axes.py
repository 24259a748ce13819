"""Where an axis starts and ends, and round places to label it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import count, pairwise
from statistics import median

from fishtally_server.documents import formats, typeface
from fishtally_server.documents.charts.sheet import SIZE

Ticks = list[tuple[float, str]]
_REACH = 1.5  # how many times the values' own span an interval may add to the axis


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Ticks

    def share(self, value: float) -> float:
        """How far along the axis a value lies, stopping at its ends."""
        return min(1, max(0, (value - self.low) / (self.high - self.low)))


def value_axis(
    values: Sequence[float], limits: Sequence[float], *, from_zero: bool, percent: bool, steps: int
) -> Axis:
    """Holds every value, and every limit but those so far out that they would flatten the rest."""
    anchors = [*(values or limits), *([0.0] if from_zero else [])]
    low, high = min(anchors), max(anchors)
    distances = [d for limit in limits if (d := max(low - limit, limit - high)) > 0]
    span = (high - low) or (median(distances) if distances else 0)
    reach = _REACH * (span if from_zero else max(span, abs(high) / 2))
    shown = [limit for limit in limits if low - reach <= limit <= high + reach]
    # Leave room for the arrow of a limit that is not shown.
    shown += [high + span * 0.15 for limit in limits if limit > high + reach]
    shown += [low - span * 0.15 for limit in limits if limit < low - reach]
    low, high = min([low, *shown]), max([high, *shown])
    if high - low <= max(abs(high) * 1e-9, 1e-12):
        margin = abs(high) / 10 if abs(high) > 1e-9 else 1
        low, high = (low - margin if low else 0), high + margin

    whole = not percent and all(float(value).is_integer() for value in (*values, *limits))
    step = next(_steps(max((high - low) / steps, 1 if whole else 0)))
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    marks = [i * step for i in range(first, max(last, first + 1) + 1)]
    return Axis(marks[0], marks[-1], [(mark, _label(mark, step, percent)) for mark in marks])


def number_ticks(low: float, high: float, length: float, *, whole: bool) -> Ticks:
    years = whole and low > 1700 and high < 2300
    for step in _steps(max((high - low) / 12, 1 if whole else 0)):
        marks = [i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)]
        ticks = [(mark, f"{mark:.0f}" if years else _label(mark, step, False)) for mark in marks]
        if _clear(ticks, length / (high - low)):
            break
    return ticks


def date_ticks(first: int, last: int, points_per_day: float) -> Ticks:
    """Days, weeks, half months, months or years, between two date ordinals."""
    return next(
        ticks
        for ticks in _calendars(date.fromordinal(first), date.fromordinal(last))
        if len(ticks) <= 16 and _clear(ticks, points_per_day)
    )


def _calendars(first: date, last: date) -> Iterator[Ticks]:
    start, span = first.toordinal(), (last - first).days
    if span < 250:
        days = [date.fromordinal(start + n) for n in range(span + 1)]
        for chosen in (days, days[::2], days[::7], [d for d in days if d.day in (1, 15)]):
            if len(chosen) > 1 or span == 0:
                yield [(d.toordinal(), formats.day(d, year=False)) for d in chosen]
    years = range(first.year, last.year + 1)
    starts = [d for y in years for m in range(1, 13) if first <= (d := date(y, m, 1)) <= last]
    for step in (1, 2, 3, 6):
        chosen = [d for d in starts if (d.month - 1) % step == 0]
        # "1 Jul" within a year; "Jul 2016" across years.
        yield [
            (d.toordinal(), formats.day(d)[2:] if len(years) > 1 else formats.day(d, year=False))
            for d in chosen
        ]
    for interval in _steps(1):
        yield [
            (d.toordinal(), str(d.year)) for d in starts if d.month == 1 and not d.year % interval
        ]


def _steps(least: float) -> Iterator[float]:
    """1, 2, 5, 10 and so on, from the first that is at least `least`."""
    for power in count(math.floor(math.log10(least))):
        yield from (step for m in (1, 2, 5) if (step := m * 10.0**power) >= least * (1 - 1e-9))


def _label(value: float, step: float, percent: bool) -> str:
    scale, suffix = (100, "%") if percent else (1e-6, "M") if step >= 5e5 and value else (1, "")
    decimals = max(0, -math.floor(math.log10(step * scale) + 1e-9))
    return formats.number(value * scale, decimals if value else 0) + suffix


def _clear(ticks: Ticks, points_per_unit: float) -> bool:
    return all(
        (b - a) * points_per_unit >= typeface.width(left + right, SIZE) / 2 + 12
        for (a, left), (b, right) in pairwise(ticks)
    )
