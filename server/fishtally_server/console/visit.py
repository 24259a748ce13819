"""One request to the console: who is asking, about which project, and how to answer."""

import asyncio
import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias
from urllib.parse import quote, unquote, urlencode

from litestar import MediaType, Response
from litestar.datastructures import FormMultiDict
from litestar.di import NamedDependency
from litestar.params import SkipValidation
from litestar.response import Redirect

from fishtally_server import clock
from fishtally_server.accounts.hashing import fingerprint
from fishtally_server.accounts.roles import Role
from fishtally_server.accounts.users import User
from fishtally_server.config import Config
from fishtally_server.console.rendering import render
from fishtally_server.documents import Document
from fishtally_server.documents.pdf import render_pdf
from fishtally_server.errors import BadRequest
from fishtally_server.kinds import Kind, kind_named
from fishtally_server.storage import current, snapshot, writing
from fishtally_server.storage.database import Database
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.web import Request, download
from fishtally_sync import changes, limits
from fishtally_sync.changes import Change
from fishtally_sync.project import ProjectSettings
from fishtally_sync.records import Record

BROWSER_COOKIE = "fishtally"
NOTICE_COOKIE = "fishtally_notice"

Page: TypeAlias = Response[Any]


@dataclass
class Visit:
    request: Request
    secret: str
    """The browser's cookie. Before sign-in it is only random, and ties a form to its browser."""
    form: FormMultiDict

    @property
    def database(self) -> Database:
        database: Database = self.request.app.state.database
        return database

    @property
    def config(self) -> Config:
        config: Config = self.request.app.state.config
        return config

    @property
    def public_url(self) -> str:
        url = self.request.url
        return self.config.public_url or f"{url.scheme}://{url.netloc}"

    @property
    def csrf_token(self) -> str:
        return fingerprint(f"form {self.secret}")

    def query(self, name: str, default: str = "") -> str:
        return str(self.request.query_params.get(name, default)).replace("\0", "").strip()

    def posted(self, name: str) -> str:
        value = self.form.get(name, "")
        return value if isinstance(value, str) else ""

    def note(self, name: str) -> str:
        """A posted reason or remark, which is refused and never cut when it is too long."""
        if len(text := self.posted(name).strip()) > limits.NOTE_LENGTH:
            raise BadRequest(f"A note can have up to {limits.NOTE_LENGTH:,} characters.")
        return text

    def here(self, **changed: object) -> str:
        """This page's address, with some of its query changed, or dropped by None."""
        query = {**self.request.query_params, **changed}
        kept = {name: value for name, value in query.items() if value not in (None, "")}
        return f"{self.request.url.path}?{urlencode(kept)}".rstrip("?")

    def page(self, template: str, /, status: int = 200, **context: Any) -> Page:
        notice = unquote(self.request.cookies.get(NOTICE_COOKIE, ""))
        html = render(template, visit=self, notice=notice, **context)
        response = Response(html, media_type=MediaType.HTML, status_code=status)
        if notice:
            response.delete_cookie(NOTICE_COOKIE)
        if BROWSER_COOKIE not in self.request.cookies:
            self.set_cookie(response, BROWSER_COOKIE, self.secret)
        return response

    def redirect(self, url: str, notice: str = "") -> Page:
        """The next page shows the notice once."""
        response = Redirect(url, status_code=303)
        if notice:
            self.set_cookie(response, NOTICE_COOKIE, quote(notice[:400]), dt.timedelta(minutes=1))
        return response

    def set_cookie(
        self, response: Page, name: str, value: str, lasting: dt.timedelta | None = None
    ) -> None:
        response.set_cookie(
            name,
            value,
            max_age=int(lasting.total_seconds()) if lasting else None,
            httponly=True,
            samesite="lax",
            secure=self.public_url.startswith("https:"),
        )


@dataclass
class UserVisit(Visit):
    user: User
    roles: dict[Project, Role]

    @property
    def may_start_projects(self) -> bool:
        return self.user.admin or any(role >= Role.SUPERVISOR for role in self.roles.values())

    @property
    def sender(self) -> Sender:
        return Sender("console", self.user.name)


@dataclass
class ProjectVisit(UserVisit):
    project: Project
    general: ProjectSettings
    unsettled: int
    """Records in conflict, and held changes."""

    @property
    def role(self) -> Role:
        return self.roles[self.project]

    @property
    def may_edit(self) -> bool:
        return self.role >= Role.SUPERVISOR

    @property
    def kind(self) -> Kind:
        return kind_named(self.project.kind)

    @property
    def kind_url(self) -> str:
        return f"{self.project.url}/{self.project.kind}"

    @property
    def today(self) -> dt.date:
        return clock.today(self.general.zone)

    def local(self, moment: dt.datetime) -> str:
        there = moment.astimezone(self.general.zone)
        return f"{there.day} {there:%b %Y, %H:%M}"

    async def snapshot(
        self, models: Iterable[type[Record]] | None = None, **limits: Any
    ) -> Snapshot:
        async with self.database.reading() as connection:
            return await snapshot.load(connection, self.project, models, **limits)

    async def write(self, sent: Sequence[Change]) -> bool:
        """Saves all of the changes or none. False if one met someone else's and is in conflict."""
        async with self.database.writing() as connection:
            results = await writing.write(connection, self.project, sent, self.sender)
        return all(result["status"] == "applied" for result in results)

    async def put(self, records: Sequence[Record], also: Sequence[Change] = ()) -> None:
        """Makes the project hold these keyed records, whatever it held under their keys."""
        wanted = {each.keyed_id(each.to_fields()) or "": each for each in records}
        async with self.database.writing() as connection:
            standing, sent = await current.states(connection, self.project, wanted), list(also)
            for record_id, record in wanted.items():
                if (state := standing.get(record_id)) is None:
                    sent.append(changes.create(record))
                    continue
                if state.deleted:
                    sent.append(changes.new_change("undelete", state.type, state.id))
                sent.append(changes.edit(state.type, state.id, state.fields, record.to_fields()))
            await writing.write(connection, self.project, sent, self.sender)

    async def pdf(self, document: Document) -> Page:
        content = await asyncio.to_thread(render_pdf, document)
        return download(content, f"{self.project.name} - {document.title}.pdf", "application/pdf")


# What a handler annotates its `visit` parameter with.
Anyone: TypeAlias = SkipValidation[NamedDependency[Visit]]
SignedIn: TypeAlias = SkipValidation[NamedDependency[UserVisit]]
InProject: TypeAlias = SkipValidation[NamedDependency[ProjectVisit]]
