"""Making, editing and cancelling bookings, and deciding on requests.

A scheduler's booking holds its rooms at once. Anyone else's is a request, which holds nothing until it is approved.
`by` is None for PAAS itself. A write that gives `seen_version` is refused if the booking has changed since.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from itertools import combinations
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from allocation.domain.access import role_in
from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.uses import Kind, why_in_the_way
from allocation.domain.calendar.wanted import MOST_ROOMS, PLAIN_FIELDS, Held, Wanted, When, held_by, wanted_of
from allocation.domain.data.extraction import extract
from allocation.domain.errors import Refused, Stale
from allocation.domain.locking import note, scheduling
from allocation.models import BookedRoom, Booking, DataChange, Role, Term

State, Action = Booking.State, DataChange.Action


class Taken(Refused):
    """Some rooms are not free on `dates`. On `free_dates` all are."""

    def __init__(self, reasons: dict[date, list[str]], free_dates: list[date]) -> None:
        super().__init__(*(reason for own in reasons.values() for reason in own))
        self.dates, self.free_dates = list(reasons), free_dates


def visible_bookings(term: Term, user: User, role: Role) -> QuerySet[Booking]:
    """A requester sees only their own."""
    everything = Booking.objects.filter(term=term).select_related("asked_by", "decided_by").prefetch_related("booked")
    return everything if role >= Role.VIEWER else everything.filter(asked_by=user)


def may_change(booking: Booking, user: User, role: Role) -> bool:
    return role >= Role.SCHEDULER or booking.asked_by_id == user.pk


def make(term: Term, wanted: Wanted, *, by: User | None) -> Booking:
    with _writing(term) as agenda:
        decides = _decides(term, by)
        booking = Booking(term=term, asked_by=by, state=State.APPROVED if decides else State.REQUESTED)
        booking.decided_by = by if decides else None
        _store(booking, wanted, agenda, _role(term, by))
        note(term, by, Action.ADDED if decides else Action.REQUESTED, booking)
    return booking


def edit(booking: Booking, changes: Mapping[str, Any], *, by: User | None, seen_version: int | None = None) -> None:
    """`changes` are fields of `Wanted`. A date that has a room of its own keeps it, unless `rooms` changes."""
    with _altering(booking, by, seen_version, Action.EDITED) as agenda:
        decides = _decides(booking.term, by)
        _require(booking, State.REQUESTED, State.APPROVED)
        if booking.state == State.APPROVED and not decides:
            raise Refused(_("This has been approved as it is. Ask the office to change it, or cancel it and ask anew."))
        before = wanted_of(booking, held_by(booking, agenda.rooms), today_in(booking.term))
        _store(booking, replace(before, **changes), agenda, _role(booking.term, by))


def approve(
    booking: Booking, *, by: User | None, rooms: Collection[int] = (), reason: str = "", seen_version: int | None = None
) -> None:
    """With `rooms`, in those instead of the ones that were asked for."""
    with _altering(booking, by, seen_version, Action.APPROVED) as agenda:
        _require_waiting(booking, by)
        asked = wanted_of(booking, held_by(booking, agenda.rooms), today_in(booking.term))
        # A holiday may have been added since it was asked for.
        skipped = asked.skipped.union(asked.days_off(agenda.calendar))
        booking.state, booking.reason, booking.decided_by = State.APPROVED, reason, by
        wanted = replace(asked, rooms=frozenset(rooms) or asked.rooms, skipped=skipped)
        _store(booking, wanted, agenda, Role.SCHEDULER, holds_nothing=True)


def decline(booking: Booking, reason: str, *, by: User | None, seen_version: int | None = None) -> None:
    with _altering(booking, by, seen_version, Action.DECLINED):
        _require_waiting(booking, by)
        if not reason.strip():
            raise ValidationError({"reason": _("Give a reason. Whoever asked will see it.")})
        booking.state, booking.reason, booking.decided_by = State.DECLINED, reason.strip(), by


def cancel(
    booking: Booking, *, by: User | None, day: date | None = None, reason: str = "", seen_version: int | None = None
) -> None:
    """One date, or all. A repeat that is under way loses the dates to come, and keeps those gone by on record."""
    with _altering(booking, by, seen_version, Action.CANCELLED, day):
        _require(booking, State.REQUESTED, State.APPROVED)
        dates, today = {row.date for row in booking.booked.all()}, today_in(booking.term)
        if day and day not in dates:
            raise Refused(_("This booking has no room on %(date)s.") % {"date": date_format(day)})
        is_held = booking.state == State.APPROVED
        going = {day} if day else {one for one in dates if one >= today or not is_held} or dates
        if is_held and min(going, default=today) < today and not _decides(booking.term, by):
            raise Refused(_("That date has gone by."))
        if going == dates:
            booking.state, booking.reason, booking.decided_by = State.CANCELLED, reason, by
        else:
            booking.booked.filter(date__in=going).delete()
            booking.reason = reason or booking.reason


def obstacles(
    agenda: Agenda, held: Held, start: int, end: int, booking_key: int = 0, *, role: Role = Role.SCHEDULER
) -> dict[date, list[str]]:
    """Why these rooms cannot be had, for each date on which some cannot. A requester is not told why one is closed."""
    agenda.read_ahead(held)
    found = {}
    for day, rooms in held.items():
        reasons = []
        for room, code in rooms.items():
            if room not in agenda.rooms.current:
                reasons.append(_("%(room)s is no longer in the list of rooms.") % {"room": code})
                continue
            uses = agenda.in_the_way(room, day, start, end, ignoring=[(Kind.BOOKING, booking_key)])
            if role < Role.VIEWER:
                uses = [replace(use, title="") if use.kind is Kind.CLOSURE else use for use in uses]
            reasons += [why_in_the_way(use, start, end) for use in uses]
        if reasons:
            found[day] = list(dict.fromkeys(reasons))
    return found


def has_begun(term: Term, day: date, start: int) -> bool:
    now = timezone.localtime(timezone=ZoneInfo(term.time_zone))
    return (day, start) < (now.date(), now.hour * 60 + now.minute)


def refuse_the_past(term: Term, when: When) -> None:
    if has_begun(term, when.date, when.start):
        raise ValidationError({"date": _("That time has gone by. Ask for one that is still to come.")})


@contextmanager
def _writing(term: Term) -> Iterator[Agenda]:
    extract(term)  # What is read under the lock is not remembered, so each writer would read it all again.
    with scheduling(term):
        yield Agenda(term)


@contextmanager
def _altering(
    booking: Booking, by: User | None, seen_version: int | None, action: DataChange.Action, day: date | None = None
) -> Iterator[Agenda]:
    term = booking.term
    with _writing(term) as agenda:
        booking.refresh_from_db()
        booking.term = term
        if not _decides(term, by) and booking.asked_by != by:
            raise Refused(_("Only a scheduler can change what someone else has asked for."))
        if seen_version not in (None, booking.version):
            raise Stale(_("Someone else changed this booking while you were looking, so nothing was saved."))
        booking.version += 1
        yield agenda
        booking.clean_fields()
        booking.save()
        note(term, by, action, f"{booking}, {day}" if day else str(booking), "booking")


def _role(term: Term, by: User | None) -> Role:
    return Role.SCHEDULER if by is None else role_in(term, by) or Role.REQUESTER


def _decides(term: Term, by: User | None) -> bool:
    return _role(term, by) >= Role.SCHEDULER


def _require(booking: Booking, *states: Booking.State) -> None:
    if booking.state not in states:
        sentences: dict[str, str] = {
            State.APPROVED: _("“%(title)s” has already been approved."),
            State.DECLINED: _("“%(title)s” has already been declined."),
            State.CANCELLED: _("“%(title)s” has already been cancelled."),
        }
        raise Refused(sentences[booking.state] % {"title": booking.title})


def _require_waiting(booking: Booking, by: User | None) -> None:
    if not _decides(booking.term, by):
        raise Refused(_("Only a scheduler can approve or decline a request."))
    _require(booking, State.REQUESTED)


def _store(booking: Booking, wanted: Wanted, agenda: Agenda, role: Role, *, holds_nothing: bool = False) -> None:
    """Only what is newly asked for is checked, so that a booking which has been displaced can still be renamed."""
    today, decides = today_in(booking.term), role >= Role.SCHEDULER
    held = held_by(booking, agenda.rooms) if booking.pk else {}
    before = wanted_of(booking, held, today) if booking.pk else None
    wanted.check()
    if wanted.firm != booking.firm and not decides:
        raise ValidationError({"firm": _("Only a scheduler can make a booking firm.")})
    for name in PLAIN_FIELDS:
        setattr(booking, name, getattr(wanted, name))
    booking.clean_fields()

    planned = _plan(wanted, before, held, agenda, today)
    keeps_its_hours = before is not None and (before.start, before.end) == (wanted.start, wanted.end)
    kept = held if keeps_its_hours and not holds_nothing else {}
    new = {day: {key: planned[day][key] for key in planned[day] if key not in kept.get(day, ())} for day in planned}
    if not decides and (first := next((day for day in new if new[day]), None)):
        refuse_the_past(booking.term, replace(wanted, date=first))
    if reasons := obstacles(agenda, new, wanted.start, wanted.end, booking.pk or 0, role=role):
        raise Taken(reasons, [day for day in planned if day not in reasons])

    booking.save()
    _hold(booking, held, planned, agenda, is_public=booking.state == State.APPROVED and not holds_nothing)


def _hold(booking: Booking, held: Held, planned: Held, agenda: Agenda, *, is_public: bool) -> None:
    """A room that takes the place of one which the public has seen remembers that one."""
    stale = booking.booked.filter(date__in=[day for day in held if held[day] != planned.get(day)])
    earlier = {(row.date, agenda.rooms.key_now(row.room_key, row.room_code)): row for row in stale}
    stale.delete()
    rows, now = [], timezone.now()
    for day, rooms in planned.items():
        if rooms == held.get(day):
            continue
        left = [code for key, code in held.get(day, {}).items() if key not in rooms]
        for key, code in rooms.items():
            row = BookedRoom(booking=booking, date=day, room_key=key, room_code=code)
            if kept := earlier.get((day, key)):
                row.moved_from, row.moved_at = kept.moved_from, kept.moved_at
            elif left and is_public:
                row.moved_from, row.moved_at = ", ".join(left), now
            rows.append(row)
    BookedRoom.objects.bulk_create(rows)


def _plan(wanted: Wanted, before: Wanted | None, held: Held, agenda: Agenda, today: date) -> Held:
    if stray := wanted.skipped.difference(wanted.every_week, before.skipped if before else ()):
        message = _("%(date)s is not one of this booking's dates.") % {"date": date_format(min(stray))}
        raise ValidationError({"skipped": message})
    # A holiday that came after the booking does not cancel it.
    dates = sorted({*wanted.dates(agenda.calendar), *(held.keys() & wanted.every_week) - wanted.skipped})
    if not dates:
        raise ValidationError({"date": _("Each of these dates is a holiday or has been left out.")})
    keeps_rooms = before is not None and before.rooms == wanted.rooms
    kept = {day: held[day] for day in dates if day in held and (keeps_rooms or day < today <= dates[-1])}
    rooms = _named(wanted.rooms, agenda) if len(kept) < len(dates) else {}
    return {day: kept.get(day, rooms) for day in dates}


def _named(keys: Collection[int], agenda: Agenda) -> dict[int, str]:
    known = agenda.rooms
    if not 0 < len(keys) <= MOST_ROOMS:
        raise ValidationError({"rooms": _("Choose from 1 to %(most)s rooms.") % {"most": MOST_ROOMS}})
    if any(key not in known.current for key in keys):
        raise ValidationError({"rooms": _("One of these rooms is no longer in the list of rooms. Choose another.")})
    rooms = {key: known.current[key].id for key in sorted(keys)}
    for first, second in combinations(rooms, 2):
        if second in known.sharing(first):
            message = _("%(first)s and %(second)s share their floor. Choose one of them.")
            raise ValidationError({"rooms": message % {"first": rooms[first], "second": rooms[second]}})
    return rooms
