"""The mark-recapture estimate: looking at it, trying a pooling, and recording the choice."""

import asyncio
from typing import Any

from litestar import route

from fishtally_estimators.weir.recapture.pooling import Pooling
from fishtally_server.console.pages.editing import SHOW_AND_SAVE
from fishtally_server.console.visit import InProject, Page, ProjectVisit
from fishtally_server.errors import BadRequest
from fishtally_server.weir.pages.opening import Opened, open_season
from fishtally_server.weir.study import Finding, Study, studies
from fishtally_server.weir.views.recapture import study_blocks
from fishtally_sync.weir.fieldwork import Recovery
from fishtally_sync.weir.office import RecaptureChoice


def _groups(visit: ProjectVisit, prefix: str, strata: int) -> tuple[int, ...]:
    texts = [visit.query(f"{prefix}{index}") for index in range(strata + 1)]
    if texts.pop() or not all(text.isdecimal() and len(text) < 4 for text in texts):
        raise BadRequest("That pooling does not fit the season's strata as they now are.")
    return tuple(map(int, texts))


def _trial(visit: ProjectVisit, study: Study) -> tuple[str, dict[str, Any]]:
    """The method that the address asks to try, and its arguments for `Study.estimate`."""
    method = visit.query("try")
    if method == "darroch":
        rows, columns = _groups(visit, "r", len(study.clips)), _groups(visit, "c", len(study.weeks))
        return method, {"pool_rows": rows, "pool_columns": columns}
    if method not in ("", "rule", "chapman"):
        raise BadRequest("The estimates to try are rule, chapman and darroch.")
    return method, {"method": method} if method == "chapman" else {}


@route("/recapture", http_method=SHOW_AND_SAVE)
async def recapture_page(visit: InProject) -> Page:
    opened = await open_season(visit, Recovery)
    marked = await asyncio.to_thread(studies, opened.season)
    species = opened.species([each.species for each in marked])
    if species is None:
        return opened.page("recapture", species=None, marked=[])
    study = Study(opened.season, species)
    method, by_hand = await asyncio.to_thread(_trial, visit, study)
    finding = await asyncio.to_thread(
        lambda: study.estimate(**by_hand) if method else study.official()
    )
    if visit.request.method == "POST":
        return await _choose(opened, study, finding, method or "rule")

    def link(pooling: Pooling) -> str:
        groups = {f"r{n}": group for n, group in enumerate(pooling.rows)}
        groups |= {f"c{n}": group for n, group in enumerate(pooling.columns)}
        return opened.link("recapture", species=species.code, **groups, **{"try": "darroch"})

    result = finding.result
    best = result.search.ranked[0] if result and result.search.ranked else None
    rows = by_hand.get("pool_rows") or (result and result.chosen.pool_rows) or (best and best.rows)
    columns = by_hand.get("pool_columns") or (result and result.chosen.pool_columns)
    return opened.page(
        "recapture",
        species=species,
        marked=[each.species for each in marked],
        study=study,
        finding=finding,
        trying=method,
        rows=rows,
        columns=columns or (best and best.columns),
        blocks=list(study_blocks(study, finding, pooled=method == "darroch", link=link)),
    )


async def _choose(opened: Opened, study: Study, finding: Finding, method: str) -> Page:
    visit, season, code = opened.visit, opened.season, study.species.code
    if not (reason := visit.note("reason")):
        raise BadRequest("Say why this estimate was chosen. The reason is printed in the report.")
    chosen = finding.result and finding.result.chosen
    if not chosen or not chosen.sound or chosen.estimate is None:
        raise BadRequest("There is no sound estimate here to choose.")
    if visit.posted("estimate") != f"{chosen.estimate:.0f}":
        return visit.redirect(visit.here(), "Not saved: new records have changed the estimate.")
    pooling = {}
    if method == "darroch" and chosen.pool_rows and chosen.pool_columns:
        pooling["pool_rows"] = dict(zip(study.clips, chosen.pool_rows, strict=True))
        pooling["pool_columns"] = dict(zip(map(str, study.weeks), chosen.pool_columns, strict=True))
    choice = RecaptureChoice.read(
        {
            "year": season.year,
            "species": code,
            "method": method if method == "rule" else chosen.method,
            **pooling,
            "reason": reason,
            "estimate": round(chosen.estimate, 1),
            "by": visit.user.name,
            "on": visit.today,
        }
    )
    await visit.put([choice])
    return visit.redirect(opened.link("recapture", species=code), "The choice is recorded.")


ROUTES = [recapture_page]
