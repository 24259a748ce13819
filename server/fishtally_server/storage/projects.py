"""The installation's projects."""

import uuid
from dataclasses import dataclass

from sqlalchemy import func, select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server import clock
from fishtally_server.errors import AlreadyExists, BadRequest, NotFound
from fishtally_server.storage.database import lock_installation
from fishtally_server.storage.schema import projects
from fishtally_sync import limits
from fishtally_sync.catalogues import CATALOGUES
from fishtally_sync.messages import ProjectCard
from fishtally_sync.records import Catalogue

COLUMNS = (projects.c.number, projects.c.id, projects.c.name, projects.c.kind)


@dataclass(frozen=True, slots=True)
class Project:
    """`number` is short, for addresses and rows. `id` is unique anywhere, for phones."""

    number: int
    id: str
    name: str
    kind: str

    @property
    def catalogue(self) -> Catalogue:
        return CATALOGUES[self.kind]

    @property
    def url(self) -> str:
        return f"/projects/{self.number}"

    @property
    def card(self) -> ProjectCard:
        return ProjectCard(id=self.id, name=self.name, kind=self.kind)


def tidy_name(name: str, of: str) -> str:
    """A name as it is stored: one printable line."""
    name = " ".join(name.split())
    if not name or len(name) > limits.LABEL_LENGTH or not name.isprintable():
        raise BadRequest(f"The {of} needs a name of 1 to {limits.LABEL_LENGTH} characters.")
    return name


async def list_projects(connection: AsyncConnection) -> list[Project]:
    rows = await connection.execute(select(*COLUMNS))
    return sorted((Project(*row) for row in rows), key=lambda project: project.name.casefold())


async def project_named(connection: AsyncConnection, name: str) -> Project | None:
    wanted = " ".join(name.split()).casefold()
    return next((p for p in await list_projects(connection) if p.name.casefold() == wanted), None)


async def require_project(connection: AsyncConnection, name: str) -> Project:
    if project := await project_named(connection, name):
        return project
    names = ", ".join(f'"{each.name}"' for each in await list_projects(connection))
    others = f"The projects are {names}." if names else "There are none yet; is --data right?"
    raise NotFound(f'There is no project named "{name}". {others}')


async def _free_name(connection: AsyncConnection, name: str, keeper: Project | None = None) -> str:
    name = tidy_name(name, "project")
    if await project_named(connection, name) not in (None, keeper):
        raise AlreadyExists(f'There is already a project named "{name}". Choose another name.')
    return name


async def create_project(connection: AsyncConnection, name: str, kind: str) -> Project:
    await lock_installation(connection)
    name = await _free_name(connection, name)
    last = await connection.scalar(select(func.max(projects.c.number)))
    project = Project((last or 0) + 1, str(uuid.uuid4()), name, kind)
    await connection.execute(
        projects.insert().values(
            number=project.number, id=project.id, name=name, kind=kind, created_at=clock.now()
        )
    )
    return project


async def rename_project(connection: AsyncConnection, project: Project, name: str) -> None:
    name = await _free_name(connection, name, project)
    await connection.execute(
        projects.update().where(projects.c.number == project.number).values(name=name)
    )
