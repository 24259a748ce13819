import csv

import numpy as np
import pytest
from scipy.special import xlogy

from fishtally_estimators.weir import estimate_recapture
from fishtally_estimators.weir.recapture import decision, likelihood
from fishtally_estimators.weir.recapture.darroch import darroch
from fishtally_estimators.weir.recapture.matrix import Matrix
from fishtally_estimators.weir.recapture.pooling import Search


def fit(released, recoveries, unmarked):
    return darroch([Matrix.read(released, recoveries, unmarked)])[0]


def test_the_23_poolings_fitted_by_spas_and_tested_by_recapr(cases, monkeypatch):
    monkeypatch.setattr(decision, "search_poolings", lambda *_: Search((), 0, 0))  # for speed
    expected = list(csv.DictReader((cases / "recapture/expected.csv").read_text().splitlines()))
    assert len(expected) == 23
    for row in expected:
        _, *marked, last = csv.reader((cases / "recapture" / row["file"]).read_text().splitlines())
        groups = [list(map(int, row[name].split(","))) for name in ("pool_rows", "pool_columns")]
        table = [r[1] for r in marked], [r[2:] for r in marked], last[2:]
        found = estimate_recapture(*table, pool_rows=groups[0], pool_columns=groups[1])

        assert found.darroch.admissible == (row["admissible"] == "yes"), row
        if found.darroch.admissible:
            assert found.darroch.estimate == pytest.approx(float(row["darroch"]), rel=1e-4)
            assert found.darroch.se == pytest.approx(float(row["darroch_se"]), rel=1e-3)
            assert found.darroch.fit.statistic == pytest.approx(float(row["fit_x2"]), abs=1e-3)
        else:
            assert found.darroch.reason.startswith(row["why_not"]), row
            assert found.darroch.estimate is None
        assert found.chapman.estimate == pytest.approx(float(row["chapman"]), abs=0.01)
        assert found.chapman.se == pytest.approx(float(row["chapman_se"]), abs=0.01)
        for name in ("complete_mixing", "equal_proportions"):
            test = getattr(found, name)
            wanted = pytest.approx(float(row[name]), rel=1e-5) if row[name] else None
            assert (test and test.statistic) == wanted


def test_a_square_table_solved_by_hand():
    # 10 * 30 + 20 * 10 = 500 and 10 * 5 + 20 * 20 = 450, so b = (10, 20).
    found = fit([100, 200], [[30, 5], [10, 20]], [500, 450])
    assert found.estimate == pytest.approx(100 * 11 + 200 * 21)
    assert [s.size for s in found.strata] == pytest.approx([1100, 4200])
    assert [s.probability for s in found.strata] == pytest.approx([1 / 11, 1 / 21])
    assert (found.fit.df, found.fit.p) == (0, None)


def test_strata_that_never_mix_are_two_petersen_estimates():
    found = fit([100, 200], [[20, 0], [0, 10]], [180, 290])
    parts = [(100, 200, 20), (200, 300, 10)]
    assert found.estimate == pytest.approx(sum(n * c / m for n, c, m in parts))
    variance = sum(n * c * (n - m) * (c - m) / m**3 for n, c, m in parts)  # Seber 1982
    assert found.se == pytest.approx(variance**0.5)


def test_with_more_rows_than_columns_the_events_change_places():
    recoveries = np.array([[30, 12, 3], [6, 15, 22]])
    wide = fit([400, 500], recoveries, [380, 410, 460])
    tall = fit([416, 437, 485], recoveries.T, [355, 457])
    assert (tall.estimate, tall.se) == pytest.approx((wide.estimate, wide.se))
    assert (wide.event, tall.event) == ("marking", "recovery")


@pytest.mark.parametrize(
    ("recoveries", "unmarked", "reason"),
    [
        ([[20, 10], [10, 5]], [300, 200], "not identified"),
        ([[20, 10], [0, 0]], [300, 200], "not identified"),
        ([[20, 10], [10, 20]], [900, 100], "boundary"),
        ([[20, 10], [10, 20]], [0, 0], "boundary"),
    ],
)
def test_an_inadmissible_fit_says_why_and_gives_no_number(recoveries, unmarked, reason):
    found = fit([100, 100], recoveries, unmarked)
    assert found.reason.startswith(reason)
    assert (found.admissible, found.estimate, found.se) == (False, None, None)


def full_log_likelihood(b, theta, m, u):
    mean = np.einsum("...i,...ij->...j", b, theta)
    return (xlogy(m, theta) - theta).sum(axis=(-1, -2)) + (xlogy(u, mean) - mean).sum(axis=-1)


def best_by_em(m, u, random, starts=40):
    """Shares out the unmarked fish among the rows, again and again: slow, and hard to get wrong."""
    b = np.exp(random.normal(2, 1.5, (starts, len(m))))
    theta = m + random.random((starts, *m.shape))
    for _ in range(400):
        shared = b[..., None] * theta
        shared *= u / shared.sum(axis=1, keepdims=True).clip(min=1e-300)
        b = shared.sum(axis=2) / m.sum(axis=1)
        theta = (m + shared) / (1 + b[..., None])
    return full_log_likelihood(b, theta, m, u).max()


def test_no_random_start_of_another_algorithm_finds_a_higher_maximum():
    random = np.random.default_rng(1)
    empty_cells_filled = 0
    for trial in range(40):
        rows = random.integers(2, 5)
        m = random.poisson(random.gamma(0.5, 6, (rows, rows + random.integers(1, 5)))).astype(float)
        m[:, 0] += 1
        u = random.poisson(random.uniform(3, 30, rows) @ m * random.lognormal(0, 0.7, len(m.T)) + 9)
        b, at, converged = likelihood.maximise(m[..., None], u[:, None].astype(float))
        theta = at.theta[..., 0]
        assert converged.all(), trial
        assert full_log_likelihood(b[:, 0], theta, m, u) >= best_by_em(m, u, random) - 1e-5, trial
        empty_cells_filled += (theta[m == 0] > 0.01).any()
    assert empty_cells_filled > 5


def test_the_information_is_the_curvature_where_an_empty_cell_has_a_positive_theta():
    m = np.array([[20.0, 9, 1], [3, 8, 0]])[..., None]
    u = np.array([[250.0], [260], [90]])
    b, at, _ = likelihood.maximise(m, u)
    assert at.theta[1, 2, 0] > 1
    for row, nudge in enumerate(np.eye(2)[..., None] * 1e-4):
        above, below = (likelihood.profile(b + sign * nudge, m, u).score for sign in (1, -1))
        assert (below - above) / 2e-4 == pytest.approx(at.information[row], rel=1e-4)
