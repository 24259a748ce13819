"""What a project's registers say about one species' surveys and peaks: which count, and as what."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fishtally_server.errors import NotFound
from fishtally_server.storage.snapshot import Snapshot
from fishtally_sync.index.fieldwork import IndexSurvey, Peak
from fishtally_sync.index.finals import FinalStreams, FinalYear, Reopening
from fishtally_sync.index.registers import IndexGoal, IndexSettings, IndexStream, Observer
from fishtally_sync.merge import State
from fishtally_sync.project import Species
from fishtally_sync.records import Fields, Record
from fishtally_sync.streams import survey_total

REGISTERS: list[type[Record]] = [
    *(IndexSettings, IndexStream, Species, Observer, IndexGoal),
    *(FinalStreams, FinalYear, Reopening),
]


@dataclass(slots=True)
class PeakCount:
    """What a stream's peak record amounts to. With no `count`, the stream is imputed."""

    stream: str
    year: int
    code: str
    raw: float | None
    count: float | None
    survey: str | None
    fault: str | None
    """Why the chosen survey cannot be used."""
    disputed: bool


@dataclass
class Rules:
    snapshot: Snapshot
    species: Species
    _standings: dict[tuple[str, str | None, str], tuple[bool, float]] = field(default_factory=dict)

    @classmethod
    def each(cls, snapshot: Snapshot) -> list["Rules"]:
        return [cls(snapshot, species) for species in snapshot.register(Species).values()]

    @classmethod
    def of(cls, snapshot: Snapshot, code: str = "") -> "Rules":
        """For the species with this code, or by default the first that has been indexed."""
        found = [each for each in cls.each(snapshot) if code in ("", each.species.code)]
        if code and not found:
            raise NotFound(f'This project has no species "{code}".')
        indexed = {state.fields["species"] for state in snapshot.states(FinalStreams).values()}
        found.sort(key=lambda each: (each.species.retired, each.species.code not in indexed))
        return found[0] if found else cls(snapshot, Species(code="fish", name="Fish"))

    @cached_property
    def settings(self) -> IndexSettings:
        return self.snapshot.settings(IndexSettings)

    @cached_property
    def streams(self) -> dict[str, IndexStream]:
        return self.snapshot.register(IndexStream)

    @cached_property
    def observers(self) -> dict[str, Observer]:
        return self.snapshot.register(Observer)

    @cached_property
    def lists_observers(self) -> bool:
        """Until anyone has a term, every observer counts."""
        return any(observer.terms for observer in self.observers.values())

    @cached_property
    def goals(self) -> dict[tuple[str, str], IndexGoal]:
        goals = self.snapshot.records(IndexGoal)
        return {(g.scale, g.unit): g for g in goals if g.species == self.species.code}

    @property
    def held_changes(self) -> int:
        """How many held changes are to surveys or peaks, or cannot be read."""
        changes = (each.envelope.change for each in self.snapshot.held)
        bearing = (IndexSurvey.record_type, Peak.record_type)
        return sum(change is None or change.type in bearing for change in changes)

    def observer_name(self, code: str | None) -> str:
        return self.observers[code].name if code in self.observers else code or "not recorded"

    def weigh(self, survey: Fields) -> tuple[int | None, float, str | None]:
        """A survey's raw total, its calibration, and why it cannot be a peak if it cannot."""
        stream = self.streams.get(survey["stream"])
        who = survey.get("observer", ""), stream.area if stream else None, survey["date"][:4]
        listed, factor = self._standings.get(who) or self._standing(*who)
        raw = survey_total(survey)
        if survey.get("usage") == "01":
            return raw, factor, "it is coded incomplete"
        if "reach" in survey:
            return raw, factor, "it covers only one reach"
        if raw is None:
            return raw, factor, "fish were present but not counted"
        return raw, factor, None if listed else "not by an index observer for that area and year"

    def _standing(self, code: str, area: str | None, year: str) -> tuple[bool, float]:
        """Whether an observer's surveys count there and then, and their calibration."""
        observer = self.observers.get(code)
        listed = not self.lists_observers or bool(observer and observer.counts_in(area, int(year)))
        found = self._standings[code, area, year] = (
            listed,
            observer.factor(int(year)) if observer else 1,
        )
        return found

    def peak_among(self, peak: State, surveys: Mapping[str, State]) -> PeakCount | None:
        survey = surveys.get(peak.fields.get("choice", {}).get("survey"))
        return self.read_peak(peak.to_json(), survey.to_json() if survey else None)

    def read_peak(
        self, peak: Mapping[str, Any], survey: Mapping[str, Any] | None
    ) -> PeakCount | None:
        """From the two records as stored, since a long history has too many to build states of.

        None for another species' peak, or a withdrawn one that nobody disputes.
        """
        fields, disputed, species = peak["fields"], bool(peak["conflicts"]), self.species.code
        if fields["species"] != species or not ("choice" in fields or disputed):
            return None
        stream, year, choice = fields["stream"], fields["year"], fields.get("choice", {})
        code, raw, survey_id = choice.get("code", "05"), choice.get("count"), choice.get("survey")
        if survey_id is None:
            return PeakCount(stream, year, code, raw, raw, None, None, disputed)
        fault: str | None = "it was deleted, or has not arrived"
        if survey and not survey["deleted"] and survey["type"] == IndexSurvey.record_type:
            said, disputed = survey["fields"], disputed or bool(survey["conflicts"])
            raw, factor, fault = self.weigh(said)
            if (said["stream"], said["species"], int(said["date"][:4])) != (stream, species, year):
                fault = "it is now of another stream, species or year"
            if raw is not None and not fault:
                return PeakCount(stream, year, code, raw, raw * factor, survey_id, None, disputed)
        return PeakCount(stream, year, "05", None, None, survey_id, fault, disputed)
