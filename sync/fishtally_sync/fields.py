"""Field types that records share. Forms and the phone's limits are generated from their schemas."""

import datetime as dt
import zoneinfo
from functools import cache
from typing import Annotated, Any

from pydantic import AfterValidator, AwareDatetime, BaseModel, ConfigDict, Field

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


def _in_living_memory(value: dt.date) -> dt.date:
    if not 1800 <= value.year <= 2200:
        raise ValueError("the year must be from 1800 to 2200")
    return value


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
Day = Annotated[dt.date, AfterValidator(_in_living_memory)]
Instant = Annotated[AwareDatetime, AfterValidator(_in_living_memory)]
ClockTime = Annotated[str, Field(pattern=CLOCK_PATTERN, json_schema_extra={"format": "clock"})]
TimeZone = Annotated[
    str, AfterValidator(_known_zone), Field(json_schema_extra={"format": "time-zone"})
]


class Position(Part):
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=180)
    accuracy_m: float | None = Field(None, ge=0, title="Accuracy (m)")
