"""Sums over strata [25, 26], and ratios of those sums."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishtally_estimators.columns import Bools, Floats, Ints
from fishtally_estimators.creel.calendar import Stratum
from fishtally_estimators.creel.flags import BIT, Flag
from fishtally_estimators.creel.rates import divide, summing
from fishtally_estimators.creel.strata import Expanded, Terms


class Scope(NamedTuple):
    """What an estimate covers. None has been summed over."""

    section: str | None = None
    month: str | None = None
    day_type: str | None = None
    period: str | None = None


@dataclass(frozen=True)
class Totals:
    """A row for each scope, a column for each measure. NaN is unknown."""

    estimate: Floats
    se: Floats
    df: Floats
    between: Floats
    within: Floats
    flags: Ints


class Scopes:
    """Every stratum and every total, and which strata each is made of."""

    def __init__(self, strata: tuple[Stratum, ...], df: Ints) -> None:
        members: dict[tuple[str | None, ...], list[int]] = {}
        for index, (section, month, day_type, period) in enumerate(strata):
            for key in {
                (section, month, day_type, period),
                (section, month, day_type, None),
                (section, month, None, None),
                (section, None, None, None),
                (None, month, day_type, None),
                (None, month, None, None),
                (None, None, day_type, None),
                (None, None, None, None),
            }:
                members.setdefault(key, []).append(index)
        # Each total follows its parts.
        keys = sorted(members, key=lambda key: [(part is None, part) for part in key])
        self.scopes = [Scope(*key) for key in keys]
        self.members = [members[key] for key in keys]
        self.index = {scope: row for row, scope in enumerate(self.scopes)}
        self.own_row = np.array([self.index[Scope(*stratum)] for stratum in strata])

        # A link joins a scope to one of its strata.
        self._stratum = np.concatenate(self.members)
        self._scope = np.arange(len(keys)).repeat([len(strata) for strata in self.members])
        self._sum_links = summing(self._scope, len(keys))
        self.sum = self._sum_links @ summing(self._stratum, len(strata)).T
        self._df = df

    def total(self, expanded: Expanded) -> Totals:
        known = expanded.known[:, None]
        variance = expanded.terms.variance() * known
        return self._finish(
            expanded,
            np.where(self.sum @ known > 0, self.sum @ (expanded.estimate * known), np.nan),
            self.sum @ variance,
            self.sum @ (variance**2 / self._df),
            self.sum @ (expanded.terms.between * known),
            self.sum @ (expanded.terms.within * known),
        )

    def ratio(self, top: Expanded, bottom: Expanded, covariance: Terms) -> Totals:
        """p = top / bottom over the strata where top is known; v(p) = v(top - p bottom) / bottom^2.

        A one-day stratum's covariance is unknown. Zero errs on the wide side.
        """
        known = top.known[:, None]
        base = self.sum @ (bottom.estimate * known)
        ratio = divide(self.sum @ (top.estimate * known), base)
        stratum, p = self._stratum, ratio[self._scope]
        twice = 2 * (top.flags & BIT[Flag.ONE_SAMPLED_DAY] == 0)[:, None]
        terms = Terms(
            *(
                np.maximum(a[stratum] - p * ((twice * ab)[stratum] - p * b[stratum]), 0)
                for a, b, ab in zip(top.terms, bottom.terms, covariance, strict=True)
            )
        )
        scale = divide(known[stratum] * 1.0, base[self._scope] ** 2)
        variance = terms.variance() * scale
        return self._finish(
            top,
            np.where(base > 0, ratio, np.nan),
            self._sum_links @ variance,
            self._sum_links @ (variance**2 / self._df[stratum]),
            self._sum_links @ (terms.between * scale),
            self._sum_links @ (terms.within * scale),
        )

    def merge_flags(self, flags: Ints) -> Ints:
        merged = np.zeros(len(self.scopes), np.int64)
        np.bitwise_or.at(merged, self._scope, flags[self._stratum])
        return merged

    def _finish(
        self,
        expanded: Expanded,
        estimate: Floats,
        variance: Floats,
        squares: Floats,
        between: Floats,
        within: Floats,
    ) -> Totals:
        df = np.maximum(variance * divide(variance, squares), 1)  # Satterthwaite (1946)
        se = np.where(np.isnan(estimate), np.nan, np.sqrt(variance))
        one_day: Bools = expanded.flags & BIT[Flag.ONE_SAMPLED_DAY] > 0
        se[self.own_row[one_day]] = np.nan
        flags = self.merge_flags(expanded.flags)[:, None] | BIT[Flag.NONE_SEEN] * (estimate == 0)
        return Totals(estimate, se, df, between, within, flags)
