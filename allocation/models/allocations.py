from dataclasses import asdict, fields

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from allocation.models.classes import Meeting
from allocation.models.limits import CODE_LENGTH, TEXT_LENGTH, validate_amount
from allocation.models.rooms import Room
from allocation.models.terms import NamedItem, TermItem
from solvers.cost import DEFAULT_WEIGHTS, Weights

WEIGHT_FIELDS = tuple(field.name for field in fields(Weights))


class Weighted(models.Model):
    """The fields of `solvers.cost.Weights`."""

    empty_seats = models.FloatField(
        _("empty seats"),
        default=DEFAULT_WEIGHTS.empty_seats,
        validators=[validate_amount],
        help_text=_("For each 1% of a room that a meeting leaves empty."),
    )
    room_changes = models.FloatField(
        _("room changes"),
        default=DEFAULT_WEIGHTS.room_changes,
        validators=[validate_amount],
        help_text=_("For each extra room that a class uses in the week."),
    )
    distance = models.FloatField(
        _("walking distance"),
        default=DEFAULT_WEIGHTS.distance,
        validators=[validate_amount],
        help_text=_("For each unit of distance between the rooms that a profile uses."),
    )
    keep_empty = models.FloatField(
        _("keep-empty rooms"),
        default=DEFAULT_WEIGHTS.keep_empty,
        validators=[validate_amount],
        help_text=_("For each meeting in a room that should stay empty."),
    )
    preference = models.FloatField(
        _("room preferences"),
        default=DEFAULT_WEIGHTS.preference,
        validators=[validate_amount],
        help_text=_("For each penalty point of a room that a profile would rather avoid."),
    )
    crowding = models.FloatField(
        _("crowded meetings"),
        default=DEFAULT_WEIGHTS.crowding,
        validators=[validate_amount],
        help_text=_("For each meeting above the comfort margin. 0 switches the margin off."),
    )
    comfort_percent = models.PositiveSmallIntegerField(
        _("comfort margin (%)"),
        default=DEFAULT_WEIGHTS.comfort_percent,
        validators=[MinValueValidator(1), MaxValueValidator(100)],
        help_text=_("A meeting is crowded when it fills more of its room than this. Enrolments tend to grow."),
    )

    class Meta:
        abstract = True

    @property
    def weights(self) -> Weights:
        return Weights(**{name: getattr(self, name) for name in WEIGHT_FIELDS})

    @property
    def weights_in_order(self) -> list[float]:
        return [getattr(self, name) for name in WEIGHT_FIELDS]


def weight_fields(weights: Weights) -> dict[str, float]:
    return asdict(weights)


class WeightSet(NamedItem, Weighted):
    class Meta(NamedItem.Meta):
        verbose_name = _("weight set")

    def __str__(self) -> str:
        return self.name


class Allocation(TermItem, Weighted):
    class Origin(models.TextChoices):
        SOLVED = "solved", _("Solved")
        IMPORTED = "imported", _("Imported")
        COPIED = "copied", _("Duplicated")

    name = models.CharField(_("name"), max_length=CODE_LENGTH)
    origin = models.CharField(max_length=20, choices=Origin, default=Origin.SOLVED)
    # Rises with each edit, here or in the term's data. A change is refused unless its author saw this version.
    version = models.PositiveIntegerField(default=1)
    # `Policy.wishes_digest` when all its rooms were last chosen freely. An update or a copy keeps its source's.
    # An imported allocation has none, so its first update takes the term's.
    wishes_digest = models.CharField(max_length=64, blank=True, default="")
    # True of a duplicate and of what is solved from one: its changes of pins are `OwnPin`s, and leave the term's alone.
    has_own_pins = models.BooleanField(default=False)
    # What it was solved or duplicated from, and the key of the last `Change` there that it takes account of.
    source = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")
    source_change = models.PositiveBigIntegerField(default=0)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        verbose_name = _("allocation")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name


class Placement(models.Model):
    """A meeting's room, or none. Without a row, the meeting is new or its room has been deleted."""

    allocation = models.ForeignKey(Allocation, models.CASCADE, related_name="placements")
    meeting = models.ForeignKey(Meeting, models.CASCADE, related_name="placements")
    room = models.ForeignKey(Room, models.CASCADE, null=True, related_name="placements")

    class Meta:
        constraints = [models.UniqueConstraint(name="one_room_per_meeting", fields=["allocation", "meeting"])]

    def __str__(self) -> str:
        return f"{self.meeting}: {self.room}"


class OwnPin(models.Model):
    """In one allocation, this stands in for the meeting's pin and exception. Without a room, it lifts the pin."""

    allocation = models.ForeignKey(Allocation, models.CASCADE, related_name="own_pins")
    meeting = models.ForeignKey(Meeting, models.CASCADE, related_name="own_pins")
    room = models.ForeignKey(Room, models.CASCADE, null=True, related_name="own_pins")
    exception = models.CharField(max_length=TEXT_LENGTH, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_own_pin_per_meeting", fields=["allocation", "meeting"])]

    def __str__(self) -> str:
        return f"{self.meeting}: {self.room}"


class Change(models.Model):
    """One edit of an allocation. `steps` holds each meeting's state before and after; see `timetables.history`."""

    class Kind(models.TextChoices):
        EDIT = "edit", _("Edit")
        UNDO = "undo", _("Undo")
        REDO = "redo", _("Redo")
        CARRIED = "carried", _("Carried over")

    class State(models.TextChoices):
        DONE = "done"
        UNDONE = "undone"
        FINAL = "final"

    allocation = models.ForeignKey(Allocation, models.CASCADE, related_name="changes")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.EDIT)
    state = models.CharField(max_length=10, choices=State, default=State.DONE)
    steps = models.JSONField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.pk}"


class Publication(TermItem):
    """A frozen timetable. It holds its own copy of the data, so later edits cannot reach it."""

    number = models.PositiveIntegerField()
    allocation = models.ForeignKey(Allocation, models.SET_NULL, null=True, related_name="publications")
    name = models.CharField(max_length=CODE_LENGTH)
    note = models.CharField(_("note"), max_length=TEXT_LENGTH, blank=True)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    # Published during the term, it leaves the days before this to earlier versions. Without one, it has every date.
    holds_from = models.DateField(null=True, blank=True)
    snapshot = models.BinaryField()
    assignment = models.JSONField()

    class Meta:
        verbose_name = _("published version")
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(name="version_number_once", fields=["term", "number"])]

    def __str__(self) -> str:
        return f"{self.number}: {self.name}"
