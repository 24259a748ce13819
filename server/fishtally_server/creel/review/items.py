"""An item of the review queue, and the topics that items fall under."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from fishtally_server.creel.calendar import Shift
from fishtally_server.creel.reports.view import place
from fishtally_server.creel.sample import Sample
from fishtally_server.documents import formats
from fishtally_server.spans import parse_day
from fishtally_sync.merge import State

Work = dict[Shift, list[State]]


class Topic(NamedTuple):
    title: str
    advice: str


TOPICS = {
    "unknown_section": Topic("Unknown sections", "Left out until the section is corrected."),
    "closed_day": Topic("Work on closed days", "Left out. Correct the date, or the calendar."),
    "clock": Topic("Wrong phone clocks", "Dates and times from these phones may be wrong."),
    "duplicate": Topic("Likely duplicates", "Exclude the extra record, or accept both."),
    "twice": Topic("Parties interviewed twice", "Keep the later interview, which has it all."),
    "hours": Topic("Unlikely hours", "A wrong start time makes the catch rate wrong."),
    "rate": Topic("Unlikely catch rates", "One party like this can move a month's harvest."),
    "length": Topic("Unlikely lengths", "Often centimetres or inches typed as millimetres."),
    "count": Topic("Unlikely counts", "Look for a slip of the finger."),
    "unscheduled": Topic("Unscheduled work", "Days that were not drawn can bias the estimates."),
    "missed_count": Topic("Missed counts", "With one count, a day's own variance is unknown."),
    "no_count": Topic("Interviews with no count", "They serve only days that borrow a rate."),
    "no_interview": Topic("Anglers counted, none interviewed", "The day has no rate of its own."),
    "one_interview": Topic("One interview", "The day's catch rests on a single party."),
    "late_count": Topic("Counts off schedule", "Counts are unbiased only at their drawn times."),
    "checkpoint": Topic("Checkpoints far off schedule", "A clerk who lingers undercounts."),
    "thin_stratum": Topic("Strata with under two days", "Their precision is not measured."),
}


@dataclass(frozen=True)
class Item:
    topic: str
    text: str
    records: Sequence[State] = ()
    """Those that it is about, which can be corrected or excluded."""
    section: str | None = None
    date: str | None = None
    period: str | None = None
    subject: str = ""
    """What tells it from others of its topic, where its place and records do not."""

    @classmethod
    def at(cls, shift: Shift, topic: str, text: str, records: Sequence[State] = ()) -> Self:
        return cls(topic, text, records, *shift)

    def where(self, sample: Sample) -> str:
        when = self.date and formats.day(parse_day(self.date), weekday=True, year=False)
        return place(sample, self.section, when, self.period)

    def finding(self, sample: Sample) -> str:
        return ": ".join(filter(None, [self.where(sample), self.text]))

    @cached_property
    def key(self) -> str:
        """It changes with the facts, so an accepted item comes back if they do.

        Decisions store it, so it rests on the text's numbers and never on its words.
        """
        ids = sorted(record.id for record in self.records)
        numbers = re.findall(r"\d+(?:\.\d+)?", self.text.replace(",", ""))
        facts = [self.topic, self.subject, numbers, self.section, self.date, self.period, ids]
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:32]
