from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from allocation.models.limits import CODE_LENGTH, MAX_SEATS, TEXT_LENGTH, validate_amount
from allocation.models.rooms import Resource, Room
from allocation.models.terms import NamedItem, TermItem
from allocation.models.times import Timed


class Profile(NamedItem):
    class Meta(NamedItem.Meta):
        verbose_name = _("profile")


class RoomPreference(models.Model):
    profile = models.ForeignKey(Profile, models.CASCADE, related_name="preferences")
    room = models.ForeignKey(Room, models.CASCADE, related_name="preferences", verbose_name=_("room"))
    penalty = models.FloatField(_("penalty"), validators=[validate_amount])

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(name="one_penalty_per_room", fields=["profile", "room"]),
            models.CheckConstraint(name="penalty_not_negative", condition=Q(penalty__gte=0)),
        ]

    def __str__(self) -> str:
        return f"{self.profile}: {self.room}"


class Instructor(NamedItem):
    class Meta(NamedItem.Meta):
        verbose_name = _("instructor")


class CourseClass(TermItem):
    code = models.CharField(_("code"), max_length=CODE_LENGTH, help_text=_("Course and section, such as MAT101-2."))
    name = models.CharField(_("name"), max_length=TEXT_LENGTH, blank=True)
    enrolled = models.PositiveIntegerField(
        _("students"), validators=[MaxValueValidator(MAX_SEATS)], help_text=_("A class with none needs no room.")
    )
    department = models.CharField(_("department"), max_length=CODE_LENGTH, blank=True, default="")
    course = models.CharField(
        _("course"),
        max_length=CODE_LENGTH,
        blank=True,
        default="",
        help_text=_("What its sections share, such as MAT101."),
    )
    kind = models.CharField(
        _("kind of class"), max_length=CODE_LENGTH, blank=True, default="", help_text=_("Such as lecture or lab.")
    )
    reference = models.CharField(
        _("class number"),
        max_length=CODE_LENGTH,
        blank=True,
        default="",
        help_text=_("What the student system knows it by, such as a CRN."),
    )
    profiles = models.ManyToManyField(Profile, blank=True, related_name="classes", verbose_name=_("profiles"))
    instructors = models.ManyToManyField(Instructor, blank=True, related_name="classes", verbose_name=_("instructors"))
    # While joined, this class shares the other's booking and its own meetings lie dormant.
    joined_to = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="joined")

    class Meta:
        verbose_name = _("class")
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(name="class_code_once", fields=["term", "code"]),
            models.CheckConstraint(name="not_joined_to_itself", condition=~Q(joined_to=F("id"))),
        ]

    def __str__(self) -> str:
        return self.code


class Meeting(Timed):
    course_class = models.ForeignKey(CourseClass, models.CASCADE, related_name="meetings")
    position = models.PositiveIntegerField(default=0)
    needs = models.ManyToManyField(Resource, blank=True, related_name="meetings", verbose_name=_("needs"))
    pinned_room = models.ForeignKey(
        Room, models.RESTRICT, null=True, blank=True, related_name="pinned_meetings", verbose_name=_("pinned room")
    )
    forbidden_rooms = models.ManyToManyField(
        Room, blank=True, related_name="forbidden_meetings", verbose_name=_("forbidden rooms")
    )
    # The note with which a scheduler accepted the pinned room although it breaks a rule.
    exception = models.CharField(_("exception"), max_length=TEXT_LENGTH, blank=True)
    elsewhere = models.CharField(
        _("held elsewhere"),
        max_length=CODE_LENGTH,
        blank=True,
        default="",
        help_text=_("A place that this office does not allocate. The meeting then needs no room."),
    )

    class Meta(Timed.Meta):
        verbose_name = _("meeting")
        ordering = ["position", "id"]
        constraints = [
            *Timed.Meta.constraints,
            models.CheckConstraint(
                name="exception_is_pinned", condition=Q(exception="") | Q(pinned_room__isnull=False)
            ),
        ]
