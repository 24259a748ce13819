"""The one place where errors become HTTP: JSON for programs, a page for people."""

import logging
from urllib.parse import urlencode

from litestar import MediaType, Response
from litestar.exceptions import HTTPException
from litestar.response import Redirect

from fishtally_server import errors
from fishtally_server.console.rendering import render
from fishtally_server.web import Request

logger = logging.getLogger(__name__)


def _as_refusal(request: Request, error: Exception) -> errors.Refused:
    if isinstance(error, errors.Refused):
        return error
    status = error.status_code if isinstance(error, HTTPException) else 500
    if status == 404:
        return errors.NotFound("There is nothing at this address.")
    if status == 413:
        limit = request.route_handler.resolve_request_max_body_size() or 0
        return errors.TooLarge(
            f"That is over the limit of {limit / 2**20:g} MB. Send less at once."
        )
    if isinstance(error, HTTPException) and status < 500:
        details = error.extra if isinstance(error.extra, list) else []
        causes = "; ".join(f"{each.get('key')}: {each.get('message')}" for each in details)
        refusal: errors.Refused = errors.BadRequest(f"{causes or error.detail}.")
        refusal.status = status
        return refusal
    # The route's pattern is logged, since its address may hold a secret.
    logger.error("%s %s failed", request.method, request.scope.get("path_template"), exc_info=error)
    return errors.Fault("The server hit a fault, which is in its log. Stored records are safe.")


def refuse(request: Request, error: Exception) -> Response[object]:
    refusal = _as_refusal(request, error)
    headers = {}
    if isinstance(refusal, errors.TooFast):
        headers["retry-after"] = str(refusal.retry_after)
    if isinstance(refusal, errors.BadToken):
        headers["www-authenticate"] = "Bearer"

    path = request.scope["path"]
    if path.startswith("/api/") or path == "/health":
        body = {"code": refusal.code, "message": str(refusal)}
        return Response(body, status_code=refusal.status, headers=headers)
    if isinstance(refusal, errors.SignInNeeded) and request.method == "GET":
        query = request.scope["query_string"].decode("latin-1")
        back = urlencode({"next": f"{path}?{query}" if query else path})
        return Redirect("/sign-in" if path == "/" else f"/sign-in?{back}", status_code=303)
    page = render("console/refusal.html", visit=request.state.get("visit"), refusal=refusal)
    return Response(page, status_code=refusal.status, media_type=MediaType.HTML, headers=headers)
