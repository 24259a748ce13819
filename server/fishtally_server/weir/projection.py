"""A season's run projection, from its counts and the project's history or run-timing table."""

import datetime as dt
from dataclasses import dataclass

from fishtally_estimators.errors import BadInput
from fishtally_estimators.weir import RunProjection, project_run
from fishtally_estimators.weir.goal import Goal
from fishtally_server.weir.season import Season
from fishtally_sync.weir.office import RunTiming
from fishtally_sync.weir.rules import WeirSpecies


@dataclass(frozen=True)
class Outlook:
    run: RunProjection
    through: dt.date
    goal: Goal | None
    trouble: str = ""


def outlook(season: Season, species: WeirSpecies) -> Outlook | None:
    """Through the last whole day that has arrived. A day half counted, or a phone that has yet to
    sync, would otherwise make the run look weak."""
    daily, today = season.daily(species.code), season.snapshot.today
    whole = [d for d in daily if d <= season.as_of and (d < today or d in season.closes)]
    if not whole:
        return None
    settings, goal = season.settings, species.goal_in(season.year)
    counts = season.passage(season.history).get((species.code, "adult"), {})
    incomplete = {each.year for each in settings.incomplete_seasons}
    counts = {d: n for d, n in counts.items() if settings.season_of(d) not in incomplete} | daily
    rows = [row for row in season.snapshot.records(RunTiming) if row.species == species.code]
    timing = {"date": [f"2000-{row.by}" for row in rows], "needed": [row.needed for row in rows]}

    def project(*, by_table: bool) -> RunProjection:
        return project_run(
            {"date": list(counts), "count": list(counts.values())},
            whole[-1],
            goal=goal,
            timing=timing if by_table else None,
            decision_weeks=(settings.first_decision_week, settings.last_decision_week),
            first_month=settings.first_month,
        )

    try:
        return Outlook(project(by_table=bool(rows)), whole[-1], goal)
    except BadInput as error:
        trouble = f"The run-timing table is not used: {error.cause}."
        return Outlook(project(by_table=False), whole[-1], goal, trouble)
