"""From a recovery matrix to the official escapement (Brunette 2019)."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from fishtally_estimators.errors import BadInput, check_share
from fishtally_estimators.weir.goal import Goal, check_goal
from fishtally_estimators.weir.recapture import choice, homogeneity, petersen
from fishtally_estimators.weir.recapture.cautions import cautions
from fishtally_estimators.weir.recapture.choice import Chosen, Method
from fishtally_estimators.weir.recapture.darroch import Darroch, darroch
from fishtally_estimators.weir.recapture.homogeneity import ChiSquare
from fishtally_estimators.weir.recapture.matrix import Groups, Matrix
from fishtally_estimators.weir.recapture.petersen import Abundance
from fishtally_estimators.weir.recapture.pooling import Search, search_poolings
from fishtally_estimators.weir.recapture.verdict import Verdict, judge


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
    check_share(alpha, "alpha")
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
        chosen = choice.take_chapman(pooled, choice.why_none(matrix), sound=False)
    elif method == "chapman":
        chosen = choice.take_chapman(pooled, "Chapman's estimate was chosen by hand.")
    elif pool_rows is not None or pool_columns is not None:
        groups = _given(pool_rows, matrix.rows), _given(pool_columns, matrix.columns)
        chosen = choice.by_hand(pooled, stratified, *groups)
    elif method == "darroch":
        chosen = choice.best_pooling(pooled, search, "A stratified estimate was asked for")
    elif mixing and proportions:
        chosen = choice.by_rule(pooled, mixing, proportions, search, alpha)
    else:
        chosen = choice.single_stratum(pooled, table, alpha)

    beside = search.ranked[0].darroch if search.ranked and not chosen.darroch else None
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
        judge(chosen, weir_count, goal, beside) if chosen.sound else None,
        tuple(cautions(matrix, chosen, search, weir_count, alpha, cv_objective)),
    )


def _given(groups: Groups | None, strata: tuple[str, ...]) -> tuple[int, ...]:
    return tuple(range(1, len(strata) + 1) if groups is None else map(int, groups))
