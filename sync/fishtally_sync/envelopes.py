"""A change as it arrived, which may be anything at all, and whether it can be merged."""

import json
import re
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from fishtally_sync import limits
from fishtally_sync.changes import Change
from fishtally_sync.fields import UUID_PATTERN
from fishtally_sync.problems import field_problems, in_words
from fishtally_sync.records import Catalogue

_canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":"), check_circular=False).encode
_NESTS = (dict, list)
_KEPT_DEPTH = 50
"""Anything nested deeper is cut off, since Python could not be relied on to read it back."""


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
        if self.change:
            return self.change.id
        if self.id and re.fullmatch(UUID_PATTERN, self.id.lower()):
            return self.id.lower()
        return ascii(self.id)[: limits.CODE_LENGTH]


def from_office(change: Change) -> Envelope:
    return Envelope(_canonical(change.model_dump(exclude_defaults=True)), change.id, change)


def from_log(text: str) -> Envelope:
    return _opened(text, json.loads(text))


def from_field(sent: Any, catalogue: Catalogue, project_id: str) -> Envelope:
    if too_deep := _deeper_than(limits.CHANGE_DEPTH, sent):
        sent = _cut_off(_KEPT_DEPTH, sent)
    envelope = _opened(_canonical(sent), sent)
    if too_deep:
        envelope.refusal = f"the change is nested more than {limits.CHANGE_DEPTH} deep"
    elif (size := len(envelope.text)) > limits.CHANGE_BYTES:
        envelope.refusal = f"the change is {size:,} bytes, and the limit is {limits.CHANGE_BYTES:,}"
    elif envelope.change:
        envelope.refusal = _not_for_phones(envelope.change, catalogue, project_id)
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


def _deeper_than(depth: int, value: Any) -> bool:
    level = [value] if isinstance(value, _NESTS) else []
    while level and depth:
        depth -= 1
        level = [
            inner
            for nest in level
            for inner in (nest.values() if isinstance(nest, dict) else nest)
            if type(inner) in _NESTS
        ]
    return bool(level)


def _cut_off(depth: int, value: Any) -> Any:
    if not isinstance(value, _NESTS):
        return value
    if depth == 0:
        return "…"
    if isinstance(value, dict):
        return {name: _cut_off(depth - 1, each) for name, each in value.items()}
    return [_cut_off(depth - 1, each) for each in value]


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
