import io
import re

import pytest
from rich.console import Console

from fishtally_server.documents import Column, Paragraph, Table
from fishtally_server.documents.terminal import print_blocks
from tests.server.documents.specimens import BLOCKS, METHOD, wide_table


def printed(*blocks, width=80, encoding="utf-8"):
    file = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    print_blocks(blocks, Console(file=file, width=width))
    file.seek(0)
    return file.read()


def test_a_whole_report_reads_as_text():
    text = printed(*BLOCKS)
    assert re.search(r"Effort: +43,800 angler-hours \(90% interval 38,100 to 50,400\)", text)
    assert "Problem: Section 7 was never sampled" in text
    assert "[a] Borrowed from the day before." in text
    assert "No records arrived after sign-off." in text


def test_numbers_line_up_and_prose_wraps_to_the_window():
    table = Table([Column("Fish", "right"), "Note"], [["7", METHOD], ["1,204", "Late"]])
    lines = printed(table, width=50).splitlines()
    assert max(map(len, lines)) <= 50
    assert lines[2].index("7") == lines[-1].index("4")
    assert "drawn." in lines[-2]


@pytest.mark.parametrize("width", [30, 80, 200])
def test_a_narrow_window_never_cuts_a_number(width):
    table = wide_table(15)
    found = re.findall(r"\d+,\d{3}", printed(table, width=width))
    assert found == [cell for row in table.rows for cell in row[1:]]


def test_text_is_not_markup_and_cannot_drive_the_terminal():
    assert printed(Paragraph("[bold]a[/bold] :fish: \x1b[2J")) == "[bold]a[/bold] :fish: ?[2J\n"


def test_a_windows_code_page_keeps_the_minus_sign():
    text = printed(
        Table(["Stream", "Change"], [["Rivière", "−12"], ["Tł'ekw", "≥ 3"]]), encoding="cp1252"
    )
    assert re.search(r"Rivière\W+-12\s+T\?'ekw\W+>= 3", text)
