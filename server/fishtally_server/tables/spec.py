"""How a table is declared."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Literal

ColumnType = Literal["text", "integer", "number", "date", "time", "instant", "boolean", "list"]
"""Read as str, int, float, date, time, aware datetime, bool, and a list of str split at `;`."""


def plain(name: str) -> str:
    """A name without its case, spacing, accents and punctuation, for comparing."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    type: ColumnType = "text"
    description: str = ""
    _: KW_ONLY
    optional: bool = False
    """The column may be absent, and its cells blank."""
    may_be_blank: bool = False
    """The column must be there, but a cell may be blank."""
    default: Any = None
    """What a blank or absent cell stands for."""
    least: float | None = None
    most: float | None = None
    above: float | None = None
    unit: str = ""
    aliases: Sequence[str] = ()
    """Other headers that mean this column. Case, spacing and punctuation never matter."""
    hints: Sequence[str] = ()
    """Headers that probably mean this column: proposed in a matching, never assumed."""
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The only values of a text column, each with its other spellings: `{"female": ["f"]}`."""
    spellings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Like `choices`, but other values pass too: `{"yes": ["c"], "no": ["i"]}`."""
    link: bool = False
    """It only ties the rows of two tables together, so a sheet that holds both can do without."""
    decimals: int | None = None
    """How many a workbook shows. Every digit is written regardless."""

    @property
    def needs_value(self) -> bool:
        return not (self.optional or self.may_be_blank)

    @cached_property
    def headers(self) -> tuple[str, ...]:
        """The plain headers that it goes by, its own name first."""
        names = [self.name, *self.aliases]
        names += [name + self.unit for name in names if self.unit]
        return tuple(dict.fromkeys(map(plain, names)))


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    """Also the name of its file or sheet."""
    columns: Sequence[Column]
    description: str = ""
    _: KW_ONLY
    optional: bool = False
    """A folder may lack it."""
    aliases: Sequence[str] = ()
    """Other names for its file or sheet."""
    rest: Column | None = None
    """For open-ended tables, such as a matrix: how every other column is read."""
    unique: Sequence[str] = ()
    """Columns whose values no two rows may share."""

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    def goes_by(self, name: str) -> bool:
        return plain(name) in map(plain, (self.name, *self.aliases))
