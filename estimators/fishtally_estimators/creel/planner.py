"""Next season's precision, from a past season's variance between and within days.

With d of D days and r counts a day, a stratum's total has the variance

    D^2 (other + counts / r) / d - D between

where `counts / r` is the part of a day's variance that comes from its counts, `other` is all the
rest, and `between` is the part of `other` that is true difference between days.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import diags_array

from fishtally_estimators.columns import Floats, Ints
from fishtally_estimators.creel.calendar import Stratum
from fishtally_estimators.creel.days import Daily
from fishtally_estimators.creel.estimate import CreelResult
from fishtally_estimators.creel.flags import Flag
from fishtally_estimators.creel.measures import FATES, Measure, catch_by_species, exposure
from fishtally_estimators.creel.rates import divide, summing
from fishtally_estimators.creel.schedule import days_wanted
from fishtally_estimators.creel.strata import Expanded, Strata
from fishtally_estimators.creel.totals import Scope
from fishtally_estimators.errors import BadInput

# A variance from four days is often half or twice the truth, and an allocation would chase that
# noise. Each is therefore averaged with what the pooled CV implies, given this many df.
_POOLED_DF = 4


@dataclass(frozen=True)
class Plan:
    """`days` is by (section, day type), for each month and shift. `draw_schedule` takes it."""

    days: dict[tuple[str, str], int]
    counts: int
    clerk_days: int  # over a season like the past one; a shift counts as a day
    cv: float  # above `expected_cv` of these days, since they were chosen from the same data
    reached: bool  # False if sampling every open day would still miss the target
    missing: tuple[Stratum, ...]  # unknown last season, and so not part of the CV


def expected_cv(
    past: CreelResult,
    *,
    days: int | Mapping[Any, int] = 4,
    counts: int = 2,
    quantity: str = "kept",
    species: str | None = None,
) -> float:
    """The CV of a season's total, were it like `past`. `days` is as in `draw_schedule`."""
    season = _Season(past, Measure(quantity, species), counts)
    sampled = np.array([days_wanted(days, stratum) for stratum in season.strata])
    if not sampled.all():
        raise BadInput(f"{season.strata[sampled.argmin()]} needs a sampled day", column="days")
    return math.sqrt(season.variance(sampled).sum()) / season.total


def plan_survey(
    past: CreelResult,
    *,
    target_cv: float,
    counts: int = 2,
    quantity: str = "kept",
    species: str | None = None,
    min_days: int = 2,
) -> Plan:
    """The days for each section and day type that reach the target with the fewest clerk-days."""
    if not target_cv > 0:
        raise BadInput(f"{target_cv} is not above zero", column="target_cv")
    if min_days < 2:
        raise BadInput("a stratum needs 2 days to have a standard error", column="min_days")
    season = _Season(past, Measure(quantity, species), counts)
    places = [(stratum.section, stratum.day_type) for stratum in season.strata]
    cells = {place: index for index, place in enumerate(dict.fromkeys(places))}
    by_cell = summing(np.array([cells[place] for place in places]), len(cells))

    # Row k is each cell's variance and cost with min_days + k days.
    choices = np.arange(min_days, max(min_days, season.open_days.max()) + 1)
    variance = np.array([by_cell @ season.variance(days) for days in choices])
    cost = np.array([by_cell @ np.minimum(days, season.open_days) for days in choices]).astype(int)
    # An allocation is fitted to last season's errors, and so does worse than they promise: by
    # about sqrt(1 + relative variance of the estimated variance), which is 2 / df in a stratum.
    parts = season.variance(np.ones_like(season.open_days))
    variance *= np.sqrt(1 + divide(by_cell @ (2 * parts**2 / season.df), (by_cell @ parts) ** 2))
    allowed = (target_cv * season.total) ** 2
    chosen = _cheapest(variance, cost, allowed)
    planned = variance[chosen, range(len(cells))].sum()
    return Plan(
        days=dict(zip(cells, choices[chosen].tolist(), strict=True)),
        counts=counts,
        clerk_days=int(cost[chosen, range(len(cells))].sum()),
        cv=math.sqrt(planned) / season.total,
        reached=bool(planned <= allowed),
        missing=season.missing,
    )


def _cheapest(variance: Floats, cost: Ints, allowed: float) -> list[int]:
    """Exact, by dynamic programming: the least variance for each whole number of clerk-days."""
    least = np.full(cost[-1].sum() + 1, np.inf)
    least[0] = 0
    picks = []
    for variances, costs in zip(variance.T, cost.T, strict=True):
        options = np.full((len(costs), len(least)), np.inf)
        for option, added, price in zip(options, variances, costs, strict=True):
            option[price:] = least[: len(least) - price] + added
        picks.append(options.argmin(axis=0).astype(np.int8))
        least = options.min(axis=0)

    budget = int(np.argmax(least <= max(allowed, least.min())))
    chosen = []
    for pick, costs in zip(picks[::-1], cost.T[::-1], strict=True):
        chosen.append(int(pick[budget]))
        budget -= costs[chosen[-1]]
    return chosen[::-1]


class _Season:
    """The parts of each stratum's variance in the past season."""

    def __init__(self, past: CreelResult, measure: Measure, counts: int) -> None:
        if counts < 1:
            raise BadInput(f"{counts} is not 1 or more", column="counts")
        if measure.quantity not in ("effort", *FATES):
            raise BadInput("it must be effort, kept, released or caught", column="quantity")
        found = past.estimates._find(Scope(), measure)
        if not found or not found[0].estimate:
            raise BadInput("the past season saw none, so there is nothing to plan from")
        row, block, _, column = found
        strata, expanded, daily = past._analysis.strata, block.expanded, block.expanded.daily
        self.total, self.missing = found[0].estimate, row.missing
        self.strata, self.open_days = strata.calendar.strata, strata.open_days
        self.df = strata.df[:, 0]

        weight = self.open_days**2 * (expanded.known & (strata.sampled_days > 1))
        if not weight.any():
            raise BadInput("the past season has no stratum with two sampled days")
        shared = _shared_error(strata, daily, column) * strata.sampled_days / self.open_days**2
        s2, df = expanded.s2[:, column] + shared, self.df * (weight > 0)
        size = _typical_day(strata, expanded, column) ** 2
        pooled = divide(weight @ s2, weight @ size) * size
        steadied = (df * s2 + _POOLED_DF * pooled) / (df + _POOLED_DF)

        whole = ~daily.variance_is_partial
        whole_days = strata.sum @ whole

        def share(of_day: Floats) -> float:
            """Of the season's s^2, judged from the days whose variance is wholly known."""
            mean = divide(strata.sum @ (of_day * whole), whole_days)
            return float(divide(weight @ mean, weight @ (s2 * (whole_days > 0))))

        from_counts = daily.rate[:, column] ** 2 * strata.days.effort.variance[:, 0]
        within = share(daily.variance[:, column]) or 1
        # Estimated parts can come to more than their whole; they are then scaled down to it.
        scale = steadied / max(within, 1)
        change = share(from_counts * strata.days.passes / counts) - share(from_counts)
        self._day: Floats = steadied + scale * change
        self._between: Floats = steadied - scale * within

    def variance(self, days: Ints) -> Floats:
        sampled = np.minimum(days, self.open_days)
        variance: Floats = self.open_days * (self.open_days * self._day / sampled - self._between)
        return variance.clip(min=0)


def _typical_day(strata: Strata, expanded: Expanded, column: int) -> Floats:
    """The stratum's own effort at its section-month's rate, which is steadier than its own."""
    effort = strata.expand(strata.days.effort).estimate[:, 0] * expanded.known
    month = strata.calendar.section_month
    total = np.bincount(month, expanded.estimate[:, column] * expanded.known)
    day: Floats = effort / strata.open_days * divide(total, np.bincount(month, effort))[month]
    return day


def _shared_error(strata: Strata, daily: Daily, column: int) -> Floats:
    """The variance that s^2 cannot show: a borrowed party's luck moves several days together.

    It is that party's squared residual times the products of its weights in different days.
    """
    if not daily.flagged(Flag.BORROWED_RATE).any():
        return np.zeros(len(strata.open_days))
    days, calendar, parties = strata.days, strata.calendar, strata.days.survey.parties
    y, x = catch_by_species(days.survey).y[:, [column]].toarray()[:, 0], exposure(parties)
    section = calendar.section.codes[parties.day]
    residual = y - x * divide(np.bincount(section, y), np.bincount(section, x))[section]

    effort = strata.weight[days.stratum, 0] * days.effort.estimate[:, 0]
    in_days = diags_array(effort) @ days.rates.weights()[days.rate_group]
    in_strata = strata.sum @ in_days
    across_strata = in_strata.sum(axis=0) ** 2 - in_strata.power(2).sum(axis=0)
    # Days that move together also lower s^2, which adds the factor d / (d - 1).
    across_days = in_strata.power(2) - strata.sum @ in_days.power(2)
    products = across_strata + (strata.sampled_days / strata.df[:, 0]) @ across_days
    error: Floats = summing(calendar.stratum[parties.day], len(calendar.strata)) @ (
        products * residual**2
    )
    return error
