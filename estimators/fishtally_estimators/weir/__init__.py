"""Weirs and mark-recapture, after Brunette (2019). See docs/library-weir.md."""

from fishtally_estimators.weir.ages import AgeComposition, age_composition
from fishtally_estimators.weir.recapture.decision import RecaptureResult, estimate_recapture
from fishtally_estimators.weir.recapture.petersen import Abundance, chapman
from fishtally_estimators.weir.run import RunProjection, project_run
from fishtally_estimators.weir.sample_size import fish_to_examine, scales_to_sample
from fishtally_estimators.weir.weeks import statistical_week

__all__ = [
    "Abundance",
    "AgeComposition",
    "RecaptureResult",
    "RunProjection",
    "age_composition",
    "chapman",
    "estimate_recapture",
    "fish_to_examine",
    "project_run",
    "scales_to_sample",
    "statistical_week",
]
