"""Finalized years. Each holds its own figures, so that nothing done later can move them."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from fishtally_sync.fields import Instant, Label, Note, Part, Year
from fishtally_sync.index.registers import Scale
from fishtally_sync.problems import Problem
from fishtally_sync.project import SpeciesCode
from fishtally_sync.records import OfficeRecord


class Final(OfficeRecord):
    on_phone = False
    permanent = True
    sealed = True

    species: SpeciesCode
    version: int = Field(ge=1, description="The version of the index that it belongs to.")


class FinalStream(Part):
    code: str
    name: str
    stock_group: str | None = None
    district: str | None = None
    area: str | None = None
    subregion: str | None = None


class FinalStreams(Final):
    """The one set of streams that all years use, as it was grouped when history was finalized."""

    record_type = "final_streams"
    noun, plural = "final set of streams", "final sets of streams"
    key = ("species", "version")
    columns = key

    streams: list[FinalStream] = Field(min_length=1)

    def summary(self) -> str:
        return f"{self.species}, version {self.version}"


class FinalTotal(Part):
    scale: Scale
    unit: str
    index: float | None = None
    lower: float | None = None
    upper: float | None = None
    imputed_share: float | None = None
    streams: int
    imputed_streams: int


class FinalYear(Final):
    """One year as it was finalized. The four lists have a place for each final stream."""

    record_type = "final_year"
    noun, plural = "final year", "final years"
    key = ("species", "version", "year")
    columns = (*key, "by", "at")

    year: Year
    block: bool = Field(title="Imputed with history")
    by: Label = Field(title="Finalized by")
    at: Instant = Field(title="Finalized")
    data_version: int = Field(ge=0)
    held_changes: int = Field(0, ge=0, description="To surveys or peaks, at that data version.")
    level: float = Field(gt=0, lt=1, title="Interval level")
    counts: list[float | None] = Field(description="As the index sums them.")
    raw: list[float | None] = Field(description="Before calibration.")
    codes: list[Literal["03", "04", "05"]]
    surveys: list[str | None]
    totals: list[FinalTotal]

    def problems(self) -> Iterator[Problem]:
        if not len(self.counts) == len(self.raw) == len(self.codes) == len(self.surveys):
            yield Problem(("counts", "raw", "codes", "surveys"), "the lists differ in length")

    def summary(self) -> str:
        return f"{self.species}, {self.year}, version {self.version}"


class Reopening(Final):
    """Starts a version, which keeps the final years before `first_year` and opens the rest."""

    record_type = "reopening"
    noun, plural = "reopening", "reopenings"
    key = ("species", "version")

    first_year: Year
    reason: Note = Field(min_length=1)
    by: Label
    at: Instant

    def summary(self) -> str:
        return f"{self.species}, version {self.version}, from {self.first_year}"
