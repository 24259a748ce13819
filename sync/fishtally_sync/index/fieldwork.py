"""Surveys, and the choice of each stream's peak."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from fishtally_sync.fields import Code, Id, Part, Year, refers
from fishtally_sync.problems import Problem
from fishtally_sync.project import SpeciesCode
from fishtally_sync.records import Record
from fishtally_sync.streams import StreamCode, StreamSurvey

PEAK_CODES: dict[str, Any] = {
    "03": "03 peak, by a manager",
    "04": "04 peak, by research staff",
    "05": "05 no usable survey: impute",
}


class IndexSurvey(StreamSurvey):
    """One species, counted on one visit to a stream. A part left blank adds nothing."""

    observer: Annotated[Code, refers("observer")] | None = None


class Choice(Part):
    code: Literal["03", "04", "05"] = Field(json_schema_extra={"labels": PEAK_CODES})
    count: float | None = Field(
        None,
        ge=0,
        le=1e9,
        description="The total when it was chosen. Where there is a survey, the index follows "
        "any correction to that.",
    )
    survey: Id | None = Field(None, description="Blank for a peak known only as a number.")


class Peak(Record):
    """The one count that stands for a stream, species and year."""

    record_type = "peak"
    noun, plural = "peak", "peaks"
    key = ("stream", "species", "year")
    columns = (*key, "choice")
    permanent = True

    stream: StreamCode
    species: SpeciesCode
    year: Year
    # One field, so that no merge can join one person's survey to another's code.
    choice: Choice | None = Field(None, description="Blank once the peak is withdrawn.")

    @classmethod
    def day_of(cls, fields: Mapping[str, Any]) -> str:
        return f"{fields['year']}-01-01"

    def problems(self) -> Iterator[Problem]:
        choice = self.choice
        if choice and choice.code == "05" and (choice.count is not None or choice.survey):
            yield Problem(("choice",), "a stream left to be imputed has no count or survey")
        if choice and choice.code != "05" and choice.count is None:
            yield Problem(("choice",), "a peak needs its count")

    def summary(self) -> str:
        return f"{self.stream}, {self.species}, {self.year}"
