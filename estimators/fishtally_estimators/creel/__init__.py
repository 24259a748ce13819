"""Roving creel surveys, after Griswold and Nielson (2011). See docs/library-creel.md."""

from fishtally_estimators.creel.calendar import Stratum
from fishtally_estimators.creel.composition import HarvestComposition, harvest_composition
from fishtally_estimators.creel.estimate import CreelResult, estimate_creel
from fishtally_estimators.creel.explanation import Explanation
from fishtally_estimators.creel.flags import Flag, Notice
from fishtally_estimators.creel.measures import NOT_RECORDED
from fishtally_estimators.creel.passes import Pass, Route
from fishtally_estimators.creel.planner import Plan, expected_cv, plan_survey
from fishtally_estimators.creel.results import Estimate, Estimates
from fishtally_estimators.creel.schedule import ScheduledDay, draw_replacement, draw_schedule
from fishtally_estimators.creel.simulator.fieldwork import Simulation, simulate_creel
from fishtally_estimators.creel.simulator.fishery import Fishery, Species
from fishtally_estimators.creel.single_count import build_effort_model

__all__ = [
    "NOT_RECORDED",
    "CreelResult",
    "Estimate",
    "Estimates",
    "Explanation",
    "Fishery",
    "Flag",
    "HarvestComposition",
    "Notice",
    "Pass",
    "Plan",
    "Route",
    "ScheduledDay",
    "Simulation",
    "Species",
    "Stratum",
    "build_effort_model",
    "draw_replacement",
    "draw_schedule",
    "estimate_creel",
    "expected_cv",
    "harvest_composition",
    "plan_survey",
    "simulate_creel",
]
