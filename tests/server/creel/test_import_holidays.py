"""With no calendar, the counts' own day types show which holidays an agency kept."""

import json

import pytest
from click.testing import CliRunner

from fishtally_server.cli import main

# Memorial Day and Labor Day, which in 2016 were holidays in Gibraltar too.
AMERICAN = {"05-30": "we", "06-01": "wd", "07-05": "wd", "08-02": "wd", "09-05": "we"}


@pytest.fixture
def imported(tmp_path):
    def run(days, *options):
        rows = [f"A,2016-{day},1,4,{day_type}" for day, day_type in days.items()]
        file = tmp_path / "counts.csv"
        file.write_text("\n".join(["section,date,pass,anglers,day_type", *rows]))
        place = ["--project", "P", "--data", str(tmp_path / "data")]
        said = CliRunner().invoke(main, ["import", str(file), "--json", *options, *place]).stdout
        CliRunner().invoke(main, ["export", str(tmp_path / "out"), *place])
        return " ".join(json.loads(said)["warnings"]), (tmp_path / "out/calendar.csv").read_text()

    return run


def test_two_holidays_bring_the_others_of_the_country_that_fits_best(imported):
    said, calendar = imported(AMERICAN)
    assert "public holidays of US fit best (ahead of GI" in said
    assert "2016-07-04,weekend" in calendar


def test_one_holiday_shows_no_country(imported):
    said, calendar = imported({"05-30": "we", "07-05": "wd"})
    assert "--holidays US" in said
    assert "row 2, column day_type: has Monday 2016-05-30 as a weekend" in said
    assert "2016-07-04,weekday" in calendar


def test_the_option_outranks_the_file_and_what_differs_is_named(imported):
    said, calendar = imported(AMERICAN | {"07-09": "wd"}, "--holidays", "CA")
    assert "Monday 2016-05-30 as a weekend" in said
    assert "Saturday 2016-07-09 as a weekday" in said
    assert "2016-07-01,weekend" in calendar
