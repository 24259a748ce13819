"""Effort and harvest: the headline, and its tables and charts."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fishtally_estimators.creel import Estimate
from fishtally_server.creel.reports.view import (
    PARTIAL,
    PARTIAL_NOTE,
    View,
    amount,
    bar,
    is_partial,
    limits,
    notes_for,
)
from fishtally_server.documents import (
    BarChart,
    BarSeries,
    Block,
    Cell,
    Figure,
    Figures,
    Note,
    Row,
    Table,
    formats,
    right,
)
from fishtally_sync.creel.registers import Period, Section
from fishtally_sync.project import Species

_FLAG_NOTE = Note("Letters refer to the flags.")
_MAIN = {"effort": "Effort (h)", "kept": "Kept", "released": "Released"}


def headline(view: View) -> Figures:
    fish = view.sample.name(Species, view.species) or "Fish"
    so_far = "" if view.is_over else " so far"
    wanted = (
        ("effort", f"Effort{so_far}", "angler-hours"),
        ("kept", f"{fish} kept{so_far}", "fish"),
        ("released", f"{fish} released{so_far}", "fish"),
    )
    figures = []
    for quantity, label, unit in wanted:
        found = view.get(quantity)
        label += " (incomplete)" * is_partial(found)
        if found and found.estimate is not None:
            interval = f"{view.interval} {limits(found)}"
            figures.append(Figure(label, amount(found), unit, interval, view.link(found)))
        else:
            figures.append(Figure(label, formats.UNKNOWN))
    return Figures(figures)


def _main_table(
    view: View, key: str, labels: Mapping[str, str], total: str, *, lettered: bool = True
) -> Table:
    """A row for each value of `key` in `labels`, and their total."""
    rows, shown, notes = [], [], [_FLAG_NOTE] * lettered
    for value, label in [*labels.items(), (None, total)]:
        found = [view.get(quantity, **{key: value} if value else {}) for quantity in _MAIN]
        cautions = "" if lettered else view.cautions(*found)
        cells = [Cell(label, mark="*" * bool(cautions)), *(c for e in found for c in view.pair(e))]
        rows.append(Row(cells + [view.flag_cell(*found)] * lettered, "body" if value else "total"))
        if cautions and (value or len(labels) > 1):
            notes.append(Note(f"{label}: {cautions}.", "*"))
        shown += found
    columns = [key.replace("_", " ").capitalize(), *view.headings(*_MAIN.values())]
    return Table(columns + ["Flags"] * lettered, rows, notes=[*notes_for(shown), *notes])


def _charts(view: View, key: str, labels: Mapping[str, str]) -> Iterator[BarChart]:
    for quantity, what, unit in (
        ("effort", "Effort", "Angler-hours"),
        ("kept", "Harvest", "Fish kept"),
    ):
        found = {value: view.get(quantity, **{key: value}) for value in labels}
        partial = f" {PARTIAL} {PARTIAL_NOTE.text}" * any(map(is_partial, found.values()))
        yield BarChart(
            title=f"{what} by {key}",
            value_label=unit,
            note=f"Whiskers show {view.interval}s.{partial}",
            categories=[labels[value] + PARTIAL * is_partial(found[value]) for value in labels],
            series=[BarSeries(unit, [bar(each) for each in found.values()])],
            horizontal=key == "section",
        )


def by_species(view: View) -> list[Block]:
    codes = view.species_seen()
    names = [view.sample.name(Species, code) for code in codes]
    rows, shown = [], []
    for name, code in [
        *zip(names, codes, strict=True),
        *[("All species", None)] * (len(codes) > 1),
    ]:
        found = [view.get(each, species=code) for each in ("kept", "released", "caught_per_hour")]
        cells = [name, *(cell for each in found for cell in view.pair(each))]
        rows.append(Row(cells, "body" if code else "total"))
        shown += found
    columns = ["Species", *view.headings("Kept", "Released", "Caught an hour")]
    empty = "No fish turned up in the interviews. That does not show that none were caught."
    table = Table(columns, rows, notes=notes_for(shown), empty=empty)
    chart = BarChart(
        title="Catch by species",
        value_label="Fish",
        note=f"Whiskers show {view.interval}s.",
        categories=names,
        series=[
            BarSeries(_MAIN[fate], [bar(view.get(fate, species=code)) for code in codes])
            for fate in ("kept", "released")
        ],
        horizontal=len(codes) > 6,
    )
    return [table, chart] if len(codes) > 1 else [table]


def by_section(view: View) -> list[Block]:
    names = {code: view.sample.name(Section, code) for code in view.sections}
    return [_main_table(view, "section", names, "All sections"), *_charts(view, "section", names)]


def by_day_type(view: View) -> Table:
    types = sorted({day.day_type for day in view.sample.open_days.values()})
    labels = {kind: kind.capitalize() for kind in types if view.get("effort", day_type=kind)}
    return _main_table(view, "day_type", labels, "All days")


def by_month(view: View) -> list[Block]:
    """Of the season so far. Other months' flags have no letters in one month's report."""
    season, sample = replace(view, month=None), view.sample
    labels = {
        month: f"{formats.month(month)[:3]} {month[:4]}" + " so far" * (not sample.is_over(month))
        for month in sample.last_days
        if season.get("effort", month=month)
    }
    total = "Season" if season.is_over and not view.month else "To date"
    table = _main_table(season, "month", labels, total, lettered=not view.month)
    return [table, *_charts(season, "month", labels)] if len(labels) > 1 else [table]


def by_stratum(view: View) -> Table:
    result = view.analysis.result
    rows: list[Row] = []
    shown: list[Estimate | None] = []
    for code in view.sections:
        keys = {"section": code, "month": view.month, "quantity": "effort"}
        efforts = result.estimates.select(**keys) if result else []
        split = {each.day_type for each in efforts if each.period}
        for effort in efforts:
            if not effort.day_type or (effort.day_type in split and not effort.period):
                continue
            kept = view.get("kept", section=code, day_type=effort.day_type, period=effort.period)
            days = [effort.day_type, view.sample.name(Period, effort.period)]
            cells: list[str | Cell] = [
                view.sample.name(Section, code),
                ", ".join(filter(None, days)),
                f"{effort.sampled_days} of {effort.open_days}",
                formats.number(effort.interviews),
            ]
            cells += [*view.pair(effort), *view.pair(kept), view.flag_cell(effort, kept)]
            rows.append(Row(cells))
            shown += [effort, kept]
    columns = ["Section", "Day type", *right("Days sampled", "Parties")]
    columns += [*view.headings("Effort (h)", "Kept"), "Flags"]
    return Table(columns, rows, notes=[*notes_for(shown), _FLAG_NOTE])


def by_section_and_species(view: View) -> Table:
    rows, shown = [], []
    for code in view.sections:
        for place, species in enumerate(view.species_seen(code)):
            if not place:
                rows.append(Row([view.sample.name(Section, code)], "group"))
            found = [view.get(fate, section=code, species=species) for fate in ("kept", "released")]
            cells = [cell for each in found for cell in view.pair(each)]
            rows.append(Row([view.sample.name(Species, species), *cells]))
            shown += found
    note = Note("A species that is not listed did not turn up in that section's interviews.")
    columns = ["Section and species", *view.headings("Kept", "Released")]
    return Table(columns, rows, notes=[*notes_for(shown), note], empty="No fish were seen.")


def unrounded(view: View) -> Table:
    """For checking against another calculation, and for carrying into one."""
    spans = {"The season so far" if not view.is_over else "The season": view.month}
    if view.month:
        spans = {formats.month(view.month): view.month, "Season to date": None}
    rows, shown, notes = [], [], []
    for label, month in spans.items():
        rows.append(Row([label], "group"))
        if cautions := view.cautions(*(view.get(each, month=month) for each in _MAIN)):
            notes.append(Note(f"{label}: {cautions}."))
        for quantity, name in (_MAIN | {"caught": "Caught"}).items():
            if found := view.get(quantity, month=month):
                number = formats.number(found.estimate, 1)
                cell = Cell(number, view.link(found), mark=PARTIAL * is_partial(found))
                rows.append(
                    Row([name, cell, formats.number(found.se, 1), formats.percent(found.cv)])
                )
                shown.append(found)
    return Table(["Total", *right("Estimate", "SE", "CV")], rows, notes=notes_for(shown) + notes)
