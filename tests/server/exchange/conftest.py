"""The shared machinery, tried on the plainest exchange that a kind could declare."""

import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

from fishtally_server.cli import main
from fishtally_server.config import Config
from fishtally_server.creel import kind
from fishtally_server.exchange.contract import Exchange
from fishtally_server.exchange.record_tables import RecordTable
from fishtally_server.tables import Column, Table
from fishtally_sync.creel import Catch, Count, Interview

LINK = Column("interview", link=True)
COUNTS = RecordTable(Count, "counts")
INTERVIEWS = RecordTable(Interview, Table("interviews", [LINK]))
CATCH = RecordTable(Catch, Table("catch", [LINK, Column("kept", "integer", least=0)]))


def take(importing):
    COUNTS.take(importing)
    ids = {
        row["interview"]: importing.add(Interview, INTERVIEWS.fields(row), row, record_id=row["id"])
        for row in importing.tables["interviews"]
    }
    for row in importing.tables["catch"]:
        if party := ids.get(row["interview"]):
            fields = CATCH.fields(row) | {"interview": party}
            importing.add(Catch, fields, row, record_id=row["id"])
        else:
            importing.refuse(row, "interview", "names no interview")


def give(snapshot):
    interviews = INTERVIEWS.give(snapshot)
    for row in interviews.rows:
        row["interview"] = row["id"]
    return [COUNTS.give(snapshot), interviews, CATCH.give(snapshot)]


PLAIN = Exchange(
    tables=[COUNTS.table, INTERVIEWS.table, CATCH.table],
    carried=[Count, Interview, Catch],
    take=take,
    give=give,
    estimates=lambda snapshot: [COUNTS.give(snapshot)],
    ties={"interviews": ["interview"], "catch": ["interview"]},
)


@pytest.fixture
def plain_kind(monkeypatch):
    monkeypatch.setattr(kind, "KIND", replace(kind.KIND, exchange=PLAIN))


@pytest.fixture
def folder(tmp_path):
    """Two counts, and two parties of which the first kept two fish alike."""
    files = {
        "counts": "section,date,pass,anglers\nA,2025-09-06,1,12\nA,2025-09-06,2,14\n",
        "interviews": "interview,section,date,anglers,hours\n"
        "1,A,2025-09-06,2,1.5\n2,A,2025-09-06,1,3\n",
        "catch": "interview,species,kept\n1,coho,1\n1,coho,1\n",
    }
    (tmp_path / "in").mkdir()
    for name, text in files.items():
        (tmp_path / "in" / f"{name}.csv").write_text(text)
    return tmp_path / "in"


class Command:
    """`fishtally`, in this process, on one project."""

    def __init__(self, config):
        self.config, self.project = config, "Test River"

    def __call__(self, *arguments, fails=False):
        place = ["--project", self.project, "--data", str(self.config.data)]
        if self.config.database_url:
            place += ["--database", self.config.database_url]
        result = CliRunner().invoke(main, [*map(str, arguments), *place], catch_exceptions=False)
        assert bool(result.exit_code) == fails, result.output
        return result.stderr if fails else result.stdout

    def tallies(self, *arguments):
        tallies = json.loads(self("import", *arguments, "--json"))["tallies"]
        return {name: {k: n for k, n in each.items() if n} for name, each in tallies.items()}


@pytest.fixture
def command(config):
    return Command(config)


@pytest.fixture
def elsewhere(tmp_path):
    return Command(Config(tmp_path / "elsewhere"))
