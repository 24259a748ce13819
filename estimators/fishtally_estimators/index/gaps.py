"""Says in plain words why cells could not be imputed."""

from collections.abc import Sequence

import numpy as np

from fishtally_estimators.columns import Bools, Floats, Ints
from fishtally_estimators.index.peak_table import PeakTable

_MOST_NAMED = 8
_RESULT = "Totals that would include {} are unknown."


def describe_gaps(
    table: PeakTable, subregion: str | None, rows: Ints, completed: Floats, final_years: int
) -> list[str]:
    """For the open years of one sub-region."""
    where = f" in {subregion}" if subregion else ""
    warnings = []
    if subregion is None and table.streams.scales["subregion"].names:
        codes = _listed([table.streams.codes[row] for row in rows])
        warnings.append(f"The streams with no sub-region are imputed as one group: {codes}.")
        where = " among the streams with no sub-region"
    gaps = np.isnan(completed)
    gaps[:, :final_years] = False
    if not gaps.any():
        return warnings
    counted = ~np.isnan(table.counts[rows])

    def streams(marked: Bools) -> str:
        return _listed([table.streams.codes[row] for row in rows[marked]])

    def years(marked: Bools) -> str:
        return _listed([str(year) for year in table.years[marked]])

    if (never := (counted.sum(axis=1) == 0) & (gaps.sum(axis=1) > 0)).any():
        warnings.append(
            f"Cannot impute {streams(never)}: there is no count in any year. "
            f"{_RESULT.format('such a stream')} Add a count, or take the stream out of the index."
        )
        gaps[never] = False
    if (empty := (counted.sum(axis=0) == 0) & (gaps.sum(axis=0) > 0)).any():
        warnings.append(
            f"Cannot impute {years(empty)}{where}: no stream has a count. "
            + _RESULT.format("those streams")
        )
        gaps[:, empty] = False
    patterns, which = np.unique(gaps, axis=0, return_inverse=True)
    blocks = [
        f"Cannot impute {streams(which.ravel() == place)} in {years(pattern)}: the counts there "
        "are not connected. No chain of shared streams and years, with fish in them, leads from "
        f"one to the other among the years imputed together. {_RESULT.format('those cells')}"
        for place, pattern in enumerate(patterns)
        if pattern.any()
    ]
    if len(blocks) > _MOST_NAMED:
        more = len(blocks) - _MOST_NAMED
        blocks[_MOST_NAMED:] = [f"{more} more sets of streams{where} are cut off in the same way."]
    return warnings + blocks


def _listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
