"""Limits on wrong guesses, kept in the database so that every server process shares them."""

import datetime as dt
import math
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

from sqlalchemy.dialects import postgresql, sqlite

from fishtally_server import clock
from fishtally_server.accounts.hashing import fingerprint
from fishtally_server.errors import TooFast
from fishtally_server.storage.database import Database
from fishtally_server.storage.schema import attempts

WINDOW = dt.timedelta(minutes=10)


@asynccontextmanager
async def guessing(database: Database, allowances: Mapping[str, int]) -> AsyncIterator[None]:
    """Counts a try against each subject's allowance, unless the block ends without an error.

    The try is counted first and refunded after, so guesses sent at once cannot outrun the count.
    Only wrong ones stay counted, since a whole crew may share an address.
    """
    now = clock.now()
    subjects = {fingerprint(subject): allowed for subject, allowed in allowances.items()}
    insert = sqlite.insert if database.is_sqlite else postgresql.insert
    async with database.writing() as connection:
        await connection.execute(attempts.delete().where(attempts.c.since < now - WINDOW))
        for subject in sorted(subjects):
            counted = await connection.execute(
                insert(attempts)
                .values(subject=subject, since=now, tries=1)
                .on_conflict_do_update(
                    index_elements=["subject"], set_={"tries": attempts.c.tries + 1}
                )
                .returning(attempts.c.tries, attempts.c.since)
            )
            tries, since = counted.one()
            if tries > subjects[subject]:
                wait = math.ceil((since + WINDOW - now).total_seconds())
                minutes = math.ceil(wait / 60)
                raise TooFast(f"Too many wrong tries. Wait {minutes} min, then try again.", wait)
    yield
    async with database.writing() as connection:
        for subject in sorted(subjects):
            await connection.execute(
                attempts.update()
                .where(attempts.c.subject == subject)
                .values(tries=attempts.c.tries - 1)
            )
