"""What the console offers for download: records, estimates, templates and matchings."""

import asyncio
from collections.abc import Mapping, Sequence
from pathlib import PurePath

from litestar import get

from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.errors import BadRequest, NotFound
from fishtally_server.exchange import exporting
from fishtally_server.exchange.exporting import FORMATS, Format
from fishtally_server.exchange.saved_matchings import saved_matchings
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import Filled
from fishtally_server.web import download

_MEDIA_TYPES = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".json": "application/json",
}


def _asked_format(visit: ProjectVisit) -> Format:
    for form in FORMATS:
        if form == visit.query("format", "xlsx"):
            return form
    raise BadRequest(f"The format must be one of: {', '.join(FORMATS)}.")


async def _send(visit: ProjectVisit, name: str, files: Mapping[str, bytes]) -> Page:
    """One file as it is, and several in a zip."""
    stem = f"{visit.project.name} - {name}"
    if len(files) > 1:
        content = await asyncio.to_thread(exporting.zipped, files)
        return download(content, f"{stem}.zip", "application/zip")
    ((file, content),) = files.items()
    ending = PurePath(file).suffix
    return download(content, stem + ending, _MEDIA_TYPES[ending])


async def download_tables(
    visit: ProjectVisit, name: str, tables: Sequence[Filled], snapshot: Snapshot
) -> Page:
    """For a kind's own pages: these tables, in the `format` that the address asks for."""
    form, about = _asked_format(visit), exporting.about(snapshot)
    return await _send(
        visit, name, await asyncio.to_thread(exporting.as_files, tables, name, form, about)
    )


@get("/files/records")
async def records(visit: InProject) -> Page:
    wanted = await visit.snapshot(), visit.kind.exchange, _asked_format(visit)
    return await _send(visit, "records", await asyncio.to_thread(exporting.record_files, *wanted))


@get("/files/estimates")
async def estimates(visit: InProject) -> Page:
    wanted = await visit.snapshot(), visit.kind.exchange, _asked_format(visit)
    files = await asyncio.to_thread(exporting.estimate_files, *wanted)
    return await _send(visit, "estimates", files)


@get("/files/template")
async def template(visit: InProject) -> Page:
    files = exporting.template_files(visit.kind.exchange, _asked_format(visit))
    return await _send(visit, "template", files)


@get("/files/matchings")
async def matching(visit: InProject) -> Page:
    name = visit.query("name")
    async with visit.database.reading() as connection:
        saved = (await saved_matchings(connection, visit.project)).get(name)
    if saved is None:
        raise NotFound("The project has no matching of that name.")
    return download(saved.as_json().encode(), f"{name}.json", "application/json")


ROUTES = [records, estimates, template, matching]
