"""The streams, observers and goals of an escapement index."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field

from fishtally_sync.fields import Label, Part, Year
from fishtally_sync.problems import Problem
from fishtally_sync.project import SpeciesCode
from fishtally_sync.records import Entry, OfficeRecord, Settings
from fishtally_sync.streams import Stream

GROUPINGS = ("stock_group", "district", "area", "subregion")
SCALE_NAMES: dict[str, Any] = {
    "all": "Whole region",
    "subregion": "Sub-region",
    "area": "Management area",
    "district": "District",
    "stock_group": "Stock group",
}
Scale = Annotated[
    Literal["all", "subregion", "area", "district", "stock_group"],
    Field(json_schema_extra={"labels": SCALE_NAMES}),
]


class IndexSettings(Settings):
    """How open years are imputed and reviewed. Final years keep the settings they had."""

    record_type = "index_settings"
    noun = plural = "index settings"
    on_phone = False

    block_through: Year | None = Field(
        None,
        title="Last year of history",
        description="The years through this one are imputed together, and each later year against "
        "those before it. When blank, history is every year of the first finalizing.",
    )
    level: float = Field(
        0.9, ge=0.5, le=0.99, title="Interval level", description="0.9 gives 90% intervals."
    )
    outlier_factor: float = Field(
        5,
        ge=1.5,
        le=1000,
        description="A review points out a peak this many times above or below what the stream's "
        "other years and the year's other streams suggest.",
    )


class IndexStream(Stream):
    """The four groupings need not nest. Gaps are imputed within a sub-region."""

    columns = ("code", "name", *GROUPINGS, "in_index")

    stock_group: Label | None = None
    district: Label | None = None
    area: Label | None = Field(None, title="Management area")
    subregion: Label | None = Field(None, title="Sub-region")
    in_index: bool = Field(
        True, title="In the index", description="Other streams can be surveyed, and add nothing."
    )

    def summary(self) -> str:
        """With its code, since names repeat."""
        return self.code if self.name == self.code else f"{self.name} ({self.code})"


class Term(Part):
    area: Label | None = Field(None, title="Management area (blank for all)")
    first_year: Year | None = None
    last_year: Year | None = None


class Calibration(Part):
    year: Year
    factor: float = Field(gt=0, le=100)


class Observer(Entry):
    """Once anyone has a term, only surveys made within their observer's terms count."""

    record_type = "observer"
    noun, plural = "observer", "observers"
    columns = ("code", "name", "terms", "calibrations", "retired")

    terms: list[Term] = Field(
        [],
        max_length=100,
        title="Terms as an index observer",
        description="Where and when this observer's surveys count. A blank year sets no limit.",
    )
    calibrations: list[Calibration] = Field(
        [], max_length=400, description="Multiplies the year's totals. A year not listed has 1."
    )

    def counts_in(self, area: str | None, year: int) -> bool:
        return any(
            term.area in (None, area)
            and (term.first_year or year) <= year <= (term.last_year or year)
            for term in self.terms
        )

    def factor(self, year: int) -> float:
        return next((each.factor for each in self.calibrations if each.year == year), 1)

    def problems(self) -> Iterator[Problem]:
        for term in self.terms:
            if term.first_year and term.last_year and term.last_year < term.first_year:
                yield Problem(
                    ("terms",),
                    f"a term ends ({term.last_year}) before it starts ({term.first_year})",
                )
        for year, times in Counter(each.year for each in self.calibrations).items():
            if times > 1:
                yield Problem(("calibrations",), f"{year} has {times} calibrations")


class IndexGoal(OfficeRecord):
    """The range that a unit's index is measured against, in every year."""

    record_type = "index_goal"
    noun, plural = "goal", "goals"
    key = ("species", "scale", "unit")
    on_phone = False

    species: SpeciesCode
    scale: Scale
    unit: Label = Field(description="As the streams name it. For the whole region, all.")
    lower: float = Field(gt=0, le=1e12, description="The scaled index divides by this.")
    upper: float | None = Field(None, gt=0, le=1e12)
    kind: Literal["goal", "target"] = Field(
        "goal",
        json_schema_extra={"labels": {"goal": "Escapement goal", "target": "Management target"}},
    )

    def problems(self) -> Iterator[Problem]:
        if self.upper is not None and self.upper < self.lower:
            yield Problem(("upper", "lower"), "the upper end is below the lower")
        if self.scale == "all" and self.unit != "all":
            yield Problem(("unit", "scale"), "the whole region's unit is called all")

    def summary(self) -> str:
        return f"{self.unit}, {self.species}"
