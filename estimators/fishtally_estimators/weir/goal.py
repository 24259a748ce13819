"""An escapement goal."""

from typing import Literal

from fishtally_estimators.errors import BadInput

Goal = tuple[float, float | None]
"""Its lower and upper ends. Some goals have only the lower."""
Standing = Literal["below", "within", "above"]


def check_goal(goal: Goal | None) -> None:
    if goal and not 0 < goal[0] <= (goal[0] if goal[1] is None else goal[1]):
        raise BadInput("its lower end must be above 0, and not above its upper end", column="goal")


def standing(fish: float, lower: float, upper: float | None) -> Standing:
    return "below" if fish < lower else "above" if upper is not None and fish > upper else "within"


def range_in_words(lower: float, upper: float | None) -> str:
    return f"{lower:,.0f} or more" if upper is None else f"{lower:,.0f} to {upper:,.0f}"
