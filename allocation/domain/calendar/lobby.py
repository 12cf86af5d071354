"""One day in a room or a building, as a screen in its lobby shows it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from zoneinfo import ZoneInfo

from django.utils import timezone

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.published import Published, Subject
from allocation.domain.calendar.uses import Kind, Use
from allocation.domain.names import natural
from allocation.models import Term
from solvers.times import MINUTES_PER_DAY

_SOON_MINUTES = 60


@dataclass(frozen=True)
class Line:
    """`place` is where it is held, and `former` the room that a meeting has left or is cancelled in.

    `is_here` is false for a meeting that is cancelled or has moved away. `is_shut` says that its room is closed.
    """

    kind: Kind
    start: int
    end: int
    place: str
    title: str = ""
    code: str = ""
    instructors: tuple[str, ...] = ()
    former: str = ""
    note: str = ""
    is_cancelled: bool = False
    is_here: bool = True
    is_shut: bool = False

    @property
    def door(self) -> str:
        """Where people would look for it."""
        return self.place if self.is_here else self.former

    @property
    def is_all_day(self) -> bool:
        return (self.start, self.end) == (0, MINUTES_PER_DAY)


@dataclass(frozen=True)
class Moment:
    """A day's lines at one minute. `next` runs to the first that will be held, or for an hour if that is longer."""

    earlier: list[Line]
    now: list[Line]
    next: list[Line]
    later: list[Line]


def now_in(term: Term) -> datetime:
    return timezone.localtime(timezone=ZoneInfo(term.time_zone))


def lines_on(published: Published, subject: Subject, day: date) -> list[Line]:
    """In the order of their times. A booking of several rooms is one line."""
    agenda = Agenda(published.term)
    uses = sorted(agenda.on(day), key=lambda use: natural(use.place))
    closures = [use for use in uses if use.kind is Kind.CLOSURE and use.key]
    lines = list(_meetings(published, subject, agenda.as_on(day), uses))
    others: dict[tuple[Kind, int], Line] = {}
    for use in (*closures, *(use for use in uses if use.kind is Kind.BOOKING)):
        if use.room in subject.floor:
            place, is_booking = published.place_of(use), use.kind is Kind.BOOKING
            line = Line(use.kind, use.start, use.end, place, use.title if is_booking else "")
            is_shut = is_booking and _is_shut(agenda, use)
            if so_far := others.get((use.kind, use.key)):
                place, is_shut = f"{so_far.place}, {place}", is_shut or so_far.is_shut
            others[use.kind, use.key] = replace(line, place=place, is_shut=is_shut)
    return sorted([*lines, *others.values()], key=lambda line: (line.start, natural(line.door), line.end))


def at_minute(lines: list[Line], minute: int) -> Moment:
    first = min((line.start for line in lines if line.is_here and line.start > minute), default=MINUTES_PER_DAY)
    soon = max(first, minute + _SOON_MINUTES)
    return Moment(
        earlier=[line for line in lines if line.end <= minute],
        now=[line for line in lines if line.start <= minute < line.end],
        next=[line for line in lines if minute < line.start <= soon],
        later=[line for line in lines if soon < line.start],
    )


def _meetings(published: Published, subject: Subject, agenda: Agenda, uses: list[Use]) -> Iterator[Line]:
    problem, own = agenda.timetable.problem, set(published.own_meetings(subject, agenda))
    for use in uses:
        is_here = use.room in subject.floor or (use.meeting in own and subject.has(use))
        is_news = use.change is not None and not use.change.keeps_the_past and (use.is_moved or use.is_cancelled)
        if use.meeting is None or not (
            is_here or (is_news and (use.usual_room in subject.floor or use.meeting in own))
        ):
            continue
        klass = problem.owner(use.meeting)
        usual = published.rooms[use.usual_room].id if use.usual_room in published.rooms else ""
        yield Line(
            Kind.CLASS,
            use.start,
            use.end,
            published.place_of(use),
            klass.name,
            klass.codes,
            klass.instructors,
            former=(usual or problem.meetings[use.meeting].elsewhere) if is_news else "",
            note=use.change.note if use.change else "",
            is_cancelled=use.is_cancelled,
            is_here=is_here,
            is_shut=_is_shut(agenda, use),
        )


def _is_shut(agenda: Agenda, use: Use) -> bool:
    return agenda.closure_over(use.room, use.date, use.start, use.end) is not None
