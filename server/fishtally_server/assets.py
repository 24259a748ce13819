"""Serves the built phone app and the console's styles and scripts."""

import asyncio
import hashlib
from pathlib import Path

from litestar import HttpMethod, Response, route
from litestar.response import Redirect

from fishtally_server.errors import NotFound
from fishtally_server.web import Request

PHONE_APP = Path(__file__).parent / "phone_app"
STATIC = Path(__file__).parent / "console" / "static"

# Not left to the mimetypes module, which on Windows can call a script plain text.
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".json": "application/json",
    ".webmanifest": "application/manifest+json",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".woff2": "font/woff2",
}
_READ = [HttpMethod.GET, HttpMethod.HEAD]


def _read(folder: Path, name: str) -> bytes | None:
    files = {file.relative_to(folder).as_posix(): file for file in folder.rglob("*")}
    return files[name].read_bytes() if name in files and files[name].is_file() else None


async def _asset(request: Request, folder: Path, name: str) -> Response[bytes]:
    content = await asyncio.to_thread(_read, folder, name)
    if content is None:
        raise NotFound("There is no such file.")
    # Vite puts a hash in each name under assets/, so those never change.
    lasting = folder == PHONE_APP and name.startswith("assets/")
    headers = {
        "etag": f'"{hashlib.sha256(content).hexdigest()[:20]}"',
        "cache-control": "public, max-age=31536000, immutable" if lasting else "no-cache",
    }
    if request.headers.get("if-none-match") == headers["etag"]:
        return Response(b"", status_code=304, headers=headers)
    media_type = _TYPES.get(Path(name).suffix, "application/octet-stream")
    return Response(content, media_type=media_type, headers=headers)


@route(["/app", "/app/{name:path}"], http_method=_READ)
async def phone_app(request: Request) -> Response[bytes]:
    if request.scope["raw_path"].partition(b"?")[0] == b"/app":
        return Redirect("/app/")  # the service worker's scope ends in a slash
    name = request.path_params.get("name", "").strip("/")
    return await _asset(request, PHONE_APP, name or "index.html")


@route("/static/{name:path}", http_method=_READ)
async def console_asset(request: Request) -> Response[bytes]:
    name = request.path_params["name"].strip("/")
    return await _asset(request, PHONE_APP if name == "icon.svg" else STATIC, name)
