"""Projects a run's size from the count so far and the timing of earlier runs (Brunette 2019)."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from fishtally_estimators.columns import Columns, Floats, Ints, Table
from fishtally_estimators.errors import BadInput
from fishtally_estimators.weir.goal import Goal, check_goal
from fishtally_estimators.weir.weeks import statistical_week

LEVEL = 0.8
FEWEST_FOR_RANGE = 3
EARLY_SHARE = 0.25
_DAYS = 366
_EPOCH = dt.date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class RunPoint:
    date: dt.date
    counted: float | None
    """The season's count by then. None after the date of the projection."""
    proportion: float | None
    needed: float | None


@dataclass(frozen=True)
class RunProjection:
    counted: float | None
    proportion: float | None
    needed: float | None
    projected: float | None
    lower: float | None
    upper: float | None
    """With `lower`, an 80% range. None when so little may have passed that it has no top."""
    years: tuple[int, ...]
    """The earlier seasons whose timing was used."""
    short_of_goal: bool
    """The projection is under the goal, in a week when that calls for a decision."""
    curve: tuple[RunPoint, ...]
    """Every day of the season."""
    warnings: tuple[str, ...]


def project_run(
    counts: Columns,
    through: dt.date | str,
    *,
    goal: Goal | None = None,
    timing: Columns | None = None,
    decision_weeks: tuple[int, int] = (29, 33),
    first_month: int = 1,
) -> RunProjection:
    """`counts` has `date` and `count`, over many years. Only earlier seasons are history.

    `timing` stands in for a history. It has `date`, whose year is ignored, and `needed`, the fish
    needed by then to reach the lower goal. A season starts in `first_month`.
    """
    check_goal(goal)
    if first_month not in range(1, 13):
        raise BadInput("must be from 1 to 12", column="first_month")
    last = Table("through", {"date": [through]}, ("date",)).dates("date")
    [season], [today] = _seasons_and_days(last, first_month)
    table = Table("counts", counts, ("date", "count"))
    dates, fish = table.dates("date"), table.numbers("count", least=-np.inf, blanks=True)
    dates, fish = dates[~np.isnan(fish)], fish[~np.isnan(fish)]
    seasons, days = _seasons_and_days(dates, first_month)

    def cumulative(rows: np.ndarray) -> Floats:
        return np.bincount(days[rows], fish[rows], _DAYS).cumsum().astype(float)

    earlier = {int(year): cumulative(seasons == year) for year in set(seasons[seasons < season])}
    years = () if timing is not None else tuple(sorted(y for y in earlier if earlier[y][-1] > 0))
    shares = np.array([earlier[year] / earlier[year][-1] for year in years]).clip(0, 1)
    warnings: list[str] = []
    mean: Floats | None
    if timing is not None:
        mean = _table_shares(timing, goal, first_month, warnings)
    else:
        mean = shares.mean(axis=0) if years else None

    so_far = (seasons == season) & (dates <= last)
    passed = cumulative(so_far) if so_far.any() else None
    first = dt.date(season, first_month, 1).toordinal()
    calendar = np.arange(first, dt.date(season + 1, first_month, 1).toordinal())
    curve = tuple(
        RunPoint(
            dt.date.fromordinal(int(ordinal)),
            float(passed[day]) if passed is not None and day <= today else None,
            None if mean is None else float(mean[day]),
            float(goal[0] * mean[day]) if goal and mean is not None else None,
        )
        for ordinal, day in zip(calendar, _seasons_and_days(calendar, first_month)[1], strict=True)
    )
    now = curve[last[0] - first]

    projected = lower = upper = None
    if now.proportion and now.counted is not None and now.counted > 0:
        projected = now.counted / now.proportion
        if len(years) >= FEWEST_FOR_RANGE:
            least, most = _likely_shares(shares[:, today])
            lower = now.counted / max(most, now.proportion)
            upper = now.counted / min(least, now.proportion) if least > 0 else None

    week = statistical_week(now.date)
    behind = now.counted is not None and now.needed is not None and now.counted < now.needed
    short = behind and _between(week, *decision_weeks)
    if short:
        warnings.append(
            f"Week {week} is a decision week, and the run is projected to fall short of the goal: "
            f"{now.counted:,.0f} counted against {now.needed:,.0f} needed by now."
        )
    warnings += _cautions(now, projected, len(years), np.unique(dates[so_far]))
    warnings += _part_seasons({year: days[seasons == year] for year in years})
    numbers = now.counted, now.proportion, now.needed, projected, lower, upper
    return RunProjection(*numbers, years, short, curve, tuple(warnings))


def _between(week: int, first: int, last: int) -> bool:
    return first <= week <= last if first <= last else not last < week < first


def _seasons_and_days(ordinals: Ints, first_month: int) -> tuple[Ints, Ints]:
    """Each date's season, and its place there. A calendar date has one place in every year."""
    dates = (ordinals - _EPOCH).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    seasons, month = np.divmod(months.astype(np.int64) - (first_month - 1), 12)
    lengths = np.roll([31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], 1 - first_month)
    return seasons + 1970, (lengths.cumsum() - lengths)[month] + (dates - months).astype(np.int64)


def _likely_shares(shares: Floats) -> tuple[float, float]:
    """Limits that a new year's share falls between with probability LEVEL.

    These are the earlier years' percentiles. In under seven years those would only be the two
    extremes, and too close, so Student's prediction interval is used, on the arcsine scale.
    """
    n, tail = len(shares), (1 - LEVEL) / 2
    if n >= 7:
        least, most = np.quantile(shares, [tail, 1 - tail], method="median_unbiased")
    else:
        angles = np.arcsin(np.sqrt(shares))
        reach = stdtrit(n - 1, 1 - tail) * angles.std(ddof=1) * np.sqrt(1 + 1 / n)
        least, most = np.sin((angles.mean() + np.array([-reach, reach])).clip(0, np.pi / 2)) ** 2
    return float(least), float(most)


def _table_shares(
    timing: Columns, goal: Goal | None, first_month: int, warnings: list[str]
) -> Floats:
    """Straight lines between the table's dates, from nothing one step before the first."""
    table = Table("timing", timing, ("date", "needed"))
    if not goal or not table.rows:
        raise BadInput("a run-timing table needs rows, and the goal they lead to", column="timing")
    days, needed = _seasons_and_days(table.dates("date"), first_month)[1], table.numbers("needed")
    order = np.argsort(days, kind="stable")
    falls = np.diff(needed[order], prepend=0) < 0
    table.refuse(
        falls[np.argsort(order)], "needed", "{} is less than was needed at an earlier date"
    )
    days, needed = days[order], needed[order]
    if abs(needed[-1] / goal[0] - 1) > 0.01:
        warnings.append(
            f"The run-timing table ends at {needed[-1]:,.0f} fish, but the lower goal is "
            f"{goal[0]:,.0f}. If it was made for another goal, the projection is wrong."
        )
    start = days[0] - (days[1] - days[0] if len(days) > 1 else 7)
    shares: Floats = np.interp(np.arange(_DAYS), [start, *days], [0, *needed]) / goal[0]
    return shares.clip(max=1)


def _part_seasons(days: dict[int, Ints]) -> Iterator[str]:
    """A few practice taps or half a file make a season whose timing counts as much as any other."""
    spans = {year: int(np.ptp(each)) + 1 for year, each in days.items()}
    usual = sorted(spans.values())[len(spans) // 2] if spans else 0
    if short := [str(year) for year, span in spans.items() if span < usual / 2]:
        yield (
            f"The counts of {', '.join(short)} span less than half of the usual {usual} days, yet "
            "are taken as a whole run. An incomplete season biases the projection, so leave it out."
        )


def _cautions(now: RunPoint, projected: float | None, years: int, dates: Ints) -> Iterator[str]:
    if now.counted is None:
        yield f"There are no counts for the season by {now.date}, so there is no projection."
    elif now.proportion is None:
        yield "With no earlier season's counts and no run-timing table, there is no projection."
    elif not now.proportion:
        yield "No fish had passed by this date in earlier seasons: it is too early to project."
    elif projected is None:
        yield "No fish have passed yet, so there is no projection."
    else:
        if now.proportion < EARLY_SHARE:
            yield f"Only {now.proportion:.1%} of a run is usually in by now: this is very rough."
        if 0 < years < FEWEST_FOR_RANGE:
            yield f"A range needs {FEWEST_FOR_RANGE} earlier seasons, and there are only {years}."
        # A weir is pulled once the run is over; the days after that are not gaps.
        end = now.date.toordinal() if now.proportion < 0.99 else dates[-1]
        if missing := end - dates[0] + 1 - len(dates):
            yield (
                f"Days with no count since the season's first: {missing:,}. Any fish that passed "
                "then are in neither the count nor the projection."
            )
