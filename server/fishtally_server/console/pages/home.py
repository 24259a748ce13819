"""The home page, which answers "what needs me today?", and starting a project."""

from typing import Annotated

from litestar import get, post
from pydantic import Field

from fishtally_server.accounts import devices, users
from fishtally_server.accounts.roles import Role
from fishtally_server.console.forms import Form
from fishtally_server.console.rendering import ago, counted, duration
from fishtally_server.console.visit import Page, SignedIn, UserVisit
from fishtally_server.errors import AlreadyExists, NotAllowed
from fishtally_server.kinds import KIND_NAMES, Attention, kind_named
from fishtally_server.storage import browsing, projects, writing
from fishtally_server.storage.database import Database
from fishtally_server.storage.projects import Project
from fishtally_sync import changes
from fishtally_sync.fields import Label, TimeZone
from fishtally_sync.project import ProjectSettings
from fishtally_sync.records import Checked


class NewProject(Checked):
    name: Label = Field(description="Such as the river and the survey.")
    time_zone: Annotated[TimeZone, Field(description="Where the field work is done.")]


async def attention(database: Database, project: Project) -> list[Attention]:
    async with database.reading() as connection:
        conflicts, held = await browsing.count_unsettled(connection, project)
        phones = [d for d in await devices.devices_of(connection, project) if not d.revoked_at]
    items = []
    settle, see_phones = f"{project.url}/conflicts", f"{project.url}/phones"
    if conflicts:
        items.append(Attention(f"{counted(conflicts, 'conflict')} to settle", settle, urgent=True))
    if held:
        items.append(Attention(f"{counted(held, 'held change')} to mend", settle, urgent=True))
    for phone in phones:
        if phone.is_silent:
            heard = (
                f"last synced {ago(phone.last_contact)}" if phone.last_contact else "never synced"
            )
            items.append(Attention(f"{phone.person}’s phone {heard}", see_phones))
        elif phone.clock_error_s and phone.clock_is_wrong:
            error = duration(phone.clock_error_s)
            items.append(Attention(f"{phone.person}’s phone clock is {error} out", see_phones))
    items += await kind_named(project.kind).attention(database, project)
    return sorted(items, key=lambda item: not item.urgent)


@get("/")
async def home(visit: SignedIn) -> Page:
    cards = [
        (
            project,
            kind_named(project.kind),
            await attention(visit.database, project) if role >= Role.VIEWER else None,
        )
        for project, role in visit.roles.items()
    ]
    return visit.page("console/home.html", cards=cards)


def _new_project_page(visit: UserVisit, form: Form[NewProject]) -> Page:
    kinds = {name: kind_named(name) for name in KIND_NAMES}
    return visit.page("console/new_project.html", form.status, form=form, kinds=kinds)


def _require_leader(visit: UserVisit) -> None:
    if not visit.may_start_projects:
        raise NotAllowed("Only a supervisor or an admin can start a project.")


@get("/projects/new")
async def new_project_form(visit: SignedIn) -> Page:
    _require_leader(visit)
    return _new_project_page(visit, Form(NewProject))


@post("/projects/new")
async def start_project(visit: SignedIn) -> Page:
    _require_leader(visit)
    form, kind = Form(NewProject), visit.posted("kind")
    wanted = form.submit(visit.form)
    if kind not in KIND_NAMES:
        form.errors[""] = "Choose the kind of survey."
    if not wanted or form.errors:
        return _new_project_page(visit, form)
    first_records = [ProjectSettings(time_zone=wanted.time_zone), *kind_named(kind).starter()]
    try:
        async with visit.database.writing() as connection:
            project = await projects.create_project(connection, wanted.name, kind)
            await users.set_role(connection, project, visit.user, Role.ADMIN)
            await writing.write(
                connection, project, [changes.create(each) for each in first_records], visit.sender
            )
    except AlreadyExists as refusal:
        form.errors["name"] = str(refusal)
        return _new_project_page(visit, form)
    return visit.redirect(project.url, "The project is ready to be set up.")


ROUTES = [home, new_project_form, start_project]
