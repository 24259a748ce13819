"""When and which way a clerk travels on one day. Times are minutes from the day's start.

The day is treated as a circle, so that every minute is equally likely to be counted and no
two passes overlap (Hoenig et al. 1993, as recommended by Griswold and Nielson 2011).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from fishtally_estimators.creel.lots import Lots
from fishtally_estimators.errors import BadInput

Task = Literal["count", "interviews", "count_and_interviews"]
Direction = Literal["downstream", "upstream"]


@dataclass(frozen=True, kw_only=True)
class Route:
    """How one section is surveyed."""

    pass_minutes: int = 60
    interview_minutes: int | None = None  # as long as a count, unless given
    counts: int = 2
    combined: bool = False  # one of the counts is made during the interview pass
    floated: bool = False  # can only be run downstream
    length_km: float | None = None
    checkpoints: Mapping[str, float] = field(default_factory=dict)  # km from the top
    access_sites: Mapping[str, float] = field(default_factory=dict)  # expected effort

    def __post_init__(self) -> None:
        for name, least in (("pass_minutes", 1), ("interview_minutes", 1), ("counts", 2)):
            value = getattr(self, name)
            if value is not None and (not isinstance(value, int) or value < least):
                raise BadInput(f"{value!r} is not a whole number of {least} or more", column=name)
        if self.checkpoints and not self.length_km:
            raise BadInput("checkpoints need the section's length", column="length_km")
        for name, km in self.checkpoints.items():
            if not 0 <= km <= (self.length_km or 0):
                raise BadInput(f"{name} ({km:g} km) is not in the section", column="checkpoints")
        for name, effort in self.access_sites.items():
            if not 0 < effort < math.inf:
                raise BadInput(f"{name} needs an expected effort above 0", column="access_sites")

    @property
    def minutes_needed(self) -> int:
        """The shortest day that holds all the passes."""
        plain_counts = self.counts - self.combined
        return plain_counts * self.pass_minutes + (self.interview_minutes or self.pass_minutes)


class Stretch(NamedTuple):
    start: int
    end: int


class Stop(NamedTuple):
    name: str
    km: float
    due: int


@dataclass(frozen=True)
class Pass:
    task: Task
    number: int | None  # counts are numbered in order of time
    direction: Direction
    stretches: tuple[Stretch, ...]  # in route order; two if it wraps round the day's end
    stops: tuple[Stop, ...] = ()

    def minute_at(self, share: float) -> float:
        """When the clerk is due to have covered this share of the route."""
        return _minute_at(self.stretches, share)


class _Block(NamedTuple):
    task: Task
    stretches: tuple[Stretch, ...]


def draw_passes(day: int, route: Route, lots: Lots) -> tuple[Pass, ...]:
    """The passes of a day `day` minutes long, in order of time."""
    count, interviews = route.pass_minutes, route.interview_minutes or route.pass_minutes
    # A combined pass and its neighbour are drawn as one block. Were it moved at the day's edge
    # to the side that fits, the first and last minutes would be counted too seldom.
    lead: list[tuple[Task, int]] = [("count", count)]
    if route.combined:
        lead.insert(lots.below(2), ("count_and_interviews", interviews))
    lengths = [minutes for _, minutes in lead]
    others = route.counts - len(lead)

    # Starts that are uniform on this grid cover all minutes alike, and wrap as seldom as can be.
    twins = lengths == [count, count] and not others
    grid = math.gcd(day, 2 * count) if twins else math.gcd(day, *lengths)
    start = grid * lots.below(day // grid)
    blocks = []
    for task, minutes in lead:
        blocks.append(_Block(task, _wrap(start, minutes, day)))
        start += minutes
    for place in lots.sample(range((day - sum(lengths)) // count), others):
        blocks.append(_Block("count", _wrap(start + place * count, count, day)))

    if not route.combined:
        blocks.append(_Block("interviews", (_fit_interviews(blocks, interviews, day, lots),)))
    return _direct(sorted(blocks, key=lambda block: min(block.stretches)), route, lots)


def _wrap(start: int, minutes: int, day: int) -> tuple[Stretch, ...]:
    start %= day
    if start + minutes <= day:
        return (Stretch(start, start + minutes),)
    return Stretch(start, day), Stretch(0, start + minutes - day)


def _fit_interviews(counts: list[_Block], minutes: int, day: int, lots: Lots) -> Stretch:
    """Beside the count drawn first, on the coin's side; failing that, as near as there is room."""
    busy = sorted(stretch for count in counts for stretch in count.stretches)
    edges = [0, *(edge for stretch in busy for edge in stretch), day]
    gaps = [Stretch(*gap) for gap in zip(edges[::2], edges[1::2], strict=True)]
    minutes = min(minutes, max(gap.end - gap.start for gap in gaps))

    begins, ends = counts[0].stretches[0].start, counts[0].stretches[-1].end
    roomy = [gap for gap in gaps if gap.end - gap.start >= minutes]
    before = [(begins - gap.end, gap.end - minutes) for gap in roomy if gap.end <= begins]
    after = [(gap.start - ends, gap.start) for gap in roomy if gap.start >= ends]
    _, start = min(before + after if lots.coin() else after + before, key=lambda place: place[0])
    return Stretch(start, start + minutes)


def _direct(blocks: list[_Block], route: Route, lots: Lots) -> tuple[Pass, ...]:
    """Flip a coin for each pass, but turn back from where a pass has only just ended."""
    downstream: dict[int, bool] = {}  # by the minute at which the pass ends
    ends = {block.stretches[-1].end for block in blocks}
    first = next((i for i, block in enumerate(blocks) if block.stretches[0].start not in ends), 0)
    for block in blocks[first:] + blocks[:first]:
        just_ended = downstream.get(block.stretches[0].start)
        heads_down = lots.coin() if just_ended is None else not just_ended
        downstream[block.stretches[-1].end] = heads_down or route.floated

    passes, number = [], 0
    for task, stretches in blocks:
        number += task != "interviews"
        down = downstream[stretches[-1].end]
        stops = _stops(stretches, route, down) if task == "count_and_interviews" else ()
        direction: Direction = "downstream" if down else "upstream"
        passes.append(
            Pass(task, None if task == "interviews" else number, direction, stretches, stops)
        )
    return tuple(passes)


def _stops(stretches: tuple[Stretch, ...], route: Route, downstream: bool) -> tuple[Stop, ...]:
    """Arrival times spread by river distance (Wade et al. 1991)."""
    length = route.length_km or 1
    reached = sorted(
        (km / length if downstream else 1 - km / length, name, km)
        for name, km in route.checkpoints.items()
    )
    return tuple(Stop(name, km, round(_minute_at(stretches, share))) for share, name, km in reached)


def _minute_at(stretches: tuple[Stretch, ...], share: float) -> float:
    first, last = stretches[0], stretches[-1]
    minute = first.start + share * sum(end - start for start, end in stretches)
    return minute if minute <= first.end else last.start + minute - first.end
