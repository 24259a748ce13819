"""The drawn schedule, as phones receive it."""

from typing import Literal

from pydantic import Field

from fishtally_sync.creel.registers import PeriodCode, SectionCode
from fishtally_sync.fields import Day, Id, Instant, Label, Part
from fishtally_sync.records import OfficeRecord

Direction = Literal["downstream", "upstream"]


class Stop(Part):
    """A checkpoint and when the clerk is due there."""

    name: Label
    km: float
    due: Instant


class Stretch(Part):
    start: Instant
    end: Instant


class Pass(Part):
    """One trip along the section."""

    task: Literal["count", "interviews", "count_and_interviews"]
    number: int | None = Field(None, ge=1, description="The `pass` of its count, if it has one.")
    direction: Direction
    stretches: list[Stretch] = Field(
        min_length=1,
        max_length=2,
        description="Two where the pass wraps round the end of the day, in route order.",
    )
    stops: list[Stop] = Field([], description="In the order that they are reached.")


class Assignment(OfficeRecord):
    """One section's work for one day or shift."""

    record_type = "assignment"
    noun, plural = "assignment", "assignments"
    permanent = True

    draw: int = Field(ge=1)
    section: SectionCode
    date: Day
    period: PeriodCode | None = None
    passes: list[Pass] = Field(min_length=1, max_length=50, description="In order of time.")
    access_site: Label | None = None
    every_nth: int = Field(1, ge=1, le=100, title="Interview every Nth party")
    clerk: Label | None = Field(None, description="When blank, every phone is shown it.")
    replaces: Id | None = Field(None, description="The missed assignment that it stands in for.")
    superseded: bool = Field(False, description="A later draw took its place.")

    def summary(self) -> str:
        return f"{self.section}, {self.date}"
