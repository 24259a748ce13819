"""Excel workbooks."""

import datetime as dt
import io
import re
import unicodedata
import warnings
import zipfile
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from fishtally_server.tables import limits
from fishtally_server.tables.delimited import trimmed
from fishtally_server.tables.files import check_unpacked_size
from fishtally_server.tables.problems import BadFiles, FileProblem, bad_file
from fishtally_server.tables.sheets import Sheet, StoredNumber

_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def read_workbook(file: str, content: bytes) -> list[Sheet]:
    try:
        _check_archive(file, zipfile.ZipFile(io.BytesIO(content)))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return [_sheet(file, page, len(book.worksheets)) for page in book.worksheets]
    except BadFiles:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in zip, XML or openpyxl
        raise bad_file(
            file, "is damaged, or is not an .xlsx workbook. Open it and save it as .xlsx or CSV."
        ) from error


def _check_archive(file: str, archive: zipfile.ZipFile) -> None:
    check_unpacked_size(file, archive, limits.UNPACKED_BYTES)
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and (cell := _UNCALCULATED.search(archive.read(name))):
            cause = "the formula has no saved result. Open the workbook and save it again."
            raise BadFiles([FileProblem(file, int(cell[2]), cell[1].decode(), cause)])


def _sheet(file: str, page: Any, pages: int) -> Sheet:
    sheet = Sheet(file, page.title, file if pages == 1 else f"{file} sheet {page.title}")
    page.reset_dimensions()  # some programs declare a wrong size, which would cut rows off
    shared: dict[tuple[object, ...], str] = {}

    def text(cell: Any) -> str:
        value = cell.value
        if value is None:
            return ""
        key = (value, type(value), cell.number_format)
        return shared.get(key) or shared.setdefault(key, _text(value, key[2]))

    sheet.fill([text(cell) for cell in row] for row in page.iter_rows())
    return sheet


def _text(value: object, number_format: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        stored = StoredNumber(_as_shown(value, number_format))
        stored.number = value
        return stored
    if isinstance(value, dt.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, dt.time):
        return value.isoformat("seconds")
    return trimmed(unicodedata.normalize("NFC", unescape(str(value))))


def _as_shown(number: float, number_format: str) -> str:
    """Keeps the zeros that a format adds to an age or a code, but never rounds."""
    if padded := re.fullmatch(r"(0+)(?:\.(0+))?", number_format or ""):
        shown = f"{number:0{len(padded[0])}.{len(padded[2] or '')}f}"
        if float(shown) == number:
            return shown
    return f"{number:.15g}"
