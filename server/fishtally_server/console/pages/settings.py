"""A project's front door, its settings and its registers."""

from litestar import get, post, route
from litestar.params import FromPath

from fishtally_server.accounts.roles import Role
from fishtally_server.console.access import needs
from fishtally_server.console.pages import editing, lookup, records
from fishtally_server.console.visit import InProject, Page
from fishtally_server.errors import NotFound
from fishtally_server.storage import projects
from fishtally_sync.merge import State
from fishtally_sync.project import ProjectSettings
from fishtally_sync.records import Entry, Settings


@get("/", opt=needs(Role.CREW))
async def front_door(visit: InProject) -> Page:
    urls = (f"{visit.kind_url}{tab.path}" for tab in visit.kind.tabs if visit.role >= tab.role)
    return visit.redirect(next(urls, f"{visit.project.url}/phones"))


@get("/settings")
async def settings(visit: InProject) -> Page:
    return visit.redirect(f"{visit.project.url}/settings/{ProjectSettings.record_type}")


@route("/settings/{record_type:str}", http_method=editing.SHOW_AND_SAVE)
async def group(visit: InProject, record_type: FromPath[str]) -> Page:
    model = lookup.model_named(visit, record_type)
    if model not in (models := lookup.settings_models(visit)):
        raise NotFound(f"The {model.plural} are not settings.")
    if issubclass(model, Settings):
        state = await lookup.find_state(visit, model.id_for())
        return await editing.edit_page(
            visit, model, state or State(model.id_for(), record_type, {})
        )
    context = await records.listing_context(visit, model)
    if issubclass(model, Entry):
        # A register is read whole and in its own order, which the database does not know.
        wanted = visit.query("text").casefold()
        entries = sorted((await visit.snapshot([model])).all(model), key=lambda e: e.record.rank())
        found = [
            e.state for e in entries if wanted in str(list(e.state.fields.values())).casefold()
        ]
        shown = found[context["skip"] :][: records.PAGE_ROWS]
        listing = records.Listing(model, context["listing"].choices, shown)
        context |= {"listing": listing, "total": len(found)}
    return visit.page("console/register.html", settings=models, **context)


@post("/name")
async def rename(visit: InProject) -> Page:
    async with visit.database.writing() as connection:
        await projects.rename_project(connection, visit.project, visit.posted("project_name"))
    return visit.redirect(f"{visit.project.url}/settings/{ProjectSettings.record_type}", "Renamed.")


ROUTES = [front_door, settings, group, rename]
