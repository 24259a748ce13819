"""Fin marks, targets, the sampled harvest, and second opinions on the main estimates."""

from collections.abc import Iterator

from fishtally_estimators.creel import NOT_RECORDED, CreelResult, harvest_composition
from fishtally_estimators.errors import BadInput
from fishtally_server.creel.reports.view import View, amount, limits, notes_for
from fishtally_server.creel.sample import rows_where
from fishtally_server.documents import (
    Block,
    Cell,
    Heading,
    Note,
    Paragraph,
    Row,
    Table,
    formats,
    right,
)
from fishtally_sync.creel.registers import Mark
from fishtally_sync.project import Species

LOOSE_CV = 0.25
_INTENTS = {"keep": "Meaning to keep fish", "release": "Meaning to release"}


def marks(view: View, result: CreelResult) -> Iterator[Block]:
    here = {"month": view.month, "section": view.section, "day_type": None}
    rows, shown = [], []
    for species in view.species_seen():
        kept = result.by_mark.select(quantity="kept", species=species, **here)
        kept = [each for each in kept if each.estimate]
        if any(each.mark != NOT_RECORDED for each in kept):
            rows.append(Row([view.sample.name(Species, species)], "group"))
            for each in kept:
                label = view.sample.name(Mark, each.mark)
                rows.append(Row([label[:1].upper() + label[1:], *view.pair(each)]))
            if share := view.get("marked_share", species=species):
                rows.append(
                    Row([Cell("Hatchery-marked share", emphasis="strong"), *view.pair(share)])
                )
            shown += kept
    if rows:
        yield Heading("Harvest by fin mark")
        note = Note("The share is of the kept fish that were checked for a mark.")
        yield Table(
            ["Species and mark", *view.headings("Kept")], rows, notes=[*notes_for(shown), note]
        )


def targets(view: View, result: CreelResult) -> Iterator[Block]:
    here = {"month": view.month, "section": view.section, "day_type": None, "quantity": "effort"}
    aimed = [each for each in result.by_target.select(**here) if each.estimate]
    meant = [each for each in result.by_intent.select(target=None, **here) if each.estimate]
    if aimed or meant:
        yield Heading("What anglers were fishing for")
    if aimed:
        rows = []
        for effort in sorted(aimed, key=lambda each: -(each.estimate or 0)):
            kept = view.get("kept", species=effort.target, target=effort.target)
            name = view.sample.name(Species, effort.target)
            rows.append([name, *view.pair(effort), *(view.pair(kept) if kept else ("", ""))])
        note = Note("A party with several targets counts toward each.")
        columns = ["Target", *view.headings("Effort (h)", "Kept by them")]
        yield Table(columns, rows, notes=[*notes_for(aimed), note])
    if meant:
        rows = [[_INTENTS.get(each.intent or "", "Not asked"), *view.pair(each)] for each in meant]
        yield Table(["Harvest type", *view.headings("Effort (h)")], rows, notes=notes_for(meant))


def composition(view: View) -> Iterator[Block]:
    _, interviews, catch = view.sample.tables
    places = zip(interviews["id"], interviews["section"], interviews["date"], strict=True)
    parties = {
        party
        for party, section, date in places
        if view.section in (None, section) and date.startswith(view.month or "")
    }
    wanted = [
        party in parties and view.species in (None, species)
        for party, species in zip(catch["interview"], catch["species"], strict=True)
    ]
    units = view.sample.snapshot.general.units
    found = harvest_composition(
        rows_where(catch, wanted),
        class_mm=101.6 if units == "us" else 100,
    )

    def share(proportion: float, se: float | None) -> list[str]:
        return [formats.percent(proportion), formats.percent(se)]

    note = Note("Of the kept fish that clerks sampled. It is not expanded to the whole harvest.")
    if found.ages or found.lengths:
        yield Heading("Age and length of the sampled harvest")
    if found.ages:
        rows = [
            [
                *(view.sample.name(Species, each.species), each.age, formats.number(each.n)),
                *share(each.proportion, each.proportion_se),
                *(formats.length(mm, units) for mm in (each.length_mm, each.length_se)),
            ]
            for each in found.ages
        ]
        columns = ["Species", "Age", *right("Fish", "Share", "SE", "Mean length", "SE")]
        yield Table(columns, rows, notes=[note])
    if found.lengths:
        rows = [
            [
                view.sample.name(Species, each.species),
                f"{formats.length(each.from_mm, units).split()[0]} to under "
                + formats.length(each.below_mm, units),
                formats.number(each.n),
                *share(each.proportion, each.proportion_se),
            ]
            for each in found.lengths
        ]
        yield Table(["Species", "Length", *right("Fish", "Share", "SE")], rows, notes=[note])


def bootstrap(view: View) -> Iterator[Block]:
    """Offered where an estimate is loose enough for the kind of interval to matter."""
    totals = [view.get("effort")]
    for species in dict.fromkeys([view.species, *view.species_seen()]):
        totals.append(view.get("kept", species=species))
    loose = [each for each in totals if each and (each.cv or 0) >= LOOSE_CV]
    if not loose or view.sample.settings.interval == "bootstrap":
        return
    # Resampling is slow, and one species' limits do not depend on which others are resampled.
    needs_all = any(each.quantity == "kept" and not each.species for each in loose)
    only = None if needs_all else {each.species for each in loose if each.species}
    other = view.analysis.run(view.month, only, interval="bootstrap")
    rows: list[list[str | Cell]] = []
    for each in loose:
        again = other.get(
            each.quantity, month=each.month, section=each.section, species=each.species
        )
        fish = view.sample.name(Species, each.species) or "All fish"
        label = "Effort (h)" if each.quantity == "effort" else f"{fish} kept"
        rows.append([label, view.cell(each), formats.percent(each.cv), limits(each), limits(again)])
    yield Heading("A bootstrap check of the least precise totals")
    columns = right("Estimate", "CV", view.interval, "Bootstrap interval")
    note = Note(
        f"Totals with a CV of {LOOSE_CV:.0%} or more. Days, counts and parties are resampled. "
        "The bootstrap is for comparison only: in simulation it missed the true total more often "
        "than the log-scale (log-t) interval did, most of all where fish were few."
    )
    yield Table(["Total", *columns], rows, notes=[*notes_for(loose), note])


def single_count(view: View) -> Iterator[Block]:
    if not view.sample.settings.single_count:
        return
    yield Heading("The single-count method")
    try:
        older = view.analysis.single_count(view.month)
        found = {
            code: older.get("effort", month=view.month, section=code)
            for code in dict.fromkeys([*view.sections, view.section])
        }
    except BadInput as error:
        yield Paragraph(f"It cannot be worked out: {error.cause}.")
        return
    rows = [
        [
            view.sample.sections[code].name if code else "All sections",
            *view.pair(view.get("effort", section=code)),
            Cell(amount(each), mark="†" * bool(each.missing and each.estimate is not None)),
            Cell(limits(each), emphasis="muted"),
        ]
        for code, each in found.items()
    ]
    source = "the imported model" if view.analysis.effort_model else "a model of finished trips"
    note = Note(
        f"For linking to an older series. Each count is expanded by its hour's share of the day's "
        f"effort in {source}, whose own error is not in the interval. Counts with no time are "
        "left out."
    )
    columns = ["Section", *view.headings("Effort (h)", "Single-count effort (h)")]
    yield Table(columns, rows, notes=[*notes_for(found.values()), note])


def all_breakdowns(view: View) -> list[Block]:
    result = view.analysis.result
    if result is None:
        return []
    parts = (marks(view, result), targets(view, result), composition(view))
    return [block for part in (*parts, bootstrap(view), single_count(view)) for block in part]
