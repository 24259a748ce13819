"""East Canyon Reservoir, 2016 (Utah Division of Wildlife Resources), with its flaws left in."""

import csv

import pytest

from fishtally_estimators.creel import Flag, estimate_creel


def read(path):
    with path.open(newline="") as file:
        header, *rows = csv.reader(file)
    return dict(zip(header, zip(*rows, strict=True), strict=True))


@pytest.fixture(scope="module")
def folder(cases):
    return cases / "creel" / "east-canyon-2016"


@pytest.fixture(scope="module")
def tables(folder):
    return [read(folder / f"{name}.csv") for name in ("calendar", "counts", "interviews", "catch")]


def test_the_agencys_season_totals_under_its_own_options(tables):
    result = estimate_creel(*tables, rate="ratio-of-means", no_interviews="zero")
    totals = [result.get(quantity).estimate for quantity in ("effort", "caught", "kept")]
    assert totals == pytest.approx([43_813.0333, 13_270.4460, 7_389.1907], abs=1e-4)


def test_every_stratum_matches_a_separate_implementation(tables, folder):
    result = estimate_creel(*tables)
    expected = list(zip(*read(folder / "expected.csv").values(), strict=True))
    assert len(expected) == 120
    for month, day_type, period, quantity, species, estimate, se in expected:
        keys = {"month": month, "day_type": day_type, "period": period, "species": species or None}
        row = result.get(quantity, section="East Canyon", **keys)
        assert row.estimate == pytest.approx(float(estimate), abs=1e-4), row
        assert row.se == (pytest.approx(float(se), abs=1e-4) if se else None), row
    assert result.get("caught").estimate == pytest.approx(12_815.8232, abs=1e-4)
    assert result.get("kept").estimate == pytest.approx(7_209.5989, abs=1e-4)


def test_the_default_interval_of_a_thin_stratum(tables):
    keys = {"section": "East Canyon", "month": "2016-04", "day_type": "weekday", "period": "am"}
    row = estimate_creel(*tables).get("kept", **keys)
    assert (row.lower, row.upper) == pytest.approx((2.8, 1041.4), abs=0.05)


def test_its_known_flaws_are_reported(tables):
    assert {notice.flag for notice in estimate_creel(*tables).warnings} >= {
        Flag.ONE_SAMPLED_DAY,
        Flag.ONE_COUNT,
        Flag.ONE_INTERVIEW,
        Flag.NO_COUNT,
    }
