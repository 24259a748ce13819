"""How one number came about: its strata, their days, and the records of each day."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from fishtally_estimators.creel import Estimate
from fishtally_estimators.creel.explanation import DayWorking, StratumWorking, Variance
from fishtally_server.creel.flags import MEANINGS
from fishtally_server.creel.reports import cautions
from fishtally_server.creel.reports.view import View, amount, limits, place
from fishtally_server.documents import (
    Block,
    Cell,
    Figure,
    Figures,
    Heading,
    Note,
    Paragraph,
    Table,
    formats,
    right,
)
from fishtally_sync.creel.registers import Mark
from fishtally_sync.project import Species

_QUANTITIES = {
    "effort": "Effort",
    "kept": "Fish kept",
    "released": "Fish released",
    "caught": "Fish caught",
    "kept_per_hour": "Kept an hour",
    "released_per_hour": "Released an hour",
    "caught_per_hour": "Caught an hour",
    "marked_share": "Hatchery-marked share",
}
_SYMBOLS = (
    "D is the stratum’s open days, d its sampled days, s² the variance between their estimates, E "
    "a day’s effort and R its rate. Numbers in brackets are equations of Griswold and Nielson "
    "(2011)."
)


def title_of(view: View, estimate: Estimate) -> str:
    name = view.sample.name
    when = formats.month(estimate.month) if estimate.month else "whole season"
    parts = [
        name(Species, estimate.species),
        name(Mark, estimate.mark),
        estimate.target and f"by those after {name(Species, estimate.target)}",
        estimate.intent and f"by those who mean to {estimate.intent}",
        place(view.sample, estimate.section, when),
        place(view.sample, None, estimate.day_type, estimate.period),
    ]
    return f"{_QUANTITIES[estimate.quantity]}: {', '.join(filter(None, parts))}"


def explain(view: View, estimate: Estimate, record_url: Callable[[str], str]) -> Iterator[Block]:
    assert view.analysis.result
    found = view.analysis.result.explain(estimate)
    decimals = 4 if found.divided_by else 1
    yield cautions.warnings(view)
    yield Figures(
        [
            Figure("Estimate", amount(estimate), "", f"{view.interval} {limits(estimate)}"),
            Figure(
                "Standard error",
                formats.number(estimate.se, decimals),
                "",
                f"CV {formats.percent(estimate.cv)}",
            ),
            Figure(
                "Days sampled",
                f"{estimate.sampled_days:,}",
                f"of {estimate.open_days:,}",
                formats.plural(estimate.interviews, "party", "parties"),
            ),
        ]
    )
    exact = f"Unrounded, it is {formats.number(estimate.estimate, 4)}"
    df = f", with {found.df:.1f} degrees of freedom" if found.df else ""
    one = len(found.strata) == 1
    formulas = [found.formula] * (not one or bool(found.divided_by)) + [
        found.strata[0].formula
    ] * one
    yield Paragraph(f"{exact}{df}. {' '.join(formulas)}")
    if found.variance and estimate.se:
        yield Heading("Where the variance comes from")
        yield _sources(found.variance)
    for heading, strata, quantity in (
        ("Strata" if not found.divided_by else "Numerator", found.strata, estimate.quantity),
        ("Denominator", found.divided_by, "effort"),
    ):
        if len(strata) > 1:
            yield from (Heading(heading), _strata(view, estimate, strata))
        elif strata:
            yield Heading("Sampled days" if heading == "Strata" else heading)
            yield _days(
                strata[0].days,
                has_rate=quantity != "effort" or bool(estimate.target or estimate.intent),
            )
    yield Paragraph(_SYMBOLS, "note")
    if one:
        yield from _records(view, found.strata[0].days, record_url)
    carried = view.analysis.flags(estimate)
    view.letters = {flag: letter for flag, letter in view.letters.items() if flag in carried}
    view.caveats = [each for each in view.caveats if each.touches(estimate)]
    yield from (Heading("Flags"), cautions.flags(view))


def _total(variance: Variance) -> float:
    return variance.between_days + variance.within_days + variance.gaps


def _sources(variance: Variance) -> Table:
    parts = (
        ("Between days", variance.between_days, "Sample more days."),
        ("Within days", variance.within_days, "Make more counts and interviews a day."),
        ("Allowance for gaps", variance.gaps, "Avoid days with one count, or too few interviews."),
    )
    rows = [[name, formats.percent(part / _total(variance)), cure] for name, part, cure in parts]
    return Table(["Source", *right("Share"), "To reduce it"], rows)


def _strata(view: View, estimate: Estimate, strata: Sequence[StratumWorking]) -> Table:
    whole = sum(_total(each.variance) for each in strata if each.variance)
    rows: list[list[str | Cell]] = []
    order = list(view.sample.sections)
    for each in sorted(strata, key=lambda each: order.index(each.stratum.section)):
        section, month, day_type, period = each.stratum
        label = place(view.sample, section, f"{formats.month(month)}, {day_type}", period)
        own = replace(estimate, section=section, month=month, day_type=day_type, period=period)
        variance = _total(each.variance) if each.variance else None
        rows.append(
            [
                Cell(label, view.link(own)),
                f"{len(each.days)} of {each.open_days}",
                formats.number(each.estimate, 1),
                formats.number(variance and variance**0.5, 1),
                formats.percent(variance and variance / whole),
                _flag_titles(each.flags),
            ]
        )
    columns = ["Stratum", *right("Days", "Estimate", "SE", "Share of variance"), "Flags"]
    return Table(columns, rows, notes=[Note("Open a stratum for its formula, days and records.")])


def _flag_titles(flags: Sequence[str]) -> Cell:
    return Cell("; ".join(MEANINGS[flag].title for flag in flags), emphasis="muted")


def _days(days: Sequence[DayWorking], *, has_rate: bool) -> Table:
    rows: list[list[str | Cell]] = []
    for day in days:
        cells = [
            formats.day(day.date, weekday=True, year=False),
            ", ".join(f"{count:g}" for count in day.counts),
            f"{day.hours:.2f}",
            *(formats.number(each, 1) for each in (day.effort, day.effort_se)),
        ]
        rates = [formats.number(each, 3) for each in (day.rate, day.rate_se)]
        cells += [*rates, formats.number(day.estimate, 1)] * has_rate
        rows.append([*cells, _flag_titles(day.flags)])
    names = ["Counts", "Hours", "Effort E", "SE", *["Rate R", "SE", "E × R"] * has_rate]
    note = Note(
        "E is the mean count times the hours [6]." + " R is from the day’s parties." * has_rate
    )
    return Table(["Day", *right(*names), "Flags"], rows, notes=[note], empty="No day was sampled.")


def _records(
    view: View, days: Sequence[DayWorking], record_url: Callable[[str], str]
) -> Iterator[Block]:
    counts, interviews, catch = view.sample.tables
    fish: dict[str, list[str]] = {}
    lines = zip(
        *(catch[name] for name in ("interview", "species", "kept", "released")), strict=True
    )
    for party, species, kept, released in lines:
        fates = [f"{kept} kept"] * bool(kept) + [f"{released} released"] * bool(released)
        fish.setdefault(party, []).append(
            f"{view.sample.name(Species, species)} {', '.join(fates)}"
        )

    def opening(table: dict[str, list[str]], row: int, noun: str) -> list[str | Cell]:
        date = formats.day(dt.date.fromisoformat(table["date"][row]), year=False)
        return [
            Cell(noun, record_url(table["id"][row])),
            date,
            table["time"][row] or "",
            str(table["anglers"][row]),
        ]

    rows = [
        [
            *opening(counts, row, f"Count {counts['pass'][row]}"),
            "",
            counts["status"][row].capitalize(),
        ]
        for day in days
        for row in day.count_rows
    ]
    for row in dict.fromkeys(row for day in days for row in day.interview_rows):
        noun = "Finished trip" if interviews["complete"][row] else "Unfinished trip"
        caught = "; ".join(fish.get(interviews["id"][row], ["No fish"]))
        rows.append([*opening(interviews, row, noun), f"{interviews['hours'][row]:.2f}", caught])
    yield Heading("Records")
    yield Table(["Record", "Date", "Time", *right("Anglers", "Hours"), "Details"], rows)
