"""How well imputation recovers counts that are hidden from it, and so how far off it may be."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from fishtally_estimators.columns import Bools, Floats, Ints
from fishtally_estimators.index.imputation import fit, zeroed
from fishtally_estimators.index.peak_table import sum_by

FOLDS = 10
FEWEST_HIDDEN = 20
_SIZE_CLASSES = 5
_FEWEST_IN_CLASS = 100


class Errors(NamedTuple):
    """The relative variance of an imputed value at several sizes, and neighbours' correlation."""

    log_sizes: Floats
    relative_variances: Floats
    correlation: float

    def sd(self, values: Floats) -> Floats:
        sizes = np.log(np.maximum(values, 1e-9))
        sd: Floats = values * np.sqrt(np.interp(sizes, self.log_sizes, self.relative_variances))
        return sd


def recover_block(counts: Floats) -> Floats:
    """What each count is imputed as when it is hidden, with a tenth of the others."""
    streams, years = counts.shape
    folds = (np.arange(streams)[:, None] + np.arange(years)) % FOLDS
    counted, fish = ~np.isnan(counts), zeroed(counts)
    recovered = np.full_like(counts, np.nan)
    for fold in range(FOLDS):
        in_fold = folds == fold
        shown = (counted & ~in_fold).astype(np.float64)
        np.copyto(recovered, fit(shown, fish * shown), where=counted & in_fold)
    return recovered


def recover_yearly(completed: Floats, counts: Floats) -> Floats:
    """What each count is imputed as, against the years before it, when it alone is hidden."""
    values, fish = zeroed(completed), zeroed(counts)
    sizes = np.zeros_like(values)
    np.cumsum(values[:, :-1], axis=1, out=sizes[:, 1:])
    counted = ~np.isnan(counts)
    others = (sizes * counted).sum(axis=0) - sizes
    recovered = np.full_like(counts, np.nan)
    np.divide(
        sizes * (fish.sum(axis=0) - fish), others, out=recovered, where=counted & (others > 0)
    )
    return recovered


def measure_errors(counts: Floats, recovered: Floats, neighbourhoods: Ints) -> Errors:
    """The variances are NaN where too few counts could be hidden to tell."""
    usable = np.flatnonzero(recovered > 0)
    sizes = recovered.take(usable)
    misses = counts.take(usable) - sizes
    if len(sizes) < FEWEST_HIDDEN:
        return Errors(np.zeros(1), np.full(1, np.nan), 0.0)
    classes = min(max(len(sizes) // _FEWEST_IN_CLASS, 1), _SIZE_CLASSES)
    members = np.searchsorted(np.sort(sizes)[np.arange(1, classes) * len(sizes) // classes], sizes)
    number = np.bincount(members)
    filled = number > 0
    errors = Errors(
        np.bincount(members, np.log(sizes))[filled] / number[filled],
        np.bincount(members, misses**2)[filled] / np.bincount(members, sizes**2)[filled],
        0.0,
    )
    # Products over pairs of neighbours, as the square of each sum less its own squares.
    miss, sd = np.zeros_like(counts), np.zeros_like(counts)
    miss.put(usable, misses)
    sd.put(usable, errors.sd(sizes))
    groups = int(neighbourhoods.max()) + 1
    shared, most = (
        (sum_by(neighbourhoods, groups, each) ** 2).sum() - (each**2).sum() for each in (miss, sd)
    )
    if most <= 1e-9 * (sd**2).sum():
        return errors
    return errors._replace(correlation=float(np.clip(shared / most, 0, 1)))


class SumErrors:
    """The errors of sums of one sub-region's imputed values.

    A sum misses by its own streams' errors, less its share of those of the counted streams, which
    set the year's level. Errors in one neighbourhood and year are correlated.
    """

    def __init__(
        self, expected: Floats, sd: Floats, missing: Bools, correlation: Floats, neighbours: Ints
    ) -> None:
        self._neighbourhoods, self._correlation = neighbours, correlation
        self._imputed, self._sd = np.where(missing, expected, 0), np.where(missing, sd, 0)
        counted_fish = np.where(missing, 0, expected).sum(axis=0)
        self._per_fish = np.zeros_like(counted_fish)
        np.divide(1, counted_fish, out=self._per_fish, where=counted_fish > 0)
        counted_sd = np.where(missing, 0, sd)
        sums = sum_by(neighbours, int(neighbours.max()) + 1, counted_sd)
        self._counted_apart = (counted_sd**2).sum(axis=0)
        self._counted_together = (sums**2).sum(axis=0)
        self._with_counted = self._sd * sums[neighbours]

    def variance(self, units: Ints, size: int) -> Floats:
        """Units by years. `units` is each stream's place among `size` of them."""
        overlaps = units * len(units) + self._neighbourhoods
        _, first, pieces = np.unique(overlaps, return_index=True, return_inverse=True)
        piece_sums = sum_by(pieces, len(first), self._sd)
        share = sum_by(units, size, self._imputed) * self._per_fish
        apart = sum_by(units, size, self._sd**2) + share**2 * self._counted_apart
        together = (
            sum_by(units[first], size, piece_sums**2)
            - 2 * share * sum_by(units, size, self._with_counted)
            + share**2 * self._counted_together
        )
        variance = (1 - self._correlation) * apart + self._correlation * together
        return np.where(share > 0, np.maximum(variance, 0), 0)


def limits(imputed: Floats, variance: Floats, level: float) -> tuple[Floats, Floats]:
    """Of a lognormal sum with this mean and variance."""
    relative = np.divide(variance, imputed**2, out=np.zeros_like(variance), where=imputed > 0)
    spread = np.sqrt(np.log1p(relative))
    reach = NormalDist().inv_cdf((1 + level) / 2) * spread
    median = imputed * np.exp(-(spread**2) / 2)
    return np.minimum(median * np.exp(-reach), imputed), np.maximum(median * np.exp(reach), imputed)
