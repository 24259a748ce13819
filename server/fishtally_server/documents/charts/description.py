"""A chart in words, for screen readers and the command line."""

from datetime import date

from fishtally_server.documents import formats
from fishtally_server.documents.blocks import Bar, BarChart, LineChart
from fishtally_server.documents.formats import known

# Each value with its limits, and the category or date that it belongs to.
Readings = list[tuple[Bar, str]]


def describe(chart: BarChart | LineChart) -> str:
    """The chart's own description, or else each series' extremes and the goals."""
    if chart.description:
        return chart.description
    sentences = [
        f"{name or chart.value_label or 'Values'}: {extremes}."
        for name, readings in _series(chart)
        if (extremes := _extremes(readings, chart.percent))
    ]
    if not sentences:
        return chart.empty
    for goal in chart.goals:
        if levels := [_amount(end, chart.percent) for end in (goal.low, goal.high) if known(end)]:
            sentences.append(f"{goal.label}: {' to '.join(levels)}.")
    return " ".join(sentences)


def _series(chart: BarChart | LineChart) -> list[tuple[str, Readings]]:
    if isinstance(chart, BarChart):
        return [
            (series.name, list(zip(series.full_bars(), chart.categories, strict=True)))
            for series in chart.series
        ]
    return [
        (series.name, [(Bar(p.y, p.low, p.high), _place(p.x)) for p in series.points])
        for series in chart.series
    ]


def _extremes(readings: Readings, percent: bool) -> str:
    found = [(bar.value, place) for bar, place in readings if known(bar.value)]
    if not found:
        ranged = any(known(bar.low) or known(bar.high) for bar, _ in readings)
        return "shown as a range" if ranged else ""
    least, most = (f"{_amount(v, percent)} ({place})" for v, place in (min(found), max(found)))
    text = least if len(found) == 1 else f"lowest {least}, highest {most}"
    missing = len(readings) - len(found)
    return f"{text}; {missing} unknown" if missing else text


def _amount(value: float, percent: bool) -> str:
    if percent:
        return formats.percent(value)
    return formats.number(value) if value == int(value) else formats.estimate(value, decimals=3)


def _place(x: float | date) -> str:
    return formats.day(x) if isinstance(x, date) else f"{x:.10g}"
