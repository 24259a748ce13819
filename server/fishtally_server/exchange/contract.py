"""What a kind of survey declares so that its projects can be imported and exported.

Where each row is one record, `RecordTable` does all of the work:

    SURVEYS = RecordTable(Survey, "surveys")

    EXCHANGE = Exchange(
        tables=[SURVEYS.table],
        carried=[Survey],
        take=SURVEYS.take,
        give=lambda snapshot: [SURVEYS.give(snapshot)],
    )

The shared machinery checks the records, gives them ids, leaves out those that the project already
has, adds register entries for new codes, and carries every other record type in `project.json`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from fishtally_server.exchange.drafts import Importing
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import Filled, Table
from fishtally_sync.records import Record


@dataclass(frozen=True)
class Option:
    """Something that the tables may not say: `--name` for the command, a field in the console."""

    name: str
    help: str
    choices: Sequence[str] = ()


@dataclass(frozen=True)
class Exchange:
    tables: Sequence[Table]
    """What can be imported. Any may be absent. Their names and columns tell the kind."""
    carried: Sequence[type[Record]]
    """The record types that `give` writes in full. All others travel in `project.json`."""
    take: Callable[[Importing], None]
    """Turns rows into records with `Importing.add`. It may be run again without the bad rows."""
    give: Callable[[Snapshot], Sequence[Filled]]
    """The project as tables. One that is not in `tables`, such as a summary, is never read back."""
    estimates: Callable[[Snapshot], Sequence[Filled]] | None = None
    """Offered as CSV, a workbook and JSON, in the console and by `export --estimates`."""
    options: Sequence[Option] = ()
    ties: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By table, the columns that tie rows together, so that one is never held without the others.

    Rows are tied when the same columns hold the same values, in one table or across two:
    `{"interviews": ["interview"], "catch": ["interview"]}`.
    """
