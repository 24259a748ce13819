"""A matching: how an agency's own layouts correspond to tables. Its JSON is a stored format."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from fishtally_server.tables import limits
from fishtally_server.tables.options import DateOrder, DecimalMark, Reading
from fishtally_server.tables.problems import BadFiles, FileProblem
from fishtally_server.tables.sheets import Sheet
from fishtally_server.tables.spec import plain
from fishtally_sync.problems import field_problems


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


class Source(_Part):
    """Where one column's values come from."""

    column: str | None = None
    year: str | None = None
    month: str | None = None
    day: str | None = None
    constant: str | None = None
    same_row: bool = False
    """For a link between two tables that share the sheet."""
    codes: dict[str, str] = {}
    """What the file's codes stand for."""
    separator: str | None = None
    """What the file puts between the items of a list, if not `;`."""

    @property
    def headers(self) -> list[str]:
        return [name for name in (self.column, self.year, self.month, self.day) if name]

    def in_words(self) -> str:
        if self.same_row:
            return "each row of the sheet"
        if self.constant is not None:
            return f'always "{self.constant}"'
        codes = ", ".join(f"{code} = {value or 'blank'}" for code, value in self.codes.items())
        return " + ".join(self.headers) + (f" ({codes})" if codes else "")


class Across(_Part):
    """Species, years or the like that are spread across columns."""

    column: str
    """The column that each group's name goes into. `year` may also complete a date."""
    groups: dict[str, dict[str, str]]
    """For each name, the headers that fill the table's columns: `{"rbt": {"kept": "h_rbt"}}`."""
    blank_is_zero: bool = False
    remainder: str | None = None
    """The name for what a total in `sums` has beyond its parts."""

    @property
    def measures(self) -> list[str]:
        return list(dict.fromkeys(name for group in self.groups.values() for name in group))

    def headers_of(self, measure: str) -> list[str]:
        return [group[measure] for group in self.groups.values() if measure in group]


class Filling(_Part):
    """How a sheet fills one table."""

    columns: dict[str, Source] = {}
    across: Across | None = None

    @property
    def headers(self) -> list[str]:
        spread = [group.values() for group in self.across.groups.values()] if self.across else []
        return [
            name for each in (*(s.headers for s in self.columns.values()), *spread) for name in each
        ]


class Layout(_Part):
    """One arrangement of a sheet."""

    header: list[str]
    tables: dict[str, Filling] = {}
    sums: dict[str, list[str]] = {}
    """Totals, each with the columns that should add up to it. A row that differs is reported."""
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None

    @property
    def used(self) -> set[str]:
        return {plain(name) for filling in self.tables.values() for name in filling.headers}

    def settle(self, reading: Reading) -> Reading:
        return replace(
            reading,
            date_order=reading.date_order or self.date_order,
            decimal=reading.decimal or self.decimal,
        )

    def likeness(self, sheet: Sheet) -> tuple[float, int]:
        """How like this header the sheet's likest row is, from 0 to 1, and that row's place."""
        known, used = set(map(plain, self.header)), self.used

        def score(place: int) -> float:
            names = set(map(plain, sheet.rows[place]))
            return len(names & known) / len(names | known) if used <= names else 0

        place = max(range(min(len(sheet.rows), limits.TITLE_ROWS)), key=score, default=0)
        return score(place) if sheet.rows else 0, place

    def in_words(self) -> Iterator[str]:
        for table, filling in self.tables.items():
            yield f"as {table}:"
            yield from (f"  {name} from {s.in_words()}" for name, s in filling.columns.items())
            if across := filling.across:
                yield f"  {across.column} across columns: {', '.join(across.groups)}"
                for measure in across.measures:
                    yield f"  {measure} from {', '.join(across.headers_of(measure))}"


class Matching(_Part):
    format: Literal[1] = 1
    layouts: list[Layout] = []

    def layout_for(self, sheet: Sheet) -> Layout | None:
        """The layout whose columns the sheet has. A file's name plays no part."""
        best = max(self.layouts, key=lambda layout: layout.likeness(sheet)[0], default=None)
        return best if best and best.likeness(sheet)[0] >= 0.5 else None

    def as_json(self) -> str:
        body = {"format": self.format} | self.model_dump(exclude_defaults=True)
        return json.dumps(body, indent=2, ensure_ascii=False) + "\n"


def load_matching(file: str, content: bytes | str) -> Matching:
    try:
        bare = content.removeprefix(b"\xef\xbb\xbf") if isinstance(content, bytes) else content
        return Matching.model_validate_json(bare)
    except ValidationError as error:
        if error.errors()[0]["type"] == "json_invalid":
            causes = [f"is not a matching: {error.errors()[0]['msg']}"]
        else:
            causes = [str(problem) for problem in field_problems(error)]
        raise BadFiles(FileProblem(file, None, None, cause) for cause in causes) from None
