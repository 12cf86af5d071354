import pytest

from solvers.policy.learning.renames import as_in_target, is_nearly, renamed_rooms
from solvers.problem import Room


def rooms(*codes, seats=30):
    return [Room(code, seats, building=code.split()[0]) for code in codes]


@pytest.mark.parametrize(
    ("past", "target", "aliases", "found"),
    [
        (rooms("N 1", "N 2"), rooms("N 1", "N Blue"), {}, {"N 2": "N Blue"}),
        (rooms("N 1", "N 2"), rooms("Hill 2", "Hill 1"), {}, {"N 1": "Hill 1", "N 2": "Hill 2"}),
        (rooms("N 1", "N 2"), rooms("N Red", "N Blue"), {}, {}),
        (rooms("N 1", "N 2"), rooms("N Red", "N Blue"), {"N Red": ["N 2"]}, {"N 2": "N Red", "N 1": "N Blue"}),
        (rooms("N 1"), rooms("N Blue", seats=31), {}, {}),
        (rooms("N 1", "N 2", "S 1"), rooms("N 1", "S 1", "S 2"), {}, {}),
    ],
)
def test_a_room_is_followed_only_when_no_other_could_be_meant(past, target, aliases, found):
    assert renamed_rooms(past, target, {}, aliases) == found


def test_a_room_that_is_gone_follows_its_building():
    described = as_in_target(rooms("N 1", "N 2"), [Room("N 1", 30, building="Hill")], {})
    assert [room.building for room in described] == ["Hill", "Hill"]


def test_another_number_or_building_is_another_place():
    assert [is_nearly(place, "HALL 217A") for place in ("Hall 217", "HALL 218A", "GYM 217")] == [True, False, False]
