"""Effort and catch on each sampled day. Brackets are Griswold and Nielson's (2011) equations."""

from dataclasses import dataclass

import numpy as np

from fishtally_estimators.columns import Bools, Floats, Ints
from fishtally_estimators.creel.flags import BIT, Flag
from fishtally_estimators.creel.measures import Measure, Responses
from fishtally_estimators.creel.rates import RateEstimator, divide
from fishtally_estimators.creel.survey import Survey

_VARIANCE_UNKNOWN = (
    BIT[Flag.ONE_COUNT]
    | BIT[Flag.NEIGHBOURING_COUNTS]
    | BIT[Flag.SINGLE_COUNT_METHOD]
    | BIT[Flag.ONE_INTERVIEW]
    | BIT[Flag.BORROWED_RATE]
)


@dataclass(frozen=True)
class Daily:
    """A row for each sampled day, a column for each measure. Unknown variances stand as zero."""

    measures: list[Measure]
    estimate: Floats
    variance: Floats
    rate: Floats  # per angler-hour
    rate_variance: Floats
    flags: Ints

    def flagged(self, flag: Flag) -> Bools:
        return self.flags & BIT[flag] > 0

    @property
    def variance_is_partial(self) -> Bools:
        return self.flags & _VARIANCE_UNKNOWN > 0


class SampledDays:
    """The days that have a count, in calendar order, and the interviews that give their rates."""

    def __init__(self, survey: Survey, hours_per_angler: Floats | None = None) -> None:
        """`hours_per_angler` is 1 / P for each count in the single-count method [1]."""
        calendar, counts = survey.calendar, survey.counts
        self.survey = survey
        self.row, self.day_of_count, self.passes = np.unique(
            counts.day, return_inverse=True, return_counts=True
        )
        self.stratum = calendar.stratum[self.row]
        modelled = hours_per_angler is not None
        expansion = calendar.hours[counts.day] if hours_per_angler is None else hours_per_angler
        self.count_effort = counts.anglers * expansion  # [6]
        self.effort = self._effort(modelled)
        self._find_rates()

    def _effort(self, modelled: bool) -> Daily:
        counts, day, r = self.survey.counts, self.day_of_count, self.passes
        effort = np.bincount(day, self.count_effort) / r  # [7]
        squares = np.bincount(day, (self.count_effort - effort[day]) ** 2)
        variance = divide(squares, r * (r - 1))  # [12]

        gap = np.select(
            [
                effort == 0,
                np.full(len(r), modelled),
                r == 1,
                np.bincount(day, counts.neighbours) > 0,
            ],
            [
                BIT[Flag.NO_ANGLERS],
                BIT[Flag.SINGLE_COUNT_METHOD],
                BIT[Flag.ONE_COUNT],
                BIT[Flag.NEIGHBOURING_COUNTS],
            ],
        )
        flags = gap | BIT[Flag.DUPLICATE_PASS] * (np.bincount(day, counts.duplicated) > 0)
        variance, ones = np.where(gap, 0, variance)[:, None], np.ones((len(r), 1))
        return Daily([Measure("effort")], effort[:, None], variance, ones, 0 * ones, flags)

    def _find_rates(self) -> None:
        """A day's parties are a group. A stratum that has to borrow gets one more, its pool."""
        calendar, parties = self.survey.calendar, self.survey.parties
        days = len(self.row)
        own = np.flatnonzero(np.isin(parties.day, self.row))
        members, groups = [own], [np.searchsorted(self.row, parties.day[own])]
        self.fished = self.effort.estimate[:, 0] > 0
        self.uninterviewed = self.fished & (np.bincount(groups[0], minlength=days) == 0)

        borrowers, pool = np.unique(self.stratum[self.uninterviewed], return_inverse=True)
        stratum = calendar.stratum[parties.day]
        section_month = calendar.section_month[stratum]
        for group, borrower in enumerate(borrowers, start=days):
            start, stop = stratum.searchsorted([borrower, borrower + 1])
            if start == stop:
                wider = calendar.section_month[borrower]
                start, stop = section_month.searchsorted([wider, wider + 1])
            members.append(np.arange(start, stop))
            groups.append(np.full(stop - start, group))

        party, group_of = np.concatenate(members), np.concatenate(groups)
        systematic = parties.systematic[party] & (group_of < days)
        self.rates = RateEstimator(parties, party, group_of, days + len(borrowers), systematic)
        self.rate_group = np.arange(days)
        self.rate_group[self.uninterviewed] = days + pool

    def expand(self, responses: Responses, *, assume_none: bool = False) -> Daily:
        """Effort times the rate [14], with Goodman's (1960) variance of a product [16]."""
        rate, v_rate = (values[self.rate_group] for values in self.rates(responses.y))
        if assume_none:
            rate[self.uninterviewed] = v_rate[self.uninterviewed] = 0
        effort, v_effort = self.effort.estimate, self.effort.variance
        # A borrowed rate's error is shared between days, so it is the stratum that adds it.
        weight = np.maximum(effort**2 - v_effort, 0) * ~self.uninterviewed[:, None]
        variance = weight * v_rate + rate**2 * v_effort

        gap = np.select(
            [
                self.uninterviewed & assume_none,
                self.uninterviewed & (self.rates.interviews[self.rate_group] == 0),
                self.uninterviewed,
                self.fished & self.rates.has_lone_interview[self.rate_group],
            ],
            [
                BIT[Flag.ASSUMED_NO_CATCH],
                BIT[Flag.UNKNOWN_RATE],
                BIT[Flag.BORROWED_RATE],
                BIT[Flag.ONE_INTERVIEW],
            ],
        )
        flags = self.effort.flags | gap
        return Daily(responses.measures, effort * rate, variance, rate, v_rate, flags)
