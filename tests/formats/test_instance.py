import json

import pytest

from allocation.formats.errors import BadInput
from allocation.formats.instance import read_instance, write_instance
from allocation.formats.timetable import write_timetable
from solvers.cost import score
from tests.formats.reading import contents
from tests.formats.terms import FULL
from tests.needs import referee


def edited(change):
    document = json.loads(write_instance(FULL))
    change(document)
    return json.dumps(document).encode()


def test_every_field_survives():
    again = read_instance(write_instance(FULL))
    assert (contents(again), again.problem.name) == (contents(FULL), "2025-1")


def test_the_referee_scores_our_files_as_we_do(tmp_path):
    (tmp_path / "term.json").write_bytes(write_instance(FULL))
    (tmp_path / "rooms.csv").write_bytes(write_timetable(FULL.problem, (1, 0, 2, -1)))
    verdict, ours = referee(tmp_path / "term.json", tmp_path / "rooms.csv"), score(FULL.problem, (1, 0, 2, -1))
    assert (verdict["cost"], verdict["terms"], verdict["violations"]) == (ours.cost, ours.terms, [])


def test_all_faults_are_listed_by_place():
    def spoil(term):
        term["rooms"][0]["capacity"] = -1
        term["rooms"][2]["parts"] = ["A", "Z"]
        term["distances"][0][1] = 9
        term["classes"][0]["meetings"][0] |= {"day": "someday", "end": "08:00"}
        term["classes"][0]["meetings"][1]["weeks"] = [201]
        term["classes"][1] |= {"id": "C1b", "name": "a\0"}
        term["classes"][2] |= {"profiles": ["P9"], "instructors": ["\ud800"]}
        del term["classes"][2]["enrolled"]
        term["calendar"]["time_zone"] = "../Mars"

    with pytest.raises(BadInput) as caught:
        read_instance(edited(spoil), "term.json")
    assert [issue.place.removeprefix("term.json, ") for issue in caught.value.issues] == [
        'room "A", "capacity"',
        'room "A/B", "parts"',
        '"distances"',
        'class "C1", meeting 1, "day"',
        'class "C1", meeting 1, "end"',
        'class "C1", meeting 2, "weeks"',
        'class "C1b", "id"',
        'class "C1b", "name"',
        'class "C3", "enrolled"',
        'class "C3", "profiles"',
        'class "C3", "instructors"',
        '"calendar", "time_zone"',
    ]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'{"rooms": [,]}', "line 1, character 12"),
        (b'{"format": "paas-instance/2"}', "must be"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"name": "a", "name": "b"}', "given twice"),
        (edited(lambda term: term["distances"][1].pop()), "3 rows of 3 numbers"),
        (edited(lambda term: term["distances"][1].__setitem__(0, float("nan"))), "found NaN"),
        (edited(lambda term: term["rooms"][0].update(capacity=True)), "found true"),
        (edited(lambda term: term["rooms"][0].update(parts=["A/B"])), "itself a combined room"),
        (edited(lambda term: term["classes"][0].update(enrolled=24)), "must be 25"),
    ],
    ids=range(9),
)
def test_refusals_name_their_cause(data, cause):
    with pytest.raises(BadInput, match=cause):
        read_instance(data)


def test_harmless_differences_are_read_and_a_misspelt_key_is_pointed_out():
    def loosen(term):
        term["rooms"][0] |= {"capacity": "30", "keep_emty": True}
        term["classes"][0]["meetings"][0] |= {"day": "Mon ", "start": "8:10", "pinned_room": None}
        term["classes"][2]["enrolled"] = 40.0

    notes = []
    assert contents(read_instance(edited(loosen).decode().encode("utf-16"), notes=notes)) == contents(FULL)
    assert [str(note) for note in notes] == [
        'room "A", "keep_emty": this key is not known and was ignored. Did you mean "keep_empty"?'
    ]
