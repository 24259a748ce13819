"""Darroch's (1961) stratified estimate, by maximum likelihood in the form of Plante (1990).

Of n_i marks released in stratum i, m_ij are recovered in stratum j and z_i are never seen again.
u_j fish are unmarked. With b_i unmarked fish for each marked one,

    m_ij ~ Poisson(theta_ij),   u_j ~ Poisson(sum_i b_i theta_ij),
    N = sum_i n_i (1 + b_i),    v(N) = z' Cov(b) z + sum_i z_i b_i (1 + b_i).

This needs as many columns as rows. With more rows, the two events change places.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishtally_estimators.columns import Floats
from fishtally_estimators.weir.recapture import likelihood
from fishtally_estimators.weir.recapture.homogeneity import ChiSquare
from fishtally_estimators.weir.recapture.matrix import Matrix
from fishtally_estimators.weir.recapture.petersen import Abundance, with_interval

Event = Literal["marking", "recovery"]

_BATCH_CELLS = 4_000
"""Tables are fitted together, as many as keep the arrays inside the processor's cache."""


@dataclass(frozen=True)
class StratumSize:
    name: str
    size: float
    probability: float
    """Of being marked in it; or of being examined, if it is a recovery stratum."""


@dataclass(frozen=True)
class Darroch(Abundance):
    """An inadmissible fit has a `reason`, and no numbers."""

    reason: str | None = None
    fit: ChiSquare | None = None
    event: Event = "marking"
    """Whose `strata` were estimated."""
    strata: tuple[StratumSize, ...] = ()

    @property
    def admissible(self) -> bool:
        return self.reason is None


def darroch(matrices: Sequence[Matrix], level: float = 0.95) -> list[Darroch]:
    """Fits each table. They are taken together because that is far quicker."""
    fits: dict[int, Darroch] = {}
    by_shape: dict[tuple[int, ...], list[tuple[int, Matrix, Event]]] = defaultdict(list)
    for index, matrix in enumerate(matrices):
        swap = len(matrix.rows) > len(matrix.columns)
        table = matrix.swapped() if swap else matrix
        event: Event = "recovery" if swap else "marking"
        if reason := _unidentified(table, event):
            fits[index] = Darroch(reason=reason, event=event)
        else:
            by_shape[table.recoveries.shape].append((index, table, event))

    for (rows, columns), alike in by_shape.items():
        size = max(1, _BATCH_CELLS // (rows * columns))
        for batch in (alike[start : start + size] for start in range(0, len(alike), size)):
            recoveries = np.stack([table.recoveries for _, table, _ in batch], axis=-1)
            unmarked = np.stack([table.unmarked for _, table, _ in batch], axis=-1)
            b, at, converged = likelihood.maximise(recoveries, unmarked)
            for k, (index, table, event) in enumerate(batch):
                if reason := _unsound(table, event, b[:, k], at.information[..., k], converged[k]):
                    fits[index] = Darroch(reason=reason, event=event)
                else:
                    parameters = b[:, k], at.theta[..., k], at.information[..., k]
                    fits[index] = _estimate(table, event, *parameters, level)
    return [fits[index] for index in range(len(matrices))]


def _estimate(
    table: Matrix, event: Event, b: Floats, theta: Floats, information: Floats, level: float
) -> Darroch:
    sizes = table.released * (1 + b)
    z = table.never_seen
    variance = z @ np.linalg.solve(information, z) + z @ (b * (1 + b))

    observed = np.vstack([table.recoveries, table.unmarked])
    expected = np.vstack([theta, b @ theta])
    pearson = ((observed - expected) ** 2 / expected.clip(min=1e-12)).sum()
    df = len(table.columns) - len(table.rows)

    return Darroch(
        **vars(with_interval(float(sizes.sum()), math.sqrt(variance), level)),
        fit=ChiSquare.of(pearson if df else 0, df),
        event=event,
        strata=tuple(map(StratumSize, table.rows, sizes.tolist(), (1 / (1 + b)).tolist())),
    )


def _unidentified(table: Matrix, event: Event) -> str | None:
    recovered = table.recoveries.any(axis=1)
    if not recovered.all():
        empty = ", ".join(table.rows[row] for row in np.flatnonzero(~recovered))
        return f"not identified: the matrix lacks full rank, with no recoveries for {empty}"
    if np.linalg.matrix_rank(table.recoveries) < len(table.rows):
        return f"not identified: the matrix lacks full rank, so {event} strata cannot be told apart"
    return None


def _unsound(
    table: Matrix, event: Event, b: Floats, information: Floats, converged: bool
) -> str | None:
    if not converged:
        return "no convergence: the likelihood's maximum was not found"
    if b.min() < 10 * likelihood.EDGE:
        edge = ", ".join(table.rows[row] for row in np.flatnonzero(b < 10 * likelihood.EDGE))
        return f"boundary: the {event} probability comes out at 1 or more for {edge}"
    if np.linalg.eigvalsh(information * b * b[:, None]).min() < 1e-8:
        return "not identified: the likelihood is flat at its maximum"
    return None
