"""Which days are open to fishing: the settings, and the months that no longer follow them."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from fishtally_sync.creel.registers import PeriodCode, SectionCode
from fishtally_sync.fields import ClockTime, Code, Day, Label, Part
from fishtally_sync.problems import Problem
from fishtally_sync.records import Checked, OfficeRecord, Settings

Month = Annotated[str, Field(pattern=r"^(1[89]|2[01])[0-9]{2}-(0[1-9]|1[0-2])$")]
DayHours = Annotated[float, Field(gt=0, le=25)]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class Season(Part):
    first: Day = Field(title="First day")
    last: Day = Field(title="Last day")


class Holiday(Part):
    date: Day
    name: Label | None = None


class Closure(Part):
    first: Day = Field(title="First day")
    last: Day = Field(title="Last day")
    section: SectionCode | None = Field(None, title="Section (blank for all)")
    reason: Label | None = None


class CalendarSettings(Settings):
    """One calendar serves the schedule and the estimates. A month that has been drawn or imported
    keeps the calendar that it had then, until you update it on its Schedule page."""

    record_type = "calendar_settings"
    noun = plural = "calendar"
    on_phone = False

    seasons: list[Season] = Field(
        [], max_length=200, description="Add one each year. With none, every day is open."
    )
    fishing_day: Literal["fixed", "sun"] = Field(
        "fixed", json_schema_extra={"labels": {"fixed": "Fixed hours", "sun": "Sunrise to sunset"}}
    )
    starts: ClockTime = Field("06:00", title="Fixed hours: from")
    ends: ClockTime = Field("20:00", title="Fixed hours: until")
    before_sunrise: int = Field(0, ge=-180, le=180, title="Minutes before sunrise")
    after_sunset: int = Field(0, ge=-180, le=180, title="Minutes after sunset")
    latitude: float | None = Field(
        None, ge=-90, le=90, description="For sunrise and sunset. South is negative."
    )
    longitude: float | None = Field(None, ge=-180, le=180, description="West is negative.")
    weekend_days: list[Weekday] = Field(["saturday", "sunday"], max_length=7)
    public_holidays: str | None = Field(
        None,
        pattern=r"^[A-Za-z]{2}(-[\w .'-]{1,40})?$",
        description="A country, or a country and region, such as US, US-ID or CA-BC. "
        "Holidays count as weekend days.",
    )
    holidays: list[Holiday] = Field([], max_length=1_000, title="Other holidays")
    closures: list[Closure] = Field([], max_length=1_000)

    def problems(self) -> Iterator[Problem]:
        if self.fishing_day == "fixed" and "00:00" < self.ends[:5] <= self.starts[:5]:
            yield Problem(
                ("ends", "starts"), "the fishing day must end after it starts, and by midnight"
            )
        if self.fishing_day == "sun" and (self.latitude is None or self.longitude is None):
            yield Problem(
                ("latitude", "longitude", "fishing_day"),
                "sunrise and sunset need the river's latitude and longitude",
            )
        for name, spans in (("seasons", self.seasons), ("closures", self.closures)):
            for span in spans:
                if span.last < span.first:
                    yield Problem((name,), f"{span.first} to {span.last} ends before it starts")


class OpenDay(Checked):
    """A day that is open to fishing, or one shift of it."""

    date: Day
    period: PeriodCode | None = None
    day_type: Code
    start: ClockTime | None = None
    hours: DayHours


class MonthCalendar(OfficeRecord):
    """A section's open days in one month, fixed by a draw or an import."""

    record_type = "month_calendar"
    noun, plural = "month's calendar", "fixed calendars"
    columns = ("month", "section", "imported", "systematic")
    on_phone = False
    key = ("month", "section")

    month: Month
    section: SectionCode | None = Field(None, description="When blank, any that has none.")
    days: list[OpenDay] = Field(max_length=1_000)
    imported: bool = False
    systematic: bool = Field(False, title="Days were drawn systematically")

    def summary(self) -> str:
        return f"{self.section or 'All sections'}, {self.month}"


class ImportedDay(OfficeRecord):
    """A day or shift whose work came from a file, and so needs no assignment."""

    record_type = "imported_day"
    noun, plural = "imported day", "imported days"
    on_phone = False
    key = ("section", "date", "period")

    section: SectionCode
    date: Day
    period: PeriodCode | None = Field(None, title="Shift")
    hours: DayHours | None = Field(None, description="Its length, in place of the calendar's.")

    def summary(self) -> str:
        return f"{self.section}, {self.date}"
