import datetime as dt
import hashlib
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest, chisquare

from fishtally_estimators.creel import Route, Stratum, draw_replacement, draw_schedule
from fishtally_estimators.creel.lots import Lots
from fishtally_estimators.creel.passes import draw_passes
from fishtally_estimators.errors import BadInput

DATES = [dt.date(2025, 9, day) for day in range(1, 31)]
SEPTEMBER = {
    "date": DATES,
    "day_type": ["weekend" if date.weekday() > 4 else "weekday" for date in DATES],
    "hours": [12.5] * 30,
}
WEEKENDS = Stratum("Upper", "2025-09", "weekend")


def many_days(minutes, route, draws=3000):
    return [draw_passes(minutes, route, Lots(seed)) for seed in range(draws)]


def test_four_weekdays_and_four_weekend_days_by_default():
    schedule = draw_schedule(SEPTEMBER, {"Upper": Route()}, seed=1)
    assert Counter(day.stratum.day_type for day in schedule) == {"weekday": 4, "weekend": 4}
    assert len({day.date for day in schedule}) == 8


def test_an_auditor_can_repeat_the_draw_of_days_with_sha_256_alone():
    left, expected = [date for date in DATES if date.weekday() > 4], []
    for k in range(4):
        text = f'["2025","days","Upper","2025-09","weekend",null,{k}]'
        expected.append(left.pop(int(hashlib.sha256(text.encode()).hexdigest(), 16) % len(left)))
    schedule = draw_schedule(SEPTEMBER, {"Upper": Route()}, seed=2025)
    assert [day.date for day in schedule if day.stratum == WEEKENDS] == sorted(expected)


def test_a_stored_seed_gives_the_schedule_that_it_gave_in_the_first_release():
    routes = {
        "Upper": Route(access_sites={"Ramp": 3, "Bridge": 1}),
        "Lower": Route(combined=True, interview_minutes=150, length_km=9, checkpoints={"Mill": 4}),
    }
    drawn = [
        (
            str(day.date),
            day.access_site,
            p.task,
            p.number,
            p.direction,
            *map(tuple, p.stretches),
            *map(tuple, p.stops),
        )
        for systematic in (False, True)
        for day in draw_schedule(SEPTEMBER, routes, seed=2025, systematic=systematic)
        for p in day.passes
    ]
    assert hashlib.sha256(repr(drawn).encode()).hexdigest()[:16] == "6426f8debf25aafd"


def test_adding_a_section_moves_no_other_sections_days():
    alone = draw_schedule(SEPTEMBER, {"Upper": Route()}, seed=3)
    both = draw_schedule(SEPTEMBER, {"Lower": Route(), "Upper": Route()}, seed=3)
    assert tuple(day for day in both if day.stratum.section == "Upper") == alone


def test_the_most_exact_number_of_days_wins_and_a_small_stratum_is_sampled_whole():
    days = {"weekday": 2, "weekend": 3, ("Upper", "weekday"): 0, WEEKENDS: 20}
    schedule = draw_schedule(SEPTEMBER, {"Lower": Route(), "Upper": Route()}, seed=1, days=days)
    assert Counter((day.stratum.section, day.stratum.day_type) for day in schedule) == {
        ("Lower", "weekday"): 2,
        ("Lower", "weekend"): 3,
        ("Upper", "weekend"): 8,
    }


@pytest.mark.parametrize("systematic", [False, True])
def test_every_day_is_equally_likely(systematic):
    routes = {str(section): Route() for section in range(800)}
    days = {"weekday": 4, "weekend": 0}
    schedule = draw_schedule(SEPTEMBER, routes, seed=1, days=days, systematic=systematic)
    drawn = Counter(day.date for day in schedule)
    assert len(drawn) == 22
    assert chisquare(list(drawn.values())).pvalue > 0.01


def test_systematic_days_are_evenly_spaced():
    weekdays = [date for date in DATES if date.weekday() < 5]
    for seed in range(20):
        schedule = draw_schedule(SEPTEMBER, {"Upper": Route()}, seed=seed, systematic=True)
        places = [weekdays.index(day.date) for day in schedule if day.date in weekdays]
        assert set(np.diff(places)) <= {5, 6}


@pytest.mark.parametrize(
    ("minutes", "route"),
    [
        (720, Route()),
        (757, Route(pass_minutes=180)),
        (400, Route(pass_minutes=90, counts=3)),
        (480, Route(pass_minutes=120, combined=True)),
        (420, Route(pass_minutes=60, combined=True)),
        (600, Route(pass_minutes=60, interview_minutes=240, combined=True)),
    ],
)
def test_every_minute_has_the_same_weight_in_the_days_mean_count(minutes, route):
    days = many_days(minutes, route)
    weights = np.zeros((len(days), minutes))
    for weight, passes in zip(weights, days, strict=True):
        for count in (p for p in passes if p.number):
            length = sum(end - start for start, end in count.stretches)
            for start, end in count.stretches:
                weight[start:end] += minutes / length / route.counts
    se = weights.std(axis=0) / np.sqrt(len(days))
    assert np.all(np.abs(weights.mean(axis=0) - 1) < 4 * se)


def test_whole_blocks_never_wrap():
    starts = {p.stretches for day in many_days(720, Route(), 300) for p in day}
    assert starts == {((start, start + 60),) for start in range(0, 720, 60)}


def test_directions_are_a_coin_flip_unless_the_section_is_floated():
    days = many_days(750, Route())
    for place in range(3):
        downstream = sum(day[place].direction == "downstream" for day in days)
        assert binomtest(downstream, len(days)).pvalue > 0.01
    floated = many_days(750, Route(floated=True), 50)
    assert {p.direction for day in floated for p in day} == {"downstream"}


def test_the_interview_pass_is_beside_a_count_and_as_often_before_as_after():
    sides = Counter()
    for day in many_days(720, Route()):
        ((start, end),) = next(p.stretches for p in day if p.task == "interviews")
        counts = [p.stretches[0] for p in day if p.number]
        sides[any(end == c.start for c in counts), any(start == c.end for c in counts)] += 1
    assert sides[False, False] == 0
    assert binomtest(sides[True, False], sides[True, False] + sides[False, True]).pvalue > 0.01


@given(
    count=st.integers(1, 200),
    interviews=st.integers(1, 300),
    counts=st.integers(2, 4),
    combined=st.booleans(),
    spare=st.integers(0, 500),
    seed=st.integers(0, 1000),
)
def test_one_clerk_can_do_all_of_a_days_passes(count, interviews, counts, combined, spare, seed):
    route = Route(
        pass_minutes=count, interview_minutes=interviews, counts=counts, combined=combined
    )
    minutes = route.minutes_needed + spare
    passes = draw_passes(minutes, route, Lots(seed))
    stretches = sorted(stretch for p in passes for stretch in p.stretches)
    assert stretches[0].start >= 0
    assert stretches[-1].end <= minutes
    assert all(start < end for start, end in stretches)
    assert all(one.end <= following.start for one, following in pairwise(stretches))
    assert [p.number for p in passes if p.number] == list(range(1, counts + 1))
    for one, following in pairwise(passes):
        if spare and one.stretches[-1].end == following.stretches[0].start:
            assert one.direction != following.direction


def test_checkpoints_are_spread_by_distance_in_the_drawn_direction():
    route = Route(combined=True, length_km=12, checkpoints={"Mill": 3, "Ford": 10})
    expected = {
        "downstream": [("Mill", 15), ("Ford", 50)],
        "upstream": [("Ford", 10), ("Mill", 45)],
    }
    for day in many_days(755, route, 200):
        (combined,) = (p for p in day if p.task == "count_and_interviews")
        start = combined.stretches[0].start
        after_start = [(stop.name, (stop.due - start) % 755) for stop in combined.stops]
        assert after_start == expected[combined.direction]


def test_access_sites_are_drawn_in_proportion_to_effort():
    route = Route(access_sites={"Bridge": 1, "Park": 3, "Ramp": 6})
    schedule = draw_schedule(SEPTEMBER, dict.fromkeys(map(str, range(250)), route), seed=1)
    drawn = Counter(day.access_site for day in schedule)
    assert chisquare([drawn[site] for site in route.access_sites], [200, 600, 1200]).pvalue > 0.01


def test_a_replacement_is_any_free_day_still_ahead_in_the_same_stratum():
    def replacement(seed, today):
        taken = [dt.date(2025, 9, 13), dt.date(2025, 9, 21), dt.date(2025, 9, 28)]
        today = dt.date(2025, 9, today)
        return draw_replacement(
            SEPTEMBER, Route(), WEEKENDS, seed=seed, taken=taken, not_before=today
        )

    drawn = Counter(replacement(seed, 14).date.day for seed in range(300))
    assert set(drawn) == {14, 20, 27}
    assert chisquare(list(drawn.values())).pvalue > 0.01
    assert replacement(1, 28) is None


def test_passes_too_long_for_the_day_are_refused():
    with pytest.raises(BadInput, match="Upper take 900 minutes, but 2025-09-01 has only 750"):
        draw_schedule(SEPTEMBER, {"Upper": Route(pass_minutes=300)}, seed=1)
