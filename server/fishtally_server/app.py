"""Puts the server together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from litestar import Litestar, Router, get
from litestar.config.compression import CompressionConfig
from litestar.datastructures import State
from litestar.middleware import DefineMiddleware
from litestar.middleware.compression import CompressionMiddleware
from sqlalchemy import select

from fishtally_server import assets
from fishtally_server.api import routes as api
from fishtally_server.api.rate import RateLimit
from fishtally_server.config import Config
from fishtally_server.console import routes as console
from fishtally_server.console.access import recognise_the_lost
from fishtally_server.refusals import refuse
from fishtally_server.storage.opening import open_database
from fishtally_server.storage.schema import projects
from fishtally_server.web import Request, add_safety_headers


@get("/health")
async def health(request: Request) -> dict[str, str]:
    async with request.app.state.database.reading() as connection:
        await connection.execute(select(projects.c.number).limit(1))
    return {"status": "ready"}


def create_app(config: Config) -> Litestar:
    @asynccontextmanager
    async def lifespan(app: Litestar) -> AsyncIterator[None]:
        async with open_database(config) as app.state.database:
            yield

    # Pages are not compressed: squeezing a secret in beside users' text can leak it.
    gzip = CompressionConfig("gzip", gzip_compress_level=1)
    compressed = Router(
        "/",
        route_handlers=[api.router, assets.phone_app, assets.console_asset],
        middleware=[DefineMiddleware(CompressionMiddleware, config=gzip)],
    )
    return Litestar(
        route_handlers=[health, compressed, *console.routers()],
        state=State({"config": config, "sync_rate": RateLimit(config.syncs_per_minute)}),
        lifespan=[lifespan],
        before_send=[add_safety_headers],
        after_exception=[recognise_the_lost],
        exception_handlers={Exception: refuse},
        logging_config=None,
        openapi_config=None,
    )
