"""The run against its goal."""

import datetime as dt
from collections.abc import Iterator

from fishtally_estimators.weir import RunProjection, statistical_week
from fishtally_estimators.weir.goal import Goal, range_in_words, standing
from fishtally_server import documents
from fishtally_server.documents import (
    Block,
    Figure,
    Figures,
    LineChart,
    Notice,
    Notices,
    Paragraph,
    Point,
    Series,
    formats,
)
from fishtally_server.weir.projection import outlook
from fishtally_server.weir.season import Season
from fishtally_server.weir.views.wording import unsettled
from fishtally_sync.weir.fieldwork import Fish, Tally, WeirDay
from fishtally_sync.weir.rules import WeirSpecies


def projection_figures(run: RunProjection, through: dt.date, goal: Goal | None) -> Figures:
    when = f"through {formats.day(through, year=False)}, week {statistical_week(through)}"
    basis = f"mean of {formats.plural(len(run.years), 'season')}" if run.years else ""
    spread = f"80% range {formats.interval(run.lower, run.upper)}" if run.lower else "no range"
    figures = [
        Figure("Counted", formats.number(run.counted), "adults", when),
        Figure("Usually in by now", formats.percent(run.proportion), "of the run", basis),
        Figure("Projected run", formats.estimate(run.projected), "adults", spread),
    ]
    if goal:
        aim = f"goal {range_in_words(*goal)}"
        figures.insert(1, Figure("Needed by now", formats.number(run.needed), "adults", aim))
    return Figures(figures)


def projection_notices(run: RunProjection) -> list[Notice]:
    notices = [Notice(text) for text in run.warnings]
    if run.short_of_goal:
        shortfall = next(n for n, notice in enumerate(notices) if "decision week" in notice.text)
        notices[shortfall] = Notice(notices[shortfall].text, "bad", "Short of the goal")
    return notices


def _in_a_sentence(run: RunProjection, goal: Goal | None) -> str:
    if not goal or run.counted is None or not run.needed:
        return ""
    if standing(run.counted, *goal) == "above":
        return "The count has passed the upper goal."
    if run.counted >= goal[0]:
        return "The count has reached the lower goal."
    lead = run.counted - run.needed
    words = f"The count is {abs(lead):,.0f} {'behind' if lead < 0 else 'ahead of'} what is needed."
    if run.lower is not None and standing(goal[0], run.lower, run.upper) == "within":
        words += " The projection's range lies on both sides of the lower goal."
    return words


def run_blocks(season: Season, species: WeirSpecies, *, with_total: bool = True) -> Iterator[Block]:
    seen = outlook(season, species)
    if seen is None:
        yield Paragraph(f"No whole day has a count of {species.name} yet.")
        return
    run, goal = seen.run, seen.goal
    rests_on = season.unsettled(species.code, Tally, Fish, WeirDay, WeirSpecies)
    notices = unsettled(rests_on, season.snapshot.project.url)
    if not season.is_over:
        if words := _in_a_sentence(run, goal):
            yield Paragraph(words, "lead")
        yield projection_figures(run, seen.through, goal)
        notices += projection_notices(run)
        incomplete = (
            each for each in season.settings.incomplete_seasons if each.year < season.year
        )
        if run.years and (left := "; ".join(f"{e.year} ({e.reason})" for e in incomplete)):
            yield Paragraph(f"Seasons left out of the projection: {left}.", "note")
    elif with_total:
        last = f"{formats.days(season.days[0], season.days[-1])}"
        count = Figure("Weir count", formats.number(season.total(species.code)), "adults", last)
        yield Figures([count, *([Figure("Goal", range_in_words(*goal), "adults")] if goal else [])])
    notices += [Notice(seen.trouble, "bad")] if seen.trouble else []
    if notices:
        yield Notices(notices)

    rising = [point.date for point in run.curve if 0.002 < (point.proportion or 0) < 0.998]
    first, last_day = min(season.days[:1] + rising[:1]), max([seen.through, *rising[-1:]])
    curve = [point for point in run.curve if first <= point.date <= last_day]
    series = [Series("Counted", [Point(p.date, p.counted) for p in curve if p.counted is not None])]
    if run.needed is not None:
        needed = [Point(point.date, point.needed) for point in curve]
        series.append(Series("Needed for the lower goal", needed, "dashed"))
    if run.projected and not season.is_over:
        end = Point(last_day, run.projected, run.lower, run.upper)
        # A very early range would flatten the rest of the chart.
        if (run.upper or run.projected) < 3 * max(run.projected, goal[0] if goal else 0):
            series.append(Series("Projected, with its 80% range", [end], "points"))
    yield LineChart(
        title=f"{species.name}: cumulative count",
        value_label="Adults",
        series=series,
        goals=[documents.Goal("Goal", *goal)] if goal else [],
    )
