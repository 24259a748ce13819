"""Heinl and Piston (2009), and the Alaska Department of Fish and Game's Ketchikan coho index."""

import csv
from collections import Counter

import pytest

from fishtally_estimators.index import compare_counts, estimate_index, propose_peak

# Heinl and Piston (2009), Table 7, for 1973 to 1979.
RATZ_HARBOR = {
    "Sal": [None, 408, 340, 5000, 785, 16250, 5050],
    "Little Ratz": [None, 408, 340, 1020, 2880, 14560, 2300],
    "Ratz Harbor": [5304, 7344, 3100, 20000, 23300, 28600, 15000],
    "Eagle": [2040, 6800, None, 20000, 40000, 24000, 26000],
}


def columns(file):
    with file.open(encoding="utf-8") as text:
        rows = list(csv.DictReader(text))
    return {name: [row[name] for row in rows] for name in rows[0]}


def imputed(result):
    return {(cell.stream, cell.year): cell.count for cell in result.cells if cell.imputed}


def test_heinl_piston_table_7():
    rows = [(s, 1973 + n, count) for s, row in RATZ_HARBOR.items() for n, count in enumerate(row)]
    stream, year, count = zip(*rows, strict=True)
    result = estimate_index({"stream": stream, "year": year, "count": count})
    assert {cell: round(count) for cell, count in imputed(result).items()} == {
        ("Sal", 1973): 941,
        ("Little Ratz", 1973): 727,
        ("Eagle", 1975): 2997,
    }
    totals = [total.index for total in result.index]
    assert [round(each) for each in totals] == [9013, 14960, 6777, 46020, 66965, 83410, 48350]
    assert round(sum(totals)) == 275_495
    assert result.total(1975).imputed_share == pytest.approx(2997 / 6777, abs=1e-4)
    assert not result.warnings


def test_heinl_piston_table_8_scales_by_the_lower_goal():
    peaks = {"stream": ["A", "A"], "year": [1980, 1985], "count": [1_742_219, 5_894_780]}
    scaled = [round(total.scaled(2_500_000), 2) for total in estimate_index(peaks).index]
    assert scaled == [0.70, 2.36]


@pytest.mark.parametrize(
    ("stream", "factors", "peak", "by_2003_rules"),
    [
        ("Eagle Creek", {"A": 1, "B": 2.44}, 260_000, 488_000),
        ("Kell Bay Creek", {"A": 0.34}, 42_000, 85),
        ("Anan Creek", {"A": 0.34}, 95_000, 32_300),
    ],
)
def test_heinl_piston_tables_2_to_4(cases, stream, factors, peak, by_2003_rules):
    table = columns(cases / "index" / "surveys.csv")
    rows = [row for row, name in enumerate(table["stream"]) if name == stream]
    totals = [sum(int(table[p][r]) for p in ("mouth", "intertidal", "live", "dead")) for r in rows]
    observers = [table["observer"][row] for row in rows]
    assert totals[propose_peak({"total": totals})] == peak
    old = propose_peak(
        {
            "total": totals,
            "calibration": [factors.get(observer) for observer in observers],
            "index_observer": [observer in factors for observer in observers],
        }
    )
    assert totals[old] * factors[observers[old]] == pytest.approx(by_2003_rules)


def test_heinl_piston_table_5(cases):
    pairs = columns(cases / "index" / "observer-pairs.csv")
    compared = compare_counts(pairs["first"], pairs["second"])
    assert (compared.pairs, round(compared.median_ratio, 1)) == (17, 2.3)
    assert not compared.usable


def test_the_agencys_68_imputed_ketchikan_cells(cases):
    peaks = columns(cases / "index" / "ketchikan-coho-peaks.csv")
    rows = zip(*columns(cases / "index" / "ketchikan-coho-expected.csv").values(), strict=True)
    expected = {(stream, int(year)): float(count) for stream, year, count in rows}
    assert len(expected) == 68
    found = imputed(estimate_index(peaks, block_through=1999))
    assert found == pytest.approx(expected, abs=1e-4)


def test_the_714_streams_groupings_do_not_nest(cases):
    streams = columns(cases / "index" / "streams.csv")
    peaks = {"stream": streams["stream"], "year": [2007] * 714, "count": [1] * 714}
    result = estimate_index(peaks, streams)
    assert result.total(2007).index == 714
    for scale in ("stock_group", "district", "area", "subregion"):
        found = {total.unit: total.index for total in result.index if total.scale == scale}
        assert found == Counter(streams[scale])
    assert sum(total.scale == "stock_group" for total in result.index) == 46
