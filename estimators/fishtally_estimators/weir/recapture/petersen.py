"""The estimates that need no fitting, and the interval that all the estimates share."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from fishtally_estimators.errors import BadInput, check_share
from fishtally_estimators.weir.recapture.matrix import Matrix


@dataclass(frozen=True)
class Abundance:
    """All None when there is no estimate. `upper` alone is None when the interval has no top."""

    estimate: float | None = None
    se: float | None = None
    lower: float | None = None
    upper: float | None = None

    @property
    def cv(self) -> float | None:
        return self.se / self.estimate if self.estimate and self.se is not None else None


def with_interval(estimate: float, se: float, level: float) -> Abundance:
    """The transform-based interval: symmetric in the inverse cube root (Sprott 1981)."""
    h = float(ndtri((1 + level) / 2)) * se / (3 * estimate)
    upper = estimate / (1 - h) ** 3 if h < 1 else None
    return Abundance(estimate, se, estimate / (1 + h) ** 3, upper)


def chapman(marked: float, examined: float, recaptured: float, *, level: float = 0.95) -> Abundance:
    """Chapman's (1951) form of the pooled Petersen estimate. With no recaptures there is none.

    >>> found = chapman(marked=1000, examined=600, recaptured=60)
    >>> round(found.estimate), round(found.se), round(found.lower), round(found.upper)
    (9861, 1151, 7911, 12509)
    """
    check_share(level)
    if not 0 <= recaptured <= min(marked, examined):
        raise BadInput("must be from 0 to the fish marked and examined", column="recaptured")
    if not recaptured:
        return Abundance()
    estimate = (marked + 1) * (examined + 1) / (recaptured + 1) - 1
    variance = chapman_variance(marked, examined, recaptured)
    if not variance:
        # One sample lay wholly inside the other. The limit is the largest run that could do that.
        return Abundance(estimate, 0.0, estimate, estimate / ((1 - level) / 2) ** (1 / recaptured))
    return with_interval(estimate, math.sqrt(variance), level)


def chapman_variance(marked: float, examined: float, recaptured: float) -> float:
    spread = (marked + 1) * (examined + 1) * (marked - recaptured) * (examined - recaptured)
    return spread / ((recaptured + 1) ** 2 * (recaptured + 2))


def schaefer(matrix: Matrix) -> float | None:
    """Schaefer (1951). It has no standard error, and is biased wherever Petersen's is."""
    m = matrix.recoveries
    if not m.any():
        return None
    per_mark = matrix.released / m.sum(axis=1).clip(min=1)
    per_recovery = matrix.examined / m.sum(axis=0).clip(min=1)
    return float(per_mark @ m @ per_recovery)


def moment(matrix: Matrix) -> float | None:
    """Chapman and Junge (1956), for a square table. Its strata may come out negative."""
    m = matrix.recoveries
    if m.shape[0] != m.shape[1] or np.linalg.matrix_rank(m) < len(m):
        return None
    return float(matrix.examined @ np.linalg.solve(m, matrix.released))
