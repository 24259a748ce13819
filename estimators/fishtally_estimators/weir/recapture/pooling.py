"""The search for a pooling of neighbouring strata, ranked by the guides in Brunette (2019)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations, pairwise, product

import numpy as np

from fishtally_estimators.columns import Floats
from fishtally_estimators.weir.recapture.darroch import Darroch, darroch
from fishtally_estimators.weir.recapture.homogeneity import ChiSquare, same_share
from fishtally_estimators.weir.recapture.matrix import Matrix

SMALL_CELL = 5
MOST_EXHAUSTIVE = 1_600
"""Up to this many poolings, as for 3 clips by 10 weeks, every one is fitted."""
_BEAM = 24
_MOST_FITS = 2_000

Cuts = frozenset[int]
"""The strata that begin a new group."""
Split = tuple[Cuts, Cuts]


@dataclass(frozen=True)
class Pooling:
    """`rows` and `columns` give each stratum's group. A stratum with 0 was dropped."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    darroch: Darroch
    likeness: ChiSquare
    """Both tests of pooling, made within each group and added up."""
    small_cells: int

    def rank(self, alpha: float) -> tuple[bool, bool, float, int, float]:
        """Lower is better. A guide counts only among poolings that tie on those before it."""
        fit, likeness = self.darroch.fit, self.likeness
        unlike = likeness.statistic - likeness.df if likeness.rejects(alpha) else 0
        poor_fit = fit is not None and fit.rejects(alpha)
        return not self.darroch.admissible, poor_fit, unlike, self.small_cells, self.darroch.cv or 0


@dataclass(frozen=True)
class Search:
    ranked: tuple[Pooling, ...]
    """The admissible poolings, best first."""
    tried: int
    possible: int

    @property
    def exhaustive(self) -> bool:
        return self.tried == self.possible


class _Axis:
    """The marking strata or the recovery strata, less those with no recoveries."""

    def __init__(self, recovered: Floats, handled: Floats, names: tuple[str, ...]) -> None:
        self._recovered, self._handled, self._names = recovered, handled, names
        self.places = frozenset(np.flatnonzero(recovered)[1:].tolist())
        self.grouping = cache(self._grouping)

    def _grouping(self, cuts: Cuts) -> tuple[tuple[int, ...], float, int]:
        """Each stratum's group, and the test of likeness within groups: its statistic and df."""
        starts = [index in cuts for index in range(len(self._names))]
        groups = (1 + np.cumsum(starts)) * (self._recovered > 0)
        tests = [
            same_share(self._recovered[groups == group], self._handled[groups == group])
            for group in range(1, len(cuts) + 2)
        ]
        return tuple(groups.tolist()), sum(t.statistic for t in tests), sum(t.df for t in tests)

    def every_cut(self) -> list[Cuts]:
        sizes = range(1, len(self.places) + 1)
        return [frozenset(c) for size in sizes for c in combinations(sorted(self.places), size)]

    def near(self, cuts: Cuts) -> Iterator[Cuts]:
        """With one cut more, one fewer, or one moved to the next place."""
        places = sorted(self.places)
        yield from (cuts ^ {place} for place in places if cuts != {place})
        for pair in pairwise(places):
            if len(cuts.intersection(pair)) == 1:
                yield cuts.symmetric_difference(pair)


def search_poolings(matrix: Matrix, alpha: float = 0.05, level: float = 0.95) -> Search:
    """Strata with no recoveries are dropped.

    A single row or column is never offered. It gives Petersen's estimate again, whose small
    standard error rests on the very assumption that is in doubt.
    """
    rows = _Axis(matrix.recoveries.sum(axis=1), matrix.released, matrix.rows)
    columns = _Axis(matrix.recoveries.sum(axis=0), matrix.examined, matrix.columns)
    possible = (2 ** len(rows.places) - 1) * (2 ** len(columns.places) - 1)
    tried: dict[Split, Pooling] = {}

    def fit(splits: Iterable[Split]) -> int:
        fresh = [split for split in dict.fromkeys(splits) if split not in tried][:_MOST_FITS]
        groupings = [(rows.grouping(down), columns.grouping(across)) for down, across in fresh]
        tables = [matrix.pooled(down[0], across[0]) for down, across in groupings]
        for split, (down, across), table, found in zip(
            fresh, groupings, tables, darroch(tables, level), strict=True
        ):
            likeness = ChiSquare.of(down[1] + across[1], down[2] + across[2])
            small = int((table.recoveries < SMALL_CELL).sum())
            tried[split] = Pooling(down[0], across[0], found, likeness, small)
        return len(fresh)

    def in_order() -> list[Split]:
        return sorted(tried, key=lambda split: tried[split].rank(alpha))

    if 0 < possible <= MOST_EXHAUSTIVE:
        fit(product(rows.every_cut(), columns.every_cut()))
    elif possible:
        # From every table of two by two, follow the best few until no neighbour is better.
        halves = product(sorted(rows.places), sorted(columns.places))
        found = fit((frozenset([down]), frozenset([across])) for down, across in halves)
        while found and len(tried) < _MOST_FITS:
            found = fit(
                split
                for down, across in in_order()[:_BEAM]
                for split in (
                    *product(rows.near(down), [across]),
                    *product([down], columns.near(across)),
                )
            )
    ranked = (tried[split] for split in in_order())
    return Search(tuple(each for each in ranked if each.darroch.admissible), len(tried), possible)
