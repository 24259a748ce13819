"""CSV and TSV files."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import PurePath

from fishtally_server.tables.encoding import decode
from fishtally_server.tables.problems import bad_file
from fishtally_server.tables.sheets import Sheet

_PADDING = " \t\r\n\xa0\u2007\u2009\u202f\u200b\u200e\u200f\u2060\u3000"


def trimmed(cell: str) -> str:
    return cell.strip(_PADDING).replace("\xa0", " ")


def read_delimited(file: str, content: bytes, encoding: str | None) -> Sheet:
    text, warnings = decode(file, content, encoding)
    # A Windows program that writes CRLF through a text stream doubles the CR.
    lines = io.StringIO(text.replace("\r\r\n", "\n"), newline=None).readlines()
    delimiter = _delimiter(lines[:200])
    sheet = Sheet(file, PurePath(file).stem, file, delimiter, warnings=warnings)
    sheet.fill(_rows(file, lines, delimiter))
    return sheet


def _delimiter(lines: list[str]) -> str:
    """The one that Excel's `sep=` line names, or that splits the most lines alike."""
    if lines and (declared := re.match(r'"?sep=([,;\t|])', lines[0])):
        return declared[1]
    unquoted = re.sub(r'"[^"]*"', "", "".join(lines)).split("\n")

    def agreement(delimiter: str) -> tuple[int, int]:
        widths = Counter(line.count(delimiter) for line in unquoted if delimiter in line)
        return widths.total(), max(widths.values(), default=0)

    best = max("\t;,|", key=agreement)
    return best if any(agreement(best)) else ","


def _rows(file: str, lines: list[str], delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    shared: dict[str, str] = {}
    number = 0
    while reader.line_num < len(lines):
        number, start = number + 1, reader.line_num
        try:
            row = next(reader)
        except csv.Error:
            # Stray quotes are harmless within one line. An open one would swallow later rows.
            line = lines[start]
            if len(line) > csv.field_size_limit():
                raise bad_file(file, "has a cell that is far too long", number) from None
            if reader.line_num > start + 1 or line.count('"') % 2:
                raise bad_file(file, 'a quotation mark (") is never closed', number) from None
            row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        yield [shared.get(cell) or shared.setdefault(cell, trimmed(cell)) for cell in row]
