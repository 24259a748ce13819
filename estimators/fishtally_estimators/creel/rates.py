"""The catch rate of a group of parties: one ratio estimator for both kinds of trip.

    R = sum(y) / sum(x)                                    [8, 20]
    v = sum((y - R x)^2) / (mean(x)^2 m (m - 1))           [9, 22 with the mean squared]

Numbers in brackets are the equations of Griswold and Nielson (2011).
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from fishtally_estimators.columns import Bools, Floats, Ints
from fishtally_estimators.creel.measures import exposure
from fishtally_estimators.creel.survey import Parties


def summing(group: Ints, groups: int) -> csr_array:
    """The matrix that adds up rows by their group."""
    return csr_array((np.ones(len(group)), (group, np.arange(len(group)))), (groups, len(group)))


def divide(top: NDArray[Any], bottom: NDArray[Any]) -> Floats:
    """Zero where there is nothing to divide by."""
    quotient: Floats = top / np.where(bottom > 0, bottom, np.inf)
    return quotient


class RateEstimator:
    """Rates for many groups at once. A party may be listed in several groups."""

    def __init__(
        self, parties: Parties, party: Ints, group: Ints, groups: int, systematic: Bools
    ) -> None:
        self.party, self.group, self.groups = party, group, groups
        self.x, self.complete = exposure(parties)[party], parties.complete[party]
        self.interviews = np.bincount(group, minlength=groups)
        self.angler_hours = np.bincount(group, (parties.anglers * parties.hours)[party], groups)

        # A sample is the trips of one kind within a group.
        samples, sample = np.unique(2 * group + self.complete, return_inverse=True)
        m, sum_x = np.bincount(sample), np.bincount(sample, self.x)
        w = m / self.interviews[samples // 2]
        self.has_lone_interview = np.bincount(samples // 2, m == 1, groups) > 0

        listed = summing(party, len(parties.row)).T
        by_sample, by_group = summing(sample, len(m)), summing(samples // 2, groups)
        self._ratio = csr_array(diags_array(1 / sum_x) @ by_sample @ listed)
        self._weigh_rates = by_group @ diags_array(w)  # [23]
        # [24] as printed omits the squared weights. A lone interview's variance is unknown.
        self._weigh_squares = by_group @ diags_array(divide(w**2 * m, sum_x**2 * (m - 1)))

        contrast = _successive_differences(sample, systematic)
        x = contrast @ self.x
        self._contrast = csr_array(contrast @ listed)
        self._sum, self._sum_times_x = by_sample, by_sample @ diags_array(x)
        self._sum_xx = (by_sample @ x**2)[:, None]

    def weights(self) -> csr_array:
        """What each party's y is multiplied by in each group's rate."""
        return csr_array(self._weigh_rates @ self._ratio)

    def __call__(self, y: csr_array) -> tuple[Floats, Floats]:
        """R and v(R), with a row for each group and a column for each of y's."""
        rate = (self._ratio @ y).toarray()
        y = self._contrast @ y
        # sum((y - R x)^2), multiplied out so that y can stay sparse.
        sum_yy = (self._sum @ y.power(2)).toarray()
        squares = sum_yy - rate * (2 * (self._sum_times_x @ y).toarray() - rate * self._sum_xx)
        squares[squares < 1e-12 * sum_yy] = 0
        return self._weigh_rates @ rate, self._weigh_squares @ squares


def _successive_differences(sample: Ints, systematic: Bools) -> csr_array:
    """[10]: where every Nth party was interviewed, (this - last) / sqrt(2) stands for each."""
    follows = np.flatnonzero(systematic & (np.diff(sample, prepend=-1) == 0))
    plain, half = np.flatnonzero(~systematic), np.full(len(follows), np.sqrt(0.5))
    values = np.concatenate([np.ones(len(plain)), half, -half])
    cells = np.concatenate([plain, follows, follows]), np.concatenate([plain, follows, follows - 1])
    return csr_array((values, cells), (len(sample), len(sample)))
