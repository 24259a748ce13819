"""The weir's counts by day and by week, and the days that are unknown."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence

from fishtally_estimators.weir import statistical_week
from fishtally_estimators.weir.weeks import sunday_of
from fishtally_server.documents import (
    Block,
    Cell,
    LineChart,
    Note,
    Notice,
    Point,
    Row,
    Series,
    Table,
    formats,
    right,
)
from fishtally_server.spans import Span
from fishtally_server.weir.season import Season
from fishtally_server.weir.views.wording import stretches
from fishtally_sync.streams import Stream, StreamSurvey
from fishtally_sync.weir.fieldwork import COUNTED_LIVE, WeirDay
from fishtally_sync.weir.rules import CountType, Reach, WeirSpecies

STATUS = {
    "tight": Cell("Fish-tight"),
    "leaky": Cell("Not fish-tight", emphasis="warn"),
    "out": Cell("Not running", emphasis="warn"),
    "open": Cell("Not closed", emphasis="muted"),
    "missing": Cell("No record", emphasis="bad"),
}
_GAPS = {
    "missing": "with no record",
    "out": "when the weir did not run",
    "leaky": "when the weir was not fish-tight",
}
_NO_COUNT = Cell("–", emphasis="muted")
_DASH = Note("A dash is not a zero: there is no count, or none of the species had yet come.")


def _heading(season: Season, code: str, maturity: str) -> str:
    return season.species[code].name + {"jack": " jacks", "smolt": " smolt"}.get(maturity, "")


def _sum(counts: dict[dt.date, int], days: Sequence[dt.date]) -> str | Cell:
    known = [counts[day] for day in days if day in counts]
    return formats.number(sum(known)) if known else _NO_COUNT


def _tallies_link(season: Season, day: dt.date) -> str:
    return f"{season.snapshot.project.url}/records?type=tally&from={day}&to={day}"


def gap_notices(season: Season) -> list[Notice]:
    link = f"{season.snapshot.project.url}/weir/counts?year={season.year}"
    notices = [
        Notice(
            f"{formats.plural(len(days), 'day')} {words}: {stretches(days)}. Fish may have passed "
            "uncounted, and none are filled in.",
            title=STATUS[status].text,
            link=link,
        )
        for status, words in _GAPS.items()
        if (days := season.days_that_are(status))
    ]
    if days := season.days_that_are("open"):
        text = f"{formats.plural(len(days), 'day')} counted but not closed: {stretches(days)}."
        notices.append(Notice(text, "info", "Not closed", link))
    if season.days_cut_short > 7:
        text = (
            f"The records end on {formats.day(season.days[-1])}, {season.days_cut_short} days "
            "before the planned closing. If the weir ran on, a phone has yet to sync."
        )
        notices.append(Notice(text, "warn", "Ended early", link))
    if ahead := sorted(day for day in season.worked if day > season.snapshot.today):
        text = (
            f"Some records are dated in the future: {stretches(ahead)}. Check the phones' clocks."
        )
        notices.append(Notice(text, "bad", "Wrong dates", link))
    return notices


def weekly_table(season: Season) -> Table:
    counts = [season.daily(*group) for group in season.groups]
    weeks: dict[dt.date, list[dt.date]] = {}
    for day in season.days:
        weeks.setdefault(sunday_of(day), []).append(day)
    rows: list[Row] = []
    for days in weeks.values():
        gaps = any(season.status(day) in _GAPS for day in days)
        dates = Cell(stretches([*Span(days[0], days[-1], "week").days]), mark="*" * gaps)
        rows.append(Row([str(statistical_week(days[0])), dates, *(_sum(c, days) for c in counts)]))
    rows += [Row(["", "Season", *(_sum(c, season.days) for c in counts)], "total")] * bool(rows)
    gap = Note("Has days with no record, or when the weir was out or not fish-tight.", "*")
    return Table(
        ["Week", "Dates", *right(*(_heading(season, *group) for group in season.groups))],
        rows,
        caption="Counts by statistical week",
        notes=[_DASH, *[gap] * any(season.status(day) in _GAPS for day in season.days)],
        empty="Nothing has been counted at the adult weir yet.",
    )


def _conditions(close: WeirDay | None, *, us: bool) -> list[str]:
    def shown(value: float | None, scale: float, offset: float = 0, decimals: int = 1) -> str:
        return "" if value is None else formats.number(value * scale + offset, decimals)

    if close is None:
        return [""] * 4
    degrees, depth = ((1.8, 32, 1), (1 / 25.4, 0, 2)) if us else ((1, 0, 1), (1, 0, 0))
    return [
        *(shown(value, *degrees) for value in (close.water_c, close.air_c)),
        *(shown(value, *depth) for value in (close.height_mm, close.rain_mm)),
    ]


def daily_table(season: Season, days: Sequence[dt.date]) -> Table:
    counts = [season.daily(*group) for group in season.groups]
    url, us = season.snapshot.project.url, season.snapshot.general.units == "us"
    degrees, depth = ("°F", "in") if us else ("°C", "mm")
    rows, notes = [], [_DASH]
    for day in days:
        close, status = season.closes.get(day), STATUS[season.status(day)]
        link = f"records/{WeirDay.id_for(day)}" if close else f"add/weir_day?date={day}"
        mark = ""
        if close and close.note:
            notes.append(Note(close.note, mark := str(len(notes))))
        date = formats.day(day, year=False, weekday=True)
        cells: list[str | Cell] = [
            Cell(date, _tallies_link(season, day)),
            *(_sum(each, [day]) for each in counts),
            Cell(status.text, f"{url}/{link}", status.emphasis, mark),
            *_conditions(close, us=us),
        ]
        rows.append(Row(cells))
    rows += [Row(["Total", *(_sum(c, days) for c in counts), *[""] * 5], "total")] * bool(rows)
    return Table(
        [
            "Date",
            *right(*(_heading(season, *group) for group in season.groups)),
            "Weir",
            *right(f"Water {degrees}", f"Air {degrees}", f"Height {depth}", f"Rain {depth}"),
        ],
        rows,
        caption="Daily counts",
        notes=notes,
        empty="The adult weir has no record of these days.",
    )


def daily_chart(season: Season, code: str, maturity: str, days: Sequence[dt.date]) -> LineChart:
    counts = season.daily(code, maturity)
    return LineChart(
        title=f"{_heading(season, code, maturity)}: daily count",
        value_label="Fish",
        series=[Series("", [Point(day, counts.get(day)) for day in days], "columns")],
    )


def other_counts(season: Season, days: Span) -> Iterator[Block]:
    """Corrections, estimates and the fish that were not passed."""
    sums: Counter[tuple[str, str, bool]] = Counter()
    for entry, count in season.entries.items():
        if entry.count_type != COUNTED_LIVE and dt.date.fromisoformat(entry.date) in days:
            name = season.name_of(CountType, entry.count_type)
            sums[_heading(season, entry.species, entry.maturity), name, season.passes(entry)] += (
                count
            )
    for fish in season.fish:
        if fish.fate != "passed" and fish.date in days:
            fate = "Kept for the lab" if fish.fate == "kept" else "Put back downstream"
            sums[_heading(season, fish.species, fish.maturity), fate, False] += 1
    if sums:
        yield Table(
            ["Species", "Count type", *right("Fish"), "In the weir count"],
            [
                [species, name, formats.number(count), "Yes" if passed else "No"]
                for (species, name, passed), count in sorted(sums.items())
            ],
            caption="Corrections, estimates and fish not passed",
        )


def smolt_blocks(season: Season, days: Span) -> Iterator[Block]:
    for code in season.species:
        counts = season.daily(code, "smolt")
        if shown := [day for day in counts if day in days]:
            every = Span(shown[0], shown[-1], "year").days
            chart = daily_chart(season, code, "smolt", every)
            unknown = [day for day in every if day not in counts]
            note = (
                f"{sum(counts[day] for day in shown):,} smolt, {formats.days(every[0], every[-1])}."
            )
            note += f" Not counted: {stretches(unknown)}." * bool(unknown)
            yield LineChart(title=chart.title, value_label="Smolt", series=chart.series, note=note)


def smolt_table(season: Season) -> Iterator[Block]:
    counts = {code: daily for code in season.species if (daily := season.daily(code, "smolt"))}
    if counted := [day for daily in counts.values() for day in daily]:
        days = Span(min(counted), max(counted), "year").days
        rows = [
            Row(
                [
                    Cell(formats.day(day, year=False, weekday=True), _tallies_link(season, day)),
                    str(statistical_week(day)),
                    *(_sum(daily, [day]) for daily in counts.values()),
                ]
            )
            for day in days
        ]
        rows.append(Row(["Total", "", *(_sum(daily, days) for daily in counts.values())], "total"))
        names = (season.species[code].name for code in counts)
        yield Table(["Date", "Week", *right(*names)], rows, caption="Smolt")


def stream_surveys(season: Season, days: Span) -> Iterator[Block]:
    def part(survey: StreamSurvey, name: str) -> str | Cell:
        if name in survey.uncounted:
            return "present"
        return _NO_COUNT if (fish := getattr(survey, name)) is None else formats.number(fish)

    surveys = [each for each in season.snapshot.records(StreamSurvey) if each.date in days]
    if surveys:
        yield Table(
            ["Date", "Stream", "Species", *right("Live", "Dead")],
            [
                [
                    formats.day(each.date, year=False),
                    season.name_of(Stream, each.stream)
                    + (f", {season.name_of(Reach, each.reach)}" if each.reach else ""),
                    season.name_of(WeirSpecies, each.species),
                    *(part(each, name) for name in ("live", "dead")),
                ]
                for each in sorted(surveys, key=lambda each: (each.date, each.stream, each.species))
            ],
            caption="Stream surveys",
        )
