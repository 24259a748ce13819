"""Who is in a project, and in which role."""

from litestar import get, post

from fishtally_server.accounts import users
from fishtally_server.accounts.roles import Role
from fishtally_server.console.access import needs
from fishtally_server.console.pages.lookup import settings_models
from fishtally_server.console.pages.sign_in import password_link_page
from fishtally_server.console.visit import InProject, Page
from fishtally_server.errors import BadRequest


@get("/members", opt=needs(Role.ADMIN))
async def members(visit: InProject) -> Page:
    async with visit.database.reading() as connection:
        found = await users.members_of(connection, visit.project)
    return visit.page("console/members.html", members=found, settings=settings_models(visit))


@post("/members", opt=needs(Role.ADMIN))
async def set_member(visit: InProject) -> Page:
    login, name = visit.posted("login"), visit.posted("name")
    role = None if visit.posted("role") == "none" else Role.named(visit.posted("role"))
    async with visit.database.writing() as connection:
        known = await users.user_with_login(connection, login)
        if not known and not name.strip():
            raise BadRequest(f'Nobody signs in as "{login}". For a new person, give a full name.')
        user = known or await users.add_user(connection, login, name)
        if user.id == visit.user.id and not user.admin:
            raise BadRequest("Ask another admin to change your own role, so that one remains.")
        await users.set_role(connection, visit.project, user, role)
    back = f"{visit.project.url}/members"
    if known:
        return visit.redirect(back, f"Saved for {user.name}.")
    return await password_link_page(visit, user, back)


ROUTES = [members, set_member]
