"""What every request and response has in common."""

import re
import unicodedata
from typing import Any, TypeAlias
from urllib.parse import quote

import litestar
from litestar.datastructures import MutableScopeHeaders, State
from litestar.types import Message, Scope

Request: TypeAlias = litestar.Request[Any, Any, State]

# Charts carry style attributes; nothing else inline is allowed.
_POLICY = (
    "default-src 'self'; img-src 'self' data:; style-src-attr 'unsafe-inline'; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_HEADERS = {
    "content-security-policy": _POLICY,
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
}


async def add_safety_headers(message: Message, _scope: Scope) -> None:
    if message["type"] == "http.response.start":
        headers = MutableScopeHeaders.from_message(message)
        for name, value in _HEADERS.items():
            headers.setdefault(name, value)


def address_of(request: Request) -> str:
    return request.client.host if request.client else "unknown"


def download(content: bytes, name: str, media_type: str) -> litestar.Response[bytes]:
    """A file to save. `name` may hold users' text."""
    name = re.sub(r'[\x00-\x20\x7f<>:"/\\|?*]+', " ", name).strip()
    unaccented = unicodedata.normalize("NFKD", name.replace("–", "-"))
    plain = re.sub(r"[^\w .-]", "", unaccented, flags=re.ASCII)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return litestar.Response(
        content, media_type=media_type, headers={"content-disposition": disposition}
    )
