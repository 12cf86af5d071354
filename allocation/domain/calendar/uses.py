"""One use of one room on one date."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from allocation.domain.timetables.timetable import Timetable
from allocation.models import DatedChange
from solvers.clock_face import span_shown
from solvers.times import MINUTES_PER_DAY


class Kind(StrEnum):
    CLASS = "class"
    BOOKING = "booking"
    CLOSURE = "closure"


@dataclass(frozen=True, slots=True)
class Use:
    """`key` is the meeting's, the booking's or the dated closure's, and 0 for a weekly unavailable time.

    held_until: its end, and the turnover after it.
    room: a key, or None for a meeting that is cancelled, unplaced or held elsewhere.
    place: the room's code, or where it is held elsewhere.
    meeting: a class's position in `timetable`, which on a day gone by may be an earlier version than the agenda's.
    usual_room: a class's room in the weekly timetable.
    """

    kind: Kind
    key: int
    date: date
    start: int
    end: int
    held_until: int
    room: int | None
    place: str
    title: str
    meeting: int | None = None
    usual_room: int | None = None
    change: DatedChange | None = None
    timetable: Timetable | None = field(default=None, compare=False, repr=False)

    @property
    def is_cancelled(self) -> bool:
        return self.change is not None and self.change.cancels

    @property
    def is_moved(self) -> bool:
        return self.room is not None and self.kind is Kind.CLASS and self.room != self.usual_room

    @property
    def hours(self) -> str:
        return span_shown(self.start, self.end)

    @property
    def hours_in_words(self) -> str:
        return _("all day") if (self.start, self.end) == (0, MINUTES_PER_DAY) else self.hours

    def is_in_the_way(self, start: int, end: int, held_until: int) -> bool:
        """A room may close as soon as a meeting ends."""
        return start < self.held_until and self.start < (end if self.kind is Kind.CLOSURE else held_until)


def why_in_the_way(use: Use, start: int, end: int) -> str:
    """A sentence for whoever wanted the room from `start` to `end`."""
    facts = {"room": use.place, "date": date_format(use.date), "hours": use.hours_in_words, "title": use.title}
    if use.kind is Kind.CLOSURE:
        if use.title:
            return _("%(room)s is closed on %(date)s, %(hours)s: %(title)s.") % facts
        return _("%(room)s is closed on %(date)s, %(hours)s.") % facts
    if start >= use.end or use.start >= end:
        return _("%(room)s needs more time between this and %(title)s, on %(date)s, %(hours)s.") % facts
    if use.kind is Kind.BOOKING:
        return _("%(room)s is booked for %(title)s on %(date)s, %(hours)s.") % facts
    return _("%(room)s is taken by %(title)s on %(date)s, %(hours)s.") % facts
