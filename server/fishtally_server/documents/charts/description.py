"""A chart in words, for screen readers and the command line."""

from datetime import date

from fishtally_server.documents import formats
from fishtally_server.documents.blocks import BarChart, LineChart
from fishtally_server.documents.formats import known


def describe(chart: BarChart | LineChart) -> str:
    """The chart's own description, or else each series' extremes and the goals."""
    if chart.description:
        return chart.description
    if isinstance(chart, BarChart):
        everything = [
            (
                s.name,
                [
                    (bar.value, name)
                    for bar, name in zip(s.full_bars(), chart.categories, strict=True)
                ],
            )
            for s in chart.series
        ]
    else:
        everything = [(s.name, [(p.y, _place(p.x)) for p in s.points]) for s in chart.series]

    def amount(value: float) -> str:
        if chart.percent:
            return formats.percent(value)
        return formats.number(value) if value == int(value) else formats.estimate(value, decimals=3)

    sentences = []
    for name, values in everything:
        found = [(value, place) for value, place in values if known(value)]
        if not found:
            continue
        least, most = (f"{amount(v)} ({place})" for v, place in (min(found), max(found)))
        text = least if len(found) == 1 else f"lowest {least}, highest {most}"
        if missing := len(values) - len(found):
            text += f"; {missing} unknown"
        sentences.append(f"{name or chart.value_label or 'Values'}: {text}.")
    if not sentences:
        return chart.empty
    for goal in chart.goals:
        if levels := [amount(level) for level in (goal.low, goal.high) if known(level)]:
            sentences.append(f"{goal.label}: {' to '.join(levels)}.")
    return " ".join(sentences)


def _place(x: float | date) -> str:
    return formats.day(x) if isinstance(x, date) else f"{x:.10g}"
