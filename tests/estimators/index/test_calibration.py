import datetime as dt

import numpy as np
import pytest
from scipy import stats

from fishtally_estimators.errors import BadInput
from fishtally_estimators.index import calibrate_observers, compare_counts


def flights(first, second, pairs, ratio, *, days=3, power=1):
    """Each pair has a stream of its own. `first` counts `ratio` times what `second` does."""
    day = dt.date(2001, 8, 1)
    for number in range(pairs):
        stream, fish = f"{first}{second}{number}", 100 * (number + 1)
        yield stream, day, first, ratio * fish**power
        yield stream, day + dt.timedelta(days), second, fish


def calibrated(*rows):
    columns = zip(("stream", "date", "observer", "total"), zip(*rows, strict=True), strict=True)
    return {each.observer: each for each in calibrate_observers(dict(columns), "P")}


def test_twenty_pairs_are_compared_directly_and_fewer_through_a_third_observer():
    found = calibrated(
        *flights("P", "A", 20, 2), *flights("A", "B", 25, 1.5), *flights("P", "B", 19, 9)
    )
    assert (found["P"].factor, found["A"].factor, found["A"].through) == (1, 2, None)
    assert (found["B"].factor, found["B"].through, found["B"].direct.pairs) == (3, "A", 19)


def test_surveys_four_days_apart_are_no_pair():
    found = calibrated(*flights("P", "A", 30, 2, days=4))["A"]
    assert (found.factor, found.direct.pairs, found.direct.median_ratio) == (None, 0, None)


def test_a_nonlinear_observer_gets_no_factor_and_links_nobody():
    found = calibrated(*flights("P", "A", 30, 2, power=1.3), *flights("A", "B", 30, 1))
    assert found["A"].direct.exponent == pytest.approx(1.3)
    assert (found["A"].factor, found["B"].factor) == (None, None)


def test_the_principals_own_repeats_show_the_run_changing():
    assert calibrated(*flights("P", "P", 5, 0.5))["P"].direct.median_ratio == 2


def test_the_power_model_agrees_with_scipys_regression():
    random = np.random.default_rng(3)
    x = random.lognormal(8, 1, 25)
    y = 3 * x**0.9 * random.lognormal(0, 0.4, 25)
    found = compare_counts([*x, 0], [*y, 50])
    fit = stats.linregress(np.log(x), np.log(y / x))
    assert (found.pairs, found.exponent, found.p) == pytest.approx((25, fit.slope + 1, fit.pvalue))


def test_an_absent_principal_is_named():
    with pytest.raises(BadInput, match="P made none of the surveys"):
        calibrated(*flights("A", "B", 2, 1))
