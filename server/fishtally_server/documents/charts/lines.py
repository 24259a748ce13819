"""Series over dates or numbers: lines, points, columns and range bands."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby, pairwise
from statistics import median

from reportlab.lib.colors import Color, HexColor

from fishtally_server.documents import inks, typeface
from fishtally_server.documents.blocks import LineChart, Point, Series
from fishtally_server.documents.charts import bars
from fishtally_server.documents.charts.axes import Axis, date_ticks, number_ticks
from fishtally_server.documents.charts.plot import (
    BASELINE,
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
from fishtally_server.documents.charts.sheet import SIZE, XY, Sheet, Stroke
from fishtally_server.documents.formats import known

_COLOURS = [inks.BRAND, inks.ACCENT, *map(HexColor, ("#7d5a8c", "#4a93a0", "#8a7a45", "#55666b"))]
# Solid lines differ by marker; when too dense for markers, all but the first take a pattern.
_PATTERNS = ((), (7, 1.5), (1.5, 1.5), (6, 1.5, 1.5, 1.5), (3, 1.5))
_DASHED = ((4, 3), (1.5, 2.5), (8, 3))
_RIGHT = 4


@dataclass(frozen=True)
class _Look:
    colour: Color
    dashes: tuple[float, ...] = ()
    shape: int = 0
    marked: bool = False
    slot: int = 0
    """Among columns that stand side by side."""

    @property
    def stroke(self) -> Stroke:
        return Stroke(self.colour, 1.4, self.dashes)


def draw_lines(chart: LineChart, width: float, tallest: float) -> Sheet | None:
    points = [point for series in chart.series for point in _in_order(series)]
    intervals = [(point.low, point.high) for point in points]
    columns = [series for series in chart.series if series.style == "columns"]
    from_zero = chart.from_zero or bool(columns)
    axis = axis_for(chart, (point.y for point in points), intervals, from_zero=from_zero)
    if axis is None:
        return None

    left = widest_tick(axis) + 6
    length = width - left - _RIGHT
    places = sorted({_x(point) for point in points})
    gap = min((b - a for a, b in pairwise(places)), default=1)
    across = _across(places, gap if columns else 0, isinstance(points[0].x, date), length)
    looks = _looks(chart.series, length / (across.high - across.low))
    keys = _keys(chart, looks) + shared_keys(chart, axis, intervals)
    margins = (left, _RIGHT, 29 if chart.x_label else 17)
    plot = Plot(chart, axis, keys, width=width, height=plot_height(width, tallest), margins=margins)
    _label_across(plot, across, chart.x_label)

    layers = {
        style: [(s, look) for s, look in zip(chart.series, looks, strict=True) if s.style == style]
        for style in ("band", "columns", "dashed", "line", "points")
    }
    for series, look in layers["band"]:
        _band(plot, across, series, look)
    for series, look in layers["columns"]:
        breadth = min(gap / (across.high - across.low) * 0.8 / len(columns), 30 / length)
        _columns(plot, across, series, look, breadth, (look.slot - (len(columns) - 1) / 2))
    plot.rule_off()
    for style in ("band", "dashed", "line", "points"):
        for series, look in reversed(layers[style]):
            _trace(plot, across, series, look)
    return plot.sheet


def _x(point: Point) -> float:
    return point.x.toordinal() if isinstance(point.x, date) else float(point.x)


def _in_order(series: Series) -> list[Point]:
    return sorted((point for point in series.points if known(_x(point))), key=_x)


def _runs(series: Series, present: Callable[[Point], object]) -> Iterator[list[Point]]:
    """The stretches between gaps."""
    for is_present, run in groupby(_in_order(series), lambda point: bool(present(point))):
        if is_present:
            yield list(run)


def _across(places: list[float], column: float, dated: bool, length: float) -> Axis:
    first, last = places[0], places[-1]
    margin = max((last - first) * 6 / length, column * 0.6)
    if last - first < 1e-7 * max(1, abs(first)):  # one place, give or take rounding
        margin = max(0.6, abs(first) * 1e-6)
    low, high = first - margin, last + margin
    if dated:
        return Axis(low, high, date_ticks(int(first), int(last), length / (high - low)))
    whole = all(place == int(place) for place in places)
    return Axis(low, high, number_ticks(low, high, length, whole=whole))


def _label_across(plot: Plot, across: Axis, title: str) -> None:
    sheet = plot.sheet
    for place, label in across.ticks:
        x, half = plot.at(across.share(place), 0)[0], typeface.width(label, SIZE) / 2
        sheet.line([(x, plot.bottom), (x, plot.bottom - 3)], BASELINE)
        sheet.text((min(max(x, half), sheet.width - half), plot.bottom - 10), label, "center")
    title = typeface.shorten(title, plot.right - plot.left, SIZE)[0]
    sheet.text(((plot.left + plot.right) / 2, 5), title, "center")


def _looks(all_series: Sequence[Series], points_per_unit: float) -> list[_Look]:
    """Lines take the strongest colours, whatever their place among bands and columns."""
    order = ("points", "line", "dashed", "band", "columns")
    ranked = sorted(range(len(all_series)), key=lambda i: order.index(all_series[i].style))
    looks = []
    for number, series in enumerate(all_series):
        rank = ranked.index(number)
        kin = sum(other.style == series.style for other in all_series[:number])
        colour = _COLOURS[rank % len(_COLOURS)]
        match series.style:
            case "columns":
                alone = all(other.style == "columns" for other in all_series)
                looks.append(_Look(inks.tint(bars.fill(kin), 1 if alone else 0.6), slot=kin))
            case "band" if not any(known(point.y) for point in series.points):
                looks.append(_Look(_COLOURS[kin % len(_COLOURS)]))
            case "band":
                looks.append(_Look(colour, _DASHED[1] if rank else ()))
            case "dashed":
                looks.append(_Look(colour, _DASHED[kin % len(_DASHED)]))
            case "points":
                looks.append(_Look(colour, shape=rank, marked=True))
            case "line":
                # A line of two points among others is a fit, and its ends are not observations.
                fitted = len(series.points) == 2 and any(s.style == "points" for s in all_series)
                gaps = [_x(b) - _x(a) for a, b in pairwise(_in_order(series))]
                roomy = not fitted and (not gaps or median(gaps) * points_per_unit >= 7)
                dashes = () if roomy or fitted else _PATTERNS[kin % len(_PATTERNS)]
                looks.append(_Look(colour, dashes, shape=rank, marked=roomy))
    return looks


def _keys(chart: LineChart, looks: list[_Look]) -> list[Key]:
    def key(series: Series, look: _Look) -> Key:
        if series.style == "columns":
            return box_key(series.name, look.colour)

        def draw(sheet: Sheet, x: float, y: float) -> None:
            if series.style == "band":
                sheet.box((x - 7, y - 4), (x + 7, y + 4), _wash(look))
            if series.style != "points" and any(known(point.y) for point in series.points):
                sheet.line([(x - 8, y), (x + 8, y)], look.stroke)
            if look.marked:
                _point(sheet, (x, y), look, "plain")

        return Key(series.name, draw)

    def special(name: str, style: str) -> list[Key]:
        users = [i for i, s in enumerate(chart.series) if any(p.style == style for p in s.points)]
        if not users:
            return []
        look = looks[users[0]]
        if chart.series[users[0]].style == "columns":
            return [box_key(name, *_column_inks(look, style))]
        return [Key(name, lambda sheet, x, y: _point(sheet, (x + 3, y), look, style))]

    keys = [key(series, look) for series, look in zip(chart.series, looks, strict=True)]
    if len(keys) == 1 and chart.value_label and chart.series[0].style != "band":
        keys = []
    if any(s.style == "columns" and not known(p.y) for s in chart.series for p in s.points):
        keys.append(UNKNOWN_KEY)
    return (
        keys + special(chart.hollow_label, "hollow") + special(chart.highlight_label, "highlight")
    )


def _wash(look: _Look) -> Color:
    return Color(*look.colour.rgb(), alpha=0.17)


def _band(plot: Plot, across: Axis, series: Series, look: _Look) -> None:
    for run in _runs(series, lambda point: reach((point.low, point.high))):
        spans = [(across.share(_x(p)), span) for p in run if (span := reach((p.low, p.high)))]
        if len(spans) == 1:
            plot.whisker(spans[0][0], spans[0][1], 3, look.colour)
            continue
        lower = [plot.at(along, low) for along, (low, _) in spans]
        upper = [plot.at(along, high) for along, (_, high) in spans]
        plot.sheet.area([*lower, *reversed(upper)], _wash(look))
        along, (_, highest) = max(reversed(spans), key=lambda span: span[1][1])
        if highest > plot.axis.high:
            x, y = plot.at(along, highest)
            plot.sheet.area([(x, y + 1), (x - 2.2, y - 4), (x + 2.2, y - 4)], inks.INK)


def _column_inks(look: _Look, style: str) -> tuple[Color, Stroke | None]:
    if style == "hollow":
        return inks.WHITE, Stroke(look.colour, 0.7)
    return (inks.BRAND if style == "highlight" else look.colour), None


def _columns(
    plot: Plot, across: Axis, series: Series, look: _Look, breadth: float, offset: float
) -> None:
    points = breadth * (plot.right - plot.left)
    for point in _in_order(series):
        along = across.share(_x(point)) + offset * breadth
        if not known(point.y):
            x, y = plot.at(along, 0)
            plot.sheet.text(
                (x, y + 4), UNKNOWN_MARK, "center", size=min(7.5, max(4.5, points * 2.5))
            )
        else:
            plot.bar(along, breadth / 2, (0, point.y), *_column_inks(look, point.style))
        plot.whisker(along, (point.low, point.high), min(2.5, points / 4))


def _trace(plot: Plot, across: Axis, series: Series, look: _Look) -> None:
    if series.style != "band":
        cap = 2 if len(series.points) < 40 else 0.8
        for point in _in_order(series):
            plot.whisker(across.share(_x(point)), (point.low, point.high), cap, look.colour)
    for run in _runs(series, lambda point: known(point.y)):
        places = [plot.at(across.share(_x(point)), point.y or 0) for point in run]
        if series.style != "points" and len(run) > 1:
            plot.sheet.line(places, look.stroke)
        for point, place in zip(run, places, strict=True):
            if look.marked or len(run) == 1 or point.style != "plain":
                _point(plot.sheet, place, look, point.style)


def _point(sheet: Sheet, at: XY, look: _Look, style: str) -> None:
    if style == "highlight":
        sheet.marker(at, 0, 4.6, inks.WHITE, Stroke(inks.ACCENT, 1.3))
    fill = inks.WHITE if style == "hollow" else look.colour
    sheet.marker(at, look.shape, 2.1 if style == "hollow" else 1.7, fill, Stroke(look.colour, 0.9))
