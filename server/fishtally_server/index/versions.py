"""The numbered versions of one species' index, and the final years in each."""

from dataclasses import dataclass
from functools import cached_property

from fishtally_server.errors import NotFound
from fishtally_server.storage.snapshot import Snapshot
from fishtally_sync.index.finals import FinalStream, FinalStreams, FinalYear, Reopening


@dataclass
class Versions:
    snapshot: Snapshot
    species: str

    @cached_property
    def reopenings(self) -> dict[int, Reopening]:
        found = sorted(self.snapshot.records(Reopening), key=lambda each: each.version)
        return {each.version: each for each in found if each.species == self.species}

    @property
    def newest(self) -> int:
        return max(self.reopenings, default=1)

    def number(self, text: str) -> int:
        """The version that an address names, by default the newest."""
        if text not in ("", *map(str, range(1, self.newest + 1))):
            raise NotFound(f'There is no version "{text}". The newest is {self.newest}.')
        return int(text or self.newest)

    def _makers(self, version: int) -> dict[int, int]:
        """A version's final years in order, each with the version that finalized it."""
        states = self.snapshot.states(FinalYear).values()
        own = [s.fields for s in states if s.fields["species"] == self.species]
        makers: dict[int, int] = {}
        for number in range(1, version + 1):
            if reopening := self.reopenings.get(number):
                makers = {year: by for year, by in makers.items() if year < reopening.first_year}
            makers |= {each["year"]: number for each in own if each["version"] == number}
        return dict(sorted(makers.items()))

    def final_years(self, version: int) -> list[int]:
        return list(self._makers(version))

    def finals(self, version: int) -> list[FinalYear]:
        makers = self._makers(version).items()
        found = (self.snapshot.get(FinalYear, self.species, by, year) for year, by in makers)
        return [final for final in found if final]

    def streams(self, version: int) -> list[FinalStream] | None:
        """None until history is final: the register is used till then."""
        maker = next(iter(self._makers(version).values()), None)
        fixed = self.snapshot.get(FinalStreams, self.species, maker) if maker else None
        return fixed.streams if fixed else None

    def block_through(self) -> int | None:
        """The last year of history, in the newest version that had finalized it."""
        states = self.snapshot.states(FinalYear).values()
        block = [
            (state.fields["version"], state.fields["year"])
            for state in states
            if state.fields["species"] == self.species and state.fields["block"]
        ]
        return int(max(block)[1]) if block else None
