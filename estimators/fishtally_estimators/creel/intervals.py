"""Confidence limits for totals, rates and shares."""

from functools import lru_cache

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.special import ndtri, stdtrit

from fishtally_estimators.columns import Floats
from fishtally_estimators.creel.rates import divide

Limits = tuple[Floats, Floats]


def z_value(level: float) -> float:
    return float(ndtri((1 + level) / 2))


def t_value(df: Floats, level: float) -> Floats:
    t: Floats = np.exp(_log_t(level)(1 / np.maximum(df, 1)))
    return t


@lru_cache(maxsize=16)
def _log_t(level: float) -> Chebyshev:
    """log t is smooth in 1 / df. A year has 100,000 quantiles, too many to invert one by one."""
    return Chebyshev.interpolate(lambda u: np.log(stdtrit(1 / u, (1 + level) / 2)), 16, [0, 1])


def log_t(estimate: Floats, se: Floats, df: Floats, level: float) -> Limits:
    """Skewed to the right, as the sampling distribution of a catch is."""
    factor = np.exp(np.minimum(t_value(df, level) * divide(se, estimate), 100))
    # A zero has a standard error only when a one-day stratum borrows it, and has no logarithm.
    upper = np.where(estimate > 0, estimate * factor, z_value(level) * se)
    return estimate / factor, upper


def normal(estimate: Floats, se: Floats, level: float) -> Limits:
    """Griswold and Nielson's [27], floored at zero."""
    return np.maximum(estimate - z_value(level) * se, 0), estimate + z_value(level) * se


def most_unseen(level: float) -> float:
    """The largest Poisson mean that still gives a sample of none often enough: 3.0 at 90%."""
    return float(-np.log((1 - level) / 2))


def wilson(share: Floats, se: Floats, df: Floats, parties: Floats, level: float) -> Limits:
    """Wilson's limits on the effective sample size of Korn and Graubard (1998).

    That size is at most the number of parties, which also serves for a share of none or all.
    """
    z, spread = z_value(level), share * (1 - share)
    effective = divide(spread, (se * t_value(df, level) / z) ** 2)
    n = np.where(spread * se > 1e-12, np.minimum(effective, parties), parties).clip(min=1e-9)
    centre, reach = share + z**2 / (2 * n), z * np.sqrt(spread / n + z**2 / (4 * n**2))
    scale = 1 + z**2 / n
    return ((centre - reach) / scale).clip(0, share), ((centre + reach) / scale).clip(share, 1)
