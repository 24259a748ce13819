"""Every route, tried as a stranger, as each role, and as a member of another project."""

import re

import pytest

from fishtally_server.accounts.roles import Role
from fishtally_server.console.visit import BROWSER_COOKIE
from fishtally_server.kinds import KIND_NAMES, kind_named
from tests.site import Person, change, words

# The policy is written out here, so that a route which strays from it fails.
OPEN = r"/(health|app.*|static/.*|sign-in|set-password|api/v1/(enrol|openapi\.json))"
ANY_ACCOUNT = r"/|/password|/sign-out"
CREW_READS = r"|/phones|/creel/schedule(/print|/days/.*)?"
CREW_POSTS = r"/phones"
FORMS_FOR_SUPERVISORS = r"/(add|held|files/imports)/.*|.*/(edit|type|draw)"
FILLERS = {"int": "1", "str": "x", "path": "x", "uuid": "00000000-0000-4000-8000-000000000000"}


def routes(app):
    for route in app.routes:
        for method in sorted(route.methods - {"OPTIONS", "HEAD"}):
            yield method, route.path


def least_role(method, below):
    if below == "/members":
        return Role.ADMIN
    if re.fullmatch(CREW_READS if method == "GET" else CREW_POSTS, below):
        return Role.CREW
    if method == "GET" and not re.fullmatch(FORMS_FOR_SUPERVISORS, below):
        return Role.VIEWER
    return Role.SUPERVISOR


async def attempt(person, method, path, project):
    """What the guard made of the request: "in", "sign in", "role" or "no project"."""
    url = path.replace("{project:int}", str(project.number))
    url = re.sub(r"\{\w+:(\w+)\}", lambda found: FILLERS[found[1]], url)
    send = person.get if method == "GET" else person.post
    response = await send(url, follow_redirects=False)
    text = words(response) if "text/html" in response.headers.get("content-type", "") else ""
    assert response.status_code < 500, (method, url)
    if response.status_code == 401 or response.headers.get("location", "").startswith("/sign-in"):
        return "sign in"
    if response.status_code == 403 and re.search("This needs the|Only an? (admin|super)", text):
        return "role"
    return "no project" if "you are not one of its members" in text else "in"


@pytest.fixture(params=KIND_NAMES)
async def project(site, request):
    return await site.project(*kind_named(request.param).starter(), kind=request.param)


async def test_a_stranger_and_a_phone_reach_only_what_is_open(site):
    project = await site.project()
    stranger = Person(site.client(), None)
    await stranger.get("/sign-in")
    holder = Person(site.client(), None)
    token = (await site.phone(project)).token
    holder.client.cookies.set(BROWSER_COOKIE, token, domain="fishtally.test")
    holder.client.headers["authorization"] = f"Bearer {token}"
    for method, path in routes(site.app):
        is_open = bool(re.fullmatch(OPEN, path))
        assert await attempt(stranger, method, path, project) == ("in" if is_open else "sign in"), (
            path
        )
        is_open |= path == "/api/v1/sync"
        assert await attempt(holder, method, path, project) == ("in" if is_open else "sign in"), (
            path
        )


async def test_each_role_reaches_what_it_should_and_no_more(site, project):
    people = {role: await site.person(project, role, role.word) for role in Role}
    other = await site.project(name="Another River", kind=project.kind)
    outsider = await site.person(other, Role.ADMIN, "outsider")
    strays = []
    for method, path in routes(site.app):
        if re.fullmatch(f"{OPEN}|{ANY_ACCOUNT}|/api/v1/sync", path):
            continue
        prefix, below = re.fullmatch(r"(/projects/\{project:int\})?(.*)", path).groups()
        for role, person in people.items():
            if not prefix:
                allowed = path == "/projects/new" and role >= Role.SUPERVISOR
                expected = "in" if allowed else "role"
            elif below.partition("/")[2].partition("/")[0] in set(KIND_NAMES) - {project.kind}:
                expected = "no project"
            else:
                expected = "in" if role >= least_role(method, below) else "role"
            if (got := await attempt(person, method, path, project)) != expected:
                strays.append((method, path, role.word, got))
        if prefix and (got := await attempt(outsider, method, path, project)) != "no project":
            strays.append((method, path, "outsider", got))
    assert strays == []


async def test_every_form_needs_its_token(site, project):
    boss = await site.person()
    posts = [path for method, path in routes(site.app) if method == "POST" and "/api/" not in path]
    for path in posts:
        if not any(f"}}/{kind}" in path for kind in set(KIND_NAMES) - {project.kind}):
            url = re.sub(r"\{\w+:(\w+)\}", lambda found: FILLERS[found[1]], path)
            response = await boss.post(url, {"csrf": "from another site"})
            assert (response.status_code, "out of date" in words(response)) == (403, True), path


async def test_a_record_cannot_be_reached_through_another_project(site):
    theirs, mine = await site.project(name="Theirs"), await site.project(name="Mine")
    made = change(
        "create", "count", set={"section": "1", "date": "2025-09-06", "pass": 1, "anglers": 1}
    )
    await (await site.phone(theirs)).sync(made)
    me = await site.person(mine, Role.ADMIN)
    assert (await me.get(f"{mine.url}/records/{made['record']}")).status_code == 404
    assert (await me.post(f"{mine.url}/records/{made['record']}/delete")).status_code == 404


async def test_users_text_stays_text(site):
    nasty = '<script>alert("x")</script>'
    project = await site.project(name=nasty)
    phone = await site.phone(project, nasty)
    fields = {"section": nasty, "date": "2025-09-06", "pass": 1, "anglers": 1, "note": nasty}
    made = change("create", "count", set=fields)
    rival = change("edit", "count", made["record"], set={"note": f"{nasty}!"}, was={})
    await phone.sync(made, rival, change("create", "count", set={nasty: nasty}))
    boss = await site.person(name=nasty)
    record = f"/records/{made['record']}"
    for below in ("/records", record, f"{record}/edit", "/conflicts", "/phones", "/settings"):
        page = await boss.get(f"{project.url}{below}")
        assert (nasty in words(page), nasty in page.text) == (True, False), below
        assert "default-src 'self'" in page.headers["content-security-policy"]
