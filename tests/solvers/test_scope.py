import pytest

from solvers.problem import NO_ROOM, Class, Meeting, Member, Problem, Profile, Room
from solvers.scope import select_meetings
from tests.solvers.tiny import MONDAY, TUESDAY, klass

JOINED = Class("J1", 9, (Meeting(MONDAY),), members=(Member("J1", 4), Member("J2", 5)))
PROBLEM = Problem(
    (Room("N1", 9, "North"), Room("S1", 9, "South")),
    (klass("A", 9, MONDAY, TUESDAY), klass("B", 9, profiles=("Law",)), JOINED),
    (Profile("Law"),),
)
ROOMS = (0, 1, NO_ROOM, 1)


@pytest.mark.parametrize(
    ("part", "meetings"),
    [
        ({}, set()),
        ({"classes": ["A"]}, {0, 1}),
        ({"classes": ["J2"]}, {3}),
        ({"profiles": ["Law"]}, {2}),
        ({"buildings": ["South"]}, {1, 3}),
        ({"profiles": ["Law"], "buildings": ["North"]}, {0, 2}),
    ],
)
def test_the_part_is_the_union_of_what_is_named(part, meetings):
    assert select_meetings(PROBLEM, ROOMS, **part) == meetings


def test_every_unknown_id_is_named():
    message = 'There are no classes "X", "Y". There is no profile "Art". There is no building "West".'
    with pytest.raises(ValueError, match=message):
        select_meetings(PROBLEM, ROOMS, classes=["A", "Y", "X"], profiles=["Art"], buildings=["West"])
