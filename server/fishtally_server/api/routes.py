"""The routes under /api/v1."""

from typing import Any

from litestar import MediaType, Response, Router, get, post
from pydantic import ValidationError

from fishtally_server.accounts import devices
from fishtally_server.api import syncing
from fishtally_server.api.description import openapi
from fishtally_server.errors import BadRequest, BadToken
from fishtally_server.web import Request, address_of
from fishtally_sync import limits
from fishtally_sync.messages import EnrolRequest
from fishtally_sync.problems import field_problems, in_words


@post("/enrol", status_code=200)
async def enrol(request: Request) -> dict[str, Any]:
    try:
        asked = EnrolRequest.model_validate(syncing.json_object(await request.body()))
    except ValidationError as error:
        raise BadRequest(f"{in_words(field_problems(error))}.") from None
    database = request.app.state.database
    reply = await devices.enrol(database, asked.code, asked.device, address_of(request))
    return reply.model_dump()


@post("/sync", status_code=200)
async def sync(request: Request) -> Response[bytes]:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not token:
        raise BadToken("Send the phone's token in the header Authorization: Bearer TOKEN.")
    state = request.app.state
    async with state.database.reading() as connection:
        device, project = await devices.holder_of(connection, token.strip())
    state.sync_rate.count(device.id)
    push = syncing.read_push(await request.body())
    reply = await syncing.sync(state.database, device, project, push)
    return Response(reply, media_type=MediaType.JSON)


@get("/openapi.json")
async def description() -> dict[str, Any]:
    return openapi()


router = Router(
    "/api/v1", route_handlers=[enrol, sync, description], request_max_body_size=limits.BODY_BYTES
)
