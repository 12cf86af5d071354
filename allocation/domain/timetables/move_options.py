"""Where one meeting could go, and why it cannot go elsewhere."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import starmap

from django.utils.translation import gettext as _

from allocation.domain.names import some_of
from allocation.domain.timetables.filters import rooms_in_order
from allocation.domain.timetables.timetable import Timetable
from allocation.domain.timetables.wording import effect
from solvers.manual.moves import Suggestion, Way, suggest
from solvers.manual.occupancy import Board
from solvers.policy.rule import OfficeRule
from solvers.policy.wording import sentence
from solvers.problem import Problem, Room
from solvers.rules import explain, is_waivable

_BRIEF_LENGTH = 90


@dataclass(frozen=True)
class Verdict:
    """One room, for one meeting. `waivable` means that a scheduler could accept every reason against it."""

    key: int
    room: Room
    is_current: bool
    reasons: list[str]
    waivable: bool


@dataclass(frozen=True)
class WishChange:
    """A rule, by its key, and how many more times it would be unmet; or, when negative, how many fewer."""

    key: int
    rule: OfficeRule
    change: int

    @cached_property
    def sentence(self) -> str:
        return sentence(self.rule)


@dataclass(frozen=True)
class PassedOn:
    """A rule, by its key, whose breach would go to the classes with these codes."""

    key: int
    sentence: str
    classes: list[str]

    def __str__(self) -> str:
        facts = {"rule": self.sentence, "classes": some_of(self.classes, 3)}
        return _("Passes the breach of “%(rule)s” on to %(classes)s") % facts


@dataclass(frozen=True)
class Option:
    """A way to move. `rooms` goes straight to `editing.move`; `others` says in words who else moves."""

    way: Way
    room: Room
    fill: int
    rooms: dict[int, int]
    others: list[str]
    cost: float
    terms: dict[str, float]
    wishes: tuple[WishChange, ...] = ()
    passed_on: tuple[PassedOn, ...] = ()
    displaces: tuple[str, ...] = ()

    @property
    def effect(self) -> str:
        return effect(self.terms)

    @cached_property
    def breaks(self) -> str:
        broken = [wish for wish in self.wishes if wish.change > 0]
        return _("Breaks %(rules)s") % {"rules": _briefly(broken)} if broken else ""

    @cached_property
    def meets(self) -> str:
        met = [wish for wish in self.wishes if wish.change < 0]
        return _("Meets %(rules)s") % {"rules": _briefly(met)} if met else ""


def _briefly(wishes: list[WishChange]) -> str:
    """The first, and the second if there is room for it. The rest are only counted."""
    named = [f"“{wish.sentence}”" for wish in wishes[:2]]
    if sum(map(len, named)) > _BRIEF_LENGTH:
        del named[1:]
    return some_of(named + [""] * (len(wishes) - len(named)), len(named))


def _board_without(timetable: Timetable, meeting: int) -> Board:
    """The board on which it would leave its room. A turnover that an exception cut short there then counts in full."""
    problem, pinned = timetable.problem, timetable.problem.meetings[meeting].pinned_room
    if pinned and problem.policy.pinned_too_close(meeting, problem.room_index[pinned]):
        return Board(problem.with_pins({meeting: (None, "")}), timetable.assignment)
    return timetable.board


def verdicts(timetable: Timetable, meeting: int) -> list[Verdict]:
    problem, leaving, found = timetable.problem, _board_without(timetable, meeting), []
    for room in rooms_in_order(problem):
        is_current = room == timetable.assignment[meeting]
        obstacles = (timetable.board if is_current else leaving).obstacles({meeting: room})
        found.append(
            Verdict(
                key=timetable.snapshot.room_keys[room],
                room=problem.rooms[room],
                is_current=is_current,
                reasons=[explain(problem, obstacle) for obstacle in obstacles],
                waivable=bool(obstacles) and all(is_waivable(problem, obstacle) for obstacle in obstacles),
            )
        )
    return found


def options(timetable: Timetable, meeting: int) -> list[Option]:
    """Cheapest first."""
    if not timetable.problem.needs_room(meeting):
        return []
    return worded(timetable, meeting, suggest(_board_without(timetable, meeting), meeting, timetable.weights))


def worded(timetable: Timetable, meeting: int, suggestions: list[Suggestion]) -> list[Option]:
    problem, snapshot = timetable.problem, timetable.snapshot
    enrolled, costs = problem.owner(meeting).enrolled, problem.policy.costs

    @cache  # Many moves change the same wish, which is then worded once.
    def changed(rule: int, change: int) -> WishChange:
        return WishChange(snapshot.rule_keys[rule], problem.rules[rule], change)

    def weightiest_first(wishes: dict[int, int]) -> tuple[WishChange, ...]:
        rules = sorted(wishes, key=lambda rule: -abs(wishes[rule]) * costs[rule])
        return tuple(changed(rule, wishes[rule]) for rule in rules)

    def passed_on(rule: int, classes: list[int]) -> PassedOn:
        codes = [problem.classes[klass].id for klass in classes]
        return PassedOn(snapshot.rule_keys[rule], changed(rule, 0).sentence, codes)

    return [
        Option(
            way=suggestion.way,
            room=(room := problem.rooms[suggestion.moves[meeting]]),
            fill=round(100 * enrolled / max(room.capacity, 1)),
            rooms={snapshot.meeting_keys[moved]: snapshot.room_keys[to] for moved, to in suggestion.moves.items()},
            others=_who_makes_way(problem, meeting, suggestion),
            cost=suggestion.cost,
            terms=suggestion.terms,
            wishes=weightiest_first(suggestion.wishes),
            passed_on=tuple(starmap(passed_on, suggestion.passed_on.items())),
        )
        for suggestion in suggestions
    ]


def _who_makes_way(problem: Problem, meeting: int, suggestion: Suggestion) -> list[str]:
    takes_class = suggestion.way in (Way.WHOLE_CLASS, Way.CLASS_SWAP)
    going = problem.meetings_of[problem.class_of[meeting]] if takes_class else [meeting]
    pairs = (
        (problem.owner(moved).id, problem.rooms[to].id) for moved, to in suggestion.moves.items() if moved not in going
    )
    return [_("%(meeting)s goes to %(room)s") % {"meeting": code, "room": room} for code, room in dict.fromkeys(pairs)]
