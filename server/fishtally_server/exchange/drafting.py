"""From typed rows to checked records, with the bad rows set apart."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from fishtally_server.exchange import project_file
from fishtally_server.exchange.contract import Exchange
from fishtally_server.exchange.drafts import Draft, Importing
from fishtally_server.exchange.project_file import ProjectFile
from fishtally_server.exchange.references import codes_in
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import BadFiles, FileProblem, Row, Rows, Table, refuse
from fishtally_server.tables.rows import Origin
from fishtally_sync.merge import State
from fishtally_sync.project import ProjectSettings
from fishtally_sync.records import Entry, Fields, Record

Place = tuple[str, int]
"""A sheet's label and a row's number."""


@dataclass
class Drafted:
    drafts: dict[str, Draft] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    problems: list[FileProblem] = field(default_factory=list)
    bad: dict[Place, str] = field(default_factory=dict)
    """The rows that were left out, each with its cause."""


def draft_records(
    tables: dict[str, Rows],
    exchange: Exchange,
    snapshot: Snapshot,
    kept: ProjectFile | None,
    options: Mapping[str, str | None],
    salt: str,
) -> Drafted:
    """Raises the problems, all of them, if any belongs to no row and so could not be held."""
    stated = list(_stated(kept, options))
    refuse(problem for draft in stated for problem in _problems(draft))
    foreseen = _with(snapshot, stated)
    drafted = Drafted()
    found = [problem for rows in tables.values() for problem in rows.problems]
    while True:
        drafted.problems += found
        if any(problem.row is None for problem in found):
            raise BadFiles(drafted.problems)
        _set_apart(found, tables, exchange.ties, drafted.bad)
        importing = Importing(_without(tables, drafted.bad), foreseen, options, salt)
        importing.drafts = {draft.id: replace(draft) for draft in stated}
        try:
            exchange.take(importing)
        except BadFiles as error:
            importing.problems += error.problems
        _add_entries(importing)
        found = importing.problems + [p for d in importing.drafts.values() for p in _problems(d)]
        if not found:
            drafted.drafts, drafted.warnings = importing.drafts, importing.warnings
            return drafted
        if all((problem.file, problem.row) in drafted.bad for problem in found):
            raise BadFiles(drafted.problems + found)


def _stated(kept: ProjectFile | None, options: Mapping[str, str | None]) -> Iterator[Draft]:
    """The records of `project.json`, and the time zone."""
    zone = {"time_zone": options["time-zone"]} if options.get("time-zone") else {}
    for model, each in kept.records() if kept else ():
        fields = each.fields
        if model is ProjectSettings:
            fields, zone = fields | zone, {}
        record_id = model.keyed_id(fields) or each.id
        if record_id is None:
            raise BadFiles(
                [FileProblem(project_file.NAME, None, None, f"a {model.noun} has no id")]
            )
        yield Draft(model, record_id, fields, _whole_of(project_file.NAME), derived=False)
    if zone:
        where = _whole_of("--time-zone")
        yield Draft(ProjectSettings, ProjectSettings.id_for(), zone, where, derived=False)


def _whole_of(file: str) -> Row:
    row = Row()
    row.origin, row.number = Origin(Table(file, ()), file), 0
    return row


def _with(snapshot: Snapshot, stated: Iterable[Draft]) -> Snapshot:
    """The project as it will be once the stated records are in it."""
    foreseen = snapshot.copy()
    for draft in stated:
        states = foreseen.states(draft.model)
        standing = states[draft.id].fields if draft.id in states else {}
        states[draft.id] = State(draft.id, draft.model.record_type, draft.fields | standing)
    return foreseen


def _problems(draft: Draft) -> Iterator[FileProblem]:
    for problem in draft.model.check(draft.fields):
        if draft.row is None or not draft.row.number:
            file = "The import" if draft.row is None else draft.row.file
            yield FileProblem(file, None, None, f"{draft.model.noun}: {problem}")
        else:
            named = problem.fields and not problem.crosses_fields
            yield draft.row.problem(problem.fields[0] if named else None, problem.message)


def _add_entries(importing: Importing) -> None:
    """A register entry for each code that the records use."""
    drafts = importing.drafts.values()
    used = dict.fromkeys(pair for draft in drafts for pair in codes_in(draft.model, draft.fields))
    types = importing.snapshot.project.catalogue.types
    for register, code in used:
        model: type[Record] = types[register]
        fields: Fields = {"code": code, "name": code}
        # A code that cannot be one is reported by the row that uses it.
        if issubclass(model, Entry) and not model.check(fields):
            entry_id = model.id_for(code)
            importing.drafts.setdefault(entry_id, Draft(model, entry_id, fields, None, False))


def _set_apart(
    problems: list[FileProblem],
    tables: dict[str, Rows],
    ties: Mapping[str, Iterable[str]],
    bad: dict[Place, str],
) -> None:
    causes: dict[Place, list[str]] = defaultdict(list)
    for problem in dict.fromkeys(problems):
        column = f"{problem.column}: " if problem.column else ""
        causes[problem.file, problem.row or 0].append(column + problem.cause)
    bad.update({place: "; ".join(texts) for place, texts in causes.items()})
    families: dict[tuple[Any, ...], list[Place]] = defaultdict(list)
    for name, columns in ties.items() if causes else ():
        for row in (*tables[name].rows, *tables[name].unreadable):
            families[tuple((c, row[c]) for c in columns)].append((row.file, row.number))
    for family in families.values():
        if culprit := next((place for place in family if place in causes), None):
            for place in family:
                bad.setdefault(place, f"belongs with {culprit[0]} row {culprit[1]}")


def _without(tables: dict[str, Rows], bad: Mapping[Place, str]) -> dict[str, Rows]:
    return {
        name: replace(rows, rows=[row for row in rows if (row.file, row.number) not in bad])
        for name, rows in tables.items()
    }
