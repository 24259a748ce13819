import csv
import datetime as dt

import numpy as np
import pytest

from benchmarks.weir_projection import back_test
from fishtally_estimators.errors import BadInput
from fishtally_estimators.weir import project_run, statistical_week

GOAL = (8_000, 18_000)
# Brunette (2019), Table 1: the fish needed by the ends of weeks 25 to 45, and the rounded shares.
NEEDED = [82, 279, 638, 1188, 1925, 3046, 4025, 4986, 5806, 6534, 7190, 7548, 7765, 7872, 7958]
NEEDED += [7978, 7993, 7997, 7998, 7999, 8000]
PERCENT = [1, 3, 8, 15, 24, 38, 50, 62, 73, 82, 90, 94, 97, 98, 99, 100, 100, 100, 100, 100, 100]
WEEK_ENDS = [dt.date(2019, 6, 22) + dt.timedelta(weeks=n) for n in range(21)]


def counts(by_date):
    return {"date": list(by_date), "count": list(by_date.values())}


def test_week_24_starts_as_in_the_plans_calendar():
    for start in (dt.date(2019, 6, 9), dt.date(2020, 6, 7), dt.date(2021, 6, 6)):
        assert (statistical_week(start - dt.timedelta(1)), statistical_week(start)) == (23, 24)


def test_brunette_table_1_from_a_history_and_as_a_table():
    history = {
        end.replace(year=year): fish * size
        for year, size in ((2016, 3), (2018, 1))
        for end, fish in zip(WEEK_ENDS, np.diff(NEEDED, prepend=0), strict=True)
    }
    season = counts(history | {"2019-06-20": 50})
    for timing in (None, {"date": WEEK_ENDS, "needed": NEEDED}):
        for week, (end, needed) in enumerate(zip(WEEK_ENDS, NEEDED, strict=True)):
            found = project_run(season, end, goal=GOAL, timing=timing)
            assert statistical_week(end) == 25 + week
            assert found.needed == pytest.approx(needed)
            assert round(100 * found.proportion) == PERCENT[week]
            assert found.projected == pytest.approx(50 * 8000 / needed)
            assert (found.lower, found.upper) == (None, None)


def test_each_year_weighs_the_same_and_later_counts_are_not_history():
    by_date = {"2017-07-01": 10, "2017-08-01": 90, "2018-07-01": 3000, "2018-08-01": 7000}
    by_date |= {"2019-07-01": 420, "2019-07-02": -20, "2019-08-01": 9999, "2020-07-01": 5}
    found = project_run(counts(by_date), "2019-07-20", goal=GOAL)
    assert (found.counted, found.years) == (400, (2017, 2018))
    assert (found.proportion, found.needed, found.projected) == pytest.approx((0.2, 1600, 2000))
    assert found.short_of_goal
    assert not project_run(counts(by_date), "2019-07-13", goal=GOAL).short_of_goal
    assert any("no count since the season's first: 18" in text for text in found.warnings)


def test_the_range_comes_from_the_10th_and_90th_percentiles_of_earlier_shares():
    by_date = {f"{2000 + n}-07-01": 10 * n for n in range(1, 10)}
    by_date |= {f"{2000 + n}-08-01": 100 - 10 * n for n in range(1, 10)}
    found = project_run(counts(by_date | {"2010-07-01": 900}), "2010-07-15")
    tenth = 0.1 * (0.1 * (9 + 1 / 3) + 1 / 3)  # Hyndman and Fan's eighth definition
    expected = 900 / (1 - tenth), 1800, 900 / tenth
    assert (found.lower, found.projected, found.upper) == pytest.approx(expected)


def test_a_run_that_spans_new_year():
    by_date = {"2017-12-20": 30, "2018-01-20": 70, "2018-12-01": 50, "2019-01-02": 10}
    found = project_run(counts(by_date), "2019-01-05", first_month=10)
    assert (found.counted, found.projected) == pytest.approx((60, 200))


@pytest.mark.parametrize(
    ("by_date", "why"),
    [
        ({"2019-07-01": 5}, "no earlier season"),
        ({"2018-07-01": 5}, "no counts for the season"),
        ({"2018-08-01": 5, "2019-07-01": 5}, "too early"),
        ({}, "no counts for the season"),
    ],
)
def test_what_cannot_be_projected_is_explained(by_date, why):
    found = project_run(counts(by_date), "2019-07-20")
    assert found.projected is None
    assert why in found.warnings[0]


def test_a_timing_table_that_falls_is_refused():
    timing = {"date": ["2019-07-08", "2019-07-01"], "needed": [40, 50]}
    with pytest.raises(BadInput, match="row index 0, column needed: 40 is less"):
        project_run(counts({}), "2019-07-20", goal=GOAL, timing=timing)


def test_the_range_holds_chilkoots_final_count_in_70_to_90_percent_of_seasons(cases):
    rows = list(csv.DictReader((cases / "weir/chilkoot-sockeye-daily.csv").read_text().split()))
    daily = {"date": [row["date"] for row in rows], "count": [int(row["count"]) for row in rows]}
    held = [back_test(daily, f"{end:%m-%d}").held for end in WEEK_ENDS[4:9]]  # weeks 29 to 33
    assert 0.7 <= np.mean(held) <= 0.9


def test_a_few_practice_taps_last_year_are_not_silently_a_run():
    dates = ["2017-07-01", "2017-08-31", "2018-05-02", "2019-07-01"]
    run = project_run({"date": dates, "count": [100, 300, 3, 50]}, "2019-07-01")
    assert any("counts of 2018 span less than half of the usual 62" in w for w in run.warnings)
