"""Enrolling and revoking phones, and taking in the changes that one saved to a file."""

from collections import Counter

import segno
from litestar import get, post
from litestar.datastructures import UploadFile
from markupsafe import Markup
from pydantic import ValidationError

from fishtally_server.accounts import devices
from fishtally_server.accounts.devices import Device
from fishtally_server.accounts.roles import Role
from fishtally_server.api.syncing import json_object
from fishtally_server.console.access import needs
from fishtally_server.console.rendering import counted
from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.errors import BadRequest, NotAllowed, NotFound
from fishtally_server.storage import log, writing
from fishtally_server.storage.projects import tidy_name
from fishtally_sync import envelopes
from fishtally_sync.messages import ChangesFile

FILE_BYTES = 64 * 2**20


async def _phones(visit: ProjectVisit) -> list[Device]:
    async with visit.database.reading() as connection:
        found = await devices.devices_of(connection, visit.project)
    return [each for each in found if visit.role > Role.CREW or each.person == visit.user.name]


@get("/phones", opt=needs(Role.CREW))
async def phones(visit: InProject) -> Page:
    return visit.page("console/phones.html", phones=await _phones(visit))


@post("/phones", opt=needs(Role.CREW))
async def invite(visit: InProject) -> Page:
    if visit.role == Role.VIEWER:
        raise NotAllowed("A viewer only reads, and a phone writes records. Ask a supervisor.")
    person = visit.posted("person") if visit.may_edit else visit.user.name
    async with visit.database.writing() as connection:
        code = await devices.invite(connection, visit.project, person)
    link = segno.make(f"{visit.public_url}/app/#enrol={code}", error="m")
    return visit.page(
        "console/invitation.html",
        person=person,
        code=code,
        qr=Markup(link.svg_inline(omitsize=True, light="#fff", title="QR code for enrolling")),
        days=devices.CODE_LIFETIME.days,
    )


@post("/phones/revoke")
async def revoke(visit: InProject) -> Page:
    phone = next((each for each in await _phones(visit) if each.id == visit.posted("phone")), None)
    if not phone:
        raise NotFound("This project has no such phone.")
    async with visit.database.writing() as connection:
        await devices.revoke(connection, phone)
    return visit.redirect(
        f"{visit.project.url}/phones",
        f"{phone.person}’s phone can no longer sync. Its unsent records stay on it.",
    )


async def _saved_changes(visit: ProjectVisit) -> ChangesFile:
    upload = visit.form.get("file")
    if not isinstance(upload, UploadFile):
        raise BadRequest("Choose the file that the phone saved.")
    try:
        saved = ChangesFile.model_validate(json_object(await upload.read(), upload.filename))
    except ValidationError:
        raise BadRequest(
            f"{upload.filename} is not a file of changes saved by the phone app, "
            "or it comes from a newer Fishtally."
        ) from None
    if saved.project.id != visit.project.id:
        raise BadRequest(
            f'{upload.filename} holds work for another project, "{saved.project.name}". '
            "Import it there."
        )
    return saved


@post("/phones/file", request_max_body_size=FILE_BYTES)
async def import_file(visit: InProject) -> Page:
    saved, project = await _saved_changes(visit), visit.project
    sent = [envelopes.from_field(each, project.catalogue, project.id) for each in saved.changes]
    sender = log.Sender("file", tidy_name(saved.person, "file’s clerk"))
    async with visit.database.writing() as connection:
        before = await log.head(connection, project)
        results = await writing.append(connection, project, sent, sender)
        nothing_new = await log.head(connection, project) == before
    statuses = Counter(result["status"] for result in results)
    outcome = (
        "the project already had them all"
        if nothing_new
        else f"{statuses['applied']:,} applied, {statuses['conflict']:,} in conflict, "
        f"{statuses['held']:,} held"
    )
    return visit.redirect(
        f"{project.url}/phones", f"{counted(len(sent), 'change')} from {sender.author}: {outcome}."
    )


ROUTES = [phones, invite, revoke, import_file]
