import csv

import pytest

from fishtally_estimators.weir import age_composition


def table(names, *rows):
    return dict(zip(names.split(), zip(*rows, strict=True), strict=True))


COUNTS = table("date count", ("2019-07-01", 100), ("2019-07-08", 300))
SAMPLES = [
    ("2019-07-01", "F", "1.2", 500),
    ("2019-07-06", "F", "1.3", 600),
    ("2019-07-07", "M", "1.3", 560),
    ("2019-07-13", "F", "1.3", 580),
]


def compose(counts, samples, **options):
    return age_composition(counts, table("date sex age length_mm", *samples), **options)


def test_deshka_2023_as_rs_survey_package_has_it(cases):
    def read(name):
        header, *rows = csv.reader((cases / f"weir/deshka-2023/{name}.csv").read_text().split())
        return table(" ".join(header), *rows)

    found = {
        (c.age, c.sex or ""): c for c in age_composition(read("counts"), read("samples")).classes
    }
    expected = list(zip(*read("expected").values(), strict=True))
    assert len(found) == len(expected) == 9
    for age, sex, n, *numbers in expected:
        each, numbers = found[age, sex], list(map(float, numbers))
        assert each.n == int(n)
        assert [each.proportion, each.proportion_se] == pytest.approx(numbers[:2], abs=1e-6)
        assert [each.length_mm, each.length_se] == pytest.approx(numbers[2:], abs=1e-3)


def test_two_weeks_by_hand():
    young, old = compose(COUNTS, SAMPLES).classes[:2]
    assert old.proportion == pytest.approx(0.25 * 0.5 + 0.75 * 1)
    assert old.proportion_se == pytest.approx(0.25 * (0.25 / 1 * 0.98) ** 0.5)
    assert old.length_mm == pytest.approx((50 * 600 + 150 * 560 + 150 * 580) / 350)
    assert (young.length_mm, young.length_se) == (500, None), "one fish has no standard error"


def test_a_thin_week_joins_the_next_and_the_last_joins_the_one_before():
    counts = table("date count", *((f"2019-07-{day:02}", 100) for day in (1, 8, 15, 22, 29)))
    found = compose(counts, [(f"2019-07-{d:02}", "F", "1.3", 550) for d in (1, 8, 8, 22, 22, 29)])
    assert [(s.weeks, s.passage, s.n) for s in found.strata] == [
        ((27, 28), 200, 3),
        ((29, 30, 31), 300, 3),
    ]
    assert "Weeks 27 to 28 are joined" in found.warnings[0]


def test_unreadable_scales_and_fish_of_no_sex_are_left_out_of_adults_but_not_of_smolt():
    samples = [*SAMPLES, ("2019-07-01", "F", "R", 510), ("2019-07-01", None, "1.2", 510)]
    adults = compose(COUNTS, samples)
    assert adults.classes == compose(COUNTS, SAMPLES).classes
    assert "unreadable codes: R" in adults.warnings[0]
    assert compose(COUNTS, samples, by_sex=False).n == 5


def test_too_few_aged_fish_give_nothing():
    assert compose(COUNTS, SAMPLES[:1]).classes == ()


def test_more_fish_sampled_than_counted_is_reported():
    found = compose(table("date count", ("2019-07-08", 300)), SAMPLES)
    assert "Week 27: more fish were sampled (2) than counted (0)" in found.warnings[0]


def test_a_length_with_a_slipped_digit_is_pointed_out():
    samples = {"date": ["2019-07-01"] * 3, "age": ["1.2"] * 3, "length_mm": [500, 5100, 380]}
    found = age_composition({"date": ["2019-07-01"], "count": [90]}, samples, by_sex=False)
    [warning] = found.warnings
    assert "length_mm far from the usual 500" in warning
    assert warning.endswith("1, such as 5100.")


def test_a_blank_count_is_not_silently_a_zero():
    counts = {"date": [*COUNTS["date"], "2019-07-09"], "count": [*COUNTS["count"], None]}
    assert any("blank count" in warning for warning in compose(counts, SAMPLES).warnings)
