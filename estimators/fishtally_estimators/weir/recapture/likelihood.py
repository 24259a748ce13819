"""Maximises the likelihood of darroch.py, for many tables and starting points at once.

Given b, each column's theta has a closed form in one number, t_j = u_j / E(u_j) - 1:

    theta_ij = m_ij / (1 - b_i t_j),   where t_j minimises
    L_j(b, t) = -sum_i m_ij log(1 - b_i t) - u_j log(1 + t),   for -1 <= t <= 1 / max(b).

So Newton's method has only b to find, and the curvature of this profile is the observed
information for b. Where t_j stops at 1 / max(b), the row with the largest b has no recovery in
that column, yet takes a positive theta. Which row that is makes the likelihood's several maxima.

Arrays are indexed [row, column, problem], so that numpy's inner loops run over the problems.
"""

from typing import NamedTuple

import numpy as np

from fishtally_estimators.columns import Bools, Floats

EDGE = 1e-7
"""The least b. A maximum that rests here has a marking probability of 1."""
_TINY = 1e-12
_MOST_STEPS = 150


class Profile(NamedTuple):
    log_likelihood: Floats  # [problem], less a constant
    score: Floats  # [row, problem]
    information: Floats  # [row, row, problem]
    theta: Floats


class Maximum(NamedTuple):
    b: Floats  # [row, table]
    profile: Profile
    converged: Bools


def maximise(m: Floats, u: Floats) -> Maximum:
    """The highest maximum of each table. Every row has a recovery; empty columns do no harm."""
    starts = _starts(m, u)
    count, tables = len(starts), m.shape[-1]
    b, height, converged = _climb(np.hstack(starts), np.tile(m, count), np.tile(u, count))
    # Of starts that reached the same height, prefer one that is known to have arrived.
    best = (height + 1e-7 * converged).reshape(count, tables).argmax(axis=0)
    chosen = best * tables + np.arange(tables)
    return Maximum(b[:, chosen], profile(b[:, chosen], m, u), converged[chosen])


def profile(b: Floats, m: Floats, u: Floats) -> Profile:
    rows, problems = b.shape
    each, top, cap = np.arange(problems), b.argmax(axis=0), 1 / b.max(axis=0)
    b = b[:, None]
    t = _solve_columns(b, m, u, cap)
    capped, free = t >= cap, (t < cap) & (u > 0)

    gap = (1 - b * t).clip(min=_TINY)
    ratio = (1 + t).clip(min=_TINY)
    theta = m / gap
    log_likelihood = -(m * np.log(gap)).sum(axis=(0, 1)) - (u * np.log(ratio)).sum(axis=0)
    l_t = ((b * theta).sum(axis=0) - u / ratio) * capped
    l_bt = theta / gap
    l_tt = (b * b * l_bt).sum(axis=0) + u / ratio**2

    information = np.einsum("ijp,kjp->ikp", l_bt * (free / l_tt.clip(min=_TINY)), l_bt)
    information[np.arange(rows), np.arange(rows)] -= (l_bt * t**2).sum(axis=1)
    if capped.any():
        # There t = 1 / b_top, so the chain rule adds these terms.
        theta[top, :, each] -= (l_t * t).T
        cross = (l_bt * capped).sum(axis=1) * cap**2
        information[top, :, each] += cross.T
        information[:, top, each] += cross
        information[top, top, each] -= (capped * l_tt * cap**4 + 2 * l_t * cap**3).sum(axis=0)
    return Profile(log_likelihood, (theta * t).sum(axis=1), information, theta)


def _solve_columns(b: Floats, m: Floats, u: Floats, cap: Floats) -> Floats:
    """The root of u / h(t) = 1 + t, where h = sum_i b_i theta_i is the expected u.

    1 / h is concave, so Newton's method falls steadily to it from any point above. Each row's
    own root is such a point.
    """
    bm = b * m
    own = np.where(m > 0, (u - bm) / (b * (m + u).clip(min=1)), np.inf)
    t: Floats = np.minimum(own.min(axis=0), cap)
    seen = m.any(axis=0)
    for _ in range(50):
        inverse = 1 / (1 - b * t).clip(min=_TINY)
        terms = bm * inverse
        h = terms.sum(axis=0) + ~seen
        slope = (terms * inverse * b).sum(axis=0)
        step = np.minimum((u / h - 1 - t) / (1 + u * slope / h**2), 0) * seen
        t = t + step
        if (step * slope > -1e-6 * h).all():  # convergence is quadratic: the error is now 1e-12
            break
    return np.where(seen | (u > 0), t, 0)


def _starts(m: Floats, u: Floats) -> list[Floats]:
    """Least squares; and for each row, a start where it has most of the unmarked fish."""
    rows = len(m)
    recovered, unmarked = m.sum(axis=1), u.sum(axis=0).clip(min=EDGE)
    pooled = unmarked / recovered.sum(axis=0)
    weighted = m / (u + m.sum(axis=0)).clip(min=1)
    normal = np.einsum("ijp,kjp->pik", weighted, m) + _TINY * np.eye(rows)
    fitted = np.linalg.solve(normal, (weighted * u).sum(axis=1).T[..., None])[..., 0].T
    starts = [np.maximum(fitted, pooled / 20)]
    for row in range(rows):
        for lead in (1.5, 6):
            weights = np.where(np.arange(rows) == row, lead, 1.0)[:, None]
            starts.append(weights * unmarked / (weights * recovered).sum(axis=0))
    return [start.clip(min=EDGE) for start in starts]


def _climb(b: Floats, m: Floats, u: Floats) -> tuple[Floats, Floats, Bools]:
    """Newton's method, held to b >= EDGE, shortening any step that does not climb."""
    here = profile(b, m, u)
    height = here.log_likelihood
    step, gain = _newton_step(b, here)
    going = np.flatnonzero(gain > 1e-11)
    for _ in range(_MOST_STEPS):
        if not len(going):
            break
        trial = (b[:, going] + step[:, going]).clip(min=EDGE)
        there = profile(trial, m[..., going], u[:, going])
        climbed = there.log_likelihood >= height[going] - 1e-10
        next_step, next_gain = _newton_step(trial, there)
        moved, stayed = going[climbed], going[~climbed]
        b[:, moved], height[moved] = trial[:, climbed], there.log_likelihood[climbed]
        step[:, moved], gain[moved] = next_step[:, climbed], next_gain[climbed]
        step[:, stayed] /= 3
        going = going[gain[going] > 1e-11]
    return b, height, gain < 1e-7


def _newton_step(b: Floats, here: Profile) -> tuple[Floats, Floats]:
    """The step, and twice the height that it should gain. It goes uphill at a saddle too."""
    free = (b > 2 * EDGE) | (here.score > 0)
    scale = (b + b.mean(axis=0)) * free
    information = (here.information * scale * scale[:, None]).T + np.eye(len(b)) * ~free.T[:, None]
    curvatures, axes = np.linalg.eigh(information)
    along = np.einsum("pik,ip->pk", axes, here.score * scale)
    lengths = along / np.abs(curvatures).clip(min=1e-9)
    step = np.einsum("pik,pk->ip", axes, lengths)
    step *= scale / np.abs(step).max(axis=0).clip(min=1)
    # Stop at the edge, rather than be bent along it.
    room = np.where((step < 0) & (b > 2 * EDGE), (b - EDGE) / -step.clip(max=-_TINY), 1)
    return step * room.min(axis=0).clip(max=1), (along * lengths).sum(axis=1)
