"""Classes that really meet together share their meetings, with their summed enrolment."""

from collections.abc import Collection

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from allocation.domain.data.catalog import MeetingDraft, replace_meetings
from allocation.domain.errors import Refused
from allocation.domain.locking import changing, note
from allocation.domain.restoring.points import Reason, keep_point
from allocation.domain.searching import any_of
from allocation.domain.timetables.pins import Pin, own_pins_of, pin_of_booking, set_own_pins
from allocation.formats.identity.pairing import Sketch, best_pairs
from allocation.models import Allocation, CourseClass, DataChange, Meeting, Placement
from allocation.models.limits import MAX_SEATS


def candidates(klass: CourseClass) -> list[CourseClass]:
    """The other classes with exactly this one's times."""
    meetings = list(klass.meetings.all())
    if not meetings or klass.joined_to_id:
        return []
    first = meetings[0]
    similar: QuerySet[CourseClass] = CourseClass.objects.filter(
        term=klass.term_id,
        joined_to=None,
        meetings__day=first.day,
        meetings__start=first.start,
        meetings__end=first.end,
    )
    times = _times(klass)
    return [
        other
        for other in similar.exclude(pk=klass.pk).distinct().prefetch_related("meetings")
        if _times(other) == times
    ]


def join(lead: CourseClass, other: CourseClass, *, by: User) -> None:
    """`other` takes up `lead`'s booking, which from then on has the needs, pins and forbidden rooms of both."""
    with changing(lead.term):
        lead, other = CourseClass.objects.get(pk=lead.pk), CourseClass.objects.get(pk=other.pk)
        names = {"first": lead.code, "second": other.code}
        if lead == other or lead.joined_to_id or other.joined_to_id:
            raise Refused(_("Choose two different classes that are not already joined to another."))
        if not _times(lead) or _times(lead) != _times(other):
            raise Refused(
                _("%(first)s and %(second)s do not meet at the same times, so they cannot be joined.") % names
            )
        if sum(one.enrolled for klass in (lead, other) for one in (klass, *klass.joined.all())) > MAX_SEATS:
            raise Refused(_("Together they would have more than %(most)s students.") % {"most": MAX_SEATS})
        keep_point(lead.term, by, Reason.JOIN, f"{lead.code} + {other.code}")
        theirs = {meeting.time.undated: meeting for meeting in other.meetings.all()}
        for meeting in lead.meetings.all():
            _absorb(meeting, theirs[meeting.time.undated], names)
        CourseClass.objects.filter(pk__in=[other.pk, *other.joined.values_list("pk", flat=True)]).update(joined_to=lead)
        note(lead.term, by, DataChange.Action.JOINED, f"{lead.code} + {other.code}")


def _absorb(meeting: Meeting, twin: Meeting, names: dict[str, str]) -> None:
    if twin.pinned_room_id and meeting.pinned_room_id not in (None, twin.pinned_room_id):
        raise Refused(_("%(first)s and %(second)s are pinned to different rooms. Remove one pin first.") % names)
    if twin.elsewhere != meeting.elsewhere:
        raise Refused(
            _("%(first)s and %(second)s are not held in the same place. Make “Held elsewhere” agree first.") % names
        )
    in_copies = _pins_in_copies(meeting, twin, names)
    twin.own_pins.all().delete()
    if twin.pinned_room_id and not meeting.pinned_room_id:
        meeting.pinned_room_id, meeting.exception = twin.pinned_room_id, twin.exception
        meeting.save()
    for copy, pin in in_copies.items():
        set_own_pins(copy, {meeting.pk: pin})
    meeting.needs.add(*twin.needs.all())
    meeting.forbidden_rooms.add(*twin.forbidden_rooms.all())
    # Where only the other class had found a room, the booking inherits it.
    for placement in twin.placements.exclude(room=None):
        meeting.placements.filter(allocation=placement.allocation_id, room=None).update(room=placement.room_id)
    Meeting.objects.filter(pk=twin.pk).update(pinned_room=None, exception="")
    twin.placements.all().delete()


def _pins_in_copies(meeting: Meeting, twin: Meeting, names: dict[str, str]) -> dict[Allocation, Pin]:
    """The booking's pin in each copy that has one of its own for either meeting."""
    copies = list(Allocation.objects.filter(own_pins__meeting__in=(meeting, twin)).distinct())
    own, found = own_pins_of(copies), {}
    for copy in copies:
        both = [own[copy.pk].get(one.pk, (one.pinned_room_id, one.exception)) for one in (meeting, twin)]
        if len({room for room, _exception in both if room}) > 1:
            message = _("%(first)s and %(second)s are pinned to different rooms in “%(copy)s”. Remove one pin first.")
            raise Refused(message % (names | {"copy": copy.name}))
        found[copy] = pin_of_booking(both)
    return found


def separate(klass: CourseClass, *, by: User) -> None:
    """The class leaves its booking. It keeps the times and any place elsewhere, and needs a room of its own."""
    with changing(klass.term):
        klass = CourseClass.objects.get(pk=klass.pk)
        if (lead := klass.joined_to) is None:
            raise Refused(_("%(name)s is not joined to another class.") % {"name": klass.code})
        keep_point(klass.term, by, Reason.JOIN, klass)
        if _times(klass) != _times(lead):
            # Its own rows take the new times, so that a later import still knows them.
            own = {one.pk: Sketch(one.time) for one in klass.meetings.all()}
            keys = best_pairs(own, {one.pk: Sketch(one.time) for one in lead.meetings.all()})
            drafts = [
                MeetingDraft(one.time, keys.get(one.pk), list(one.needs.values_list("pk", flat=True)))
                for one in lead.meetings.all()
            ]
            replace_meetings(klass, drafts)
        places = {one.time.undated: one.elsewhere for one in lead.meetings.all()}
        for meeting in Meeting.objects.filter(course_class=klass):
            meeting.elsewhere = places[meeting.time.undated]
            meeting.save(update_fields=["elsewhere"])
        Placement.objects.filter(meeting__course_class=klass).delete()
        CourseClass.objects.filter(pk=klass.pk).update(joined_to=None)
        note(klass.term, by, DataChange.Action.SEPARATED, klass)


def heirs_of(going: Collection[int]) -> dict[int, int]:
    """For each of these classes that leads a booking in which another stays: the first of those, by key."""
    staying = CourseClass.objects.filter(joined_to__in=any_of(going)).exclude(pk__in=any_of(going))
    return dict(staying.order_by("-id").values_list("joined_to", "pk"))


def hand_over_bookings(going: Collection[int]) -> None:
    """Before these classes are deleted. Those joined to them stay together, with the meetings, pins and rooms."""
    for lead, heir in heirs_of(going).items():
        Meeting.objects.filter(course_class=heir).delete()
        Meeting.objects.filter(course_class=lead).update(course_class=heir)
        CourseClass.objects.filter(pk=heir).update(joined_to=None)
        CourseClass.objects.filter(joined_to=lead).update(joined_to=heir)


def _times(klass: CourseClass) -> frozenset[object]:
    return frozenset(meeting.time.undated for meeting in klass.meetings.all())
