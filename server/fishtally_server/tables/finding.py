"""Finding tables in a file, a folder or a workbook, and reading them."""

from collections.abc import Sequence
from pathlib import Path

from fishtally_server.tables.files import WORKBOOK_ENDINGS, content_of, sheets_of, table_files
from fishtally_server.tables.headers import fits, pick
from fishtally_server.tables.options import Reading
from fishtally_server.tables.problems import BadFiles, FileProblem, bad_file, refuse
from fishtally_server.tables.reader import typed_rows
from fishtally_server.tables.rows import Rows
from fishtally_server.tables.sheets import Sheet
from fishtally_server.tables.spec import Table, plain

AS_FOUND = Reading()


def read_file(path: Path, table: Table, reading: Reading = AS_FOUND) -> Rows:
    """One table from a file of any name. Raises `BadFiles` with every problem."""
    sheets = sheets_of(path.name, content_of(path), reading.encoding)
    rows = _matched(sheets, [table], reading).get(table.name)
    if rows is None:
        sheet = _sheet_for(path.name, sheets, table, reading)
        rows = typed_rows([pick(sheet, table)], table, reading)
    refuse(rows.problems)
    return rows


def read_folder(
    path: Path, tables: Sequence[Table], reading: Reading = AS_FOUND
) -> dict[str, Rows]:
    """Tables by name, from a folder's files or a workbook's sheets. Raises every problem."""
    problems: list[FileProblem] = []
    paths = table_files(path) if path.is_dir() else [path]
    named = [file for file in paths if any(table.goes_by(file.stem) for table in tables)]
    books = [file for file in paths if file.suffix.lower() in WORKBOOK_ENDINGS or file == path]
    sheets = []
    for file in paths if reading.matching else named or books:
        try:
            sheets += sheets_of(file.name, content_of(file), reading.encoding)
        except BadFiles as error:
            problems += error.problems
    refuse(problems)
    found = _matched(sheets, tables, reading)
    for table in tables:
        try:
            if table.name not in found:
                found[table.name] = _read_named(str(path), sheets, table, reading)
            problems += found[table.name].problems
        except BadFiles as error:
            problems += error.problems
    refuse(problems)
    return {table.name: found[table.name] for table in tables}


def _matched(sheets: list[Sheet], tables: Sequence[Table], reading: Reading) -> dict[str, Rows]:
    """The tables that a saved matching finds."""
    if reading.matching is None:
        return {}
    from fishtally_server.tables.matching import load_matching  # pydantic is slow to import
    from fishtally_server.tables.reshaping import read_layouts

    matching = load_matching(reading.matching.name, content_of(reading.matching))
    laid_out = [(sheet, layout) for sheet in sheets if (layout := matching.layout_for(sheet))]
    return read_layouts(laid_out, tables, reading)


def _read_named(folder: str, sheets: list[Sheet], table: Table, reading: Reading) -> Rows:
    files = {
        sheet.file
        for sheet in sheets
        if table.goes_by(sheet.name) or table.goes_by(Path(sheet.file).stem)
    }
    if len(files) > 1:
        raise bad_file(folder, f"{' and '.join(sorted(files))} both hold {table.name}. Keep one.")
    if not files and table.optional:
        return Rows(table)
    if not files:
        raise bad_file(folder, f"has no {table.name}.csv, nor a workbook or sheet of that name")
    (file,) = files
    sheet = _sheet_for(file, [sheet for sheet in sheets if sheet.file == file], table, reading)
    return typed_rows([pick(sheet, table)], table, reading)


def _sheet_for(file: str, sheets: list[Sheet], table: Table, reading: Reading) -> Sheet:
    filled = [sheet for sheet in sheets if sheet.rows]
    if not filled:
        raise bad_file(file, "is empty")
    asked = [sheet for sheet in filled if plain(sheet.name) == plain(reading.sheet or "")]
    named = [sheet for sheet in filled if table.goes_by(sheet.name)]
    fitting = [sheet for sheet in filled if fits(sheet, table)]
    chosen = [sheet for sheet in asked if sheet in fitting] or named or asked or fitting or filled
    if len(chosen) > 1:
        names = ", ".join(sheet.name for sheet in chosen)
        raise bad_file(file, f"has several sheets ({names}). Name the one to read with --sheet.")
    return chosen[0]
