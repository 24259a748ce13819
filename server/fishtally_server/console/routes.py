"""Which pages stand behind which guard."""

from collections.abc import Sequence
from typing import Any

from litestar import Router
from litestar.di import Provide
from litestar.types import ControllerRouterHandler, Guard

from fishtally_server.console import access
from fishtally_server.console.pages import (
    conflicts,
    editing,
    held,
    home,
    members,
    people,
    phones,
    records,
    settings,
    sign_in,
)
from fishtally_server.exchange import pages as files
from fishtally_server.kinds import KIND_NAMES, kind_named

FORM_BYTES = 2 * 2**20

PROJECT_ROUTES = [
    *records.ROUTES,
    *editing.ROUTES,
    *conflicts.ROUTES,
    *held.ROUTES,
    *files.ROUTES,
    *phones.ROUTES,
    *members.ROUTES,
    *settings.ROUTES,
]


def _router(
    path: str, guard: Guard, routes: Sequence[ControllerRouterHandler], **opt: Any
) -> Router:
    return Router(
        path,
        route_handlers=routes,
        guards=[guard],
        dependencies={"visit": Provide(access.provide_visit)},
        request_max_body_size=FORM_BYTES,
        opt=opt,
    )


def routers() -> list[Router]:
    project = "/projects/{project:int}"
    return [
        _router("/", access.anyone, sign_in.OPEN_ROUTES),
        _router("/", access.signed_in, [*home.ROUTES, *sign_in.ROUTES]),
        _router("/people", access.installation_admin, people.ROUTES),
        _router(project, access.member, PROJECT_ROUTES),
        *(
            _router(f"{project}/{name}", access.member, kind_named(name).routes, kind=name)
            for name in KIND_NAMES
        ),
    ]
