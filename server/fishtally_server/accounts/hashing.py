"""Secrets are stored only as hashes."""

import asyncio
import hashlib
import secrets
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from fishtally_server.errors import BadRequest

SHORTEST_PASSWORD = 10
LONGEST_PASSWORD = 256

_hasher = PasswordHasher()


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def fingerprint(secret: str) -> str:
    """Enough for a random secret, which cannot be guessed as a password can."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def require_fit(password: str) -> None:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise BadRequest(
            f"A password needs {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters. "
            "A few words make a good one."
        )


async def hash_password(password: str) -> str:
    require_fit(password)
    return await asyncio.to_thread(_hasher.hash, password)


@cache
def _decoy() -> str:
    return _hasher.hash(new_secret())


async def password_matches(stored: str | None, password: str) -> bool:
    """Takes as long for an unknown user, so that timing does not tell who has an account."""
    try:
        return await asyncio.to_thread(lambda: _hasher.verify(stored or _decoy(), password))
    except VerificationError:
        return False
