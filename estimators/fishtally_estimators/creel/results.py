"""Estimates as named rows. The numbers are kept in arrays, and a row is made when it is read."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import product
from typing import Any, NamedTuple

from fishtally_estimators.creel.calendar import Stratum
from fishtally_estimators.creel.flags import Flag, flags_in
from fishtally_estimators.creel.intervals import Limits
from fishtally_estimators.creel.measures import Measure
from fishtally_estimators.creel.strata import Expanded, Strata
from fishtally_estimators.creel.totals import Scope, Scopes, Totals


@dataclass(frozen=True, slots=True)
class Estimate:
    """A key that is None has been summed over. A number that is None is unknown."""

    section: str | None
    month: str | None
    day_type: str | None
    period: str | None
    quantity: str
    species: str | None
    mark: str | None
    target: str | None
    intent: str | None
    estimate: float | None
    se: float | None
    lower: float | None
    upper: float | None
    flags: tuple[Flag, ...]
    missing: tuple[Stratum, ...]  # unknown, and so left out of this total
    open_days: int
    sampled_days: int
    interviews: int  # usable ones, on the sampled days

    @property
    def cv(self) -> float | None:
        return self.se / self.estimate if self.estimate and self.se is not None else None


class Block(NamedTuple):
    """Measures that were worked out together. For a ratio, `expanded` is its numerator."""

    measures: list[Measure]
    totals: Totals
    limits: Limits
    expanded: Expanded
    denominator: Expanded | None = None


def known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


class Estimates:
    """A table with a row for each measure in each stratum and total. Iterate, or `select`."""

    def __init__(self, strata: Strata, scopes: Scopes, blocks: Sequence[Block]) -> None:
        self._strata, self._scopes, self._blocks = strata, scopes, blocks

    def __len__(self) -> int:
        return len(self._scopes.scopes) * sum(len(block.measures) for block in self._blocks)

    def __iter__(self) -> Iterator[Estimate]:
        return iter(self.select())

    def select(self, **keys: str | None) -> list[Estimate]:
        """The rows with these keys, such as `month="2025-09", section=None, quantity="kept"`."""
        if unknown := set(keys) - {*Scope._fields, *Measure._fields}:
            raise TypeError(f"estimates have no key {min(unknown)!r}")

        def matching(candidates: Sequence[Scope | Measure]) -> list[int]:
            found = list(range(len(candidates)))
            for key, value in keys.items():
                found = [i for i in found if getattr(candidates[i], key, value) == value]
            return found

        columns = [(block, matching(block.measures)) for block in self._blocks]
        return [
            estimate
            for row, (block, wanted) in product(matching(self._scopes.scopes), columns)
            for estimate in self._rows(block, row, wanted)
        ]

    def columns(self) -> dict[str, list[Any]]:
        """The whole table as columns, ready for a data frame."""
        rows = self.select()
        return {
            field.name: [getattr(row, field.name) for row in rows] for field in fields(Estimate)
        }

    def _find(self, scope: Scope, measure: Measure) -> tuple[Estimate, Block, int, int] | None:
        row = self._scopes.index.get(scope)
        for block in self._blocks:
            if row is not None and measure in block.measures:
                column = block.measures.index(measure)
                return self._rows(block, row, [column])[0], block, row, column
        return None

    def _rows(self, block: Block, row: int, columns: list[int]) -> list[Estimate]:
        if not columns:
            return []
        strata, members, totals = self._strata, self._scopes.members[row], block.totals
        missing = tuple(strata.calendar.strata[s] for s in members if not block.expanded.known[s])
        sizes = strata.sizes[members].sum(axis=0).tolist()
        estimate, se, lower, upper = (
            [None if value != value else value for value in values[row].tolist()]
            for values in (totals.estimate, totals.se, *block.limits)
        )
        scope, flags = self._scopes.scopes[row], totals.flags[row].tolist()
        rows = []
        for c in columns:
            keys, numbers = scope + block.measures[c], (estimate[c], se[c], lower[c], upper[c])
            rows.append(Estimate(*keys, *numbers, flags_in(flags[c]), missing, *sizes))
        return rows
