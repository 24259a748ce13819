"""A bootstrap that keeps the survey's stages: days, then counts and parties within a day.

Each stage redraws n - 1 of its n units and is rescaled for the share of days sampled (Rao and
Wu 1988), since a plain bootstrap of four days has only three quarters of the variance.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.special import ndtri

from fishtally_estimators.columns import Floats
from fishtally_estimators.creel.flags import BIT, Flag
from fishtally_estimators.creel.intervals import Limits, t_value, z_value
from fishtally_estimators.creel.lots import Lots
from fishtally_estimators.creel.strata import Expanded, Strata
from fishtally_estimators.creel.totals import Scopes, Totals

REPLICATES = 1000


def bootstrap_limits(
    strata: Strata,
    scopes: Scopes,
    expanded: Expanded,
    y: csr_array | None,
    totals: Totals,
    level: float,
    seed: int | str,
) -> Limits:
    """Percentiles, stretched by t / z because the spread is itself estimated from few days."""
    rows_of: list[list[int]] = [[] for _ in strata.calendar.strata]
    for row, members in enumerate(scopes.members):
        for stratum in members:
            rows_of[stratum].append(row)

    percentiles = np.zeros((2, *totals.estimate.shape))
    unfinished: dict[int, Floats] = {}
    for stratum, rows in enumerate(rows_of):
        errors = np.zeros((REPLICATES, totals.estimate.shape[1]))
        if expanded.known[stratum]:
            draws = _Draws(Lots(seed, "bootstrap", *strata.calendar.strata[stratum]))
            errors = _stratum_errors(strata, stratum, expanded, y, draws)
        for row in rows:
            unfinished[row] = unfinished.get(row, 0) + errors
            if stratum == scopes.members[row][-1]:
                tail = int((1 - level) / 2 * REPLICATES)
                percentiles[:, row] = np.sort(unfinished.pop(row), axis=0)[[tail, -1 - tail]]

    below, above = percentiles * t_value(totals.df, level) / z_value(level)
    return (totals.estimate + below.clip(max=0)).clip(min=0), totals.estimate + above.clip(min=0)


class _Draws:
    """Only PCG64's raw stream is used, which numpy promises to keep; a report can be remade."""

    def __init__(self, lots: Lots) -> None:
        self._bits = np.random.PCG64(lots.below(2**128))

    def uniform(self, columns: int) -> Floats:
        return ((self._bits.random_raw((REPLICATES, columns)) >> 12) + 0.5) / 2**52

    def weights(self, units: int) -> Floats:
        """The share of n - 1 redraws that falls to each of n units. A lone unit stays put."""
        if units == 1:
            return np.ones((REPLICATES, 1))
        drawn = (self.uniform(units - 1) * units).astype(np.int64)
        cells = drawn + units * np.arange(REPLICATES)[:, None]
        times = np.bincount(cells.ravel(), minlength=REPLICATES * units)
        return times.reshape(REPLICATES, units) / (units - 1)


def _stratum_errors(
    strata: Strata, stratum: int, expanded: Expanded, y: csr_array | None, draws: _Draws
) -> Floats:
    """Replicates of the stratum's total, less its estimate."""
    terms, daily, days = expanded.terms, expanded.daily, strata.days
    if expanded.flags[stratum] & BIT[Flag.ONE_SAMPLED_DAY]:
        se: Floats = np.sqrt(terms.variance()[stratum])
        return ndtri(draws.uniform(1)) * se

    sampled = np.flatnonzero(days.stratum == stratum)
    open_days, weight = strata.open_days[stratum], strata.weight[stratum]
    between = open_days * (draws.weights(len(sampled)) - 1 / len(sampled)) @ daily.estimate[sampled]

    within = np.zeros_like(between)
    for day in sampled.tolist():
        effort, rate = days.effort.estimate[day], daily.rate[day]
        if days.effort.variance[day, 0] > 0:
            counts = days.count_effort[days.day_of_count == day]
            effort = draws.weights(len(counts)) @ counts[:, None]
        if y is not None and days.fished[day] and not days.uninterviewed[day]:
            rate = _redrawn_rate(strata, day, y, draws)
        within += weight * (effort * rate - daily.estimate[day])

    sampled_share = len(sampled) / open_days
    errors: Floats = np.where(
        terms.floor[stratum] > terms.between[stratum] + terms.within[stratum],
        between,
        np.sqrt(1 - sampled_share) * between + np.sqrt(sampled_share) * within,
    )
    borrowing = sampled[daily.flagged(Flag.BORROWED_RATE)[sampled]]
    if y is not None and len(borrowing):
        pooled = _redrawn_rate(strata, days.rate_group[borrowing[0]], y, draws)
        errors += (
            weight * days.effort.estimate[borrowing].sum() * (pooled - daily.rate[borrowing[0]])
        )
    return errors


def _redrawn_rate(strata: Strata, group: int, y: csr_array, draws: _Draws) -> Floats:
    rates = strata.days.rates
    listed = np.arange(*rates.group.searchsorted([group, group + 1]))
    fish = y[rates.party[listed]].toarray()
    rate = np.zeros((REPLICATES, y.shape[1]))
    for kind in (rates.complete[listed], ~rates.complete[listed]):
        if kind.any():
            weights = draws.weights(int(kind.sum()))
            rate += weights * (kind.mean() / (weights @ rates.x[listed[kind], None])) @ fish[kind]
    return rate
