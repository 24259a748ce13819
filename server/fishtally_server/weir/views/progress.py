"""The crew's progress on marks, scales and recoveries."""

from fishtally_server.documents import (
    Table,
    formats,
    right,
)
from fishtally_server.weir.scales import Scales, Stage
from fishtally_server.weir.season import Season
from fishtally_server.weir.study import Study
from fishtally_sync.weir.rules import WeirSpecies


def progress_table(season: Season) -> Table:
    rows = []

    def add(what: str, done: int, wanted: int | None, aim: str) -> None:
        if done or (wanted and aim != "goal") or (wanted and season.worked):
            share = formats.percent(done / wanted) if wanted else ""
            rows.append(
                [what, formats.number(done), f"{wanted:,} ({aim})" if wanted else "", share]
            )

    stages: tuple[Stage, ...] = ("adult", "smolt")
    for species in season.species.values():
        study, adults = Study(season, species), max(season.total(species.code) or 0, 0)
        due = species.mark_every and adults // species.mark_every
        add(f"{species.name} marked", sum(study.released.values()), due, _one_in(species))
        examined = sum(each.count for each in study.examined)
        add(f"{species.name} examined on the streams", examined, species.examine_goal, "goal")
        for scales in (Scales(season, species, stage) for stage in stages):
            add(
                f"{scales.name} sampled for scales", len(scales.representative), scales.goal, "goal"
            )
    return Table(
        ["Work", *right("So far", "Wanted", "Progress")],
        rows,
        caption="Marks, scales and recoveries",
        empty="No fish have been marked, sampled or examined.",
    )


def _one_in(species: WeirSpecies) -> str:
    return "all" if species.mark_every == 1 else f"1 in {species.mark_every}"
