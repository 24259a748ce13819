"""What is estimated, and each party's y for it: a row for each party, a column for each measure.

Most parties catch nothing of most species, so the matrices are sparse.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, hstack

from fishtally_estimators.columns import Bools, Floats, Ints, Labels
from fishtally_estimators.creel.survey import Parties, Survey

NOT_RECORDED = "not recorded"
FATES = ("kept", "released", "caught")


class Measure(NamedTuple):
    """None is "all together"."""

    quantity: str
    species: str | None = None
    mark: str | None = None
    target: str | None = None
    intent: str | None = None


class Responses(NamedTuple):
    measures: list[Measure]
    y: csr_array


def exposure(parties: Parties) -> Floats:
    """x: angler-hours for a complete trip [20], anglers for an incomplete one [8]."""
    return parties.anglers * np.where(parties.complete, parties.hours, 1)


def catch_by_species(survey: Survey) -> Responses:
    species = survey.catch.species
    everything = _fish(survey, np.zeros_like(species.codes), [Measure("")])
    return _join(everything, _fish(survey, species.codes, [Measure("", s) for s in species.names]))


def catch_by_mark(survey: Survey) -> Responses:
    """Fish whose mark was not checked are a class of their own."""
    species, mark = survey.catch.species, _with_blanks_named(survey.catch.mark)
    marks = len(mark.names)
    seen, pair = np.unique(species.codes * marks + mark.codes, return_inverse=True)
    pairs = [Measure("", species.names[p // marks], mark.names[p % marks]) for p in seen]
    return _join(
        _fish(survey, mark.codes, [Measure("", None, name) for name in mark.names]),
        _fish(survey, pair, pairs),
    )


def harvest_by_origin(survey: Survey, hatchery_marks: Collection[str]) -> Responses:
    """Four runs of columns, each for all species and then for each one."""
    catch = survey.catch
    checked = catch.mark.codes >= 0
    hatchery = catch.mark.among(tuple(hatchery_marks)) >= 0
    runs = []
    for origin, lines in (
        ("hatchery", hatchery),
        ("other", checked & ~hatchery),
        ("checked", checked),
        (NOT_RECORDED, ~checked),
    ):
        by_species = [Measure("", name, origin) for name in catch.species.names]
        runs += [
            _fish(survey, np.where(lines, 0, -1), [Measure("", None, origin)], ["kept"]),
            _fish(survey, np.where(lines, catch.species.codes, -1), by_species, ["kept"]),
        ]
    return _join(*runs)


def catch_by_target(survey: Survey) -> Responses:
    """Each species' catch by the parties who were after it."""
    catch = survey.catch
    names, aims = _aims(survey.parties)
    target = catch.species.among(names)
    on_target = (target >= 0) & aims[catch.party, target]
    classes = [Measure("", name, target=name) for name in names if name != NOT_RECORDED]
    return _fish(survey, np.where(on_target & (target < len(classes)), target, -1), classes)


def effort_by_target(survey: Survey) -> Responses:
    """[2]: y = x for the parties after a species. One that names two counts in both."""
    names, aims = _aims(survey.parties)
    return _effort(survey, aims, [Measure("effort", target=name) for name in names])


def effort_by_intent(survey: Survey) -> Responses:
    """By harvest type: of all anglers, and of those after each species."""
    intent = _with_blanks_named(survey.parties.intent)
    targets, aims = _aims(survey.parties)
    runs = []
    for code, name in enumerate(intent.names):
        meant = (intent.codes == code)[:, None]
        measures = [Measure("effort", target=t, intent=name) for t in (None, *targets[:-1])]
        runs.append(_effort(survey, np.hstack([meant, meant & aims[:, :-1]]), measures))
    return _join(*runs)


def _aims(parties: Parties) -> tuple[tuple[str, ...], Bools]:
    """The targets, ending with "not recorded", and whether each party was after each."""
    named = sorted({name for names in parties.target_lists for name in names} - {NOT_RECORDED})
    lists = np.array([[name in names for name in named] for names in parties.target_lists], bool)
    lists = np.column_stack([lists, ~lists.any(axis=1)])
    return (*named, NOT_RECORDED), lists[parties.target]


def _with_blanks_named(labels: Labels) -> Labels:
    names = (*(name for name in labels.names if name != NOT_RECORDED), NOT_RECORDED)
    return Labels(labels.among(names) % len(names), names)


def _fish(
    survey: Survey, column: Ints, classes: list[Measure], fates: Sequence[str] = FATES
) -> Responses:
    """y = h for a complete trip, and h / e for an incomplete one. Column -1 leaves a line out."""
    catch, parties = survey.catch, survey.parties
    fish = {"kept": catch.kept, "released": catch.released, "caught": catch.kept + catch.released}
    fish_by_fate = np.array([fish[fate] for fate in fates]) * (column >= 0)
    fate, line = np.nonzero(fish_by_fate)
    party = catch.party[line]
    y = fish_by_fate[fate, line] / np.where(parties.complete, 1, parties.hours)[party]
    measures = [measure._replace(quantity=fate) for measure in classes for fate in fates]
    shape = len(parties.row), len(measures)
    return Responses(measures, csr_array((y, (party, column[line] * len(fates) + fate)), shape))


def _effort(survey: Survey, included: Bools, measures: list[Measure]) -> Responses:
    party, column = np.nonzero(included)
    y = exposure(survey.parties)[party]
    return Responses(measures, csr_array((y, (party, column)), included.shape))


def _join(*runs: Responses) -> Responses:
    measures = [measure for run in runs for measure in run.measures]
    return Responses(measures, csr_array(hstack([run.y for run in runs], format="csr")))
