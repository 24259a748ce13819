"""What a weir crew and a stream surveyor record."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from fishtally_sync.fields import ClockTime, Code, Day, Note, refers
from fishtally_sync.problems import Problem
from fishtally_sync.project import SpeciesCode
from fishtally_sync.records import Record
from fishtally_sync.weir.rules import ClipCode, Fate

Maturity = Literal["adult", "jack", "smolt"]

COUNTED_LIVE = "live"
VIDEO_REVIEW = "video"


class Tally(Record):
    """Fish through the weir: one tap, a batch, or a correction. A day's tallies add up."""

    record_type = "tally"
    noun, plural = "tally", "tallies"
    columns = ("date", "species", "maturity", "count", "count_type", "clip")

    date: Day
    species: SpeciesCode
    maturity: Maturity = "adult"
    count: int = Field(1, ge=-(10**7), le=10**7, description="Negative for fish that fell back.")
    count_type: Annotated[Code, refers("count_type")] = COUNTED_LIVE
    clip: ClipCode | None = Field(None, description="If all of these fish were given one.")
    time: ClockTime | None = None
    note: Note | None = None

    def problems(self) -> Iterator[Problem]:
        if self.clip and self.maturity != "adult":
            yield Problem(("clip", "maturity"), "only adults are clipped")

    def summary(self) -> str:
        return f"{self.date}, {self.count:,} {self.species} ({self.maturity})"


class Fish(Record):
    """One fish in hand: measured, clipped, sampled for scales or checked for a tag."""

    record_type = "fish"
    noun = plural = "fish in hand"
    columns = ("date", "species", "maturity", "length_mm", "sex", "clip", "card", "number")

    date: Day
    species: SpeciesCode
    maturity: Maturity = "adult"
    counts: bool = Field(
        False, title="Adds to the day's count", description="Not for a fish that is in a tally."
    )
    length_mm: float | None = Field(None, ge=10, le=2_500, title="Length (mm)")
    weight_g: float | None = Field(None, gt=0, le=100_000, title="Weight (g)")
    sex: Literal["female", "male"] | None = None
    clip: ClipCode | None = Field(None, description="The mark that it was given.")
    card: Code | None = Field(None, title="Scale card or slide")
    number: int | None = Field(None, ge=1, le=10_000, title="Number on the card")
    age: Code | None = Field(None, description="As text, such as 1.3. A lab age replaces it.")
    adipose: Literal["present", "clipped"] | None = Field(None, title="Adipose fin")
    tag: Literal["snout", "back", "none"] | None = Field(None, title="Coded-wire tag")
    fate: Fate = "passed"
    head: Code | None = Field(None, title="Head number")
    time: ClockTime | None = None
    note: Note | None = None

    def problems(self) -> Iterator[Problem]:
        if self.clip and self.maturity != "adult":
            yield Problem(("clip", "maturity"), "only adults are clipped")
        elif self.clip and self.fate != "passed":
            yield Problem(("clip", "fate"), "only a fish that is released upstream is clipped")
        if self.card and self.number is None:
            yield Problem(("number", "card"), "a scale sample needs its number on the card")
        if self.number is not None and not self.card:
            yield Problem(("card", "number"), "a scale sample needs its card")

    def summary(self) -> str:
        sample = f", card {self.card} number {self.number}" if self.card else ""
        return f"{self.date}, {self.species} ({self.maturity}){sample}"


class WeirDay(Record):
    """The close of a day. If the weir was fish-tight, each expected fish with no tally is a zero.

    The zeros follow from the close and are not stored, so two phones' closes cannot differ in them.
    """

    record_type = "weir_day"
    noun, plural = "day's close", "days' closes"
    key = ("date",)

    date: Day
    status: Literal["tight", "leaky", "out"] = Field(
        title="The weir was",
        json_schema_extra={
            "labels": {"tight": "Fish-tight", "leaky": "Not fish-tight", "out": "Not running"}
        },
    )
    water_c: float | None = Field(None, ge=-3, le=45, title="Water temperature (°C)")
    air_c: float | None = Field(None, ge=-60, le=60, title="Air temperature (°C)")
    height_mm: float | None = Field(None, ge=-10_000, le=100_000, title="Stream height (mm)")
    rain_mm: float | None = Field(None, ge=0, le=2_000, title="Rain (mm)")
    note: Note | None = Field(None, title="Comment")

    def summary(self) -> str:
        return f"Close of {self.date}"


class Recovery(Record):
    """Fish examined for clips on the spawning grounds. Recoveries add up."""

    record_type = "recovery"
    noun, plural = "recovery", "recoveries"
    columns = ("date", "stream", "species", "condition", "clip", "count", "left_out")

    date: Day
    stream: Annotated[Code, refers("stream")]
    reach: Annotated[Code, refers("reach")] | None = None
    species: SpeciesCode
    condition: Literal["live", "carcass"] | None = None
    clip: ClipCode | None = Field(None, description="Blank for an unmarked fish.")
    count: int = Field(1, ge=0, le=1_000_000)
    left_out: Literal["resampled", "jack"] | None = Field(
        None,
        title="Left out of the estimate as",
        json_schema_extra={"labels": {"resampled": "Already sampled", "jack": "A jack"}},
    )
    time: ClockTime | None = None
    note: Note | None = None

    def summary(self) -> str:
        what = self.left_out or self.clip or "unmarked"
        return f"{self.stream}, {self.date}, {self.count:,} {self.species} ({what})"
