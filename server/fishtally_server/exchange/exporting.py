"""A project's records, estimates and blank templates as files."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from fishtally_server.errors import NotFound
from fishtally_server.exchange import project_file
from fishtally_server.exchange.contract import Exchange
from fishtally_server.exchange.delivery import PROJECT_SHEET
from fishtally_server.exchange.project_file import write_project_file
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import Column, Filled, Table, as_csv, as_json, as_workbook, dictionary

Format = Literal["csv", "xlsx", "json"]
FORMATS: tuple[Format, ...] = ("csv", "xlsx", "json")
_CELL_LENGTH = 30_000


def as_files(
    tables: Sequence[Filled], name: str, form: Format, about: Mapping[str, Any] | None = None
) -> dict[str, bytes]:
    """A CSV file for each table, or one workbook or JSON file called `name`."""
    if form == "xlsx":
        return {f"{name}.xlsx": as_workbook(tables)}
    if form == "json":
        return {f"{name}.json": as_json(tables, about)}
    files = {f"{filled.table.name}.csv": as_csv(filled) for filled in tables}
    explained = "dictionary.csv" if name in ("records", "template") else f"{name}-dictionary.csv"
    return files | {explained: as_csv(dictionary([filled.table for filled in tables]))}


def about(snapshot: Snapshot) -> dict[str, Any]:
    return {
        "project": snapshot.project.name,
        "kind": snapshot.project.kind,
        "data_version": snapshot.version,
        "simulated": snapshot.general.simulated,
    }


def record_files(snapshot: Snapshot, exchange: Exchange, form: Format) -> dict[str, bytes]:
    tables = list(exchange.give(snapshot))
    rest = write_project_file(snapshot, exchange.carried)
    if form == "xlsx":
        return {"records.xlsx": as_workbook(tables, hidden=_as_sheet(rest))}
    return as_files(tables, "records", form, about(snapshot)) | {project_file.NAME: rest}


def estimate_files(snapshot: Snapshot, exchange: Exchange, form: Format) -> dict[str, bytes]:
    if exchange.estimates is None:
        raise NotFound("This kind of project has no estimates to export.")
    return as_files(exchange.estimates(snapshot), "estimates", form, about(snapshot))


def _as_sheet(content: bytes) -> Filled:
    """So that a workbook is a whole project by itself. The bars keep spaces from being trimmed."""
    text, name = content.decode(), project_file.NAME
    pieces = range(0, len(text), _CELL_LENGTH)
    rows = [{name: f"|{text[start : start + _CELL_LENGTH]}|"} for start in pieces]
    return Filled(Table(PROJECT_SHEET, (Column(name),)), rows)


def template_files(exchange: Exchange, form: Format) -> dict[str, bytes]:
    blank = [
        Filled(replace(table, columns=[c for c in table.columns if c.name != "id"]))
        for table in exchange.tables
    ]
    return as_files(blank, "template", form)


def left_behind(snapshot: Snapshot) -> list[str]:
    """What an export cannot carry."""
    models = snapshot.project.catalogue.records
    conflicts = sum(bool(s.rivals) for model in models for s in snapshot.states(model).values())
    notes = {
        "Records in conflict, exported with the values that now stand": conflicts,
        "Changes held for review, not exported": len(snapshot.held),
    }
    return [f"{what}: {count:,}" for what, count in notes.items() if count]


def zipped(files: Mapping[str, bytes]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()
