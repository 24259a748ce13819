"""People who sign in to the console, and their roles."""

import uuid
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.accounts.roles import Role
from fishtally_server.errors import AlreadyExists, NotFound
from fishtally_server.storage.projects import Project, list_projects, tidy_name
from fishtally_server.storage.schema import members, users

COLUMNS = (users.c.id, users.c.login, users.c.name, users.c.admin, users.c.disabled)


@dataclass(frozen=True, slots=True)
class User:
    id: str
    login: str
    name: str
    admin: bool
    """Of the whole installation, and so of every project."""
    disabled: bool


def tidy_login(login: str) -> str:
    return " ".join(login.split()).casefold()


async def list_users(connection: AsyncConnection) -> list[User]:
    rows = await connection.execute(select(*COLUMNS))
    return sorted((User(*row) for row in rows), key=lambda user: user.name.casefold())


async def user_with_login(connection: AsyncConnection, login: str) -> User | None:
    login = tidy_login(login)
    if not login.isprintable():
        return None
    row = (await connection.execute(select(*COLUMNS).where(users.c.login == login))).first()
    return User(*row) if row else None


async def require_user(connection: AsyncConnection, login: str) -> User:
    if user := await user_with_login(connection, login):
        return user
    raise NotFound(f'Nobody signs in as "{login}".')


async def add_user(
    connection: AsyncConnection, login: str, name: str, *, admin: bool = False
) -> User:
    """The user cannot sign in until a password is set."""
    login = tidy_login(tidy_name(login, "sign-in"))
    if await user_with_login(connection, login):
        raise AlreadyExists(f'Someone already signs in as "{login}". Choose another sign-in name.')
    user = User(str(uuid.uuid4()), login, tidy_name(name or login, "person"), admin, False)
    await connection.execute(
        users.insert().values(id=user.id, login=login, name=user.name, admin=admin, disabled=False)
    )
    return user


async def set_standing(
    connection: AsyncConnection, user: User, *, admin: bool, disabled: bool
) -> None:
    await connection.execute(
        users.update().where(users.c.id == user.id).values(admin=admin, disabled=disabled)
    )


async def roles_of(connection: AsyncConnection, user: User) -> dict[Project, Role]:
    """The projects that the user can open, by name."""
    everything = await list_projects(connection)
    if user.admin:
        return dict.fromkeys(everything, Role.ADMIN)
    rows = await connection.execute(
        select(members.c.project, members.c.role).where(members.c.user_id == user.id)
    )
    roles = {number: Role.named(role) for number, role in rows}
    return {project: roles[project.number] for project in everything if project.number in roles}


async def members_of(connection: AsyncConnection, project: Project) -> dict[User, Role]:
    rows = await connection.execute(
        select(members.c.role, *COLUMNS)
        .join_from(members, users)
        .where(members.c.project == project.number)
        .order_by(users.c.name)
    )
    return {User(*user): Role.named(role) for role, *user in rows}


async def set_role(
    connection: AsyncConnection, project: Project, user: User, role: Role | None
) -> None:
    await connection.execute(
        members.delete().where(members.c.project == project.number, members.c.user_id == user.id)
    )
    if role:
        await connection.execute(
            members.insert().values(project=project.number, user_id=user.id, role=role.word)
        )
