"""One species' index over the years: final years as they were stored, and open ones worked out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fishtally_estimators.index import Total
from fishtally_estimators.index.estimate import index_of
from fishtally_estimators.index.peak_table import PeakTable, read_streams
from fishtally_estimators.index.results import known
from fishtally_server.errors import NotFound
from fishtally_server.index.rules import PeakCount, Rules
from fishtally_server.index.versions import Versions
from fishtally_sync.index.finals import FinalStream, FinalYear
from fishtally_sync.index.registers import GROUPINGS, SCALE_NAMES

Unit = tuple[str, str]
"""A scale, and a unit's name at that scale."""
REGION: Unit = ("all", "all")


@dataclass
class IndexYear:
    """The lists have a place for each of the series' streams."""

    year: int
    counts: Sequence[float | None]
    raw: Sequence[float | None]
    codes: Sequence[str]
    surveys: Sequence[str | None]
    totals: Mapping[Unit, Total]
    level: float
    block: bool
    final: FinalYear | None = None
    recovered: Sequence[float | None] = ()

    @classmethod
    def stored(cls, final: FinalYear) -> "IndexYear":
        totals: dict[Unit, Total] = {
            (t.scale, t.unit): Total(year=final.year, **vars(t)) for t in final.totals
        }
        cells = final.counts, final.raw, final.codes, final.surveys
        return cls(final.year, *cells, totals, final.level, final.block, final)

    @property
    def status(self) -> str:
        return "final" if self.final else "provisional"


@dataclass
class Series:
    rules: Rules
    versions: Versions
    version: int
    streams: Sequence[FinalStream]
    years: dict[int, IndexYear]
    peaks: Sequence[PeakCount] = ()
    """Those of the open years."""
    warnings: list[str] = field(default_factory=list)
    unaccepted: dict[int, int] = field(default_factory=dict)
    """For the open years that were looked at, how many streams' proposed peaks are waiting."""

    @cached_property
    def places(self) -> dict[str, int]:
        return {stream.code: place for place, stream in enumerate(self.streams)}

    @cached_property
    def units(self) -> dict[Unit, list[int]]:
        return units_of(self.streams)

    @property
    def open_years(self) -> list[IndexYear]:
        return [year for year in self.years.values() if not year.final]

    @property
    def last_final(self) -> int:
        return max((year.year for year in self.years.values() if year.final), default=0)

    def year(self, text: str | int = "") -> IndexYear:
        """By default the latest."""
        wanted = str(text or max(self.years, default=""))
        for year in self.years.values():
            if str(year.year) == wanted:
                return year
        span = f"It runs from {min(self.years)} to {max(self.years)}." if self.years else ""
        raise NotFound(f"There is no index for {wanted}, which has no peaks yet. {span}".strip())


def units_of(streams: Sequence[FinalStream]) -> dict[Unit, list[int]]:
    """Each unit's places among the streams, the widest scale first."""
    units: dict[Unit, list[int]] = {REGION: list(range(len(streams)))}
    for scale in list(SCALE_NAMES)[1:]:
        named = [(getattr(stream, scale) or "", n) for n, stream in enumerate(streams)]
        # District 2 comes before district 10.
        for name, place in sorted(named, key=lambda n: n[0].zfill(9) if n[0].isdigit() else n[0]):
            if name:
                units.setdefault((scale, name), []).append(place)
    return units


def registered_streams(rules: Rules) -> list[FinalStream]:
    """In the estimator's order."""
    listed = [
        stream
        for _, stream in sorted(rules.streams.items())
        if stream.in_index and not stream.retired
    ]
    return [FinalStream(**{k: getattr(s, k) for k in FinalStream.model_fields}) for s in listed]


def final_series(rules: Rules, version: int | None = None) -> Series:
    """A version's final years alone."""
    versions = Versions(rules.snapshot, rules.species.code)
    version = version or versions.newest
    streams = versions.streams(version) or registered_streams(rules)
    years = {final.year: IndexYear.stored(final) for final in versions.finals(version)}
    return Series(rules, versions, version, streams, years)


def whole_series(rules: Rules, peaks: Iterable[PeakCount], through: int | None = None) -> Series:
    """The newest version, with each open year that has a peak, as far as `through`."""
    series = final_series(rules)
    first, last = series.last_final + 1, through or 9999
    series.peaks = [peak for peak in peaks if first <= peak.year <= last]
    counted = [p for p in series.peaks if p.count is not None and p.stream in series.places]
    if counted:
        _add_open_years(series, counted)
    return series


def _add_open_years(series: Series, peaks: Sequence[PeakCount]) -> None:
    finals, size = list(series.years.values()), len(series.streams)
    cells: dict[int, list[PeakCount | None]] = {
        year: [None] * size for year in sorted({peak.year for peak in peaks})
    }
    for peak in peaks:
        cells[peak.year][series.places[peak.stream]] = peak
    fixed = np.array([year.counts for year in finals], float).reshape(-1, size)
    was_imputed = np.array([year.codes for year in finals], str).reshape(-1, size) == "05"
    fresh = np.array([[peak and peak.count for peak in row] for row in cells.values()], float)
    counts = np.vstack([np.where(was_imputed, np.nan, fixed), fresh]).T
    years = np.array([*series.years, *cells])
    listed = {name: [getattr(s, name) for s in series.streams] for name in GROUPINGS}
    table = PeakTable(read_streams({"stream": list(series.places), **listed}), years, counts)

    settings = series.rules.settings
    block = max(settings.block_through or series.versions.block_through() or 9999, int(years[0]))
    result = index_of(table, block_through=block, level=settings.level, final=fixed.T)
    series.warnings = list(result.warnings)
    totals: dict[int, dict[Unit, Total]] = {year: {} for year in result.years}
    for total in result.index:
        totals[total.year][total.scale, total.unit] = total
    values, recovered = (known(m.T[len(finals) :]) for m in (result.counts, result.recovered))
    for (year, row), value, hidden in zip(cells.items(), values, recovered, strict=True):
        series.years[year] = IndexYear(
            year,
            value,
            raw=[peak.raw if peak else None for peak in row],
            codes=[peak.code if peak else "05" for peak in row],
            surveys=[peak.survey if peak else None for peak in row],
            totals=totals[year],
            level=settings.level,
            block=not finals and year <= block,
            recovered=hidden,
        )
