"""An exception covers the shortfall that a scheduler saw and accepted, and no more."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from allocation.models import DataChange, Meeting, Term
from allocation.models.limits import TEXT_LENGTH


@dataclass(frozen=True)
class _Shortfall:
    subject: str
    seats: int
    resources: frozenset[int]

    def exceeds(self, other: "_Shortfall") -> bool:
        return self.seats > other.seats or not self.resources <= other.resources


@contextmanager
def withdrawing_outgrown(term: Term) -> Iterator[None]:
    """Around a change of data. A meeting whose shortfall grows keeps its pin, and shows as breaking a rule."""
    before = _shortfalls(term)
    yield
    for key, now in _shortfalls(term).items() if before else ():
        if key in before and now.exceeds(before[key]):
            Meeting.objects.filter(pk=key[0]).update(exception="")
            DataChange.objects.create(term=term, action=DataChange.Action.OUTGROWN, subject=now.subject[:TEXT_LENGTH])


def _shortfalls(term: Term) -> dict[tuple[int, int, str], _Shortfall]:
    """By meeting key, room key and note: if any of them changes, it is another exception."""
    meetings = Meeting.objects.filter(course_class__term=term).exclude(exception="")
    found = {}
    for meeting in meetings.prefetch_related("needs", "pinned_room__resources", "course_class__joined"):
        klass, room = meeting.course_class, meeting.pinned_room
        assert room is not None
        students = sum(one.enrolled for one in (klass, *klass.joined.all()))
        lacking = {need.pk for need in meeting.needs.all()} - {resource.pk for resource in room.resources.all()}
        found[meeting.pk, room.pk, meeting.exception] = _Shortfall(
            f"{klass}, {room}: {meeting.exception}", max(students - room.capacity, 0), frozenset(lacking)
        )
    return found
