"""What has arrived or changed since a month was signed off, and what difference it would make."""

from collections.abc import Callable, Iterator

from fishtally_server.creel.reports.view import place
from fishtally_server.creel.sample import Sample
from fishtally_server.documents import Cell, Row, Table, formats, right
from fishtally_sync.creel.calendar import ImportedDay, MonthCalendar
from fishtally_sync.creel.decisions import Decision, SignOff, Total
from fishtally_sync.creel.fieldwork import Catch, Count, Interview
from fishtally_sync.creel.methods import EstimateSettings
from fishtally_sync.creel.registers import Section
from fishtally_sync.project import Species


def effects(sample: Sample, moved: list[tuple[Total, Total]]) -> Table:
    rows = []
    for then, now in sorted(moved, key=lambda pair: pair[0].section is not None):
        fish = sample.name(Species, then.species) or "All fish"
        change = (
            None if then.estimate is None or now.estimate is None else now.estimate - then.estimate
        )
        cells = [
            sample.name(Section, then.section) or "All sections",
            "Effort (h)" if then.quantity == "effort" else f"{fish} {then.quantity}",
            *(formats.number(each.estimate) for each in (then, now)),
            formats.number(change, signed=True),
            *(formats.interval(each.lower, each.upper) for each in (then, now)),
        ]
        rows.append(Row(cells))
    columns = right("Signed", "Now", "Change", "Interval signed", "Interval now")
    return Table(["Section", "Total", *columns], rows, empty="No total would be different.")


def arrivals(
    signed: SignOff, then: Sample | None, now: Sample, record_url: Callable[[str], str]
) -> list[list[str | Cell]]:
    """`then` is the month at the signed data version, which a copy of the project does not have."""
    rows: list[list[str | Cell]] = [
        [Cell(noun.capitalize(), record_url(record_id)), where, what]
        for record_id, noun, where, what in (_changed(signed.month, then, now) if then else ())
    ]
    for name, field in EstimateSettings.model_fields.items():
        before, after = getattr(signed.settings, name), getattr(now.settings, name)
        if before != after:
            rows.append(["Setting", field.title or name.capitalize(), f"{before} → {after}"])
    return rows


def _changed(month: str, then: Sample, now: Sample) -> Iterator[tuple[str, str, str, str]]:
    parties = then.snapshot.states(Interview) | now.snapshot.states(Interview)
    for model in (Count, Interview, Catch, Decision, MonthCalendar, ImportedDay):
        old, new = then.snapshot.states(model), now.snapshot.states(model)
        for record_id, state in (old | new).items():
            before, after = (s[record_id].fields if record_id in s else {} for s in (old, new))
            parent = parties.get(state.fields.get("interview", ""))
            fields = parent.fields if parent else state.fields
            dates = (each.get("date") or each.get("month", "") for each in (fields, before))
            if before == after or not any(date.startswith(month) for date in dates):
                continue
            what = "Added" if after else "Deleted"
            if before and after:
                names = [n for n in before | after if before.get(n) != after.get(n)]
                what = "Changed: " + ", ".join(name.replace("_", " ") for name in names)
            where = place(now, fields.get("section"), fields.get("date"), fields.get("period"))
            yield record_id, model.noun, where or fields.get("finding", ""), what
