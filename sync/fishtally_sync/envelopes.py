"""A change as it arrived, which may be anything at all, and whether it can be merged."""

import json
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from fishtally_sync import limits
from fishtally_sync.changes import Change
from fishtally_sync.problems import field_problems, in_words
from fishtally_sync.records import Catalogue

_canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":")).encode


@dataclass(slots=True, eq=False)
class Envelope:
    """`text` is the whole change as canonical JSON: what is stored, and compared for repeats."""

    text: str
    id: str | None
    change: Change | None
    refusal: str | None = None

    @property
    def key(self) -> str:
        """The id in a form that any database column takes."""
        return self.change.id if self.change else ascii(self.id)[: limits.CODE_LENGTH]


def from_office(change: Change) -> Envelope:
    return Envelope(_canonical(change.model_dump(exclude_defaults=True)), change.id, change)


def from_log(text: str) -> Envelope:
    return _opened(text, json.loads(text))


def from_field(sent: Any, catalogue: Catalogue, project_id: str) -> Envelope:
    envelope = _opened(_canonical(sent), sent)
    if envelope.change:
        envelope.refusal = _past_limit(envelope.text, sent) or _not_for_phones(
            envelope.change, catalogue, project_id
        )
    return envelope


def _opened(text: str, sent: Any) -> Envelope:
    if not isinstance(sent, dict):
        return Envelope(text, None, None, "a change must be a JSON object")
    sent_id = sent["id"] if isinstance(sent.get("id"), str) else None
    try:
        change = Change.model_validate({k: v for k, v in sent.items() if v is not None})
    except ValidationError as error:
        return Envelope(text, sent_id, None, in_words(field_problems(error)))
    return Envelope(text, sent_id, change)


def _past_limit(text: str, sent: Any) -> str | None:
    if len(text) > limits.CHANGE_BYTES:
        return f"the change is {len(text):,} bytes, and the limit is {limits.CHANGE_BYTES:,}"
    brackets = text.count("{") + text.count("[")
    if brackets > limits.CHANGE_DEPTH and _deeper_than(limits.CHANGE_DEPTH, sent):
        return f"the change is nested more than {limits.CHANGE_DEPTH} deep"
    return None


def _deeper_than(depth: int, value: Any) -> bool:
    if not isinstance(value, dict | list):
        return False
    inner = value.values() if isinstance(value, dict) else value
    return depth == 0 or any(_deeper_than(depth - 1, each) for each in inner)


def _not_for_phones(change: Change, catalogue: Catalogue, project_id: str) -> str | None:
    if change.version != limits.FORMAT_VERSION:
        return f"format version {change.version} is unknown here; the server may need an update"
    if change.project not in (None, project_id):
        return "the change was made for another project"
    if change.action == "settle":
        return "only a supervisor settles a conflict, in the console"
    model = catalogue.types.get(change.type)
    if model and not model.from_field:
        return f"{model.plural} are read-only on a phone"
    return None
