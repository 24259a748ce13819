"""The escapement index: peaks and imputed values, summed at every scale."""

from dataclasses import dataclass
from itertools import repeat

import numpy as np

from fishtally_estimators.columns import Columns, Floats, Ints
from fishtally_estimators.errors import BadInput, check_share
from fishtally_estimators.index import recovery
from fishtally_estimators.index.gaps import describe_gaps
from fishtally_estimators.index.imputation import impute, impute_year, zeroed
from fishtally_estimators.index.peak_table import PeakTable, read_peaks, sum_by
from fishtally_estimators.index.results import IndexResult, Total, known

RECENT_YEARS = 10
"""A year after the block takes its interval from the counts hidden in this many years."""


def estimate_index(
    peaks: Columns,
    streams: Columns | None = None,
    *,
    block_through: int | None = None,
    level: float = 0.90,
) -> IndexResult:
    """Imputes the missing peaks, and sums each unit's streams in each year.

    `peaks` has the columns stream, year and count; a blank or absent count is missing. `streams`
    has stream and any of stock_group, district, area and subregion. The years through
    `block_through` (by default all) are imputed together, and each later year against those
    before it, so that a new year moves no earlier one.

    >>> peaks = {"stream": ["A", "A", "B"], "year": [2023, 2024, 2023], "count": [10, 30, 200]}
    >>> round(estimate_index(peaks).total(2024).index)
    630
    """
    table = read_peaks(peaks, streams)
    if block_through is not None and block_through < table.years[0]:
        cause = f"{block_through} is before the first year, {table.years[0]}"
        raise BadInput(cause, column="block_through")
    return index_of(table, block_through=block_through, level=level)


def index_of(
    table: PeakTable, *, block_through: int | None, level: float, final: Floats | None = None
) -> IndexResult:
    """`final` is the table's first years as they were finalized, imputed values included."""
    check_share(level)
    counts, years = table.counts, table.years
    final = counts[:, :0] if final is None else final
    block = len(years) if block_through is None else int((years <= block_through).sum())
    completed, recovered = np.empty_like(counts), np.empty_like(counts)
    scales = table.streams.scales
    variances = {scale: np.zeros((len(scales[scale].names), len(years))) for scale in scales}
    neighbourhoods = table.streams.neighbourhoods()
    warnings = []
    for name, rows in table.streams.subregions():
        neighbours = np.unique(neighbourhoods[rows], return_inverse=True)[1]
        part = _Subregion(counts[rows], final[rows], block, neighbours)
        completed[rows], recovered[rows] = part.completed, part.recovered
        errors = part.sum_errors()
        for scale, labels in scales.items():
            variances[scale] += errors.variance(labels.codes[rows], len(labels.names))
        warnings += describe_gaps(table, name, rows, part.completed, final.shape[1])

    imputed = np.isnan(counts) & ~np.isnan(completed)
    totals = _totals(table, completed, variances, level)
    first_open = int(years[final.shape[1] :].min(initial=years[-1] + 1))
    if any(t.lower is None and t.index is not None and t.year >= first_open for t in totals):
        warnings.append(
            f"Some totals have no interval: it takes {recovery.FEWEST_HIDDEN} counts in a "
            "sub-region that can be hidden and recovered."
        )
    streams, listed = table.streams.codes, tuple(years.tolist())
    return IndexResult(
        streams, listed, completed, imputed, recovered, totals, level, tuple(warnings)
    )


@dataclass
class _Subregion:
    counts: Floats
    final: Floats
    block: int
    """How many of the first years are imputed together, unless they are final."""
    neighbourhoods: Ints

    def __post_init__(self) -> None:
        counts, fixed = self.counts, self.final.shape[1]
        self.block = 0 if fixed else self.block
        self.later = range(fixed or self.block, counts.shape[1])
        self.completed = counts.copy()
        self.completed[:, : self.later.start] = (
            self.final if fixed else impute(counts[:, : self.block])
        )
        for year in self.later:
            self.completed[:, year] = impute_year(self.completed[:, :year], counts[:, year])
        self.recovered = np.full_like(counts, np.nan)
        if self.later:
            self.yearly = recovery.recover_yearly(self.completed, counts)
            self.recovered = self.yearly.copy()
        if self.block:
            self.recovered[:, : self.block] = recovery.recover_block(counts[:, : self.block])

    def sum_errors(self) -> recovery.SumErrors:
        missing = np.isnan(self.counts)
        expected = zeroed(np.where(np.isnan(self.recovered), self.completed, self.recovered))
        sd, correlation = np.full_like(expected, np.nan), np.zeros(expected.shape[1])

        def judge(years: slice, tried: slice, recovered: Floats) -> None:
            counts = self.counts[:, tried]
            errors = recovery.measure_errors(counts, recovered[:, tried], self.neighbourhoods)
            sd[:, years], correlation[years] = errors.sd(expected[:, years]), errors.correlation

        judge(slice(self.block), slice(self.block), self.recovered)
        for year in self.later:
            judge(
                slice(year, year + 1), slice(max(year + 1 - RECENT_YEARS, 0), year + 1), self.yearly
            )
        return recovery.SumErrors(expected, sd, missing, correlation, self.neighbourhoods)


def _totals(
    table: PeakTable, completed: Floats, variances: dict[str, Floats], level: float
) -> list[Total]:
    missing = np.isnan(table.counts)
    parts = (
        zeroed(table.counts),
        np.where(missing, completed, 0),
        (missing & ~np.isnan(completed)).astype(np.float64),
    )
    years = table.years.tolist()
    totals: list[Total] = []
    for scale, (units, names) in table.streams.scales.items():
        counted, imputed, gaps = (sum_by(units, len(names), part) for part in parts)
        index = counted + imputed
        lower, upper = recovery.limits(imputed, variances[scale], level)
        # An index of zero has no share to speak of, unless nothing in it was imputed.
        share = np.divide(imputed, index, out=np.where(gaps > 0, np.nan, index), where=index > 0)
        columns = [known(each) for each in (index, counted + lower, counted + upper, share)]
        sizes = np.bincount(units + 1, minlength=len(names) + 1)[1:].tolist()
        for place, unit in enumerate(names):
            figures = [column[place] for column in columns]
            how_many = repeat(sizes[place]), gaps[place].astype(int).tolist()
            totals += map(Total, repeat(scale), repeat(unit), years, *figures, *how_many)
    return totals
