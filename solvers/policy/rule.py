"""One thing that an office requires or prefers. docs/rules.md gives each effect's meaning."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from solvers.times import WeeklyTime, weeks_or_dates


class Effect(StrEnum):
    USE = "use"
    AVOID = "avoid"
    RESERVE = "reserve"
    FILL = "fill"
    BACK_TO_BACK = "back_to_back"
    SAME_ROOM = "same_room"
    TURNOVER = "turnover"
    FIRST = "first"


class Review(StrEnum):
    """What a scheduler has done to a learnt rule. Learning again replaces only the untouched."""

    UNTOUCHED = ""
    EDITED = "edited"
    REFUSED = "refused"


ABOUT_ROOMS = frozenset({Effect.USE, Effect.AVOID, Effect.RESERVE, Effect.FILL})
"""They choose rooms, judge one meeting in one room, and may be hard or a wish."""
ALWAYS_WISHES = frozenset({Effect.BACK_TO_BACK, Effect.SAME_ROOM})
NEVER_WISHES = frozenset({Effect.TURNOVER, Effect.FIRST})
WITH_MINUTES = frozenset({Effect.BACK_TO_BACK, Effect.TURNOVER})

CLASS_KEYS = ("id", "course", "department", "kind", "instructor", "profile")
ROOM_KEYS = ("id", "building", "kind", "resource")
SAME = ("room", "building")

MILD, FIRM, STRONG = 30, 300, 2000
"""The named strengths. With the default weights, FIRM outweighs any empty seats, and STRONG what is usually learnt
about a class. None outweighs a change of room."""
STRENGTHS = (MILD, FIRM, STRONG)


def nearest_strength(cost: float) -> int:
    """By ratio, as the strengths are spaced: 100 is nearer to FIRM than to MILD."""
    return min(STRENGTHS, key=lambda named: max(cost, 1) / named + named / max(cost, 1))


Selector = Mapping[str, tuple[str, ...]]
"""Every key must match, by any of its values. With no keys, everything is chosen."""


@dataclass(frozen=True, slots=True)
class OfficeRule:
    """With a `cost` it is a wish, and each breach adds that cost. Without one it is hard.

    during: it speaks only of meetings that overlap one of these times; None for all.
    at_least, at_most: percentages of a room's seats, for FILL.
    minutes: the longest gap for BACK_TO_BACK, and how long the room stays empty for TURNOVER.
    same: one of SAME, for BACK_TO_BACK.
    learnt: for a learnt rule, what it is about, as "topic:subject". It is the same each time that is learnt.
    evidence: of how many cases it held in the timetables that it was learnt from, as (held, cases).
    """

    effect: Effect
    classes: Selector = field(default_factory=dict)
    rooms: Selector = field(default_factory=dict)
    cost: float | None = None
    during: tuple[WeeklyTime, ...] | None = None
    at_least: float = 0
    at_most: float = 100
    minutes: int = 0
    same: str = ""
    active: bool = True
    note: str = ""
    learnt: str = ""
    evidence: tuple[int, int] | None = None
    review: Review = Review.UNTOUCHED

    @property
    def is_wish(self) -> bool:
        return self.cost is not None

    @property
    def topic(self) -> str:
        return self.learnt.partition(":")[0]

    @property
    def habit(self) -> str:
        """One of HABITS for a course's or an instructor's usual rooms, and otherwise empty."""
        group = self.topic.partition("-")[0]
        return group if group in HABITS else ""

    def asks_the_same(self, other: "OfficeRule") -> bool:
        """Of the same classes, however strongly."""
        parts = ("effect", "classes", "rooms", "at_least", "at_most", "minutes", "same")
        ours, theirs = (one.during and [time.as_given for time in one.during] for one in (self, other))
        return ours == theirs and all(getattr(self, part) == getattr(other, part) for part in parts)

    @property
    def meaning(self) -> str:
        """The same for two rules that give the same results, whatever their notes and history."""
        chosen = [sorted((key, sorted(values)) for key, values in one.items()) for one in (self.classes, self.rooms)]
        times = self.during and sorted((one.day, one.start, one.end, weeks_or_dates(one)) for one in self.during)
        numbers = [None if one is None else float(one) for one in (self.cost, self.at_least, self.at_most)]
        return repr((self.effect.value, chosen, times, numbers, self.minutes, self.same))

    def speaks_at(self, time: WeeklyTime) -> bool:
        return self.during is None or any(time.overlaps(window) for window in self.during)


HABITS = ("course", "instructor")
"""Learnt rules too many to read one by one. Their topics begin with these words, as in `course-room`."""
