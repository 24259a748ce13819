"""A simulated run of known size, fish by fish, like that of sockeye at Hugh Smith Lake.

Days are counted from the weir's opening. Fish hold in the lake, and those that entered earlier tend
to spawn earlier. Autumn floods hamper the later surveys, so marks are not recovered at one rate.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishtally_estimators.columns import Bools, Ints

WEIR_DAYS = 120
CLIP_CHANGES = (37, 46)
FIRST_SURVEY, SURVEY_WEEKS = 63, 8
_SURVEY_SUCCESS = np.array([1.2, 1.6, 1.6, 1.2, 0.8, 0.5, 0.35, 0.3])


class Leak(NamedTuple):
    """From day `first` to day `last`, this share of the fish passes uncounted and unmarked."""

    first: int
    last: int
    share: float


@dataclass(frozen=True)
class SimulatedRun:
    """Each array has an entry for every fish, in order of arrival."""

    day: Ints
    counted: Bools
    clip: Ints
    """The marking stratum, or -1 for no mark."""
    examined_in: Ints
    """The survey week, or -1 for never."""

    def matrix(self) -> tuple[Ints, Ints, Ints]:
        """Released, recoveries and unmarked."""
        fates = np.zeros((len(CLIP_CHANGES) + 2, SURVEY_WEEKS + 1), dtype=np.int64)
        np.add.at(fates, (self.clip, self.examined_in), 1)
        return fates[:-1].sum(axis=1), fates[:-1, :-1], fates[-1, :-1]


def simulate_run(
    seed: int,
    *,
    size: int = 10_000,
    leak: Leak | None = None,
    mark_every: int = 10,
    examined: int = 600,
    later: float = 0,
) -> SimulatedRun:
    """`later` shifts the run's timing, in days."""
    random = np.random.default_rng(seed)
    day = np.sort(random.gamma(9, 6, size) - 5 + later).clip(0, WEIR_DAYS - 1).astype(np.int64)
    counted = np.ones(size, dtype=bool)
    if leak:
        counted = (day < leak.first) | (day > leak.last) | (random.random(size) >= leak.share)
    marked = counted & (counted.cumsum() % mark_every == 0)
    clip = np.where(marked, np.searchsorted(CLIP_CHANGES, day, side="right"), -1)

    spawns = 68 + 0.45 * day + random.normal(0, 7, size)
    week = ((spawns - FIRST_SURVEY) // 7).clip(0, SURVEY_WEEKS - 1).astype(np.int64)
    chance = _SURVEY_SUCCESS[week] * examined / _SURVEY_SUCCESS[week].sum()
    return SimulatedRun(day, counted, clip, np.where(random.random(size) < chance, week, -1))
