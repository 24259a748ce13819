import csv
import json

import pytest
from click.testing import CliRunner

from fishtally_server.cli import main

MATRIX = (
    "stratum,released,Aug 18,Aug 25\nright pelvic,100,30,5\nleft,200,10,20\nunmarked,,500,450\n"
)


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def estimate(*arguments):
    done = run("estimate", *arguments, "--json")
    assert done.exit_code == 0, done.stderr
    assert run("estimate", *arguments).stdout.strip()
    return json.loads(done.stdout)


@pytest.fixture
def file(tmp_path):
    def write(text, name="data.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_estimate_recapture_gives_the_keys_that_scripts_rely_on(file):
    found = estimate("recapture", file(MATRIX), "--weir-count", 5000, "--goal", "4000-9000")
    assert found["chapman"]["estimate"] == pytest.approx(301 * 1016 / 66 - 1)
    assert found["darroch"]["estimate"] == pytest.approx(5300)
    assert (found["darroch"]["admissible"], found["darroch"]["reason"]) == (True, None)
    assert (
        found["darroch"]["fit"].keys()
        == found["complete_mixing"].keys()
        == {"statistic", "df", "p"}
    )
    assert found["chosen"].keys() >= {"method", "estimate", "se", "lower", "upper", "why"}
    verdict = found["verdict"]
    assert (verdict["verified"], verdict["escapement"], verdict["goal"]) == (True, 5000, "within")

    pooled = estimate("recapture", file(MATRIX), "--pool-rows", "1,1", "--pool-columns", "1,1")
    assert pooled["darroch"]["estimate"] == pytest.approx(300 * 1015 / 65)
    assert (pooled["complete_mixing"], pooled["verdict"]) == (None, None)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (MATRIX.replace("200", "20"), [], "data.csv row 3"),
        (MATRIX.replace("200", ""), [], "needs a value"),
        (MATRIX.replace("30,5", "30,five"), [], "Aug 25"),
        (MATRIX.replace("unmarked", "others"), [], 'one row named "unmarked"'),
        (MATRIX.replace("unmarked", "Total,300,40,25\nunmarked"), [], "row 4, column stratum"),
        (MATRIX + "Total examined,,540,475\n", [], "looks like a total"),
        (MATRIX.replace("Aug 25", "Never seen"), [], '"Never seen" looks like a total'),
        (MATRIX, ["--pool-rows", "1,1,2"], "--pool-rows: it needs a group for each of the 2"),
        (MATRIX, ["--goal", "9000-4000"], "--goal"),
        (MATRIX, ["--pool-columns", "a,b"], "1,1,2"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_place_and_cause(file, text, options, cause):
    done = run("estimate", "recapture", file(text), *options)
    assert done.exit_code != 0
    assert cause in done.stderr


def test_no_recaptures_gives_nulls_and_a_warning(file):
    found = estimate("recapture", file("stratum,released,a\nclip,40,0\nunmarked,,90\n"))
    assert (found["chosen"]["estimate"], found["chapman"]["upper"]) == (None, None)
    assert "no recaptures" in found["warnings"][0]


def test_estimate_run_never_adds_one_species_to_another(file):
    rows = ["2018-07-01,25,sockeye", "2018-08-01,75,sockeye", "2019-07-01,50,sockeye"]
    counts = file("\n".join(["date,count,species", *rows, "2019-07-01,900,pink"]))
    arguments = "run", counts, "--through", "2019-07-01", "--goal", "400-900"
    assert "Choose one with --species" in run("estimate", *arguments).stderr
    found = estimate(*arguments, "--species", "Sockeye")
    names = ("counted", "proportion", "needed", "projected", "lower", "upper")
    assert [found[name] for name in names] == [50, 0.25, 100, 200, None, None]


def test_estimate_ages_on_deshka(cases):
    first = estimate("ages", cases / "weir/deshka-2023")["classes"][0]
    assert (first["age"], first["sex"], first["n"]) == ("1.1", None, 118)
    assert first["proportion_se"] == pytest.approx(0.02915, abs=1e-6)


def test_the_labs_file_finds_its_fish_by_card_and_number(file, tmp_path):
    place = "--project", "Weir", "--data", tmp_path / "data", "--species", "coho"
    file("date,count\n2019-07-01,50\n", "tallies.csv")
    file("date,sex,card,number\n2019-07-01,F,007,1\n2019-07-01,F,007,2\n", "fish.csv")
    assert run("import", tmp_path, *place).exit_code == 0
    lab = file("scale card,fish number,age\n7,1,1.0\n7,2,1.1\n", "ages.csv")
    assert "--year 2019" in run("import", lab, *place).stderr
    run("import", lab, *place, "--year", 2019)
    run("export", tmp_path / "out", "--estimates", *place[:4])
    rows = csv.DictReader((tmp_path / "out/composition.csv").read_text("utf-8-sig").splitlines())
    assert [(row["age"], row["proportion"]) for row in rows][:2] == [("1.0", "0.5"), ("1.1", "0.5")]


def test_a_corrected_file_of_daily_counts_replaces_and_never_fills_a_gap(file, tmp_path):
    place = "--project", "Weir", "--data", tmp_path / "data"
    for count, more in ((5, []), (6, ["--replace"])):
        counts = file(f"date,count\n2019-07-01,{count}\n2019-07-02,\n2019-07-04,2\n", "tallies.csv")
        done = run("import", counts, *place, "--species", "coho", *more)
        assert "no count of coho: 2, the first on 2019-07-02" in done.output
    run("export", tmp_path / "out", *place)
    daily = csv.DictReader((tmp_path / "out/daily.csv").read_text("utf-8-sig").splitlines())
    assert [row["count"] for row in daily] == ["6", "", "", "2"]
