"""Opening a file, whatever it holds."""

import io
import zipfile
import zlib
from pathlib import Path, PurePath, PurePosixPath

from fishtally_server.tables import limits
from fishtally_server.tables.delimited import read_delimited
from fishtally_server.tables.problems import bad_file
from fishtally_server.tables.sheets import Sheet

WORKBOOK_ENDINGS = (".xlsx", ".xlsm")
ENDINGS = (".csv", ".tsv", ".tab", ".txt", ".xls", ".ods", *WORKBOOK_ENDINGS)


def check_size(file: str, size: int) -> None:
    if size > limits.FILE_BYTES:
        raise bad_file(
            file, f"is larger than {limits.FILE_BYTES // 2**20} MB. Split it into several files."
        )


def content_of(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            content = stream.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise bad_file(str(path), "there is no such file or folder") from None
    except OSError as error:
        raise bad_file(str(path), f"cannot be read ({error.strerror})") from None
    check_size(path.name, len(content))
    return content


def table_files(folder: Path) -> list[Path]:
    """Leaves out hidden files and the lock files of an open spreadsheet."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise bad_file(str(folder), f"cannot be read ({error.strerror})") from None
    return [path for path in paths if _holds_tables(path)]


def _holds_tables(path: PurePath) -> bool:
    return path.suffix.lower() in ENDINGS and not path.name.startswith((".", "~$"))


def check_unpacked_size(file: str, archive: zipfile.ZipFile, most: int) -> None:
    # zipfile never unpacks more than a member declares, so the declared sizes can be trusted.
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > most:
        raise bad_file(
            file,
            f"unpacks to {unpacked / 2**20:,.0f} MB, and the limit is {most // 2**20} MB. "
            "Split it, or save it as CSV.",
        )


def unzipped(file: str, content: bytes) -> dict[str, bytes]:
    """The tables and JSON files in a zip, such as an export from the console."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_unpacked_size(file, archive, limits.FILE_BYTES)
        paths = [PurePosixPath(name) for name in archive.namelist()]
        wanted = [path for path in paths if _holds_tables(path) or path.suffix == ".json"]
        distinct = len({path.name for path in wanted}) == len(wanted)
        return {path.name if distinct else str(path): archive.read(str(path)) for path in wanted}
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, EOFError, ValueError):
        raise bad_file(file, "is damaged, or has a password. Unzip it first.") from None


def sheets_of(file: str, content: bytes, encoding: str | None = None) -> list[Sheet]:
    """Goes by the content, since a file's ending is often wrong."""
    check_size(file, len(content))
    if content.startswith(b"PK\x03\x04"):
        from fishtally_server.tables.workbooks import read_workbook  # openpyxl is slow to import

        return read_workbook(file, content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise bad_file(
            file, "is an old .xls workbook, or has a password. Save it as .xlsx or CSV, with none."
        )
    if file.lower().endswith((".json", ".pdf")):
        raise bad_file(file, "is not a table. Tables are read from CSV, TSV and .xlsx files.")
    return [read_delimited(file, content, encoding)]
