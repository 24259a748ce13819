"""Quick, seeded versions of the coverage and planner studies. Bounds allow for their few months."""

from functools import cache
from itertools import product

import numpy as np
import pytest

from benchmarks import creel_coverage as study
from benchmarks import creel_planner as planning
from fishtally_estimators import creel
from fishtally_estimators.errors import BadInput

MONTHS = 400
LEEWAY = 2 * np.sqrt(0.9 * 0.1 / MONTHS)


@cache
def surveyed(name):
    simulated = study.survey_months(study.FISHERIES[name], MONTHS, seed=1)
    return simulated, study.estimate(simulated)


@pytest.mark.parametrize("quantity", ["effort", "kept"])
@pytest.mark.parametrize(
    ("name", "least", "most"),
    [("busy", 0.87, 0.93), ("low-catch", 0.87, 0.93), ("sparse", 0.85, 1)],
)
def test_the_default_interval_covers_the_truth_without_bias(name, least, most, quantity):
    truth, estimates, *limits = study.against_truth(*surveyed(name), quantity)
    assert least - LEEWAY <= study.coverage(truth, estimates, *limits) <= most + LEEWAY
    errors = estimates - truth
    assert abs(np.nanmean(errors)) < 3 * np.nanstd(errors) / np.sqrt(MONTHS)


def test_the_marked_share_and_the_catch_rate_cover_their_truth():
    fishery = creel.Fishery(species=[creel.Species("coho", 0.2, marked_share=0.3)])
    simulated = study.survey_months(fishery, 200, seed=1)
    result = study.estimate(simulated, hatchery_marks=["adipose"])
    for table, quantity, parts in (
        (result.marked_shares, "marked_share", ("kept_marked", "kept")),
        (result.rates, "kept_per_hour", ("kept", "effort")),
    ):
        rows = table.select(quantity=quantity, month=study.MONTH, day_type=None, species=None)[:-1]
        top, bottom = ([simulated.truth[r.section, r.month, q, None] for r in rows] for q in parts)
        lower, upper = np.array([(row.lower, row.upper) for row in rows]).T
        assert 0.85 < study.coverage(np.divide(top, bottom), None, lower, upper) < 0.98


def test_checkpoints_remove_the_undercount_of_a_clerk_who_stops_to_interview():
    assert study.combined_pass_bias(100, seed=1, keep_to_checkpoints=False) < -0.10
    assert abs(study.combined_pass_bias(100, seed=1, keep_to_checkpoints=True)) < 0.06


@pytest.mark.parametrize(("days", "counts"), [(2, 2), (4, 4)])
def test_the_planners_cv_is_within_15_percent_of_a_simulated_one(days, counts):
    predicted = planning.predicted_cv(surveyed("busy")[1], MONTHS, days, counts)
    simulated = planning.simulated_cv(study.FISHERIES["busy"], 250, 2, days, counts)
    assert predicted == pytest.approx(simulated, rel=0.15)


@pytest.fixture(scope="module")
def one_month():
    return study.estimate(study.survey_months(study.FISHERIES["busy"], 1, seed=1))


@pytest.mark.parametrize("slack", [1.1, 1.4, 1.8])
def test_no_cheaper_allocation_reaches_the_target(one_month, slack):
    allowance = (1 + 2 / 3) ** 0.25  # for choosing from variances with 3 df
    cvs = {
        days: allowance
        * creel.expected_cv(one_month, days={"weekday": days[0], "weekend": days[1]})
        for days in product(range(2, 23), range(2, 9))
    }
    target = slack * cvs[22, 8]
    plan = creel.plan_survey(one_month, target_cv=target)
    assert plan.reached
    assert plan.clerk_days == min(sum(days) for days, cv in cvs.items() if cv <= target)
    assert plan.cv == pytest.approx(allowance * creel.expected_cv(one_month, days=plan.days))
    routes = {"replicate 0": study.ROUTE}
    assert (
        len(creel.draw_schedule(study.CALENDAR, routes, seed=1, days=plan.days)) == plan.clerk_days
    )


def test_a_target_out_of_reach_is_said_to_be(one_month):
    plan = creel.plan_survey(one_month, target_cv=0.001)
    assert (plan.reached, plan.clerk_days) == (False, 30)


def test_a_species_never_seen_cannot_be_planned_for(one_month):
    with pytest.raises(BadInput, match="saw none"):
        creel.expected_cv(one_month, species="pike")
