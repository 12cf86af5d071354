from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from allocation.formats.campus.positions import Position
from allocation.models.limits import CODE_LENGTH, MAX_SEATS, validate_amount
from allocation.models.terms import NamedItem, TermItem
from allocation.models.times import Timed


class Building(NamedItem):
    latitude = models.FloatField(_("latitude"), null=True, blank=True)
    longitude = models.FloatField(_("longitude"), null=True, blank=True)

    class Meta(NamedItem.Meta):
        verbose_name = _("building")

    @property
    def position(self) -> Position | None:
        return None if self.latitude is None or self.longitude is None else Position(self.latitude, self.longitude)

    @position.setter
    def position(self, position: Position | None) -> None:
        self.latitude, self.longitude = position or (None, None)


class Resource(NamedItem):
    class Meta(NamedItem.Meta):
        verbose_name = _("resource")


class Room(TermItem):
    code = models.CharField(_("room"), max_length=CODE_LENGTH, help_text=_("As it is written on the door."))
    building = models.ForeignKey(Building, models.RESTRICT, null=True, blank=True, verbose_name=_("building"))
    capacity = models.PositiveIntegerField(_("seats"), validators=[MaxValueValidator(MAX_SEATS)])
    keep_empty = models.BooleanField(
        _("keep empty"), default=False, help_text=_("Use this room only when it helps enough.")
    )
    kind = models.CharField(
        _("kind of room"),
        max_length=CODE_LENGTH,
        blank=True,
        default="",
        help_text=_("Such as classroom, lab or studio."),
    )
    resources = models.ManyToManyField(Resource, blank=True, related_name="rooms", verbose_name=_("resources"))
    reserved_for = models.ManyToManyField(
        Resource,
        blank=True,
        related_name="reserved_rooms",
        verbose_name=_("reserved for"),
        help_text=_("Take only meetings that need one of these."),
    )
    parts = models.ManyToManyField(
        "self",
        symmetrical=False,
        blank=True,
        related_name="part_of",
        verbose_name=_("combines"),
        help_text=_("Only for a room made by opening others into one. Booking it books them all."),
    )

    class Meta:
        verbose_name = _("room")
        ordering = ["code"]
        constraints = [models.UniqueConstraint(name="room_code_once", fields=["term", "code"])]

    def __str__(self) -> str:
        return self.code


class Closure(Timed):
    """A time when a room is unavailable."""

    room = models.ForeignKey(Room, models.CASCADE, related_name="closures")

    class Meta(Timed.Meta):
        ordering = ["id"]


class BuildingDistance(TermItem):
    """Between any room of one building and any of the other; with the same building twice, between its rooms."""

    first = models.ForeignKey(Building, models.CASCADE, related_name="+", verbose_name=_("from"))
    second = models.ForeignKey(Building, models.CASCADE, related_name="+", verbose_name=_("to"))
    distance = models.FloatField(_("distance"), validators=[validate_amount])

    class Meta:
        verbose_name = _("distance between buildings")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(name="building_pair_once", fields=["first", "second"]),
            models.CheckConstraint(name="building_pair_ordered", condition=Q(first__lte=F("second"), distance__gte=0)),
        ]

    def __str__(self) -> str:
        return f"{self.first} – {self.second}"


class RoomDistance(TermItem):
    """Overrides the buildings' distance for one pair of rooms."""

    first = models.ForeignKey(Room, models.CASCADE, related_name="+", verbose_name=_("from"))
    second = models.ForeignKey(Room, models.CASCADE, related_name="+", verbose_name=_("to"))
    distance = models.FloatField(_("distance"), validators=[validate_amount])

    class Meta:
        verbose_name = _("distance between rooms")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(name="room_pair_once", fields=["first", "second"]),
            models.CheckConstraint(name="room_pair_ordered", condition=Q(first__lt=F("second"), distance__gte=0)),
        ]

    def __str__(self) -> str:
        return f"{self.first} – {self.second}"


class PackedDistances(TermItem):
    """A room's distances to other rooms, where those are too many for `RoomDistance`."""

    room = models.OneToOneField(Room, models.CASCADE, related_name="packed_distances")
    position = models.PositiveIntegerField()
    distances = models.BinaryField()

    def __str__(self) -> str:
        return str(self.room)
