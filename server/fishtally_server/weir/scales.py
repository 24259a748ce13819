"""Scale samples, joined to the lab's ages by card and fish number."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from fishtally_estimators.weir import AgeComposition, age_composition
from fishtally_server.storage.snapshot import Stored
from fishtally_server.weir.season import Season
from fishtally_sync.weir.fieldwork import Fish, Tally
from fishtally_sync.weir.office import LabAge, plain_card
from fishtally_sync.weir.rules import SmoltSettings, WeirSpecies

RESTS_ON = (Tally, Fish, LabAge)

Stage = Literal["adult", "smolt"]
Place = tuple[str, int]
"""A card, in its plain spelling, and a number on it."""


def place_of(sample: Fish | LabAge) -> Place:
    return plain_card(sample.card or ""), sample.number or 0


@dataclass
class Scales:
    """Those of one species and stage. Adults and jacks share cards; smolt have slides."""

    season: Season
    species: WeirSpecies
    stage: Stage

    @property
    def name(self) -> str:
        return f"{self.species.name} {'smolt' if self.stage == 'smolt' else 'adults'}"

    @property
    def goal(self) -> int | None:
        smolt = self.season.snapshot.settings(SmoltSettings)
        if self.stage == "adult":
            return self.species.scales_goal
        return smolt.goal if smolt.species == self.species.code else None

    @cached_property
    def sampled(self) -> list[Stored[Fish]]:
        return [
            each
            for each in self.season.snapshot.all(Fish)
            if (fish := each.record).species == self.species.code
            and (fish.maturity == "smolt") == (self.stage == "smolt")
            and (fish.card or fish.age or (fish.length_mm and not fish.counts))
        ]

    @cached_property
    def representative(self) -> list[Fish]:
        """Jacks, and fish kept for their tags, are no part of the run's sample."""
        fish = (each.record for each in self.sampled)
        return [each for each in fish if each.maturity == self.stage and each.fate == "passed"]

    @cached_property
    def places(self) -> dict[Place, list[Stored[Fish]]]:
        places = defaultdict(list)
        for each in self.sampled:
            if each.record.card:
                places[place_of(each.record)].append(each)
        return dict(sorted(places.items(), key=lambda item: (len(item[0][0]), item[0])))

    @cached_property
    def lab_ages(self) -> dict[Place, LabAge]:
        wanted = self.season.year, self.species.code, self.stage
        ages = self.season.snapshot.records(LabAge)
        return {place_of(age): age for age in ages if (age.year, age.species, age.stage) == wanted}

    @property
    def used_twice(self) -> list[Place]:
        return [place for place, fish in self.places.items() if len(fish) > 1]

    @property
    def without_a_fish(self) -> list[Place]:
        return sorted(self.lab_ages.keys() - self.places.keys())

    def age_of(self, fish: Fish) -> str | None:
        if len(self.places.get(place_of(fish), ())) > 1:
            return None
        lab = self.lab_ages.get(place_of(fish))
        return lab.age if lab else fish.age

    def composition(self) -> AgeComposition:
        daily, fish = self.season.daily(self.species.code, self.stage), self.representative
        fields = ("date", "sex", "length_mm", "weight_g")
        samples = {name: [getattr(each, name) for each in fish] for name in fields}
        return age_composition(
            {"date": list(daily), "count": list(daily.values())},
            samples | {"age": list(map(self.age_of, fish))},
            by_sex=self.stage == "adult",
        )


def collections(season: Season) -> Iterator[Scales]:
    """Each species and stage that has samples or lab ages."""
    stages: tuple[Stage, ...] = ("adult", "smolt")
    for stage in stages:
        for species in season.species.values():
            if (scales := Scales(season, species, stage)).sampled or scales.lab_ages:
                yield scales


def heads(season: Season) -> list[Stored[Fish]]:
    kept = [each for each in season.snapshot.all(Fish) if each.record.fate == "kept"]
    return sorted(kept, key=lambda each: (each.record.date, each.record.head or ""))
