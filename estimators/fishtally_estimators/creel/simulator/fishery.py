"""Every party that fishes a section, whether or not a clerk is there to see it."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fishtally_estimators.columns import Bools, Floats, Ints
from fishtally_estimators.errors import BadInput


@dataclass(frozen=True)
class Species:
    name: str
    catch_per_hour: float  # for one angler who is after it, at the height of its run
    popularity: float = 1  # relative to the other species, as a target
    kept_share: float = 0.7  # among parties who mean to keep fish
    marked_share: float = 0
    length_mm: float = 400
    peak_day: int | None = None  # of the year; None for a resident
    run_days: float = 30  # the standard deviation of the run's timing

    def __post_init__(self) -> None:
        _check_ranges(self, ("popularity", "length_mm", "run_days"), ("kept_share", "marked_share"))
        if not self.catch_per_hour >= 0:
            raise BadInput("it must be zero or more", column="catch_per_hour")

    def presence(self, day_of_year: Ints) -> Floats:
        if self.peak_day is None:
            return np.ones(len(day_of_year))
        days_off = (day_of_year - self.peak_day + 182) % 365 - 182
        presence: Floats = np.exp(-0.5 * np.minimum(np.abs(days_off) / self.run_days, 30) ** 2)
        return presence


@dataclass(frozen=True, kw_only=True)
class Fishery:
    species: Sequence[Species]
    parties_per_day: float = 30  # on a weekday
    weekend_factor: float = 2  # for every day type but "weekday"
    effort_cv: float = 0.4  # between days, as weather makes them
    catch_cv: float = 0.4  # between days, as the fish bite or do not
    skill_cv: float = 1  # between parties, which clumps the catch
    trip_hours: float = 3.5
    boat_share: float = 0.35
    keeping_share: float = 0.8

    def __post_init__(self) -> None:
        sizes = ("parties_per_day", "weekend_factor", "trip_hours")
        spreads = ("effort_cv", "catch_cv", "skill_cv")
        _check_ranges(self, sizes + spreads, ("boat_share", "keeping_share"))
        if not self.species:
            raise BadInput("a fishery needs at least one", column="species")


def _check_ranges(settings: object, positive: Sequence[str], shares: Sequence[str]) -> None:
    for name in positive:
        if not 0 < getattr(settings, name) < math.inf:
            raise BadInput("it must be above zero", column=name)
    for name in shares:
        if not 0 <= getattr(settings, name) <= 1:
            raise BadInput("it must be from 0 to 1", column=name)


@dataclass(frozen=True)
class Trips:
    """Parties in order of day, and their fish in order of party. Times are minutes of the day."""

    day: Ints
    start: Floats
    end: Floats
    place: Floats  # 0 at the top of the section, 1 at the bottom
    anglers: Ints
    boat: Bools
    target: Ints
    keeping: Bools
    fish_party: Ints
    fish_species: Ints
    fish_minute: Floats
    fish_kept: Bools
    fish_marked: Bools


def go_fishing(
    fishery: Fishery, dates: Ints, minutes: Floats, weekend: bool, rng: np.random.Generator
) -> Trips:
    def uneven(cv: float, size: int) -> Floats:
        return rng.gamma(1 / cv**2, cv**2, size)

    days, species = len(dates), fishery.species
    crowd = fishery.parties_per_day * (fishery.weekend_factor if weekend else 1)
    day = np.arange(days).repeat(rng.poisson(crowd * uneven(fishery.effort_cv, days)))
    parties = len(day)

    # Most arrive for the morning or the evening rise, and all leave when the day ends.
    peak = rng.choice(3, parties, p=[0.45, 0.3, 0.25])
    arrivals = rng.beta(np.array([1.2, 12, 1])[peak], np.array([9, 5, 1.2])[peak])
    start = np.floor(arrivals * minutes[day])
    end = np.minimum(start + np.ceil(60 * fishery.trip_hours * uneven(0.5, parties)), minutes[day])
    anglers = rng.choice([1, 2, 3, 4], parties, p=[0.45, 0.37, 0.12, 0.06])

    day_of_year = np.array([dt.date.fromordinal(date).timetuple().tm_yday for date in dates])
    presence = np.column_stack([kind.presence(day_of_year) for kind in species])[day]
    appeal = np.cumsum(presence * [kind.popularity for kind in species], axis=1)
    target = (rng.random((parties, 1)) * appeal[:, -1:] > appeal).sum(axis=1)

    luck = uneven(fishery.catch_cv, days)[day] * uneven(fishery.skill_cv, parties)
    aim = np.where(target[:, None] == np.arange(len(species)), 1, 0.15)
    rate = presence * aim * [kind.catch_per_hour for kind in species]
    caught = rng.poisson(rate * (luck * anglers * (end - start) / 60)[:, None])
    party, kind = np.divmod(np.arange(caught.size).repeat(caught.ravel()), len(species))

    keeping = rng.random(parties) < fishery.keeping_share
    kept_share, marked_share = np.array([(s.kept_share, s.marked_share) for s in species])[kind].T
    return Trips(
        day=day,
        start=start,
        end=end,
        place=rng.random(parties),
        anglers=anglers,
        boat=rng.random(parties) < fishery.boat_share,
        target=target,
        keeping=keeping,
        fish_party=party,
        fish_species=kind,
        fish_minute=rng.uniform(start[party], end[party]),
        fish_kept=keeping[party] & (rng.random(len(party)) < kept_share),
        fish_marked=rng.random(len(party)) < marked_share,
    )
