"""A real installation inside the test's process, with phones and signed-in people to visit it."""

import html
import re
import uuid
from dataclasses import dataclass, field

import httpx

from fishtally_server.accounts import devices, signing_in, users
from fishtally_server.accounts.hashing import fingerprint
from fishtally_server.console.visit import BROWSER_COOKIE
from fishtally_server.storage import projects, snapshot, writing
from fishtally_server.storage.log import Sender
from fishtally_sync import changes

OFFICE = Sender("console", "The office")


def change(action, record_type, record=None, **rest):
    """A change as a phone would send it."""
    return {
        "id": str(uuid.uuid4()),
        "record": record or str(uuid.uuid4()),
        "type": record_type,
        "action": action,
        "at": "2025-09-06T07:10:00-07:00",
        **rest,
    }


def words(response):
    """A page's text, on one line."""
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def hidden(response, name):
    return html.unescape(re.search(rf'name="{name}" value="([^"]*)"', response.text)[1])


@dataclass
class Phone:
    client: httpx.AsyncClient
    token: str
    cursor: str | None = None
    records: dict = field(default_factory=dict)
    outcomes: list = field(default_factory=list)

    async def post(self, **body):
        headers = {"Authorization": f"Bearer {self.token}"}
        return await self.client.post("/api/v1/sync", headers=headers, **body)

    async def sync(self, *sent):
        """Pushes, pulls to the end, and gives the results."""
        results, more = [], True
        while more:
            response = await self.post(json={"cursor": self.cursor, "changes": sent})
            assert response.status_code == 200, response.text
            reply = response.json()
            assert not reply["resend"]
            results += reply["results"]
            self.records |= {record["id"]: record for record in reply["records"]}
            self.outcomes += reply["outcomes"]
            self.cursor, more, sent = reply["cursor"], reply["more"], []
        return results

    async def statuses(self, *sent):
        return [result["status"] for result in await self.sync(*sent)]


@dataclass
class Person:
    """Someone signed in to the console. Redirects are followed."""

    client: httpx.AsyncClient
    user: users.User | None

    async def get(self, url, **options):
        return await self.client.get(url, **options)

    async def post(self, url, data=None, **options):
        token = fingerprint(f"form {self.client.cookies[BROWSER_COOKIE]}")
        return await self.client.post(url, data={"csrf": token, **(data or {})}, **options)

    async def reads(self, url):
        response = await self.get(url)
        assert response.status_code == 200, words(response)
        return words(response)


@dataclass
class Site:
    app: object

    @property
    def database(self):
        return self.app.state.database

    def client(self):
        transport = httpx.ASGITransport(self.app)
        return httpx.AsyncClient(
            transport=transport, base_url="http://fishtally.test", follow_redirects=True
        )

    async def project(self, *records, name="Test River", kind="creel"):
        async with self.database.writing() as connection:
            project = await projects.create_project(connection, name, kind)
        await self.write(project, *map(changes.create, records))
        return project

    async def write(self, project, *sent, sender=OFFICE):
        async with self.database.writing() as connection:
            return await writing.write(connection, project, sent, sender)

    async def snapshot(self, project, models=None, **limits):
        async with self.database.reading() as connection:
            return await snapshot.load(connection, project, models, **limits)

    async def code(self, project, person="Clerk A"):
        async with self.database.writing() as connection:
            return await devices.invite(connection, project, person)

    async def phone(self, project, person="Clerk A"):
        client = self.client()
        reply = await client.post("/api/v1/enrol", json={"code": await self.code(project, person)})
        return Phone(client, reply.json()["token"])

    async def person(self, project=None, role=None, name="Supervisor A"):
        """With no project, an admin of the whole installation."""
        async with self.database.writing() as connection:
            user = await users.add_user(connection, name, name, admin=project is None)
            if project:
                await users.set_role(connection, project, user, role)
            secret = await signing_in.issue_ticket(connection, user, "browser")
        client = self.client()
        client.cookies.set(BROWSER_COOKIE, secret, domain="fishtally.test")
        return Person(client, user)
