import subprocess
import sys
from datetime import date

import pytest

from fishtally_server.documents import BarChart, BarSeries, LineChart, Point, Series, Table


def test_a_short_row_is_refused_rather_than_printed_under_the_wrong_headings():
    with pytest.raises(ValueError, match="table 'Ages' row 2: 1 cells, not 2"):
        Table(["Age", "Fish"], [["1.2", "310"], ["1.3"]], caption="Ages")


def test_bars_must_match_their_categories():
    with pytest.raises(ValueError, match="series 'Kept': 1 bars for 2 categories"):
        BarChart(title="Harvest", categories=["Coho", "Pink"], series=[BarSeries("Kept", [4])])


def test_dates_and_numbers_cannot_share_an_axis():
    with pytest.raises(ValueError, match="mixes dates and numbers"):
        LineChart(title="Run", series=[Series("", [Point(2016, 1), Point(date(2016, 7, 1), 2)])])


def test_building_blocks_loads_no_renderer():
    script = "import sys, fishtally_server.documents; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "fishtally_server.documents.blocks" in loaded
    assert not {"reportlab", "rich", "numpy", "uharfbuzz"} & set(loaded)
