"""A mark-recapture estimate: the verdict first, and then how it was reached."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from fishtally_estimators.weir import Abundance, RecaptureResult
from fishtally_estimators.weir.recapture.cautions import FEW_RECAPTURES
from fishtally_server.documents import (
    Bar,
    BarChart,
    BarSeries,
    Block,
    Figure,
    Figures,
    Goal,
    Heading,
    Note,
    Notice,
    Notices,
    Paragraph,
    formats,
)
from fishtally_server.weir.study import RESTS_ON, Finding, Study
from fishtally_server.weir.views.wording import unsettled
from fishtally_server.weir.views.workings import Link, interval_in_words, workings


def _is_precise(result: RecaptureResult, cv_objective: float) -> bool:
    enough = result.matrix.recoveries.sum() >= FEW_RECAPTURES
    return bool(enough and (result.chosen.cv or 0) <= cv_objective)


def headline(
    result: RecaptureResult, weir_count: float | None, level: float, cv_objective: float
) -> Iterator[Block]:
    chosen, verdict = result.chosen, result.verdict
    if verdict:
        title = {True: "Verified", False: "Not verified", None: "Escapement"}[verdict.verified]
        firm = verdict.verified and _is_precise(result, cv_objective)
        title += ", but by a weak study" if verdict.verified and not firm else ""
        yield Notices([Notice(verdict.words, "good" if firm else "warn", title)])
    figures = []
    if verdict:
        basis = "the weir count" if verdict.verified else "the mark-recapture estimate"
        figures.append(Figure("Escapement", formats.number(verdict.escapement), "adults", basis))
    if weir_count is not None and not (verdict and verdict.verified):
        figures.append(Figure("Weir count", formats.number(weir_count), "adults"))
    if verdict and verdict.could_have_missed is not None:
        missed = verdict.could_have_missed
        share = f"{formats.percent(missed / (missed + verdict.escapement))} of the run"
        figures.append(
            Figure("Could have missed", formats.number(missed), "adults", f"up to {share}")
        )
    if chosen.estimate is not None:
        spread = f"{formats.level(level)} {interval_in_words(chosen)}"
        name = f"{chosen.method.capitalize()} estimate"
        figures.append(Figure(name, formats.number(chosen.estimate), "adults", spread))
    if chosen.cv:
        met = "meets" if chosen.cv <= cv_objective else "misses"
        objective = f"{met} the objective of {formats.percent(cv_objective)}"
        figures.append(Figure("CV", formats.percent(chosen.cv, 1), "", objective))
    if figures:
        yield Figures(figures)
    if chosen.sound:
        yield Paragraph(chosen.why)


def summary_blocks(study: Study, finding: Finding) -> Iterator[Block]:
    season, settings, result = study.season, study.season.settings, finding.result
    notices = unsettled(
        season.unsettled(study.species.code, *RESTS_ON), season.snapshot.project.url
    )
    notices += [Notice(text, "bad" if study.recoveries else "info") for text in finding.troubles]
    if result and not season.is_over:
        text = "The season is not over. Fish and marks are still arriving, so this will change."
        notices.append(Notice(text, "warn", "Provisional"))
    if notices:
        yield Notices(notices)
    if result is None:
        return
    count = season.total(study.species.code)
    yield from headline(result, count, settings.level, settings.cv_objective)
    cautions = [Notice(text) for text in result.warnings]
    gaps = sum(len(season.days_that_are(status)) for status in ("leaky", "out", "missing"))
    if gaps and result.verdict and result.verdict.verified:
        text = f"The weir was not known to be fish-tight on {formats.plural(gaps, 'day')}"
        cautions.append(Notice(f"{text}, so some fish may well have passed uncounted."))
    if choice := finding.choice:
        who = f"{choice.by or 'The biologist'}, {formats.day(choice.on)}"
        yield Paragraph(f"Reason for the choice ({who}): {choice.reason}")
        if abs((choice.estimate or 0) - (result.chosen.estimate or 0)) >= 1:
            then = formats.number(choice.estimate)
            cautions.append(
                Notice(f"The records have changed since the choice, when it was {then}.")
            )
    if cautions:
        yield Notices(cautions)


def study_blocks(
    study: Study, finding: Finding, *, pooled: bool = False, link: Link | None = None
) -> Iterator[Block]:
    yield from summary_blocks(study, finding)
    result, settings = finding.result, study.season.settings
    if result is None:
        return
    if result.chosen.estimate is not None:
        yield _comparison(study, result)
    yield Heading(f"How the {study.species.name} estimate was reached")
    pooled = pooled or bool(finding.choice and finding.choice.method == "darroch")
    matrix, *rest = workings(result, settings.level, settings.alpha, pooled=pooled, link=link)
    yield replace(matrix, notes=[_left_out(study)])
    yield from rest


def _left_out(study: Study) -> Note:
    fish: Counter[str | None] = Counter()
    for each in study.recoveries:
        fish[each.left_out] += each.count
    jacks = formats.plural(fish["jack"], "jack")
    return Note(
        f"Left out of the estimate: {fish['resampled']:,} fish already sampled, and {jacks}."
    )


def _comparison(study: Study, result: RecaptureResult) -> BarChart:
    fits: dict[str, Abundance] = {"Chapman": result.chapman}
    if result.chosen.darroch:
        fits["Darroch, this pooling"] = result.chosen
    elif result.search.ranked:
        fits["Darroch, best pooling"] = result.search.ranked[0].darroch
    bars = [Bar(each.estimate, each.lower, each.upper) for each in fits.values()]
    goal = study.species.goal_in(study.season.year)
    return BarChart(
        title=f"{study.species.name}: the weir count beside the estimates",
        value_label="Adults",
        categories=["Weir count", *fits],
        series=[BarSeries("", [study.season.total(study.species.code), *bars])],
        goals=[Goal("Goal", *goal)] if goal else [],
        horizontal=True,
        note=f"Lines show the {formats.level(study.season.settings.level)}.",
    )
