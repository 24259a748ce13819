import doctest
from pathlib import Path

from fishtally_estimators.weir import sample_size, weeks
from fishtally_estimators.weir.recapture import petersen

PAGE = Path(__file__).parents[3] / "docs" / "library-weir.md"


def test_the_examples_run():
    outcomes = [doctest.testmod(module) for module in (sample_size, weeks, petersen)]
    outcomes.append(doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8"))
    assert all(outcome.attempted and not outcome.failed for outcome in outcomes)
