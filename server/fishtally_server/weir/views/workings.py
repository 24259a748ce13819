"""How a mark-recapture estimate was reached: the matrix, the tests and the fits."""

from collections.abc import Callable, Iterator

from fishtally_estimators.weir import Abundance, RecaptureResult
from fishtally_estimators.weir.goal import range_in_words
from fishtally_estimators.weir.recapture.darroch import Darroch
from fishtally_estimators.weir.recapture.matrix import Matrix
from fishtally_estimators.weir.recapture.pooling import Pooling
from fishtally_server.documents import (
    Cell,
    Note,
    Row,
    Table,
    formats,
    right,
)

RUNNERS_UP = 5
Link = Callable[[Pooling], str]


def interval_in_words(found: Abundance) -> str:
    """To the fish, since the verdict turns on which side of a limit the count falls."""
    return range_in_words(found.lower or 0, found.upper)


def matrix_table(matrix: Matrix, caption: str = "Marks recovered") -> Table:
    def shares(part: float, whole: float) -> str:
        return formats.percent(part / whole, 1) if whole else ""

    def line(name: str, released: str, cells: list[float], last: str = "") -> list[str]:
        return [name, released, *map(formats.number, [*cells, sum(cells)]), last]

    rows = [
        Row(line(name, formats.number(marks), found.tolist(), shares(found.sum(), marks)))
        for name, marks, found in zip(matrix.rows, matrix.released, matrix.recoveries, strict=True)
    ]
    marked, examined = matrix.recoveries.sum(axis=0).tolist(), matrix.examined.tolist()
    rows.append(Row(line("Unmarked", "", matrix.unmarked.tolist())))
    rows.append(Row(line("All", formats.number(matrix.released.sum()), examined), "total"))
    by_column = map(shares, [*marked, sum(marked)], [*examined, sum(examined)])
    rows.append(Row(["Share marked", "", *by_column, ""]))
    columns = right("Released", *(name[:1].upper() + name[1:] for name in matrix.columns))
    return Table(["Mark", *columns, *right("Total", "Recovered")], rows, caption=caption)


def _numbers(found: Abundance) -> list[str]:
    if found.estimate is None:
        return ["none", "", "", ""]
    spread = interval_in_words(found)
    return [*map(formats.number, (found.estimate, found.se)), formats.percent(found.cv, 1), spread]


def _fit(fit: Darroch) -> str:
    return formats.p_value(fit.fit.p) if fit.fit and fit.fit.df else "exact"


def _stratified(result: RecaptureResult, *, pooled: bool) -> dict[str, Darroch]:
    fits = {"Darroch, this pooling" if pooled else "Darroch, unpooled": result.darroch}
    if result.search.ranked:
        fits["Darroch, best pooling"] = result.search.ranked[0].darroch
    return fits


def estimates_table(result: RecaptureResult, level: float, *, pooled: bool) -> Table:
    rows: list[list[str | Cell]] = [["Chapman", *_numbers(result.chapman), ""]]
    notes = []
    for name, fit in _stratified(result, pooled=pooled).items():
        if fit.admissible:
            rows.append([name, *_numbers(fit), _fit(fit)])
        else:
            rows.append([name, Cell("inadmissible", emphasis="warn", mark="*"), "", "", "", ""])
            notes.append(Note(f"{(fit.reason or '')[:1].upper()}{(fit.reason or '')[1:]}.", "*"))
    for name, value in (("Moment", result.moment), ("Schaefer", result.schaefer)):
        if value is not None:
            rows.append(
                [
                    Cell(f"{name}, for comparison", emphasis="muted"),
                    formats.number(value),
                    *[""] * 4,
                ]
            )
    columns = right("Estimate", "SE", "CV", formats.level(level), "Fit (p)")
    return Table(["Method", *columns], rows, caption="Estimates", notes=notes)


def tests_table(result: RecaptureResult, alpha: float) -> Table:
    tests = {
        "Complete mixing: every mark was recovered at one rate": result.complete_mixing,
        "Equal proportions: the marked share was the same throughout": result.equal_proportions,
    }
    return Table(
        ["Test", *right("χ²", "df", "p"), "Outcome"],
        [
            [
                name,
                formats.number(test.statistic, 2),
                str(test.df),
                formats.p_value(test.p),
                Cell("Rejected", emphasis="warn") if test.rejects(alpha) else "Not rejected",
            ]
            for name, test in tests.items()
            if test
        ],
        caption="Tests of pooling",
        notes=[Note("They are weak with few recaptures, so compare the stratified estimate too.")],
        empty="The tests need recaptures, and two strata of each event.",
    )


def poolings_table(result: RecaptureResult, link: Link | None = None) -> Table:
    search, rows = result.search, []
    for rank, each in enumerate(search.ranked[:RUNNERS_UP], start=1):
        table = result.matrix.pooled(each.rows, each.columns)
        rows.append(
            [
                Cell(f"Pooling {rank}", link(each)) if link else str(rank),
                " | ".join(table.rows),
                " | ".join(table.columns).replace("week ", ""),
                *_numbers(each.darroch)[:3],
                _fit(each.darroch),
                formats.p_value(each.likeness.p) if each.likeness.df else "unpooled",
                str(each.small_cells),
            ]
        )
    note = (
        f"{'' if search.exhaustive else 'The search was not exhaustive. '}Poolings of neighbours "
        f"fitted: {search.tried:,} of {search.possible:,}. Admissible: {len(search.ranked):,}. "
        "They are ranked by fit, then by whether the strata pooled are alike, then by cells under "
        "5, then by CV."
    )
    columns = right("Estimate", "SE", "CV", "Fit (p)", "Alike (p)", "Cells under 5")
    return Table(
        ["Rank", "Marking strata", "Recovery strata", *columns],
        rows,
        caption="The best poolings",
        notes=[Note(note)] if rows else [],
        empty="No pooling of at least two strata by two is admissible.",
    )


def strata_table(result: RecaptureResult, *, pooled: bool) -> Iterator[Table]:
    fits = {"the chosen pooling": result.chosen.darroch} | {
        name.removeprefix("Darroch, "): fit
        for name, fit in reversed(_stratified(result, pooled=pooled).items())
    }
    for name, fit in fits.items():
        if fit and fit.admissible:
            yield Table(
                [f"{fit.event.capitalize()} stratum", *right("Fish", f"Chance of {fit.event}")],
                [
                    [each.name, formats.number(each.size), formats.percent(each.probability, 1)]
                    for each in fit.strata
                ],
                caption=f"Strata ({name})",
            )
            return


def workings(
    result: RecaptureResult, level: float, alpha: float, *, pooled: bool, link: Link | None = None
) -> Iterator[Table]:
    yield matrix_table(result.matrix)
    chosen = result.chosen
    if chosen.estimate is None:
        return
    if chosen.darroch:
        table = result.matrix.pooled(chosen.pool_rows, chosen.pool_columns)
        if table.recoveries.shape != result.matrix.recoveries.shape:
            yield matrix_table(table, "As pooled")
    yield tests_table(result, alpha)
    yield estimates_table(result, level, pooled=pooled)
    yield from strata_table(result, pooled=pooled)
    yield poolings_table(result, link)
