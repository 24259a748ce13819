"""Surveys small enough to check with a pencil: ten weekdays of ten hours, unless told otherwise."""

from typing import NamedTuple

from fishtally_estimators.creel import estimate_creel


class Party(NamedTuple):
    anglers: int
    hours: float
    kept: int = 0
    released: int = 0
    complete: bool = True
    species: str = "trout"
    mark: str | None = None
    target: str | None = None
    intent: str | None = None


def date(day):
    return f"2025-09-{day:02}"


def columns(names, rows):
    return {name: [row[i] for row in rows] for i, name in enumerate(names.split())}


def tables(counts, parties=None, weekdays=10, weekend_days=0):
    """`counts` and `parties` are lists by day of the month. Weekend days follow the weekdays."""
    day_types = ["weekday"] * weekdays + ["weekend"] * weekend_days
    met = list(enumerate((d, party) for d, listed in (parties or {}).items() for party in listed))
    return {
        "calendar": columns(
            "date day_type hours", [(date(d), kind, 10) for d, kind in enumerate(day_types, 1)]
        ),
        "counts": columns(
            "section date pass anglers",
            [("Upper", date(d), n, x) for d, xs in counts.items() for n, x in enumerate(xs, 1)],
        ),
        "interviews": columns(
            "interview section date complete anglers hours target intent",
            [
                (i, "Upper", date(d), p.complete, p.anglers, p.hours, p.target, p.intent)
                for i, (d, p) in met
            ],
        ),
        "catch": columns(
            "interview species kept released mark",
            [(i, p.species, p.kept, p.released, p.mark) for i, (_, p) in met if any(p[2:4])],
        ),
    }


def estimate(counts, parties=None, weekdays=10, weekend_days=0, **options):
    return estimate_creel(**tables(counts, parties, weekdays, weekend_days), **options)


def stratum(result, quantity, day_type="weekday", **keys):
    return result.get(quantity, section="Upper", month="2025-09", day_type=day_type, **keys)


def days_of(result, quantity, **keys):
    return result.explain(stratum(result, quantity, **keys)).strata[0].days
