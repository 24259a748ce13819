"""Simulated peak counts of pink salmon, for the demo and for measuring the intervals."""

import numpy as np

from fishtally_estimators.columns import Floats, Ints


def simulate_peaks(
    random: np.random.Generator,
    subregions: Ints,
    stock_groups: Ints,
    years: int,
    noise: float = 0.6,
) -> Floats:
    """Streams by years, with none missing. `noise` is a stream-year's own log SD.

    The imputation's model does not hold, as it does not in nature: stock groups have good and bad
    years of their own, streams drift, small ones are noisier, and some peaks are zero.
    """
    streams = len(subregions)
    size = random.normal(8.7, 1.2, (streams, 1))
    odd_years = 0.3 * (-1.0) ** np.arange(years)
    season = odd_years + random.normal(0, 0.35, (subregions.max() + 1, years))
    local = random.normal(0, noise / 2, (stock_groups.max() + 1, years))
    drift = random.normal(0, 0.05, (streams, years)).cumsum(axis=1)
    own = noise * np.exp(-0.1 * (size - 8.7)) * random.normal(0, 1, (streams, years))
    peaks = np.exp(size + season[subregions] + local[stock_groups] + drift + own)
    empty = random.random((streams, years)) < 0.01
    rounded: Floats = np.where(empty, 0, np.round(peaks))
    return rounded
