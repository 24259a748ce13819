"""How days are sampled, and how estimates are made from them."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from fishtally_sync.creel.registers import SectionCode
from fishtally_sync.fields import Code, Part
from fishtally_sync.problems import Problem
from fishtally_sync.records import OfficeRecord, Settings

DaysAMonth = Annotated[int, Field(ge=0, le=31)]


class Allocation(Part):
    section: SectionCode
    day_type: Code = Field(title="Day type (weekday or weekend)")
    days: DaysAMonth


class SamplingSettings(Settings):
    """How the next schedule will be drawn. Schedules already drawn do not change."""

    record_type = "sampling_settings"
    noun = plural = "sampling"
    on_phone = False

    weekdays: DaysAMonth = Field(
        4, title="Weekdays a month", description="For each section, and each shift."
    )
    weekend_days: DaysAMonth = Field(4, title="Weekend days a month")
    days_drawn: Literal["random", "systematic"] = Field(
        "random",
        title="Days are drawn",
        json_schema_extra={
            "labels": {"random": "At random", "systematic": "Evenly, from a random start"}
        },
    )
    counts: int = Field(2, ge=2, le=12, title="Counts a day")
    every_nth: int = Field(1, ge=1, le=100, title="Interview every Nth party")
    combined: bool = Field(
        False,
        title="Make one count during the interview pass",
        description="Saves a trip, and keeps the clerk to checkpoints. Intervals may be wider.",
    )
    allocation: list[Allocation] = Field(
        [],
        max_length=2_000,
        title="Sections with their own number of days",
        description="The planner can fill these in.",
    )

    def days_for(self, section: str, day_type: str) -> int:
        place = (section, day_type.casefold())
        own = (a.days for a in self.allocation if (a.section, a.day_type.casefold()) == place)
        return next(own, self.weekdays if day_type == "weekday" else self.weekend_days)

    def problems(self) -> Iterator[Problem]:
        places = [(each.section, each.day_type.casefold()) for each in self.allocation]
        for section, day_type in dict.fromkeys(p for p in places if places.count(p) > 1):
            yield Problem(("allocation",), f"{section} has two rows for {day_type}")


class EstimateSettings(Settings):
    """These apply to every month. Reports that are signed off keep the numbers that they had."""

    record_type = "estimate_settings"
    noun = plural = "estimation"
    on_phone = False

    rate: Literal["auto", "ratio-of-means"] = Field(
        "auto",
        title="Catch rate",
        description="Ratio of means treats every trip as finished.",
        json_schema_extra={
            "labels": {"auto": "To suit each kind of trip", "ratio-of-means": "Ratio of means"}
        },
    )
    min_hours: float = Field(
        0.5,
        ge=0,
        le=24,
        title="Shortest unfinished trip (hours)",
        description="Shorter ones give wild rates, and are left out.",
    )
    no_interviews: Literal["borrow", "zero"] = Field(
        "borrow",
        title="Anglers counted, none interviewed",
        json_schema_extra={"labels": {"borrow": "Borrow a rate", "zero": "Assume no catch"}},
    )
    interval: Literal["log-t", "normal", "bootstrap"] = Field(
        "log-t", description="In simulation, log-t holds the true total most often."
    )
    level: float = Field(0.9, ge=0.5, le=0.999, title="Confidence level", description="0.9 is 90%.")
    unscheduled: Literal["include", "leave_out"] = Field(
        "include",
        title="Unscheduled work",
        description="Days that were not drawn can bias the estimates. Either way the report says "
        "so. Imported work is always included.",
    )
    single_count: bool = Field(
        False,
        title="Also show the single-count method",
        description="From the imported effort model, or else one built from finished trips.",
    )


class EffortShare(OfficeRecord):
    """One hour of an effort distribution model."""

    record_type = "effort_share"
    noun, plural = "hour of the effort model", "effort model"
    on_phone = False
    key = ("section", "month", "day_type", "hour")

    hour: int = Field(ge=0, le=23, description="By the clock: 7 is 07:00 to 08:00.")
    share: float = Field(ge=0, le=1, description="Of the day's angler-hours.")
    section: SectionCode | None = Field(None, description="When blank, all.")
    month: Code | None = Field(None, description="2025-09, or 9 for any year. When blank, all.")
    day_type: Code | None = Field(None, description="When blank, all.")

    def summary(self) -> str:
        return f"{self.section or 'All sections'}, {self.hour:02}:00"
