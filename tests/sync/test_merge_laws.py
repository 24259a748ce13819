"""What must hold of merging, for every record type of every kind of survey. All are seeded."""

import random
from dataclasses import dataclass
from itertools import permutations

import pytest
from pydantic_core import to_jsonable_python

from fishtally_sync import merge
from fishtally_sync.catalogues import CATALOGUES
from fishtally_sync.changes import new_change
from fishtally_sync.envelopes import from_office
from fishtally_sync.intake import Intake
from fishtally_sync.merge import State
from tests.sync.specimens import Specimens

CASES = 25
ID = "00000000-0000-4000-8000-0000000000aa"
CATALOGUE_OF = {model: each for each in CATALOGUES.values() for model in each.records}


def for_types(wanted):
    models = [model for model in CATALOGUE_OF if wanted(model)]
    return pytest.mark.parametrize("model", models, ids=lambda model: model.record_type)


editable = for_types(lambda model: not model.sealed)
deletable = for_types(lambda model: not model.sealed and not model.permanent)


@dataclass
class Case:
    model: type
    specimens: Specimens
    start: State

    def change(self, action, **rest):
        return new_change(action, self.start.type, self.start.id, **rest)

    def edit(self, seen=None):
        correction = self.specimens.correction((seen or self.start).fields)
        return self.change("edit", **correction or {})

    def after(self, *changes):
        state, statuses = self.start, []
        for change in changes:
            merged = merge.merge(self.model, state, change)
            state = merged.state or state
            statuses.append(merged.status)
        return state, statuses

    def meaning(self, fields):
        """With defaults filled in by the model, and not by the rules under test."""
        return self.model.read({k: v for k, v in fields.items() if v is not None}).to_fields()

    def value(self, name, value):
        if value is not None:
            return value
        field = next(f for n, f in self.model.model_fields.items() if name in (n, f.alias))
        default = field.get_default(call_default_factory=True)
        return None if field.is_required() else to_jsonable_python(default, exclude_none=True)


def cases(model):
    specimens = Specimens(model, random.Random(model.record_type))
    for _ in range(CASES):
        if (fields := specimens.record()) is None:
            pytest.skip(f"chance does not make a valid {model.noun}")
        yield Case(model, specimens, State(model.keyed_id(fields) or ID, model.record_type, fields))


@editable
def test_an_edit_of_what_stands_is_applied_and_a_twin_does_nothing(model):
    for case in cases(model):
        edit = case.edit()
        state, statuses = case.after(edit, edit)
        assert (statuses, state.rivals) == (["applied", "applied"], {})
        assert case.meaning(state.fields) == case.meaning(case.start.fields | edit.set)


@editable
def test_crossing_edits_lose_no_value_and_leave_a_valid_record(model):
    for case in cases(model):
        edits = [case.edit() for _ in range(3)]
        state, statuses = case.after(*edits)
        assert "held" not in statuses
        assert model.check(state.fields) == []
        assert "conflict" in statuses or not state.rivals
        for name, value in (pair for edit in edits for pair in edit.set.items()):
            kept = [case.value(name, v) for v in (state.value(name), *state.rivals.get(name, ()))]
            unchanged = case.value(name, value) == case.value(name, case.start.value(name))
            assert unchanged or case.value(name, value) in kept


@editable
def test_edits_that_merge_cleanly_in_both_orders_give_one_record(model):
    for case in cases(model):
        edits = [case.edit(), case.edit()]
        (one, first), (other, second) = case.after(*edits), case.after(*reversed(edits))
        if {*first, *second} == {"applied"}:
            assert case.meaning(one.fields) == case.meaning(other.fields)


@editable
def test_settling_for_what_stands_ends_a_conflict(model):
    for case in cases(model):
        edits = [case.edit() for _ in range(3)]
        disputed, _ = case.after(*edits)
        settle = case.change("settle", set={name: disputed.value(name) for name in disputed.rivals})
        state, _ = case.after(*edits, settle)
        assert (state.fields, state.rivals) == (disputed.fields, {})


@deletable
def test_an_edit_and_a_delete_that_cross_end_alike_in_either_order(model):
    for case in cases(model):
        edit, delete = case.edit(), case.change("delete", was=case.start.fields)
        if edit.set:
            state, statuses = case.after(edit, delete)
            assert (state, statuses) == case.after(delete, edit)
            assert (statuses, state.deleted) == (["applied", "conflict"], False)


@for_types(lambda model: True)
def test_a_delete_is_held_or_can_be_undone(model):
    for case in cases(model):
        delete = case.change("delete", was=case.start.fields)
        assert case.after(delete)[0].deleted != model.permanent
        assert case.after(delete, case.change("undelete"))[0] == case.start


@for_types(lambda model: True)
def test_rubbish_in_any_field_is_held_and_alters_nothing(model):
    for case in cases(model):
        name = case.specimens.chance.choice([*case.specimens.schema["properties"], "moon"])
        rubbish = case.change("edit", set={name: [[{"x": float("nan")}]]}, was=case.start.fields)
        assert case.after(rubbish) == (case.start, ["held"])


@for_types(lambda model: model.sealed)
def test_a_sealed_record_takes_no_edit(model):
    for case in cases(model):
        assert case.after(case.edit())[0] == case.start


@for_types(lambda model: not model.sealed and not model.parent)
def test_edits_that_outrun_their_create_end_as_if_they_had_followed_it(model):
    for case in cases(model):
        first = case.edit()
        second = case.edit(case.after(first)[0])
        expected, _ = case.after(first, second)
        # With no clock, only a difference in what they saw can show which came first.
        as_second_saw = [(n, case.value(n, v)) for n, v in second.was.items()]
        if all(value == case.value(n, case.start.value(n)) for n, value in as_second_saw):
            continue
        for edits in permutations([first, second]):
            intake = Intake(CATALOGUE_OF[model], {})
            create = case.change("create", set=case.start.fields)
            intake.take([from_office(change) for change in (*edits, create)])
            assert intake.records == {expected.id: expected}
