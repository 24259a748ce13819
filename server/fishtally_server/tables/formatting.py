"""A workbook that is ready to read, or to type into."""

import datetime as dt
import io
import re
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from fishtally_server.tables import limits
from fishtally_server.tables.cells import FORMULA_STARTS, is_blank, needs_guard
from fishtally_server.tables.spec import Column
from fishtally_server.tables.writing import Filled, allowed_values, as_text

# Text format stops Excel from turning an age of 1.10 into 1.1, or a code of 3-4 into a date.
_FORMATS = {"text": "@", "list": "@", "instant": "@", "date": "yyyy-mm-dd", "time": "hh:mm"}
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def workbook_bytes(tables: Sequence[Filled], hidden: Filled | None) -> bytes:
    book = Workbook(write_only=True)
    for filled in [*tables, hidden] if hidden else tables:
        page = book.create_sheet(filled.table.name[:31])
        page.sheet_state = "hidden" if filled is hidden else "visible"
        columns = filled.table.columns
        for place, column in enumerate(columns, start=1):
            _lay_out(page, get_column_letter(place), column, filled)
        page.freeze_panes = "A2"
        page.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(filled.rows) + 1}"
        page.append([_heading(page, column) for column in columns])
        for values in filled.values():
            page.append([_cell(page, *pair) for pair in zip(columns, values, strict=True)])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _number_format(column: Column) -> str:
    if column.decimals is not None:
        return f"#,##0.{'0' * column.decimals}".rstrip(".")
    return _FORMATS.get(column.type, "General")


def _lay_out(page: Any, letter: str, column: Column, filled: Filled) -> None:
    widths = [len(as_text(row.get(column.name))) for row in filled.rows[:200]]
    widest = 10 if column.type == "number" else min(max(widths, default=10), 70)
    page.column_dimensions[letter].width = max(widest + 2, len(column.name) + 5)
    page.column_dimensions[letter].number_format = _number_format(column)
    if filled.rows:
        return
    # In a template, a selected cell says what belongs in it.
    advice = (column.description, allowed_values(column), column.unit)
    guide = DataValidation(
        showInputMessage=True, prompt="\n".join(filter(None, advice))[:255], allow_blank=True
    )
    if choices := ("yes", "no") if column.type == "boolean" else column.choices:
        guide.type, guide.formula1 = "list", f'"{",".join(choices)}"'
    guide.add(f"{letter}2:{letter}{limits.ROWS}")
    page.data_validations.append(guide)


def _heading(page: Any, column: Column) -> Any:
    cell = _text_cell(page, column.name)
    cell.font = Font(bold=True, color="FFFFFF")
    cell.fill = PatternFill("solid", fgColor="14505C")
    return cell


def _cell(page: Any, column: Column, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(value, str) and column.type in ("date", "time"):
        value = (dt.date if column.type == "date" else dt.time).fromisoformat(value)
    # Excel has no offsets, and no dates before March 1900 that it counts correctly.
    as_itself = type(value) in (int, float, dt.time) or (
        type(value) is dt.date and value.year > 1900
    )
    if not as_itself:
        return _text_cell(page, as_text(value))
    if _number_format(column) in ("General", "@"):
        return value
    cell = WriteOnlyCell(page, value)
    cell.number_format = _number_format(column)
    return cell


def _text_cell(page: Any, text: str) -> Any:
    if needs_guard(text) and (is_blank(text) or text.startswith("'")):
        text = f"'{text}"
    cell = WriteOnlyCell(page, _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    cell.data_type = "s"
    cell.number_format = "@"
    if text.startswith(FORMULA_STARTS):
        cell.quotePrefix = True  # stays text even after someone edits the cell
    return cell
