"""What was asked of an import, and what came of it. Both are stored with the import as JSON."""

from collections.abc import Callable, Iterator

from pydantic import BaseModel

from fishtally_server.tables import FileProblem, Reading
from fishtally_server.tables.matching import Layout, Matching
from fishtally_server.tables.options import DateOrder, DecimalMark

Meter = Callable[[float], None]
"""Is told what share of a long step is done."""


class Choices(BaseModel):
    matching: Matching = Matching()
    sheets: dict[str, Layout | None] = {}
    """What a person chose for a sheet, by its label. None leaves it out."""
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    options: dict[str, str] = {}
    hold_bad_rows: bool = False
    replace: bool = False
    keep_repeats: bool = False

    @property
    def reading(self) -> Reading:
        return Reading(self.date_order, self.decimal, self.encoding)


class Tally(BaseModel):
    """What becomes of the records of one type."""

    added: int = 0
    changed: int = 0
    present: int = 0
    differing: int = 0
    """The project has other values, and keeps them."""
    deleted: int = 0
    """Someone deleted them from the project, and they stay deleted."""

    def in_words(self, *, planned: bool = False) -> str:
        words = {
            "to add" if planned else "added": self.added,
            "to change" if planned else "changed": self.changed,
            "already there": self.present,
            "left as the project has them": self.differing,
            "left deleted": self.deleted,
        }
        return ", ".join(f"{count:,} {what}" for what, count in words.items() if count)


class SheetReport(BaseModel):
    label: str
    header: list[str]
    rows: int
    first_rows: list[list[str]]
    layout: Layout | None
    proposed: bool


class Preview(BaseModel):
    table: str
    rows: int
    columns: list[str]
    first_rows: list[list[str]]


class Report(BaseModel):
    sheets: list[SheetReport] = []
    previews: list[Preview] = []
    tallies: dict[str, Tally] = {}
    """By the record type's plural."""
    warnings: list[str] = []
    problems: list[FileProblem] = []
    """The first thousand."""
    problem_count: int = 0
    bad_rows: int = 0
    """With the rows that are tied to them."""
    refusal: str | None = None
    """Why nothing can be imported, even by holding rows."""
    undoing: list[str] = []

    @property
    def changes(self) -> int:
        return sum(tally.added + tally.changed for tally in self.tallies.values())

    def matching(self, choices: Choices) -> Matching:
        """How the sheets were read, to be used again."""
        settled = choices.model_dump(include={"date_order", "decimal"}, exclude_none=True)
        layouts = [sheet.layout for sheet in self.sheets if sheet.layout]
        return Matching(layouts=[layout.model_copy(update=settled) for layout in layouts])

    def allows(self, choices: Choices) -> bool:
        return not self.refusal and (choices.hold_bad_rows or not self.problems)

    def tally_lines(self) -> Iterator[str]:
        return (f"{name.capitalize()}: {each.in_words()}" for name, each in self.tallies.items())
