"""A sample's estimates, each with every flag that it rests on."""

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from typing import Any

from fishtally_estimators.creel import CreelResult, Estimate, build_effort_model, estimate_creel
from fishtally_estimators.errors import BadInput
from fishtally_server.creel.caveats import Caveat, find_caveats
from fishtally_server.creel.flags import MEANINGS
from fishtally_server.creel.sample import Columns, Sample, rows_where
from fishtally_server.errors import BadRequest
from fishtally_sync.creel.methods import EffortShare
from fishtally_sync.creel.registers import Mark


class Analysis:
    """Days after today are not estimated, so a month in progress is the month so far."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.calendar = sample.calendar_columns(through=sample.today)
        try:
            self.result = self.run() if self.calendar["date"] else None
        except BadInput as error:
            raise BadRequest(f"No estimate can be made. In the {error}.") from error

    def run(
        self, month: str | None = None, only: Collection[str] | None = None, **changed: Any
    ) -> CreelResult:
        """For the season or one month, all species or `only` some, with any settings `changed`."""
        sample = self.sample
        options = sample.settings.model_dump(exclude={"unscheduled", "single_count"})
        marks = [mark.code for mark in sample.snapshot.records(Mark) if mark.hatchery]
        calendar, counts, interviews, catch = self._tables(month)
        if only is not None:
            catch = rows_where(catch, [species in only for species in catch["species"]])
        return estimate_creel(
            calendar, counts, interviews, catch, hatchery_marks=marks, **options | changed
        )

    def _tables(self, month: str | None) -> tuple[Columns, Columns, Columns, Columns]:
        counts, interviews, catch = self.sample.tables
        if month is None:
            return self.calendar, counts, interviews, catch
        calendar, counts, interviews = (
            rows_where(table, [str(date).startswith(month) for date in table["date"]])
            for table in (self.calendar, counts, interviews)
        )
        parties = set(interviews["id"])
        wanted = [party in parties for party in catch["interview"]]
        return calendar, counts, interviews, rows_where(catch, wanted)

    @cached_property
    def effort_model(self) -> Columns | None:
        """The imported one, if there is one."""
        shares = self.sample.snapshot.records(EffortShare)
        columns = {name: [getattr(s, name) for s in shares] for name in EffortShare.model_fields}
        return columns if shares else None

    def single_count(self, month: str | None) -> CreelResult:
        calendar, _, interviews, _ = self._tables(month)
        return self.run(
            month, effort_model=self.effort_model or build_effort_model(calendar, interviews)
        )

    def get(self, quantity: str, **keys: str | None) -> Estimate | None:
        try:
            return self.result.get(quantity, **keys) if self.result else None
        except KeyError:
            return None

    @cached_property
    def own_caveats(self) -> list[Caveat]:
        return find_caveats(self.sample)

    @cached_property
    def caveats(self) -> list[Caveat]:
        """With those of the estimators."""
        return self.own_caveats + [
            Caveat(each.flag, each.section, each.month, each.day_type, each.period, each.date)
            for each in (self.result.warnings if self.result else ())
        ]

    @cached_property
    def _by_place(self) -> dict[tuple[str | None, str | None], list[Caveat]]:
        """By the section and month of an estimate, with one caveat for each flag and stratum."""
        found = defaultdict(list)
        for c in dict.fromkeys(
            Caveat(c.flag, c.section, c.month, c.day_type, c.period, None, c.catch_only)
            for c in self.own_caveats
        ):
            sections = [c.section] if c.section else list(self.sample.sections)
            months = [c.month] if c.month else list(self.sample.last_days)
            for section in (None, *sections):
                for month in (None, *months):
                    found[section, month].append(c)
        return found

    def flags(self, estimate: Estimate) -> list[str]:
        """Gravest first."""
        nearby = self._by_place.get((estimate.section, estimate.month), ())
        found = {*estimate.flags, *(each.flag for each in nearby if each.touches(estimate))}
        return [str(flag) for flag in MEANINGS if flag in found]
