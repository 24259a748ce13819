"""The decision rule of Brunette (2019): from a recovery matrix to the official escapement."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from fishtally_estimators.errors import BadInput
from fishtally_estimators.weir.goal import Goal, check_goal, standing
from fishtally_estimators.weir.recapture import homogeneity, petersen
from fishtally_estimators.weir.recapture.darroch import Darroch, darroch
from fishtally_estimators.weir.recapture.homogeneity import ChiSquare
from fishtally_estimators.weir.recapture.matrix import Groups, Matrix
from fishtally_estimators.weir.recapture.petersen import Abundance
from fishtally_estimators.weir.recapture.pooling import Search, search_poolings
from fishtally_estimators.weir.recapture.verdict import Verdict, judge

Method = Literal["chapman", "darroch"]

FEW_RECAPTURES = 7
"""With fewer, the bias of Chapman's estimate may be large (Robson and Regier 1964)."""


@dataclass(frozen=True, kw_only=True)
class Chosen(Abundance):
    method: Method
    why: str
    sound: bool = True
    """Whether a verdict may rest on it."""
    pool_rows: tuple[int, ...] | None = None
    pool_columns: tuple[int, ...] | None = None
    darroch: Darroch | None = None


@dataclass(frozen=True)
class RecaptureResult:
    matrix: Matrix
    chapman: Abundance
    complete_mixing: ChiSquare | None
    equal_proportions: ChiSquare | None
    darroch: Darroch
    """With the tests, `moment` and `schaefer`: of the pooling given, else of the whole table."""
    moment: float | None
    schaefer: float | None
    search: Search
    chosen: Chosen
    verdict: Verdict | None
    warnings: tuple[str, ...]


def estimate_recapture(
    released: Iterable[float],
    recoveries: Any,
    unmarked: Iterable[float],
    *,
    rows: Iterable[object] | None = None,
    columns: Iterable[object] | None = None,
    pool_rows: Groups | None = None,
    pool_columns: Groups | None = None,
    method: Method | None = None,
    weir_count: float | None = None,
    goal: Goal | None = None,
    level: float = 0.95,
    alpha: float = 0.05,
    cv_objective: float = 0.15,
) -> RecaptureResult:
    """Estimates a run from `recoveries`, which has a row for each number in `released` and a
    column for each in `unmarked`. `rows` and `columns` name those strata.

    The decision rule chooses, unless a pooling or a `method` is given.
    """
    petersen.check_level(alpha, "alpha")
    check_goal(goal)
    if method not in (None, "chapman", "darroch"):
        raise BadInput('must be "chapman" or "darroch"', column="method")
    if weir_count is not None and not weir_count >= 0:
        raise BadInput("must be 0 or more", column="weir_count")
    matrix = Matrix.read(released, recoveries, unmarked, rows, columns)
    table = matrix.pooled(pool_rows, pool_columns).without_empty_strata()

    totals = matrix.released.sum(), matrix.examined.sum(), matrix.recoveries.sum()
    pooled = petersen.chapman(*map(float, totals), level=level)
    testable = min(table.recoveries.shape) > 1 and table.recoveries.any()
    mixing = homogeneity.complete_mixing(table) if testable else None
    proportions = homogeneity.equal_proportions(table) if testable else None
    [stratified] = darroch([table], level)
    search = search_poolings(matrix, alpha, level)

    if pooled.estimate is None:
        chosen = _chapman(pooled, _why_none(matrix), sound=False)
    elif method == "chapman":
        chosen = _chapman(pooled, "Chapman's estimate was chosen by hand.")
    elif pool_rows is not None or pool_columns is not None:
        groups = _given(pool_rows, matrix.rows), _given(pool_columns, matrix.columns)
        chosen = _by_hand(pooled, stratified, *groups)
    elif method == "darroch":
        chosen = _best(pooled, search, "A stratified estimate was asked for")
    elif mixing and proportions:
        chosen = _by_rule(pooled, mixing, proportions, search, alpha)
    else:
        chosen = _single_stratum(pooled, table, alpha)

    return RecaptureResult(
        matrix,
        pooled,
        mixing,
        proportions,
        stratified,
        petersen.moment(table),
        petersen.schaefer(table),
        search,
        chosen,
        judge(chosen, weir_count, goal) if chosen.sound else None,
        tuple(_warnings(matrix, chosen, search, alpha, cv_objective)),
    )


def _given(groups: Groups | None, strata: tuple[str, ...]) -> tuple[int, ...]:
    return tuple(range(1, len(strata) + 1) if groups is None else map(int, groups))


def _chapman(pooled: Abundance, why: str, *, sound: bool = True) -> Chosen:
    return Chosen(**vars(pooled), method="chapman", why=why, sound=sound)


def _darroch(fit: Darroch, why: str, rows: tuple[int, ...], columns: tuple[int, ...]) -> Chosen:
    numbers = fit.estimate, fit.se, fit.lower, fit.upper
    return Chosen(
        *numbers, method="darroch", why=why, pool_rows=rows, pool_columns=columns, darroch=fit
    )


def _p(test: ChiSquare) -> str:
    return "p < 0.001" if (test.p or 0) < 0.001 else f"p = {test.p:.3f}"


def _by_rule(
    pooled: Abundance, mixing: ChiSquare, proportions: ChiSquare, search: Search, alpha: float
) -> Chosen:
    tests = {"complete mixing": mixing, "equal proportions": proportions}
    if passed := [
        f"{name} ({_p(test)})" for name, test in tests.items() if not test.rejects(alpha)
    ]:
        why = f"The data agree with {' and with '.join(passed)}, so all strata are pooled."
        return _chapman(pooled, why)
    both = " and ".join(f"{name} ({_p(test)})" for name, test in tests.items())
    return _best(pooled, search, f"The tests reject both {both}")


def _best(pooled: Abundance, search: Search, because: str) -> Chosen:
    if not search.ranked:
        why = (
            f"{because}, but no admissible pooling was found. Chapman's estimate may be biased, "
            "so no verdict rests on it."
        )
        return _chapman(pooled, why, sound=False)
    best = search.ranked[0]
    why = f"{because}, so this is the best of {len(search.ranked):,} admissible poolings."
    return _darroch(best.darroch, why, best.rows, best.columns)


def _by_hand(
    pooled: Abundance, fit: Darroch, rows: tuple[int, ...], columns: tuple[int, ...]
) -> Chosen:
    if set(rows) == set(columns) == {1}:
        return _chapman(pooled, "All strata were pooled by hand.")
    if fit.admissible:
        return _darroch(fit, "This pooling was chosen by hand.", rows, columns)
    why = (
        f"The pooling given is inadmissible ({fit.reason}). Chapman's estimate is shown in its "
        "place, with no verdict."
    )
    return _chapman(pooled, why, sound=False)


def _single_stratum(pooled: Abundance, table: Matrix, alpha: float) -> Chosen:
    tests = homogeneity.complete_mixing(table), homogeneity.equal_proportions(table)
    events = [
        event for event, test in zip(("marking", "recovery"), tests, strict=True) if not test.df
    ]
    why = f"There is a single {' and a single '.join(events)} stratum, so only Chapman's applies."
    for what, test in zip(("rate of recovery", "marked share"), tests, strict=True):
        if test.rejects(alpha):
            why += f" But the {what} varies ({_p(test)}), so it may be biased: there is no verdict."
            return _chapman(pooled, why, sound=False)
    return _chapman(pooled, why)


def _why_none(matrix: Matrix) -> str:
    if not matrix.released.any():
        return "No marks were released, so the run cannot be estimated."
    if not matrix.examined.any():
        return "No fish have been examined for marks, so the run cannot be estimated."
    return (
        f"None of the {matrix.examined.sum():,.0f} fish examined had a mark. With no recaptures "
        "the run could be of any size, so there is no estimate."
    )


def _warnings(
    matrix: Matrix, chosen: Chosen, search: Search, alpha: float, cv_objective: float
) -> Iterator[str]:
    if not chosen.sound:
        yield chosen.why
    if chosen.lower is None or chosen.cv is None:
        return
    if (recaptured := matrix.recoveries.sum()) < FEW_RECAPTURES:
        yield f"With so few recaptures ({recaptured:.0f}), the estimate is rough and often low."
    if chosen.cv > cv_objective:
        yield (
            f"The CV is {chosen.cv:.1%}, above the objective of {cv_objective:.0%}. An interval "
            "this wide would verify a weir count that had missed many fish."
        )
    if not chosen.cv:
        yield (
            "Every fish of one sample was in the other, so the standard error comes out at 0. The "
            "upper limit is the largest run that could plausibly give that."
        )
    if min(matrix.without_empty_strata().recoveries.shape) == 1:
        yield "With a single stratum, a change in the chance of being marked cannot be allowed for."
    if not search.exhaustive:
        yield (
            f"The search for a pooling was not exhaustive: it fitted {search.tried:,} of "
            f"{search.possible:,}, following the most promising."
        )
    if chosen.darroch:
        yield from _left_out(matrix, chosen)
        if (fit := chosen.darroch.fit) and fit.rejects(alpha):
            yield f"The stratified model fits poorly ({_p(fit)}), so its SE may be too small."
    elif search.ranked:
        best = search.ranked[0].darroch.estimate or 0
        if standing(best, chosen.lower, chosen.upper) != "within":
            yield (
                f"The best stratified estimate, {best:,.0f}, lies outside Chapman's interval. The "
                "tests of pooling are weak, so consider choosing it."
            )


def _left_out(matrix: Matrix, chosen: Chosen) -> Iterator[str]:
    for names, fish, groups, what in (
        (matrix.rows, matrix.released, chosen.pool_rows, "marks released"),
        (matrix.columns, matrix.examined, chosen.pool_columns, "fish examined"),
    ):
        dropped = [index for index, group in enumerate(groups or ()) if not group and fish[index]]
        if dropped:
            yield (
                f"Dropped from the stratified estimate: {', '.join(names[i] for i in dropped)} "
                f"({fish[dropped].sum():,.0f} of {fish.sum():,.0f} {what}). It may be low by the "
                "fish that belong only there."
            )
