"""What is wrong with a file, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

from fishtally_server.errors import Refused

MOST_LISTED = 1_000


@dataclass(frozen=True, slots=True)
class FileProblem:
    file: str
    row: int | None
    """As a spreadsheet numbers it. None when the whole file is at fault."""
    column: str | None
    cause: str

    def __str__(self) -> str:
        row = f" row {self.row}" if self.row else ""
        column = f", column {self.column}" if self.column else ""
        return f"{self.file}{row}{column}: {self.cause}"


def in_order(problems: Iterable[FileProblem]) -> list[FileProblem]:
    return sorted(dict.fromkeys(problems), key=lambda problem: (problem.file, problem.row or 0))


class BadFiles(Refused):
    code = "bad_files"

    def __init__(self, problems: Iterable[FileProblem], count: int = 0) -> None:
        """`count` is how many there are, where only the first are given."""
        self.problems = in_order(problems)
        count = max(count, len(self.problems))
        lines = [str(problem) for problem in self.problems[:MOST_LISTED]]
        if (unlisted := count - MOST_LISTED) > 0:
            lines.append(f"and {unlisted:,} more")
        if len(lines) > 1:
            lines.insert(0, f"{count:,} problems:")
        super().__init__("\n".join(lines))


def bad_file(file: str, cause: str, row: int | None = None) -> BadFiles:
    return BadFiles([FileProblem(file, row, None, cause)])


def refuse(problems: Iterable[FileProblem]) -> None:
    """Raises all of the problems at once, if there are any."""
    if found := list(problems):
        raise BadFiles(found)


def quoted(text: str) -> str:
    """A cell's text, short and printable enough for a message."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:40])
    return f'"{shown}…"' if len(text) > 40 else f'"{shown}"'
