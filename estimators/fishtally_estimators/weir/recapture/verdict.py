"""Whether the weir count stands, and whether the goal was met (Brunette 2019)."""

from dataclasses import dataclass

from fishtally_estimators.weir.goal import Goal, Standing, range_in_words, standing
from fishtally_estimators.weir.recapture.petersen import Abundance


@dataclass(frozen=True)
class Verdict:
    verified: bool | None
    """None when there is no weir count to verify."""
    escapement: float
    goal: Standing | None
    words: str


def judge(chosen: Abundance, weir_count: float | None, goal: Goal | None) -> Verdict | None:
    if chosen.estimate is None or chosen.lower is None or (weir_count is None and not goal):
        return None
    estimate = f"the mark-recapture estimate, {chosen.estimate:,.0f}"
    verified, escapement, judged, basis = None, chosen.estimate, chosen.estimate, "the estimate"
    words = f"With no weir count, the escapement is {estimate}."

    if weir_count is not None:
        place = standing(weir_count, chosen.lower, chosen.upper)
        verified = place == "within"
        interval = f"the mark-recapture interval ({range_in_words(chosen.lower, chosen.upper)})"
        findings = {
            "within": f"is verified: it lies inside {interval}, and is the escapement.",
            "below": f"is not verified: it lies below {interval}, so fish probably passed "
            f"uncounted. The escapement is {estimate}.",
            "above": f"is not verified: it lies above {interval}. By the rule the escapement is "
            f"{estimate}; but a weir seldom counts too many, so the marks or the recoveries are "
            "the likelier fault.",
        }
        words = f"The weir count of {weir_count:,.0f} {findings[place]}"
        if verified:
            escapement = float(weir_count)
        if place != "below":
            judged, basis = weir_count, "the weir count"

    met = standing(judged, *goal) if goal else None
    if goal:
        words += f" Judged on {basis}, the run is {met} the goal of {range_in_words(*goal)}."
    return Verdict(verified, escapement, met, words)
