"""Phrases that several views share."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Sequence

from fishtally_server.documents import Notice, formats


def few(items: Sequence[str], most: int = 6) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def stretches(days: Sequence[dt.date]) -> str:
    """Dates in order, with each unbroken run of them as a range."""
    runs: list[list[dt.date]] = []
    for day in days:
        if runs and (day - runs[-1][-1]).days == 1:
            runs[-1].append(day)
        else:
            runs.append([day])
    return few([formats.days(run[0], run[-1]).removesuffix(f" {run[-1].year}") for run in runs])


def unsettled(found: Iterable[str], project_url: str) -> list[Notice]:
    counts = [formats.plural(count, what) for what, count in sorted(Counter(found).items())]
    text = f"These figures may change: {' and '.join(counts)} must still be settled."
    return [Notice(text, "bad", "Unsettled records", f"{project_url}/conflicts")] if counts else []
