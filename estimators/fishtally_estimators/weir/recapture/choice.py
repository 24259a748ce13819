"""Which estimate to take, and why: by the rule of Brunette (2019), or by hand."""

from dataclasses import dataclass
from typing import Literal

from fishtally_estimators.weir.recapture import homogeneity
from fishtally_estimators.weir.recapture.darroch import Darroch
from fishtally_estimators.weir.recapture.homogeneity import ChiSquare
from fishtally_estimators.weir.recapture.matrix import Matrix
from fishtally_estimators.weir.recapture.petersen import Abundance
from fishtally_estimators.weir.recapture.pooling import Search

Method = Literal["chapman", "darroch"]


@dataclass(frozen=True, kw_only=True)
class Chosen(Abundance):
    method: Method
    why: str
    sound: bool = True
    """Whether a verdict may rest on it."""
    pool_rows: tuple[int, ...] | None = None
    pool_columns: tuple[int, ...] | None = None
    darroch: Darroch | None = None


def take_chapman(pooled: Abundance, why: str, *, sound: bool = True) -> Chosen:
    return Chosen(**vars(pooled), method="chapman", why=why, sound=sound)


def _darroch(fit: Darroch, why: str, rows: tuple[int, ...], columns: tuple[int, ...]) -> Chosen:
    numbers = fit.estimate, fit.se, fit.lower, fit.upper
    return Chosen(
        *numbers, method="darroch", why=why, pool_rows=rows, pool_columns=columns, darroch=fit
    )


def by_rule(
    pooled: Abundance, mixing: ChiSquare, proportions: ChiSquare, search: Search, alpha: float
) -> Chosen:
    tests = {"complete mixing": mixing, "equal proportions": proportions}
    if passed := [
        f"{name} ({test.in_words})" for name, test in tests.items() if not test.rejects(alpha)
    ]:
        why = f"The data agree with {' and with '.join(passed)}, so all strata are pooled."
        return take_chapman(pooled, why)
    both = " and ".join(f"{name} ({test.in_words})" for name, test in tests.items())
    return best_pooling(pooled, search, f"The tests reject both {both}")


def best_pooling(pooled: Abundance, search: Search, because: str) -> Chosen:
    if not search.ranked:
        why = (
            f"{because}, but no admissible pooling was found. Chapman's estimate may be biased, "
            "so no verdict rests on it."
        )
        return take_chapman(pooled, why, sound=False)
    best = search.ranked[0]
    why = f"{because}, so this is the best of {len(search.ranked):,} admissible poolings."
    return _darroch(best.darroch, why, best.rows, best.columns)


def by_hand(
    pooled: Abundance, fit: Darroch, rows: tuple[int, ...], columns: tuple[int, ...]
) -> Chosen:
    if set(rows) == set(columns) == {1}:
        return take_chapman(pooled, "All strata were pooled by hand.")
    if fit.admissible:
        return _darroch(fit, "This pooling was set by hand.", rows, columns)
    why = (
        f"The pooling given is inadmissible ({fit.reason}). Chapman's estimate is shown in its "
        "place, with no verdict."
    )
    return take_chapman(pooled, why, sound=False)


def single_stratum(pooled: Abundance, table: Matrix, alpha: float) -> Chosen:
    tests = homogeneity.complete_mixing(table), homogeneity.equal_proportions(table)
    events = [
        event for event, test in zip(("marking", "recovery"), tests, strict=True) if not test.df
    ]
    why = f"There is a single {' and a single '.join(events)} stratum, so only Chapman's applies."
    for what, test in zip(("rate of recovery", "marked share"), tests, strict=True):
        if test.rejects(alpha):
            why += f" But the {what} varies ({test.in_words}), so it may be biased"
            return take_chapman(pooled, f"{why}: there is no verdict.", sound=False)
    return take_chapman(pooled, why)


def why_none(matrix: Matrix) -> str:
    if not matrix.released.any():
        return "No marks were released, so the run cannot be estimated."
    if not matrix.examined.any():
        return "No fish have been examined for marks, so the run cannot be estimated."
    return (
        f"None of the {matrix.examined.sum():,.0f} fish examined had a mark. With no recaptures "
        "the run could be of any size, so there is no estimate."
    )
