"""Bars by category: grouped with their intervals, or stacked."""

import math

from reportlab.lib.colors import Color, HexColor

from fishtally_server.documents import formats, inks, typeface
from fishtally_server.documents.blocks import Bar, BarChart
from fishtally_server.documents.charts.axes import Axis
from fishtally_server.documents.charts.plot import (
    UNKNOWN_KEY,
    UNKNOWN_MARK,
    Key,
    Plot,
    axis_for,
    box_key,
    plot_height,
    reach,
    shared_keys,
    widest_tick,
)
from fishtally_server.documents.charts.sheet import LEADING, SIZE, Sheet
from fishtally_server.documents.formats import known

# Neighbours differ in lightness, for photocopies, and the first few let a whisker show.
_FILLS = [
    HexColor(code)
    for code in (
        "#5b9faa", "#f4b9a3", "#735081", "#dfe6c5", "#e8623d", "#0b4f5c", "#b9dbe0", "#8a7a45",
    )
]  # fmt: skip


def fill(number: int) -> Color:
    return inks.tint(_FILLS[number % len(_FILLS)], 0.55 ** (number // len(_FILLS)))


def draw_bars(chart: BarChart, width: float, tallest: float) -> Sheet | None:
    groups = list(zip(*(series.full_bars() for series in chart.series), strict=True))
    bars = [bar for group in groups for bar in group]
    intervals = [] if chart.stacked else [(bar.low, bar.high) for bar in bars]
    values = [bar.value for bar in bars]
    if chart.stacked:
        values = [end for group in groups for _, _, end in _stack(group)]
    axis = axis_for(chart, values, intervals)
    if axis is None:
        return None

    keys = [box_key(series.name, fill(number)) for number, series in enumerate(chart.series)]
    keys = (keys if len(keys) > 1 or not chart.value_label else []) + shared_keys(
        chart, axis, intervals
    )
    plot = None if chart.horizontal else _upright(chart, axis, keys, width, tallest)
    horizontal = plot is None
    plot = plot or _sideways(chart, axis, keys, width, tallest)
    length = plot.top - plot.bottom if horizontal else plot.right - plot.left
    for number, group in enumerate(groups):
        _Group(plot, (number + 0.5) / len(groups), length / len(groups), length, horizontal).draw(
            group, chart.stacked
        )
    plot.rule_off()
    return plot.sheet


def _stack(group: tuple[Bar, ...]) -> list[tuple[int, float, float]]:
    """Each known bar's series, start and end. Negative parts stack away from the positive."""
    ends = {True: 0.0, False: 0.0}
    parts = []
    for number, bar in enumerate(group):
        if known(bar.value):
            start = ends[bar.value >= 0]
            ends[bar.value >= 0] += bar.value
            parts.append((number, start, start + bar.value))
    return parts


def _upright(
    chart: BarChart, axis: Axis, keys: list[Key], width: float, tallest: float
) -> Plot | None:
    """None when the names will not fit beneath their bars."""
    names, left = chart.categories, widest_tick(axis) + 6
    slot = (width - left - 2) / len(names)
    word = max([1, *(typeface.width(w, SIZE) for name in names for w in typeface.words(name))])
    every = 1
    labels = [typeface.wrap(name, max(word, slot - 5), SIZE) for name in names]
    if word > slot - 3 or max(map(len, labels)) > 3:
        # A reader can count along days, weeks or years, but cannot guess a name.
        if not all(len(name) <= 11 and any(map(str.isdigit, name)) for name in names):
            return None
        every = math.ceil((max(typeface.width(name, SIZE) for name in names) + 7) / slot)
        labels = [[name] for name in names]
    if any(_is_unknown(bar) for series in chart.series for bar in series.full_bars()):
        keys = [*keys, UNKNOWN_KEY]
    bottom = LEADING * max(map(len, labels)) + 5
    plot = Plot(
        chart,
        axis,
        keys,
        width=width,
        height=plot_height(width, tallest),
        margins=(left, 2, bottom),
    )
    for number in range(0, len(names), every):
        x = left + slot * (number + 0.5)
        if x + typeface.width(labels[number][0], SIZE) / 2 > width:
            continue
        for row, line in enumerate(labels[number]):
            plot.sheet.text((x, bottom - 9 - row * LEADING), line, "center", inks.INK)
    return plot


def _sideways(chart: BarChart, axis: Axis, keys: list[Key], width: float, tallest: float) -> Plot:
    names = chart.categories
    room = min(width * 0.42, max(typeface.unwrapped_width(name, SIZE) for name in names))
    lines = min(3, max(len(typeface.wrap(name, room, SIZE)) for name in names))
    abreast = 1 if chart.stacked else len(chart.series)
    wanted = max(15 if len(names) > 8 else 20, 9 * abreast + 6, lines * 9 + 4)
    slot = min(wanted, (tallest - 50) / len(names))
    lines, size = max(1, min(lines, int(slot // 9))), max(5.5, min(SIZE, slot * 0.9))
    margins = (room + 7, widest_tick(axis) / 2 + 1, 27 if chart.value_label else 15)
    plot = Plot(
        chart, axis, keys, width=width, height=slot * len(names), margins=margins, horizontal=True
    )
    for number in range(0, len(names), math.ceil(size / slot)):
        label = typeface.shorten(names[number], room, size, lines=lines)
        middle = plot.top - slot * (number + 0.5)
        for row, line in enumerate(label):
            y = middle + 9 * ((len(label) - 1) / 2 - row)
            plot.sheet.text((room + 1, y), line, "right", inks.INK, size)
    return plot


def _is_unknown(bar: Bar) -> bool:
    return not known(bar.value) and not reach((bar.low, bar.high))


class _Group:
    """The bars of one category, in a slot so many points broad."""

    def __init__(
        self, plot: Plot, middle: float, slot: float, length: float, horizontal: bool
    ) -> None:
        self._plot, self._middle, self._slot = plot, middle, slot
        self._length, self._horizontal = length, horizontal

    def draw(self, group: tuple[Bar, ...], stacked: bool) -> None:
        abreast = 1 if stacked else len(group)
        breadth = min(self._slot * 0.72 / abreast, 44)
        if stacked:
            parts = _stack(group)
            for number, start, end in parts:
                if start != end or number == 0:
                    self._bar(self._middle, breadth, start, end, number)
            if len(parts) < len(group):
                top = max([0, *(end for _, _, end in parts)])
                self._unknown(self._middle, top, "+ " if parts else "")
            return
        for number, bar in enumerate(group):
            along = self._middle + (number - (abreast - 1) / 2) * breadth / self._length
            if known(bar.value):
                self._bar(along, breadth, 0, bar.value, number)
            elif _is_unknown(bar):
                self._unknown(along, 0)
            self._plot.whisker(along, (bar.low, bar.high), cap=min(3, breadth / 4))

    def _bar(self, along: float, breadth: float, start: float, end: float, number: int) -> None:
        self._plot.bar(along, breadth / 2 / self._length, (start, end), fill(number), None)

    def _unknown(self, along: float, value: float, prefix: str = "") -> None:
        x, y = self._plot.at(along, value)
        sheet = self._plot.sheet
        if self._horizontal:
            text = prefix + formats.UNKNOWN
            sheet.text((min(x + 3, sheet.width - typeface.width(text, 7.5)), y), text, size=7.5)
        else:
            sheet.text((x, y + 5), prefix.strip() + UNKNOWN_MARK, "center", size=7.5)
