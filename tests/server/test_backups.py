"""Backing up, restoring, upgrading, moving and checking an installation."""

import asyncio
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from click.testing import CliRunner
from sqlalchemy import inspect, select, text

from fishtally_server.cli import main
from fishtally_server.config import Config
from fishtally_server.errors import UnusableDatabase
from fishtally_server.storage import backups, formats, log, schema
from fishtally_server.storage.database import postgres_url
from fishtally_server.storage.opening import database_of, open_database
from fishtally_sync.creel import Count, Section
from tests.postgres import on_both_databases, on_postgres
from tests.site import Phone, change

COUNT = {"section": "1", "date": "2025-09-06", "pass": 1, "anglers": 12}
NEXT_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "9999", "{newest}"

def upgrade():
    op.add_column("projects", sa.Column("river", sa.Text()))
    op.execute("UPDATE projects SET river = {value}")
"""


async def run(config, *arguments, succeeds=True):
    place = ["--data", config.data, *(["--database", url] if (url := config.database_url) else [])]
    done = await asyncio.to_thread(
        CliRunner().invoke, main, list(map(str, [*arguments, *place])), catch_exceptions=False
    )
    assert (done.exit_code == 0) == succeeds, done.output
    return done.output


async def contents(config):
    async with database_of(config) as database, database.reading() as connection:
        return {
            table.name: sorted(map(repr, await connection.execute(select(table))))
            for table in schema.metadata.sorted_tables
        }


def query(file, sql):
    with closing(sqlite3.connect(file)) as connection, connection:
        return connection.execute(sql).fetchall()


@pytest.fixture
async def project(site):
    return await site.project(Section(code="1", name="Upper river"))


@pytest.fixture
async def ann(site, project):
    """A phone that has left an interview with a line, a conflict and a held change."""
    phone = await site.phone(project)
    party = change("create", "interview", set={"section": "1", "date": "2025-09-06"})
    party["set"] |= {"anglers": 2, "hours": 3, "note": "été 🐟"}
    await phone.sync(
        party,
        change("create", "catch", set={"interview": party["record"], "species": "coho"}),
        change("edit", "interview", party["record"], set={"anglers": 3}, was={"anglers": 1}),
        change("edit", "interview", party["record"], set={"date": "2025-09-07"}, was=party["set"]),
        change("create", "count", set={}),
    )
    return phone


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    def install(value="name"):
        folder = shutil.copytree(formats.MIGRATIONS, tmp_path / "migrations")
        script = NEXT_MIGRATION.format(newest=formats.known()[0], value=value)
        (folder / "versions" / "9999_rivers.py").write_text(script)
        monkeypatch.setattr(formats, "MIGRATIONS", folder)

    return install


@on_both_databases
async def test_a_restore_under_a_running_server_gets_phones_work_back(
    config, site, project, ann, tmp_path
):
    before = await contents(config)
    await run(config, "backup", tmp_path / "monday.sqlite3")
    later = change("create", "count", set=COUNT)
    await ann.sync(later)
    replaced = await contents(config)

    said = await run(config, "restore", tmp_path / "monday.sqlite3")
    assert "Console work and revocations made after the backup are on no phone" in said
    assert await contents(config) == before
    assert (await ann.post(json={"cursor": ann.cursor})).json()["resend"]
    assert await Phone(ann.client, ann.token).statuses(later) == ["applied"]
    assert len((await site.snapshot(project)).all(Count)) == 1

    [kept] = config.backups.iterdir()
    assert str(kept) in said
    await run(config, "restore", kept)
    assert await contents(config) == replaced


async def test_a_restore_between_a_push_and_its_reply_acknowledges_nothing(
    config, site, ann, tmp_path, monkeypatch
):
    await run(config, "backup", tmp_path / "monday.sqlite3")
    holds, checks = log.holds, []

    async def restore_before_the_second_check(*arguments):
        checks.append(arguments)
        if len(checks) == 2:
            await run(config, "restore", tmp_path / "monday.sqlite3")
        return await holds(*arguments)

    monkeypatch.setattr(log, "holds", restore_before_the_second_check)
    body = {"cursor": ann.cursor, "changes": [change("create", "count", set=COUNT)]}
    reply = (await ann.post(json=body)).json()
    assert (reply["resend"], reply["results"]) == (True, [])


@on_both_databases
async def test_a_backup_made_during_pushes_is_one_moment(config, ann, tmp_path):
    backing_up = asyncio.create_task(run(config, "backup", tmp_path / "busy.sqlite3"))
    while not backing_up.done():
        await ann.sync(*(change("create", "count", set=COUNT) for _ in range(10)))
    await backing_up
    elsewhere = Config(tmp_path / "elsewhere")
    assert "replaced" not in await run(elsewhere, "restore", tmp_path / "busy.sqlite3")
    assert "Every record is as the log says" in await run(elsewhere, "check")
    [[counts]] = query(elsewhere.sqlite_file, "SELECT count(*) FROM records WHERE type = 'count'")
    assert counts % 10 == 0


async def test_a_backup_is_one_private_file_that_replaces_nothing(config, ann):
    await run(config, "backup")
    [file] = config.backups.iterdir()
    assert file.stat().st_mode & 0o077 == 0
    assert "never replaces" in await run(config, "backup", config.sqlite_file, succeeds=False)


@pytest.mark.parametrize(
    ("spoil", "says"),
    [
        (lambda file: file.unlink(), "There is no file"),
        (lambda file: file.write_text("date,count\n" * 99), "not a database"),
        (lambda file: file.write_bytes(file.read_bytes()[:-8192]), "malformed"),
        (lambda file: file.write_bytes(file.read_bytes()[:-8192] + b"\xff" * 8192), "damaged"),
        (lambda file: query(file, "DROP TABLE alembic_version"), "not a Fishtally backup"),
        (lambda file: query(file, "UPDATE alembic_version SET version_num = 'z'"), "newer"),
    ],
)
async def test_a_bad_backup_restores_nothing(config, ann, tmp_path, spoil, says):
    await run(config, "backup", file := tmp_path / "monday.sqlite3")
    spoil(file)
    before = await contents(config)
    assert says in await run(config, "restore", file, succeeds=False)
    assert await contents(config) == before


async def test_a_ruined_database_is_moved_aside_for_its_backup(config, site, ann, tmp_path):
    before = await contents(config)
    await run(config, "backup", tmp_path / "monday.sqlite3")
    await site.database.close()
    config.sqlite_file.write_bytes(b"ruined" * 999)
    assert "restart it" in await run(config, "restore", tmp_path / "monday.sqlite3")
    assert await contents(config) == before
    assert next(config.backups.glob("damaged-*.sqlite3")).read_bytes() == b"ruined" * 999


@on_both_databases
async def test_an_upgrade_is_backed_up_first_and_once(config, ann, next_release):
    old = formats.known()[0]
    next_release()

    async def start():
        async with open_database(config) as database, database.reading() as connection:
            return await connection.scalar(text("SELECT river FROM projects"))

    assert await asyncio.gather(start(), start()) == ["Test River"] * 2
    [copy] = config.backups.iterdir()
    assert formats.of_file(copy) == old
    assert query(copy, "SELECT count(*) FROM log") == [(6,)]
    await run(config, "restore", copy)  # an older backup is upgraded on its way in
    assert await start() == "Test River"


@on_both_databases
async def test_an_upgrade_that_fails_leaves_the_database_as_it_was(config, site, ann, next_release):
    old = formats.known()[0]
    next_release(value="no_such_column")
    assert "It is as it was" in await run(config, "check", succeeds=False)
    assert await backups.format_of(site.database) == old
    async with site.database.reading() as connection:
        columns = await connection.run_sync(lambda c: inspect(c).get_columns("projects"))
    assert "river" not in [column["name"] for column in columns]


async def test_a_newer_database_is_refused_untouched_even_after_a_crash(config, tmp_path):
    await run(config, "admin", "boss", "--password", "a long test password")
    await run(config, "backup", tmp_path / "monday.sqlite3")
    crash = (
        "import os, sqlite3, sys; c = sqlite3.connect(sys.argv[1], isolation_level=None);"
        "c.execute(\"UPDATE alembic_version SET version_num = '9999'\"); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", crash, config.sqlite_file], check=True)
    files = [config.sqlite_file, config.data / "fishtally.sqlite3-wal"]
    before = [file.read_bytes() for file in files]
    assert "newer Fishtally" in await run(config, "check", succeeds=False)
    assert [file.read_bytes() for file in files] == before
    await run(config, "restore", tmp_path / "monday.sqlite3")  # the way back from an upgrade
    await run(config, "check")


@on_postgres
async def test_a_newer_postgres_database_is_refused(config, site):
    async with site.database.writing() as connection:
        await connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    assert "newer Fishtally" in await run(config, "check", succeeds=False)


@on_both_databases
async def test_the_migrations_make_the_tables_that_the_code_describes(config):
    def differences(connection):
        context = MigrationContext.configure(connection, opts={"compare_type": True})
        made = inspect(connection)
        checks = {c["name"] for t in made.get_table_names() for c in made.get_check_constraints(t)}
        described = {c.name for t in schema.metadata.tables.values() for c in t.constraints}
        wanted = {name for name in described if name.startswith("ck_")}
        return compare_metadata(context, schema.metadata), checks ^ wanted

    async with open_database(config) as database, database.reading() as connection:
        assert await connection.run_sync(differences) == ([], set())


async def test_an_installation_moves_to_postgres_and_phones_carry_on(config, site, ann, postgres):
    moved = replace(config, database_url=postgres.new_database())
    await site.person()
    await run(config, "move-to-postgres", moved.database_url)
    assert await contents(moved) == await contents(config)
    assert "already" in await run(config, "move-to-postgres", moved.database_url, succeeds=False)
    async with open_database(moved) as site.app.state.database:
        assert await ann.statuses(change("create", "count", set=COUNT)) == ["applied"]


@on_both_databases
@pytest.mark.parametrize(
    "damage",
    [
        "DELETE FROM records WHERE type = 'interview'",
        "UPDATE records SET state = replace(state, 'coho', 'chum')",
        "UPDATE records SET day = '2025-09-06' WHERE type = 'catch'",
        "UPDATE records SET id = 'stray' WHERE type = 'section'",
    ],
)
async def test_the_log_rebuilds_damaged_records(config, site, ann, damage):
    before = await contents(config)
    async with site.database.writing() as connection:
        await connection.execute(text(damage))
    assert "records that differ from the log" in await run(config, "check", succeeds=False)
    await run(config, "check", "--rebuild")
    assert await contents(config) == before


async def test_a_log_with_a_gap_is_not_rebuilt_from(config, ann):
    query(config.sqlite_file, "DELETE FROM log WHERE position = 3")
    before = await contents(config)
    assert "missing from the log: 1" in await run(config, "check", "--rebuild", succeeds=False)
    assert await contents(config) == before


async def test_a_postgres_url_that_does_not_work_is_explained(config, postgres):
    url = postgres.new_database()
    await run(replace(config, database_url=f"{url}?sslmode=disable"), "check")
    absent = replace(config, database_url=f"{url}x".replace("test@", "test:hush@"))
    said = await run(absent, "check", succeeds=False)
    assert "does not exist" in said
    assert "hush" not in said
    with pytest.raises(UnusableDatabase, match="not colour"):
        postgres_url(f"{url}?colour=blue")


async def test_only_its_owner_can_read_a_new_or_restored_database(tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    for folder in (first, second):
        folder.mkdir(mode=0o755)
    await run(Config(first), "admin", "it", "--password", "a test password")
    await run(Config(first), "backup", tmp_path / "copy.sqlite3")
    await run(Config(second), "restore", tmp_path / "copy.sqlite3")
    for folder in (first, second):
        assert (folder / "fishtally.sqlite3").stat().st_mode & 0o777 == 0o600
