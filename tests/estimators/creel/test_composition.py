from math import sqrt

import pytest

from fishtally_estimators.creel import harvest_composition
from tests.estimators.creel.small_surveys import (
    columns,
)


def composition(*lines):
    return harvest_composition(columns("interview species kept age length_mm", lines))


def test_lone_fish_give_the_binomial_standard_error():
    young, old = composition(
        ("a", "coho", 1, "1.10", 700),
        ("b", "coho", 1, "1.9", 500),
        ("c", "coho", 1, "1.9", 540),
        ("d", "coho", 1, "1.9", None),
        ("e", "coho", 3, None, None),
        ("f", "coho", 0, "1.9", 300),
    ).ages
    assert (young.age, young.n, old.age, old.length_se) == ("1.9", 3, "1.10", None)
    assert (young.proportion, young.proportion_se) == pytest.approx((0.75, sqrt(0.75 * 0.25 / 3)))
    assert (young.length_mm, young.length_se) == pytest.approx((520, 20))


def test_a_partys_fish_count_as_one_sample():
    lines = [("a", "coho", 1, None, 549)] * 5 + [("b", "coho", 1, None, 550)] * 5
    short, long = composition(*lines).lengths
    assert (short.from_mm, short.below_mm, long.from_mm) == (500, 550, 550)
    assert (short.proportion, short.proportion_se) == pytest.approx((0.5, 0.5))
