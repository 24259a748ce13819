"""The settings that a new weir project begins with: Hugh Smith Lake's (Brunette 2019)."""

from fishtally_sync.records import Record
from fishtally_sync.streams import Stream
from fishtally_sync.weir.fieldwork import COUNTED_LIVE, VIDEO_REVIEW
from fishtally_sync.weir.rules import (
    Clip,
    ClipPeriod,
    CountType,
    Reach,
    SmoltRule,
    SmoltSettings,
    TagRules,
    WeirSettings,
    WeirSpecies,
)

RIGHT, LEFT, DORSAL = "right pelvic", "left pelvic", "dorsal"

COUNT_TYPES = (
    CountType(code=COUNTED_LIVE, name="Counted live"),
    CountType(code="estimated", name="Estimated live", estimated=True),
    CountType(code=VIDEO_REVIEW, name="Video review"),
    CountType(code="dead", name="Died at the weir", passed=False),
)

# The plan's Table 2: from each date, the daily quota, and every Nth fish by the number in the trap.
_SMOLT = {
    "04-24": (4, {0: 1, 12: 2, 51: 4}),
    "05-07": (24, {0: 1, 60: 2, 101: 3, 501: 10}),
    "05-28": (4, {0: 1, 12: 2, 51: 4}),
}


def _schedule(clips: dict[str, str]) -> list[ClipPeriod]:
    return [ClipPeriod(starts=starts, clip=clip) for starts, clip in clips.items()]


def hugh_smith_lake() -> list[Record]:
    return [
        WeirSettings(opens="06-16", closes="11-09"),
        *COUNT_TYPES,
        Clip(code=RIGHT, name="Right pelvic"),
        Clip(code=LEFT, name="Left pelvic"),
        Clip(code=DORSAL, name="Partial dorsal"),
        WeirSpecies(
            code="sockeye",
            name="Sockeye",
            order=1,
            goal_lower=8_000,
            goal_upper=18_000,
            always_expected=True,
            jack_under_mm=400,
            mark_every=10,
            clips=_schedule({"06-16": RIGHT, "07-23": LEFT, "08-01": DORSAL}),
            examine_goal=600,
            scales_every=10,
            scales_goal=600,
        ),
        WeirSpecies(
            code="coho",
            name="Coho",
            order=2,
            jack_under_mm=400,
            mark_every=1,
            clips=_schedule({"06-16": DORSAL, "09-16": LEFT, "10-07": RIGHT}),
            scales_every=4,
            scales_per_fish=4,
            check_tags=True,
            tag_rules=TagRules(back_tag_scales=10),
        ),
        WeirSpecies(code="pink", name="Pink", order=3),
        WeirSpecies(code="chum", name="Chum", order=4),
        WeirSpecies(
            code="chinook",
            name="Chinook",
            order=5,
            check_tags=True,
            tag_rules=TagRules(unclipped="returned", snout="kept"),
        ),
        Stream(code="buschmann", name="Buschmann Creek"),
        Stream(code="cobb", name="Cobb Creek"),
        Reach(code="mouth", name="Off the mouth"),
        Reach(code="main", name="Main channel"),
        Reach(code="beaver pond", name="Beaver Pond Channel", stream="buschmann"),
        Reach(code="hatchery", name="Hatchery Channel", stream="buschmann"),
        SmoltSettings(
            species="sockeye",
            goal=600,
            rules=[
                SmoltRule(starts=starts, quota=quota, in_trap=in_trap, every=every)
                for starts, (quota, steps) in _SMOLT.items()
                for in_trap, every in steps.items()
            ],
        ),
    ]
