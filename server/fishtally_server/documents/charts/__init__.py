"""Charts are drawn once, onto a Sheet, which the PDF and the console's SVG both show."""

from fishtally_server.documents.blocks import BarChart, LineChart
from fishtally_server.documents.charts.bars import draw_bars
from fishtally_server.documents.charts.lines import draw_lines
from fishtally_server.documents.charts.sheet import Sheet


def draw_chart(chart: BarChart | LineChart, width: float, tallest: float = 4000) -> Sheet | None:
    """The chart laid out for a width in points, or None when nothing in it is known."""
    if isinstance(chart, BarChart):
        return draw_bars(chart, width, tallest)
    return draw_lines(chart, width, tallest)
