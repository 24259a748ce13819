"""The 2003 index's observer calibrations, as Heinl and Piston (2009) describe them.

They dropped the method because it added error (their Tables 2 to 5), so it is only a diagnostic.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import stdtr

from fishtally_estimators.columns import Columns, Floats, Ints, Table
from fishtally_estimators.errors import BadInput

WITHIN_DAYS = 3
FEWEST_PAIRS = 20
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Comparison:
    """Paired counts x and y. A pair with a zero has no ratio, and is left out."""

    pairs: int
    median_ratio: float | None
    """Of y to x."""
    exponent: float | None
    """b in the power model y = a * x**b, fitted on logarithms."""
    p: float | None
    """For b = 1."""

    @property
    def nonlinear(self) -> bool:
        return self.p is not None and self.p < SIGNIFICANCE

    @property
    def usable(self) -> bool:
        return self.pairs >= FEWEST_PAIRS and not self.nonlinear


@dataclass(frozen=True)
class Calibration:
    observer: str
    factor: float | None
    """What would bring the observer's counts to the principal observer's level."""
    direct: Comparison
    """With the principal as y. The principal's own sets each later survey against the earlier."""
    through: str | None
    """The third observer, where there were too few direct pairs."""
    why: str


def compare_counts(x: Iterable[float], y: Iterable[float]) -> Comparison:
    """The median ratio of paired counts, with a check that they are proportional.

    >>> compare_counts([100, 400, 1000], [250, 600, 2000]).median_ratio
    2.0
    """
    table = Table("pairs", {"x": x, "y": y}, ("x", "y"))
    return _compare(table.numbers("x"), table.numbers("y"))


def _compare(x: Floats, y: Floats) -> Comparison:
    x, y = (each[(x > 0) & (y > 0)] for each in (x, y))
    pairs = len(x)
    ratio = float(np.median(y / x)) if pairs else None
    if pairs < 3 or np.ptp(x) == 0:
        return Comparison(pairs, ratio, None, None)
    across, up = (np.log(each) - np.log(each).mean() for each in (x, y))
    exponent = float(across @ up / (across @ across))
    se = np.sqrt(((up - exponent * across) ** 2).sum() / (pairs - 2) / (across @ across))
    # The floor keeps exactly proportional counts from testing their own rounding errors.
    p = float(2 * stdtr(pairs - 2, -abs(exponent - 1) / max(se, 1e-9)))
    return Comparison(pairs, ratio, exponent, p)


def calibrate_observers(surveys: Columns, principal: str) -> list[Calibration]:
    """Each observer against the principal, from surveys of one stream within three days.

    `surveys` has stream, date, observer and total, for one species and one management area.
    """
    table = Table("surveys", surveys, ("stream", "date", "observer", "total"))
    observers, names = table.labels("observer")
    if principal not in names:
        raise BadInput(f"{principal} made none of the surveys", column="principal")
    totals = table.numbers("total", blanks=True)
    paired: dict[tuple[str, str], list[tuple[float, float]]] = defaultdict(list)
    for first, second in _pairs(table.labels("stream").codes, table.dates("date")):
        one, other = names[observers[first]], names[observers[second]]
        paired[one, other].append((totals[first], totals[second]))
        if one != other:
            paired[other, one].append((totals[second], totals[first]))

    @cache
    def compare(observer: str, standard: str) -> Comparison:
        return _compare(*np.array(paired.get((observer, standard), [])).reshape(-1, 2).T)

    def calibrate(observer: str) -> Calibration:
        direct = compare(observer, principal)
        if observer == principal:
            return Calibration(observer, 1.0, direct, None, "the principal observer")
        if direct.usable:
            return Calibration(observer, direct.median_ratio, direct, None, "compared directly")
        if direct.pairs >= FEWEST_PAIRS:
            return Calibration(observer, None, direct, None, "the counts are not proportional")
        routes = [
            (min(near.pairs, far.pairs), third, near.median_ratio * far.median_ratio)
            for third in names
            if third not in (observer, principal)
            for near, far in [(compare(observer, third), compare(third, principal))]
            if near.usable and far.usable and near.median_ratio and far.median_ratio
        ]
        if not routes:
            why = f"under {FEWEST_PAIRS} pairs, and no third observer links the two"
            return Calibration(observer, None, direct, None, why)
        _, third, factor = max(routes)
        return Calibration(observer, factor, direct, third, "compared through a third observer")

    return [calibrate(name) for name in sorted(names, key=lambda name: name != principal)]


def _pairs(streams: Ints, days: Ints) -> Iterable[tuple[int, int]]:
    """The rows of each two surveys of one stream within `WITHIN_DAYS`, the earlier first."""
    order = np.lexsort((days, streams))
    for apart in range(1, len(order)):
        first, second = order[:-apart], order[apart:]
        near = (streams[first] == streams[second]) & (days[second] - days[first] <= WITHIN_DAYS)
        if not near.any():
            return
        yield from zip(first[near].tolist(), second[near].tolist(), strict=True)
