"""Escapement indices from peak counts, after Heinl and Piston (2009). See docs/library-index.md."""

from fishtally_estimators.index.calibration import (
    Calibration,
    Comparison,
    calibrate_observers,
    compare_counts,
)
from fishtally_estimators.index.estimate import estimate_index
from fishtally_estimators.index.peaks import propose_peak
from fishtally_estimators.index.results import Cell, IndexResult, Total

__all__ = [
    "Calibration",
    "Cell",
    "Comparison",
    "IndexResult",
    "Total",
    "calibrate_observers",
    "compare_counts",
    "estimate_index",
    "propose_peak",
]
