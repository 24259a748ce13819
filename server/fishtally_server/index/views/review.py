"""What to look at before finalizing, and what differs between versions."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fishtally_server.documents import Block, Cell, Column, Note, Notice, Table, formats, right
from fishtally_server.index.finalizing import Difference, Value, agree
from fishtally_server.index.rules import Rules
from fishtally_server.index.season import Season
from fishtally_server.index.series import REGION, IndexYear, Series
from fishtally_server.index.views.wording import CODE_NOTE, link, stream_cell, unit_name

MOST_ROWS = 200


class Outlier(NamedTuple):
    stream: str
    year: int
    value: Value
    usual: float
    why: str


def outliers(series: Series) -> list[Outlier]:
    """Of the open years, those that weigh most on the index first."""
    factor = series.rules.settings.outlier_factor
    counted = zip(*(year.raw for year in series.years.values()), strict=True)
    largest = [max(filter(None, raws), default=0) for raws in counted]
    found = []
    for year in series.open_years:
        cells = zip(series.places, year.counts, year.codes, year.recovered, largest, strict=True)
        for stream, count, code, usual, most in cells:
            why = None
            if count is None:
                continue
            if code == "05" and count > most > 0:
                usual, why = most, "imputed above its largest peak"
            elif usual and count > usual * factor:
                why = f"{count / usual:,.0f} times what was expected"
            elif usual and count < usual / factor:
                why = f"{formats.percent(count / usual)} of what was expected"
            if why and usual:
                found.append(Outlier(stream, year.year, Value(count, code), usual, why))
    return sorted(found, key=lambda each: -abs((each.value.count or 0) - each.usual))


def _shortened(size: int, most: int = MOST_ROWS) -> list[Note]:
    return [Note(f"The largest {most} of {size:,}.")] if size > most else []


def outlier_table(series: Series, most: int = 30) -> Table:
    found = outliers(series)
    how = "A peak is set against what it is imputed as when hidden. Check these for slips."
    return Table(
        ["Stream", "Year", "Code", *right("Value", "Compared with"), "Why"],
        [
            [
                stream_cell(series.rules, stream, year),
                *(str(year), value.code, formats.number(value.count)),
                *(formats.estimate(usual), why),
            ]
            for stream, year, value, usual, why in found[:most]
        ],
        caption="Outliers",
        notes=[*_shortened(len(found), most), Note(how)] if found else [],
        empty="No value stands out.",
    )


def imputed_table(series: Series, year: IndexYear) -> Table:
    places = [place for place, code in enumerate(year.codes) if code == "05"]
    places.sort(key=lambda place: -(float("inf") if (n := year.counts[place]) is None else n))
    return Table(
        ["Stream", "Stock group", "Code", *right("Imputed value")],
        [
            [
                stream_cell(series.rules, series.streams[place].code, year.year),
                series.streams[place].stock_group or "",
                "05",
                formats.number(year.counts[place]),
            ]
            for place in places
        ],
        caption=f"Imputed in {year.year}",
        empty="Every stream has a peak.",
    )


@dataclass
class Unfinished:
    """Work on peaks that finalizing would pass over, as numbers of streams by year."""

    series: Series
    waiting: Counter[int] = field(default_factory=Counter)
    outdone: Counter[int] = field(default_factory=Counter)

    def look_at(self, season: Season) -> None:
        streams = [each for code, each in season.streams.items() if code in self.series.places]
        self.waiting += Counter({season.year: season.unaccepted(self.series.places)})
        self.outdone.update(season.year for each in streams if each.outdone)

    def notices(self) -> Iterator[Notice]:
        rules = self.series.rules
        if self.waiting:
            yield Notice(
                "Streams with a usable survey and no peak would be imputed: "
                f"{_by_year(self.waiting)}.",
                title="Peaks to accept",
                link=link(rules, "/peaks", year=max(self.waiting)),
            )
        if skipped := [year for year in sorted(self.waiting) if year not in self.series.years]:
            years = ", ".join(map(str, skipped))
            yield Notice(f"With no peak at all, {years} would be left out of the index.", "bad")
        if self.outdone:
            yield Notice(
                f"Streams with a usable survey larger than their peak: {_by_year(self.outdone)}.",
                "info",
                "Larger surveys",
                link(rules, "/peaks", year=max(self.outdone), show="all"),
            )


def _by_year(streams: Counter[int]) -> str:
    return ", ".join(f"{number:,} in {year}" for year, number in sorted(streams.items()))


def _value(value: Value | None) -> str:
    if value is None:
        return "not in the index"
    count = "no count" if value.count is None else formats.number(value.count)
    return f"{count} ({value.code})"


def difference_table(
    rules: Rules, found: Sequence[Difference], caption: str, headings: tuple[str, str], empty: str
) -> Table:
    largest = sorted(found, key=lambda each: -abs(each.fish))[:MOST_ROWS]
    return Table(
        ["Stream", "Year", *right(*headings)],
        [
            [
                stream_cell(rules, each.stream, each.year),
                *(str(each.year), _value(each.before), _value(each.after)),
            ]
            for each in largest
        ],
        caption=caption,
        notes=[*_shortened(len(found)), Note(CODE_NOTE)] if found else [],
        empty=empty,
    )


def comparison(before: Series, after: Series, found: Sequence[Difference]) -> list[Block]:
    """The totals that moved, the peaks that moved them, and the imputed values that followed."""
    headings = f"Version {before.version}", f"Version {after.version}"
    rules, units = after.rules, {**before.units, **after.units}
    moved: dict[bool, list[tuple[float, list[str | Cell]]]] = {True: [], False: []}
    for year in sorted({**before.years, **after.years}, reverse=True):
        for unit in units if year <= before.last_final else ():
            totals = [
                s.years[year].totals.get(unit) if year in s.years else None for s in (before, after)
            ]
            old, new = (total.index if total else None for total in totals)
            if not agree(old, new):
                change = new / old - 1 if old and new is not None else None
                cells: list[str | Cell] = [
                    *(unit_name(unit), str(year)),
                    *(formats.number(t.index) if t else "not in the index" for t in totals),
                    formats.percent(change, 2, signed=True),
                ]
                moved[unit == REGION].append((1e9 if change is None else abs(change), cells))
    columns: list[str | Column] = ["Unit", "Year", *right(*headings, "Change")]
    parts = [cells for _, cells in sorted(moved[False], key=lambda each: -each[0])]
    causes, effects = ([d for d in found if d.knock_on is wanted] for wanted in (False, True))
    return [
        Table(
            columns,
            [cells for _, cells in moved[True]],
            caption="The region’s totals",
            empty="None of them differs.",
        ),
        difference_table(rules, causes, "Peaks that differ", headings, "No peak differs."),
        Table(
            columns,
            parts[:MOST_ROWS],
            caption="Units’ totals",
            notes=_shortened(len(parts)),
            empty="None of them differs.",
        ),
        difference_table(rules, effects, "Imputed values that followed", headings, "None moved."),
    ]
