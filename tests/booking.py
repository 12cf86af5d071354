"""Bookings in the sample term, at a fixed moment."""

from datetime import UTC, date, datetime

import pytest
from django.contrib.auth.models import User
from django.utils import timezone

from allocation import models
from allocation.domain.calendar import bookings
from allocation.domain.calendar.wanted import Wanted
from allocation.domain.locking import changing
from allocation.domain.timetables.publishing import publish
from tests import sample


def march(day):
    """The 8th is a Monday."""
    return date(2027, 3, day)


def keys(term, *codes):
    return frozenset(sample.room(term, code).pk for code in codes)


def book(term, by, *codes, day=9, start=600, end=660, title="Defence", **more):
    wanted = Wanted(title=title, rooms=keys(term, *codes), date=march(day), start=start, end=end, **more)
    return bookings.make(term, wanted, by=by)


def held(booking):
    """As `day of the month: room`."""
    return [f"{row.date.day}: {row.room_code}" for row in models.BookedRoom.objects.filter(booking=booking)]


def member(term, name, role=models.Role.REQUESTER):
    user = User.objects.create_user(name)
    term.membership_set.create(user=user, role=role)
    return user


def set_holidays(term, *holidays):
    with changing(term):
        models.Term.objects.filter(pk=term.pk).update(holidays=[one.as_json() for one in holidays])


@pytest.fixture
def set_day(monkeypatch):
    """Sets the clock to 09:00 in the term's zone, on a day of March. It starts on the 1st."""

    def set_to(day):
        monkeypatch.setattr(timezone, "now", lambda: datetime(2027, 3, day, 12, tzinfo=UTC))

    set_to(1)
    return set_to


@pytest.fixture
def bookable(set_day, allocation, user):
    """The sample term, published."""
    publish(allocation, by=user, seen_version=sample.current(allocation))
    allocation.term.refresh_from_db()
    return allocation.term


@pytest.fixture
def asker(bookable):
    return member(bookable, "asker")
