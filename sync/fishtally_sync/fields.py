"""Field types that records share. Forms and the phone's limits are generated from their schemas."""

import datetime as dt
import re
import zoneinfo
from functools import cache
from typing import Annotated, Any

from pydantic import AfterValidator, AwareDatetime, BaseModel, BeforeValidator, ConfigDict, Field

from fishtally_sync import limits

UUID_PATTERN = r"^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$"
ONE_LINE = r"^[^\s\x00-\x1f]([^\x00-\x1f]*[^\s\x00-\x1f])?$"
CLOCK_PATTERN = r"^([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?$"


class Part(BaseModel):
    """A group of fields: a whole record, or a value inside one."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, serialize_by_alias=True, defer_build=True
    )


def refers(record_type: str) -> Any:
    """Marks a code as naming an entry of a register, so that forms offer a list."""
    return Field(json_schema_extra={"refers": record_type})


def _iso(moment: type[dt.date], pattern: str) -> BeforeValidator:
    """Takes one spelling alone, as stored text is sorted. Pydantic would take "86400" too."""
    spelling = re.compile(pattern)

    def parse(value: object) -> object:
        if isinstance(value, str) and spelling.fullmatch(value):
            value = moment.fromisoformat(value)
        if isinstance(value, dt.date) and not 1800 <= value.year <= 2200:
            raise ValueError("the year must be from 1800 to 2200")
        return value

    return BeforeValidator(parse)


@cache
def time_zones() -> frozenset[str]:
    return frozenset(zoneinfo.available_timezones() - {"localtime", "Factory"})


def _known_zone(name: str) -> str:
    if name not in time_zones():
        raise ValueError("must be a named time zone, such as America/Juneau")
    return name


Id = Annotated[str, Field(pattern=UUID_PATTERN, json_schema_extra={"format": "uuid"})]
Code = Annotated[str, Field(min_length=1, max_length=limits.CODE_LENGTH, pattern=ONE_LINE)]
Label = Annotated[str, Field(min_length=1, max_length=limits.LABEL_LENGTH, pattern=ONE_LINE)]
Note = Annotated[str, Field(max_length=limits.NOTE_LENGTH, json_schema_extra={"format": "note"})]
Day = Annotated[dt.date, _iso(dt.date, r"\d{4}-\d\d-\d\d")]
Year = Annotated[int, Field(ge=1800, le=2199)]
Instant = Annotated[AwareDatetime, _iso(dt.datetime, r"\d{4}-\d\d-\d\dT\d\d:\d\d.*")]
ClockTime = Annotated[str, Field(pattern=CLOCK_PATTERN, json_schema_extra={"format": "clock"})]
TimeZone = Annotated[
    str, AfterValidator(_known_zone), Field(json_schema_extra={"format": "time-zone"})
]


class Position(Part):
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=180)
    accuracy_m: float | None = Field(None, ge=0, title="Accuracy (m)")
