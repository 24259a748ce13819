"""Age and length of the kept fish that clerks sampled. It is not expanded to the whole harvest."""

import math
from dataclasses import dataclass

import numpy as np

from fishtally_estimators.columns import Bools, Columns, Floats, Ints, Table, age_order
from fishtally_estimators.errors import BadInput


@dataclass(frozen=True)
class AgeClass:
    species: str
    age: str
    n: int
    proportion: float
    proportion_se: float | None
    length_mm: float | None
    length_se: float | None


@dataclass(frozen=True)
class LengthClass:
    species: str
    from_mm: float
    below_mm: float
    n: int
    proportion: float
    proportion_se: float | None


@dataclass(frozen=True)
class HarvestComposition:
    ages: tuple[AgeClass, ...]
    lengths: tuple[LengthClass, ...]


def harvest_composition(catch: Columns, *, class_mm: float = 50) -> HarvestComposition:
    """From the columns interview, species, kept, and age or length_mm or both.

    A party's fish tend to be alike, so standard errors take the party as the sampled unit.
    """
    if not 0 < class_mm < math.inf:
        raise BadInput(f"{class_mm} is not above zero", column="class_mm")
    table = Table("catch", catch, ("interview", "species", "kept"))
    party, species, age = table.labels("interview").codes, *map(table.labels, ("species", "age"))
    kept, length = table.numbers("kept", whole=True), table.numbers("length_mm", least=1)
    length_class = np.floor(length / class_mm)

    ages, lengths = [], []
    for code, name in enumerate(species.names):
        harvest = (species.codes == code) & (kept > 0)
        aged, measured = harvest & (age.codes >= 0), harvest & ~np.isnan(length)
        for age_code in sorted(set(age.codes[aged]), key=lambda a: age_order(age.names[a])):
            member = aged & (age.codes == age_code)
            share = _mean(member, kept, party, aged)
            sized = member & measured
            size = _mean(length, kept, party, sized) if sized.any() else (None, None)
            ages.append(AgeClass(name, age.names[age_code], int(kept @ member), *share, *size))
        for step in np.unique(length_class[measured]).tolist():
            member = measured & (length_class == step)
            share = _mean(member, kept, party, measured)
            edges = step * class_mm, (step + 1) * class_mm
            lengths.append(LengthClass(name, *edges, int(kept @ member), *share))
    return HarvestComposition(tuple(ages), tuple(lengths))


def _mean(
    values: Floats | Bools, fish: Floats, party: Ints, lines: Bools
) -> tuple[float, float | None]:
    """The mean per fish and its SE, as a ratio over m parties."""
    _, cluster = np.unique(party[lines], return_inverse=True)
    y, x = np.bincount(cluster, values[lines] * fish[lines]), np.bincount(cluster, fish[lines])
    mean, m = float(y.sum() / x.sum()), len(x)
    if m == 1:
        return mean, None
    return mean, math.sqrt(((y - mean * x) ** 2).sum() / (m * (m - 1))) / float(x.mean())
