import doctest
from pathlib import Path

from fishtally_estimators.creel import Flag

DOCS = Path(__file__).parents[3] / "docs"


def test_the_library_pages_examples_run():
    outcome = doctest.testfile(
        str(DOCS / "library-creel.md"), module_relative=False, encoding="utf-8"
    )
    assert outcome.attempted
    assert not outcome.failed


def test_every_flag_has_its_rule_on_the_methods_page():
    page = (DOCS / "methods" / "creel.md").read_text(encoding="utf-8")
    assert [flag for flag in Flag if f"`{flag}`" not in page] == []
