"""The way in: four tables of a creel survey, to all of its estimates."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, get_args

from fishtally_estimators.columns import Columns
from fishtally_estimators.creel import measures
from fishtally_estimators.creel.analysis import Analysis, Interval, Options
from fishtally_estimators.creel.explanation import Explanation, explain
from fishtally_estimators.creel.flags import Notice
from fishtally_estimators.creel.measures import Measure
from fishtally_estimators.creel.results import Block, Estimate, Estimates
from fishtally_estimators.creel.survey import read_survey
from fishtally_estimators.creel.totals import Scope
from fishtally_estimators.errors import BadInput, check_share

Rate = Literal["auto", "ratio-of-means"]
NoInterviews = Literal["borrow", "zero"]


@dataclass(frozen=True)
class CreelResult:
    """Each table is worked out when first read, and is empty if nothing was recorded for it."""

    _analysis: Analysis = field(repr=False)

    @cached_property
    def estimates(self) -> Estimates:
        """`effort` in angler-hours, and fish `kept`, `released` and `caught`, by species."""
        return self._table(self._analysis.effort, self._catch)

    @cached_property
    def rates(self) -> Estimates:
        """`kept_per_hour`, `released_per_hour` and `caught_per_hour`, of all anglers' hours."""
        return self._table(self._analysis.catch_rates(self._catch))

    @cached_property
    def by_mark(self) -> Estimates:
        """The catch by `mark`, with "not recorded" for fish that were not checked."""
        survey = self._analysis.survey
        if not survey.catch.mark.names:
            return self._table()
        return self._table(self._analysis.catch(measures.catch_by_mark(survey)))

    @cached_property
    def marked_shares(self) -> Estimates:
        """`marked_share`: of the kept fish that were checked, the share with a hatchery mark."""
        if not (self._analysis.survey.catch.mark.names and self._analysis.options.hatchery_marks):
            return self._table()
        return self._table(self._analysis.marked_shares())

    @cached_property
    def by_target(self) -> Estimates:
        """Effort aimed at each `target`, and that species' catch by those who aimed at it."""
        analysis, survey = self._analysis, self._analysis.survey
        if not any(survey.parties.target_lists):
            return self._table()
        return self._table(
            analysis.part_of_effort(measures.effort_by_target(survey)),
            analysis.catch(measures.catch_by_target(survey)),
        )

    @cached_property
    def by_intent(self) -> Estimates:
        """Effort by harvest type (`intent`), in all and for each target."""
        survey = self._analysis.survey
        if not survey.parties.intent.names:
            return self._table()
        return self._table(self._analysis.part_of_effort(measures.effort_by_intent(survey)))

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        """The day or stratum behind each flag. `str()` of one is a message for a reader."""
        return self._analysis.notices(self._catch)

    def get(
        self,
        quantity: str,
        *,
        section: str | None = None,
        month: str | None = None,
        day_type: str | None = None,
        period: str | None = None,
        species: str | None = None,
        mark: str | None = None,
        target: str | None = None,
        intent: str | None = None,
    ) -> Estimate:
        """One row of any table, summed over the keys that are not given. KeyError if none."""
        scope = Scope(section, month, day_type, period)
        return self._find(scope, Measure(quantity, species, mark, target, intent))[0]

    def explain(self, estimate: Estimate) -> Explanation:
        scope = Scope(*(getattr(estimate, key) for key in Scope._fields))
        found = self._find(scope, Measure(*(getattr(estimate, key) for key in Measure._fields)))
        scopes = self._analysis.scopes
        return explain(self._analysis.strata, scopes.members[scopes.index[scope]], *found)

    @cached_property
    def _catch(self) -> Block:
        return self._analysis.catch(measures.catch_by_species(self._analysis.survey))

    def _table(self, *blocks: Block) -> Estimates:
        return Estimates(self._analysis.strata, self._analysis.scopes, blocks)

    def _find(self, scope: Scope, measure: Measure) -> tuple[Estimate, Block, int, int]:
        if found := self._table_of(measure)._find(scope, measure):
            return found
        raise KeyError(f"there is no estimate of {', '.join(filter(None, (*measure, *scope)))}")

    def _table_of(self, measure: Measure) -> Estimates:
        if measure.intent:
            return self.by_intent
        if measure.target:
            return self.by_target
        if measure.mark:
            return self.by_mark
        if measure.quantity == "marked_share":
            return self.marked_shares
        return self.rates if measure.quantity.endswith("_per_hour") else self.estimates


def estimate_creel(
    calendar: Columns,
    counts: Columns,
    interviews: Columns,
    catch: Columns,
    *,
    rate: Rate = "auto",
    min_hours: float = 0.5,
    no_interviews: NoInterviews = "borrow",
    interval: Interval = "log-t",
    level: float = 0.90,
    seed: int | str = 0,
    hatchery_marks: Collection[str] = (),
    effort_model: Columns | None = None,
) -> CreelResult:
    """Estimate effort and catch by the methods of Griswold and Nielson (2011).

    Each table is a dict of columns or a data frame. Optional columns are in brackets.

        calendar    date, day_type, hours, [section, period, systematic, start]
        counts      section, date, pass, anglers, [period, time, angler_type, status, neighbours]
        interviews  interview, section, date, complete, anglers, hours,
                    [period, time, target, intent, every_nth, refused, repeat]
        catch       interview, species, kept, released, [mark]

    `systematic` marks a stratum whose days were drawn so, and `neighbours` a count made straight
    before or after another. `seed` serves the bootstrap. With an `effort_model` (hour, share,
    [section, month, day_type]), counts are expanded by the older single-count method.

    Raises BadInput, a ValueError that names the table, row, column and cause.
    """
    for name, value, choices in (
        ("rate", rate, Rate),
        ("no_interviews", no_interviews, NoInterviews),
        ("interval", interval, Interval),
    ):
        if value not in get_args(choices):
            raise BadInput(f"{value!r} is not one of {', '.join(get_args(choices))}", column=name)
    check_share(level)
    if not min_hours >= 0:
        raise BadInput(f"{min_hours} is not zero or more", column="min_hours")

    survey = read_survey(
        calendar, counts, interviews, catch, all_complete=rate != "auto", min_hours=min_hours
    )
    marks = (hatchery_marks,) if isinstance(hatchery_marks, str) else tuple(hatchery_marks)
    options = Options(no_interviews == "zero", interval, level, seed, marks)
    return CreelResult(Analysis(survey, options, effort_model))
