"""The part of an analysis that a page or report is about, and how its numbers are worded."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from string import ascii_uppercase

from fishtally_estimators.creel import Estimate
from fishtally_server.creel.analysis import Analysis
from fishtally_server.creel.caveats import Caveat
from fishtally_server.creel.flags import MEANINGS
from fishtally_server.creel.sample import Sample
from fishtally_server.documents import Bar, Cell, Column, Note, formats, right
from fishtally_sync.creel.registers import Period, Section
from fishtally_sync.project import Species

PARTIAL = "†"
PARTIAL_NOTE = Note("Leaves out strata that are unknown, so a total is too low.", PARTIAL)
_LETTERS = [*ascii_uppercase, *(letter * 2 for letter in ascii_uppercase)]


def is_partial(estimate: Estimate | None) -> bool:
    return bool(estimate and estimate.missing and estimate.estimate is not None)


def notes_for(estimates: Iterable[Estimate | None]) -> list[Note]:
    return [PARTIAL_NOTE] if any(map(is_partial, estimates)) else []


def bar(estimate: Estimate | None) -> Bar:
    return Bar(estimate.estimate, estimate.lower, estimate.upper) if estimate else Bar(None)


def amount(estimate: Estimate | None) -> str:
    if estimate is None:
        return formats.UNKNOWN
    if estimate.quantity == "marked_share":
        return formats.percent(estimate.estimate)
    return formats.estimate(estimate.estimate, estimate.se, decimals=_decimals(estimate))


def limits(estimate: Estimate | None) -> str:
    if estimate is None:
        return formats.UNKNOWN
    low, high = estimate.lower, estimate.upper
    if estimate.quantity == "marked_share" and low is not None and high is not None:
        return f"{formats.interval(low * 100, high * 100)}%"
    if high == 0:
        return formats.UNKNOWN  # a sample of nothing does not prove that there was nothing
    # From two or three days, a log-scale limit can run to billions, which tells a reader nothing.
    least = 0.01 if _decimals(estimate) else 50
    if high is not None and high > 100 * max(estimate.estimate or 0, least):
        return "too wide to use"
    return formats.interval(low, high, decimals=_decimals(estimate))


def _decimals(estimate: Estimate) -> int:
    return 3 if estimate.quantity.endswith("_per_hour") else 0


def place(sample: Sample, section: str | None, when: str | None, period: str | None = None) -> str:
    parts = (sample.name(Section, section), when, sample.name(Period, period))
    return ", ".join(filter(None, parts))


@dataclass
class View:
    """With no month it is the whole season, and with no section or species all of them."""

    analysis: Analysis
    month: str | None = None
    section: str | None = None
    species: str | None = None
    link: Callable[[Estimate], str] = field(default=lambda estimate: "")
    """Where a number is explained."""

    def __post_init__(self) -> None:
        self.sample = self.analysis.sample
        self.interval = formats.level(self.sample.settings.level)
        self.caveats = [each for each in self.analysis.caveats if self._covers(each)]
        shown = (self.get(quantity) for quantity in ("effort", "kept", "released"))
        present = {each.flag for each in self.caveats}
        present.update(flag for each in shown if each for flag in each.flags)
        self.letters = dict(zip((f for f in MEANINGS if f in present), _LETTERS, strict=False))

    def _covers(self, caveat: Caveat) -> bool:
        pairs = ((caveat.month, self.month), (caveat.section, self.section))
        return all(None in pair or pair[0] == pair[1] for pair in pairs)

    @property
    def is_over(self) -> bool:
        if self.month:
            return self.sample.is_over(self.month)
        seasons = self.sample.calendar.settings.seasons
        ends = [each.last for each in seasons if each.last in self.sample.span]
        return max(ends, default=self.sample.span.last) < self.sample.today

    @property
    def sections(self) -> list[str]:
        """Those with an estimate, in the register's order."""
        codes = [self.section] if self.section else self.sample.sections
        return [code for code in codes if self.get("effort", section=code)]

    def get(self, quantity: str, **keys: str | None) -> Estimate | None:
        species = None if quantity == "effort" else self.species
        own = {"month": self.month, "section": self.section, "species": species}
        return self.analysis.get(quantity, **own | keys)

    def species_seen(self, section: str | None = None) -> list[str]:
        """Those caught here, in the register's order."""
        result = self.analysis.result
        keys = {"month": self.month, "section": section or self.section, "day_type": None}
        rows = result.estimates.select(quantity="caught", **keys) if result else []
        seen = {row.species for row in rows if row.species and row.estimate}
        ordered = dict.fromkeys([*self.sample.snapshot.register(Species), *sorted(seen)])
        return [code for code in ordered if code in seen and self.species in (None, code)]

    def cell(self, estimate: Estimate | None) -> Cell:
        if estimate is None or estimate.estimate is None:
            return Cell(formats.UNKNOWN, emphasis="muted")
        return Cell(amount(estimate), self.link(estimate), mark=PARTIAL * is_partial(estimate))

    def pair(self, estimate: Estimate | None) -> list[str | Cell]:
        """A number never goes without its interval."""
        return [self.cell(estimate), Cell(limits(estimate), emphasis="muted")]

    def headings(self, *names: str) -> list[str | Column]:
        return [column for name in names for column in right(name, self.interval)]

    def _flags(self, estimates: Iterable[Estimate | None]) -> list[str]:
        carried = {flag for each in estimates if each for flag in self.analysis.flags(each)}
        return [flag for flag in MEANINGS if flag in carried]

    def flag_cell(self, *estimates: Estimate | None) -> Cell:
        found = [flag for flag in self._flags(estimates) if flag in self.letters]
        grave = any(MEANINGS[flag].severity == "bad" for flag in found)
        return Cell(" ".join(self.letters[f] for f in found), emphasis="bad" if grave else "muted")

    def cautions(self, *estimates: Estimate | None) -> str:
        meanings = (MEANINGS[flag] for flag in self._flags(estimates))
        return "; ".join(each.title.lower() for each in meanings if each.severity != "info")
