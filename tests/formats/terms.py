"""Terms that use every field: one written out, and a strategy for random ones."""

from datetime import date

import numpy as np
from hypothesis import strategies as st

from allocation.formats.records import Calendar, SlotGrid, TermRecord
from solvers.problem import Class, Meeting, Member, Problem, Profile, Room
from solvers.times import WeeklyTime

MEMBERS = (
    Member("C1", 20, "Álgebra", ("P1",), ("Instructor 1",)),
    Member("C1b", 5, "", ("P, 2",), ("Two, Instructor",)),
)
FULL = TermRecord(
    Problem(
        rooms=(
            Room("A", 30, "North", frozenset({"lab"}), frozenset({"lab"})),
            Room("B", 30, "North", keep_empty=True, unavailable=(WeeklyTime(4, 840, 1440, frozenset({0, 2})),)),
            Room("A/B", 60, parts=("A", "B")),
        ),
        classes=(
            Class(
                "C1",
                25,
                (
                    Meeting(WeeklyTime(0, 490, 590), forbidden_rooms=frozenset({"A/B"})),
                    Meeting(WeeklyTime(2, 490, 590, frozenset({1, 2, 5})), frozenset({"lab"}), "A", exception="Agreed"),
                ),
                "Álgebra",
                ("P1", "P, 2"),
                ("Instructor 1", "Two, Instructor"),
                MEMBERS,
            ),
            Class("007", 0, name="=1+1"),
            Class("C3", 40, (Meeting(WeeklyTime(6, 60, 120)),), profiles=("P1",)),
        ),
        profiles=(Profile("P1", {"B": 2.5}), Profile("P, 2"), Profile("Unused")),
        distances=np.array([[0, 1.125, 3], [1.125, 0, 0], [3, 0, 0]]),
        name="2025-1",
    ),
    Calendar(date(2025, 2, 24), date(2025, 7, 5), "America/Sao_Paulo"),
    SlotGrid((0, 1, 5), ((480, 530), (530, 580))),
    current=(1, 0, -1),
)

_AWKWARD = [
    "TBA",
    "Total",
    "room",
    "Class",
    "=A1",
    "'7",
    "1.0",
    " a",
    "a;b",
    '"q"',
    "#N/A",
    "online",
    "no",
    "_x000D_",
    "-",
]
_LETTERS = st.characters(exclude_categories=["Cs"], exclude_characters="\0")
names = st.one_of(
    st.sampled_from(_AWKWARD), st.text("abAB12 -/,", min_size=1, max_size=4), st.text(_LETTERS, max_size=4)
).filter(str.strip)


@st.composite
def weekly_times(draw):
    start = draw(st.integers(0, 1439))
    weeks = draw(st.none() | st.frozensets(st.integers(0, 200), min_size=1, max_size=4))
    return WeeklyTime(draw(st.integers(0, 6)), start, draw(st.integers(start + 1, 1440)), weeks)


@st.composite
def terms(draw):
    def several(of, least=0):
        return tuple(draw(st.lists(of, min_size=least, max_size=3, unique=True)))

    def label():
        return draw(st.just("") | names)

    codes, profiles = several(names, 1), several(names, 1)
    room, people = st.sampled_from(codes), st.integers(0, 1_000_000)
    rooms = tuple(
        Room(
            code,
            draw(people),
            label(),
            frozenset(several(names)),
            frozenset(several(names)),
            draw(st.booleans()),
            (),
            several(weekly_times()),
        )
        for code in codes
    )
    meetings = st.builds(
        Meeting,
        weekly_times(),
        st.frozensets(names, max_size=2),
        st.none() | room,
        st.frozensets(room),
        st.just("") | names,
    )
    classes = tuple(
        Class(
            code,
            draw(people),
            tuple(draw(st.lists(meetings, max_size=3))),
            label(),
            several(st.sampled_from(profiles)),
            several(names),
        )
        for code in several(names, 1)
    )
    amounts = st.integers(0, 10**7).map(lambda number: number / 1000)
    half = np.triu([[draw(amounts) for _ in codes] for _ in codes], 1)
    wishes = tuple(Profile(name, draw(st.dictionaries(room, amounts))) for name in profiles)
    return TermRecord(Problem(rooms, classes, wishes, half + half.T, label()))
