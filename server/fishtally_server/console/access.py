"""Who may reach which page. Each router has one of these guards, which also makes the visit."""

import secrets
from contextlib import suppress
from typing import Any

from litestar.connection import ASGIConnection
from litestar.datastructures import FormMultiDict
from litestar.exceptions import NotFoundException
from litestar.handlers import BaseRouteHandler
from litestar.types import Scope

from fishtally_server.accounts import signing_in, users
from fishtally_server.accounts.hashing import new_secret
from fishtally_server.accounts.roles import Role
from fishtally_server.console.visit import BROWSER_COOKIE, ProjectVisit, UserVisit, Visit
from fishtally_server.errors import NotAllowed, NotFound, Refused, SignInNeeded
from fishtally_server.storage import browsing
from fishtally_server.storage.projects import Project
from fishtally_server.web import Request

Connection = ASGIConnection[Any, Any, Any, Any]


def needs(role: Role) -> dict[str, Role]:
    """A project route's `opt`. Without one, reading needs a viewer and posting a supervisor."""
    return {"role": role}


def _arrive(connection: Connection) -> Visit:
    request = Request(connection.scope, connection.receive, connection.send)
    return Visit(request, request.cookies.get(BROWSER_COOKIE) or new_secret(), FormMultiDict())


async def _identify(connection: Connection) -> UserVisit:
    visit = _arrive(connection)
    async with visit.database.reading() as reader:
        if not (user := await signing_in.ticket_holder(reader, visit.secret, "browser")):
            raise SignInNeeded(
                "You are signed out. Sign in from a new tab, then go back and reload this form."
            )
        known = UserVisit(**vars(visit), user=user, roles=await users.roles_of(reader, user))
    connection.state.visit = known
    return known


async def _admit(visit: Visit) -> None:
    """A posted form is read only once its sender is known to be allowed."""
    visit.request.state.visit = visit
    if visit.request.method == "POST":
        visit.form = await visit.request.form()
        if not secrets.compare_digest(visit.posted("csrf").encode(), visit.csrf_token.encode()):
            raise NotAllowed("That form is out of date. Go back, reload it, and send it again.")


async def anyone(connection: Connection, _handler: BaseRouteHandler) -> None:
    await _admit(_arrive(connection))


async def signed_in(connection: Connection, _handler: BaseRouteHandler) -> None:
    await _admit(await _identify(connection))


async def installation_admin(connection: Connection, _handler: BaseRouteHandler) -> None:
    visit = await _identify(connection)
    if not visit.user.admin:
        raise NotAllowed("Only an admin of the whole installation can do this.")
    await _admit(visit)


async def member(connection: Connection, handler: BaseRouteHandler) -> None:
    visit = await _identify(connection)
    number = connection.path_params["project"]
    project = next((each for each in visit.roles if each.number == number), None)
    if not project or handler.opt.get("kind", project.kind) != project.kind:
        raise NotFound("There is no such project, or you are not one of its members.")
    inside = connection.state.visit = await _enter(visit, project)
    usual = Role.VIEWER if visit.request.method == "GET" else Role.SUPERVISOR
    needed: Role = handler.opt.get("role", usual)
    if visit.roles[project] < needed:
        raise NotAllowed(
            f"This needs the {needed.word} role, and yours is {visit.roles[project].word}. "
            "An admin of the project can change it."
        )
    await _admit(inside)


async def _enter(visit: UserVisit, project: Project) -> ProjectVisit:
    async with visit.database.reading() as reader:
        general = await browsing.general_settings(reader, project)
        unsettled = sum(await browsing.count_unsettled(reader, project))
    return ProjectVisit(**vars(visit), project=project, general=general, unsettled=unsettled)


async def recognise_the_lost(error: Exception, scope: Scope) -> None:
    """An unknown address passes no guard, yet its page should have the visitor's menus."""
    connection: Connection = ASGIConnection(scope)
    if isinstance(error, NotFoundException) and BROWSER_COOKIE in connection.cookies:
        with suppress(Refused):
            visit = await _identify(connection)
            for project in visit.roles:
                if f"{scope['path']}/".startswith(f"{project.url}/"):
                    connection.state.visit = await _enter(visit, project)


async def provide_visit(request: Request) -> Visit:
    visit: Visit = request.state.visit
    return visit
