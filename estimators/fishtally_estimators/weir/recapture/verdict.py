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
    could_have_missed: float | None
    """For a verified count, the most uncounted fish that the study leaves room for. None when the
    count is not verified, or when there is no such limit."""
    words: str


def judge(
    chosen: Abundance,
    weir_count: float | None,
    goal: Goal | None,
    stratified: Abundance | None = None,
) -> Verdict | None:
    """A leak late in the run biases Chapman's estimate low, and the tests seldom notice. So a
    `stratified` fit that was not chosen still has its say in how much could have been missed."""
    if chosen.estimate is None or chosen.lower is None or (weir_count is None and not goal):
        return None
    estimate = f"the mark-recapture estimate, {chosen.estimate:,.0f}"
    verified, escapement, judged, basis = None, chosen.estimate, chosen.estimate, "the estimate"
    words = f"With no weir count, the escapement is {estimate}."
    least, most, missed = chosen.lower, chosen.upper, None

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
            escapement = least = float(weir_count)
            if stratified and most is not None:
                most = stratified.upper and max(most, stratified.upper)
            missed = None if most is None else most - least
            words += _unseen_leak(weir_count, most, by_strata=most != chosen.upper)
        if place != "below":
            judged, basis = weir_count, "the weir count"

    met = standing(judged, *goal) if goal else None
    if goal:
        words += f" Judged on {basis}, the run is {met} the goal of {range_in_words(*goal)}"
        ends = standing(least, *goal), standing(float("inf") if most is None else most, *goal)
        others = " or ".join(end for end in dict.fromkeys(ends) if end != met)
        words += f", though it could be {others} it." if others else "."
    return Verdict(verified, escapement, met, missed, words)


def _unseen_leak(weir_count: float, most: float | None, *, by_strata: bool) -> str:
    leak = "a leak of any size"
    if most is not None:
        leak = (
            f"a leak of up to {most - weir_count:,.0f} fish, {1 - weir_count / most:.0%} of the run"
        )
    source = " (going by the best stratified fit, whose interval reaches higher)" * by_strata
    return f" That shows only that the two agree: the study cannot rule out {leak}{source}."
