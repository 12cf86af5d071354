"""What readers should be told: how a subject's coming days differ from its week, and the latest room changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from enum import StrEnum
from itertools import groupby

from allocation.domain.calendar.published import Published, Subject
from allocation.domain.calendar.uses import Use
from allocation.domain.names import natural
from solvers.times import MINUTES_PER_DAY

RECENT = timedelta(days=30)


class What(StrEnum):
    MOVED = "moved"
    CANCELLED = "cancelled"
    BOOKING = "booking"
    CLOSURE = "closure"
    HOLIDAY = "holiday"


@dataclass(frozen=True)
class Notice:
    """It has no dates if a new version made it.

    weekday: that of something which repeats weekly, or whose timetable a holiday follows.
    place, former: where it is, and where a meeting would have been.
    """

    what: What
    first: date | None
    last: date | None
    start: int = 0
    end: int = MINUTES_PER_DAY
    weekday: int | None = None
    title: str = ""
    place: str = ""
    former: str = ""
    code: str = ""
    meeting_key: int | None = None
    made: datetime | None = None
    note: str = ""
    booking_key: int | None = None

    @property
    def is_all_day(self) -> bool:
        return (self.start, self.end) == (0, MINUTES_PER_DAY)


def coming(published: Published, subject: Subject, today: date) -> list[Notice]:
    """In the order of their dates."""
    meetings, calendar = published.meetings_of(subject), published.calendar
    found = [one for meeting in meetings for one in _changes_ahead(published, subject, meeting, today)]
    found += (one for meeting in meetings for one in _shut_out(published, subject, meeting, today))
    for booked in published.bookings_in(subject, today):
        for first, last, place in _weekly_runs(booked.places):
            weekday = first.weekday() if last > first else None
            found.append(Notice(What.BOOKING, first, last, booked.start, booked.end, weekday, booked.title, place))
    for closure in published.agenda.closures:
        if closure.room_id in subject.floor and closure.last >= today:
            place = published.rooms[closure.room_id].id
            found.append(Notice(What.CLOSURE, closure.first, closure.last, closure.start, closure.end, place=place))
    for one in () if subject.is_gone else calendar.holidays:
        if max(today, calendar.starts_on or today) <= one.last and one.first <= (calendar.ends_on or date.max):
            found.append(Notice(What.HOLIDAY, one.first, one.last, weekday=one.follows, title=one.name))
    return sorted(found, key=lambda one: (one.first, one.start, natural(one.code)))


def recent_changes(published: Published, now: datetime, today: date) -> list[Notice]:
    """The newest first: all that were made lately, and older changes for dates that are still to come."""
    found = [*_dated_changes(published, now - RECENT, today), *_between_versions(published, now - RECENT)]
    found += _moved_bookings(published, now - RECENT, today)
    found.sort(key=lambda one: (natural(one.code), one.first or date.min, one.start))
    return sorted(found, key=lambda one: one.made or now, reverse=True)


def _changed_uses(published: Published, meeting: int) -> list[list[Use]]:
    """Its dates under each change, but for one that only keeps the past."""
    if published.timetable.snapshot.meeting_keys[meeting] not in published.agenda.changes:
        return []
    runs = groupby(published.uses_of(meeting), lambda use: (use.change, use.usual_room, use.hours, _weekday(use)))
    return [list(uses) for (change, *_same), uses in runs if change and not change.keeps_the_past]


def _weekday(use: Use) -> int:
    assert use.timetable is not None and use.meeting is not None
    return use.timetable.problem.meetings[use.meeting].time.day


def _changes_ahead(published: Published, subject: Subject, meeting: int, today: date) -> Iterator[Notice]:
    for uses in _changed_uses(published, meeting):
        ahead = [use for use in uses if use.date >= today and (use.is_moved or use.is_cancelled)]
        if ahead and (meeting in subject.entry.meetings or subject.has(ahead[0])):
            yield _notice_of(published, meeting, ahead)


def _shut_out(published: Published, subject: Subject, meeting: int, today: date) -> Iterator[Notice]:
    """Its dates in a closed room, not yet settled. A room's own page lists the dated closure instead."""

    def shut_room(use: Use) -> int | None:
        closure = published.agenda.closure_over(use.room, use.date, use.start, use.end)
        is_listed = closure and closure.key and closure.room in subject.floor
        return use.room if closure and not is_listed and subject.has(use) else None

    for room, uses in groupby((use for use in published.uses_of(meeting) if use.date >= today), shut_room):
        if room is not None:
            yield replace(_notice_of(published, meeting, list(uses)), what=What.CLOSURE, note="")


def _dated_changes(published: Published, since: datetime, today: date) -> Iterator[Notice]:
    timetable = published.timetable
    for key, changes in published.agenda.changes.items():
        meeting = timetable.snapshot.meeting_at.get(key)
        if (
            meeting is None
            or not timetable.problem.owner(meeting).enrolled
            or all(one.keeps_the_past for one in changes)
        ):
            continue
        for uses in _changed_uses(published, meeting):
            notice = _notice_of(published, meeting, uses)
            if (uses[0].is_moved or uses[0].is_cancelled) and (
                uses[-1].date >= today or (notice.made or since) > since
            ):
                yield notice


def _notice_of(published: Published, meeting: int, uses: list[Use]) -> Notice:
    use, problem = uses[0], published.timetable.problem
    return Notice(
        What.CANCELLED if use.is_cancelled else What.MOVED,
        use.date,
        uses[-1].date,
        use.start,
        use.end,
        weekday=_weekday(use) if len(uses) > 1 else None,
        title=problem.owner(meeting).name,
        place=published.place_of(use),
        former=usual.id if (usual := published.rooms.get(use.usual_room or 0)) else published.usual_place(meeting),
        code=use.title,
        meeting_key=use.key,
        made=use.change.at if use.change else None,
        note=use.change.note if use.change else "",
    )


def _moved_bookings(published: Published, since: datetime, today: date) -> Iterator[Notice]:
    for one in published.moved_bookings():
        for first, last, place in _weekly_runs(one.places):
            if last >= today or (one.moved_at or since) > since:
                when = first, last, one.start, one.end, first.weekday() if last > first else None
                yield Notice(What.MOVED, *when, one.title, place, one.former, made=one.moved_at, booking_key=one.key)


def _between_versions(published: Published, since: datetime) -> Iterator[Notice]:
    for place, version in enumerate(published.succession.versions[:-1]):
        for one in published.succession.step_to(place).moved if version.at > since else ():
            now, time = one.latest, one.latest.time
            yield Notice(
                What.MOVED,
                None,
                None,
                time.start,
                time.end,
                time.day,
                title=now.class_name,
                place=now.place,
                former=one.before.place if one.before else "",
                code=now.class_code,
                meeting_key=one.meeting_key,
                made=version.at,
            )


def _weekly_runs(places: dict[date, str]) -> list[tuple[date, date, str]]:
    """The first and last date of each stretch of unbroken weeks in one place."""
    runs: list[tuple[date, date, str]] = []
    for day, place in places.items():
        if runs and runs[-1][1:] == (day - timedelta(weeks=1), place):
            runs[-1] = (runs[-1][0], day, place)
        else:
            runs.append((day, day, place))
    return runs
