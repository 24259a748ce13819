"""Checking and saving an upload in the background, so that any server process can show it."""

import asyncio
import datetime as dt
import logging
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server import clock
from fishtally_server.errors import Refused
from fishtally_server.exchange.delivery import open_delivery
from fishtally_server.exchange.ledger import Import, find_import, update_import
from fishtally_server.exchange.planning import Plan, make_plan
from fishtally_server.exchange.report import Meter, Report
from fishtally_server.exchange.saving import load_standing, save_plan
from fishtally_server.kinds import kind_named
from fishtally_server.storage.database import Database
from fishtally_server.storage.projects import Project
from fishtally_server.storage.schema import imports, uploads

logger = logging.getLogger(__name__)

SILENCE = dt.timedelta(seconds=60)
"""A job that has not reported for this long ended with its server process."""
CHECKING_SHARE = 0.3


async def store_uploads(
    connection: AsyncConnection, project: Project, number: int, files: Mapping[str, bytes]
) -> None:
    await connection.execute(
        uploads.insert(),
        [
            {"project": project.number, "import_number": number, "name": name, "content": content}
            for name, content in files.items()
        ],
    )


async def uploads_of(
    connection: AsyncConnection, project: Project, number: int
) -> dict[str, bytes]:
    rows = await connection.execute(
        select(uploads.c.name, uploads.c.content)
        .where(uploads.c.project == project.number, uploads.c.import_number == number)
        .order_by(uploads.c.name)
    )
    return dict(rows.all())


async def drop_uploads(connection: AsyncConnection, project: Project, number: int) -> None:
    await connection.execute(
        uploads.delete().where(
            uploads.c.project == project.number, uploads.c.import_number == number
        )
    )


async def discard(connection: AsyncConnection, project: Project, number: int) -> None:
    await drop_uploads(connection, project, number)
    await connection.execute(
        imports.delete().where(imports.c.project == project.number, imports.c.number == number)
    )


@dataclass
class Job:
    database: Database
    project: Project
    number: int

    async def run(self, author: str) -> None:
        """Checks the upload, and saves it too if its status is `saving`."""
        report = None
        try:
            async with self._metered() as meter:
                report = await self._work(author, meter)
        except Refused as refusal:
            report = Report(refusal=str(refusal))
        except Exception:
            logger.exception("Import %s of project %s failed", self.number, self.project.number)
            report = Report(
                refusal="The server hit a fault, which is in its log. Nothing was saved."
            )
        if report:
            async with self.database.writing() as connection:
                if (await find_import(connection, self.project, self.number)).busy:
                    await update_import(
                        connection, self.project, self.number, status="checked", report=report
                    )

    async def _work(self, author: str, meter: Meter) -> Report | None:
        """Gives the report, unless it was stored along with the records."""
        async with self.database.reading() as connection:
            made = await find_import(connection, self.project, self.number)
            files = await uploads_of(connection, self.project, self.number)
            standing = await load_standing(connection, self.project)
        share = CHECKING_SHARE if made.status == "saving" else 1

        def planned() -> Plan:
            delivery = open_delivery(files, files, made.choices.encoding)
            meter(0.15 * share)
            exchange = kind_named(self.project.kind).exchange
            return make_plan(delivery, exchange, standing, made.choices, lambda x: meter(x * share))

        plan = await asyncio.to_thread(planned)
        if made.status != "saving" or not plan.report.allows(made.choices):
            return plan.report
        async with self.database.writing() as connection:
            await save_plan(
                connection,
                self.project,
                self.number,
                plan,
                author,
                lambda saved: meter(share + saved * (1 - share)),
            )
            await drop_uploads(connection, self.project, self.number)
        return None

    @property
    def _note(self) -> Path | None:
        """SQLite's one writer is the import itself, so its progress lies in a file beside it."""
        if not self.database.is_sqlite:
            return None
        return Path(f"{self.database}.import-{self.project.number}-{self.number}")

    @asynccontextmanager
    async def _metered(self) -> AsyncIterator[Meter]:
        shares, finished = [0.0], asyncio.Event()

        async def publish() -> None:
            while not finished.is_set():
                if self._note:
                    with suppress(OSError):
                        self._note.write_text(f"{shares[-1]:.3f}")
                else:
                    async with self.database.writing() as connection:
                        await update_import(
                            connection, self.project, self.number, progress=shares[-1]
                        )
                with suppress(TimeoutError):
                    await asyncio.wait_for(finished.wait(), 0.5)

        publishing = asyncio.create_task(publish())
        try:
            yield shares.append
        finally:
            finished.set()
            await publishing
            if self._note:
                self._note.unlink(missing_ok=True)

    def progress(self, made: Import) -> float | None:
        """The share that is done, or None if no process is at work on it."""
        share, heard = made.progress, made.updated_at
        if self._note:
            with suppress(OSError, ValueError):
                heard = max(heard, dt.datetime.fromtimestamp(self._note.stat().st_mtime, dt.UTC))
                share = float(self._note.read_text())
        return share if made.busy and clock.now() - heard < SILENCE else None
