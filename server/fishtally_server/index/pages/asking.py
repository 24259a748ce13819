"""Reading a page's address, and the choices that its toolbar offers."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from fishtally_server.console.visit import Page, ProjectVisit
from fishtally_server.errors import NotFound
from fishtally_server.index.rules import Rules
from fishtally_server.index.series import REGION, Unit
from fishtally_server.index.views import wording
from fishtally_server.spans import Span
from fishtally_sync.index.registers import SCALE_NAMES


def asked_unit(visit: ProjectVisit, units: Iterable[Unit]) -> Unit:
    scale, _, name = visit.query("unit", ":".join(REGION)).partition(":")
    if (scale, name) not in units:
        raise NotFound(f'The index has no unit "{name or scale}".')
    return scale, name


def asked_year(visit: ProjectVisit, years: Sequence[int], name: str = "year") -> int:
    """By default the latest of `years` that has come, so that a mistyped date leads nobody off."""
    latest = max((year for year in years if year <= visit.today.year), default=visit.today.year)
    return Span.year(visit.query(name) or latest).first.year


def page(visit: ProjectVisit, template: str, rules: Rules, **context: Any) -> Page:
    return visit.page(
        f"index/{template}.html",
        rules=rules,
        species=[each.species for each in Rules.each(rules.snapshot)],
        link=partial(wording.link, rules),
        wording=wording,
        scale_names=SCALE_NAMES,
        **context,
    )
