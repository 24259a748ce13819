"""Everything that an import would do, worked out before anything is written."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from fishtally_server.errors import BadRequest, Refused, TooLarge
from fishtally_server.exchange.comparing import Comparison, Standing, Step
from fishtally_server.exchange.contract import Exchange, Option
from fishtally_server.exchange.delivery import Delivery, Placed, check_opened, place_sheets
from fishtally_server.exchange.drafting import Place, draft_records
from fishtally_server.exchange.held_rows import HeldRow
from fishtally_server.exchange.report import Choices, Meter, Preview, Report, SheetReport
from fishtally_server.tables import BadFiles, FileProblem, Row, Rows
from fishtally_server.tables.headers import Body
from fishtally_server.tables.problems import MOST_LISTED, in_order
from fishtally_server.tables.proposing import completed, likely_header
from fishtally_server.tables.reshaping import LINK_PREFIX, read_layouts
from fishtally_server.tables.writing import as_text

MOST_RECORDS = 500_000
"""Phones that sync during an import wait their turn, so an import must end soon."""
PREVIEW_ROWS = 5
TIME_ZONE = Option("time-zone", "The project's time zone, such as America/Juneau.")


@dataclass
class Plan:
    report: Report = field(default_factory=Report)
    steps: list[Step] = field(default_factory=list)
    held: list[HeldRow] = field(default_factory=list)

    def check(self, choices: Choices) -> None:
        """Raises whatever stops the import."""
        report = self.report
        if report.allows(choices):
            return
        listed = str(BadFiles(report.problems, report.problem_count))
        if report.refusal:
            raise BadRequest(f"{listed}\nNothing was imported." if listed else report.refusal)
        raise BadRequest(
            f"{listed}\nNothing was imported. Correct the files, or add --hold-bad-rows to import "
            "the other rows and hold these for review."
        )


def make_plan(
    delivery: Delivery,
    exchange: Exchange,
    standing: Standing,
    choices: Choices,
    progress: Meter,
) -> Plan:
    """Never raises for bad input: the report says what is wrong, beside all that could be read."""
    plan = Plan()
    standing.snapshot = standing.snapshot.copy()  # lets go of the stored text before rows are read
    try:
        _fill(plan, delivery, exchange, standing, choices, progress)
    except BadFiles as error:
        _note_problems(plan.report, error.problems)
        plan.report.refusal = "The files cannot be imported as they are."
    except Refused as error:
        plan.report.refusal = str(error)
    if (more := len(plan.report.warnings) - MOST_LISTED) > 0:
        plan.report.warnings[MOST_LISTED:] = [f"and {more:,} more"]
    return plan


def _fill(
    plan: Plan,
    delivery: Delivery,
    exchange: Exchange,
    standing: Standing,
    choices: Choices,
    progress: Meter,
) -> None:
    report, project = plan.report, standing.snapshot.project
    if delivery.project and delivery.project.kind != project.kind:
        raise BadRequest(
            f"These files are of a {delivery.project.kind} project, and {project.name} is a "
            f"{project.kind} project."
        )
    placed = place_sheets(delivery, exchange.tables, choices.matching)
    for each in placed:
        if each.sheet.label in choices.sheets:
            chosen = choices.sheets[each.sheet.label]
            each.layout = chosen and completed(chosen, each.sheet, exchange.tables)
            each.proposed = each.layout != chosen
    report.sheets = [describe(each) for each in placed]
    report.warnings += check_opened(delivery, placed, exchange.tables)
    if sum(sheet.rows for sheet in report.sheets if sheet.layout) > 2 * MOST_RECORDS:
        raise _too_many()

    laid_out = [(each.sheet, each.layout) for each in placed if each.layout]
    found = read_layouts(laid_out, exchange.tables, choices.reading)
    tables = {table.name: found.get(table.name, Rows(table)) for table in exchange.tables}
    report.previews = [_preview(rows) for rows in found.values()]
    progress(0.35)

    options = _options(exchange, choices)
    salt = delivery.digest if choices.keep_repeats else ""
    drafted = draft_records(tables, exchange, standing.snapshot, delivery.project, options, salt)
    if len(drafted.drafts) > MOST_RECORDS:
        raise _too_many()
    _note_problems(report, drafted.problems)
    plan.held = _held_rows(placed, drafted.bad)
    report.bad_rows = len(plan.held)
    progress(0.85)

    comparison = Comparison(standing, choices.replace, choices.keep_repeats)
    comparison.run(drafted.drafts)
    plan.steps, report.tallies = comparison.steps, dict(comparison.tallies)
    read = [warning for rows in found.values() for warning in rows.warnings]
    warnings = [*report.warnings, *drafted.warnings, *read, *comparison.warnings]
    report.warnings = list(dict.fromkeys(warnings))


def _too_many() -> TooLarge:
    return TooLarge(f"One import takes up to {MOST_RECORDS:,} records. Import the files in parts.")


def _options(exchange: Exchange, choices: Choices) -> dict[str, str | None]:
    known = {option.name: option for option in (TIME_ZONE, *exchange.options)}
    for name, value in choices.options.items():
        if name not in known:
            raise BadRequest(f"--{name} is not for this kind of project.")
        if known[name].choices and value not in known[name].choices:
            raise BadRequest(f"--{name} must be one of: {', '.join(known[name].choices)}.")
    return {name: choices.options.get(name) for name in known}


def _note_problems(report: Report, problems: Sequence[FileProblem]) -> None:
    listed = in_order(problems)
    report.problems, report.problem_count = listed[:MOST_LISTED], len(listed)


def describe(placed: Placed) -> SheetReport:
    sheet, layout = placed.sheet, placed.layout
    start = layout.likeness(sheet)[1] if layout else likely_header(sheet)
    top = Body(replace(sheet, rows=sheet.rows[: start + 1 + PREVIEW_ROWS]), start)
    return SheetReport(
        label=sheet.label,
        header=top.header,
        rows=len(sheet.rows) - start - 1,
        first_rows=[[str(cell)[:80] for cell in row] for row in top.rows],
        layout=layout,
        proposed=placed.proposed,
    )


def _preview(rows: Rows) -> Preview:
    columns = [name for name in rows.table.by_name if name in rows.headers]

    def shown(row: Row, name: str) -> str:
        text = as_text(row[name])[:80]
        return f"row {row.number}" if text.startswith(LINK_PREFIX) else text

    return Preview(
        table=rows.table.name,
        rows=len(rows),
        columns=columns,
        first_rows=[[shown(row, name) for name in columns] for row in rows.rows[:PREVIEW_ROWS]],
    )


def _held_rows(placed: Sequence[Placed], bad: dict[Place, str]) -> list[HeldRow]:
    held = []
    for each in placed if bad else ():
        sheet, header = each.sheet, describe(each).header
        for number, cells in zip(sheet.numbers, sheet.rows, strict=True):
            if cause := bad.get((sheet.label, number)):
                held.append(HeldRow(sheet.label, number, header, list(map(str, cells)), cause))
    return held
