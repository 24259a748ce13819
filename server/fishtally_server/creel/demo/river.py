"""The imaginary river that the sample project surveys."""

import random

from fishtally_estimators import creel
from fishtally_sync.creel.calendar import CalendarSettings, Season
from fishtally_sync.creel.registers import AccessSite, Checkpoint, Mark, Section
from fishtally_sync.project import ProjectSettings, Species
from fishtally_sync.records import Record

TIME_ZONE = "America/Los_Angeles"
_REACHES = (
    "Tidewater", "Ferry Slough", "Cannery Bend", "Heron Flats", "Mill Race", "Town Bridge",
    "Orchard Bar", "Cottonwood Run", "Rivière Noire", "Hatchery Hole", "Basalt Narrows",
    "Eagle Riffle", "Long Pool", "Tł'ekw Crossing", "Cedar Island", "Trestle Rapids",
    "Elk Meadows", "The Forks", "Granite Gorge", "Falls Pool", "Dam Tailrace",
)  # fmt: skip
_LANDMARKS = ("Upper ramp", "Gauge", "Power line", "Gravel bar", "Lower ramp")
_FISH = {
    "Chinook salmon": creel.Species("CHIN", 0.10, 3, 0.8, 0.65, 780, peak_day=215, run_days=55),
    "Coho salmon": creel.Species("COHO", 0.16, 2, 0.7, 0.75, 630, peak_day=295, run_days=35),
    "Steelhead": creel.Species("STHD", 0.12, 3, 0.5, 0.7, 690, peak_day=20, run_days=65),
    "Rainbow trout": creel.Species("RBT", 0.15, 0.6, 0.35, 0.4, 330),
}


def first_records(season: Season) -> list[Record]:
    return [
        ProjectSettings(time_zone=TIME_ZONE, agency="Sample agency", simulated=True),
        CalendarSettings(
            seasons=[season],
            fishing_day="sun",
            latitude=45.5,
            longitude=-122.0,
            public_holidays="US",
        ),
        Mark(code="adipose", name="Adipose clip", hatchery=True),
        Mark(code="unmarked", name="Unmarked"),
        *(Species(code=f.name, name=name, order=n) for n, (name, f) in enumerate(_FISH.items())),
        *(_section(number, name) for number, name in enumerate(_REACHES, 1)),
    ]


def _section(number: int, name: str) -> Section:
    length = 6 + number * 7 % 9
    return Section(
        code=str(number),
        name=name,
        length_km=length,
        travel="boat" if number < 4 else "float" if number in (11, 19) else "drive",
        pass_minutes=45 if length < 10 else 60,
        interview_minutes=120,
        checkpoints=[Checkpoint(name=n, km=length * i / 4) for i, n in enumerate(_LANDMARKS)],
        access_sites=[
            AccessSite(name="Upper ramp"),
            AccessSite(name="Lower ramp", expected_effort=2),
        ],
    )


def fishery(section: str) -> creel.Fishery:
    """A few reaches are crowded, and most are quiet."""
    crowd = random.Random(section).uniform(6, 14) * (2 if section in ("6", "10", "21") else 1)
    return creel.Fishery(species=list(_FISH.values()), parties_per_day=crowd, skill_cv=0.7)
