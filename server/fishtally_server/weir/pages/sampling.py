"""Age and size, the lab's ages, the heads kept for it, and sample sizes."""

import asyncio
from collections.abc import Iterator

from litestar import get, route
from litestar.datastructures import FormMultiDict
from pydantic import Field

from fishtally_estimators.weir import fish_to_examine, scales_to_sample
from fishtally_estimators.weir.sample_size import expected_cv
from fishtally_server.console.forms import Form
from fishtally_server.console.pages.editing import SHOW_AND_SAVE
from fishtally_server.console.visit import InProject, Page
from fishtally_server.documents import Figure, Figures, Notices, formats
from fishtally_server.errors import BadRequest
from fishtally_server.weir.pages.opening import Opened, open_season
from fishtally_server.weir.scales import Place, Scales, collections
from fishtally_server.weir.views import ages
from fishtally_sync import changes
from fishtally_sync.problems import Problem, in_words
from fishtally_sync.records import Checked
from fishtally_sync.weir.fieldwork import Fish
from fishtally_sync.weir.office import LabAge


async def _open_scales(visit: InProject) -> tuple[Opened, list[Scales], Scales | None]:
    opened = await open_season(visit, Fish)
    every = await asyncio.to_thread(lambda: list(collections(opened.season)))
    wanted = visit.query("species"), visit.query("stage", "adult")
    named = [each for each in every if (each.species.code, each.stage) == wanted]
    if visit.request.method == "POST" and wanted[0] and not named:
        raise BadRequest("That species has no scales in this season. Nothing was saved.")
    return opened, every, next(iter(named or every), None)


@get("/ages")
async def ages_page(visit: InProject) -> Page:
    opened, every, scales = await _open_scales(visit)
    blocks = await asyncio.to_thread(lambda: list(ages.scale_blocks(scales)) if scales else [])
    return opened.page("ages", every=every, scales=scales, blocks=blocks)


@route("/lab", http_method=SHOW_AND_SAVE)
async def lab_page(visit: InProject) -> Page:
    opened, every, scales = await _open_scales(visit)
    if scales is None:
        return opened.page("ages", every=every, scales=None, blocks=[])
    cards: dict[str, list[Place]] = {}
    for place in scales.places:
        cards.setdefault(place[0], []).append(place)
    waiting = {
        card: sum(not (p in scales.lab_ages or scales.places[p][0].record.age) for p in places)
        for card, places in cards.items()
    }
    in_turn = [card for card in cards if waiting[card]] or list(cards)
    card = visit.query("card") if visit.query("card") in cards else next(iter(in_turn), "")
    if visit.request.method == "POST":
        if card != visit.query("card"):
            raise BadRequest("No fish is on that card now. Nothing was saved.")
        await _save_ages(visit, scales, cards[card])
        following = list(cards)[list(cards).index(card) + 1 :] or [card]
        url = opened.link("lab", species=scales.species.code, stage=scales.stage, card=following[0])
        return visit.redirect(url, f"The ages on {card} are saved.")
    notices = ages.card_notices(scales)
    return opened.page(
        "lab",
        every=every,
        scales=scales,
        card=card,
        places=cards.get(card, []),
        waiting=waiting,
        blocks=[Notices(notices)] if notices else [],
    )


async def _save_ages(visit: InProject, scales: Scales, places: list[Place]) -> None:
    """Only the boxes that were changed, so that ages entered meanwhile by others stand."""
    entered, cleared = [], []
    for card, number in places:
        age, standing = visit.posted(f"age{number}").strip(), scales.lab_ages.get((card, number))
        if age == visit.posted(f"was{number}"):
            continue
        whose = {"year": scales.season.year, "species": scales.species.code, "stage": scales.stage}
        fields = standing.to_fields() if standing else whose | {"card": card, "number": number}
        if not age and standing:
            cleared.append(
                changes.new_change("delete", "lab_age", LabAge.keyed_id(fields) or "", was=fields)
            )
        elif age:
            if problems := LabAge.check(fields | {"age": age}):
                raise BadRequest(f"Number {number}, {in_words(problems)}. Nothing was saved.")
            entered.append(LabAge.read(fields | {"age": age}))
    await visit.put(entered, cleared)


@get("/heads")
async def heads_page(visit: InProject) -> Page:
    opened = await open_season(visit, Fish)
    return opened.page("heads", blocks=[await asyncio.to_thread(ages.heads_table, opened.season)])


class Sizes(Checked):
    run: int = Field(10_000, ge=2, le=10**9, title="Expected run")
    marked: int = Field(1_000, ge=1, le=10**9, title="Fish marked")
    examined: int = Field(600, ge=1, le=10**9, title="Fish you plan to examine")
    cv: float = Field(15, ge=0.1, lt=100, title="Wanted CV (%)")
    within: float = Field(5, ge=0.1, le=50, title="Age shares within (points)")
    confidence: float = Field(95, ge=50, le=99.9, title="Confidence (%)")
    unreadable: float = Field(15, ge=0, le=95, title="Unreadable scales (%)")

    def problems(self) -> Iterator[Problem]:
        for name in ("marked", "examined"):
            if getattr(self, name) > self.run:
                yield Problem((name, "run"), "cannot be more than the run")

    def answers(self) -> Figures:
        examine = fish_to_examine(self.run, self.marked, target_cv=self.cv / 100)
        cv = expected_cv(self.run, self.marked, self.examined)
        aims = self.within / 100, self.confidence / 100
        scales = scales_to_sample(*aims, unreadable=self.unreadable / 100)
        return Figures(
            [
                Figure("Examine", f"{examine:,}", "fish", f"for a CV of {self.cv:g}%"),
                Figure(
                    "Expected CV", formats.percent(cv, 1), "", f"with {self.examined:,} examined"
                ),
                Figure(
                    "Take scales from", f"{scales:,}", "fish", f"to age {scales_to_sample(*aims):,}"
                ),
            ]
        )


@get("/sizes")
async def sizes_page(visit: InProject) -> Page:
    form, asked = Form(Sizes), visit.request.query_params
    sizes = form.submit(FormMultiDict(list(asked.items()))) if asked else Sizes()
    blocks = [sizes.answers()] if sizes else []
    return visit.page("weir/sizes.html", form.status, form=form, blocks=blocks)


ROUTES = [ages_page, lab_page, heads_page, sizes_page]
