"""Takes each kind of measure from days to strata to totals, and gives it limits and flags."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from fishtally_estimators.columns import Columns, Floats, Ints
from fishtally_estimators.creel import intervals
from fishtally_estimators.creel.bootstrap import bootstrap_limits
from fishtally_estimators.creel.days import Daily, SampledDays
from fishtally_estimators.creel.flags import BIT, Flag, Notice, flags_in
from fishtally_estimators.creel.measures import Measure, Responses, harvest_by_origin
from fishtally_estimators.creel.rates import divide, summing
from fishtally_estimators.creel.results import Block
from fishtally_estimators.creel.single_count import apply_effort_model
from fishtally_estimators.creel.strata import Expanded, Strata, Terms
from fishtally_estimators.creel.survey import Survey
from fishtally_estimators.creel.totals import Scopes, Totals

Interval = Literal["log-t", "normal", "bootstrap"]


@dataclass(frozen=True)
class Options:
    assume_no_catch: bool
    interval: Interval
    level: float
    seed: int | str
    hatchery_marks: tuple[str, ...]


class Analysis:
    def __init__(self, survey: Survey, options: Options, effort_model: Columns | None) -> None:
        hours_per_angler, unmodelled = None, np.zeros(0, np.int64)
        if effort_model is not None:
            survey, hours_per_angler, unmodelled = apply_effort_model(survey, effort_model)
        self.survey, self.options = survey, options
        self.days = SampledDays(survey, hours_per_angler)
        self.strata = Strata(self.days)
        self.scopes = Scopes(survey.calendar.strata, self.strata.df)

        # Flags of days that are not in the sample, for each row of the calendar.
        self._left_out = np.zeros(len(survey.calendar.date), np.int64)
        self._left_out[np.setdiff1d(survey.parties.day, self.days.row)] |= BIT[Flag.NO_COUNT]
        self._left_out[unmodelled] |= BIT[Flag.OUTSIDE_MODEL]
        strays = {(notice.section, notice.month) for notice in survey.off_calendar}
        self._flags: Ints = BIT[Flag.OFF_CALENDAR] * np.array(
            [stratum[:2] in strays for stratum in survey.calendar.strata]
        )
        np.bitwise_or.at(self._flags, survey.calendar.stratum, self._left_out)
        self.effort = self._block(self._expand(self.days.effort), None, None)

    def catch(self, responses: Responses) -> Block:
        daily = self.days.expand(responses, assume_none=self.options.assume_no_catch)
        one_fish = self._worth_of_one(self.days.rates.angler_hours)
        return self._block(self._expand(daily), responses.y, one_fish)

    def part_of_effort(self, responses: Responses) -> Block:
        """Assuming no catch says nothing of what anglers were after, so this always borrows."""
        one_party = self._worth_of_one(self.days.rates.interviews)
        return self._block(self._expand(self.days.expand(responses)), responses.y, one_party)

    def catch_rates(self, catch: Block) -> Block:
        top, effort = catch.expanded, self.effort.expanded
        # Effort takes the catch's gaps, so that the three variances follow one formula.
        bottom = self.strata.expand(replace(self.days.effort, flags=top.daily.flags))
        totals = self.scopes.ratio(top, bottom, self.strata.covariance_with_effort(top.daily))
        hours = self.scopes.sum @ (effort.estimate * top.known[:, None])
        limits = self._limits(totals, divide(catch.limits[1], hours))
        measures = [m._replace(quantity=f"{m.quantity}_per_hour") for m in catch.measures]
        return Block(measures, totals, limits, top, effort)

    def marked_shares(self) -> Block:
        responses = harvest_by_origin(self.survey, self.options.hatchery_marks)
        whole = self._expand(self.days.expand(responses, assume_none=self.options.assume_no_catch))
        width = len(responses.measures) // 4
        runs = [slice(start, start + width) for start in range(0, 4 * width, width)]
        hatchery, other, checked, unchecked = (whole.columns(run) for run in runs)
        # other = checked - hatchery, so its variance gives away their covariance.
        covariance = Terms(
            *(
                (h + c - o) / 2
                for h, c, o in zip(hatchery.terms, checked.terms, other.terms, strict=True)
            )
        )
        totals = self.scopes.ratio(hatchery, checked, covariance)
        some_unchecked = self.scopes.sum @ unchecked.estimate > 0
        flags = totals.flags | BIT[Flag.UNCHECKED_MARKS] * some_unchecked
        totals = replace(totals, estimate=totals.estimate.clip(max=1), flags=flags)

        calendar = self.survey.calendar
        by_stratum = summing(calendar.stratum[self.survey.parties.day], len(calendar.strata))
        parties = self.scopes.sum @ (by_stratum @ responses.y[:, runs[2]].sign()).toarray()
        limits = intervals.wilson(
            totals.estimate, totals.se, totals.df, parties, self.options.level
        )
        measures = [Measure("marked_share", m.species) for m in hatchery.daily.measures]
        return Block(measures, totals, _unknown_without_se(totals, limits), hatchery, checked)

    def notices(self, catch: Block) -> tuple[Notice, ...]:
        calendar, notices = self.survey.calendar, list(self.survey.off_calendar)
        whole_stratum = BIT[Flag.NO_SAMPLED_DAY] | BIT[Flag.ONE_SAMPLED_DAY]
        flags = (self.effort.expanded.flags | catch.expanded.flags) & whole_stratum
        for stratum, bits in zip(calendar.strata, flags.tolist(), strict=True):
            notices += [Notice(flag, *stratum) for flag in flags_in(bits)]
        flags = self._left_out.copy()
        flags[self.days.row] |= catch.expanded.daily.flags & ~BIT[Flag.SINGLE_COUNT_METHOD]
        for row in np.flatnonzero(flags).tolist():
            stratum = calendar.strata[int(calendar.stratum[row])]
            date = dt.date.fromordinal(calendar.date[row])
            notices += [Notice(flag, *stratum, date) for flag in flags_in(int(flags[row]))]
        return tuple(sorted(notices, key=lambda n: (n.section, n.month, n.date or dt.date.min)))

    def _expand(self, daily: Daily) -> Expanded:
        expanded = self.strata.expand(daily)
        irrelevant = BIT[Flag.NO_COUNT] if daily is self.days.effort else 0
        return replace(expanded, flags=expanded.flags | self._flags & ~irrelevant)

    def _block(self, expanded: Expanded, y: csr_array | None, one: Floats | None) -> Block:
        totals, options = self.scopes.total(expanded), self.options
        unseen = 0 * totals.estimate if one is None else one * intervals.most_unseen(options.level)
        resampled = None
        if options.interval == "bootstrap":
            resampled = bootstrap_limits(
                self.strata, self.scopes, expanded, y, totals, options.level, options.seed
            )
        limits = self._limits(totals, unseen, resampled)
        return Block(expanded.daily.measures, totals, limits, expanded)

    def _limits(
        self, totals: Totals, unseen: Floats, resampled: intervals.Limits | None = None
    ) -> intervals.Limits:
        """`unseen` is the upper limit where none was seen."""
        estimate, level = totals.estimate, self.options.level
        if self.options.interval == "normal":
            return intervals.normal(estimate, totals.se, level)
        lower, upper = resampled or intervals.log_t(estimate, totals.se, totals.df, level)
        upper = np.where(estimate == 0, np.maximum(upper, unseen), upper)
        return _unknown_without_se(totals, (lower, upper))

    def _worth_of_one(self, sample_size: Floats | Ints) -> Floats:
        """What one more in the sample would add to each total: (D / d) E / size on its day.

        Days are weighted by their effort, which is where an unseen fish would have been.
        """
        days = self.days
        effort = self.strata.weight[days.stratum] * days.effort.estimate
        size = sample_size[days.rate_group, None]
        worth = self.strata.sum @ divide(effort**2, size)
        sampled_effort = self.strata.sum @ (effort * (size > 0))
        return divide(self.scopes.sum @ worth, self.scopes.sum @ sampled_effort)


def _unknown_without_se(totals: Totals, limits: intervals.Limits) -> intervals.Limits:
    unknown = np.isnan(totals.se)
    return np.where(unknown, np.nan, limits[0]), np.where(unknown, np.nan, limits[1])
