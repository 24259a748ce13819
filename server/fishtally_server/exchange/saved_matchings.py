"""The matchings that a project keeps, so that next month's file needs no questions."""

from sqlalchemy import select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server.storage.projects import Project, tidy_name
from fishtally_server.storage.schema import matchings
from fishtally_server.tables.matching import Matching, load_matching


async def saved_matchings(connection: AsyncConnection, project: Project) -> dict[str, Matching]:
    rows = await connection.execute(
        select(matchings.c.name, matchings.c.matching)
        .where(matchings.c.project == project.number)
        .order_by(matchings.c.name)
    )
    return {name: load_matching(name, text) for name, text in rows}


async def with_saved(connection: AsyncConnection, project: Project, given: Matching) -> Matching:
    """`given`, and behind it every layout that the project has saved."""
    saved = (await saved_matchings(connection, project)).values()
    layouts = [layout for matching in (given, *saved) for layout in matching.layouts]
    return Matching(layouts=layouts)


async def save_matching(
    connection: AsyncConnection, project: Project, name: str, matching: Matching
) -> None:
    """Takes the place of any that was saved for the same headers, lest the two compete."""
    name = tidy_name(name, "matching")
    headers = [layout.header for layout in matching.layouts]
    for other, earlier in (await saved_matchings(connection, project)).items():
        left = [layout for layout in earlier.layouts if layout.header not in headers]
        await forget_matching(connection, project, other)
        if left and other != name:
            await _insert(connection, project, other, Matching(layouts=left))
    await _insert(connection, project, name, matching)


async def _insert(
    connection: AsyncConnection, project: Project, name: str, matching: Matching
) -> None:
    await connection.execute(
        matchings.insert().values(project=project.number, name=name, matching=matching.as_json())
    )


async def forget_matching(connection: AsyncConnection, project: Project, name: str) -> None:
    await connection.execute(
        matchings.delete().where(matchings.c.project == project.number, matchings.c.name == name)
    )
