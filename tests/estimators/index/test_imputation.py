import doctest
from pathlib import Path

import numpy as np
import pytest

from fishtally_estimators.errors import BadInput
from fishtally_estimators.index import calibration, estimate, estimate_index, peaks, propose_peak
from fishtally_estimators.index.simulator import simulate_peaks

NAN = np.nan


def index(table, streams=None, **options):
    table = np.array(table, float)
    rows, years = np.indices(table.shape).reshape(2, -1)
    columns = {
        "stream": [f"s{row:03}" for row in rows],
        "year": 2000 + years,
        "count": table.ravel(),
    }
    if streams:
        streams = {"stream": [f"s{row:03}" for row in range(len(table))], **streams}
    return estimate_index(columns, streams, **options)


def by_the_reports_rule(table):
    """Row total x column total / grand total, repeated until nothing moves."""
    missing, filled = np.isnan(table), np.nan_to_num(table, nan=1)
    for _ in range(50_000):
        new = np.where(missing, np.outer(filled.sum(1), filled.sum(0)) / filled.sum(), table)
        if np.abs(new - filled).max() < 1e-10:
            return new
        filled = new
    raise AssertionError("the rule did not settle")


def with_gaps(seed, shape=(12, 9), share=0.4):
    random = np.random.default_rng(seed)
    table = np.round(random.lognormal(7, 1, shape))
    gaps = random.random(shape) < share
    gaps[0] = gaps[:, 0] = False
    table[1:, 1:][random.random((shape[0] - 1, shape[1] - 1)) < 0.1] = 0
    return np.where(gaps, NAN, table)


@pytest.mark.parametrize("seed", range(10))
def test_imputation_rests_where_the_reports_rule_does(seed):
    table = with_gaps(seed)
    assert index(table).counts == pytest.approx(by_the_reports_rule(table), rel=1e-7)


def test_each_later_year_is_imputed_against_the_finished_years_before_it():
    table = with_gaps(1)
    expected = by_the_reports_rule(table[:, :5])
    for year in range(5, 9):
        expected = by_the_reports_rule(np.column_stack([expected, table[:, year]]))
    assert index(table, block_through=2004).counts == pytest.approx(expected, rel=1e-7)


def test_adding_a_year_moves_no_earlier_cell_total_or_interval():
    table = with_gaps(2, (30, 12))
    before, after = (index(table[:, :years], block_through=2007) for years in (11, 12))
    assert np.array_equal(before.counts, after.counts[:, :11])
    assert before.index == [total for total in after.index if total.year < 2011]
    assert not np.allclose(index(table[:, :11]).counts, index(table).counts[:, :11])


def test_two_large_blocks_linked_by_a_few_fish_still_converge():
    streams, years = np.array([1e6, 2e6, 1, 3e6, 1e6]), np.array([1, 2, 5, 3.0])
    whole = np.outer(streams, years)
    table = whole.copy()
    table[:2, 2:] = table[3:, :2] = NAN
    assert index(table).counts == pytest.approx(whole, rel=1e-4)


def test_gaps_are_imputed_within_a_subregion_and_summed_across_them():
    table = [[10, 20], [30, NAN], [10, 100], [30, NAN]]
    result = index(table, {"subregion": list("SSNN"), "district": ["1", "2", "2", "2"]})
    assert result.counts[:, 1] == pytest.approx([20, 60, 100, 300])
    district = result.total(2001, "district", "2")
    assert (district.index, district.imputed_share) == pytest.approx((460, 360 / 460))
    assert (district.streams, district.imputed_streams) == (3, 2)


def test_a_peak_of_zero_is_a_count():
    result = index([[10, 0, 10], [30, 60, NAN], [0, 0, NAN]])
    assert result.imputed.sum() == 2
    assert result.counts[:, 2] == pytest.approx([10, 90, 0])


@pytest.mark.parametrize(
    ("table", "unknown", "words"),
    [
        ([[1, 2], [NAN, NAN]], [(1, 0), (1, 1)], "Cannot impute s001: there is no count in any"),
        ([[1, NAN], [2, NAN]], [(0, 1), (1, 1)], "Cannot impute 2001: no stream has a count"),
        (
            [[1, NAN], [NAN, 2]],
            [(0, 1), (1, 0)],
            "s001 in 2000: the counts there are not connected",
        ),
        ([[0, 5], [7, NAN]], [(1, 1)], "s001 in 2001: the counts there are not connected"),
    ],
)
def test_what_cannot_be_imputed_is_unknown_and_named(table, unknown, words):
    result = index(table)
    assert list(map(tuple, np.argwhere(np.isnan(result.counts)))) == unknown
    assert not result.imputed.any()
    assert any(words in warning for warning in result.warnings)
    total = result.total(2001)
    assert (total.index, total.lower, total.imputed_share) == (None, None, None)


def test_a_year_with_no_counts_does_not_spoil_the_years_after_it():
    result = index([[10, NAN, 20], [30, NAN, NAN]], block_through=2000)
    assert [total.index for total in result.index] == pytest.approx([40, None, 80])


def test_each_of_two_separate_blocks_is_imputed_within_itself():
    result = index([[1, 2, NAN], [3, NAN, NAN], [NAN, NAN, 9]])
    assert result.counts[1, 1] == pytest.approx(6)
    assert np.isnan(result.counts).sum() == 4


def test_too_few_counts_give_no_interval():
    result = index([[10, 20], [30, NAN]])
    assert (result.total(2001).lower, result.total(2001).upper) == (None, None)
    assert (result.total(2000).lower, result.total(2000).upper) == (40, 40)
    assert "no interval" in result.warnings[0]


def test_intervals_hold_the_true_totals_about_as_often_as_they_claim():
    random, groups, held = np.random.default_rng(5), np.arange(120) // 10, []
    for _ in range(8):
        truth = simulate_peaks(random, groups * 0, groups, 20)
        gaps = random.random(truth.shape) < 0.3
        result = index(np.where(gaps, NAN, truth), {"stock_group": groups}, block_through=2013)
        for total in result.index:
            if total.scale == "stock_group" and total.imputed_streams:
                true = truth[groups == int(total.unit), total.year - 2000].sum()
                held.append(total.lower <= true <= total.upper)
    assert 0.85 < np.mean(held) < 0.94


def test_a_slipped_digit_stands_far_from_what_is_recovered():
    table = np.outer(np.arange(1, 13), np.arange(1, 9)) * 100.0
    table[3, 7] *= 100
    for options in ({}, {"block_through": 2005}):
        assert index(table, **options).recovered[3, 7] == pytest.approx(3200)


def test_the_order_of_rows_changes_nothing():
    table = with_gaps(3)
    rows, years = np.indices(table.shape).reshape(2, -1)[:, ::-1]
    backwards = {
        "stream": [f"s{r:03}" for r in rows],
        "year": 2000 + years,
        "count": table[rows, years],
    }
    assert estimate_index(backwards).index == index(table).index


@pytest.mark.parametrize(
    ("changed", "options", "message"),
    [
        ({"count": [5, -1]}, {}, "peaks, row index 1, column count: -1 is less than 0"),
        ({"year": [2000, 2000]}, {}, "row index 1, column year: A has a second row for 2000"),
        ({"year": [2000, 2000.5]}, {}, "2000.5 is not a whole number"),
        ({}, {"streams": {"stream": ["B"]}}, "A is not among the streams"),
        ({}, {"streams": {"stream": ["A", "A"]}}, "A is listed twice"),
        ({}, {"block_through": 1999}, "1999 is before the first year, 2000"),
        ({}, {"level": 90}, "level: 90 is not between 0 and 1"),
        ({"stream": [], "year": [], "count": []}, {}, "it has no rows"),
    ],
)
def test_bad_input_is_named(changed, options, message):
    sound = {"stream": ["A", "A"], "year": [2000, 2001], "count": [5, 6]}
    with pytest.raises(BadInput, match=message):
        estimate_index(sound | changed, **options)


def test_no_peak_is_proposed_from_incomplete_or_uncounted_surveys():
    assert propose_peak({"total": [900, None], "usage": [1, 2]}) is None
    assert propose_peak({"total": [900, None, 0], "usage": ["01", "02", "02"]}) == 2
    assert propose_peak({"total": []}) is None


def test_the_examples_in_the_docstrings_and_the_manual_run():
    page = Path(__file__).parents[3] / "docs" / "library-index.md"
    results = [doctest.testmod(module) for module in (calibration, estimate, peaks)]
    results.append(doctest.testfile(str(page), module_relative=False))
    assert all(result.attempted and not result.failed for result in results)
