"""The simulated weir: ten years of counts, a finished season, and this one up to yesterday."""

import datetime as dt
import uuid
from collections import Counter
from collections.abc import Iterator
from zoneinfo import ZoneInfo

import numpy as np
from numpy.random import Generator

from fishtally_estimators.weir.simulator import FIRST_SURVEY, Leak, SimulatedRun, simulate_run
from fishtally_server import clock
from fishtally_server.storage import current, projects, writing
from fishtally_server.storage.database import Database
from fishtally_server.storage.log import Sender
from fishtally_server.storage.projects import Project
from fishtally_server.weir.template import DORSAL, LEFT, RIGHT, hugh_smith_lake
from fishtally_sync import changes
from fishtally_sync.changes import Change
from fishtally_sync.project import ProjectSettings
from fishtally_sync.records import Record
from fishtally_sync.streams import StreamSurvey
from fishtally_sync.weir.fieldwork import VIDEO_REVIEW, Fish, Recovery, Tally, WeirDay
from fishtally_sync.weir.office import LabAge

NAME = "Sample weir (simulated)"
ZONE = "America/Juneau"
SIMULATOR = Sender("import", "The simulator")
HISTORY, SEASON_DAYS = 10, 147
FLOOD = Leak(68, 70, 0.8)
LAB_DELAY = dt.timedelta(21)
ADULT_AGES = {"1.2": (0.24, 505), "1.3": (0.55, 570), "2.2": (0.08, 515), "2.3": (0.13, 575)}

Dated = tuple[dt.date, Record]
"""A record, and the day on which it is made."""


def _run(year: int, leak: Leak | None = None) -> SimulatedRun:
    random = np.random.default_rng(year)
    size, later = int(11_000 * random.lognormal(0, 0.2)), random.normal(0, 4)
    return simulate_run(year, size=size, leak=leak, later=later, examined=750)


def _day(year: int, days_after_opening: float) -> dt.date:
    return dt.date(year, 6, 16) + dt.timedelta(int(days_after_opening))


def _earlier_season(year: int) -> Iterator[Dated]:
    for day, count in enumerate(np.bincount(_run(year).day).tolist()):
        yield _day(year, day), Tally(date=_day(year, day), species="sockeye", count=count)


def _sockeye(year: int, run: SimulatedRun, random: Generator) -> Iterator[Dated]:
    """Every other marked fish gives scales. The rest are entered in batches, to keep this small."""
    marked = np.flatnonzero(run.clip >= 0)
    batched = np.setdiff1d(np.flatnonzero(run.counted), marked[::2])
    clips = (RIGHT, LEFT, DORSAL, None)
    for (day, clip), count in Counter(
        zip(run.day[batched], run.clip[batched], strict=True)
    ).items():
        date = _day(year, day)
        yield date, Tally(date=date, species="sockeye", count=count, clip=clips[clip])
    for taken, index in enumerate(marked[::2]):
        date, (card, number) = _day(year, run.day[index]), divmod(taken, 10)
        age = str(random.choice(list(ADULT_AGES), p=[share for share, _ in ADULT_AGES.values()]))
        male = random.random() < 0.48
        length = 5 * round(random.normal(ADULT_AGES[age][1] + 15 * male, 22) / 5)
        sample = {"species": "sockeye", "card": str(card + 1), "number": number + 1}
        body = {"sex": "male" if male else "female", "length_mm": length}
        yield (
            date,
            Fish.read(
                sample | body | {"date": date, "counts": True, "clip": clips[run.clip[index]]}
            ),
        )
        read = {"year": year, "stage": "adult", "age": age if random.random() > 0.08 else "R"}
        yield date + LAB_DELAY, LabAge.read(sample | read)


def _others(year: int, random: Generator) -> Iterator[Dated]:
    runs = {("sockeye", "jack"): (160, 45, 14), ("pink", "adult"): (2_400, 72, 9)}
    runs |= {("chum", "adult"): (90, 80, 12), ("coho", "adult"): (1_300, 92, 14)}
    for (species, maturity), (size, peak, spread) in runs.items():
        for day, count in Counter(random.normal(peak, spread, size).astype(int).tolist()).items():
            date = _day(year, day)
            coho_clip = DORSAL if day <= 91 else LEFT if day <= 112 else RIGHT
            who = {"date": date, "species": species, "maturity": maturity, "count": count}
            if 0 <= day < SEASON_DAYS:
                yield date, Tally.read(who | {"clip": coho_clip if species == "coho" else None})
    for head, (species, tag, day) in enumerate(
        [("chinook", "snout", 31), ("coho", "none", 84), ("coho", "back", 95)], start=1
    ):
        fish = {"date": _day(year, day), "species": species, "adipose": "clipped", "tag": tag}
        kept = {"counts": True, "fate": "kept", "head": f"{year % 100}0{head}", "length_mm": 640}
        scales = {"sex": "male", "card": "B1", "number": 1} if tag == "back" else {}
        yield _day(year, day), Fish.read(fish | kept | scales)
    date, note = _day(year, 40), "Three jacks were tallied as adults"
    for maturity, count in (("adult", -3), ("jack", 3)):
        who = {"date": date, "species": "sockeye", "maturity": maturity, "count": count}
        yield date, Tally.read(who | {"count_type": VIDEO_REVIEW, "note": note})


def _closes(year: int, random: Generator) -> Iterator[Dated]:
    for day in range(SEASON_DAYS):
        flood, warmth = FLOOD.first <= day <= FLOOD.last, float(np.cos((day - 45) / 60))
        rain = round(random.exponential(8) * (random.random() < 0.5) + 60 * flood)
        close = WeirDay(
            date=_day(year, day),
            status="leaky" if flood else "tight",
            water_c=round(8 + 9 * warmth + random.normal(0, 0.4), 1),
            air_c=round(7 + 10 * warmth + random.normal(0, 2), 1),
            height_mm=320 + 7 * rain,
            rain_mm=rain,
            note="High water over the pickets" if day == FLOOD.first else None,
        )
        yield close.date, close


def _streams(year: int, run: SimulatedRun, random: Generator) -> Iterator[Dated]:
    found: Counter[tuple[int, str, str, int]] = Counter()
    for index in np.flatnonzero(run.examined_in >= 0):
        week = int(run.examined_in[index])
        stream = "buschmann" if random.random() < 0.8 else "cobb"
        found[
            week, stream, "carcass" if random.random() < week / 9 else "live", run.clip[index]
        ] += 1
    surveyed: Counter[tuple[dt.date, str]] = Counter()
    for (week, stream, condition, clip), count in found.items():
        date = _day(year, FIRST_SURVEY + 7 * week)
        where = {"date": date, "stream": stream, "species": "sockeye", "count": count}
        what = {"condition": condition, "clip": (RIGHT, LEFT, DORSAL, None)[clip]}
        surveyed[date, stream] += count
        yield date, Recovery.read(where | what)
    for (date, stream), count in surveyed.items():
        live, dead = (int(random.poisson(count * rate)) for rate in (9, 2))
        yield date, StreamSurvey(date=date, stream=stream, species="sockeye", live=live, dead=dead)


def _smolt(year: int, random: Generator) -> Iterator[Dated]:
    taken = 0
    for day in range(42):
        date = dt.date(year, 4, 24) + dt.timedelta(day)
        count = int(random.poisson(5 + 4_000 * np.exp(-(((day - 22) / 8) ** 2))))
        yield date, Tally(date=date, species="sockeye", maturity="smolt", count=count)
        for _ in range(min(count, 24 if 13 <= day <= 33 else 4)):
            older = random.random() < 0.45 - day / 150
            length, (slide, position) = round(random.normal(76 + 16 * older, 5)), divmod(taken, 4)
            sample = {"species": "sockeye", "card": str(slide + 1), "number": position + 1}
            body = {"length_mm": length, "weight_g": round(length**3 / 115_000, 1)}
            yield date, Fish.read(sample | body | {"date": date, "maturity": "smolt"})
            read = {"year": year, "stage": "smolt", "age": "2" if older else "1"}
            yield date + LAB_DELAY, LabAge.read(sample | read)
            taken += 1


def _whole_season(year: int) -> Iterator[Dated]:
    run, random = _run(year, FLOOD), np.random.default_rng([year, 1])
    yield from _smolt(year, random)
    yield from _sockeye(year, run, random)
    yield from _others(year, random)
    yield from _closes(year, random)
    yield from _streams(year, run, random)


def _made_by(today: dt.date, name: str, dated: Iterator[Dated]) -> Iterator[Change]:
    for number, (day, record) in enumerate(dated):
        if day < today:
            yield changes.create(record, str(uuid.uuid5(uuid.NAMESPACE_OID, f"{name} {number}")))


async def demo(database: Database) -> Project:
    today = clock.today(ZoneInfo(ZONE))
    finished = today.year - (today < _day(today.year, SEASON_DAYS))
    made = [
        change
        for year in range(finished, today.year + 1)
        for change in _made_by(today, f"season {year}", _whole_season(year))
    ]
    async with database.writing() as connection:
        if project := await projects.project_named(connection, NAME):
            known = await current.states(connection, project, [each.record for each in made])
            made = [each for each in made if each.record not in known]
        else:
            project = await projects.create_project(connection, NAME, "weir")
            general = ProjectSettings(time_zone=ZONE, simulated=True)
            made = [*map(changes.create, (general, *hugh_smith_lake())), *made]
            for year in range(finished - HISTORY, finished):
                made += _made_by(today, f"history {year}", _earlier_season(year))
        await writing.write(connection, project, made, SIMULATOR)
    return project
