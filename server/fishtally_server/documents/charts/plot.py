"""What every chart has: a legend, a value axis with its grid, goals, and interval whiskers."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from reportlab.lib.colors import Color

from fishtally_server.documents import inks, typeface
from fishtally_server.documents.blocks import Chart, Goal
from fishtally_server.documents.charts.axes import Axis, value_axis
from fishtally_server.documents.charts.sheet import LEADING, SIZE, XY, Sheet, Stroke
from fishtally_server.documents.formats import known

GRID = Stroke(inks.LINE, 0.4)
BASELINE = Stroke(inks.MUTED, 0.7)
_WHISKER = Stroke(inks.INK, 0.7)
_GOAL_DASHES = ((5, 2.5), (1.2, 1.8), (7, 2, 1.2, 2))
_GOAL_FILL = inks.tint(inks.GOOD, 0.11)
_SLIVER = 1.4
_SWATCH, _KEY_GAP, _KEY_ROW = 18, 12, 13

Limits = tuple[float | None, float | None]


class Key(NamedTuple):
    """An entry of the legend. `draw` is given the middle of its swatch."""

    name: str
    draw: Callable[[Sheet, float, float], None]


UNKNOWN_MARK = "?"
UNKNOWN_KEY = Key("Unknown", lambda sheet, x, y: sheet.text((x + 7, y), UNKNOWN_MARK, "center"))


def box_key(name: str, fill: Color, stroke: Stroke | None = None) -> Key:
    return Key(name, lambda sheet, x, y: sheet.box((x - 7, y - 4), (x + 7, y + 4), fill, stroke))


def reach(limits: Limits) -> tuple[float, float] | None:
    """An interval's ends, infinite where it is open."""
    low, high = limits
    if not known(low) and not known(high):
        return None
    return (low if known(low) else -math.inf, high if known(high) else math.inf)


def axis_for(
    chart: Chart,
    values: Iterable[float | None],
    intervals: Iterable[Limits],
    *,
    from_zero: bool = True,
    steps: int = 6,
) -> Axis | None:
    """None when the chart has no value or limit to show."""
    shown = [value for value in values if known(value)]
    spans = [span for limits in intervals if (span := reach(limits))]
    if not shown:
        shown = [end for span in spans for end in span if known(end)]
    if not shown:
        return None
    shown += [level for goal in chart.goals for level in (goal.low, goal.high) if known(level)]
    shown += [low for low, high in spans if high == math.inf]
    ends = [end for span in spans for end in span if known(end)]
    if any(high == math.inf for _, high in spans):
        ends.append(max(shown) + abs(max(shown)) * 0.15)
    return value_axis(shown, ends, from_zero=from_zero, percent=chart.percent, steps=steps)


def shared_keys(chart: Chart, axis: Axis, whiskers: Iterable[Limits]) -> list[Key]:
    keys = [_goal_key(goal, number) for number, goal in enumerate(chart.goals) if known(goal.low)]
    spans = [span for limits in whiskers if (span := reach(limits))]
    if any(low < axis.low or high > axis.high for low, high in spans):

        def arrow(sheet: Sheet, x: float, y: float) -> None:
            sheet.line([(x - 7, y), (x + 4, y)], _WHISKER)
            sheet.area([(x + 7, y), (x + 2, y - 2.2), (x + 2, y + 2.2)], inks.INK)

        keys.append(Key("Interval runs off the chart", arrow))
    return keys


class Plot:
    """The frame of a chart. Places in it are given as (along, value): `along` runs from 0 to 1
    across the categories or dates, and the values run upwards or, if `horizontal`, to the right.
    """

    def __init__(
        self,
        chart: Chart,
        axis: Axis,
        keys: Sequence[Key],
        *,
        width: float,
        height: float,
        margins: tuple[float, float, float],
        horizontal: bool = False,
    ) -> None:
        self.axis, self._goals, self._horizontal = axis, chart.goals, horizontal
        self.left, right, self.bottom = margins
        self.right, self.top = width - right, self.bottom + height
        legend = _legend_rows(keys, width)
        title = typeface.shorten(chart.value_label, width, SIZE)[0]
        headroom = 4 if horizontal else 21 if title else 8
        self.sheet = Sheet(width, self.top + headroom + _KEY_ROW * len(legend) + 2 * bool(legend))

        for number, row in enumerate(legend):
            y = self.sheet.height - _KEY_ROW * (number + 0.5)
            for x, key in row:
                key.draw(self.sheet, x + 7, y)
                self.sheet.text((x + _SWATCH, y), key.name, colour=inks.INK)
        if not horizontal:
            self.sheet.text((0, self.top + 14), title)
        elif title:
            half = typeface.width(title, SIZE) / 2
            middle = min((self.left + self.right) / 2, width - half)
            self.sheet.text((middle, LEADING / 2), title, "center")
        for goal in self._goals:
            if known(goal.low) and known(goal.high):
                self.sheet.box(self.at(0, goal.low), self.at(1, goal.high), _GOAL_FILL)
        self._grid()

    def at(self, along: float, value: float) -> XY:
        width, height = self.right - self.left, self.top - self.bottom
        if self._horizontal:
            return self.left + width * self.axis.share(value), self.top - height * along
        return self.left + width * along, self.bottom + height * self.axis.share(value)

    def across(self, value: float, stroke: Stroke) -> None:
        self.sheet.line([self.at(0, value), self.at(1, value)], stroke)

    def bar(
        self, along: float, half: float, span: tuple[float, float], fill: Color, edge: Stroke | None
    ) -> None:
        """However small, a bar shows as a sliver, so that zero is not taken for no data."""
        (x0, y0), (x1, y1) = self.at(along - half, span[0]), self.at(along + half, span[1])
        if span[0] == 0:
            least = -_SLIVER if span[1] < 0 else _SLIVER
            if self._horizontal and abs(x1 - x0) < _SLIVER:
                x1 = x0 + least
            elif not self._horizontal and abs(y1 - y0) < _SLIVER:
                y1 = y0 + least
        self.sheet.box((x0, y0), (x1, y1), fill, edge)

    def rule_off(self) -> None:
        """Draws the baseline and goal lines, over any bars."""
        self.across(0 if self.axis.low <= 0 <= self.axis.high else self.axis.low, BASELINE)
        for number, goal in enumerate(self._goals):
            for level in (goal.low, goal.high):
                if known(goal.low) and known(level):
                    self.across(level, _goal_stroke(goal, number))

    def whisker(self, along: float, limits: Limits, cap: float, colour: Color = inks.INK) -> None:
        """An end that is open or off the chart gets an arrow rather than a cap."""
        if not (span := reach(limits)):
            return
        ends = [self.at(along, end) for end in span]
        stroke = Stroke(colour, _WHISKER.weight)
        strokes, arrows = [ends], []
        dx, dy = (1, 0) if self._horizontal else (0, 1)
        for end, (x, y), outwards in zip(span, ends, (-1, 1), strict=True):
            if self.axis.low <= end <= self.axis.high:
                strokes.append([(x - dy * cap, y - dx * cap), (x + dy * cap, y + dx * cap)])
            else:
                back_x, back_y = x - 4 * dx * outwards, y - 4 * dy * outwards
                sides = [(back_x + side * dy, back_y + side * dx) for side in (-2.2, 2.2)]
                arrows.append([(x + dx * outwards, y + dy * outwards), *sides])
        for points in strokes:
            self.sheet.line(points, stroke)
        for points in arrows:
            self.sheet.area(points, colour)

    def _grid(self) -> None:
        ticks = self.axis.ticks
        gap = (self.right - self.left) / (len(ticks) - 1)
        every = math.ceil((widest_tick(self.axis) + 5) / gap) if self._horizontal else 1
        for number, (value, label) in enumerate(ticks):
            self.across(value, GRID)
            x, y = self.at(0, value)
            if not self._horizontal:
                self.sheet.text((x - 5, y), label, "right")
            elif number % every == 0:
                self.sheet.text((x, self.bottom - 8), label, "center")


def widest_tick(axis: Axis) -> float:
    return max(typeface.width(label, SIZE) for _, label in axis.ticks)


def plot_height(width: float, tallest: float) -> float:
    """Short enough that three charts share a page."""
    return max(120, width * 0.22, min(width * 0.3, tallest * 0.235))


def _goal_stroke(goal: Goal, number: int) -> Stroke:
    return Stroke(inks.GOOD, 0.6 if known(goal.high) else 1.1, _GOAL_DASHES[number % 3])


def _goal_key(goal: Goal, number: int) -> Key:
    stroke = _goal_stroke(goal, number)

    def draw(sheet: Sheet, x: float, y: float) -> None:
        if known(goal.high):
            sheet.box((x - 7, y - 4), (x + 7, y + 4), _GOAL_FILL)
        for level in (y - 4, y + 4) if known(goal.high) else (y,):
            sheet.line([(x - 7, level), (x + 7, level)], stroke)

    return Key(goal.label, draw)


def _legend_rows(keys: Sequence[Key], width: float) -> list[list[tuple[float, Key]]]:
    rows: list[list[tuple[float, Key]]] = []
    x = math.inf
    for key in keys:
        if key.name:
            name = typeface.shorten(key.name, width - _SWATCH, SIZE)[0]
            needed = _SWATCH + typeface.width(name, SIZE)
            if x + needed > width:
                rows.append([])
                x = 0
            rows[-1].append((x, key._replace(name=name)))
            x += needed + _KEY_GAP
    return rows
