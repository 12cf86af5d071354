"""Real days on a grid: classes where they then are, the rooms that they have left, bookings and closures."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.options import is_usual_gap
from allocation.domain.calendar.suiting import judged_between
from allocation.domain.calendar.uses import Kind, Use, why_in_the_way
from allocation.domain.lru import derived_cache
from allocation.domain.names import finder
from allocation.domain.timetables.comparing import differences
from allocation.domain.timetables.filters import Filter, rooms_in_order
from allocation.domain.timetables.grid import (
    Block,
    Card,
    Frame,
    RealDay,
    Week,
    fitted_to,
    frame_of,
    in_lanes,
    spans_taught,
)
from allocation.domain.timetables.timetable import Timetable
from allocation.formats.calendar import Calendar
from solvers.problem import NO_ROOM
from solvers.rules import Rule, explain
from solvers.times import WeeklyTime

_SHORTEST_VACANCY = 15
_DEPEND_ON_THE_DATE = (Rule.DOUBLE_BOOKED, Rule.TURNOVER, Rule.UNAVAILABLE)


def shows_as_changed(use: Use) -> bool:
    """A room that is merely kept from an earlier version was the usual one then."""
    return use.is_cancelled or (use.is_moved and use.change is not None and not use.change.keeps_the_past)


class DatedCard(Card):
    """A meeting as it is on one date. `usual` names its room in the weekly timetable."""

    def __init__(self, agenda: Agenda, timetable: Timetable, use: Use) -> None:
        super().__init__(timetable, timetable.snapshot.meeting_at[use.key])
        self._agenda, self.use = agenda, use
        self.weeks, self.usual = "", agenda.rooms.name(use.usual_room or 0, "")
        self.room, self.room_key, self.place = agenda.rooms.all.get(use.room or 0), use.room, use.place
        self._is_history = use.timetable is not agenda.timetable
        if self._is_history and use.timetable and use.meeting is not None:
            problem = use.timetable.problem
            self.klass, self.code, self.hours = problem.owner(use.meeting), use.title, use.hours
            self.time, self.elsewhere = problem.meetings[use.meeting].time, problem.meetings[use.meeting].elsewhere
            self.pinned, self.exception = None, ""
        self.fill = round(100 * self.klass.enrolled / max(self.room.capacity, 1)) if self.room else 0
        self.note = use.change.note if use.change else ""
        self.is_changed = shows_as_changed(use)
        if use.change and use.room != use.usual_room:
            self.pinned, self.exception = None, use.change.exception

    @cached_property
    def problems(self) -> list[str]:
        is_usual = self.use.room == self.use.usual_room and not self._is_history
        broken = self._timetable.broken.get(self.index, ()) if is_usual else ()
        lasting = [explain(self._timetable.problem, one) for one in broken if one.rule not in _DEPEND_ON_THE_DATE]
        return lasting + troubles_of(self._agenda, self.use)


def troubles_of(agenda: Agenda, use: Use) -> list[str]:
    if use.room is None or use.kind is Kind.CLOSURE:
        return []
    others = agenda.in_the_way(use.room, use.date, use.start, use.end, use.held_until, [(use.kind, use.key)])
    return [why_in_the_way(other, use.start, use.end) for other in others if not is_usual_gap(use, other)]


@dataclass(kw_only=True)
class DatedBlock(Block):
    """`is_left` marks the usual room of a meeting that is moved or cancelled, which is free."""

    use: Use
    is_left: bool = False


@dataclass(frozen=True)
class Vacancy:
    room: int
    name: str
    date: date
    start: int
    end: int


def week_around(calendar: Calendar, day: date) -> list[RealDay]:
    counted = calendar if calendar.starts_on else replace(calendar, starts_on=day - timedelta(days=day.weekday()))
    near = (day + timedelta(days=days) for days in range(-6, 7))
    return [RealDay(one, calendar.holiday_on(one)) for one in near if counted.week_of(one) == counted.week_of(day)]


@derived_cache(4)
def count_unpublished(published: Timetable, draft: Timetable) -> int:
    return len(differences(published, draft))


class DayGrid:
    """One day or several. Rooms and meetings are positions in `timetable`, which has the term's present rooms."""

    def __init__(self, agenda: Agenda, days: list[RealDay]) -> None:
        self.agenda, self.days, self.timetable = agenda, days, judged_between(agenda, days[0].date, days[-1].date)
        agenda.read_ahead(day.date for day in days)
        self.uses = [use for day in days for use in agenda.on(day.date)]
        self.classes = [use for use in self.uses if use.kind is Kind.CLASS]
        self._left: dict[int | None, list[Use]] = defaultdict(list)
        for use in self.classes:
            if shows_as_changed(use):
                self._left[use.usual_room].append(use)

    def card(self, use: Use) -> DatedCard:
        return DatedCard(self.agenda, self.timetable, use)

    def position(self, use: Use) -> int:
        return self.timetable.snapshot.meeting_at[use.key]

    @cached_property
    def as_moved(self) -> Timetable:
        """For filters: each meeting in the room that it has on these days."""
        room_at, rooms = self.timetable.snapshot.room_at, list(self.timetable.assignment)
        moved = {
            self.position(use): room_at[use.room]
            for use in self.classes
            if use.room in room_at and (use.is_moved or rooms[self.position(use)] == NO_ROOM)
        }
        assignment = tuple(moved.get(meeting, room) for meeting, room in enumerate(rooms))
        return replace(self.timetable, assignment=assignment) if moved else self.timetable

    def rooms(self, wanted: Filter) -> list[int]:
        """Like `Filter.rooms`. A search also finds the rooms of bookings."""
        listed = wanted.rooms(self.as_moved)
        if not wanted.text:
            return listed
        problem, keys = self.timetable.problem, self.timetable.snapshot.room_keys
        booked = {use.room for use in self.uses if use.kind is Kind.BOOKING and finder(wanted.text)(use.title)}
        found = {
            *listed,
            *(room for room, key in enumerate(keys) if key in booked and wanted.admits(problem.rooms[room])),
        }
        return [room for room in rooms_in_order(problem) if room in found]

    def count(self, room: int) -> int:
        key = self.timetable.snapshot.room_keys[room]
        uses = (use for day in self.days for use in self.agenda.in_room(key, day.date))
        return sum(use.room == key and use.kind is not Kind.CLOSURE for use in uses)

    def of_room(self, room: int) -> list[DatedBlock]:
        key = self.timetable.snapshot.room_keys[room]
        uses = (use for day in self.days for use in self.agenda.in_room(key, day.date))
        # A booking of a combined room and of its part is drawn once.
        once = {
            (use.kind, use.key, use.date, use.start, use.end): use
            for use in sorted(uses, key=lambda one: one.room == key)
        }
        blocks = [self._block(use, elsewhere=use.room != key) for use in once.values()]
        return blocks + [self._block(use, is_left=True) for use in self._left.get(key, ())]

    def of_meetings(self, meetings: Collection[int]) -> list[DatedBlock]:
        return [self._block(use) for use in self.classes if self.position(use) in meetings]

    def frame(self, uses: list[Use]) -> Frame:
        """The term's slot grid, widened to hold these. A closure may last all day, and widens nothing."""
        held = [use for use in uses if use.kind is not Kind.CLOSURE]
        frame = frame_of(self.timetable, ())
        return replace(
            frame,
            days=sorted({*frame.days, *(use.date.weekday() for use in held)}),
            first=min([frame.first, *(use.start for use in held)]),
            last=max([frame.last, *(use.end for use in held)]),
        )

    def board_frame(self) -> Frame:
        """The hours taught on any day of the week, as rooms are booked in those also on a quiet one."""
        held = {(use.start, use.end) for use in self.uses if use.kind is not Kind.CLOSURE}
        frame = self.frame(self.uses)
        return fitted_to(frame, held | (spans_taught(self.timetable) or {(frame.first, frame.last)}))

    def week(self, blocks: list[DatedBlock]) -> Week:
        frame = self.frame([block.use for block in blocks])
        shown = (day for day in self.days if day.date.weekday() in frame.days)
        return Week(
            frame, [(day, in_lanes([one for one in blocks if one.use.date == day.date], frame)) for day in shown]
        )

    def week_of_room(self, room: int) -> Week:
        return self.week(self.of_room(room))

    def vacancies(self, room: int, day: date, frame: Frame) -> Iterator[Vacancy]:
        """The stretches that could be booked, less the turnovers."""
        key, name, start = self.timetable.snapshot.room_keys[room], self.timetable.problem.rooms[room].id, frame.first
        for use in [*sorted(self.agenda.in_room(key, day), key=lambda use: use.start), None]:
            end = min(use.start, frame.last) if use else frame.last
            if use and use.kind is not Kind.CLOSURE and start < end:
                end -= self.agenda.booking_held_until(day, start, end) - end
            if end - start >= _SHORTEST_VACANCY:
                yield Vacancy(key, name, day, start, end)
            start = max(start, use.held_until) if use else start

    def _block(self, use: Use, *, elsewhere: bool = False, is_left: bool = False) -> DatedBlock:
        card = self.card(use) if use.kind is Kind.CLASS else None
        return DatedBlock(WeeklyTime(use.date.weekday(), use.start, use.end), card, elsewhere, use=use, is_left=is_left)
