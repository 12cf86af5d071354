"""What the list of classes says of their meetings: a line for each series, with its rooms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from allocation.domain.data.date_wording import days_and_hours, series_in_brief
from allocation.domain.data.series import meeting_series
from allocation.formats.calendar import Calendar
from allocation.models import Allocation, CourseClass, Meeting, Term


@dataclass(frozen=True)
class Line:
    """`first` stands for the series' needs, pin and place. `rooms` leaves out the pinned room."""

    first: Meeting
    time: str
    when: str
    rooms: list[str]
    lacks_room: bool


def lines_of(term: Term, classes: Sequence[CourseClass], allocation: Allocation | None) -> dict[int, list[Line]]:
    """By the key of the class. One that is joined to another has that one's lines."""
    leads = CourseClass.objects.filter(pk__in={klass.joined_to_id or klass.pk for klass in classes}).prefetch_related(
        "joined", "meetings__needs", "meetings__forbidden_rooms", "meetings__pinned_room"
    )
    rooms = None
    if allocation:
        rooms = dict(allocation.placements.filter(meeting__course_class__in=leads).values_list("meeting", "room__code"))
    calendar, found = term.calendar, {}
    for lead in leads:
        has_students = any(one.enrolled for one in (lead, *lead.joined.all()))
        series = meeting_series(lead.meetings.all())
        found[lead.pk] = [_line(meetings, rooms if has_students else None, calendar) for meetings in series]
    return {klass.pk: found.get(klass.joined_to_id or klass.pk, []) for klass in classes}


def _line(meetings: list[Meeting], rooms: Mapping[int, str | None] | None, calendar: Calendar) -> Line:
    first, times = meetings[0], tuple(meeting.time for meeting in meetings)
    held = [] if rooms is None or first.elsewhere else [rooms.get(meeting.pk) for meeting in meetings]
    pinned = first.pinned_room.code if first.pinned_room else None
    named = [room for room in dict.fromkeys(held) if room and room != pinned]
    return Line(first, days_and_hours(times), series_in_brief(times, calendar), named, None in held)
