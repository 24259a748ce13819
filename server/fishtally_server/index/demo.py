"""A simulated region, with twenty years of pink salmon surveys. Its places are invented."""

import datetime as dt
import uuid
from collections.abc import Iterator
from itertools import product
from zoneinfo import ZoneInfo

import numpy as np

from fishtally_estimators.columns import Floats
from fishtally_estimators.index.simulator import simulate_peaks
from fishtally_server import clock
from fishtally_server.index import finalizing, loading
from fishtally_server.storage import current, projects, writing
from fishtally_server.storage.database import Database
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project
from fishtally_sync import changes
from fishtally_sync.changes import Change
from fishtally_sync.index.fieldwork import IndexSurvey
from fishtally_sync.index.registers import GROUPINGS, IndexGoal, IndexStream, Observer
from fishtally_sync.project import ProjectSettings, Species
from fishtally_sync.records import Record

NAME = "Sample region (simulated)"
ZONE = "America/Juneau"
SIMULATOR = Sender("import", "The simulator")
YEARS, CYCLE, FLOWN_YEARS = 20, 50, 3
"""The simulated runs repeat after `CYCLE` years. Older years keep only their peak surveys."""

# Stock group, district, area, sub-region. As in Southeast Alaska, they do not nest.
GROUPS = (
    ("Alder Sound", "201", "South", "Southern"),
    ("Beacon Inlet", "201", "South", "Southern"),
    ("Cinder Bay", "202", "South", "Southern"),
    ("Drift Passage", "203", "South", "Northern inside"),
    ("Ember Strait", "203", "North", "Northern inside"),
    ("Fern Arm", "204", "North", "Northern inside"),
    ("Gale Coast", "204", "North", "Northern outside"),
    ("Heron Islands", "205", "North", "Northern outside"),
)
PLACES = ("Bear", "Cedar", "Eagle", "Falls", "Goose", "Hidden", "Marten", "Otter", "Raven")
WATERS = ("Creek", "River", "Cove Creek", "Lake Outlet")
STREAMS = [
    IndexStream.read(
        dict(zip(GROUPINGS, group, strict=True))
        | {
            "code": f"{group[1]}-{number + 1}0-{10 + 7 * place:03}",
            "name": f"{name} {WATERS[(number + place // 2) % len(WATERS)]}",
        }
    )
    for (number, group), (place, name) in product(enumerate(GROUPS), enumerate(PLACES))
]
OBSERVERS = {"South": ("A", "B"), "North": ("C", "D")}
COUNTING_RATES = {"A": 1, "B": 0.8, "C": 1, "D": 1.2}


def _runs() -> Floats:
    groups = np.arange(len(STREAMS)) // len(PLACES)
    subregions = np.unique([group[3] for group in GROUPS], return_inverse=True)[1]
    return simulate_peaks(np.random.default_rng(1960), subregions[groups], groups, CYCLE, 0.5)


def _registers(runs: Floats) -> Iterator[Record]:
    yield ProjectSettings(time_zone=ZONE, agency="Sample agency", simulated=True)
    yield Species(code="pink", name="Pink")
    yield Species(code="chum", name="Chum", order=1)
    yield from STREAMS
    for area, codes in OBSERVERS.items():
        for code in codes:
            yield Observer.read(
                {"code": code, "name": f"Observer {code}", "terms": [{"area": area}]}
            )
    for scale in ("subregion", "district", "stock_group"):
        units = np.array([getattr(stream, scale) for stream in STREAMS])
        for unit in np.unique(units).tolist():
            lower, upper = np.quantile(runs[units == unit].sum(axis=0), [0.15, 0.7]).round(-3)
            kind = "goal" if scale == "subregion" else "target"
            said = {"species": "pink", "scale": scale, "unit": unit, "kind": kind}
            yield IndexGoal.read(said | {"lower": lower, "upper": upper})


def _season(runs: Floats, year: int) -> Iterator[list[IndexSurvey]]:
    """Each stream's surveys. Flights come about every ten days, and bad weather loses some."""
    random = np.random.default_rng(year)
    for stream, run in zip(STREAMS, runs[:, year % CYCLE], strict=True):
        crest, surveys = random.normal(34, 4), []
        days = [day + random.integers(4) for day in range(0, 60, 11) if random.random() < 0.75]
        days += [day + random.integers(1, 4) for day in days if random.random() < 0.2]
        for day in sorted(days) if random.random() < 0.85 else ():
            observer = str(random.choice(OBSERVERS[stream.area or ""], p=[0.6, 0.4]))
            present = run * np.exp(-(((day - crest) / 26) ** 2))
            fish = present * COUNTING_RATES[observer] * random.lognormal(0, 0.12)
            inland = min(0.25 + day / 60, 1)
            shares = [(1 - inland) * 0.6, (1 - inland) * 0.4, inland * (1 - day / 300)]
            counts = [int(float(f"{fish * share:.2g}")) for share in (*shares, 1 - sum(shares))]
            poor = random.random() < 0.1
            surveys.append(
                IndexSurvey.read(
                    dict(zip(("mouth", "intertidal", "live", "dead"), counts, strict=True))
                    | {"stream": stream.code, "species": "pink", "observer": observer}
                    | {"date": dt.date(year, 7, 18) + dt.timedelta(int(day))}
                    | {"survey_type": "aerial", "usage": "01" if poor else "02"}
                    | {"visibility": "poor" if poor else "normal"}
                )
            )
        yield surveys


def _surveys(runs: Floats, years: range, today: dt.date) -> Iterator[Change]:
    for year in years:
        for surveys in _season(runs, year):
            kept = list(enumerate(surveys))
            if year < years.stop - 1 - FLOWN_YEARS:
                kept = sorted(kept, key=lambda each: (each[1].usage, each[1].total))[-1:]
            for number, survey in kept:
                if survey.date < today:
                    name = f"{survey.stream} {year} {number}"
                    yield changes.create(survey, str(uuid.uuid5(uuid.NAMESPACE_OID, name)))


async def demo(database: Database) -> Project:
    """All is final but the last whole season, which has one stock group's peaks to accept."""
    today, runs = clock.today(ZoneInfo(ZONE)), _runs()
    last = today.year - (today.month < 10)
    async with database.writing() as connection:
        if project := await projects.project_named(connection, NAME):
            recent = list(_surveys(runs, range(last, today.year + 1), today))
            known = await current.states(connection, project, [each.record for each in recent])
            fresh = [each for each in recent if each.record not in known]
            await writing.write(connection, project, fresh, SIMULATOR)
            return project
        project = await projects.create_project(connection, NAME, "index")
        years = range(last + 1 - YEARS, today.year + 1)
        made = [*map(changes.create, _registers(runs)), *_surveys(runs, years, today)]
        await writing.write(connection, project, made, SIMULATOR)
        rules = await loading.load_rules(connection, project)
        peaks = [
            stream.accept(stream.proposal.state.id, "03" if year > last - 8 else "04")
            for year in range(years.start, last + 1)
            for code, stream in (await loading.load_season(connection, rules, year)).streams.items()
            if stream.proposal and (year < last or rules.streams[code].stock_group != GROUPS[2][0])
        ]
        await writing.write(connection, project, peaks, SIMULATOR)
        for through in (last - 5, last - 1):
            rules = await loading.load_rules(connection, project)
            series = await loading.load_series(connection, rules, through)
            finals = finalizing.finalize(series, SIMULATOR.author)
            await writing.write(connection, project, finals, SIMULATOR)
    return project
