"""A throwaway PostgreSQL cluster, started from the programs that are installed here."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest

from tests.running import free_port

on_both_databases = pytest.mark.parametrize("backend", ["sqlite", "postgres"])
on_postgres = pytest.mark.parametrize("backend", ["postgres"])


def programs():
    """Debian keeps the server's programs off the PATH."""
    found = shutil.which("postgres") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
    )
    return found and Path(found).resolve().parent


class Cluster:
    def __init__(self, folder):
        self.folder, self.port, self.numbers = folder, free_port(), count(1)
        # PostgreSQL refuses to run as root.
        self.user = "nobody" if os.name == "posix" and os.geteuid() == 0 else None
        if self.user:
            shutil.chown(folder, self.user)
        self.run(
            "initdb", "-D", "data", "-U", "test", "-A", "trust", "-E", "UTF8", "--no-locale", "-N"
        )

    def run(self, program, *arguments):
        done = subprocess.run(
            [programs() / program, *map(str, arguments)],
            cwd=self.folder,
            user=self.user,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr

    def start(self):
        settings = f"-p {self.port} -h 127.0.0.1 -c unix_socket_directories= -c fsync=off"
        self.run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", settings, "--wait")

    def stop(self):
        self.run("pg_ctl", "stop", "-D", "data", "-m", "immediate", "--wait")

    def new_database(self):
        name = f"test{next(self.numbers)}"
        self.run("createdb", "-h", "127.0.0.1", "-p", self.port, "-U", "test", name)
        return f"postgresql://test@127.0.0.1:{self.port}/{name}"


@contextmanager
def running_cluster():
    if not programs():
        if os.environ.get("FISHTALLY_REQUIRE_POSTGRES"):
            pytest.fail("PostgreSQL is not installed, and this run requires it")
        pytest.skip("PostgreSQL is not installed, so the tests on it were skipped")
    with tempfile.TemporaryDirectory(prefix="fishtally-postgres-") as folder:
        cluster = Cluster(folder)
        cluster.start()
        try:
            yield cluster
        finally:
            cluster.stop()
