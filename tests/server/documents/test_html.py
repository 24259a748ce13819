from xml.etree import ElementTree

import pytest
from markupsafe import Markup

from fishtally_server.documents import (
    BarChart,
    BarSeries,
    Bullets,
    Cell,
    Figure,
    Figures,
    Heading,
    Note,
    Notice,
    Notices,
    Paragraph,
    Table,
)
from fishtally_server.documents.html import render_html
from tests.server.documents.specimens import AWKWARD_CHARTS, BLOCKS, long_table


def tree(*blocks):
    return ElementTree.fromstring(str(render_html(blocks)).replace("<br>", "<br/>"))


@pytest.mark.parametrize("kind", [str, Markup])
def test_text_stays_text_in_every_block(kind):
    text = kind('<i title="x">&lt;')
    page = tree(
        Heading(text),
        Paragraph(text),
        Bullets([text]),
        Figures([Figure(text, text, text, text, text)]),
        Notices([Notice(text, title=text, link=text)]),
        Table([text], [[Cell(text, link=text, mark=text)]], caption=text, notes=[Note(text, text)]),
        BarChart(title=text, categories=[text], series=[BarSeries(text, [1])], note=text),
    )
    assert page.find(".//i") is None
    assert page.find("h2").text == page.find(".//caption").text == text
    assert text in [label.text for label in page.iter("text")]


def test_there_are_no_scripts_styles_or_ids_to_clash():
    page = tree(*BLOCKS, *AWKWARD_CHARTS)
    assert not {"script", "style"} & {element.tag for element in page.iter()}
    assert not [element for element in page.iter() if "id" in element.attrib]
    pictures = list(page.iter("svg"))
    assert pictures
    assert all(svg.get("role") == "img" and ". " in svg.get("aria-label") for svg in pictures)


@pytest.mark.parametrize(
    ("link", "followed"),
    [
        ("/days/3?at=06:10", True),
        ("?month=2016-07", True),
        ("https://example.org", True),
        ("javascript:void(0)", False),
        (" JavaScript:a/b", False),
    ],
)
def test_only_web_links_are_followed(link, followed):
    page = tree(Table(["Day"], [[Cell("3 Jul", link=link)]]))
    assert [a.get("href") for a in page.iter("a")] == [link] * followed


def test_a_table_scrolls_by_keyboard_and_names_its_rows_and_columns():
    region = tree(long_table(3)).find("div[@class='table-scroll']")
    assert (region.get("tabindex"), region.get("aria-label")) == ("0", "Daily counts")
    table = region.find("table[@class='data']")
    assert table.find(".//th[@scope='rowgroup']").text == "Period 1"
    assert table.find(".//tr[@class='total']/td[@class='number']").text == "88,200"
    assert len(table.findall(".//th[@scope='col']")) == 5


def test_an_empty_table_says_why():
    page = tree(Table(["Record"], [], empty="No late records."))
    assert "".join(page.itertext()) == "No late records."
