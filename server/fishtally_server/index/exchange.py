"""Imports and exports of an index project. Final years travel in `project.json`."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from fishtally_server.exchange.contract import Exchange, Option
from fishtally_server.exchange.drafts import Importing
from fishtally_server.exchange.record_tables import RecordTable
from fishtally_server.index import files
from fishtally_server.index.results import estimates
from fishtally_server.storage.snapshot import Snapshot
from fishtally_server.tables import BadFiles, FileProblem, Filled, Row
from fishtally_sync.index.fieldwork import IndexSurvey, Peak
from fishtally_sync.index.registers import IndexGoal, IndexSettings, IndexStream, Observer
from fishtally_sync.project import Species
from fishtally_sync.streams import survey_total

STREAMS = RecordTable(IndexStream, files.STREAMS, renamed={"stream": "code"})
SURVEYS = RecordTable(IndexSurvey, files.SURVEYS)
GOALS = RecordTable(IndexGoal, files.GOALS)
UNNAMED_SPECIES = "fish"


def take(importing: Importing) -> None:
    registered = importing.snapshot.register(IndexStream)
    for row in importing.tables["streams"]:
        code = row["stream"]
        name = registered[code].name if code in registered else code
        importing.add(IndexStream, {"name": name} | STREAMS.fields(row), row)
    if known := {*registered, *importing.tables["streams"].column("stream")}:
        _refuse_unknown_streams(importing, known)
    else:
        # A stream with nothing but blanks is a gap in the index, and must not drop out of it.
        for row in importing.tables["peaks"]:
            entry = {"code": row["stream"], "name": row["stream"]}
            if "count" not in row and not IndexStream.check(entry):
                importing.add(IndexStream, entry)
    _take_observers(importing)
    species = _usual_species(importing)
    for row in importing.tables["goals"]:
        importing.add(IndexGoal, {"species": species(row)} | GOALS.fields(row), row)
    for row in importing.tables["surveys"]:
        _take_survey(importing, row, species(row))
    for row in importing.tables["peaks"]:
        _take_peak(importing, row, species(row))
    if year := importing.options.get("block-through"):
        if not re.fullmatch(r"[0-9]{4}", year):
            raise BadFiles([FileProblem("--block-through", None, None, f'"{year}" is not a year')])
        importing.add(IndexSettings, {"block_through": int(year)})


def _usual_species(importing: Importing) -> Callable[[Row], str]:
    """Gives a row's species: its own, or else the option's, or else the project's only one."""
    known = list(importing.snapshot.register(Species))
    usual = importing.options.get("species") or (known[0] if len(known) == 1 else None)

    def species(row: Row) -> str:
        if known and not (row["species"] or usual):
            cause = "the project has several species. Name one here, or with the species option."
            importing.refuse(row, "species", cause)
        return row["species"] or usual or UNNAMED_SPECIES

    return species


def _refuse_unknown_streams(importing: Importing, known: set[str]) -> None:
    """A mistyped code would otherwise add a stream to the index."""
    for row in (*importing.tables["surveys"], *importing.tables["peaks"]):
        if row["stream"] not in known and importing.code("stream", row["stream"]) not in known:
            importing.refuse(row, "stream", f"{row['stream']} is not among the streams")


def _take_observers(importing: Importing) -> None:
    """A file's terms replace an observer's own. Its calibrations replace those of their years."""
    registered = importing.snapshot.register(Observer)
    found: dict[str, dict[str, Any]] = defaultdict(dict)
    rows: dict[str, Row] = {}
    for row in importing.tables["observers"]:
        fields = found[row["observer"]]
        rows.setdefault(row["observer"], row)
        fields |= {name: row[name] for name in ("name", "retired") if name in row}
        terms = fields.setdefault("terms", [])
        if row["index_observer"] is not False:
            terms.append({k: row[k] for k in ("area", "first_year", "last_year") if k in row})
    for row in importing.tables["calibrations"]:
        code, year = row["observer"], row["year"]
        rows.setdefault(code, row)
        standing = registered[code].to_fields()["calibrations"] if code in registered else []
        so_far = found[code].setdefault("calibrations", standing)
        kept = [each for each in so_far if each["year"] != year]
        found[code]["calibrations"] = [*kept, {"year": year, "factor": row["factor"]}]
    for code, fields in found.items():
        name = registered[code].name if code in registered else code
        importing.add(Observer, {"code": code, "name": name} | fields, rows[code])


def _take_survey(importing: Importing, row: Row, species: str) -> None:
    fields = SURVEYS.fields(row) | {"species": species}
    code = fields.get("usage")
    if code not in ("03", "04"):
        importing.add(IndexSurvey, fields, row, record_id=row.get("id"))
        return
    survey = importing.add(IndexSurvey, fields | {"usage": "02"}, row, record_id=row.get("id"))
    if (count := survey_total(fields)) is None:
        importing.refuse(row, "usage", "fish that were not counted cannot be the peak")
        return
    key = {"stream": row["stream"], "species": species, "year": row["date"].year}
    importing.add(Peak, key | {"choice": {"code": code, "count": count, "survey": survey}}, row)


def _take_peak(importing: Importing, row: Row, species: str) -> None:
    choice: dict[str, Any] = {"code": row["code"] or "04"}
    if choice["code"] == "05":
        if "count" in row:
            importing.warn(row.problem("count", "is an imputed value, so it is imputed afresh"))
    elif "count" in row:
        choice |= {name: row[name] for name in ("count", "survey") if name in row}
    else:
        return
    key = {"stream": row["stream"], "species": species, "year": row["year"]}
    importing.add(Peak, key | {"choice": choice}, row)


def give(snapshot: Snapshot) -> list[Filled]:
    observers = snapshot.register(Observer).values()
    peaks = [state.fields for state in snapshot.states(Peak).values() if "choice" in state.fields]
    peaks.sort(key=lambda peak: (peak["species"], peak["year"], peak["stream"]))
    calibrations = [
        {"observer": observer.code, **each.model_dump()}
        for observer in observers
        for each in observer.calibrations
    ]
    return [
        STREAMS.give(snapshot),
        SURVEYS.give(snapshot),
        Filled(files.PEAKS, [peak | peak["choice"] for peak in peaks]),
        Filled(files.OBSERVERS, [row for observer in observers for row in _term_rows(observer)]),
        Filled(files.CALIBRATIONS, calibrations),
        GOALS.give(snapshot),
    ]


def _term_rows(observer: Observer) -> Iterator[dict[str, Any]]:
    who = {"observer": observer.code, "name": observer.name, "retired": observer.retired}
    for term in observer.terms:
        yield who | term.model_dump() | {"index_observer": True}
    if not observer.terms:
        yield who | {"index_observer": False}


EXCHANGE = Exchange(
    tables=[
        *(STREAMS.table, SURVEYS.table, files.PEAKS),
        *(files.OBSERVERS, files.CALIBRATIONS, GOALS.table),
    ],
    carried=[IndexStream, IndexSurvey, Peak, Observer, IndexGoal],
    take=take,
    give=give,
    estimates=estimates,
    options=[
        Option("species", "The species of rows that name none."),
        Option("block-through", "The last year of history, which is imputed as one block."),
    ],
    ties={"observers": ["observer"]},
)
