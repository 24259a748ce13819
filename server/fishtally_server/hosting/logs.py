"""A line for each request. Headers, queries and bodies, where secrets travel, are never logged."""

import logging
import time
from typing import Any
from urllib.parse import quote

from litestar.enums import ScopeType
from litestar.types import ASGIApp, Message, Receive, Scope, Send

logger = logging.getLogger("fishtally_server.requests")

_ROUTINE = ("/health", "/static/", "/app/")


def settings(level: str) -> dict[str, Any]:
    """Libraries stay at warnings, since their debug lines can quote records and secrets."""
    line = {"format": "%(asctime)s %(levelname)s %(message)s", "datefmt": "%Y-%m-%dT%H:%M:%S%z"}
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"line": line},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {"fishtally_server": {"level": level.upper()}},
    }


def logged(app: ASGIApp) -> ASGIApp:
    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != ScopeType.HTTP:
            return await app(scope, receive, send)
        started, status = time.perf_counter(), 0
        method, path, client = scope.get("method"), scope["path"], scope.get("client")

        async def note_status(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
            await send(message)

        await app(scope, receive, note_status)
        level = logging.DEBUG if status < 400 and path.startswith(_ROUTINE) else logging.INFO
        milliseconds = (time.perf_counter() - started) * 1000
        address = client[0] if client else "-"
        logger.log(
            level, "%s %s %s %d %.0f ms", address, method, quote(path[:200]), status, milliseconds
        )
        return None

    return serve
