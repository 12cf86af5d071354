"""What an office does to a published term, and what its readers then get."""

from datetime import date

import icalendar
import recurring_ical_events
from django.test import Client

from allocation import models
from allocation.domain.calendar import changes
from allocation.domain.calendar.spans import Span
from allocation.domain.data import catalog
from allocation.domain.locking import changing, note, scheduling
from allocation.domain.timetables import editing, publishing
from tests import sample
from tests.web.pages import url


def march(day):
    return date(2027, 3, day)


def occurrences(content):
    """As an independent library expands a feed."""
    found = recurring_ical_events.of(icalendar.Calendar.from_ical(content)).between(2026, 2029)
    return sorted(found, key=lambda event: event.start)


class Office:
    def __init__(self, allocation, user):
        self.allocation, self.term, self.user = allocation, allocation.term, user

    def publish(self):
        publishing.publish(self.allocation, by=self.user, seen_version=sample.current(self.allocation))

    def move_in_draft(self, code, room):
        rooms = {sample.meeting(self.term, code).pk: sample.room(self.term, room).pk}
        editing.move(self.allocation, rooms, by=self.user, seen_version=sample.current(self.allocation))

    def move(self, code, room, first, last, note=""):
        rooms = {sample.meeting(self.term, code).pk: sample.room(self.term, room).pk}
        return changes.move(self.term, rooms, Span(first, last), by=self.user, note=note)[0]

    def cancel(self, code, day):
        return changes.cancel(self.term, [sample.meeting(self.term, code).pk], Span(day, day), by=self.user)[0]

    def book(self, title, rooms, days, start=780, end=840, **more):
        with scheduling(self.term):
            booking = self.term.booking_set.create(title=title, date=days[0], start=start, end=end, **more)
            for day in days:
                for code in rooms:
                    booking.booked.create(date=day, room_key=sample.room(self.term, code).pk, room_code=code)
        return booking

    def close(self, room, first, last, **more):
        with changing(self.term):
            self.term.datedclosure_set.create(room=sample.room(self.term, room), first=first, last=last, **more)

    def set_holidays(self, *holidays):
        with changing(self.term):
            models.Term.objects.filter(pk=self.term.pk).update(holidays=[one.as_json() for one in holidays])
            note(self.term, self.user, models.DataChange.Action.EDITED, "Holidays")

    def recode(self, model, old, new):
        with changing(self.term):
            assert model.objects.filter(term=self.term, code=old).update(code=new)

    def rename(self, model, old, new):
        item = model.objects.get(term=self.term, name=old)
        item.name = new
        catalog.save_named(item, by=self.user)

    def get(self, page, query):
        return Client().get(url(f"public-{page}", self.term.public_key), query)

    def feed(self, query):
        """Each occurrence as its date, its first word and its place."""
        answer = self.get("calendar", query)
        assert answer.status_code == 200
        return [
            f"{event.start:%m-%d} {event['summary'].split()[0]} {event.get('location', '')}"
            for event in occurrences(answer.content)
        ]
