"""The yearly round's two deliberate acts, and what differs before and after them."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import isclose

from fishtally_server import clock
from fishtally_server.errors import BadRequest
from fishtally_server.index.rules import PeakCount
from fishtally_server.index.series import Series
from fishtally_sync import changes, limits
from fishtally_sync.changes import Change
from fishtally_sync.index.finals import FinalStreams, FinalYear, Reopening


def seal(series: Series) -> str:
    """Stands for the open years as they were reviewed, so that nothing else gets finalized."""
    years = [(y.year, y.counts, y.codes, y.surveys, y.level, y.block) for y in series.open_years]
    streams = [stream.model_dump() for stream in series.streams]
    return hashlib.sha256(json.dumps([series.version, streams, years]).encode()).hexdigest()


def finalize(series: Series, by: str) -> list[Change]:
    """Makes all of the series' open years final."""
    if not series.open_years:
        raise BadRequest("There is no open year with a peak, so nothing was finalized.")
    if disputed := [p for p in series.peaks if p.disputed and p.stream in series.places]:
        raise BadRequest(
            f"The {disputed[0].year} peak of {disputed[0].stream} is in conflict. Settle it first."
        )
    snapshot = series.rules.snapshot
    key = {"species": series.rules.species.code, "version": series.version}
    at = clock.now().astimezone(snapshot.general.zone).replace(microsecond=0)
    stamp = {"by": by, "at": at, "data_version": snapshot.version}
    stamp["held_changes"] = series.rules.held_changes
    made = []
    if not series.last_final:
        made.append(changes.create(FinalStreams.read(key | {"streams": series.streams})))
    for year in series.open_years:
        kept = ("year", "block", "level", "counts", "raw", "codes", "surveys")
        totals = [
            {name: value for name, value in vars(total).items() if name != "year"}
            for total in year.totals.values()
        ]
        fields = {name: getattr(year, name) for name in kept} | {"totals": totals}
        made.append(changes.create(FinalYear.read(key | stamp | fields)))
    return made


def reopenable(series: Series) -> list[int]:
    """History was imputed as one block, so it can only be reopened from its first year."""
    finals = [year for year in series.years.values() if year.final]
    return [year.year for year in finals if not year.block or year is finals[0]]


def reopen(series: Series, first_year: int, reason: str, by: str) -> Change:
    """Later years were imputed against this one, so they open with it."""
    if first_year not in reopenable(series):
        raise BadRequest(f"{first_year} is not a final year that the index can be reopened from.")
    if not 0 < len(reason.strip()) <= limits.NOTE_LENGTH:
        raise BadRequest(f"Give the reason for reopening, in up to {limits.NOTE_LENGTH:,} letters.")
    at = clock.now().astimezone(series.rules.snapshot.general.zone).replace(microsecond=0)
    key = {"species": series.rules.species.code, "version": series.version + 1}
    said = {"first_year": first_year, "reason": reason.strip(), "by": by, "at": at}
    return changes.create(Reopening.read(key | said))


@dataclass(frozen=True)
class Value:
    count: float | None
    code: str


@dataclass(frozen=True)
class Difference:
    """None is a stream or year that is not there at all."""

    stream: str
    year: int
    before: Value | None
    after: Value | None

    @property
    def knock_on(self) -> bool:
        """Whether it moved only because it is imputed from cells that did."""
        return bool(self.before and self.after and self.before.code == self.after.code == "05")

    @property
    def fish(self) -> float:
        before, after = ((each and each.count) or 0 for each in (self.before, self.after))
        return after - before


def agree(one: float | None, other: float | None) -> bool:
    return one == other if one is None or other is None else isclose(one, other, abs_tol=1e-6)


def _values(series: Series, years: Iterable[int]) -> dict[tuple[str, int], Value]:
    return {
        (stream, year): Value(count, code)
        for year in years
        if (figures := series.years.get(year))
        for stream, count, code in zip(series.places, figures.counts, figures.codes, strict=True)
    }


def differences(before: Series, after: Series) -> Iterator[Difference]:
    """Over the years that `before` spans."""
    years = [year for year in {**before.years, **after.years} if year <= before.last_final]
    old, new = _values(before, years), _values(after, years)
    for cell in {**old, **new}:
        was, now = old.get(cell), new.get(cell)
        if not (was and now and was.code == now.code and agree(was.count, now.count)):
            yield Difference(*cell, was, now)


def late_data(series: Series, peaks: Iterable[PeakCount], years: range) -> list[Difference]:
    """The counts of final years that today's records would give otherwise."""
    finals = [year for year in series.years if year in years and year <= series.last_final]
    stored = _values(series, finals)
    now = {
        (peak.stream, peak.year): Value(peak.count, peak.code)
        for peak in peaks
        if peak.year in years and peak.year <= series.last_final
        if peak.count is not None and peak.stream in series.places
    }
    late = []
    for cell in {**stored, **now}:
        was, count = stored.get(cell), now[cell].count if cell in now else None
        if not agree(was.count if was and was.code != "05" else None, count):
            late.append(Difference(*cell, was, now.get(cell, Value(None, "05"))))
    return late
