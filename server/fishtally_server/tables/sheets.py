"""A file as a grid of text, before anything is known about its columns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from fishtally_server.tables import limits
from fishtally_server.tables.problems import bad_file


class StoredNumber(str):
    """A workbook's number: the text is what its format shows, as in `1.10` or `01`."""

    number: float


@dataclass(eq=False)
class Sheet:
    file: str
    name: str
    """The sheet's name in a workbook, or else the file's name without its ending."""
    label: str
    """How messages name it."""
    delimiter: str | None = None
    rows: list[Sequence[str]] = field(default_factory=list)
    """Only the rows that hold something, trimmed, and without their trailing empty cells."""
    numbers: list[int] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def fill(self, rows: Iterable[list[str]]) -> None:
        cells = 0
        # Most cells repeat others. A workbook's numbers say more than their text, so stay apart.
        once = {"": ""}.setdefault
        for number, row in enumerate(rows, start=1):
            cells += len(row) or 1
            while row and not row[-1]:
                row.pop()
            if row:
                self.rows.append(tuple([once(c, c) if type(c) is str else c for c in row]))
                self.numbers.append(number)
            if len(row) > limits.COLUMNS:
                raise bad_file(self.label, f"has more than {limits.COLUMNS:,} columns", number)
            if len(self.rows) > limits.ROWS or cells > limits.CELLS:
                raise bad_file(
                    self.label,
                    f"is past the limit of {limits.ROWS:,} rows or {limits.CELLS:,} cells. "
                    "Split it into several files.",
                )
