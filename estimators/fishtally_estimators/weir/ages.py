"""Age, sex and length, weighted by each week's passage.

Equation numbers are those of Brunette (2019), Appendix D, which follows Cochran (1977).
"""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fishtally_estimators.columns import Bools, Columns, Floats, Ints, Table, age_order, as_text
from fishtally_estimators.weir.weeks import statistical_week

_AGE = re.compile(r"\d+([._]\d*)?")
_SEXES = {"f": "F", "female": "F", "m": "M", "male": "M", "u": "", "unknown": "", "?": ""}
_MEASURES = {"length_mm": 3, "weight_g": 8}
"""With the factor from the median beyond which a value is doubted."""


@dataclass(frozen=True)
class AgeClass:
    """A key that is None has been summed over."""

    age: str | None
    sex: str | None
    n: int
    proportion: float
    proportion_se: float | None
    length_mm: float | None
    length_se: float | None
    weight_g: float | None
    weight_se: float | None


@dataclass(frozen=True)
class AgeStratum:
    """A statistical week, with any that joined it for want of samples."""

    weeks: tuple[int, ...]
    first: dt.date
    last: dt.date
    passage: float
    n: int
    classes: tuple[AgeClass, ...]


@dataclass(frozen=True)
class AgeComposition:
    classes: tuple[AgeClass, ...]
    """Each age, and each age and sex."""
    totals: tuple[AgeClass, ...]
    """All fish, and each sex."""
    strata: tuple[AgeStratum, ...]
    passage: float
    n: int
    warnings: tuple[str, ...]


def is_age(text: str | None) -> bool:
    """Anything but a number such as 1.3 is a lab's code for an unreadable scale."""
    return bool(text and _AGE.fullmatch(text))


def age_composition(counts: Columns, samples: Columns, *, by_sex: bool = True) -> AgeComposition:
    """`counts` has `date` and `count`. `samples` has `date` and `age`, and may have `sex`,
    `length_mm` and `weight_g`. For smolt, which have no sex recorded, `by_sex` is False."""
    passing, fish = Table("counts", counts, ("date", "count")), Table("samples", samples, ("date",))
    counted = passing.numbers("count", least=-np.inf, blanks=True)
    daily = np.nan_to_num(counted)
    ages = np.array([as_text(age) for age in fish.values("age")], dtype=str)
    sexes = np.array(
        [_SEXES.get(t.lower(), t) for t in map(as_text, fish.values("sex"))], dtype=str
    )
    aged = np.array([is_age(age) for age in ages], dtype=bool)
    warnings = list(_unread(ages[~aged]))
    if blank := int(np.isnan(counted).sum()):
        warnings.append(
            f"Days with a blank count, so that their weeks weigh too little: {blank:,}."
        )
    if by_sex and aged.any() and not (sexes != "").any():
        by_sex = False
        warnings.append("No fish has a sex, so the results are by age alone.")
    usable = aged & (sexes != "") if by_sex else aged
    if unsexed := int((aged & ~usable).sum()):
        warnings.append(f"Aged fish left out for having no sex: {unsexed:,}.")
    measures = [fish.numbers(name)[usable] for name in _MEASURES]
    for (name, factor), values in zip(_MEASURES.items(), measures, strict=True):
        warnings += _stray_measures(name, values, factor)
    counted_in, sampled_in = (_sundays(table.dates("date")) for table in (passing, fish))
    if usable.sum() < 2:
        warnings.append("Fewer than two fish have been aged, so nothing can be estimated.")
        return AgeComposition((), (), (), float(daily.sum()), int(usable.sum()), tuple(warnings))

    ages, sexes, sampled_in = ages[usable], sexes[usable], sampled_in[usable]
    sundays = np.union1d(counted_in[daily != 0], sampled_in)
    joined = _join_thin_weeks(np.array([(sampled_in == sunday).sum() for sunday in sundays]))
    stratum = joined[np.searchsorted(sundays, sampled_in)]
    weeks = [sundays[joined == h] for h in range(joined.max() + 1)]
    counted = np.array([daily[np.isin(counted_in, each)].sum() for each in weeks])
    # The fish that were sampled certainly passed.
    passage = np.maximum(counted, np.bincount(stratum))

    in_order = sorted(set(ages.tolist()), key=age_order)
    both = [None, *sorted(set(sexes.tolist()))] if by_sex else [None]

    def classes(keys: list[str | None], rows: Bools, sample: _Sample) -> tuple[AgeClass, ...]:
        found = []
        for sex in both:
            for age in keys:
                member = ((ages == age) | (age is None)) & ((sexes == sex) | (sex is None))
                if (member := member[rows]).any():
                    means = [x for values in measures for x in sample.mean(member, values[rows])]
                    share = sample.proportion(member)
                    found.append(AgeClass(age, sex, int(member.sum()), *share, *means))
        return tuple(found)

    strata = []
    for h, each in enumerate(weeks):
        rows = stratum == h
        first, last = dt.date.fromordinal(each[0]), dt.date.fromordinal(each[-1] + 6)
        numbers = tuple(statistical_week(dt.date.fromordinal(sunday)) for sunday in each)
        alone = classes([*in_order], rows, _Sample(stratum[rows] - h, passage[h : h + 1]))
        strata.append(AgeStratum(numbers, first, last, float(passage[h]), int(rows.sum()), alone))
    warnings += _cautions(strata, counted)
    season = np.ones(len(ages), dtype=bool), _Sample(stratum, passage)
    by_age, totals = classes([*in_order], *season), classes([None], *season)
    return AgeComposition(
        by_age, totals, tuple(strata), float(passage.sum()), len(ages), tuple(warnings)
    )


class _Sample:
    """A stratified sample, with the stratum h of each fish and the passage N_h of each stratum."""

    def __init__(self, stratum: Ints, passage: Floats) -> None:
        self.stratum, self.passage, self.n = stratum, passage, np.bincount(stratum)
        self.unsampled = 1 - self.n / passage  # the finite population correction

    def _sum(self, values: Floats | Bools) -> Floats:
        return np.bincount(self.stratum, values, len(self.n)).astype(float)

    def proportion(self, member: Bools) -> tuple[float, float]:
        weekly = self._sum(member) / self.n  # (1)
        variances = weekly * (1 - weekly) / (self.n - 1) * self.unsampled  # (2)
        share = self.passage @ weekly / self.passage.sum()  # (3)
        return float(share), float(np.sqrt(self.passage**2 @ variances) / self.passage.sum())  # (4)

    def mean(self, member: Bools, values: Floats) -> tuple[float | None, float | None]:
        """Equation 5. A class's fish that were not measured lie outside the domain."""
        measured = member & ~np.isnan(values)
        if not measured.any():
            return None, None
        y, n_hj = np.where(measured, values, 0), self._sum(measured)
        expansion = self.passage / self.n
        size = expansion @ n_hj
        mean = expansion @ self._sum(y) / size
        weekly = self._sum(y) / n_hj.clip(min=1)
        within = self._sum(measured * (y - weekly[self.stratum]) ** 2)
        between = n_hj * (1 - n_hj / self.n) * (weekly - mean) ** 2
        variance = (self.passage**2 * self.unsampled / (self.n * (self.n - 1))) @ (within + between)
        return float(mean), float(np.sqrt(variance) / size) if measured.sum() > 1 else None


def _sundays(ordinals: Ints) -> Ints:
    return ordinals - ordinals % 7


def _join_thin_weeks(sampled: Ints) -> Ints:
    """A week with fewer than two fish joins the next that has enough, or else the last."""
    enough = np.flatnonzero(sampled >= 2)
    return np.searchsorted(enough[:-1], np.arange(len(sampled))).astype(np.int64)


def _unread(codes: np.ndarray) -> Iterator[str]:
    if len(codes):
        named = ", ".join(sorted(set(codes.tolist()) - {""})[:10])
        yield f"Fish left out for having no age: {len(codes):,}" + (
            f" (unreadable codes: {named})." if named else "."
        )


def _cautions(strata: list[AgeStratum], counted: Floats) -> Iterator[str]:
    for stratum, count in zip(strata, counted, strict=True):
        name = f"Week {stratum.weeks[0]}"
        if len(stratum.weeks) > 1:
            name = f"Weeks {stratum.weeks[0]} to {stratum.weeks[-1]}"
            yield f"{name} are joined, as a week needs two usable fish to stand alone."
        if count < stratum.n:
            yield (
                f"{name}: more fish were sampled ({stratum.n:,}) than counted ({count:,.0f}), so "
                "the sample is taken as the passage. Counts may be missing."
            )
    if (strata[-1].last - strata[0].first).days > 372:
        yield "The dates span more than a year, and are treated as one run."


def _stray_measures(name: str, values: Floats, factor: float) -> Iterator[str]:
    """A slipped digit, or a change of unit."""
    known = values[~np.isnan(values)]
    usual = np.median(known) if len(known) else 0
    if len(stray := known[(known > usual * factor) | (known < usual / factor)]):
        yield (
            f"Values of {name} far from the usual {usual:g} are in the means, and may be slips: "
            f"{len(stray):,}, such as {stray[0]:g}."
        )
