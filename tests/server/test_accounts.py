"""Signing in, passwords and enrolment."""

import datetime as dt
import re

import pytest

from fishtally_server import clock
from fishtally_server.accounts import devices
from fishtally_server.accounts.roles import Role
from fishtally_server.accounts.signing_in import make_admin
from tests.site import Person, hidden, words

PASSWORD = "three plain words"


@pytest.fixture
async def project(site):
    return await site.project()


@pytest.fixture
def later(monkeypatch):
    def move(**by):
        moment = clock.now() + dt.timedelta(**by)
        monkeypatch.setattr(clock, "now", lambda: moment)

    return move


async def stranger(site):
    person = Person(site.client(), None)
    await person.get("/sign-in")
    return person


async def sign_in(site, login, password, query=""):
    person = await stranger(site)
    return person, await person.post(f"/sign-in{query}", {"login": login, "password": password})


async def test_signing_in_and_out(site, project):
    await make_admin(site.database, "Boss", "", PASSWORD)
    asked = await (await stranger(site)).get(f"{project.url}/records?type=catch")
    _, wrong = await sign_in(site, "boss", "another password")
    assert (wrong.status_code, "do not match" in words(wrong)) == (403, True)

    boss, page = await sign_in(site, " BOSS ", PASSWORD, f"?{asked.url.query.decode()}")
    assert page.url.raw_path.decode() == f"{project.url}/records?type=catch"
    copied = site.client()
    copied.cookies = boss.client.cookies
    await boss.post("/sign-out")
    assert (await copied.get("/")).url.path == "/sign-in"


@pytest.mark.parametrize("onward", ["//other.test", "/%5Cother.test", "https://other.test/"])
async def test_signing_in_never_leads_to_another_site(site, onward):
    await make_admin(site.database, "boss", "", PASSWORD)
    _, page = await sign_in(site, "boss", PASSWORD, f"?next={onward}")
    assert page.history[0].headers["location"] == "/"


async def test_wrong_passwords_are_throttled_for_a_while(site, later):
    await make_admin(site.database, "boss", "", PASSWORD)
    assert [(await sign_in(site, "boss", "guess"))[1].status_code for _ in range(8)] == [403] * 8
    _, page = await sign_in(site, "boss", PASSWORD)
    assert (page.status_code, "Wait 10 min" in words(page)) == (429, True)
    later(minutes=11)
    assert (await sign_in(site, "boss", PASSWORD))[1].url.path == "/"


async def test_changing_a_password_signs_other_browsers_out(site):
    await make_admin(site.database, "boss", "", PASSWORD)
    (here, _), (there, _) = [await sign_in(site, "boss", PASSWORD) for _ in range(2)]
    new = {"old": PASSWORD, "password": "a newer password", "again": "a newer password"}
    for flaw, says in [
        ({"old": "guess"}, "not your current"),
        ({"again": "typo"}, "differ"),
        ({"password": "short", "again": "short"}, "needs 10 to"),
        ({}, "Your password is set"),
    ]:
        assert says in words(await here.post("/password", new | flaw))
    assert (await there.get("/")).url.path == "/sign-in"
    assert (await sign_in(site, "boss", PASSWORD))[1].status_code == 403


def link_in(page):
    return re.search(r"/set-password\?key=[\w-]+", page.text)[0]


async def test_a_new_member_sets_a_password_by_a_link_that_works_once(site, project):
    admin = await site.person(project, Role.ADMIN)
    added = {"login": "reader", "name": "Viewer A", "role": "viewer"}
    link = link_in(await admin.post(f"{project.url}/members", added))
    newcomer = await stranger(site)
    assert project.name in words(
        await newcomer.post(link, {"password": PASSWORD, "again": PASSWORD})
    )
    assert "used or has expired" in words(await newcomer.get(link))

    await admin.post(f"{project.url}/members", {"login": "reader", "role": "none"})
    assert (await newcomer.get(project.url)).status_code == 404


async def test_a_projects_admin_gets_no_link_into_an_existing_account(site, project):
    await make_admin(site.database, "boss", "", PASSWORD)
    admin = await site.person(project, Role.ADMIN)
    page = await admin.post(
        f"{project.url}/members", {"login": "boss", "name": "B", "role": "crew"}
    )
    assert "Saved" in words(page)
    assert "set-password" not in page.text


async def test_a_reset_link_expires_and_a_disabled_person_is_shut_out(site, project, later):
    boss, viewer = await site.person(), await site.person(project, Role.VIEWER, "Viewer A")
    link = link_in(await boss.post("/people/reset", {"login": "viewer a"}))
    assert (await viewer.get(link)).status_code == 200
    later(days=4)
    assert (await viewer.get(link)).status_code == 404
    await boss.post("/people/standing", {"login": "viewer a", "standing": "disabled"})
    assert (await viewer.get(project.url)).url.path == "/sign-in"


async def enrol(site, code):
    return await site.client().post("/api/v1/enrol", json={"code": code})


async def test_a_code_works_once_however_it_is_typed(site, project):
    code = await site.code(project, "Clerk A")
    reply = (await enrol(site, f" {code.lower().replace('-', ' ')} ")).json()
    assert (reply["person"], reply["project"]["name"]) == ("Clerk A", project.name)
    assert (await enrol(site, code)).json()["code"] == "bad_code"


async def test_a_code_expires(site, project, later):
    code = await site.code(project)
    later(days=8)
    assert (await enrol(site, code)).status_code == 403


async def test_a_crew_at_one_address_enrols_while_guessing_is_throttled(site, project):
    for _ in range(devices.WRONG_CODES + 1):
        assert (await enrol(site, await site.code(project))).status_code == 200
    guesses = [await enrol(site, "AAAA-AAAA") for _ in range(devices.WRONG_CODES + 1)]
    assert [each.status_code for each in guesses[-2:]] == [403, 429]
    assert int(guesses[-1].headers["retry-after"]) > 0


async def test_no_secret_is_stored_as_it_is(site, project, config):
    await make_admin(site.database, "boss", "", PASSWORD)
    boss, _ = await sign_in(site, "boss", PASSWORD)
    code, phone = await site.code(project), await site.phone(project)
    stored = b"".join(file.read_bytes() for file in config.data.glob("fishtally.sqlite3*"))
    assert b"$argon2id$" in stored
    for secret in (
        PASSWORD,
        code,
        code.replace("-", ""),
        phone.token,
        boss.client.cookies["fishtally"],
    ):
        assert secret.encode() not in stored


async def test_the_phones_page_shows_clock_error_and_silence_and_revokes(site, project, later):
    boss, phone = await site.person(), await site.phone(project, "Clerk A")
    await phone.post(json={"sent_at": (clock.now() - dt.timedelta(hours=2)).isoformat()})
    assert "Just now 2 hours slow" in await boss.reads(f"{project.url}/phones")
    assert "Clerk A’s phone clock is 2 hours out" in await boss.reads("/")
    later(days=5)
    assert "Clerk A’s phone last synced 5 days ago" in await boss.reads("/")

    page = await boss.get(f"{project.url}/phones")
    await boss.post(f"{project.url}/phones/revoke", {"phone": hidden(page, "phone")})
    refused = await phone.post(json={})
    assert (refused.status_code, refused.json()["code"]) == (401, "bad_token")


async def test_crew_enrol_only_their_own_phones_and_viewers_none(site, project):
    await site.phone(project, "Clerk B")
    crew = await site.person(project, Role.CREW, "Clerk A")
    assert "Clerk B" not in await crew.reads(f"{project.url}/phones")
    assert "Enrol Clerk A’s" in words(
        await crew.post(f"{project.url}/phones", {"person": "Clerk B"})
    )
    viewer = await site.person(project, Role.VIEWER, "Viewer A")
    assert (await viewer.post(f"{project.url}/phones", {"person": "Me"})).status_code == 403
