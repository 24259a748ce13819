"""Roving creel surveys, after Griswold and Nielson (2011)."""

from fishtally_estimators.creel.calendar import Stratum
from fishtally_estimators.creel.passes import Pass, Route
from fishtally_estimators.creel.schedule import ScheduledDay, draw_replacement, draw_schedule

__all__ = ["Pass", "Route", "ScheduledDay", "Stratum", "draw_replacement", "draw_schedule"]
