"""Records that projects of every kind have."""

from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import Field

from fishtally_sync.fields import Code, Label, TimeZone, refers
from fishtally_sync.records import Entry, Settings

SpeciesCode = Annotated[Code, refers("species")]


class ProjectSettings(Settings):
    record_type = "project_settings"
    noun = plural = "general settings"

    time_zone: TimeZone = Field("UTC", description="Survey dates and times are in this zone.")
    agency: Label | None = Field(None, description="Printed at the head of each report.")
    units: Literal["metric", "us"] = Field(
        "metric",
        description="How phones, pages and reports show lengths, distances and temperatures.",
        json_schema_extra={"labels": {"metric": "Metric (mm, km, °C)", "us": "US (in, mi, °F)"}},
    )
    simulated: bool = Field(
        False, title="Simulated data", description="Says so on every page and report."
    )

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class Species(Entry):
    record_type = "species"
    noun = plural = "species"

    order: int = Field(0, ge=0, le=10_000, description="Lower numbers come first on the phone.")
