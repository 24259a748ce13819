"""What a project's registers say about one species' surveys and peaks: which count, and as what."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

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

    @classmethod
    def each(cls, snapshot: Snapshot) -> list["Rules"]:
        return [cls(snapshot, species) for species in snapshot.register(Species).values()]

    @classmethod
    def of(cls, snapshot: Snapshot, code: str = "") -> "Rules":
        """For the species with this code, or by default the first."""
        found = [each for each in cls.each(snapshot) if code in ("", each.species.code)]
        if code and not found:
            raise NotFound(f'This project has no species "{code}".')
        found.sort(key=lambda each: each.species.retired)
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

    def factor(self, survey: Fields) -> float:
        observer = self.observers.get(survey.get("observer", ""))
        return observer.factor(int(survey["date"][:4])) if observer else 1

    def bar_to(self, survey: Fields) -> str | None:
        """Why a survey cannot be a peak, if it cannot."""
        if survey.get("usage") == "01":
            return "it is coded incomplete"
        if survey_total(survey) is None:
            return "fish were present but not counted"
        if not self.lists_observers:
            return None
        observer = self.observers.get(survey.get("observer", ""))
        stream = self.streams.get(survey["stream"])
        if observer and observer.counts_in(
            stream.area if stream else None, int(survey["date"][:4])
        ):
            return None
        return "not by an index observer for that area and year"

    def read_peak(self, peak: State, surveys: Mapping[str, State]) -> PeakCount | None:
        """None for another species' peak, or a withdrawn one that nobody disputes."""
        fields, disputed = peak.fields, bool(peak.rivals)
        if fields["species"] != self.species.code or not ("choice" in fields or disputed):
            return None
        stream, year, choice = fields["stream"], fields["year"], fields.get("choice", {})
        code, raw, survey_id = choice.get("code", "05"), choice.get("count"), choice.get("survey")
        if survey_id is None:
            return PeakCount(stream, year, code, raw, raw, None, None, disputed)
        survey = surveys.get(survey_id)
        if survey is None or survey.deleted or "stream" not in survey.fields:
            fault: str | None = "it was deleted, or has not arrived"
        else:
            said, disputed = survey.fields, disputed or bool(survey.rivals)
            place = said["stream"], said["species"], said.get("date", "")[:4]
            moved = place != (stream, self.species.code, str(year))
            fault = "it is now of another stream, species or year" if moved else self.bar_to(said)
            if not fault:
                raw = survey_total(said) or 0
                count = raw * self.factor(said)
                return PeakCount(stream, year, code, raw, count, survey_id, None, disputed)
        return PeakCount(stream, year, "05", None, None, survey_id, fault, disputed)
