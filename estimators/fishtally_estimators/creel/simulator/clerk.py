"""A clerk moving along the section, who sees only the parties that are there at that moment."""

from itertools import pairwise
from typing import NamedTuple

from fishtally_estimators.creel.passes import Pass, Route
from fishtally_estimators.creel.simulator.fishery import Trips

INTERVIEW_MINUTES = 5
PACKING_UP_MINUTES = 20  # a party that has finished can still be interviewed, but is not counted


class Sightings(NamedTuple):
    counted: list[int]
    interviewed: list[tuple[int, int]]  # the party and the minute


def travel(
    trips: Trips, parties: range, drawn: Pass, route: Route, keep_to_checkpoints: bool
) -> Sightings:
    """A clerk who keeps time skips interviews when behind, and waits at a checkpoint when ahead.

    One who does not stops for every party, and so reaches the rest of the section late.
    """
    interviewing = drawn.task != "count"
    keeps_time = keep_to_checkpoints or drawn.task == "interviews"
    allowed = sum(end - start for start, end in drawn.stretches)
    moving = min(route.pass_minutes, allowed / 2) if interviewing else allowed

    def along(place: float) -> float:
        return place if drawn.direction == "downstream" else 1 - place

    first = drawn.stretches[0]
    marks = {0.0, (first.end - first.start) / allowed, 1.0}
    if keeps_time:
        marks |= {along(stop.km / (route.length_km or 1)) for stop in drawn.stops}
    ahead = sorted(((along(trips.place[party]), party) for party in parties), reverse=True)

    seen = Sightings([], [])
    for begins, ends in pairwise(sorted(marks)):
        minute, reached = drawn.minute_at(begins + 1e-12), begins
        due = drawn.minute_at(ends - 1e-12)
        while ahead and ahead[-1][0] < ends:
            share, party = ahead.pop()
            minute, reached = minute + (share - reached) * moving, share
            if not trips.start[party] <= minute < trips.end[party] + PACKING_UP_MINUTES:
                continue
            if minute < trips.end[party]:
                seen.counted.append(party)
            has_time = minute + INTERVIEW_MINUTES + (ends - share) * moving <= due
            if interviewing and (has_time or not keeps_time):
                seen.interviewed.append((party, int(minute)))
                minute += INTERVIEW_MINUTES
    return seen
