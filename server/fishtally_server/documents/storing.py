"""A document as JSON, for reports that must read the same for ever.

Stored documents are read by later releases, so a block may gain fields with defaults, and no more.
"""

import json
from dataclasses import replace
from functools import cache
from typing import Any, get_args

from pydantic import TypeAdapter

from fishtally_server.documents.blocks import Block, Document

_BLOCKS = {kind.__name__: kind for kind in get_args(Block)}


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _dump(part: object) -> dict[str, Any]:
    # Through text, in which a number that is not finite becomes null: unknown, as it was.
    kind: type = type(part)
    fields: dict[str, Any] = json.loads(_adapter(kind).dump_json(part))
    return fields


def to_stored(document: Document) -> dict[str, Any]:
    blocks = [{"block": type(block).__name__, **_dump(block)} for block in document.blocks]
    return _dump(replace(document, blocks=[])) | {"blocks": blocks}


def from_stored(stored: dict[str, Any]) -> Document:
    blocks = [_adapter(_BLOCKS[each["block"]]).validate_python(each) for each in stored["blocks"]]
    document: Document = _adapter(Document).validate_python(stored | {"blocks": []})
    return replace(document, blocks=blocks)
