"""Passwords, and the tickets that stand for a signed-in browser or a link to set a password."""

import datetime as dt
from typing import Literal

from sqlalchemy import select
from sqlalchemy.ext.asyncio import AsyncConnection

from fishtally_server import clock
from fishtally_server.accounts import hashing, throttle
from fishtally_server.accounts.users import (
    COLUMNS,
    User,
    add_user,
    set_standing,
    tidy_login,
    user_with_login,
)
from fishtally_server.errors import NotAllowed
from fishtally_server.storage.database import Database
from fishtally_server.storage.schema import tickets, users

Purpose = Literal["browser", "password"]

LIFETIME: dict[Purpose, dt.timedelta] = {
    "browser": dt.timedelta(days=14),
    "password": dt.timedelta(days=3),
}


async def issue_ticket(connection: AsyncConnection, user: User, purpose: Purpose) -> str:
    secret, now = hashing.new_secret(), clock.now()
    await connection.execute(tickets.delete().where(tickets.c.expires_at < now))
    await connection.execute(
        tickets.insert().values(
            secret_hash=hashing.fingerprint(secret),
            purpose=purpose,
            user_id=user.id,
            expires_at=now + LIFETIME[purpose],
        )
    )
    return secret


async def ticket_holder(connection: AsyncConnection, secret: str, purpose: Purpose) -> User | None:
    rows = await connection.execute(
        select(*COLUMNS)
        .join_from(tickets, users)
        .where(tickets.c.secret_hash == hashing.fingerprint(secret), tickets.c.purpose == purpose)
        .where(tickets.c.expires_at > clock.now(), ~users.c.disabled)
    )
    row = rows.first()
    return User(*row) if row else None


async def void_ticket(connection: AsyncConnection, secret: str) -> None:
    await connection.execute(
        tickets.delete().where(tickets.c.secret_hash == hashing.fingerprint(secret))
    )


async def set_password(database: Database, user: User, password: str) -> None:
    """Also signs the user out everywhere, and voids their links."""
    hashed = await hashing.hash_password(password)
    async with database.writing() as connection:
        await connection.execute(
            users.update().where(users.c.id == user.id).values(password_hash=hashed)
        )
        await connection.execute(tickets.delete().where(tickets.c.user_id == user.id))


async def check_password(database: Database, login: str, password: str, address: str) -> User:
    # The tightest limit is for one address, so that a stranger cannot easily lock someone out.
    allowances = {
        f"sign-in {tidy_login(login)} from {address}": 8,
        f"sign-in {tidy_login(login)}": 40,
        f"sign-in from {address}": 60,
    }
    async with throttle.guessing(database, allowances):
        async with database.reading() as connection:
            user = await user_with_login(connection, login)
            stored = await connection.scalar(
                select(users.c.password_hash).where(users.c.id == (user.id if user else ""))
            )
        if not await hashing.password_matches(stored, password) or not user or user.disabled:
            raise NotAllowed("That name and password do not match. An admin can reset a password.")
        return user


async def make_admin(database: Database, login: str, name: str, password: str) -> User:
    hashing.require_fit(password)
    async with database.writing() as connection:
        user = await user_with_login(connection, login) or await add_user(connection, login, name)
        await set_standing(connection, user, admin=True, disabled=False)
    await set_password(database, user, password)
    return user
