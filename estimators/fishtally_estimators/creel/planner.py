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

from fishtally_estimators.columns import Floats, Ints
from fishtally_estimators.creel.calendar import Stratum
from fishtally_estimators.creel.estimate import CreelResult
from fishtally_estimators.creel.measures import FATES, Measure
from fishtally_estimators.creel.rates import divide, summing
from fishtally_estimators.creel.schedule import days_wanted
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
    cv: float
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

        weight = self.open_days**2 * (expanded.known & (strata.sampled_days > 1))
        if not weight.any():
            raise BadInput("the past season has no stratum with two sampled days")
        mean2 = (expanded.estimate[:, column] * expanded.known / self.open_days) ** 2
        # The spread between days does not show the error of a rate that they have all borrowed.
        shared = expanded.terms.borrowed[:, column] * strata.sampled_days / self.open_days**2
        s2, df = expanded.s2[:, column] + shared, (strata.sampled_days - 1) * (weight > 0)
        pooled = divide(weight @ s2, weight @ mean2) * mean2
        steadied = (df * s2 + _POOLED_DF * pooled) / (df + _POOLED_DF)

        section = np.unique([stratum.section for stratum in self.strata], return_inverse=True)[1]
        whole = ~daily.variance_is_partial
        whole_days = strata.sum @ whole

        def share(of_day: Floats) -> Floats:
            """Of the section's s^2, judged from the days whose variance is wholly known."""
            mean = divide(strata.sum @ (of_day * whole), whole_days)
            base = np.bincount(section, weight * s2 * (whole_days > 0))
            return divide(np.bincount(section, weight * mean), base)[section]

        from_counts = daily.rate[:, column] ** 2 * strata.days.effort.variance[:, 0]
        within = share(daily.variance[:, column])
        # Estimated parts can come to more than their whole; they are then scaled down to it.
        scale = steadied / np.maximum(within, 1)
        change = share(from_counts * strata.days.passes / counts) - share(from_counts)
        self._day = steadied + scale * change
        self._between = np.where(within > 0, steadied - scale * within, 0)

    def variance(self, days: Ints) -> Floats:
        sampled = np.minimum(days, self.open_days)
        return np.maximum(
            self.open_days * (self.open_days * self._day / sampled - self._between), 0
        )
