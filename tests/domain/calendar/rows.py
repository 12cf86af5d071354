"""Rows written straight to the database, past every check."""

from allocation import models
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.locking import changing, scheduling
from tests import sample


def places(term, day):
    return sorted((use.title, use.place) for use in Agenda(term).on(day))


def in_the_way(term, code, day, start, end):
    return [use.title for use in Agenda(term).in_the_way(sample.room(term, code).pk, day, start, end)]


def set_holidays(term, *holidays):
    with changing(term):
        models.Term.objects.filter(pk=term.pk).update(holidays=[one.as_json() for one in holidays])


def book(term, code, day, start, end, **more):
    booking = models.Booking.objects.create(term=term, title="Defence", date=day, start=start, end=end, **more)
    with scheduling(term):
        booking.booked.create(date=day, room_key=sample.room(term, code).pk, room_code=code)
    return booking


def change(term, code, first, last, room):
    to = {"room_key": sample.room(term, room).pk, "room_code": room} if room else {}
    return term.datedchange_set.create(meeting_key=sample.meeting(term, code).pk, first=first, last=last, **to)
