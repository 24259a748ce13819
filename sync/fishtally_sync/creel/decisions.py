"""What a supervisor puts a name to. None of it can be edited afterwards."""

from typing import Any

from pydantic import Field

from fishtally_sync.creel.calendar import Month
from fishtally_sync.creel.methods import EstimateSettings
from fishtally_sync.creel.registers import SectionCode
from fishtally_sync.fields import Code, Day, Id, Instant, Label, Note, Part
from fishtally_sync.project import SpeciesCode
from fishtally_sync.records import OfficeRecord


class Signed(OfficeRecord):
    on_phone = False
    sealed = True

    month: Month
    by: Label
    at: Instant


class OnVersion(Signed):
    """Made from the project as it was at one data version, to which it can be traced."""

    permanent = True

    number: int = Field(ge=1)
    project: Id = Field(description="The data version means nothing in a copy of the project.")
    data_version: int = Field(ge=0)
    reason: Note | None = None


class Draw(OnVersion):
    """The seed, with the settings and calendar of its data version, gives its assignments."""

    record_type = "draw"
    noun, plural = "draw", "draws"
    columns = ("number", "month", "seed", "by", "at")
    key = ("number",)

    seed: Code
    first_day: Day = Field(description="Earlier days of the month could not be drawn.")
    sections: list[SectionCode] = Field(min_length=1)

    def summary(self) -> str:
        return f"{self.number}, for {self.month}"


class Decision(Signed):
    """What became of an item of the review queue. Deleting it opens the item again."""

    record_type = "decision"
    noun, plural = "review decision", "review decisions"
    columns = ("month", "finding", "reason", "by", "at")

    item: Code
    finding: Note
    excluded: list[Id] = Field([], description="Left out of estimates. None if it was accepted.")
    reason: Note | None = None

    def summary(self) -> str:
        return "excluded" if self.excluded else "accepted"


class Total(Part):
    """A section or species that is blank has been summed over. A blank number is unknown."""

    section: SectionCode | None = None
    quantity: Code
    species: SpeciesCode | None = None
    estimate: float | None = None
    se: float | None = None
    lower: float | None = None
    upper: float | None = None


class SignOff(OnVersion):
    """It holds the report itself, so that no later change, even to an estimator, can alter it."""

    record_type = "sign_off"
    noun, plural = "signed report", "signed reports"
    columns = ("month", "number", "by", "at", "data_version")
    key = ("month", "number")

    settings: EstimateSettings
    totals: list[Total]
    document: dict[str, Any]

    def summary(self) -> str:
        return f"{self.month}, number {self.number}"
