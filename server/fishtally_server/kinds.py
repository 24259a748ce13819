"""What a kind of survey gives the shared machinery, and the one place that names the kinds.

Each kind's package has `kind.py` with its `KIND`, and `commands.py` with its `ESTIMATES`.
"""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from fishtally_server.accounts.roles import Role

if TYPE_CHECKING:
    from litestar.handlers import HTTPRouteHandler

    from fishtally_server.documents.blocks import Document
    from fishtally_server.exchange.contract import Exchange
    from fishtally_server.spans import Span
    from fishtally_server.storage.database import Database
    from fishtally_server.storage.projects import Project
    from fishtally_sync.problems import Problem
    from fishtally_sync.records import Record

KIND_NAMES = ("creel", "index", "weir")


@dataclass(frozen=True)
class Tab:
    label: str
    path: str
    """Below /projects/{project}/{kind}."""
    role: Role = Role.VIEWER


@dataclass(frozen=True)
class Attention:
    """A line of the home page's "what needs me today?"."""

    text: str
    url: str
    urgent: bool = False


@dataclass(frozen=True)
class Kind:
    title: str
    description: str
    tabs: Sequence[Tab]
    routes: Sequence[HTTPRouteHandler]
    """Mounted at /projects/{project}/{kind}."""
    settings: Sequence[type[Record]]
    """The settings groups and registers that the Settings tab offers, in order."""
    starter: Callable[[], Sequence[Record]]
    """The settings and register entries that a project made in the console begins with."""
    attention: Callable[[Database, Project], Awaitable[Sequence[Attention]]]
    report: Callable[[Database, Project, Span], Awaitable[Document]]
    """What `fishtally report` prints. It refuses a span that the kind has no report for."""
    demo: Callable[[Database], Awaitable[Project]]
    """Makes the simulated project, or brings it up to today."""
    exchange: Exchange
    """Its tables, for imports and exports."""
    edition: Callable[[Database, Project, Span, int], Awaitable[Document]] | None = None
    """Where reports are signed off: the one with this number, or with 0 a fresh draft."""
    vet: Callable[[Database, Project, Record], Awaitable[Sequence[Problem]]] | None = None
    """What the console checks in an edited record beyond the record's own `problems`."""


def kind_named(name: str) -> Kind:
    kind: Kind = import_module(f"fishtally_server.{name}.kind").KIND
    return kind
