import json

import pytest

from allocation.formats.errors import BadInput
from allocation.formats.instance import read_instance
from allocation.formats.rules_file import read_rules, write_rules
from solvers.policy.rule import Effect, OfficeRule
from tests.solvers.random_rules import ruled_problem


def read(*rules, notes=None):
    return read_rules(json.dumps({"format": "paas-rules/1", "rules": rules}).encode(), "rules.json", notes=notes)


def test_rules_read_back_as_they_were():
    for seed in range(50):
        assert read_rules(write_rules(ruled_problem(seed).rules)) == ruled_problem(seed).rules
    assert read_rules(write_rules([])) == ()


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({}, 'rule 2, "effect": this is missing'),
        ({"effect": "prefer"}, '"prefer" is not known here. Use one of use, avoid'),
        ({"effect": "use", "costs": 100}, '"costs": this key is not known. Write "cost"'),
        ({"effect": "use", "class": {"id": ["A"]}}, 'Write "classes"'),
        ({"effect": "use", "classes": {"dept": ["A"]}}, '"dept" is not known here. Use one of id, course'),
        ({"effect": "use", "classes": {"department": "CHEM"}}, "where a list in square brackets is expected"),
        ({"effect": "use", "cost": -1}, "a number from 0"),
        ({"effect": "same_room"}, "can only be a wish"),
        ({"effect": "back_to_back", "cost": 1, "minutes": 5}, '"same": this is missing'),
        ({"effect": "turnover"}, '"minutes": this is missing'),
        ({"effect": "fill", "at_least": 80, "at_most": 50}, "no room could meet both"),
        ({"effect": "first", "during": [{"day": "mon", "start": "10:00", "end": "09:00"}]}, 'rule 2, time 1, "end"'),
    ],
)
def test_a_faulty_rule_is_refused_with_its_place(rule, message):
    with pytest.raises(BadInput) as refusal:
        read({"effect": "first"}, rule)
    assert str(refusal.value).startswith("rules.json, rule 2") and message in str(refusal.value)


def test_a_key_that_means_nothing_gets_a_note():
    notes = []
    assert read({"effect": "turnover", "minutes": 5, "cost": 9, "name": "Cleaning"}, notes=notes) == (
        OfficeRule(Effect.TURNOVER, minutes=5),
    )
    assert [note.column for note in notes] == ["name", "cost"]


def test_what_only_a_joined_class_says_goes_to_its_first_member():
    members = [{"id": "A", "enrolled": 1}, {"id": "B", "enrolled": 2, "department": "BIO"}]
    klass = {"id": "A", "enrolled": 3, "department": "ART", "instructors": ["T"], "members": members, "meetings": []}
    [read_class] = read_instance(json.dumps({"rooms": [], "classes": [klass]}).encode()).problem.classes
    assert [(one.department, one.instructors) for one in read_class.members] == [("ART", ("T",)), ("BIO", ())]
