"""Missing peaks as row total x column total / grand total (Heinl and Piston 2009, Table 7).

The report repeats that rule until nothing moves. Its resting point is the table `stream x year`
whose products, over the counted cells, add up to every row's and every column's counts. Solving
for that directly gives the same values, and does not crawl when most cells are missing.
"""

import numpy as np

from fishtally_estimators.columns import Bools, Floats

_TOLERANCE = 1e-12
_SCALING_ROUNDS = 60
_NEWTON_STEPS = 200


def impute(counts: Floats) -> Floats:
    """Streams by years, with each NaN filled in. One that no count bears on stays NaN."""
    missing = np.isnan(counts)
    if not missing.any():
        return counts
    return np.where(missing, fit((~missing).astype(np.float64), zeroed(counts)), counts)


def fit(counted: Floats, fish: Floats) -> Floats:
    """What every cell would be imputed as. Both tables are 0 where there is no count."""
    capped, linked = _links(counted, fish)
    if linked.all():
        return np.outer(*_effects(counted, fish))
    products = np.outer(*_effects(counted * linked, fish))
    return np.where(linked, products, np.where(capped, 0.0, np.nan))


def zeroed(fish: Floats) -> Floats:
    """With 0 for NaN. No number of fish is negative, and this is far quicker than a mask."""
    filled: Floats = np.fmax(fish, 0.0)
    return filled


def impute_year(history: Floats, counts: Floats) -> Floats:
    """One more year's counts, imputed against a table in which nothing may move."""
    missing = np.isnan(counts)
    sizes = history.sum(axis=1)
    counted_size = sizes[~missing].sum()
    if np.isfinite(sizes).all() and counted_size > 0:
        # With one open column, the rule has this closed form.
        return np.where(missing, sizes * (counts[~missing].sum() / counted_size), counts)
    return impute(np.column_stack([history, counts]))[:, -1]


def _links(counted: Floats, fish: Floats) -> tuple[Bools, Bools]:
    """Which cells the counts put a ceiling on, and which of those they also put a floor under.

    Any count caps its stream's size against its year's, and a count above zero sets a floor too.
    Both pass along chains of shared streams and years. A cell with a ceiling alone is zero, as for
    a stream that never held a fish. One with no ceiling could be anything.
    """
    had_fish = (fish > 0).astype(np.float64)
    leads_to = (had_fish.T @ counted > 0) | np.eye(fish.shape[1], dtype=bool)
    while not leads_to.all():
        steps = leads_to.astype(np.float64)
        further = steps @ steps > 0
        if (further == leads_to).all():
            capped = counted @ steps > 0
            return capped, capped & (had_fish @ steps.T > 0)
        leads_to = further
    every_year = np.ones(fish.shape[1], bool)
    return np.outer(counted.any(axis=1), every_year), np.outer(had_fish.any(axis=1), every_year)


def _effects(counted: Floats, fish: Floats) -> tuple[Floats, Floats]:
    row_totals, column_totals = fish.sum(axis=1), fish.sum(axis=0)
    year = np.ones(fish.shape[1])
    for step in range(_SCALING_ROUNDS + _NEWTON_STEPS):
        stream = _ratio(row_totals, counted @ year)
        per_unit = stream @ counted
        shortfall = column_totals - per_unit * year
        if (np.abs(shortfall) <= _TOLERANCE * column_totals).all():
            break
        if step < _SCALING_ROUNDS:
            year = _ratio(column_totals, per_unit)
        else:
            year = year * _newton_factor(counted * np.outer(stream, year), shortfall)
    return stream, year


def _newton_factor(fitted: Floats, shortfall: Floats) -> Floats:
    """For years that few fish link together, where scaling in turn would take for ever."""
    totals = fitted.sum(axis=0)
    curvature = np.diag(totals) - fitted.T @ _ratio(fitted, fitted.sum(axis=1, keepdims=True))
    scale = _ratio(np.ones_like(totals), np.sqrt(totals))
    step = scale * np.linalg.lstsq(curvature * np.outer(scale, scale), shortfall * scale, 1e-13)[0]
    factor: Floats = np.exp(step / max(1.0, float(np.ptp(step))))
    return factor


def _ratio(above: Floats, below: Floats) -> Floats:
    ratio: Floats = np.divide(above, below, out=np.zeros_like(above), where=below > 0)
    return ratio
