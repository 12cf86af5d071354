"""What a subscriber's calendar gets: a subject's meetings on their true dates, and a room's bookings."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime

from django.db.models import Count, Max, Q
from django.utils.translation import gettext as _

from allocation.domain.calendar.agenda import today_in
from allocation.domain.calendar.published import Published, Subject
from allocation.domain.calendar.uses import Use
from allocation.domain.downloads import Download
from allocation.formats.ical import Series, class_series, write_feed
from allocation.models import Booking, DataChange, DatedChange
from solvers.times import WeeklyTime

_Action = DataChange.Action
# The lines of history that can mean other holidays or closures, another time zone or name of a room, an undo or a redo.
_REACHES_EVERY_EVENT = Q(action__in=(_Action.IMPORTED, _Action.RESTORED, _Action.UNDONE)) | Q(
    kind__in=("", "term", "room", "datedclosure"), action__in=(_Action.ADDED, _Action.EDITED, _Action.DELETED)
)


def feed_of(published: Published, subject: Subject) -> Download:
    """The term must have its dates.

    A calendar program takes an event again only if its sequence has risen. That is a sum of counts that never fall:
    versions, lines of history, and the event's own changes.
    """
    history = DataChange.objects.filter(
        _REACHES_EVERY_EVENT, term=published.term, at__gt=published.succession.versions[-1].at
    ).aggregate(count=Count("id"), last=Max("at"))
    publication = published.publication
    sequence, stamp = publication.number + history["count"], max(publication.at, history["last"] or publication.at)
    title = f"{subject.entry.name} {published.timetable.problem.name}"
    series = (*_meetings(published, subject, sequence, stamp), *_bookings(published, subject, sequence, stamp))
    return Download(title, "ics", write_feed(title, published.calendar, series))


def _meetings(published: Published, subject: Subject, sequence: int, stamp: datetime) -> Iterator[Series]:
    """One series for each time that a meeting has had. That of its present time has the meeting's own UID."""
    found: dict[tuple[int, str], list[Use]] = defaultdict(list)
    for version, until in published.agenda.versions():
        for meeting in published.meetings_of(subject, version):
            key = version.timetable.snapshot.meeting_keys[meeting]
            if uses := [use for use in version.held_by_version(meeting, until=until) if subject.has(use)]:
                found[key, _slot(version.timetable.problem.meetings[meeting].time)] += uses
    edits: dict[int, list[datetime]] = {key: [] for key, _time in found}
    changes = DatedChange.objects.filter(term=published.term, meeting_key__in=edits)
    for key, made in changes.values_list("meeting_key", "at"):
        edits[key].append(made)
    for (key, slot), uses in found.items():
        newest, present = uses[0], published.timetable.snapshot.meeting_at.get(key)
        assert newest.timetable is not None and newest.meeting is not None
        is_former = present is None or slot != _slot(published.timetable.problem.meetings[present].time)
        series = class_series(
            newest.timetable.problem.owner(newest.meeting),
            f"{key}-{f'{slot}-' if is_former else ''}{published.term.uid}@paas",
            newest.timetable.problem.meetings[newest.meeting].time,
            {use.date: published.place_of(use) for use in sorted(uses, key=lambda use: use.date)},
            "" if present is None else published.usual_place(present),
            sequence + len(edits[key]),
            max([stamp, *edits[key]]),
        )
        notes = {use.date: use.change.note for use in uses if use.change}
        for use in uses:
            if warning := _if_closed(published, use.room, use.date, use.start, use.end):
                notes[use.date] = f"{warning} {notes.get(use.date, '')}"
        yield replace(series, notes=notes)


def _if_closed(published: Published, room: int | None, day: date, start: int, end: int) -> str:
    if room not in published.rooms or not published.agenda.closure_over(room, day, start, end):
        return ""
    message = _("%(room)s is closed on this date. No other room has been given yet.")
    return message % {"room": published.rooms[room].id} if day >= today_in(published.term) else ""


def _slot(time: WeeklyTime) -> str:
    return f"{time.day}-{time.start}-{time.end}"


def _bookings(published: Published, subject: Subject, sequence: int, stamp: datetime) -> Iterator[Series]:
    found = list(published.bookings_in(subject))
    rows = Booking.objects.only("version", "updated_at").in_bulk([one.key for one in found])
    for one in found:
        notes = {
            day: " ".join(filter(None, (_if_closed(published, room, day, one.start, one.end) for room in rooms)))
            for day, rooms in one.rooms.items()
        }
        yield Series(
            f"booking-{one.key}-{published.term.uid}@paas",
            one.title,
            WeeklyTime(min(one.places).weekday(), one.start, one.end),
            one.places,
            sequence + rows[one.key].version,
            max(stamp, rows[one.key].updated_at),
            notes=notes,
        )
