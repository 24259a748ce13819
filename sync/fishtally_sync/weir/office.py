"""What the lab and the biologist add to a weir's field work."""

import re
from collections.abc import Mapping
from typing import Any, Literal

from pydantic import Field

from fishtally_sync.fields import Code, Day, Label, Note, Year
from fishtally_sync.project import SpeciesCode
from fishtally_sync.records import OfficeRecord
from fishtally_sync.weir.rules import MonthDay


def plain_card(card: str) -> str:
    """One spelling for a card, since a spreadsheet turns 007 into 7."""
    return re.sub(r"(?<![0-9])0+(?=[0-9])", "", card.upper())


class SeasonRecord(OfficeRecord):
    """It belongs to one species' season as a whole."""

    on_phone = False

    year: Year = Field(title="Season")
    species: SpeciesCode

    @classmethod
    def day_of(cls, fields: Mapping[str, Any]) -> str:
        return f"{fields['year']}-12-31"  # in the season, whichever month it starts in


class LabAge(SeasonRecord):
    """The age read from one fish's scales."""

    record_type = "lab_age"
    noun, plural = "lab age", "lab ages"
    key = ("year", "species", "stage", "card", "number")

    stage: Literal["adult", "smolt"]
    card: Code = Field(title="Scale card or slide")
    number: int = Field(ge=1, le=10_000, title="Number on the card")
    age: Code = Field(description="Such as 1.3. Anything but a number is an unreadable scale.")

    def summary(self) -> str:
        return f"{self.year} {self.species}, card {self.card} number {self.number}: {self.age}"


class RunTiming(OfficeRecord):
    """A row of a run-timing table, which stands in for a history of daily counts."""

    record_type = "run_timing"
    noun, plural = "run-timing row", "run-timing rows"
    key = ("species", "by")
    on_phone = False

    species: SpeciesCode
    by: MonthDay = Field(title="By (MM-DD)")
    needed: float = Field(ge=0, le=10**9, title="Fish needed for the lower goal")

    def summary(self) -> str:
        return f"{self.species}: {self.needed:,.0f} by {self.by}"


class RecaptureChoice(SeasonRecord):
    """The biologist's choice of a season's mark-recapture estimate, and the reason for it."""

    record_type = "recapture_choice"
    noun, plural = "choice of estimate", "choices of estimate"
    key = ("year", "species")
    columns = ("year", "species", "method", "estimate", "by")

    method: Literal["rule", "chapman", "darroch"] = Field(
        description='With "rule", the estimate is whichever the decision rule gives.'
    )
    pool_rows: dict[Code, int] = Field({}, max_length=100, title="Each clip's group")
    pool_columns: dict[Code, int] = Field(
        {}, max_length=100, title="Each week's group, by its Sunday"
    )
    reason: Note = Field(min_length=1)
    estimate: float | None = Field(None, ge=0, title="The estimate when it was chosen")
    by: Label | None = Field(None, title="Chosen by")
    on: Day | None = Field(None, title="Chosen on")

    def summary(self) -> str:
        return f"{self.year} {self.species}: {self.method.capitalize()}"
