import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chi2_contingency

from fishtally_estimators.errors import BadInput
from fishtally_estimators.weir import chapman, estimate_recapture, fish_to_examine, scales_to_sample
from fishtally_estimators.weir.recapture import pooling
from fishtally_estimators.weir.recapture.petersen import with_interval
from fishtally_estimators.weir.sample_size import expected_cv
from fishtally_estimators.weir.simulator import Leak, simulate_run

MIXED = [500, 500], [[16, 14], [14, 16]], [270, 270]
UNMIXED = [1000, 500], [[120, 40, 6], [2, 8, 20]], [1160, 680, 854]
GOAL = (8_000, 18_000)


def test_the_transform_based_interval_of_schwarzs_petersen_workbook():
    found = chapman(3570, 8200, 61)
    assert (found.lower, found.upper) == pytest.approx((373_632.3, 609_144.8), rel=1e-5)


def test_an_interval_has_no_top_when_the_standard_error_is_huge():
    assert with_interval(1000, 1600, 0.95).upper is None


def test_the_two_tests_are_pearsons_without_continuity_correction():
    found = estimate_recapture(*UNMIXED)
    mixing = chi2_contingency([[166, 834], [30, 470]], correction=False)
    proportions = chi2_contingency([[122, 48, 26], [1160, 680, 854]], correction=False)
    assert found.complete_mixing.p == pytest.approx(mixing.pvalue)
    assert found.equal_proportions.statistic == pytest.approx(proportions.statistic)


def test_schaefers_and_the_moment_estimate_by_hand():
    found = estimate_recapture([100, 200], [[30, 5], [10, 20]], [500, 450])
    by_cell = [30 * 540 / 40, 5 * 475 / 25], [10 * 540 / 40, 20 * 475 / 25]
    assert found.schaefer == pytest.approx(sum(by_cell[0]) * 100 / 35 + sum(by_cell[1]) * 200 / 30)
    assert found.moment == pytest.approx(5300)


def test_one_test_that_passes_is_enough_for_chapman():
    found = estimate_recapture([500, 500], [[28, 2], [2, 28]], [100, 500])
    assert found.equal_proportions.p < 0.05 < found.complete_mixing.p
    assert (found.chosen.method, found.chosen.estimate) == ("chapman", 1001 * 661 / 61 - 1)
    assert found.search.ranked, "the stratified fit is still there to compare"


def test_when_both_tests_fail_the_best_pooling_is_taken_and_never_one_row():
    found = estimate_recapture(*UNMIXED)
    assert found.chosen.method == "darroch"
    assert found.chosen.estimate == pytest.approx(1000 * 10 + 500 * 41)
    assert found.chosen.se > found.chapman.se
    assert found.search.exhaustive
    assert all(max(each.rows) > 1 < max(each.columns) for each in found.search.ranked)


def test_strata_with_no_recoveries_are_dropped_and_named():
    found = estimate_recapture(
        [1000, 500, 9],
        [[120, 40, 6, 0], [2, 8, 20, 0], [0, 0, 0, 0]],
        [1160, 680, 854, 12],
        rows=["early", "middle", "late"],
    )
    assert (found.chosen.pool_rows[-1], found.chosen.pool_columns[-1]) == (0, 0)
    assert any("late (9 of 1,509 marks" in warning for warning in found.warnings)


def test_with_no_admissible_pooling_there_is_a_warning_and_no_verdict():
    found = estimate_recapture([100, 900], [[20, 10], [10, 20]], [900, 100], weir_count=9000)
    assert (found.chosen.method, found.verdict) == ("chapman", None)
    assert "no admissible pooling" in found.warnings[0]


@pytest.mark.parametrize(
    ("count", "verified", "escapement", "goal"),
    [
        (7_950, True, 7_950, "below"),
        (10_000, True, 10_000, "within"),
        (6_000, False, 1001 * 601 / 61 - 1, "within"),
        (19_000, False, 1001 * 601 / 61 - 1, "above"),
    ],
)
def test_the_verdict(count, verified, escapement, goal):
    verdict = estimate_recapture(*MIXED, weir_count=count, goal=GOAL).verdict
    assert (verdict.verified, verdict.escapement, verdict.goal) == (verified, escapement, goal)
    assert ("likelier fault" in verdict.words) == (count == 19_000)


def test_a_verified_count_says_how_large_a_leak_could_have_gone_unseen():
    verdict = estimate_recapture([1000], [[60]], [540], weir_count=8_000).verdict
    top = 9861.3 / (1 - 1.959964 * 1150.6 / (3 * 9861.3)) ** 3
    assert verdict.could_have_missed == pytest.approx(top - 8_000, abs=1)
    assert "cannot rule out a leak of up to 4,509 fish, 36% of the run." in verdict.words
    assert estimate_recapture(*MIXED, weir_count=6_000).verdict.could_have_missed is None


def test_a_stratified_fit_that_reaches_higher_widens_the_leak_that_is_stated():
    found = estimate_recapture([400, 240], [[20, 4], [2, 12]], [228, 324], weir_count=8_000)
    assert found.chosen.method == "chapman"
    assert 8_000 + found.verdict.could_have_missed > found.chapman.upper
    assert "going by the best stratified fit" in found.verdict.words


@pytest.mark.parametrize(
    ("count", "goal", "ending"),
    [
        (10_000, GOAL, "within the goal of 8,000 to 18,000."),
        (7_950, GOAL, "below the goal of 8,000 to 18,000, though it could be within it."),
        (6_000, GOAL, "within the goal of 8,000 to 18,000, though it could be below it."),
        (6_000, (9_000, 11_000), "though it could be below or above it."),
        (10_000, (8_000, None), "within the goal of 8,000 or more."),
    ],
)
def test_the_goal_is_not_called_certain_when_the_interval_crosses_it(count, goal, ending):
    verdict = estimate_recapture([1000], [[60]], [540], weir_count=count, goal=goal).verdict
    assert verdict.words.endswith(ending)


@pytest.mark.parametrize("by_hand", [{"method": "chapman"}, {"pool_rows": [1, 1]}])
def test_pooling_everything_by_hand_against_both_tests_is_warned_of(by_hand):
    assert any("Both tests reject" in w for w in estimate_recapture(*UNMIXED, **by_hand).warnings)
    assert not any("Both tests" in w for w in estimate_recapture(*MIXED, **by_hand).warnings)


def test_a_weir_count_below_the_marks_is_doubted():
    assert "marked (1,000) than" in estimate_recapture(*MIXED, weir_count=900).warnings[0]


def test_no_recaptures_is_no_estimate():
    found = estimate_recapture([50, 50], [[0, 0], [0, 0]], [200, 100], weir_count=900)
    assert (found.chapman.estimate, found.chosen.estimate, found.verdict) == (None, None, None)
    assert "None of the 300 fish examined had a mark" in found.chosen.why


def test_more_recaptures_than_marks_names_the_stratum():
    with pytest.raises(BadInput, match=r"from dorsal \(6\) than were released \(5\)"):
        estimate_recapture([50, 5], [[1, 2], [3, 3]], [20, 10], rows=["pelvic", "dorsal"])


def test_a_single_stratum_is_explained():
    found = estimate_recapture([1000], [[60]], [540], weir_count=10_000)
    assert (found.complete_mixing, found.equal_proportions) == (None, None)
    assert "single marking and a single recovery stratum" in found.chosen.why
    assert estimate_recapture([1000], [[55, 5]], [200, 340], weir_count=10_000).verdict is None


def test_an_interval_has_some_width_when_every_fish_examined_is_marked():
    found = chapman(1000, 100, 100)
    assert (1000 / found.upper) ** 100 == pytest.approx(0.025)


def test_a_search_that_is_not_exhaustive_says_so_and_finds_the_same_best(monkeypatch):
    matrix = simulate_run(3, leak=Leak(55, 119, 0.6), examined=2_000).matrix()
    whole = estimate_recapture(*matrix)
    monkeypatch.setattr(pooling, "MOST_EXHAUSTIVE", 10)
    guided = estimate_recapture(*matrix)
    assert guided.search.tried < whole.search.tried == whole.search.possible
    assert any("not exhaustive" in warning for warning in guided.warnings)
    assert guided.search.ranked[0].columns == whole.search.ranked[0].columns


@settings(max_examples=80)
@given(st.data(), st.integers(1, 3), st.integers(1, 4))
def test_any_table_gives_a_finite_answer_or_none(data, rows, columns):
    def fish(count):
        sizes = st.sampled_from([0, 0, 1, 2, 7, 60, 10**6])
        return np.array(data.draw(st.lists(sizes, min_size=count, max_size=count)))

    recoveries = fish(rows * columns).reshape(rows, columns)
    released = recoveries.sum(axis=1) + fish(rows)
    chosen = estimate_recapture(released, recoveries, fish(columns), weir_count=5).chosen
    assert (chosen.estimate is None) == (not recoveries.any())
    if chosen.estimate is not None:
        assert 0 < chosen.lower <= chosen.estimate <= (chosen.upper or np.inf)
        assert np.isfinite(chosen.se)


def test_the_plans_sample_sizes():
    assert expected_cv(10_000, 1_000, 600) == pytest.approx(0.12, abs=0.005)
    needed = fish_to_examine(10_000, 1_000, target_cv=0.15)
    assert expected_cv(10_000, 1_000, needed) <= 0.15 < expected_cv(10_000, 1_000, needed - 1)
    assert (scales_to_sample(), scales_to_sample(unreadable=0.15)) == (510, 600)
