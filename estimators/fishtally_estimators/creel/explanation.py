"""How an estimate came about: its strata, their days, and the sources of its variance."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from fishtally_estimators.creel.calendar import Stratum
from fishtally_estimators.creel.flags import BIT, Flag, flags_in
from fishtally_estimators.creel.results import Block, Estimate, known
from fishtally_estimators.creel.strata import Expanded, Strata


@dataclass(frozen=True)
class Variance:
    """The two terms of equations [13] and [17], and what the rules for gaps add to them."""

    between_days: float
    within_days: float
    gaps: float


@dataclass(frozen=True)
class DayWorking:
    date: dt.date
    hours: float
    counts: tuple[float, ...]
    effort: float
    effort_se: float | None
    rate: float | None  # per angler-hour; None for effort itself
    rate_se: float | None
    estimate: float | None
    variance: float  # its unknown parts stand as zero; see `flags`
    flags: tuple[Flag, ...]
    count_rows: tuple[int, ...]
    interview_rows: tuple[int, ...]  # those behind the rate: other days' if it is borrowed


@dataclass(frozen=True)
class StratumWorking:
    stratum: Stratum
    open_days: int
    estimate: float | None
    variance: Variance | None  # as it enters totals
    formula: str
    flags: tuple[Flag, ...]
    days: tuple[DayWorking, ...]


@dataclass(frozen=True)
class Explanation:
    """For a rate or a share, `strata` work out its numerator and `divided_by` its denominator."""

    estimate: Estimate
    formula: str
    variance: Variance | None
    df: float | None
    strata: tuple[StratumWorking, ...]
    divided_by: tuple[StratumWorking, ...]


def explain(
    strata: Strata, members: list[int], estimate: Estimate, block: Block, row: int, column: int
) -> Explanation:
    def workings(expanded: Expanded) -> tuple[StratumWorking, ...]:
        own = min(column, expanded.estimate.shape[1] - 1)  # all rates share one column of effort
        return tuple(_stratum(strata, expanded, stratum, own) for stratum in members)

    totals, cell = block.totals, (row, column)
    variance = df = None
    if estimate.se is not None:
        variance = _split(estimate.se**2, totals.between[cell], totals.within[cell])
        df = float(totals.df[cell]) if estimate.se else None
    formula = "The estimates of the known strata add up, and so do their variances [25, 26]."
    if block.denominator:
        formula = "p = Y / X, each added over the known strata; variance v(Y − p X) / X²."
    divided_by = workings(block.denominator) if block.denominator else ()
    return Explanation(estimate, formula, variance, df, workings(block.expanded), divided_by)


def _split(total: float, between: float, within: float) -> Variance:
    gaps = total - between - within
    return Variance(float(between), float(within), float(gaps) if gaps > 1e-9 * total else 0.0)


def _stratum(strata: Strata, expanded: Expanded, stratum: int, column: int) -> StratumWorking:
    between, within, floor, borrowed = (term[stratum, column] for term in expanded.terms)
    is_known = expanded.known[stratum]
    if not is_known:
        formula = "Unknown, and left out of totals."
    elif expanded.flags[stratum] & BIT[Flag.ONE_SAMPLED_DAY]:
        formula = "D × the one day; variance (D × day × CV)², with other strata's CV between days."
    else:
        formula = "D × the mean day [11, 15]; variance " + (
            "D² s² / d, since part of a day's variance is unknown"
            if floor > between + within
            else "D (D − d) s² / d + (D / d) Σ v(day) [13, 17]"
        )
        formula += ", plus (D / d)² (Σ E se(R))² for the borrowed rate" * bool(borrowed)
        systematic = bool(strata.calendar.systematic[stratum])
        formula += "; s² is from successive differences [19]" * systematic + "."
    total = max(between + within, floor) + borrowed
    days = range(*strata.days.stratum.searchsorted([stratum, stratum + 1]))
    return StratumWorking(
        stratum=strata.calendar.strata[stratum],
        open_days=int(strata.open_days[stratum]),
        estimate=float(expanded.estimate[stratum, column]) if is_known else None,
        variance=_split(total, between, within) if is_known else None,
        formula=formula,
        flags=flags_in(int(expanded.flags[stratum])),
        days=tuple(_day(strata, expanded, day, column) for day in days),
    )


def _day(strata: Strata, expanded: Expanded, day: int, column: int) -> DayWorking:
    days, daily, cell = strata.days, expanded.daily, (day, column)
    survey, rates, row = days.survey, days.rates, days.row[day]
    flags, group = flags_in(int(daily.flags[day])), days.rate_group[day]
    rated = daily is not days.effort and rates.interviews[group] > 0
    rated = rated and Flag.ASSUMED_NO_CATCH not in flags
    parties = rates.party[slice(*rates.group.searchsorted([group, group + 1]))]
    effort_variance = (
        np.nan if days.effort.variance_is_partial[day] else days.effort.variance[day, 0]
    )
    rate_has_se = rated and not rates.has_lone_interview[group]
    return DayWorking(
        date=dt.date.fromordinal(survey.calendar.date[row]),
        hours=float(survey.calendar.hours[row]),
        counts=tuple(survey.counts.anglers[days.day_of_count == day].tolist()),
        effort=float(days.effort.estimate[day, 0]),
        effort_se=known(np.sqrt(effort_variance)),
        rate=float(daily.rate[cell]) if rated else None,
        rate_se=float(np.sqrt(daily.rate_variance[cell])) if rate_has_se else None,
        estimate=None if Flag.UNKNOWN_RATE in flags else float(daily.estimate[cell]),
        variance=float(daily.variance[cell]),
        flags=flags,
        count_rows=tuple(np.flatnonzero(survey.counts.day_of_row == row).tolist()),
        interview_rows=tuple(sorted(survey.parties.row[parties].tolist())) if rated else (),
    )
