"""From d sampled days to all D days of a stratum.

    total    = D mean(day)                                     [11, 15]
    variance = D (D - d) s^2 / d + (D / d) sum(v(day))         [13, 17]

Numbers in brackets are the equations of Griswold and Nielson (2011).
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fishtally_estimators.columns import Bools, Floats, Ints
from fishtally_estimators.creel.days import Daily, SampledDays
from fishtally_estimators.creel.flags import BIT, Flag
from fishtally_estimators.creel.rates import divide, summing


class Terms(NamedTuple):
    """The terms of each stratum's variance. Each is a quadratic form, and so has a covariance."""

    between: Floats
    within: Floats
    floor: Floats  # D^2 s^2 / d, where part of a day's variance is unknown
    borrowed: Floats  # from a rate that several days share

    def variance(self) -> Floats:
        return np.maximum(self.between + self.within, self.floor) + self.borrowed


@dataclass(frozen=True)
class Expanded:
    """A row for each stratum, a column for each measure. Unknown strata hold zeros."""

    daily: Daily
    estimate: Floats
    terms: Terms
    s2: Floats
    known: Bools
    flags: Ints

    def columns(self, run: slice) -> "Expanded":
        day = self.daily
        values = (a[:, run] for a in (day.estimate, day.variance, day.rate, day.rate_variance))
        estimate, variance, rate, rate_variance = values
        return replace(
            self,
            daily=Daily(day.measures[run], estimate, variance, rate, rate_variance, day.flags),
            estimate=self.estimate[:, run],
            terms=Terms(*(term[:, run] for term in self.terms)),
            s2=self.s2[:, run],
        )


class Strata:
    """The two-stage design: days within strata, and counts and interviews within days."""

    def __init__(self, days: SampledDays) -> None:
        calendar = days.survey.calendar
        self.days, self.calendar = days, calendar
        self.open_days = np.bincount(calendar.stratum)
        self.sampled_days = np.bincount(days.stratum, minlength=len(calendar.strata))
        self.one_day = (self.sampled_days == 1) & (self.open_days > 1)
        self.df = np.maximum(self.sampled_days - 1, 1)[:, None]
        self.sum = summing(days.stratum, len(calendar.strata))
        self.weight = divide(self.open_days, self.sampled_days)[:, None]  # D / d
        interviews = self.sum @ days.rates.interviews[: len(days.row)]
        self.sizes = np.column_stack([self.open_days, self.sampled_days, interviews.astype(int)])

    def expand(self, daily: Daily) -> Expanded:
        flags = np.zeros(len(self.open_days), np.int64)
        np.bitwise_or.at(flags, self.days.stratum, daily.flags)
        known = (self.sampled_days > 0) & (flags & BIT[Flag.UNKNOWN_RATE] == 0)
        # A stratum of one open day has no variance between days, but may lack the one within.
        one_day = known & (self.one_day | (self.sampled_days == 1) & self._partial(daily))
        flags |= BIT[Flag.NO_SAMPLED_DAY] * (self.sampled_days == 0)
        flags |= BIT[Flag.ONE_SAMPLED_DAY] * one_day

        estimate = self.weight * (self.sum @ daily.estimate)
        s2 = self.sum @ self._deviations(daily.estimate) ** 2 / self.df  # [18, 19]
        terms = self._terms(daily, s2, daily.variance, self._shared_rate_variance(daily))
        expanded = Expanded(daily, estimate, terms, s2, known, flags)
        if one_day.any():
            floor = np.where(one_day[:, None], self._lent_variance(expanded), terms.floor)
            expanded = replace(expanded, terms=terms._replace(floor=floor))
        return expanded

    def covariance_with_effort(self, daily: Daily) -> Terms:
        """On one day, cov(E R, E) = R v(E), since counts and interviews are independent."""
        effort = self.days.effort
        products = self._deviations(daily.estimate) * self._deviations(effort.estimate)
        s2 = self.sum @ products / self.df
        return self._terms(daily, s2, daily.rate * effort.variance, np.zeros_like(s2))

    def _terms(self, daily: Daily, s2: Floats, v_day: Floats, borrowed: Floats) -> Terms:
        open_days, unsampled = self.open_days[:, None], self.open_days - self.sampled_days
        return Terms(
            between=self.weight * unsampled[:, None] * s2,
            within=self.weight * (self.sum @ v_day),
            floor=self.weight * open_days * self._partial(daily)[:, None] * s2,
            borrowed=borrowed,
        )

    def _partial(self, daily: Daily) -> Bools:
        partial_days: Floats = self.sum @ daily.variance_is_partial
        return partial_days > 0

    def _deviations(self, values: Floats) -> Floats:
        """From the stratum's mean [18], or for systematic days from the day before [19]."""
        stratum = self.days.stratum
        deviations = values - divide(self.sum @ values, self.sampled_days[:, None])[stratum]
        systematic = np.flatnonzero(self.calendar.systematic[stratum])
        follows = np.diff(stratum, prepend=-1)[systematic, None] == 0
        deviations[systematic] = (values[systematic] - values[systematic - 1]) * follows / 2**0.5
        return deviations

    def _shared_rate_variance(self, daily: Daily) -> Floats:
        """(D / d)^2 (sum of E se(R) over the borrowing days)^2."""
        days = np.flatnonzero(daily.flagged(Flag.BORROWED_RATE))
        errors = self.days.effort.estimate[days] * np.sqrt(daily.rate_variance[days])
        variance: Floats = (self.weight * (self.sum[:, days] @ errors)) ** 2
        return variance

    def _lent_variance(self, expanded: Expanded) -> Floats:
        """(D x day x CV)^2, with the CV between days of the nearest strata that have one.

        Those are the section's other strata that month, else the whole month's, else the CV is 1.
        Where the one day was zero, their mean day stands in for it, so the variance is not.
        """
        mean_day = expanded.estimate / self.open_days[:, None]
        lenders = (expanded.known & (self.sampled_days > 1))[:, None] & (expanded.s2 > 0)
        df = self.df * lenders
        cv2, typical_day = np.ones_like(mean_day), np.zeros_like(mean_day)
        months = np.unique([s.month for s in self.calendar.strata], return_inverse=True)[1]
        for group in (months, self.calendar.section_month):
            pool = summing(group, group.max() + 1)
            pooled_df = (pool @ df)[group]
            for lent, own in ((cv2, divide(expanded.s2, mean_day**2)), (typical_day, mean_day)):
                np.copyto(lent, divide((pool @ (df * own))[group], pooled_df), where=pooled_df > 0)
        day = np.where(mean_day > 0, mean_day, typical_day)
        return np.square(self.open_days[:, None] * day) * cv2
