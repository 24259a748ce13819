import pytest

from fishtally_estimators.creel import Flag, build_effort_model, estimate_creel
from fishtally_estimators.errors import BadInput
from tests.estimators.creel.small_surveys import (
    Party,
    columns,
    days_of,
    tables,
)

MODEL = {"hour": [6, 7, 15], "share": [0.12, 0.28, 0.6]}


def counted_at(*times):
    survey = tables({day: [10] for day in range(1, len(times) + 1)})
    survey["counts"]["time"] = list(times)
    return survey


def test_ten_anglers_at_twelve_percent_are_83_hours_equation_1():
    result = estimate_creel(**counted_at("6:30", "15:59", "12:00", None), effort_model=MODEL)
    assert [day.effort for day in days_of(result, "effort")] == pytest.approx(
        [83.33, 16.67], abs=0.01
    )
    assert result.get("effort").se == pytest.approx(10 * (10 / 0.12 - 10 / 0.6) / 2)
    assert result.get("effort").flags == (Flag.SINGLE_COUNT_METHOD, Flag.OUTSIDE_MODEL)


def test_the_most_exact_curve_is_used_and_a_month_may_be_of_any_year():
    model = columns(
        "section month hour share", [(None, None, 6, 0.5), ("Upper", 9, 6, 0.2), ("Upper", 8, 6, 1)]
    )
    assert (
        days_of(estimate_creel(**counted_at("6:30"), effort_model=model), "effort")[0].effort == 50
    )


def test_a_shift_gets_only_its_own_hours_share_of_the_day():
    survey = counted_at("6:30")
    survey["counts"]["period"] = ["am"]
    survey["calendar"] |= {"period": ["am"] * 10}
    with pytest.raises(BadInput, match="the time at which each shift starts"):
        estimate_creel(**survey, effort_model=MODEL)
    survey["calendar"]["start"] = ["5:00"] * 10
    effort = estimate_creel(**survey, effort_model=MODEL).get("effort").estimate
    assert effort == pytest.approx(10 * 10 / 0.12 * 0.4)


def test_a_model_is_built_from_completed_trips_past_midnight_too():
    survey = tables({}, {1: [Party(2, 1.5), Party(1, 1), Party(9, 3, complete=False)]})
    survey["interviews"]["time"] = ["8:00", "0:30", "12:00"]
    model = build_effort_model(survey["calendar"], survey["interviews"], min_trips=2)
    rows = zip(model["section"], model["hour"], model["share"], strict=True)
    assert {hour: share for section, hour, share in rows if section} == pytest.approx(
        {6: 1 / 4, 7: 2 / 4, 23: 1 / 8, 0: 1 / 8}
    )


def test_percentages_are_not_taken_for_shares():
    with pytest.raises(BadInput, match="row index 0, column share: the day's shares add up to"):
        estimate_creel(**counted_at("6:30"), effort_model={"hour": [6], "share": [12]})
