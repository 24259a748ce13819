"""The files handed to an import: which kind they are of, and which sheet fills which table."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from fishtally_server.errors import BadRequest
from fishtally_server.exchange import project_file
from fishtally_server.exchange.project_file import ProjectFile, read_project_file
from fishtally_server.tables import BadFiles, FileProblem, Table, refuse
from fishtally_server.tables.files import content_of, sheets_of, table_files, unzipped
from fishtally_server.tables.headers import fits
from fishtally_server.tables.matching import Layout, Matching
from fishtally_server.tables.problems import bad_file
from fishtally_server.tables.proposing import as_named, propose
from fishtally_server.tables.reshaping import unfilled
from fishtally_server.tables.sheets import Sheet
from fishtally_server.tables.writing import DICTIONARY

PROJECT_SHEET = "project"
"""In an exported workbook, the sheet that holds `project.json`."""


@dataclass
class Delivery:
    sheets: list[Sheet] = field(default_factory=list)
    project: ProjectFile | None = None
    singled_out: set[str] = field(default_factory=set)
    """Files that were named one by one, and so are surely meant to be read."""
    unopened: list[FileProblem] = field(default_factory=list)
    digest: str = ""


def files_at(paths: Sequence[Path]) -> tuple[dict[str, bytes], set[str]]:
    """The content of files and folders by name, and the names of those given singly."""
    found: list[Path] = []
    for path in paths:
        if not path.is_dir():
            found.append(path)
        elif inside := [*table_files(path), *path.glob(project_file.NAME)]:
            found += inside
        else:
            raise bad_file(str(path), "holds no .csv, .tsv or .xlsx files")
    distinct = len({path.name for path in found}) == len(found)
    names = {path: path.name if distinct else str(path) for path in found}
    return {n: content_of(p) for p, n in names.items()}, {names[p] for p in paths if p in names}


def _unpacked(files: Mapping[str, bytes]) -> Iterator[tuple[str, bytes]]:
    for name, content in files.items():
        if name.lower().endswith(".zip"):
            for inner, unpacked in unzipped(name, content).items():
                yield inner if len(files) == 1 else f"{name}/{inner}", unpacked
        else:
            yield name, content


def open_delivery(
    files: Mapping[str, bytes], singled_out: Iterable[str], encoding: str | None
) -> Delivery:
    delivery = Delivery(singled_out=set(singled_out))
    digests = sorted(hashlib.sha256(content).hexdigest() for content in files.values())
    delivery.digest = hashlib.sha256("".join(digests).encode()).hexdigest()
    for name, content in _unpacked(files):
        if PurePath(name).match("project*.json"):
            delivery.project = read_project_file(content)
            continue
        try:
            sheets = [sheet for sheet in sheets_of(name, content, encoding) if sheet.rows]
            if not sheets:
                raise bad_file(name, "is empty")
        except BadFiles as error:
            delivery.unopened += error.problems
            continue
        for sheet in sheets:
            if sheet.name == PROJECT_SHEET and sheet.rows[0] == (project_file.NAME,):
                text = "".join(row[0][1:-1] for row in sheet.rows[1:])
                delivery.project = read_project_file(text.encode())
            elif not (DICTIONARY.goes_by(sheet.name) and fits(sheet, DICTIONARY)):
                delivery.sheets.append(sheet)
    return delivery


@dataclass
class Placed:
    """What becomes of one sheet."""

    sheet: Sheet
    layout: Layout | None
    """None for a sheet that is left out."""
    proposed: bool = False


def place_sheets(delivery: Delivery, tables: Sequence[Table], saved: Matching) -> list[Placed]:
    """By a saved matching, else by the sheet's name or headers, else by a proposal."""
    placed = [_known(sheet, tables, saved) for sheet in delivery.sheets]
    # Beside tables that are known for what they are lie summaries and notes, not more data.
    tidy = delivery.project is not None or any(each.layout for each in placed)
    for each in placed:
        sheet = each.sheet
        named = _named(sheet, tables)
        alone = sheet.file in delivery.singled_out and sheet.label == sheet.file
        if each.layout is None and (named or not tidy or (alone and not delivery.project)):
            each.layout, each.proposed = propose(sheet, tables, named), True
            several = len(placed) > 1 and not (named or alone)
            if several and not is_complete(each.layout, tables):
                each.layout = None
    for number, each in enumerate(placed):
        if any(other.layout and other.sheet.rows == each.sheet.rows for other in placed[:number]):
            each.layout = None
    return placed


def _named(sheet: Sheet, tables: Sequence[Table]) -> Table | None:
    """By the sheet's name, or by its workbook's unless it is some other sheet of that."""
    stem, only = PurePath(sheet.file).stem, sheet.label == sheet.file
    by_sheet = (table for table in tables if table.goes_by(sheet.name))
    by_file = (table for table in tables if table.goes_by(stem) and (only or fits(sheet, table)))
    return next(by_sheet, None) or next(by_file, None)


def _known(sheet: Sheet, tables: Sequence[Table], saved: Matching) -> Placed:
    if layout := saved.layout_for(sheet):
        return Placed(sheet, layout)
    table = _named(sheet, tables)
    return Placed(sheet, as_named(sheet, table) if table and fits(sheet, table) else None)


def is_complete(layout: Layout, tables: Sequence[Table]) -> bool:
    by_name = {table.name: table for table in tables}
    return all(n in by_name and not unfilled(f, by_name[n]) for n, f in layout.tables.items())


def check_opened(
    delivery: Delivery, placed: Sequence[Placed], tables: Sequence[Table]
) -> list[str]:
    """Refuses a file that was meant to be read and cannot be. Warns of those left out."""
    used = any(each.layout for each in placed) or delivery.project
    tidy = used and not any(each.layout and each.proposed for each in placed)

    def meant(problem: FileProblem) -> bool:
        stem = PurePath(problem.file).stem
        return problem.file in delivery.singled_out or any(table.goes_by(stem) for table in tables)

    refuse(problem for problem in delivery.unopened if not tidy or meant(problem))
    if not used:
        names = ", ".join(table.name for table in tables)
        raise BadRequest(f"None of these files holds one of the tables that can be read: {names}.")
    left = [each.sheet.label for each in placed if not each.layout]
    left += [problem.file for problem in delivery.unopened]
    return [f"Not imported: {', '.join(left)}"] if left else []


def tell_kind(delivery: Delivery, kinds: Mapping[str, Sequence[Table]], saved: Matching) -> str:
    """The kind whose tables find the most columns."""
    if delivery.project:
        return delivery.project.kind

    def merit(kind: str, placed: Iterable[Placed]) -> int:
        return sum(
            bool(source.headers)
            for each in placed
            if each.layout and is_complete(each.layout, kinds[kind])
            for filling in each.layout.tables.values()
            for source in filling.columns.values()
        )

    merits = {
        kind: merit(kind, (_known(sheet, tables, saved) for sheet in delivery.sheets))
        for kind, tables in kinds.items()
    }
    if not any(merits.values()):
        merits = {kind: merit(kind, place_sheets(delivery, kinds[kind], saved)) for kind in kinds}
    best = [kind for kind in kinds if merits[kind] == max(merits.values())]
    if len(best) > 1:
        refuse(delivery.unopened)
        raise BadRequest(
            f"The files do not show what kind of survey this is. Add --kind {' or '.join(best)}."
        )
    return best[0]
