"""What a biologist should know before relying on the chosen estimate."""

from collections.abc import Iterator

from fishtally_estimators.weir.goal import standing
from fishtally_estimators.weir.recapture import homogeneity
from fishtally_estimators.weir.recapture.choice import Chosen
from fishtally_estimators.weir.recapture.matrix import Matrix
from fishtally_estimators.weir.recapture.pooling import Search

FEW_RECAPTURES = 7
"""With fewer, the bias of Chapman's estimate may be large (Robson and Regier 1964)."""


def cautions(
    matrix: Matrix,
    chosen: Chosen,
    search: Search,
    weir_count: float | None,
    alpha: float,
    cv_objective: float,
) -> Iterator[str]:
    if not chosen.sound:
        yield chosen.why
    if weir_count is not None and weir_count < matrix.released.sum():
        yield (
            f"More fish were marked ({matrix.released.sum():,.0f}) than the weir counted "
            f"({weir_count:,.0f}). If they were marked there, one of the two is wrong."
        )
    if chosen.lower is None or chosen.cv is None:
        return
    if (recaptured := matrix.recoveries.sum()) < FEW_RECAPTURES:
        yield f"With so few recaptures ({recaptured:.0f}), the estimate is rough and often low."
    if chosen.cv > cv_objective:
        yield f"The CV is {chosen.cv:.1%}, above the objective of {cv_objective:.0%}."
    if not chosen.cv:
        yield (
            "Every fish of one sample was in the other, so the standard error comes out at 0. The "
            "upper limit is the largest run that could plausibly give that."
        )
    yield from _about_pooling(matrix, chosen, search, alpha)


def _about_pooling(matrix: Matrix, chosen: Chosen, search: Search, alpha: float) -> Iterator[str]:
    if chosen.sound and _pools_against_the_tests(matrix, chosen, alpha):
        yield (
            "Both tests reject pooling the whole table, which this choice does, so the estimate "
            "may be biased and its interval too narrow."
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
            yield f"The stratified model fits poorly ({fit.in_words}), so its SE may be too small."
    elif search.ranked:
        best = search.ranked[0].darroch.estimate or 0
        if standing(best, chosen.lower or 0, chosen.upper) != "within":
            yield (
                f"The best stratified estimate, {best:,.0f}, lies outside Chapman's interval. The "
                "tests of pooling are weak, so consider choosing it."
            )


def _pools_against_the_tests(matrix: Matrix, chosen: Chosen, alpha: float) -> bool:
    """A single row or column is Petersen's estimate under another name."""
    groups = chosen.pool_rows or (1,), chosen.pool_columns or (1,)
    tests = homogeneity.complete_mixing, homogeneity.equal_proportions
    petersen = any(len(set(each) - {0}) == 1 for each in groups)
    return petersen and all(test(matrix).rejects(alpha) for test in tests)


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
