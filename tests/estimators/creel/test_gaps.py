"""One story for each gap that field work leaves in a survey."""

from math import sqrt
from statistics import variance

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishtally_estimators.creel import Flag, Stratum, estimate_creel
from tests.estimators.creel.small_surveys import (
    Party,
    columns,
    date,
    days_of,
    estimate,
    stratum,
    tables,
)

COUNTS = {1: [4, 6], 2: [10, 14], 3: [1, 5]}  # 50, 120 and 30 hours; variances 100, 400, 400
PARTIES = [Party(1, 4, 2), Party(2, 3, 1)]  # R = 0.3, v(R) = 0.0256
FLOOR = 10**2 * variance([50, 120, 30]) / 3


def test_a_day_of_zero_counts_has_no_effort_no_catch_and_no_variance():
    result = estimate({1: [0, 0], 2: [0, 0]})
    for row in (result.get("effort"), result.get("kept")):
        assert (row.estimate, row.se, row.missing) == (0, 0, ())
        assert Flag.NO_ANGLERS in row.flags


def test_one_count_takes_the_larger_of_the_two_variances():
    row = estimate(COUNTS | {1: [5]}).get("effort")
    assert (row.se**2, row.flags) == (pytest.approx(FLOOR), (Flag.ONE_COUNT,))
    alike_days = estimate({1: [5], 2: [1, 9]}).get("effort")
    assert alike_days.se**2 == pytest.approx(10 / 2 * 1600)


def test_neighbouring_counts_say_nothing_of_the_days_variance():
    survey = tables(COUNTS)
    survey["counts"]["neighbours"] = [False, True] + [False] * 4
    result = estimate_creel(**survey)
    assert result.get("effort").se ** 2 == pytest.approx(FLOOR)
    assert result.get("effort").flags == (Flag.NEIGHBOURING_COUNTS,)
    assert days_of(result, "effort")[0].effort_se is None


def test_one_interview_of_a_kind_flags_the_catch_but_not_the_effort():
    result = estimate(COUNTS, {day: [Party(1, 10, 3)] for day in COUNTS})
    assert result.get("kept").se ** 2 == pytest.approx(0.3**2 * FLOOR)
    assert (result.get("kept").flags, result.get("effort").flags) == ((Flag.ONE_INTERVIEW,), ())


def test_days_without_interviews_share_the_error_of_the_rate_that_they_borrow():
    result = estimate(COUNTS, {1: PARTIES, 11: [Party(1, 1, 9)]}, weekend_days=2)
    row = stratum(result, "kept")
    assert row.estimate == pytest.approx(0.3 * 2000 / 3)
    assert row.se**2 == pytest.approx(0.3**2 * FLOOR + (10 / 3 * (120 + 30) * sqrt(0.0256)) ** 2)
    assert row.flags == (Flag.BORROWED_RATE,)
    assert days_of(result, "kept")[1].variance == pytest.approx(0.3**2 * 400)


def test_a_stratum_without_interviews_borrows_from_the_month_even_from_an_uncounted_day():
    result = estimate(COUNTS, {11: PARTIES}, weekend_days=2)
    assert stratum(result, "kept").estimate == pytest.approx(0.3 * 2000 / 3)
    assert stratum(result, "kept", "weekend").estimate is None
    assert Flag.NO_COUNT in result.get("kept").flags


def test_interviews_without_a_count_change_nothing_when_no_day_borrows():
    parties = dict.fromkeys(COUNTS, PARTIES)
    usual, extra = (estimate(COUNTS, p).get("kept") for p in (parties, parties | {7: PARTIES[:1]}))
    assert (extra.estimate, extra.se) == (usual.estimate, usual.se)


def test_an_agency_may_assume_no_catch_but_that_says_nothing_of_targets():
    parties = {1: [party._replace(target="trout") for party in PARTIES]}
    result = estimate(COUNTS, parties, no_interviews="zero")
    assert result.get("kept").estimate == pytest.approx(10 * 15 / 3)
    assert result.get("kept").flags == (Flag.ASSUMED_NO_CATCH,)
    assert result.get("effort", target="trout").estimate == pytest.approx(2000 / 3)


def test_with_no_interview_all_month_the_catch_is_unknown_and_not_zero():
    row = estimate(COUNTS).get("kept")
    assert (row.estimate, row.se, row.lower, row.upper) == (None,) * 4
    assert row.flags == (Flag.UNKNOWN_RATE,)


def test_a_total_names_the_strata_that_it_lacks():
    result = estimate(COUNTS, weekend_days=4)
    total = result.get("effort")
    assert total.estimate == pytest.approx(2000 / 3)
    assert total.missing == (Stratum("Upper", "2025-09", "weekend"),)
    assert any(
        str(n).startswith("Upper, 2025-09, weekend: A stratum had no") for n in result.warnings
    )


def test_one_sampled_day_has_no_se_and_totals_borrow_the_cv_between_days():
    result = estimate(COUNTS | {11: [19, 21]}, weekend_days=4)
    own = stratum(result, "effort", "weekend")
    assert (own.estimate, own.se, own.lower, own.upper) == (800, None, None, None)
    cv2 = variance([50, 120, 30]) / (200 / 3) ** 2
    assert result.get("effort").se ** 2 == pytest.approx(
        stratum(result, "effort").se ** 2 + 800**2 * cv2
    )
    assert Flag.ONE_SAMPLED_DAY in result.get("effort").flags


def test_one_sampled_day_of_zero_borrows_the_size_of_a_day_too():
    result = estimate(COUNTS | {11: [0, 0]}, weekend_days=4)
    lent = result.get("effort").se ** 2 - stratum(result, "effort").se ** 2
    assert lent == pytest.approx(4**2 * variance([50, 120, 30]))


def test_one_sampled_day_with_nothing_to_borrow_from_has_a_cv_of_one():
    assert estimate({1: [4, 6]}).get("effort").cv == pytest.approx(1)


def test_a_stratum_of_one_open_day_has_only_the_variance_within_it():
    assert stratum(estimate({1: [4, 6]}, weekdays=1), "effort").se == pytest.approx(10)


@pytest.mark.parametrize(
    ("rows", "count", "flags"),
    [
        ([("bank", 3, None), ("boat", 2, None)], 5, ()),
        ([(None, 4, None), (None, 6, None)], 5, (Flag.DUPLICATE_PASS,)),
        ([("bank", 3, None), ("bank", 5, None), ("boat", 1, None)], 5, (Flag.DUPLICATE_PASS,)),
        ([("bank", 3, None), ("boat", 1, None), (None, 6, None)], 5, (Flag.DUPLICATE_PASS,)),
        ([(None, 5, "finished"), (None, None, "abandoned"), (None, 1, "running")], 5, ()),
    ],
)
def test_angler_types_add_up_but_two_records_of_a_pass_are_averaged(rows, count, flags):
    survey = tables({})
    survey["counts"] = columns(
        "section date pass angler_type anglers status",
        [("Upper", date(1), 1, *row) for row in rows] + [("Upper", date(1), 2, None, 9, None)],
    )
    (day,) = days_of(estimate_creel(**survey), "effort")
    assert (day.counts, day.flags) == ((count, 9), flags)


def test_work_on_a_closed_day_is_left_out_and_reported():
    result = estimate(COUNTS | {25: [90, 90]}, {26: PARTIES})
    assert result.get("effort").estimate == pytest.approx(2000 / 3)
    assert result.get("effort").flags == (Flag.OFF_CALENDAR,)
    assert [n.date.day for n in result.warnings if n.flag == "off_calendar"] == [25, 26]


def test_shifts_are_passes_of_one_day_when_the_calendar_has_none():
    survey = tables({1: [4, 6]}, weekdays=1)
    survey["counts"] |= {"pass": [1, 1], "period": ["am", "pm"]}
    assert days_of(estimate_creel(**survey), "effort")[0].counts == (4, 6)


def test_a_section_in_the_calendar_with_no_records_is_missing():
    survey = tables({1: [4, 6]}, weekdays=2)
    survey["calendar"] |= {"section": ["Upper", "Lower"]}
    assert [s.section for s in estimate_creel(**survey).get("effort").missing] == ["Lower"]


any_party = st.builds(
    Party,
    anglers=st.integers(1, 4),
    hours=st.sampled_from([0, 0.2, 1, 3.5]),
    kept=st.integers(0, 3),
    released=st.integers(0, 1),
    complete=st.booleans(),
    species=st.sampled_from(["trout", "bass"]),
    mark=st.sampled_from([None, "adipose", "none"]),
    target=st.sampled_from([None, "trout", "pike;bass"]),
    intent=st.sampled_from([None, "keep"]),
)


@settings(max_examples=60)
@given(
    counts=st.dictionaries(st.integers(1, 7), st.lists(st.integers(0, 9), max_size=3)),
    parties=st.dictionaries(st.integers(1, 7), st.lists(any_party, max_size=3)),
    interval=st.sampled_from(["log-t", "normal", "bootstrap"]),
    no_interviews=st.sampled_from(["borrow", "zero"]),
)
def test_any_ragged_survey_gives_ordered_limits_and_can_be_explained(counts, parties, **options):
    survey = tables(counts, parties, weekdays=4, weekend_days=2)
    survey["calendar"]["section"] = ["Upper"] * 6
    result = estimate_creel(**survey, hatchery_marks=["adipose"], **options)
    for name in ("estimates", "rates", "by_mark", "marked_shares", "by_target", "by_intent"):
        rows = list(getattr(result, name))
        for row in rows:
            assert (row.se is None) == (row.lower is None) == (row.upper is None)
            assert row.se is None or 0 <= row.lower <= row.estimate <= row.upper < float("inf")
            assert row.estimate is not None or row.missing or name in ("rates", "marked_shares")
        if rows and name not in ("rates", "marked_shares") and rows[-1].se is not None:
            parts = [s.variance for s in result.explain(rows[-1]).strata if s.variance]
            added = sum(v.between_days + v.within_days + v.gaps for v in parts)
            assert added == pytest.approx(rows[-1].se ** 2)
        elif rows:
            assert result.explain(rows[-1]).estimate == rows[-1]
    assert {n.flag for n in result.warnings} >= set(result.get("kept").flags) - {Flag.NONE_SEEN}
