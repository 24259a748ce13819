"""The places, marks and shifts of a creel survey."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from fishtally_sync.fields import Code, Label, Part, refers
from fishtally_sync.problems import Problem
from fishtally_sync.records import Entry

SectionCode = Annotated[Code, refers("section")]
PeriodCode = Annotated[Code, refers("period")]
MarkCode = Annotated[Code, refers("mark")]


class Checkpoint(Part):
    name: Label
    km: float = Field(ge=0, le=5_000, title="Distance from the top (km)")


class AccessSite(Part):
    name: Label
    expected_effort: float = Field(1, gt=0, le=1e9, title="Relative effort")


class Section(Entry):
    record_type = "section"
    noun, plural = "section", "sections"

    length_km: float | None = Field(None, gt=0, le=5_000, title="Length (km)")
    travel: Literal["drive", "walk", "boat", "float"] = Field(
        "drive", title="Travel mode", description="A floated section is always run downstream."
    )
    pass_minutes: int = Field(
        60, ge=1, le=720, title="Pass time (minutes)", description="How long one count takes."
    )
    interview_minutes: int | None = Field(
        None,
        ge=1,
        le=720,
        title="Interview pass time (minutes)",
        description="When blank, as long as a count.",
    )
    checkpoints: list[Checkpoint] = Field(
        [], max_length=100, description="Landmarks that keep the clerk moving at an even pace."
    )
    access_sites: list[AccessSite] = Field(
        [], max_length=100, description="Each day one is drawn, in proportion to its effort."
    )

    def problems(self) -> Iterator[Problem]:
        if self.checkpoints and self.length_km is None:
            yield Problem(("length_km", "checkpoints"), "checkpoints need the section's length")
        for checkpoint in self.checkpoints:
            if self.length_km is not None and checkpoint.km > self.length_km:
                yield Problem(
                    ("checkpoints", "length_km"),
                    f"{checkpoint.name} ({checkpoint.km:g} km) lies past the end of the "
                    f"section ({self.length_km:g} km)",
                )


class Mark(Entry):
    record_type = "mark"
    noun, plural = "fin mark", "fin marks"

    hatchery: bool = Field(False, description="Counts toward the hatchery-marked share.")


class Period(Entry):
    record_type = "period"
    noun, plural = "shift", "shifts"

    order: int = Field(
        0, ge=0, le=100, description="The fishing day is split evenly among shifts, in this order."
    )
