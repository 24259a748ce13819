"""Everyone who can sign in to this installation."""

from litestar import get, post

from fishtally_server.accounts import users
from fishtally_server.console.pages.sign_in import password_link_page
from fishtally_server.console.visit import Page, SignedIn
from fishtally_server.errors import BadRequest


@get("/")
async def people(visit: SignedIn) -> Page:
    async with visit.database.reading() as connection:
        everyone = await users.list_users(connection)
        roles = {user: await users.roles_of(connection, user) for user in everyone}
    return visit.page("console/people.html", roles=roles)


@post("/")
async def add_person(visit: SignedIn) -> Page:
    async with visit.database.writing() as connection:
        user = await users.add_user(
            connection, visit.posted("login"), visit.posted("name"), admin="admin" in visit.form
        )
    return await password_link_page(visit, user, "/people")


@post("/reset")
async def reset_password(visit: SignedIn) -> Page:
    async with visit.database.reading() as connection:
        user = await users.require_user(connection, visit.posted("login"))
    return await password_link_page(visit, user, "/people")


@post("/standing")
async def change_standing(visit: SignedIn) -> Page:
    standing = visit.posted("standing")
    async with visit.database.writing() as connection:
        user = await users.require_user(connection, visit.posted("login"))
        if user.id == visit.user.id:
            raise BadRequest("Ask another admin to change your own standing, so that one remains.")
        await users.set_standing(
            connection, user, admin=standing == "admin", disabled=standing == "disabled"
        )
    reminder = " Revoke their phones too, in each project." if standing == "disabled" else ""
    return visit.redirect("/people", f"Saved for {user.name}.{reminder}")


ROUTES = [people, add_person, reset_password, change_standing]
