"""The bodies of the enrol and sync calls."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from fishtally_sync import limits
from fishtally_sync.changes import Change
from fishtally_sync.records import Fields

Status = Literal["applied", "conflict", "held"]


class ProjectCard(BaseModel):
    id: str
    name: str
    kind: str


class EnrolRequest(BaseModel):
    code: str = Field(max_length=limits.CODE_LENGTH, description="Case and dashes do not matter.")
    device: str | None = Field(
        None, max_length=limits.LABEL_LENGTH, description="What to call the phone, such as iPhone."
    )


class EnrolReply(BaseModel):
    token: str
    project: ProjectCard
    person: str = Field(description="The name that the code was made for, as assignments give it.")


class SyncRequest(BaseModel):
    """A bad change is held on its own, and never refuses the request."""

    cursor: str | None = None
    changes: list[Change] = Field([], max_length=limits.BATCH_CHANGES)
    sent_at: str | None = Field(None, description="The phone's clock, to find its error.")


class Result(BaseModel):
    id: str | None = Field(description="The change's id as it was sent.")
    status: Status
    reason: str | None = None
    dismissed: bool = Field(False, description="A supervisor set this held change aside.")


class Conflict(BaseModel):
    field: str = Field(description="`deleted` where an edit and a delete crossed.")
    values: list[Any] = Field(description="The value that stands comes first.")


class PulledRecord(BaseModel):
    id: str
    type: str
    deleted: bool
    fields: Fields
    conflicts: list[Conflict]


class SyncReply(BaseModel):
    results: list[Result] = Field(description="One for each change sent, in order.")
    records: list[PulledRecord]
    outcomes: list[Result] = Field(description="What has become of changes that were held.")
    cursor: str | None
    more: bool
    resend: bool = Field(description="The server went back to a backup: send everything again.")
    project: ProjectCard
    now: str = Field(description="The server's clock.")


class ChangesFile(BaseModel):
    """What a phone with no signal saves, for the console to import."""

    format: Literal["fishtally-changes"]
    version: Literal[1]
    project: ProjectCard
    person: str
    saved_at: str
    changes: list[Any]


class Refusal(BaseModel):
    code: str = Field(description="Stable, for programs.")
    message: str = Field(description="What happened and what to do next, for people.")
