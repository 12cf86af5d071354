"""What happens on some dates only. It lies over the published timetable, and takes effect without publishing.

Like a published version, bookings and changes know rooms and meetings by key, with no foreign key. No edit of the
draft, import or restore can then erase a promise: what it would displace is settled when it is published.
"""

import secrets
import uuid

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from allocation.models.limits import CODE_LENGTH, TEXT_LENGTH
from allocation.models.rooms import Room
from allocation.models.terms import TermItem, validate_year
from solvers.times import MINUTES_PER_DAY

_WITHIN_A_DAY = Q(start__lt=F("end"), end__lte=MINUTES_PER_DAY)


class DatedClosure(TermItem):
    """A room is closed between these minutes on each of these days. Its classes keep it for the rest of the term."""

    room = models.ForeignKey(Room, models.CASCADE, related_name="dated_closures", verbose_name=_("room"))
    first = models.DateField(_("first day"), validators=[validate_year])
    last = models.DateField(_("last day"), validators=[validate_year])
    start = models.PositiveSmallIntegerField(_("start"), default=0)
    end = models.PositiveSmallIntegerField(_("end"), default=MINUTES_PER_DAY)
    reason = models.CharField(_("reason"), max_length=TEXT_LENGTH, blank=True)

    class Meta:
        verbose_name = _("closure")
        ordering = ["first", "id"]
        constraints = [
            models.CheckConstraint(name="dated_closure_in_order", condition=_WITHIN_A_DAY & Q(first__lte=F("last")))
        ]

    def __str__(self) -> str:
        return f"{self.room}, {self.first} – {self.last}"


class Booking(TermItem):
    """A use of rooms that is not a class, on `date` and then weekly `until`. Only an approved one holds its rooms."""

    class State(models.TextChoices):
        REQUESTED = "requested", _("Waiting")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined")
        CANCELLED = "cancelled", _("Cancelled")

    title = models.CharField(_("title"), max_length=TEXT_LENGTH)
    contact = models.CharField(_("contact"), max_length=TEXT_LENGTH, blank=True)
    people = models.PositiveIntegerField(_("people"), default=0)
    date = models.DateField(_("date"), validators=[validate_year])
    until = models.DateField(_("weekly until"), null=True, blank=True, validators=[validate_year])
    start = models.PositiveSmallIntegerField(_("start"))
    end = models.PositiveSmallIntegerField(_("end"))
    firm = models.BooleanField(_("firm"), default=False)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.APPROVED)
    reason = models.CharField(_("reason"), max_length=TEXT_LENGTH, blank=True)
    asked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    # Rises with each edit, for stale forms and for calendar programs.
    version = models.PositiveIntegerField(default=1)
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        verbose_name = _("booking")
        ordering = ["date", "start", "id"]
        constraints = [models.CheckConstraint(name="booking_within_a_day", condition=_WITHIN_A_DAY)]

    def __str__(self) -> str:
        return self.title


class BookedRoom(models.Model):
    """One room of a booking on one of its dates. `room_code` names a room that has since been deleted."""

    booking = models.ForeignKey(Booking, models.CASCADE, related_name="booked")
    date = models.DateField(db_index=True)
    room_key = models.PositiveBigIntegerField()
    room_code = models.CharField(max_length=CODE_LENGTH)
    # The rooms that it last took the place of, for the published list of room changes.
    moved_from = models.TextField(blank=True, default="")
    moved_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["date", "id"]
        constraints = [models.UniqueConstraint(name="room_booked_once", fields=["booking", "date", "room_key"])]

    def __str__(self) -> str:
        return f"{self.room_code}, {self.date}"


class DatedChange(TermItem):
    """A meeting is in another room, or with none is cancelled, from `first` to `last` or else to the end of the term.

    Where several cover a date, the latest holds. Those of one `step` were made together, and are undone together.
    """

    meeting_key = models.PositiveBigIntegerField()
    first = models.DateField(_("first day"), validators=[validate_year])
    last = models.DateField(_("last day"), null=True, blank=True, validators=[validate_year])
    room_key = models.PositiveBigIntegerField(null=True, blank=True)
    room_code = models.CharField(max_length=CODE_LENGTH, blank=True)
    note = models.CharField(_("note"), max_length=TEXT_LENGTH, blank=True)
    # Why a room that falls short will do. Unlike the note, it is not for the public.
    exception = models.CharField(max_length=TEXT_LENGTH, blank=True)
    # Put back: it follows the weekly timetable again. The room is then only a record of where that was, if anywhere.
    as_usual = models.BooleanField(default=False)
    step = models.UUIDField(default=uuid.uuid4)
    # Made when a change that has begun is undone or redone, so that days gone by keep the room that they had.
    keeps_the_past = models.BooleanField(default=False)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    undone_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = _("change for some dates")
        ordering = ["id"]
        constraints = [models.CheckConstraint(name="dated_change_in_order", condition=Q(first__lte=F("last")))]

    def __str__(self) -> str:
        return f"{self.first}: {self.room_code}"

    @property
    def cancels(self) -> bool:
        return self.room_key is None and not self.as_usual


def new_feed_secret() -> str:
    return secrets.token_urlsafe(24)


class FeedAddress(TermItem):
    """Lets one user's calendar program read a private timetable. It is shown again, so it is not stored as a digest."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    secret = models.CharField(max_length=64, unique=True, default=new_feed_secret)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name = _("calendar address")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(name="one_feed_address_each", fields=["term", "user"])]

    def __str__(self) -> str:
        return str(self.user)
