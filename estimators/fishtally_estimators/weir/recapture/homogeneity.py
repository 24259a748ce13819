"""The two tests of whether strata may be pooled (Arnason et al. 1996)."""

from dataclasses import dataclass
from typing import Self

from scipy.special import chdtrc

from fishtally_estimators.columns import Floats
from fishtally_estimators.weir.recapture.matrix import Matrix


@dataclass(frozen=True)
class ChiSquare:
    """With no degrees of freedom there is nothing to test, and `p` is None."""

    statistic: float
    df: int
    p: float | None

    @classmethod
    def of(cls, statistic: float, df: int) -> Self:
        return cls(float(statistic), df, float(chdtrc(df, statistic)) if df else None)

    @property
    def in_words(self) -> str:
        return "p < 0.001" if (self.p or 0) < 0.001 else f"p = {self.p:.3f}"

    def rejects(self, alpha: float) -> bool:
        return self.p is not None and self.p <= alpha


def same_share(part: Floats, whole: Floats) -> ChiSquare:
    """Pearson's test, with no continuity correction, that `part` is one share of every `whole`."""
    part, whole = part[whole > 0], whole[whole > 0]
    share = part.sum() / whole.sum()
    expected = share * whole
    statistic = ((part - expected) ** 2 / (expected * (1 - share))).sum() if 0 < share < 1 else 0
    return ChiSquare.of(statistic, len(whole) - 1)


def complete_mixing(matrix: Matrix) -> ChiSquare:
    """Were the marks of every stratum recovered at one rate?"""
    return same_share(matrix.recoveries.sum(axis=1), matrix.released)


def equal_proportions(matrix: Matrix) -> ChiSquare:
    """Was the same share of the fish marked in every recovery stratum?"""
    return same_share(matrix.recoveries.sum(axis=0), matrix.examined)
