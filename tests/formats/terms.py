"""Terms that use every field: one written out, and a strategy for random ones."""

from datetime import date

import numpy as np
from hypothesis import strategies as st

from allocation.formats.records import Calendar, SlotGrid, TermRecord
from solvers.policy import rule
from solvers.policy.rule import Effect, OfficeRule, Review
from solvers.problem import Class, Meeting, Member, Problem, Profile, Room
from solvers.times import WeeklyTime

MEMBERS = (
    Member("C1", 20, "Álgebra", ("P1",), ("Instructor 1",), "MAT", "MAT-1", "lecture"),
    Member("C1b", 5, "", ("P, 2",), ("Two, Instructor",), "PHY", "", "L/D"),
)
RULES = (
    OfficeRule(Effect.USE, {"department": ("MAT",), "kind": ("lab", "L/D")}, {"kind": ("lab",)}, note="=Agreed"),
    OfficeRule(
        Effect.RESERVE,
        {"profile": ("P, 2",), "id": ("C1",), "course": ("MAT-1",), "instructor": ("Two, Instructor",)},
        {"id": ("A",), "building": ("North",), "resource": ("lab",)},
        cost=12.5,
        during=(WeeklyTime(0, 480, 780), WeeklyTime(4, 840, 1440, frozenset({1, 2, 5}))),
        active=False,
    ),
    OfficeRule(
        Effect.FILL, cost=30, at_least=20, at_most=95, learnt="fill:all", evidence=(41, 44), review=Review.EDITED
    ),
    OfficeRule(Effect.BACK_TO_BACK, cost=0, minutes=20, same="building"),
)
FULL = TermRecord(
    Problem(
        rooms=(
            Room("A", 30, "North", frozenset({"lab"}), frozenset({"lab"}), kind="lab"),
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
                "MAT",
                "MAT-1",
                "lecture",
            ),
            Class("007", 0, name="=1+1"),
            Class("C3", 40, (Meeting(WeeklyTime(6, 60, 120)),), profiles=("P1",)),
            Class("C4", 9, (Meeting(WeeklyTime(3, 480, 720), elsewhere="St Luke's, ward 2"),), department="NUR"),
        ),
        profiles=(Profile("P1", {"B": 2.5}), Profile("P, 2"), Profile("Unused")),
        distances=np.array([[0, 1.125, 3], [1.125, 0, 0], [3, 0, 0]]),
        name="2025-1",
        rules=RULES,
    ),
    Calendar(date(2025, 2, 24), date(2025, 7, 5), "America/Sao_Paulo"),
    SlotGrid((0, 1, 5), ((480, 530), (530, 580))),
    current=(1, 0, -1, -1),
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
    "[]",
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
def rules(draw):
    def selector(keys):
        return draw(
            st.dictionaries(st.sampled_from(keys), st.lists(names, max_size=3, unique=True).map(tuple), max_size=3)
        )

    effect = draw(st.sampled_from(list(Effect)))
    is_wish = effect in rule.ALWAYS_WISHES or (effect not in rule.NEVER_WISHES and draw(st.booleans()))
    shares = sorted(draw(st.tuples(st.floats(0, 100), st.floats(0, 100)))) if effect is Effect.FILL else (0, 100)
    return OfficeRule(
        effect,
        selector(rule.CLASS_KEYS),
        selector(rule.ROOM_KEYS) if effect in rule.ABOUT_ROOMS else {},
        draw(st.integers(0, 10**9) | st.floats(0, 10**9)) if is_wish else None,
        draw(st.none() | st.lists(weekly_times(), max_size=2).map(tuple)),
        *shares,
        draw(st.integers(0, 1440)) if effect in rule.WITH_MINUTES else 0,
        draw(st.sampled_from(rule.SAME)) if effect is Effect.BACK_TO_BACK else "",
        draw(st.booleans()),
        draw(st.just("") | names),
        draw(st.just("") | names),
        draw(st.none() | st.tuples(st.integers(0, 99), st.integers(0, 99))),
        draw(st.sampled_from(list(Review))),
    )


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
            label(),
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
            (),
            label(),
            label(),
            label(),
        )
        for code in several(names, 1)
    )
    amounts = st.integers(0, 10**7).map(lambda number: number / 1000)
    half = np.triu([[draw(amounts) for _ in codes] for _ in codes], 1)
    wishes = tuple(Profile(name, draw(st.dictionaries(room, amounts))) for name in profiles)
    return TermRecord(
        Problem(rooms, classes, wishes, half + half.T, label(), tuple(draw(st.lists(rules(), max_size=3))))
    )
