import secrets
import uuid
import zoneinfo
from datetime import date
from functools import cache

from django.apps import apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from allocation.formats.calendar import Calendar, Holiday
from allocation.models.limits import CODE_LENGTH, TEXT_LENGTH, YEARS, validate_amount
from solvers.times import PAPER_SLOTS


def paper_days() -> list[int]:
    return [0, 1, 2, 3, 4]


def paper_slots() -> list[list[int]]:
    return [list(slot) for slot in PAPER_SLOTS]


def site_time_zone() -> str:
    return settings.TIME_ZONE


def new_public_key() -> str:
    return secrets.token_urlsafe(12)


@cache
def time_zones() -> list[str]:
    return sorted(zoneinfo.available_timezones() - {"localtime", "Factory"})


def validate_time_zone(name: str) -> None:
    if name not in time_zones():
        raise ValidationError(_("Give a time zone such as America/Sao_Paulo."))


def validate_year(day: date) -> None:
    if day.year not in YEARS:
        raise ValidationError(_("Check the year: it reads %(year)s."), params={"year": day.year})


_SEVERAL = "_set"
_PLURALS = {
    "room": _("rooms"),
    "building": _("buildings"),
    "resource": _("resources"),
    "roomdistance": _("distances"),
    "buildingdistance": _("distances"),
    "courseclass": _("classes"),
    "profile": _("profiles"),
    "instructor": _("instructors"),
    "weightset": _("weight sets"),
}


def kind_of(model: type[models.Model], count: int) -> str:
    """For a line of history about so many rows: the model's name, which for several ends in `_set`."""
    name = model._meta.model_name or ""
    return name + _SEVERAL if count > 1 and name in _PLURALS else name


def label_of_kind(kind: str) -> str:
    """What the model of this name is called in the user's language."""
    if kind.endswith(_SEVERAL):
        return str(_PLURALS[kind.removesuffix(_SEVERAL)])
    return str(apps.get_model("allocation", kind)._meta.verbose_name) if kind else ""


class LivingTerms(models.Manager["Term"]):
    def get_queryset(self) -> models.QuerySet["Term"]:
        return super().get_queryset().filter(deleted_at=None)


class Term(models.Model):
    name = models.CharField(_("name"), max_length=CODE_LENGTH)
    starts_on = models.DateField(
        _("first day"),
        null=True,
        blank=True,
        validators=[validate_year],
        help_text=_("Week 1 is the week of this day."),
    )
    ends_on = models.DateField(_("last day"), null=True, blank=True, validators=[validate_year])
    time_zone = models.CharField(_("time zone"), max_length=64, default=site_time_zone, validators=[validate_time_zone])
    time_zone_chosen = models.BooleanField(default=False, editable=False)
    days = models.JSONField(_("days"), default=paper_days)
    slots = models.JSONField(_("slots"), default=paper_slots)
    twelve_hour_clock = models.BooleanField(
        _("12-hour clock"),
        default=False,
        help_text=_("Show 2:30 PM for 14:30 on this term's pages, also public ones and door sheets. Files keep 14:30."),
    )
    default_distance = models.FloatField(
        _("distance to another building"),
        null=True,
        blank=True,
        validators=[validate_amount],
        help_text=_("For two buildings with no typed distance, when one of them has no coordinates."),
    )
    # Each as `Holiday.as_json` writes it.
    holidays = models.JSONField(_("holidays"), default=list, blank=True)
    # As `domain.reporting.targets` writes them. What is left out has its default.
    report_targets = models.JSONField(default=dict, blank=True, editable=False)
    is_public = models.BooleanField(default=False)
    public_key = models.CharField(max_length=32, unique=True, default=new_public_key, editable=False)
    # Calendar events take their UID from this, so it never changes.
    uid = models.UUIDField(default=uuid.uuid4, editable=False)
    # Replaced whenever the term's data changes.
    revision = models.UUIDField(default=uuid.uuid4, editable=False)
    # Replaced whenever a booking, or a change for some dates, is made or altered.
    agenda_revision = models.UUIDField(default=uuid.uuid4, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    deleted_at = models.DateTimeField(null=True, editable=False)
    deleted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, editable=False, related_name="+"
    )

    # A query that reaches terms through another model must leave out the deleted ones itself.
    objects = LivingTerms()
    with_deleted = models.Manager["Term"]()

    class Meta:
        verbose_name = _("term")
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                name="term_ends_after_start",
                condition=Q(ends_on__gte=F("starts_on")),
                violation_error_message=_("The last day cannot come before the first."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.starts_on, self.ends_on, self.time_zone, tuple(map(Holiday.from_json, self.holidays)))


class TermItem(models.Model):
    """Everything belongs to a term, so editing this year never changes last year."""

    term = models.ForeignKey(Term, models.CASCADE)

    class Meta:
        abstract = True


class NamedItem(TermItem):
    name = models.CharField(_("name"), max_length=CODE_LENGTH)

    class Meta:
        abstract = True
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                name="%(class)s_name_once",
                fields=["term", "name"],
                violation_error_message=_("This name is already in use in this term."),
            )
        ]

    def __str__(self) -> str:
        return self.name


class Role(models.IntegerChoices):
    """Each role may do all that the ones before it may. A requester is 0, so test for None, not for truth."""

    REQUESTER = 0, _("Requester")
    VIEWER = 1, _("Viewer")
    SCHEDULER = 2, _("Scheduler")
    ADMINISTRATOR = 3, _("Administrator")


class Membership(TermItem):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, verbose_name=_("user"))
    role = models.PositiveSmallIntegerField(_("role"), choices=Role)

    class Meta:
        verbose_name = _("member")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(name="one_role_per_term", fields=["term", "user"])]

    def __str__(self) -> str:
        return str(self.user)


class DataChange(TermItem):
    """Who changed a term's data, and when. `kind` is a model's name, or empty."""

    class Action(models.TextChoices):
        ADDED = "added", _("Added")
        EDITED = "edited", _("Edited")
        DELETED = "deleted", _("Deleted")
        IMPORTED = "imported", _("Imported")
        JOINED = "joined", _("Joined")
        SEPARATED = "separated", _("Separated")
        PINNED = "pinned", _("Set a pin")
        UNPINNED = "unpinned", _("Removed a pin")
        OUTGROWN = "outgrown", _("Withdrew an exception")
        ENDED = "ended", _("Ended an exception")
        PUBLISHED = "published", _("Published")
        OPENED = "opened", _("Opened to the public")
        CLOSED = "closed", _("Closed to the public")
        REQUESTED = "requested", _("Asked for")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined")
        CANCELLED = "cancelled", _("Cancelled")
        UNDONE = "undone", _("Undid")
        RESTORED = "restored", _("Restored")
        RECOVERED = "recovered", _("Recovered")

    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    action = models.CharField(max_length=20, choices=Action)
    kind = models.CharField(max_length=40, blank=True)
    subject = models.CharField(max_length=TEXT_LENGTH)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.get_action_display()} {self.subject}"

    @property
    def kind_label(self) -> str:
        return label_of_kind(self.kind)
