"""What became of each scheduled day."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from fishtally_server.creel.calendar import Shift
from fishtally_server.creel.sample import Sample, is_finished
from fishtally_sync.changes import Change, edit
from fishtally_sync.creel.fieldwork import Count, MissedDay
from fishtally_sync.merge import State

Status = Literal["done", "uncounted", "missed", "overdue", "coming"]
STATUS_WORDS: dict[Status, str] = {
    "done": "Done",
    "uncounted": "No finished count",
    "missed": "Missed",
    "overdue": "Nothing received",
    "coming": "To come",
}


@dataclass(frozen=True)
class Duty:
    """An assignment, and how it stands."""

    state: State
    shift: Shift
    status: Status
    reason: str
    """Why it was missed."""
    replacement: State | None

    @property
    def date(self) -> dt.date:
        return dt.date.fromisoformat(self.shift.date)

    @property
    def clerk(self) -> str:
        return str(self.state.fields.get("clerk", ""))

    @property
    def is_replacement(self) -> bool:
        return "replaces" in self.state.fields

    def assigned_to(self, clerk: str | None) -> Change:
        """Only the clerk is set, so the drawn times cannot change."""
        state = self.state
        return edit(state.type, state.id, state.fields, state.fields | {"clerk": clerk})


def duties(sample: Sample, month: str | None = None) -> list[Duty]:
    """In order of date. A superseded assignment is among them only if it was worked."""
    missed = {Shift.of(state.fields): state.fields["reason"] for state in sample.within(MissedDay)}
    live = [state for state in sample.assignments.values() if not state.fields.get("superseded")]
    replacements = {state.fields.get("replaces"): state for state in live}
    found = []
    for shift, state in sample.assignments.items():
        work = sample.work.get(shift, [])
        if month not in (None, shift.month) or (state.fields.get("superseded") and not work):
            continue
        status: Status
        if any(each.type == Count.record_type and is_finished(each.fields) for each in work):
            status = "done"
        elif shift in missed:
            status = "missed"
        elif shift.date >= sample.today.isoformat():
            status = "coming"
        else:
            status = "uncounted" if work else "overdue"
        found.append(Duty(state, shift, status, missed.get(shift, ""), replacements.get(state.id)))
    order = {code: place for place, code in enumerate(sample.sections)}
    return sorted(
        found, key=lambda d: (d.shift.date, order.get(d.shift.section, 0), d.shift.period or "")
    )
