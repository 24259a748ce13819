"""Signing in and out, and passwords."""

import re

from litestar import get, post

from fishtally_server.accounts import signing_in, users
from fishtally_server.accounts.users import User
from fishtally_server.console.visit import BROWSER_COOKIE, Anyone, Page, SignedIn, Visit
from fishtally_server.errors import BadRequest, NotAllowed, NotFound
from fishtally_server.web import address_of


async def _let_in(visit: Visit, user: User, url: str, notice: str = "") -> Page:
    async with visit.database.writing() as connection:
        secret = await signing_in.issue_ticket(connection, user, "browser")
    response = visit.redirect(url, notice)
    visit.set_cookie(response, BROWSER_COOKIE, secret, signing_in.LIFETIME["browser"])
    return response


@get("/sign-in")
async def sign_in_form(visit: Anyone) -> Page:
    async with visit.database.reading() as connection:
        nobody_yet = not await users.list_users(connection)
    return visit.page("console/sign_in.html", nobody_yet=nobody_yet, error="")


@post("/sign-in")
async def sign_in(visit: Anyone) -> Page:
    try:
        user = await signing_in.check_password(
            visit.database,
            visit.posted("login"),
            visit.posted("password"),
            address_of(visit.request),
        )
    except NotAllowed as refusal:
        return visit.page("console/sign_in.html", 403, nobody_yet=False, error=str(refusal))
    wanted = visit.query("next")
    on_this_site = re.fullmatch(r"/\w[\w/?&=%+.:,~-]*", wanted, re.ASCII)
    return await _let_in(visit, user, wanted if on_this_site else "/")


@post("/sign-out")
async def sign_out(visit: SignedIn) -> Page:
    async with visit.database.writing() as connection:
        await signing_in.void_ticket(connection, visit.secret)
    return visit.redirect("/sign-in", "You are signed out.")


async def _take_new_password(visit: Visit, user: User) -> Page:
    if visit.posted("password") != visit.posted("again"):
        raise BadRequest("The two new passwords differ. Type them again.")
    await signing_in.set_password(visit.database, user, visit.posted("password"))
    return await _let_in(visit, user, "/", "Your password is set.")


@get("/password")
async def password_form(visit: SignedIn) -> Page:
    return visit.page("console/password.html", person=visit.user, ask_old=True, error="")


@post("/password")
async def change_password(visit: SignedIn) -> Page:
    try:
        await signing_in.check_password(
            visit.database, visit.user.login, visit.posted("old"), address_of(visit.request)
        )
        return await _take_new_password(visit, visit.user)
    except NotAllowed:
        error = "That is not your current password."
    except BadRequest as refusal:
        error = str(refusal)
    return visit.page("console/password.html", 400, person=visit.user, ask_old=True, error=error)


async def _link_holder(visit: Visit) -> User:
    async with visit.database.reading() as connection:
        user = await signing_in.ticket_holder(connection, visit.query("key"), "password")
    if not user:
        raise NotFound("This link was used or has expired. Ask an admin for a new one.")
    return user


@get("/set-password")
async def link_form(visit: Anyone) -> Page:
    user = await _link_holder(visit)
    return visit.page("console/password.html", person=user, ask_old=False, error="")


@post("/set-password")
async def use_link(visit: Anyone) -> Page:
    user = await _link_holder(visit)
    try:
        return await _take_new_password(visit, user)
    except BadRequest as refusal:
        error = str(refusal)
    return visit.page("console/password.html", 400, person=user, ask_old=False, error=error)


async def password_link_page(visit: Visit, user: User, back: str) -> Page:
    async with visit.database.writing() as connection:
        key = await signing_in.issue_ticket(connection, user, "password")
    return visit.page(
        "console/password_link.html",
        person=user,
        link=f"{visit.public_url}/set-password?key={key}",
        days=signing_in.LIFETIME["password"].days,
        back=back,
    )


OPEN_ROUTES = [sign_in_form, sign_in, link_form, use_link]
ROUTES = [sign_out, password_form, change_password]
