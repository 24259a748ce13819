"""Rows that an import could not take, kept in the log among the changes held for review."""

import json
import uuid
from collections.abc import Sequence
from dataclasses import asdict, dataclass

from fishtally_server.storage.held import Held
from fishtally_server.tables.writing import csv_bytes
from fishtally_sync.envelopes import Envelope
from fishtally_sync.records import KEY_NAMESPACE


@dataclass(frozen=True)
class HeldRow:
    file: str
    row: int
    header: list[str]
    cells: list[str]
    cause: str

    def envelope(self, undone_imports: int) -> Envelope:
        """Holding the same row again has no effect, unless an import was undone in between."""
        body = asdict(self)
        change_id = str(uuid.uuid5(KEY_NAMESPACE, json.dumps([body, undone_imports])))
        values = {name: cell for name, cell in zip(self.header, self.cells, strict=False) if cell}
        text = json.dumps({"id": change_id, "set": values, "imported_row": body})
        return Envelope(text, change_id, None, f"row {self.row} of {self.file}: {self.cause}")

    @classmethod
    def of(cls, held: Held) -> "HeldRow | None":
        if held.sender.source != "import" or held.envelope.change:
            return None
        return cls(**json.loads(held.envelope.text)["imported_row"])


def to_correct(rows: Sequence[HeldRow]) -> bytes:
    """One sheet's held rows as CSV in their own layout, to be corrected and imported."""
    lines = [["problem", *rows[0].header], *([row.cause, *row.cells] for row in rows)]
    return csv_bytes([_signed(cell) for cell in line] for line in lines)


def _signed(cell: str) -> str | int:
    return int(cell) if cell[:1] == "-" and cell[1:].isascii() and cell[1:].isdigit() else cell
