"""Expected values are worked by hand from Griswold and Nielson's (2011) equations."""

from math import exp, sqrt
from statistics import mean, variance

import numpy as np
import pytest
from scipy import stats

from fishtally_estimators.creel import NOT_RECORDED, Flag, estimate_creel
from fishtally_estimators.creel.intervals import t_value
from tests.estimators.creel.small_surveys import (
    Party,
    days_of,
    estimate,
    stratum,
    tables,
)

COUNTS = {1: [4, 6], 2: [10, 14], 3: [1, 5]}  # 50, 120 and 30 hours; variances 100, 400, 400
ROVING = [
    Party(1, 2, 1, complete=False),
    Party(1, 4, complete=False),
    Party(1, 1, 2, complete=False),
]
ACCESS = [Party(1, 4, 2), Party(2, 3, 1)]  # R = 0.3, v = (0.8^2 + 0.8^2) / (5^2 x 2) = 0.0256


def first_day(parties, **options):
    return days_of(estimate(COUNTS, {1: parties}, **options), "kept")[0]


def test_effort_equations_11_to_13():
    result = estimate(COUNTS)
    row = stratum(result, "effort")
    between, within = 10 * 7 * variance([50, 120, 30]) / 3, 10 / 3 * 900
    assert (row.estimate, row.se) == pytest.approx((10 * 200 / 3, sqrt(between + within)))
    split = result.explain(row).variance
    assert (split.between_days, split.within_days, split.gaps) == pytest.approx(
        (between, within, 0)
    )


def test_systematic_days_equation_19():
    survey = tables(COUNTS)
    survey["calendar"]["systematic"] = [True] * 10
    s2 = (70**2 + 90**2) / (2 * 2)
    assert estimate_creel(**survey).get("effort").se ** 2 == pytest.approx(70 * s2 / 3 + 3000)


def test_lone_roving_anglers_give_the_mean_of_ratios_equations_8_and_9():
    day = first_day([*ROVING, Party(1, 0.25, 3, complete=False)])
    assert (day.rate, day.rate_se) == pytest.approx((mean([0.5, 0, 2]), stats.sem([0.5, 0, 2])))
    assert day.interview_rows == (0, 1, 2)


def test_complete_trips_give_the_ratio_of_means_and_goodmans_variance():
    day = first_day(ACCESS)
    assert (day.rate, day.rate_se**2, day.estimate) == pytest.approx((0.3, 0.0256, 15))
    assert day.variance == pytest.approx(50**2 * 0.0256 + 0.3**2 * 100 - 0.0256 * 100)


def test_both_kinds_of_trip_are_weighted_by_their_share_equation_23():
    day = first_day(ROVING + ACCESS)
    assert day.rate == pytest.approx(0.6 * 2.5 / 3 + 0.4 * 0.3)
    assert day.rate_se**2 == pytest.approx(0.6**2 * variance([0.5, 0, 2]) / 3 + 0.4**2 * 0.0256)


def test_ratio_of_means_takes_every_trip_as_complete_equation_3():
    day = first_day([*ROVING, Party(1, 0.25, 3, complete=False)], rate="ratio-of-means")
    assert day.rate == pytest.approx(6 / 7.25)


def test_every_nth_party_takes_successive_differences_in_order_of_time_equation_10():
    survey = tables(COUNTS, {1: ROVING})
    survey["interviews"] |= {"every_nth": [2, 2, 2], "time": ["9:30", "08:00", "10:15"]}
    day = days_of(estimate_creel(**survey), "kept")[0]
    assert day.rate_se**2 == pytest.approx((0.5**2 + 1.5**2) / (3 * 2 * 2))


def test_refusals_and_repeats_never_enter_a_rate():
    survey = tables(COUNTS, {1: [*ACCESS, Party(1, None), Party(1, 1, 9)]})
    survey["interviews"] |= {"refused": [0, 0, 1, 0], "repeat": ["no", None, "", "yes"]}
    assert days_of(estimate_creel(**survey), "kept")[0].rate == pytest.approx(0.3)


def test_caught_is_estimated_directly_since_kept_and_released_share_their_effort():
    result = estimate(COUNTS, {day: [Party(1, 2, 1, 1)] * 2 for day in COUNTS})
    assert result.get("caught").se == pytest.approx(2 * result.get("kept").se)


def test_totals_add_variances_and_take_satterthwaites_degrees_of_freedom():
    result = estimate(COUNTS | {11: [20, 30], 12: [9, 11]}, weekend_days=4)
    weekday, weekend = (stratum(result, "effort", kind) for kind in ("weekday", "weekend"))
    total = result.get("effort", month="2025-09")
    assert total.estimate == pytest.approx(weekday.estimate + weekend.estimate)
    assert total.se**2 == pytest.approx(weekday.se**2 + weekend.se**2)
    df = total.se**4 / (weekday.se**4 / 2 + weekend.se**4 / 1)
    factor = exp(stats.t.ppf(0.95, df) * total.cv)
    assert (total.lower, total.upper) == pytest.approx(
        (total.estimate / factor, total.estimate * factor)
    )
    assert (total.open_days, total.sampled_days) == (14, 5)


def test_the_normal_interval_is_floored_at_zero_equation_27():
    row = estimate({1: [0, 1], 2: [30, 40]}, interval="normal", level=0.95).get("effort")
    assert (row.lower, row.upper) == pytest.approx((0, row.estimate + 1.959964 * row.se))


@pytest.mark.parametrize("level", [0.5, 0.8, 0.9, 0.95, 0.99, 0.999])
def test_t_values_are_scipys(level):
    df = np.geomspace(1, 1e5, 500)
    assert t_value(df, level) == pytest.approx(stats.t.ppf((1 + level) / 2, df), rel=1e-8)


def test_a_month_never_depends_on_another_months_data():
    survey = tables({1: [4, 6]}, {1: ACCESS})
    alone = estimate_creel(**survey).estimates.select(month="2025-09")
    october = tables(COUNTS, {2: ROVING})
    october["interviews"]["interview"] = ["a", "b", "c"]
    october["catch"]["interview"] = ["a", "c"]
    for name, table in october.items():
        for column, values in table.items():
            moved = [v.replace("-09-", "-10-") for v in values] if column == "date" else values
            survey[name][column] = survey[name][column] + moved
    assert estimate_creel(**survey).estimates.select(month="2025-09") == alone


def test_the_catch_rate_is_free_of_the_effort_that_it_shares_with_the_catch():
    row = estimate(COUNTS, {day: [Party(1, 2, 1)] * 2 for day in COUNTS}).get("kept_per_hour")
    assert (row.estimate, row.se) == pytest.approx((0.5, 0), abs=1e-7)


def test_the_catch_rates_variance_is_that_of_catch_less_rate_times_effort():
    parties = {1: [Party(1, 2, 1)] * 2, 2: [Party(1, 2, 0)] * 2, 3: [Party(1, 2, 2)] * 2}
    row, p = estimate(COUNTS, parties).get("kept_per_hour"), (25 + 0 + 30) / 200
    days = [(0.5 - p, 50, 100), (0 - p, 120, 400), (1 - p, 30, 400)]
    between = 70 * variance([excess * effort for excess, effort, _ in days]) / 3
    within = 10 / 3 * sum(excess**2 * v_effort for excess, _, v_effort in days)
    assert (row.estimate, row.se) == pytest.approx((p, sqrt(between + within) / (2000 / 3)))


def test_effort_by_target_and_harvest_type_equation_2():
    parties = [
        Party(2, 3, 3, target="trout;bass", intent="keep"),
        Party(1, 2, 1, target="bass", intent="release"),
        Party(1, 2),
    ]
    result = estimate(COUNTS, dict.fromkeys(COUNTS, parties), weekdays=3)
    assert {
        (row.target, row.intent): row.estimate
        for table in (result.by_target, result.by_intent)
        for row in table.select(quantity="effort", section=None, month=None, day_type=None)
        if row.estimate
    } == pytest.approx(
        {
            ("trout", None): 120,
            ("bass", None): 160,
            (NOT_RECORDED, None): 40,
            (None, "keep"): 120,
            (None, "release"): 40,
            (None, NOT_RECORDED): 40,
            ("trout", "keep"): 120,
            ("bass", "keep"): 120,
            ("bass", "release"): 40,
        }
    )
    assert result.get("kept", species="trout").estimate == pytest.approx(80)
    assert result.get("kept", species="trout", target="trout").estimate == pytest.approx(60)


def test_unchecked_fish_are_neither_marked_nor_unmarked():
    parties = [Party(1, 2, 1, mark="adipose"), Party(1, 3, 3, mark="none"), Party(1, 5, 6)]
    result = estimate(COUNTS, dict.fromkeys(COUNTS, parties), 3, hatchery_marks=["adipose"])
    by_mark = result.by_mark.select(quantity="kept", species="trout", month=None, day_type=None)
    assert {row.mark: row.estimate for row in by_mark} == pytest.approx(
        {"adipose": 20, "none": 60, NOT_RECORDED: 120}
    )
    share = result.get("marked_share", species="trout")
    assert share.estimate == pytest.approx(0.25)
    assert Flag.UNCHECKED_MARKS in share.flags
    # Each party's marked - 0.25 x checked is 0.75, -0.75 and 0; the daily means are all zero.
    v_rate = 2 * 0.75**2 / ((10 / 3) ** 2 * 6)
    assert share.se == pytest.approx(sqrt(v_rate * (50**2 + 120**2 + 30**2 - 900)) / 80)


def test_a_harvest_with_no_marked_fish_has_wilsons_upper_limit():
    parties = dict.fromkeys(COUNTS, [Party(1, 2, 2, mark="none")] * 4)
    share = estimate(COUNTS, parties, hatchery_marks=["adipose"]).get("marked_share")
    wilson = stats.binomtest(0, 12).proportion_ci(0.90, "wilson")
    assert (share.estimate, share.lower, share.upper) == pytest.approx((0, 0, wilson.high))


def test_no_fish_seen_still_has_an_upper_limit():
    result = estimate({1: [4, 6], 2: [6, 4]}, {day: [Party(2, 5)] * 2 for day in (1, 2)})
    row = result.get("kept")
    # 40 of 500 hours were seen, and a Poisson mean of 3.0 gives no fish one time in twenty.
    assert (row.estimate, row.lower, row.upper) == pytest.approx(
        (0, 0, 2.99573 * 500 / 40), rel=1e-5
    )
    assert row.flags == (Flag.NONE_SEEN,)
    assert result.get("kept_per_hour").upper == pytest.approx(2.99573 / 40, rel=1e-5)


def test_the_bootstrap_repeats_with_its_seed_and_spreads_as_the_standard_error_says():
    rng = np.random.default_rng(1)
    counts = {day: rng.poisson(30, 3).tolist() for day in range(1, 21)}
    parties = {day: [Party(1, 2, int(n)) for n in rng.poisson(2, 6)] for day in counts}

    def kept(**options):
        return estimate(counts, parties, weekdays=28, **options).get("kept")

    first = kept(interval="bootstrap")
    assert first == kept(interval="bootstrap") != kept(interval="bootstrap", seed=1)
    assert first.upper - first.lower == pytest.approx(2 * stats.t.ppf(0.95, 19) * first.se, rel=0.1)
