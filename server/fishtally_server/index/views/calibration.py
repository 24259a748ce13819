"""The calibration diagnostic, for one management area."""

from collections.abc import Sequence

from fishtally_estimators.index import Calibration, calibrate_observers
from fishtally_estimators.index.calibration import FEWEST_PAIRS, WITHIN_DAYS
from fishtally_server.documents import Block, Cell, Note, Paragraph, Table, formats, right
from fishtally_server.index.rules import Rules
from fishtally_sync.records import Fields
from fishtally_sync.streams import survey_total


def comparable(rules: Rules, survey: Fields, area: str | None) -> bool:
    """Whether a survey is a whole count, by a known observer, of this species in this area."""
    stream = rules.streams.get(survey["stream"])
    whole = survey.get("usage") != "01" and not (survey.get("uncounted") or "reach" in survey)
    here = stream is not None and stream.area == area
    return whole and here and survey["species"] == rules.species.code and "observer" in survey


def calibration_blocks(rules: Rules, surveys: Sequence[Fields], principal: str) -> list[Block]:
    columns = {name: [each[name] for each in surveys] for name in ("stream", "date", "observer")}
    columns["total"] = [survey_total(survey) for survey in surveys]
    own, *others = calibrate_observers(columns, principal)
    name = rules.observer_name(principal)
    blocks: list[Block] = [
        Table(
            [
                "Observer",
                *right("Pairs", "Median ratio", "Power", "p (power = 1)", "Old method’s factor"),
                "How",
            ],
            [_row(rules, each) for each in others],
            caption=f"Against {name}",
            notes=[
                Note(
                    f"A pair is two surveys of one stream within {WITHIN_DAYS} days, neither of "
                    f"them zero. The ratio is {name}’s raw total over the observer’s. Under "
                    f"{FEWEST_PAIRS} pairs, the factor goes through a third observer."
                )
            ],
            empty="Nobody else surveyed this area in these years.",
        )
    ]
    if own.direct.pairs:
        blocks.append(
            Paragraph(
                f"For scale: where {name} surveyed a stream twice within {WITHIN_DAYS} days "
                f"({formats.plural(own.direct.pairs, 'pair')}), the second count was a median "
                f"{formats.number(own.direct.median_ratio, 2)} times the first. That is the run "
                "changing, and the method cannot tell it from a difference between observers."
            )
        )
    return blocks


def _row(rules: Rules, found: Calibration) -> list[str | Cell]:
    direct = found.direct
    return [
        rules.observer_name(found.observer),
        formats.number(direct.pairs),
        formats.number(direct.median_ratio, 2),
        formats.number(direct.exponent, 2),
        Cell(formats.p_value(direct.p), emphasis="warn" if direct.nonlinear else None),
        "none" if found.factor is None else formats.number(found.factor, 2),
        f"through {rules.observer_name(found.through)}" if found.through else found.why,
    ]
