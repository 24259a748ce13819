"""Sets up the simulated sample projects."""

import secrets

from fishtally_server.accounts import devices
from fishtally_server.accounts.signing_in import make_admin
from fishtally_server.config import Config
from fishtally_server.kinds import KIND_NAMES, kind_named
from fishtally_server.storage.opening import open_database

LOGIN = "demo"
CLERK = "Demo clerk"


async def prepare_demo(config: Config) -> tuple[str, dict[str, str]]:
    """Gives a fresh password for the demo's admin, and an enrolment code for each project."""
    password = "-".join(secrets.token_hex(2) for _ in range(3))
    codes = {}
    async with open_database(config) as database:
        await make_admin(database, LOGIN, "Demo supervisor", password)
        for name in KIND_NAMES:
            project = await kind_named(name).demo(database)
            async with database.writing() as connection:
                codes[project.name] = await devices.invite(connection, project, CLERK)
    return password, codes
