"""What differs from one weir to the next: its species, clips, goals and sampling rates."""

import datetime as dt
import re
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from fishtally_sync.fields import Code, Label, Part, Year, refers
from fishtally_sync.problems import Problem
from fishtally_sync.project import Species, SpeciesCode
from fishtally_sync.records import Entry, Settings


def _month_and_day(text: str) -> str:
    try:
        if re.fullmatch(r"\d\d-\d\d", text) and dt.date.fromisoformat(f"2000-{text}"):
            return text
    except ValueError:
        pass
    raise ValueError("must be a month and day, such as 07-23")


MonthDay = Annotated[str, AfterValidator(_month_and_day)]
Goal = Annotated[int, Field(ge=1, le=10**9)]
Every = Annotated[int, Field(ge=1, le=100_000)]
ClipCode = Annotated[Code, refers("clip")]
Fate = Annotated[
    Literal["passed", "returned", "kept"],
    Field(
        json_schema_extra={
            "labels": {
                "passed": "Released upstream",
                "returned": "Put back downstream",
                "kept": "Head kept for the lab",
            }
        }
    ),
]


class IncompleteSeason(Part):
    year: Year = Field(title="Season")
    reason: Label


class WeirSettings(Settings):
    """The season, and the rules that hold for every species."""

    record_type = "weir_settings"
    noun = plural = "weir settings"

    first_month: int = Field(
        1,
        ge=1,
        le=12,
        title="First month of a season",
        description="For a run that spans New Year. A season is named for the year it starts in.",
    )
    opens: MonthDay | None = Field(None, title="The adult weir opens (MM-DD)")
    closes: MonthDay | None = Field(
        None,
        title="The adult weir closes (MM-DD)",
        description="Until then a day with no count is missing, and a verdict is provisional.",
    )
    first_decision_week: int = Field(29, ge=1, le=54)
    last_decision_week: int = Field(
        33,
        ge=1,
        le=54,
        description="In these statistical weeks, a projection under the goal raises a warning.",
    )
    incomplete_seasons: list[IncompleteSeason] = Field(
        [],
        max_length=200,
        description="Those in which the weir missed much of the run. Projections leave them out.",
    )
    length_step_mm: int = Field(5, ge=1, le=50, title="Adult lengths go to the nearest (mm)")
    alpha: float = Field(
        0.05,
        gt=0,
        lt=1,
        title="Significance level",
        description="For the two tests of pooling, and a stratified model's fit.",
    )
    level: float = Field(0.95, ge=0.5, lt=1, title="Level of the mark-recapture interval")
    cv_objective: float = Field(0.15, gt=0, le=1, title="CV objective")
    live_second_mark: Label = Field("Punch the left operculum", title="Second mark, live fish")
    carcass_second_mark: Label = Field("Remove the tail", title="Second mark, carcass")

    def problems(self) -> Iterator[Problem]:
        opens, closes = self.opens, self.closes
        if opens and closes and self.date_in(2000, opens) > self.date_in(2000, closes):
            yield Problem(
                ("closes", "opens", "first_month"),
                f"the weir closes ({closes}) before it opens ({opens}) in a season that starts "
                f"in month {self.first_month}",
            )

    def season_of(self, day: dt.date) -> int:
        return day.year - (day.month < self.first_month)

    def date_in(self, season: int, month_day: str) -> dt.date:
        """In a common year, 02-29 is 1 March."""
        month, day = map(int, month_day.split("-"))
        return dt.date(season + (month < self.first_month), month, 1) + dt.timedelta(day - 1)

    def bounds(self, season: int) -> tuple[dt.date, dt.date]:
        first = dt.date(season, self.first_month, 1)
        return first, first.replace(year=season + 1) - dt.timedelta(1)


class Clip(Entry):
    """The fin clips that mark fish at the weir."""

    record_type = "clip"
    noun, plural = "fin clip", "fin clips"


class CountType(Entry):
    """The ways in which a count is arrived at. A tap on the phone has the code "live"."""

    record_type = "count_type"
    noun, plural = "count type", "count types"

    passed: bool = Field(True, title="Adds to the weir count")
    estimated: bool = Field(False, description="Reports say how many fish were estimated.")


class Reach(Entry):
    """The parts of a stream in which fish are examined for clips."""

    record_type = "reach"
    noun, plural = "reach", "reaches"

    stream: Annotated[Code, refers("stream")] | None = Field(
        None, description="When blank, it is offered on every stream."
    )


class ClipPeriod(Part):
    starts: MonthDay = Field(title="From (MM-DD)")
    clip: ClipCode


class EarlierGoal(Part):
    through: Year = Field(title="Last season")
    lower: Goal
    upper: Goal | None = None


class TagRules(Part):
    unclipped: Fate = Field("passed", title="Adipose fin present")
    snout: Fate = Field("passed", title="Clipped, with a snout tag")
    none: Fate = Field("kept", title="Clipped, with no tag")
    back: Fate = Field("kept", title="Clipped, with a back tag")
    back_tag_scales: int = Field(
        0,
        ge=0,
        le=100,
        title="Scales from a back-tagged fish",
        description="Taken with its sex and length, on a separately numbered card. 0 for none.",
    )
    back_tag_cards: Code = Field("B", title="Those cards' numbers start with")


class WeirSpecies(Species):
    """The species that reach the weir, each with its goal, marking and sampling."""

    goal_lower: Goal | None = Field(None, title="Escapement goal, lower end")
    goal_upper: Goal | None = Field(None, title="Escapement goal, upper end")
    earlier_goals: list[EarlierGoal] = Field(
        [], max_length=50, description="So that a past season is judged by the goal of its time."
    )
    always_expected: bool = Field(
        False, description="Gets a zero from the season's first day, not from its first fish on."
    )
    jack_under_mm: int | None = Field(
        None,
        ge=1,
        le=2_000,
        title="A jack is shorter than (mm)",
        description="Mid eye to tail fork. When blank, jacks are not counted apart.",
    )
    mark_every: Every | None = Field(None, title="Mark one adult in")
    clips: list[ClipPeriod] = Field(
        [],
        max_length=60,
        description="Each lasts until the next begins, and the first covers any earlier day.",
    )
    examine_goal: Goal | None = Field(None, title="Fish to examine on the streams")
    scales_every: Every | None = Field(
        None, title="Take scales from one adult in", description="It may be changed in season."
    )
    scales_goal: Goal | None = Field(None, title="Scale samples wanted")
    scales_per_fish: int = Field(3, ge=1, le=100)
    fish_per_card: int = Field(10, ge=1, le=1_000)
    check_tags: bool = Field(False, title="Check each fish for a coded-wire tag")
    tag_rules: TagRules = Field(TagRules(), title="What becomes of a checked fish")

    def goal_in(self, year: int) -> tuple[int, int | None] | None:
        for goal in sorted(self.earlier_goals, key=lambda goal: goal.through):
            if year <= goal.through:
                return goal.lower, goal.upper
        return (self.goal_lower, self.goal_upper) if self.goal_lower else None

    def problems(self) -> Iterator[Problem]:
        if self.goal_upper and not self.goal_lower:
            yield Problem(("goal_lower", "goal_upper"), "a goal needs its lower end")
        elif self.goal_upper and self.goal_lower and self.goal_upper < self.goal_lower:
            yield Problem(("goal_upper", "goal_lower"), "the goal's upper end is below its lower")
        if any(goal.upper and goal.upper < goal.lower for goal in self.earlier_goals):
            yield Problem(("earlier_goals",), "an earlier goal's upper end is below its lower")
        if self.mark_every and not self.clips:
            yield Problem(("clips", "mark_every"), "marking needs at least one clip")
        if len({period.starts for period in self.clips}) < len(self.clips):
            yield Problem(("clips",), "two clips begin on the same day")


class SmoltRule(Part):
    starts: MonthDay = Field(title="From (MM-DD)")
    quota: int = Field(ge=0, le=10_000, title="Daily quota")
    in_trap: int = Field(0, ge=0, le=10**7, title="With at least this many in the trap")
    every: Every = Field(1, title="Sample one in")


class SmoltSettings(Settings):
    """Which smolt are sampled, how many a day, and how they are picked from the trap."""

    record_type = "smolt_settings"
    noun = plural = "smolt sampling"

    species: SpeciesCode | None = Field(None, title="Species sampled")
    rules: list[SmoltRule] = Field(
        [],
        max_length=100,
        description="A date's rows last until the next date. The first cover any earlier day.",
    )
    goal: Goal | None = Field(None, title="Samples wanted in a season")
    fish_per_slide: int = Field(4, ge=1, le=100)

    def problems(self) -> Iterator[Problem]:
        if len({(rule.starts, rule.in_trap) for rule in self.rules}) < len(self.rules):
            yield Problem(("rules",), "two rows have the same date and number in the trap")
        if len({(r.starts, r.quota) for r in self.rules}) > len({r.starts for r in self.rules}):
            yield Problem(("rules",), "the rows of one date must have the same quota")
