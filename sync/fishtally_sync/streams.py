"""Streams and the counts of fish in them, for any kind of survey that walks or flies streams.

A kind may list these as they are, or subclasses with more fields.
"""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from fishtally_sync.fields import ClockTime, Code, Day, Note, Position, refers
from fishtally_sync.problems import Problem
from fishtally_sync.records import Entry, Record

StreamCode = Annotated[Code, refers("stream")]
Seen = Annotated[int, Field(ge=0, le=99_999_999)]

PARTS = ("mouth", "intertidal", "live", "dead")
USAGE = {"01": "01 incomplete", "02": "02 complete"}


def survey_total(fields: Mapping[str, Any]) -> int | None:
    """The fish that a survey counted. None where all that it saw went uncounted."""
    total: int = sum(filter(None, map(fields.get, PARTS)))
    return None if not total and fields.get("uncounted") else total


class Stream(Entry):
    record_type = "stream"
    noun, plural = "stream", "streams"


class StreamSurvey(Record):
    """One species, counted on one visit to a stream. A part left blank adds nothing."""

    record_type = "stream_survey"
    noun, plural = "stream survey", "stream surveys"
    columns = ("date", "stream", "species", "observer", *PARTS)

    stream: StreamCode
    date: Day
    species: Annotated[Code, refers("species")]
    observer: Code | None = None
    mouth: Seen | None = Field(None, description="Fish in salt water, close to the stream.")
    intertidal: Seen | None = Field(None, description="Fish between the low and high tide marks.")
    live: Seen | None = Field(None, description="Live fish in the stream.")
    dead: Seen | None = Field(None, description="Carcasses.")
    uncounted: list[Literal["mouth", "intertidal", "live", "dead"]] = Field(
        [],
        max_length=len(PARTS),
        title="Present but not counted",
        description="The parts where fish were seen and no number was put to them.",
    )
    usage: Literal["01", "02"] | None = Field(
        None, title="Usage code", json_schema_extra={"labels": {**USAGE}}
    )
    survey_type: Literal["aerial", "helicopter", "foot", "boat", "snorkel", "drone"] | None = None
    visibility: Literal["excellent", "normal", "poor"] | None = None
    tide: Literal["low", "intermediate", "high"] | None = None
    water_level: Literal["low", "normal", "high"] | None = None
    reach: Code | None = Field(None, description="Blank for the whole stream.")
    time: ClockTime | None = None
    position: Position | None = None
    note: Note | None = None

    @property
    def total(self) -> int | None:
        return survey_total(vars(self))

    def problems(self) -> Iterator[Problem]:
        counted = [part for part in PARTS if getattr(self, part) is not None]
        if not counted and not self.uncounted:
            yield Problem(
                (*PARTS, "uncounted"),
                "the survey needs a count (0 if none were seen), or fish present but not counted",
            )
        for part in counted:
            if part in self.uncounted:
                yield Problem((part, "uncounted"), f"{part} is both counted and not counted")

    def summary(self) -> str:
        return f"{self.stream}, {self.date}, {self.species}"
