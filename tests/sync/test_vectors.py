"""The phone runs the same vectors (pwa/tests/vectors.test.ts), so the two sets of checks agree.

A case changes a sound record by `set`. Its `problems` map a field to the message, or to null where
the two may word it differently.
"""

import json
from pathlib import Path

import pytest

from fishtally_sync.catalogues import CATALOGUES
from fishtally_sync.records import Record

VECTORS = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).with_name("vectors").glob("*.json"))
}
CASES = [
    pytest.param(CATALOGUES[kind].types[name], group["sound"], case, id=f"{name}: {case['name']}")
    for kind, groups in VECTORS.items()
    for name, group in groups.items()
    for case in group["cases"]
]


@pytest.mark.parametrize(("model", "sound", "case"), CASES)
def test_the_server_finds_the_problems_of_each_vector(model, sound, case):
    fields = {name: value for name, value in {**sound, **case["set"]}.items() if value is not None}
    found = {problem.fields[0]: problem.message for problem in model.check(fields)}
    expected = case.get("problems", {})
    assert found == {field: message or found.get(field) for field, message in expected.items()}


@pytest.mark.parametrize("kind", VECTORS)
def test_every_field_record_with_checks_across_fields_has_vectors(kind):
    checked = {
        name
        for name, model in CATALOGUES[kind].types.items()
        if model.from_field and model.problems is not Record.problems
    }
    assert checked <= VECTORS[kind].keys()
