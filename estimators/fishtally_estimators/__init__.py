"""Statistics and randomized schedules for fisheries surveys."""

from fishtally_estimators.errors import BadInput

__all__ = ["BadInput"]
