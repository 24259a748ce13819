import math
from datetime import date, timedelta
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reportlab.graphics.shapes import Circle, Polygon, PolyLine

from fishtally_server.documents import (
    Bar,
    BarChart,
    BarSeries,
    Goal,
    LineChart,
    Point,
    Series,
    typeface,
)
from fishtally_server.documents.charts import draw_chart
from fishtally_server.documents.charts.bars import fill
from fishtally_server.documents.charts.description import describe
from tests.server.documents.specimens import AWKWARD_CHARTS, CHARTS, SECTIONS, bars, line


def words(chart, width=504):
    return [label.text for label in draw_chart(chart, width).labels]


def assert_legible(sheet):
    boxes = []
    for label in sheet.labels:
        width = typeface.width(label.text, label.size)
        left = label.x - width * {"left": 0, "center": 0.5, "right": 1}[label.align]
        assert -0.5 <= left <= sheet.width - width + 0.5, label
        assert 0 <= label.y <= sheet.height, label
        if "?" not in label.text:
            boxes.append((left, left + width, label.y, label.size, label.text))
    for a, b in combinations(boxes, 2):
        assert a[1] <= b[0] or b[1] <= a[0] or abs(a[2] - b[2]) >= 0.9 * min(a[3], b[3]), (a, b)
    for shape in sheet.drawing.contents:
        points = [shape.cx, shape.cy] if isinstance(shape, Circle) else shape.points
        assert all(-2 <= x <= sheet.width + 2 for x in points[::2])
        assert all(-2 <= y <= sheet.height + 2 for y in points[1::2])


@pytest.mark.parametrize("width", [205, 504, 684])
def test_no_label_overlaps_another_or_leaves_the_chart(width):
    sheets = {chart.title: draw_chart(chart, width) for chart in CHARTS + AWKWARD_CHARTS}
    empty = {title for title, sheet in sheets.items() if sheet is None}
    assert empty == {"No bars", "All unknown", "No points"}
    for sheet in filter(None, sheets.values()):
        assert_legible(sheet)


AMOUNTS = st.sampled_from([None, 0, 1, math.nan, math.inf]) | st.floats(-1e9, 1e9)
GOALS = st.lists(st.builds(Goal, st.just("Goal"), st.floats(0, 1e6), AMOUNTS), max_size=1)


@settings(max_examples=150, deadline=None)
@given(
    st.lists(st.builds(Bar, AMOUNTS, AMOUNTS, AMOUNTS), min_size=1, max_size=21),
    st.fixed_dictionaries({"stacked": st.booleans(), "horizontal": st.booleans(), "goals": GOALS}),
    st.sampled_from([205, 504]),
)
def test_any_bars_can_be_drawn(values, options, width):
    series = [BarSeries("Kept", values), BarSeries("Released", values[::-1])]
    chart = BarChart(title="", categories=SECTIONS[: len(values)], series=series, **options)
    if sheet := draw_chart(chart, width):
        assert_legible(sheet)


@settings(max_examples=200, deadline=None)
@given(
    st.sampled_from([st.dates(date(1950, 1, 1), date(2050, 1, 1)), st.floats(-1e6, 1e6)]).flatmap(
        lambda xs: st.lists(st.builds(Point, xs, AMOUNTS, AMOUNTS, AMOUNTS), max_size=8)
    ),
    st.sampled_from(["line", "dashed", "points", "columns", "band"]),
    st.fixed_dictionaries({"from_zero": st.booleans(), "percent": st.booleans(), "goals": GOALS}),
    st.sampled_from([205, 504]),
)
def test_any_series_can_be_drawn(points, style, options, width):
    chart = LineChart(title="", series=[Series("Fish", points, style)], **options)
    if sheet := draw_chart(chart, width):
        assert_legible(sheet)


def test_a_bar_ends_level_with_its_value_on_the_axis():
    sheet = draw_chart(bars("", [40, 100, -20], value_label="Fish"), 504)
    level = {label.text: label.y for label in sheet.labels}
    boxes = [shape.points for shape in sheet.drawing.contents if isinstance(shape, Polygon)]
    assert [box[1] for box in boxes] == pytest.approx([level["0"]] * 3)
    assert [box[5] for box in boxes] == pytest.approx([level["40"], level["100"], level["−20"]])


def test_zero_and_unknown_look_different():
    sheet = draw_chart(bars("", [0, None], value_label="Fish"), 504)
    assert sum(isinstance(shape, Polygon) for shape in sheet.drawing.contents) == 1
    assert {"?", "Unknown"} <= {label.text for label in sheet.labels}
    assert "?" not in words(bars("", [0, 0]))


def test_a_missing_value_breaks_the_line():
    points = [Point(2000 + n, None if n == 3 else 10 + n) for n in range(8)]
    shapes = draw_chart(line("", Series("", points)), 504).drawing.contents
    traces = [s for s in shapes if isinstance(s, PolyLine) and len(s.points) > 4]
    assert [len(trace.points) // 2 for trace in traces] == [3, 4]


def test_an_enormous_interval_runs_off_the_chart_instead_of_flattening_it():
    labels = words(bars("", [Bar(120, 20, 4e9), Bar(80, 60, 110)]))
    assert "Interval runs off the chart" in labels
    assert max(int(text) for text in labels if text.isdigit()) <= 300
    assert "Interval runs off the chart" not in words(bars("", [Bar(120, 20, 260)]))


def test_fish_and_years_are_counted_in_whole_numbers():
    labels = words(line("", Series("", [Point(2015, 1), Point(2016, 2)])))
    assert labels == ["0", "1", "2", "2015", "2016"]


@pytest.mark.parametrize("width", [205, 504])
def test_any_span_of_dates_has_at_least_two_labels(width):
    for span in (1, 2, 5, 13, 30, 45, 70, 100, 200, 249, 250, 400, 800, 1500, 4000, 24_000):
        first = date(2016, 6, 17)
        chart = line("", Series("", [Point(first, 0), Point(first + timedelta(span), 1)]))
        assert len(words(chart, width)) >= 4, span


def test_names_too_long_to_stand_under_bars_turn_the_chart_on_its_side():
    chart = BarChart(title="", categories=SECTIONS, series=[BarSeries("", range(21))])
    assert set(SECTIONS) <= set(words(chart, 684))


def test_neighbouring_bars_differ_in_greyscale():
    greys = [0.299 * c.red + 0.587 * c.green + 0.114 * c.blue for c in map(fill, range(8))]
    assert all(abs(greys[n] - greys[n + 1]) > 0.2 for n in range(7))


def test_a_chart_describes_itself():
    chart = bars("Harvest", [1200, None, 35], goals=[Goal("Quota", 900)])
    expected = "Fish: lowest 35 (Sockeye), highest 1,200 (Chinook); 1 unknown. Quota: 900."
    assert describe(chart) == expected


def test_a_band_alone_is_not_described_as_empty():
    band = Series("Goal curve", [Point(1, None, 5, 9), Point(2, None, 6, 12)], "band")
    assert describe(line("", band)) == "Goal curve: shown as a range."
