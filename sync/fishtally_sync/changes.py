"""A change: the one way that anything is written to a project."""

import datetime as dt
import uuid
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from fishtally_sync import limits
from fishtally_sync.fields import UUID_PATTERN
from fishtally_sync.records import Fields, Record

_ANY_CASE = UUID_PATTERN.replace("a-f", "a-fA-F")  # JSON Schema's patterns have no (?i)
AnyCaseId = Annotated[str, StringConstraints(pattern=_ANY_CASE, to_lower=True)]
Action = Literal["create", "edit", "delete", "undelete", "settle"]


class Change(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True)

    id: AnyCaseId
    record: AnyCaseId
    type: str = Field(max_length=limits.CODE_LENGTH)
    action: Action = Field(description="`settle` is for the console alone.")
    set: Fields = Field(default_factory=dict, description="New values; null clears a field.")
    was: Fields = Field(
        default_factory=dict, description="What the sender saw; for a delete, every field."
    )
    at: str | None = Field(None, description="The sender's clock. Recorded, never used to order.")
    project: str | None = Field(None, description="When absent, the token's project.")
    version: int = Field(1, description="The format of the change.")
    saw: dict[AnyCaseId, Fields] | None = Field(
        None, description="For a delete: the fields of each line that the sender saw, by its id."
    )


def new_change(action: Action, record_type: str, record_id: str, **rest: Any) -> Change:
    now = dt.datetime.now(dt.UTC).isoformat(timespec="seconds")
    envelope = {"id": str(uuid.uuid4()), "record": record_id, "type": record_type, "at": now}
    return Change.model_validate({"action": action, **envelope, **rest})


def create(record: Record, record_id: str | None = None) -> Change:
    fields = record.to_fields()
    record_id = record.keyed_id(fields) or record_id or str(uuid.uuid4())
    return new_change("create", record.record_type, record_id, set=fields)


def edit(
    record_type: str, record_id: str, before: Mapping[str, Any], after: Mapping[str, Any]
) -> Change:
    """The edit that turns the fields `before` into the fields `after`."""
    differing = [name for name in {**before, **after} if before.get(name) != after.get(name)]
    return new_change(
        "edit",
        record_type,
        record_id,
        set={name: after.get(name) for name in differing},
        was={name: before.get(name) for name in differing},
    )
