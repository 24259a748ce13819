"""How many fish to examine for marks, and how many to sample for scales."""

import math
from bisect import bisect_left

from scipy.special import ndtri

from fishtally_estimators.errors import BadInput, check_share
from fishtally_estimators.weir.recapture.petersen import chapman_variance


def expected_cv(run: int, marked: int, examined: int) -> float:
    """The CV of Chapman's estimate, if the recaptures are as many as expected.

    >>> round(expected_cv(run=10_000, marked=1_000, examined=600), 3)
    0.117
    """
    for name, fish in (("marked", marked), ("examined", examined)):
        if not 1 <= fish <= run:
            raise BadInput("must be from 1 to the size of the run", column=name)
    recaptured = marked * examined / run
    estimate = (marked + 1) * (examined + 1) / (recaptured + 1) - 1
    return math.sqrt(chapman_variance(marked, examined, recaptured)) / estimate


def fish_to_examine(run: int, marked: int, *, target_cv: float = 0.15) -> int:
    """The fewest that give this CV, and at least one recapture on average."""
    check_share(target_cv, "target_cv")
    expected_cv(run, marked, run)
    sizes = range(math.ceil(run / marked), run + 1)
    return sizes[
        bisect_left(sizes, True, key=lambda size: expected_cv(run, marked, size) <= target_cv)
    ]


def scales_to_sample(within: float = 0.05, level: float = 0.95, *, unreadable: float = 0) -> int:
    """Thompson's (1992) size, for every age's share to be `within` its true value at once.

    The worst case is m equal classes, for some small m.

    >>> scales_to_sample(), scales_to_sample(unreadable=0.15)
    (510, 600)
    """
    check_share(level)
    if not 1e-4 <= within < 1:
        raise BadInput(f"must lie between 0.0001 and 1, not {within}", column="within")
    if not 0 <= unreadable < 1:
        raise BadInput("must be at least 0 and less than 1", column="unreadable")
    worst = max(ndtri(1 - (1 - level) / (2 * m)) ** 2 * (m - 1) / m**2 for m in range(2, 50))
    return math.ceil(round(math.ceil(worst / within**2) / (1 - unreadable), 9))
