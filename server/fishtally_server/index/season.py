"""One year's surveys, stream by stream, and the choosing of peaks from them."""

import datetime as dt
from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from fishtally_estimators.index import propose_peak
from fishtally_server.errors import BadRequest
from fishtally_server.index.rules import PeakCount, Rules
from fishtally_server.storage.snapshot import Snapshot
from fishtally_sync import changes
from fishtally_sync.changes import Change
from fishtally_sync.index.fieldwork import IndexSurvey, Peak
from fishtally_sync.merge import State
from fishtally_sync.records import Fields

Status = Literal["disputed", "faulty", "proposed", "unusable", "unsurveyed", "imputed", "chosen"]


@dataclass(frozen=True)
class Counted:
    """A survey as the index sees it."""

    state: State
    raw: int | None
    factor: float
    bar: str | None
    """Why it cannot be a peak."""

    @property
    def fields(self) -> Fields:
        return self.state.fields

    @property
    def day(self) -> dt.date:
        return dt.date.fromisoformat(self.fields["date"])

    @property
    def adjusted(self) -> float | None:
        return None if self.raw is None else self.raw * self.factor


@dataclass
class StreamYear:
    stream: str
    species: str
    year: int
    surveys: list[Counted]
    """In order of date."""
    state: State | None
    peak: PeakCount | None

    @cached_property
    def proposal(self) -> Counted | None:
        usable = [survey for survey in self.surveys if not survey.bar]
        if len(usable) < 2:
            return usable[0] if usable else None
        return usable[propose_peak({"total": [survey.adjusted for survey in usable]}) or 0]

    @property
    def status(self) -> Status:
        if self.state and self.state.rivals:
            return "disputed"
        if self.peak:
            return (
                "faulty" if self.peak.fault else "imputed" if self.peak.code == "05" else "chosen"
            )
        if any(not survey.bar for survey in self.surveys):
            return "proposed"
        return "unusable" if self.surveys else "unsurveyed"

    @property
    def undecided(self) -> bool:
        """Whether someone has yet to look: there is a choice to make or to mend."""
        return self.status in ("disputed", "faulty", "proposed")

    @property
    def outdone(self) -> bool:
        """Whether a usable survey is larger than the peak."""
        count = self.peak.count if self.peak else None
        usable = (survey.adjusted or 0 for survey in self.surveys if not survey.bar)
        return count is not None and max(usable, default=0) > count

    @property
    def marked(self) -> list[Fields]:
        """The choice in use, and then any that are in conflict with it."""
        state = self.state
        found = [state.value("choice"), *state.rivals.get("choice", ())] if state else []
        return [choice or {} for choice in found]

    def accept(self, survey_id: str, code: str) -> Change:
        survey = next((each for each in self.surveys if each.state.id == survey_id), None)
        if survey is None or survey.bar:
            why = survey.bar if survey else f"it is no longer a survey of {self.stream}"
            raise BadRequest(f"That survey cannot be the peak: {why}.")
        return self.decide({"code": code, "count": survey.raw, "survey": survey_id})

    def decide(self, choice: dict[str, Any] | None) -> Change:
        """None withdraws the peak. Any decision settles a conflict over it."""
        key = {"stream": self.stream, "species": self.species, "year": self.year}
        if self.state is None:
            return changes.create(Peak.read(key | {"choice": choice}))
        if self.state.rivals:
            return changes.new_change("settle", "peak", self.state.id, set={"choice": choice})
        return changes.edit("peak", self.state.id, self.state.fields, key | {"choice": choice})


@dataclass
class Season:
    rules: Rules
    year: int
    streams: dict[str, StreamYear]
    """Every stream of the register, and any other that was surveyed."""

    def unaccepted(self, streams: Container[str]) -> int:
        """How many of these streams have a usable survey and no peak."""
        return sum(s.status == "proposed" for code, s in self.streams.items() if code in streams)

    @classmethod
    def of(cls, rules: Rules, loaded: Snapshot, year: int) -> "Season":
        """`loaded` holds that year's surveys and peaks alone."""
        species, surveys = rules.species.code, loaded.states(IndexSurvey)
        counted: dict[str, list[Counted]] = defaultdict(list)
        for state in sorted(surveys.values(), key=lambda each: (each.fields["date"], each.id)):
            if (said := state.fields)["species"] == species:
                counted[said["stream"]].append(Counted(state, *rules.weigh(said)))
        own = (each for each in loaded.states(Peak).values() if each.fields["species"] == species)
        peaks = {state.fields["stream"]: state for state in own}
        streams = {}
        for code in dict.fromkeys([*rules.streams, *counted, *peaks]):
            marked = peaks.get(code)
            peak = rules.peak_among(marked, surveys) if marked else None
            streams[code] = StreamYear(code, species, year, counted[code], marked, peak)
        return cls(rules, year, streams)
