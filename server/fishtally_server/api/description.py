"""The OpenAPI description, made from the message models."""

from importlib.metadata import version
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from fishtally_sync import limits
from fishtally_sync.messages import EnrolReply, EnrolRequest, Refusal, SyncReply, SyncRequest

_REFERENCE = "#/components/schemas/{model}"


def _body(model: type[BaseModel], description: str) -> dict[str, Any]:
    schema = {"$ref": _REFERENCE.format(model=model.__name__)}
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def _call(
    name: str,
    summary: str,
    request: type[BaseModel],
    reply: type[BaseModel],
    refusals: dict[int, str],
) -> dict[str, Any]:
    refusals = {
        400: "The body is not the JSON object described here.",
        413: f"Over {limits.BODY_BYTES:,} bytes, or over {limits.BATCH_CHANGES:,} changes.",
        429: "Too many requests. Retry-After says how long to wait.",
        503: "Nothing could be stored. Try again later.",
        **refusals,
    }
    return {
        "operationId": name,
        "summary": summary,
        "requestBody": {"required": True, **_body(request, summary)},
        "responses": {"200": _body(reply, "Done.")}
        | {str(status): _body(Refusal, why) for status, why in sorted(refusals.items())},
    }


def openapi() -> dict[str, Any]:
    models = (EnrolRequest, EnrolReply, SyncRequest, SyncReply, Refusal)
    _, schemas = models_json_schema([(m, "validation") for m in models], ref_template=_REFERENCE)
    enrol = _call(
        "enrol",
        "Exchange a one-time code for a token.",
        EnrolRequest,
        EnrolReply,
        {403: "The code is mistyped, used or expired."},
    )
    sync = _call(
        "sync",
        "Push changes, and pull the records changed since the cursor.",
        SyncRequest,
        SyncReply,
        {401: "The token is unknown or revoked."},
    )
    return {
        "openapi": "3.1.0",
        "info": {"title": "Fishtally sync", "version": version("fishtally")},
        "paths": {
            "/api/v1/enrol": {"post": enrol},
            "/api/v1/sync": {"post": sync | {"security": [{"token": []}]}},
        },
        "components": {
            "schemas": schemas["$defs"],
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }
