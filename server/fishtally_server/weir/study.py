"""A species' mark-recapture study in one season, from the clips given and the fish examined."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from fishtally_estimators.errors import BadInput
from fishtally_estimators.weir import RecaptureResult, estimate_recapture, statistical_week
from fishtally_estimators.weir.weeks import sunday_of
from fishtally_server.documents import formats
from fishtally_server.weir.season import Season
from fishtally_sync.weir.fieldwork import Fish, Recovery, Tally, WeirDay
from fishtally_sync.weir.office import RecaptureChoice
from fishtally_sync.weir.rules import Clip, WeirSettings, WeirSpecies

RESTS_ON = (Tally, Fish, WeirDay, Recovery, WeirSpecies, WeirSettings, RecaptureChoice)

_estimate = lru_cache(maxsize=64)(estimate_recapture)  # the search for a pooling takes a while


@dataclass(frozen=True)
class Finding:
    """`result` is None where nothing can be estimated, and `troubles` then says why."""

    result: RecaptureResult | None
    troubles: tuple[str, ...] = ()
    choice: RecaptureChoice | None = None


@dataclass
class Study:
    season: Season
    species: WeirSpecies

    @cached_property
    def _given(self) -> list[tuple[dt.date, str, int]]:
        season, code = self.season, self.species.code
        in_hand = [(f.date, f.clip, 1) for f in season.fish if f.clip and f.species == code]
        return sorted(
            in_hand
            + [
                (dt.date.fromisoformat(entry.date), entry.clip, count)
                for entry, count in season.entries.items()
                if entry.clip and entry.species == code and season.passes(entry)
            ]
        )

    @cached_property
    def first_given(self) -> dict[str, dt.date]:
        """By clip, in the order that most of their fish were marked."""
        days: dict[str, list[tuple[int, int]]] = {}
        for day, clip, count in self._given:
            if count > 0:
                days.setdefault(clip, []).append((day.toordinal(), count))
        # By the mean date, so that one clip given on the wrong day does not reorder the strata.
        mean = {c: sum(d * n for d, n in e) / sum(n for _, n in e) for c, e in days.items()}
        return {c: dt.date.fromordinal(days[c][0][0]) for c in sorted(days, key=mean.__getitem__)}

    @cached_property
    def released(self) -> dict[str, int]:
        return {c: sum(n for _, clip, n in self._given if clip == c) for c in self.first_given}

    @cached_property
    def recoveries(self) -> list[Recovery]:
        """Every fish that was handled, whether or not it enters the estimate."""
        found = self.season.snapshot.records(Recovery)
        return [each for each in found if each.species == self.species.code and each.count]

    def too_early(self, recovery: Recovery) -> bool:
        clip = recovery.clip
        return clip is not None and recovery.date < self.first_given.get(clip, dt.date.max)

    @cached_property
    def examined(self) -> list[Recovery]:
        return [each for each in self.recoveries if not each.left_out and not self.too_early(each)]

    @cached_property
    def weeks(self) -> dict[dt.date, str]:
        """The recovery strata: each one's Sunday, and its name."""
        sundays = sorted({sunday_of(each.date) for each in self.examined})
        return {sunday: f"week {statistical_week(sunday)}" for sunday in sundays}

    @cached_property
    def clips(self) -> dict[str, str]:
        """The marking strata: each one's code, and its name."""
        names = {code: self.season.name_of(Clip, code) for code in self.first_given}
        return names if len(set(names.values())) == len(names) else {code: code for code in names}

    def misplaced_clips(self) -> Iterator[str]:
        early = [each for each in self.recoveries if not each.left_out and self.too_early(each)]
        for clip in sorted({each.clip or "" for each in early}):
            found = [each for each in early if each.clip == clip]
            first = self.first_given.get(clip)
            given = f"was first given on {formats.day(first)}" if first else "was never given"
            yield (
                f"The clip “{self.season.name_of(Clip, clip)}” {given}, but is recorded on "
                f"{sum(each.count for each in found):,} fish examined before that, from "
                f"{formats.day(min(each.date for each in found))}. They are left out, and there is "
                "no verdict until the recoveries or the marks are corrected."
            )

    def estimate(self, **by_hand: Any) -> Finding:
        """`by_hand` may hold a `method`, `pool_rows` and `pool_columns`."""
        troubles, settings = tuple(self.misplaced_clips()), self.season.settings
        if not self.clips:
            return Finding(
                None, ("No marks have been released, so there is no estimate.", *troubles)
            )
        if not self.weeks:
            return Finding(None, ("No fish have been examined on the streams yet.", *troubles))
        cells: Counter[tuple[str | None, dt.date]] = Counter()
        for each in self.examined:
            cells[each.clip, sunday_of(each.date)] += each.count
        *marked, unmarked = (tuple(cells[c, w] for w in self.weeks) for c in (*self.clips, None))
        count = self.season.total(self.species.code)
        try:
            result = _estimate(
                tuple(max(marks, 0) for marks in self.released.values()),
                tuple(marked),
                unmarked,
                rows=tuple(self.clips.values()),
                columns=tuple(self.weeks.values()),
                weir_count=None if count is None else max(count, 0),
                goal=self.species.goal_in(self.season.year),
                level=settings.level,
                alpha=settings.alpha,
                cv_objective=settings.cv_objective,
                **by_hand,
            )
        except BadInput as error:
            return Finding(None, (f"There is no estimate: {error.cause.rstrip('.')}.", *troubles))
        return Finding(replace(result, verdict=None) if troubles else result, troubles)

    def official(self) -> Finding:
        """By the biologist's choice where there is one, and otherwise by the decision rule."""
        choice = self.season.snapshot.get(RecaptureChoice, self.season.year, self.species.code)
        if choice is None or choice.method == "rule":
            return replace(self.estimate(), choice=choice)
        if choice.method == "chapman":
            return replace(self.estimate(method="chapman"), choice=choice)
        weeks = [sunday.isoformat() for sunday in self.weeks]
        if choice.pool_rows.keys() >= set(self.clips) and choice.pool_columns.keys() >= set(weeks):
            rows = tuple(choice.pool_rows[clip] for clip in self.clips)
            columns = tuple(choice.pool_columns[week] for week in weeks)
            return replace(self.estimate(pool_rows=rows, pool_columns=columns), choice=choice)
        by_rule = self.estimate()
        stale = (
            "A pooling was chosen by hand, but there are now strata that it does not cover. The "
            "decision rule is used until the choice is made again."
        )
        return replace(by_rule, troubles=(*by_rule.troubles, stale))


def studies(season: Season) -> list[Study]:
    """One for each species that is marked, or was."""
    every = (Study(season, species) for species in season.species.values())
    return [each for each in every if each.species.mark_every or each.released or each.recoveries]
