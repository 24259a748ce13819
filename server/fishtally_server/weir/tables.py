"""A weir project's tables, and how their rows become records."""

import datetime as dt
from collections import defaultdict
from typing import Any

from fishtally_server.errors import BadRequest
from fishtally_server.exchange.contract import Option
from fishtally_server.exchange.drafts import Importing
from fishtally_server.exchange.record_tables import RecordTable
from fishtally_server.tables import Column, Row, Table
from fishtally_server.weir.template import COUNT_TYPES
from fishtally_sync.records import Fields
from fishtally_sync.streams import StreamSurvey
from fishtally_sync.weir.fieldwork import Fish, Recovery, Tally, WeirDay
from fishtally_sync.weir.office import LabAge, RunTiming, plain_card
from fishtally_sync.weir.rules import CountType, WeirSettings, WeirSpecies

UNNAMED_SPECIES = "fish"
OPTIONS = (
    Option("species", "The species of rows that name none."),
    Option("year", "The year of lab ages that name none."),
)

DATE = Column("date", "date", "The survey date.", aliases=["obs date"], hints=["sample date"])
SPECIES = Column("species", description="Its code or name. When absent, --species.", optional=True)
SEX = Column(
    "sex",
    description="Blank if it is not known.",
    optional=True,
    spellings={"female": ["f"], "male": ["m"]},
)

TALLIES = RecordTable(
    Tally,
    Table(
        "tallies",
        (
            DATE,
            SPECIES,
            Column(
                "count",
                "integer",
                "Negative for fish that fell back. Blank for a day that was not counted.",
                may_be_blank=True,
                hints=["daily count", "fish"],
            ),
            Column(
                "count_type",
                description="Its code or name. When blank, counted live.",
                optional=True,
                aliases=["weir count type"],
                spellings={each.code: [each.name] for each in COUNT_TYPES},
            ),
        ),
        "Fish through the weir. The rows of one day add up.",
        aliases=["counts", "daily counts", "weir counts"],
    ),
)
FISH = RecordTable(
    Fish,
    Table(
        "fish",
        (DATE, SPECIES, SEX),
        "A row for each fish in hand, adult or smolt.",
        aliases=["samples", "asl"],
    ),
)
DAYS = RecordTable(WeirDay, "days")
RECOVERIES = RecordTable(
    Recovery, Table("recoveries", (DATE, SPECIES), "Fish examined for clips on the streams.")
)
SURVEYS = RecordTable(StreamSurvey, "stream_surveys")
AGES = RecordTable(
    LabAge,
    Table(
        "ages",
        (
            Column("year", "integer", "The season. When absent, --year.", optional=True),
            SPECIES,
            Column(
                "stage",
                description="Adult, which is the default, or smolt.",
                optional=True,
                choices={"adult": [], "smolt": []},
            ),
            Column("card", description="The scale card or slide.", aliases=["scale card", "slide"]),
            Column(
                "number",
                "integer",
                "The fish's number on it.",
                least=1,
                aliases=["fish", "fish number", "position"],
            ),
            Column("age", description="Such as 1.3, or a code if unreadable.", may_be_blank=True),
        ),
        "Ages from the lab.",
        aliases=["lab ages"],
    ),
)
TIMING = Table(
    "timing",
    (
        Column("by", "date", "Its year is ignored.", aliases=["date"], hints=["ends", "end date"]),
        SPECIES,
        Column("needed", "number", "Fish needed by then to reach the lower goal.", least=0),
    ),
    "A run-timing table, in place of earlier years' daily counts.",
    aliases=["run timing"],
)


def take(importing: Importing) -> None:
    _take_tallies(importing)
    for row in importing.tables["fish"]:
        fields = _with_species(importing, FISH.fields(row))
        if fields.get("sex", "").casefold() in ("u", "unknown"):
            del fields["sex"]
        importing.add(Fish, fields, row, record_id=row["id"])
    DAYS.take(importing)
    SURVEYS.take(importing)
    for row in importing.tables["recoveries"]:
        fields = _with_species(importing, RECOVERIES.fields(row))
        if fields.get("clip", "").casefold() in ("unmarked", "none"):
            del fields["clip"]
        importing.add(Recovery, fields, row, record_id=row["id"])
    for row in importing.tables["ages"]:
        if row["age"]:
            _take_age(importing, row)
    for row in importing.tables["timing"]:
        fields = _with_species(importing, dict(row)) | {"by": f"{row['by']:%m-%d}"}
        importing.add(RunTiming, fields, row)


def _with_species(importing: Importing, fields: Fields) -> Fields:
    if species := fields.get("species") or importing.options.get("species"):
        return fields | {"species": species}
    known = list(importing.snapshot.states(WeirSpecies).values())
    if len(known) > 1:
        codes = ", ".join(state.fields["code"] for state in known)
        raise BadRequest(f"Some rows name no species. Say which with --species: {codes}.")
    unnamed = f'The rows name no species, so it is called "{UNNAMED_SPECIES}" (see --species).'
    if not known and unnamed not in importing.warnings:
        importing.warn(unnamed)
    return fields | {"species": known[0].fields["code"] if known else UNNAMED_SPECIES}


def _take_tallies(importing: Importing) -> None:
    settings = importing.snapshot.settings(WeirSettings)
    listed: dict[tuple[str, int], set[dt.date]] = defaultdict(set)
    types = set()
    for row in importing.tables["tallies"]:
        if row["count"] is None:
            continue
        fields = _with_species(importing, TALLIES.fields(row))
        # A daily count is known again by its day, so a corrected file replaces it and does not add.
        identity = [
            str(fields["date"]),
            importing.code("species", fields["species"]),
            *(fields.get(name, Tally.model_fields[name].default) for name in _TALLY_DETAILS),
        ]
        importing.add(Tally, fields, row, record_id=row["id"], identity=identity)
        types.add(fields.get("count_type"))
        if not row["id"] and row["maturity"] != "smolt":
            listed[fields["species"], settings.season_of(row["date"])].add(row["date"])
    for count_type in COUNT_TYPES:
        if count_type.code in types and not importing.snapshot.get(CountType, count_type.code):
            importing.add(CountType, count_type.to_fields())
    _report_absent_days(importing, listed)


_TALLY_DETAILS = ("maturity", "count_type", "clip", "time")


def _report_absent_days(importing: Importing, listed: dict[tuple[str, int], set[dt.date]]) -> None:
    closed = set(importing.tables["days"].column("date"))
    absent: dict[str, list[dt.date]] = defaultdict(list)
    for (species, _), dates in sorted(listed.items()):
        days = (min(dates) + dt.timedelta(n) for n in range((max(dates) - min(dates)).days))
        absent[species] += [day for day in days if day not in dates and day not in closed]
    for species, days_absent in absent.items():
        if days_absent:
            importing.warn(
                f"In-season days with no count of {species}: {len(days_absent):,}, the first on "
                f"{days_absent[0]}. They are left as not counted, and are not made zeros."
            )


def _take_age(importing: Importing, row: Row) -> None:
    fields: dict[str, Any] = {"stage": "adult"} | _with_species(importing, AGES.fields(row))
    if "year" not in fields:
        season = importing.options.get("year") or ""
        if not season.isdecimal():
            raise BadRequest("Card numbers start again each year. Give one, as --year 2019.")
        fields["year"] = int(season)
    importing.add(LabAge, fields | {"card": plain_card(row["card"])}, row)
