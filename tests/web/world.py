"""A term with one of everything that a route can name, and every route of the site."""

import datetime
import re
import uuid
from dataclasses import dataclass
from datetime import date

from django.urls import URLResolver, get_resolver, reverse

from allocation import models
from allocation.domain.accounts import create_token
from allocation.domain.calendar import closures, holidays
from allocation.domain.data import catalog, rules, terms
from allocation.domain.errands.queue import add_errand
from allocation.domain.importing import keeping, uploads
from allocation.domain.jobs import lifecycle as jobs
from allocation.domain.restoring.points import Reason, keep_point
from allocation.domain.timetables import editing, publishing
from allocation.domain.timetables.timetable import timetable_of
from allocation.formats.calendar import Holiday
from allocation.formats.reading import Mapping, Source
from allocation.web.errands.replaying import Asked
from allocation.web.kinds import KINDS
from solvers.policy.rule import Effect, OfficeRule


@dataclass(frozen=True)
class Route:
    name: str
    pattern: str
    view: object

    @property
    def arguments(self):
        return re.findall(r"<(?:\w+:)?(\w+)>", self.pattern)


def routes(patterns=None, prefix=""):
    for entry in patterns or get_resolver().url_patterns:
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, prefix + str(entry.pattern))
        else:
            yield Route(entry.name, prefix + str(entry.pattern), entry.callback)


class World:
    """`name` is used for everything that the term does not already name."""

    def __init__(self, allocation, user, name="Ours"):
        term, timetable = allocation.term, timetable_of(allocation)
        self.term, self.meeting = term, timetable.snapshot.meeting_keys[0]
        point = keep_point(term, user, Reason.IMPORT, name)
        terms.delete_term(deleted := terms.create_term(name, by=user), by=user)
        first, second = term.room_set.order_by("id")[:2]
        term.roomdistance_set.filter(first=first, second=second).delete()
        catalog.save_distance(models.RoomDistance(term=term, first=first, second=second, distance=2), by=user)
        catalog.save_named(models.WeightSet(term=term, name=name), by=user)
        wish = OfficeRule(Effect.AVOID, {"department": (name,)}, {"id": (first.code,)}, 30, note=name)
        rule = rules.add_rule(term, wish, by=user)
        habit = OfficeRule(
            Effect.USE, {"course": (name,)}, wish.rooms, 30, learnt=f"course-room:{name}", evidence=(2, 2)
        )
        rules.add_rule(term, habit, by=user)
        day = date(2027, 4, 4)
        holidays.add_holidays(term, [Holiday(day, day, name)], by=user)
        closed = closures.close_rooms(term, [second.pk], closures.Period(day, day, reason=name), by=user)
        job = jobs.start_job(term, jobs.JobRequest(name=name), by=user)
        best = {"best": timetable.assignment, "cost": timetable.score.cost, "unplaced": 0, "trace": [[1, 900, 10]]}
        jobs.end_job(job, models.Job.State.DONE, only_if={}, **best)
        allocation.refresh_from_db()
        publishing.publish(allocation, by=user, seen_version=allocation.version, note=name)
        editing.move(allocation, {self.meeting: None}, by=user, seen_version=allocation.version)
        uploads.save_mapping(term, name, Mapping())
        classes = Source(f"{name}.csv", b"Class,Enrolled,Schedule\nC1,5,Mon 8-9\n")
        kept = keeping.keep(term, classes, Mapping(), has_classes=True)
        when = {"first": datetime.date(2027, 3, 8), "note": name, "exception": name}
        change = term.datedchange_set.create(meeting_key=self.meeting, room_key=second.pk, **when)
        self.keys = {kind.slug: kind.model.objects.filter(term=term).first().pk for kind in KINDS} | {
            "terms": term.pk,
            "restore-points": point.pk,
            "deleted-terms": deleted.pk,
            "rules": rule.pk,
            "holidays": 1,
            "closures": closed[0].pk,
            "dated-changes": change.pk,
            "kept-files": kept.pk,
            "users": user.pk,
            "jobs": job.pk,
            "allocations": allocation.pk,
            "members": term.membership_set.first().pk,
            "building-distances": term.buildingdistance_set.first().pk,
            "mappings": term.savedmapping_set.get().pk,
        }
        self.name, self.room = name, first
        self.belong_to(user)

    def belong_to(self, user):
        """Tokens, uploads and requests are seen only by the user who made them."""
        rooms = Source(f"{self.name}.csv", 'Room,Seats\n"{}",5\n'.format(self.name.replace('"', '""')).encode())
        asked = Asked("GET", reverse("term-json", args=[self.term.pk]), "", "", "en", "/", {}, {}, [])
        self.keys |= {
            "bookings": self._request_of(user).pk,
            "tokens": create_token(user, self.name)[0].pk,
            "feed-addresses": self.term.feedaddress_set.get_or_create(user=user)[0].pk,
            "import": uploads.begin(self.term, [rooms], by=user).pk,
            "progress": add_errand(self.term.pk, user.pk, self.name, asked.as_text(), uuid.uuid4().hex).pk,
        }

    def _request_of(self, user):
        when = {"date": datetime.date(2027, 3, 14), "start": 600, "end": 660}
        texts = dict.fromkeys(("title", "contact", "reason"), self.name)
        booking = self.term.booking_set.create(**when, **texts, state="requested", asked_by=user)
        booking.booked.create(date=booking.date, room_key=self.room.pk, room_code=self.room.code)
        return booking

    def address(self, route):
        fixed = {
            "term_id": self.term.pk,
            "public_key": self.term.public_key,
            "number": 1,
            "table": "rooms",
            "code": "en",
            "hours": "24",
            "group": "course",
        }
        fixed |= {"meeting_key": self.meeting, "meeting_id": self.meeting, "secret": "x", "uidb64": "x", "token": "x"}
        owner = re.search(r"([\w-]+)/<(?:int|uuid):(?:key|pk)>", route.pattern)
        return reverse(route.name, kwargs={name: fixed.get(name) or self.keys[owner[1]] for name in route.arguments})
