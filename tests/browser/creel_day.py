"""A small simulated creel project whose day is under way, whenever the tests run."""

import datetime as dt
from zoneinfo import ZoneInfo

from fishtally_sync.creel.registers import Checkpoint, Mark, Section
from fishtally_sync.creel.schedule import Assignment, Pass, Stop, Stretch
from fishtally_sync.project import ProjectSettings, Species

CHECKPOINTS = {"Cedar Bridge": 2.0, "Miller’s Bar": 5.0}
SPECIES = ("Coho", "Chinook", "Steelhead", "Pink")


class CreelDay:
    """Its time zone is the one where it is now between 10:00 and 11:00."""

    def __init__(self):
        east = (10 - dt.datetime.now(dt.UTC).hour + 12) % 24 - 12
        self.zone = ZoneInfo(f"Etc/GMT{-east:+d}")
        self.now = dt.datetime.now(self.zone).replace(second=0, microsecond=0)

    def at(self, minutes):
        return self.now + dt.timedelta(minutes=minutes)

    def trip(self, task, number, *stretches, direction="downstream"):
        """Stretches are minutes from now."""
        start, end = stretches[0]
        stops = [
            Stop(name=name, km=km, due=self.at(start + (end - start) * km / 8))
            for name, km in CHECKPOINTS.items()
        ]
        return Pass(
            task=task,
            number=number,
            direction=direction,
            stretches=[Stretch(start=self.at(a), end=self.at(b)) for a, b in stretches],
            stops=stops if task == "count_and_interviews" else [],
        )

    def assignment(self, *passes, days=0, **fields):
        shift = days * 24 * 60
        usual = (
            self.trip("count", 1, (shift + 12, shift + 72)),
            self.trip("interviews", None, (shift + 72, shift + 192), direction="upstream"),
            self.trip("count", 2, (shift + 300, shift + 360)),
        )
        fields = {"section": "upper", "clerk": "Clerk A", "draw": 1} | fields
        return Assignment(date=self.at(shift).date(), passes=list(passes or usual), **fields)

    def checkpoint_assignment(self, **fields):
        combined = self.trip("count_and_interviews", 1, (0, 120))
        return self.assignment(combined, self.trip("count", 2, (120, 180)), **fields)

    def wrapped_assignment(self, **fields):
        wrapped = self.trip("count", 1, (400, 445), (0, 15))
        return self.assignment(wrapped, self.trip("count", 2, (200, 260)), **fields)

    def registers(self, **settings):
        checkpoints = [Checkpoint(name=name, km=km) for name, km in CHECKPOINTS.items()]
        return [
            ProjectSettings(**{"time_zone": self.zone.key, "simulated": True} | settings),
            Section(code="upper", name="Upper Canyon", length_km=8, checkpoints=checkpoints),
            Section(code="lower", name="Tidewater Flats", length_km=8, checkpoints=checkpoints),
            *(Species(code=name.lower(), name=name, order=n) for n, name in enumerate(SPECIES)),
            Mark(code="AD", name="Adipose clip", hatchery=True),
            Mark(code="UM", name="Unmarked"),
        ]
