"""What a creel clerk records."""

import datetime as dt
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from fishtally_sync.creel.registers import MarkCode, PeriodCode, SectionCode
from fishtally_sync.fields import ClockTime, Code, Day, Id, Instant, Label, Note, Position
from fishtally_sync.problems import Problem
from fishtally_sync.project import SpeciesCode
from fishtally_sync.records import Record

Anglers = Annotated[int, Field(ge=0, le=100_000)]
Fish = Annotated[int, Field(ge=0, le=10_000)]

LONGEST_TRIP_HOURS = 72


class SectionWork(Record):
    """Anything recorded in one section on one survey date."""

    section: SectionCode
    date: Day
    period: PeriodCode | None = Field(None, title="Shift")
    assignment: Id | None = Field(None, description="Absent for unscheduled work.")


def _ends_before_start(
    what: str, start: dt.datetime | None, end: dt.datetime | None
) -> Iterator[Problem]:
    if start and end and end < start:
        yield Problem(
            ("started_at", "ended_at"),
            f"the {what} ends ({end:%H:%M}) before it starts ({start:%H:%M})",
        )


class Count(SectionWork):
    """One whole pass."""

    record_type = "count"
    noun, plural = "count", "counts"

    pass_number: int = Field(alias="pass", ge=1, le=100, title="Pass")
    anglers: Anglers
    angler_types: dict[Code, Anglers] | None = Field(
        None, max_length=20, title="Anglers by type", description="Such as bank and boat."
    )
    status: Literal["finished", "running", "abandoned"] = "finished"
    reason: Note | None = Field(None, title="Why it was abandoned")
    time: ClockTime | None = None
    neighbours: bool | None = Field(
        None, title="Made straight before or after another", description="When blank, as drawn."
    )
    started_at: Instant | None = Field(None, title="Started")
    ended_at: Instant | None = Field(None, title="Ended")
    weather: Label | None = None
    position: Position | None = None
    note: Note | None = None

    def problems(self) -> Iterator[Problem]:
        if self.angler_types and (split := sum(self.angler_types.values())) != self.anglers:
            yield Problem(
                ("anglers", "angler_types"),
                f"the anglers by type add up to {split}, not {self.anglers}",
            )
        yield from _ends_before_start("count", self.started_at, self.ended_at)

    def summary(self) -> str:
        return f"{self.section}, {self.date}, pass {self.pass_number}"


class Interview(SectionWork):
    """One party. A refusal and a party already interviewed are kept, and never enter a rate."""

    record_type = "interview"
    noun, plural = "interview", "interviews"

    anglers: int = Field(ge=1, le=200)
    complete: bool = Field(False, title="Finished fishing")
    hours: float | None = Field(
        None,
        ge=0,
        le=LONGEST_TRIP_HOURS,
        title="Hours for each angler",
        description="When blank, the time from start to end.",
    )
    started_at: Instant | None = Field(None, title="Started fishing")
    ended_at: Instant | None = Field(None, title="Stopped, or was interviewed")
    time: ClockTime | None = Field(None, title="Time of interview")
    angler_type: Code | None = Field(None, description="Such as bank or boat.")
    target: list[SpeciesCode] = Field([], max_length=20, title="Target species")
    intent: Literal["keep", "release"] | None = Field(None, title="Means to")
    repeat: bool = Field(False, title="Already interviewed today")
    refused: bool = False
    every_nth: int = Field(1, ge=1, le=100, title="Every Nth party was interviewed")
    access_site: Label | None = None
    reference: Code | None = Field(None, description="The interview's name in an imported file.")
    position: Position | None = None
    note: Note | None = None

    @property
    def trip_hours(self) -> float | None:
        if self.hours is None and self.started_at and self.ended_at:
            return (self.ended_at - self.started_at) / dt.timedelta(hours=1)
        return self.hours

    def problems(self) -> Iterator[Problem]:
        yield from _ends_before_start("trip", self.started_at, self.ended_at)
        hours = self.trip_hours
        if hours is None and not (self.refused or self.repeat):
            yield Problem(
                ("hours", "started_at", "ended_at", "refused", "repeat"),
                "the trip needs its hours, or its start and end",
            )
        if hours is not None and hours > LONGEST_TRIP_HOURS:
            yield Problem(
                ("started_at", "ended_at"), f"the trip is longer than {LONGEST_TRIP_HOURS} hours"
            )

    def summary(self) -> str:
        return f"{self.section}, {self.date}, party of {self.anglers}"


class Catch(Record):
    """A party's fish of one species and mark. A measured fish has a line of its own."""

    record_type = "catch"
    noun, plural = "catch line", "catch lines"
    parent = "interview"

    interview: Id
    species: SpeciesCode
    kept: Fish = 0
    released: Fish = 0
    mark: MarkCode | None = Field(None, title="Fin mark", description="Blank if not checked.")
    length_mm: float | None = Field(None, ge=10, le=5_000, title="Length (mm)")
    sex: Literal["female", "male"] | None = None
    scale_card: Code | None = None
    tag_number: Code | None = None
    age: Code | None = Field(None, description="From the lab, as text, such as 1.3.")

    def problems(self) -> Iterator[Problem]:
        details = ("length_mm", "sex", "scale_card", "tag_number", "age")
        if self.kept + self.released != 1:
            for detail in details:
                if getattr(self, detail) is not None:
                    yield Problem(
                        (detail, "kept", "released"),
                        "a length, sex, age, scale card or tag belongs to a line of one fish",
                    )
                    return

    def summary(self) -> str:
        return f"{self.species}: {self.kept} kept, {self.released} released"


class Arrival(SectionWork):
    """When the clerk really reached a checkpoint."""

    record_type = "arrival"
    noun, plural = "checkpoint arrival", "checkpoint arrivals"

    checkpoint: Label
    due_at: Instant = Field(title="Due")
    arrived_at: Instant = Field(title="Arrived")

    def summary(self) -> str:
        return f"{self.section}, {self.date}, {self.checkpoint}"


class MissedDay(SectionWork):
    """An assigned day that was not worked."""

    record_type = "missed_day"
    noun, plural = "missed day", "missed days"

    reason: Note = Field(min_length=1)

    def summary(self) -> str:
        return f"{self.section}, {self.date}"
