"""The month's report and the season's."""

from collections.abc import Iterator, Sequence

from fishtally_server.creel.analysis import Analysis
from fishtally_server.creel.reports import breakdowns, cautions, results
from fishtally_server.creel.reports.view import View, amount, is_partial, limits
from fishtally_server.documents import Block, Document, Heading, Paragraph, formats
from fishtally_server.errors import NotFound
from fishtally_server.letterhead import on_letterhead
from fishtally_server.spans import Span


def season_name(season: Span) -> str:
    first, last = season.first.year, season.last.year
    return f"{first} season" if first == last else f"{first}–{last} season"


def report(
    analysis: Analysis, span: Span, preface: Sequence[Block] = (), ending: Sequence[Block] = ()
) -> Document:
    """For a month, the analysis is of its season up to its last day."""
    view = View(analysis, str(span) if span.unit == "month" else None)
    title = formats.month(span.first) if view.month else season_name(span)
    if not view.get("effort"):
        raise NotFound(
            f"There is nothing to report for {title}: no open day of it has been surveyed."
        )
    blocks = [*preface, cautions.warnings(view), results.headline(view), _summary(view, title)]
    blocks += [*body(view), *ending, Heading("Method"), *cautions.method(view.sample)]
    blocks += detail(view)
    status = "Draft" if view.is_over else "In progress"
    subtitle = "Creel survey: angler effort and harvest"
    return on_letterhead(view.sample.snapshot, title, blocks, subtitle, status)


def body(view: View) -> Iterator[Block]:
    """The tables that answer most questions come first, so that a report's first page has them."""
    species, *species_chart = results.by_species(view)
    months, *month_charts = results.by_month(view)
    yield from (Heading("By species"), species)
    yield from (Heading("Season to date" if view.month else "By month"), months)
    if view.month or not view.section:
        yield from (Heading("By day type"), results.by_day_type(view))
    yield from (*species_chart, *month_charts)
    if len(view.sections) > 1:
        yield from (Heading("By section"), *results.by_section(view))
    yield from (*flags(view), *cautions.exclusions(view))
    yield from (Heading("Days scheduled and done"), *cautions.coverage(view))


def flags(view: View) -> list[Block]:
    return [Heading("Flags"), cautions.flags(view)]


def detail(view: View) -> Iterator[Block]:
    yield from (Heading("Totals before rounding"), results.unrounded(view))
    if view.month:
        yield from (Heading("By section and day type"), results.by_stratum(view))
    if len(view.sections) > 1:
        yield from (Heading("By section and species"), results.by_section_and_species(view))
    yield from breakdowns.all_breakdowns(view)


def _summary(view: View, title: str) -> Paragraph:
    effort, kept = view.get("effort"), view.get("kept")
    if not effort or effort.estimate is None:
        return Paragraph("No count has been received yet, so nothing can be estimated.", "lead")
    when = f"{'In' if view.is_over else 'So far in'} {'' if view.month else 'the '}{title}"
    where = ", in the strata that could be estimated," * (is_partial(effort) or is_partial(kept))
    harvest = "Their harvest is unknown."
    if kept and kept.estimate is not None:
        harvest = f"They kept an estimated {amount(kept)} fish ({limits(kept)})."
    unit = "shifts" if any(shift.period for shift in view.sample.open_days) else "days"
    unit = f"section-{unit}" if len(view.sections) > 1 else unit
    return Paragraph(
        f"{when}{where} anglers fished an estimated {amount(effort)} hours ({view.interval} "
        f"{limits(effort)}). {harvest} This rests on counts from {effort.sampled_days:,} of "
        f"{effort.open_days:,} open {unit}, and interviews with "
        f"{formats.plural(effort.interviews, 'party', 'parties')}.",
        "lead",
    )
