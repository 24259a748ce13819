"""The recovery matrix: marks released, marks recovered and unmarked fish, by stratum."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fishtally_estimators.columns import Floats, Table, as_text
from fishtally_estimators.errors import BadInput

Groups = Sequence[int]
"""A group's number for each stratum, as in 1, 1, 2. A stratum with 0 is dropped."""

MOST_STRATA = 100


@dataclass(frozen=True, eq=False)
class Matrix:
    released: Floats  # n_i
    recoveries: Floats  # m_ij
    unmarked: Floats  # u_j
    rows: tuple[str, ...]
    columns: tuple[str, ...]

    @property
    def never_seen(self) -> Floats:
        """z_i."""
        z: Floats = self.released - self.recoveries.sum(axis=1)
        return z

    @property
    def examined(self) -> Floats:
        examined: Floats = self.unmarked + self.recoveries.sum(axis=0)
        return examined

    @classmethod
    def read(
        cls,
        released: Iterable[float],
        recoveries: Any,
        unmarked: Iterable[float],
        rows: Iterable[object] | None = None,
        columns: Iterable[object] | None = None,
    ) -> Self:
        """Checks lists, arrays or a data frame. Strata without names are numbered."""
        marks, others = _fish("released", released), _fish("unmarked", unmarked)
        cells = np.asarray(recoveries, dtype=object)
        if cells.shape != (len(marks), len(others)):
            shape = f"{len(marks)} rows (as released) of {len(others)} numbers (as unmarked)"
            raise BadInput(f"it must have {shape}", column="recoveries")
        row_names = _names("rows", rows, len(marks))
        column_names = _names("columns", columns, len(others))
        table = Table("recoveries", dict(zip(column_names, cells.T, strict=True)), column_names)
        found = np.column_stack([table.numbers(name, whole=True) for name in column_names])
        for row in np.flatnonzero(found.sum(axis=1) > marks):
            cause = (
                f"more marks were recovered from {row_names[row]} ({found[row].sum():,.0f}) than "
                f"were released ({marks[row]:,.0f}). A clip was misread, a fish was counted twice, "
                "or some releases were not recorded."
            )
            raise BadInput(cause, "released", int(row), "released")
        return cls(marks, found, others, row_names, column_names)

    def swapped(self) -> "Matrix":
        """The same study, with the fish examined taken as the first event."""
        return Matrix(self.examined, self.recoveries.T, self.never_seen, self.columns, self.rows)

    def pooled(self, rows: Groups | None = None, columns: Groups | None = None) -> "Matrix":
        down, row_names = _membership("pool_rows", rows, self.rows)
        across, column_names = _membership("pool_columns", columns, self.columns)
        recoveries = down @ self.recoveries @ across.T
        # A dropped row's recoveries go with it; those of a dropped column were never seen.
        return Matrix(
            down @ self.released, recoveries, across @ self.unmarked, row_names, column_names
        )

    def without_empty_strata(self) -> "Matrix":
        """One with no marks released, or no fish examined, is no part of the study."""
        rows, columns = self.released > 0, self.examined > 0
        if (rows.all() and columns.all()) or not (rows.any() and columns.any()):
            return self
        return self.pooled((rows.cumsum() * rows).tolist(), (columns.cumsum() * columns).tolist())


def _fish(name: str, values: Iterable[float]) -> Floats:
    fish = Table(name, {name: values}, (name,)).numbers(name, whole=True)
    if not 1 <= len(fish) <= MOST_STRATA:
        raise BadInput(f"there must be 1 to {MOST_STRATA} strata, not {len(fish)}", column=name)
    return fish


def _names(what: str, names: Iterable[object] | None, count: int) -> tuple[str, ...]:
    texts = tuple(map(as_text, range(1, count + 1) if names is None else names))
    if len(texts) != count or len(set(texts)) != count:
        raise BadInput(f"it must give {count} different names", column=what)
    return texts


def _membership(
    option: str, groups: Groups | None, names: tuple[str, ...]
) -> tuple[Floats, tuple[str, ...]]:
    """A row of ones and zeros for each group, and the groups' names."""
    numbers = list(range(1, len(names) + 1) if groups is None else groups)
    if len(numbers) != len(names):
        cause = f"it needs a group for each of the {len(names)} strata, but has {len(numbers)}"
        raise BadInput(cause, column=option)
    if min(numbers) < 0 or not any(numbers):
        raise BadInput("groups are numbered from 1, and 0 drops a stratum", column=option)
    members = np.array(sorted(set(numbers) - {0}))[:, None] == np.array(numbers)
    labels = []
    for member in members:
        inside = [names[index] for index in np.flatnonzero(member)]
        run = len(inside) > 2 and np.ptp(np.flatnonzero(member)) == len(inside) - 1
        labels.append(f"{inside[0]} to {inside[-1]}" if run else " + ".join(inside))
    return members.astype(float), tuple(labels)
