import io
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from pypdf import PdfReader

from fishtally_server.documents import (
    Bullets,
    Cell,
    Column,
    Document,
    Figure,
    Figures,
    Heading,
    Notice,
    Notices,
    PageBreak,
    Paragraph,
    Table,
    typeface,
)
from fishtally_server.documents.pdf import render_pdf
from tests.server.documents.specimens import (
    AWKWARD_CHARTS,
    METHOD,
    NAMES,
    REPORT,
    long_table,
    wide_table,
)


def read(document):
    return PdfReader(io.BytesIO(render_pdf(document)), strict=True)


def pages(*blocks, **options):
    document = Document(title="Report", blocks=blocks, **options)
    return [page.extract_text() for page in read(document).pages]


def assert_within_margins(*blocks):
    """Reads where each line is set from the file itself."""
    for page in read(Document(title="Report", blocks=blocks)).pages:
        places = re.findall(rb"(\S+) (\S+) Tm", page.get_contents().get_data())
        points = [(float(x), float(y)) for x, y in places]
        assert len(points) > 2
        assert all(53 <= x <= 558 and 25 <= y <= 770 for x, y in points)
        assert len({y for _, y in points if y < 60}) == 1, "only the footer is this low"


def test_every_page_says_what_it_is_and_where_it_came_from():
    reader = read(REPORT)
    assert len(reader.pages) > 5
    for number, page in enumerate(reader.pages, start=1):
        text = page.extract_text()
        assert f"Page {number} of {len(reader.pages)}" in text
        for words in ("Data version 412", "Simulated data", "Draft", "Creel survey, July 2016"):
            assert words in text
        assert (page.mediabox.width, page.mediabox.height) == (612, 792)
    assert reader.metadata.creation_date == REPORT.made_at
    assert reader.outline[0].title == "What to know about these numbers"


def test_real_data_is_not_labelled_simulated():
    assert "Simulated" not in pages(Paragraph("Fish."))[0]


def test_landscape_a4():
    box = read(replace(REPORT, landscape=True, paper="a4")).pages[0].mediabox
    assert (round(box.width), round(box.height)) == (842, 595)


@pytest.mark.parametrize(
    "name", [*NAMES, "Rivie\u0300re", "AVATAR Type, P. Y.", "<b>&amp;</b> (\\"]
)
def test_names_come_back_out_exactly_as_they_went_in(name):
    (text,) = pages(Heading(name), Paragraph(name), Table(["Stream"], [[name]]))
    assert text.count(name) == 3


def test_the_font_has_every_letter_of_the_names():
    (box,) = typeface.shape("□", False).glyphs
    assert box.id not in {glyph.id for glyph in typeface.shape("".join(NAMES), False).glyphs}


def test_an_underline_accent_takes_no_room_and_sits_under_its_letter():
    assert typeface.width("x\u0331", 10) == typeface.width("x", 10)
    letter, accent = typeface.shape("x\u0331", False).glyphs
    assert accent.x == pytest.approx(letter.width / 2, abs=20)


def test_a_character_the_font_lacks_prints_as_a_box_and_can_still_be_copied():
    assert typeface.shape("鮭", False).glyphs[0].id == typeface.shape("□", False).glyphs[0].id
    assert "Chum 鮭 🐟 run" in pages(Paragraph("Chum 鮭 🐟 run"))[0]


def test_broken_text_does_not_stop_a_report():
    broken = "Coho\x00\ud800 creek"
    assert "creek" in pages(Heading(broken), Table([broken], [[broken]]), agency=broken)[0]


def test_the_same_document_gives_the_same_bytes_from_any_thread():
    documents = [replace(REPORT, title=name, blocks=REPORT.blocks[:8]) for name in NAMES]
    alone = [render_pdf(document) for document in documents]
    typeface.shape.cache_clear()
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(render_pdf, documents)) == alone
    assert len(set(alone)) == len(NAMES)


def test_a_long_table_repeats_its_headings_and_loses_no_row():
    texts = pages(long_table(150))
    assert len(texts) > 3
    assert all("Fish counted" in text and "Period" in text for text in texts)
    assert all("Daily counts, continued" in text for text in texts[1:])
    assert re.findall(r"Day (\d+)\.", " ".join(texts)) == [str(n) for n in range(1, 151)]


def test_headings_and_totals_are_never_stranded_wherever_the_page_ends():
    turned = set()
    for lines in range(15, 45):
        filler = Paragraph("\n".join(["Line"] * lines))
        texts = pages(filler, Heading("Records"), Heading("By day", 2), long_table(12))
        (opening,) = (text for text in texts if "Records" in text)
        (closing,) = (text for text in texts if "Total" in text)
        assert "Day 1." in opening
        assert "Day 12." in closing
        assert "Borrowed" in closing
        turned.add((texts.index(opening), texts.index(closing)))
    assert turned == {(0, 0), (0, 1), (1, 1)}


@pytest.mark.parametrize(("columns", "divided"), [(15, False), (40, True)])
def test_a_wide_table_fits_without_breaking_a_number(columns, divided):
    table = wide_table(columns)
    text = " ".join(pages(table))
    assert sorted(re.findall(r"\d+,\d{3}", text)) == sorted(c for r in table.rows for c in r[1:])
    assert ("(part 2 of" in text) == divided
    assert_within_margins(table)


def test_text_longer_than_a_page_goes_on_over_the_page_in_every_block():
    essay = METHOD * 70 + "x" * 400 + " Finis"
    blocks = [
        Paragraph(essay),
        Bullets([essay]),
        Notices([Notice(essay)]),
        Table(["Id", "Note", Column("Fish", "right")], [["1", Cell(essay, mark="a"), "12"]]),
    ]
    text = " ".join(pages(*blocks))
    assert (text.count("Finis"), text.count("Effort")) == (4, 280)
    assert_within_margins(*blocks)


def test_page_breaks_leave_no_blank_page():
    texts = pages(Paragraph("One"), PageBreak(), PageBreak(), Paragraph("Two"), PageBreak())
    assert ["One" in texts[0], "Two" in texts[1], len(texts)] == [True, True, 2]


def test_blocks_with_nothing_in_them_say_so_or_say_nothing():
    (text,) = pages(
        Table(["Record"], [], empty="No late records."),
        Notices([], empty="No flags."),
        Figures([]),
        Figures([Figure("", "")]),
        Bullets([]),
        Paragraph(""),
    )
    assert "No late records.\nNo flags." in text


def test_the_gravest_notice_comes_first_and_is_named_in_words():
    (text,) = pages(Notices([Notice("Fine.", "good"), Notice("Leak.", "bad")]))
    assert re.search(r"Problem\s+Leak\.\s+Good\s+Fine\.", text)


def test_awkward_charts_stay_on_the_page():
    assert_within_margins(*AWKWARD_CHARTS)
