"""A unit's index: its headline, its trend, the units inside it, and its streams."""

from collections.abc import Sequence

from fishtally_estimators.index import Total
from fishtally_server import documents
from fishtally_server.documents import (
    Block,
    Cell,
    Figure,
    Figures,
    Goal,
    LineChart,
    Note,
    Point,
    Row,
    Table,
    formats,
    right,
)
from fishtally_server.index.series import REGION, IndexYear, Series, Unit
from fishtally_server.index.views import wording
from fishtally_server.index.views.wording import link, unit_name
from fishtally_sync.index.registers import SCALE_NAMES, IndexGoal

_DOUBT = Note("In doubt: the interval crosses an end of the goal, or there is no interval.", "?")


def _version(series: Series) -> int | None:
    """Links stay within an old version."""
    return series.version if series.version != series.versions.newest else None


def headline(series: Series, unit: Unit, year: IndexYear) -> Figures:
    total, goal = year.totals[unit], series.rules.goals.get(unit)
    level = f"{formats.level(year.level)} " if total.imputed_streams else ""
    index = formats.number(total.index)
    figures = [Figure(f"{year.year} index", index, year.status, level + wording.interval_of(total))]
    if goal:
        verdict = wording.verdict(total, goal)
        said = f"{verdict.text}, but in doubt" if verdict.mark else verdict.text
        against = f"{goal.kind.capitalize()} {wording.goal_range(goal)}"
        figures.append(Figure("Scaled index", wording.scaled(total, goal), said, against))
    share = formats.percent(total.imputed_streams / total.streams)
    streams = f"{share} of streams ({total.imputed_streams:,} of {total.streams:,})"
    figures.append(Figure("Imputed", formats.percent(total.imputed_share), "of fish", streams))
    return Figures(figures)


def _points(series: Series, unit: Unit, per: float = 1) -> list[Point]:
    """Scaled points have no whiskers, as several lines share their chart."""
    points = []
    for year in series.years.values():
        total = year.totals[unit]
        y = total.scaled(per)
        low, high = (total.lower, total.upper) if per == 1 else (None, None)
        points.append(Point(year.year, y, low, high, "plain" if year.final else "hollow"))
    return points


def trend(series: Series, unit: Unit) -> LineChart:
    goal = series.rules.goals.get(unit)
    return LineChart(
        title=f"{unit_name(unit)}: index by year",
        value_label="Index (fish counted at peak)",
        series=[documents.Series("Index", _points(series, unit))],
        goals=[Goal(goal.kind.capitalize(), goal.lower, goal.upper)] if goal else [],
        hollow_label="Provisional",
    )


def scaled_trend(series: Series) -> list[Block]:
    """The sub-regions on one scale, as in the report's Figure 6."""
    goals = series.rules.goals
    lines = [
        documents.Series(unit_name(unit), _points(series, unit, goals[unit].lower))
        for unit in series.units
        if unit[0] == "subregion" and unit in goals
    ]
    chart = LineChart(
        title="Sub-regions against their goals",
        value_label="Scaled index",
        series=lines,
        goals=[Goal("Lower goal", 1)],
        hollow_label="Provisional",
    )
    return [chart] if lines else []


def _total_cells(total: Total, goal: IndexGoal | None, *, goals: bool) -> list[str | Cell]:
    against: list[str | Cell] = [wording.scaled(total, goal), wording.verdict(total, goal)]
    return [
        formats.number(total.index),
        wording.interval_of(total),
        f"{total.imputed_streams:,} of {total.streams:,}",
        formats.percent(total.imputed_share),
        *(against if goals else []),
    ]


def _total_columns(level: str, *, goals: bool) -> list[str | documents.Column]:
    columns = right("Index", f"{level} interval".strip(), "Streams imputed", "Fish imputed")
    return [*columns, *right("Scaled"), documents.Column("Result")] if goals else columns


def _notes(rows: Sequence[Sequence[str | Cell]]) -> list[Note]:
    doubted = any(isinstance(cell, Cell) and cell.mark for row in rows for cell in row)
    return [_DOUBT] if doubted else []


def units_within(series: Series, unit: Unit, year: IndexYear) -> list[Block]:
    """A table for each finer scale. Groupings do not nest, so only whole units are listed."""
    inside, scales = set(series.units[unit]), list(SCALE_NAMES)
    rules, tables = series.rules, list[Block]()
    for scale in scales[scales.index(unit[0]) + 1 :]:
        units = [u for u, rows in series.units.items() if u[0] == scale and inside >= set(rows)]
        goals = any(each in rules.goals for each in units)
        rows: list[list[str | Cell]] = [
            [
                Cell(each[1], link(rules, "", each, year=year.year, version=_version(series))),
                *_total_cells(year.totals[each], rules.goals.get(each), goals=goals),
                *([wording.goal_range(rules.goals.get(each))] if goals else []),
            ]
            for each in units
        ]
        notes = _notes(rows)
        if rest := len(inside) - sum(len(series.units[each]) for each in units):
            streams = formats.plural(rest, "stream")
            notes.append(
                Note(f"Not listed: {streams} in no unit that lies wholly inside this one.")
            )
        columns: list[str | documents.Column] = [
            SCALE_NAMES[scale],
            *_total_columns(f"{year.level * 100:g}%", goals=goals),
            *(right("Goal or target") if goals else []),
        ]
        if rows:
            caption = f"{SCALE_NAMES[scale]}s in {year.year}"
            tables.append(Table(columns, rows, caption=caption, notes=notes))
    return tables


def year_by_year(series: Series, unit: Unit) -> Table:
    goal = series.rules.goals.get(unit)
    years = list(reversed(series.years.values()))
    rows: list[list[str | Cell]] = [
        [
            Cell(str(y.year), link(series.rules, "", unit, year=y.year, version=_version(series))),
            *_total_cells(y.totals[unit], goal, goals=bool(goal)),
            Cell(y.status, emphasis=None if y.final else "warn"),
        ]
        for y in years
    ]
    levels = " or ".join(sorted({f"{year.level * 100:g}%" for year in years}))
    columns: list[str | documents.Column] = [
        "Year",
        *_total_columns(levels, goals=bool(goal)),
        "Status",
    ]
    return Table(columns, rows, caption=f"{unit_name(unit)}, year by year", notes=_notes(rows))


def streams_in(series: Series, unit: Unit, year: IndexYear) -> Table:
    rules, index = series.rules, year.totals[unit].index
    rows: list[Row] = []
    for place in series.units[unit]:
        stream, count, raw = series.streams[place], year.counts[place], year.raw[place]
        imputed = year.codes[place] == "05"
        address = link(rules, "/stream", code=stream.code, year=year.year)
        cells: list[str | Cell] = [
            Cell(stream.code, address),
            stream.name,
            Cell(year.codes[place], emphasis="warn" if imputed else None),
            "" if raw is None else formats.number(raw),
            Cell(formats.number(count), emphasis="warn" if imputed else None),
            formats.percent(count / index, 1) if index and count is not None else "",
        ]
        rows.append(Row(cells))
    rows.append(Row(["Index", "", "", "", formats.number(index), ""], "total"))
    return Table(
        ["Stream", "Name", "Code", *right("Raw peak", "Adjusted or imputed", "Share")],
        rows,
        caption=f"Streams in {year.year}",
        notes=[Note(wording.CODE_NOTE)],
    )


def unit_blocks(series: Series, unit: Unit, year: IndexYear) -> list[Block]:
    """What the index page shows beneath its headline."""
    inner = units_within(series, unit, year)
    # A region's hundreds of streams are reached through its units, unless some belong to none.
    grouped = {place for each, places in series.units.items() if each != REGION for place in places}
    listed = unit != REGION or len(grouped) < len(series.streams)
    return [
        trend(series, unit),
        *(scaled_trend(series) if unit == REGION else []),
        *inner,
        *([streams_in(series, unit, year)] if listed else []),
        year_by_year(series, unit),
    ]


def provenance(series: Series, year: IndexYear) -> str:
    """Where the year's figures came from."""
    block = [each.year for each in series.years.values() if each.block]
    how = (
        f"imputed with the history of {wording.span_of(block)}"
        if year.block
        else "imputed against the years before it"
    )
    if final := year.final:
        return (
            f"Index version {series.version}. {year.year} was {how}, and finalized by "
            f"{final.by} on {formats.day(final.at)} from data version {final.data_version}."
        )
    return (
        f"Index version {series.version}. {year.year} is {how}, from data version "
        f"{series.rules.snapshot.version}. It is provisional, and moves as peaks arrive."
    )
