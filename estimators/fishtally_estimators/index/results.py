"""What an escapement index is made of. None is unknown, and never zero."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishtally_estimators.columns import Bools, Floats
from fishtally_estimators.errors import BadInput


@dataclass(frozen=True)
class Cell:
    """One stream's peak in one year. A gap that cannot be imputed has no `count`."""

    stream: str
    year: int
    count: float | None
    imputed: bool
    recovered: float | None
    """For a counted peak, what it is imputed as when hidden. Far from `count`, it is an outlier."""


@dataclass(frozen=True)
class Total:
    """One unit's index in one year. The limits allow for imputation alone."""

    scale: str
    unit: str
    year: int
    index: float | None
    lower: float | None
    upper: float | None
    imputed_share: float | None
    """Of the fish."""
    streams: int
    imputed_streams: int

    def scaled(self, lower_goal: float) -> float | None:
        """1.0 meets the goal."""
        if not lower_goal > 0:
            raise BadInput("it must be more than 0", column="lower_goal")
        return None if self.index is None else self.index / lower_goal


@dataclass(frozen=True, repr=False)
class IndexResult:
    streams: tuple[str, ...]
    years: tuple[int, ...]
    counts: Floats
    """Streams by years, imputed values included. NaN cannot be imputed."""
    imputed: Bools
    recovered: Floats
    index: list[Total]
    """By scale, unit and year."""
    level: float
    warnings: tuple[str, ...]

    @cached_property
    def cells(self) -> list[Cell]:
        """By stream and year."""
        rows = zip(known(self.counts), self.imputed.tolist(), known(self.recovered), strict=True)
        return [
            Cell(stream, *cell)
            for stream, row in zip(self.streams, rows, strict=True)
            for cell in zip(self.years, *row, strict=True)
        ]

    def total(self, year: int, scale: str = "all", unit: str | int = "all") -> Total:
        try:
            return self._totals[scale, str(unit), year]
        except KeyError:
            raise KeyError(f"there is no index for {scale} {unit!r} in {year}") from None

    @cached_property
    def _totals(self) -> Mapping[tuple[str, str, int], Total]:
        return {(total.scale, total.unit, total.year): total for total in self.index}

    def __repr__(self) -> str:
        return f"<IndexResult: {len(self.streams)} streams, {self.years[0]} to {self.years[-1]}>"


def known(values: Floats) -> list[list[float | None]]:
    """A table as lists, with None for NaN."""
    cells = values.astype(object)
    cells[np.isnan(values)] = None
    rows: list[list[float | None]] = cells.tolist()
    return rows
