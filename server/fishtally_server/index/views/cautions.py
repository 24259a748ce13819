"""What a reader must know before relying on a year's index."""

from collections.abc import Iterator, Sequence

from fishtally_server.documents import Notice, formats
from fishtally_server.index.rules import PeakCount, Rules
from fishtally_server.index.series import REGION, IndexYear, Series, registered_streams
from fishtally_server.index.views.wording import link, stream_name
from fishtally_sync.index.finals import FinalYear
from fishtally_sync.index.registers import GROUPINGS, SCALE_NAMES, IndexGoal, IndexStream, Observer
from fishtally_sync.records import Record

_MOST_NAMED = 4


def cautions(series: Series, year: IndexYear) -> list[Notice]:
    """A final year rests on nothing that can still change."""
    if year.final:
        return [*_mostly_imputed(year), *_unknown_total(year), *_held_then(year.final)]
    # Imputation carries a doubt about one cell into the open years that lean on it.
    leaned_on = {each.year for each in series.open_years if each.block or each.year <= year.year}
    peaks = [peak for peak in series.peaks if peak.year in leaned_on]
    return [
        *(Notice(warning) for warning in series.warnings),
        *_mostly_imputed(year),
        *_unaccepted(series, year.year),
        *_about_peaks(series, peaks),
        *_unsettled(series.rules),
        *register_drift(series),
    ]


def _mostly_imputed(year: IndexYear) -> Iterator[Notice]:
    total = year.totals[REGION]
    if total.imputed_streams * 2 > total.streams:
        share = formats.percent(total.imputed_streams / total.streams)
        yield Notice(f"{share} of the streams have no peak in {year.year}, and are imputed.")


def _unaccepted(series: Series, year: int) -> Iterator[Notice]:
    if waiting := series.unaccepted.get(year):
        yield Notice(
            f"Streams with a usable survey in {year} are imputed until their peaks are accepted: "
            f"{waiting:,}.",
            title="Peaks to accept",
            link=link(series.rules, "/peaks", year=year),
        )


def _unknown_total(year: IndexYear) -> Iterator[Notice]:
    if gaps := list(year.counts).count(None):
        streams = formats.plural(gaps, "stream")
        yield Notice(f"{streams} could not be imputed in {year.year}, so some totals are unknown.")


def _held_then(final: FinalYear) -> Iterator[Notice]:
    if final.held_changes:
        held = formats.plural(final.held_changes, "held change")
        yield Notice(f"{final.year} was finalized without {held} to surveys or peaks.")


def stray_goals(series: Series) -> Iterator[Notice]:
    """A goal's unit is typed, and may have been mistyped."""
    if stray := [unit for unit in series.rules.goals if unit not in series.units]:
        named = ", ".join(
            f"{SCALE_NAMES[scale].lower()} {name}" for scale, name in stray[:_MOST_NAMED]
        )
        address = f"{series.rules.snapshot.project.url}/settings/{IndexGoal.record_type}"
        yield Notice(f"No stream belongs to {named}.", "info", "Unused goals", address)


def _named(rules: Rules, peaks: Sequence[PeakCount]) -> str:
    first = sorted(peaks, key=lambda peak: (-peak.year, peak.stream))[:_MOST_NAMED]
    named = [f"{stream_name(rules, peak.stream)} in {peak.year}" for peak in first]
    more = len(peaks) - len(named)
    return "; ".join(named + ([f"{more:,} more"] if more else []))


def _about_peaks(series: Series, peaks: Sequence[PeakCount]) -> Iterator[Notice]:
    rules = series.rules
    own = [peak for peak in peaks if peak.stream in series.places]
    if disputed := [peak for peak in own if peak.disputed]:
        yield Notice(
            f"These figures rest on {formats.plural(len(disputed), 'peak')} in conflict, and use "
            f"the value that came first: {_named(rules, disputed)}.",
            "bad",
            "Open conflict",
            f"{rules.snapshot.project.url}/conflicts",
        )
    if faulty := [peak for peak in own if peak.fault]:
        yield Notice(
            f"The chosen survey cannot be used, so the stream is imputed: {_named(rules, faulty)}.",
            title=formats.plural(len(faulty), "peak") + " set aside",
            link=link(rules, "/peaks", year=max(peak.year for peak in faulty)),
        )
    if unknown := [peak for peak in peaks if peak.stream not in rules.streams]:
        yield Notice(
            f"Left out, as the stream is not in the register: {_named(rules, unknown)}.",
            title="Unknown streams",
        )


def _unsettled(rules: Rules) -> Iterator[Notice]:
    snapshot = rules.snapshot
    settle = f"{snapshot.project.url}/conflicts"
    if held := rules.held_changes:
        yield Notice(
            f"{formats.plural(held, 'change')} to surveys or peaks could not be applied. "
            "These figures may move when that is mended.",
            title="Held changes",
            link=settle,
        )
    models: list[type[Record]] = [IndexStream, Observer]
    for model in models:
        if any(state.rivals for state in snapshot.states(model).values()):
            text = f"These figures rest on a register of {model.plural} that has a conflict."
            yield Notice(text, title="Open conflict", link=settle)


def register_drift(series: Series) -> Iterator[Notice]:
    def grouped(streams: Sequence[object]) -> set[tuple[str, ...]]:
        return {tuple(getattr(each, name) for name in ("code", *GROUPINGS)) for each in streams}

    if not series.last_final:
        return
    changed = grouped(series.streams) ^ grouped(registered_streams(series.rules))
    if codes := sorted({stream[0] for stream in changed}):
        yield Notice(
            f"The register has added, dropped or regrouped {formats.plural(len(codes), 'stream')} "
            f"since history was finalized ({', '.join(codes[:_MOST_NAMED])}"
            f"{', …' if codes[_MOST_NAMED:] else ''}). Every year uses the finalized set until the "
            "index is reopened from its first year.",
            "info",
            link=link(series.rules, "/versions"),
        )
