"""The kinds of data that share one set of list, form and delete pages."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from allocation.domain.lists.edits import changeable
from allocation.web.forms import classes, named, rooms
from allocation.web.forms.base import ItemForm
from allocation.web.tags import Grouped


@dataclass(frozen=True)
class Kind:
    """`slug` names the address. `sorts` gives the field behind each sortable column."""

    slug: str
    form: type[ItemForm]
    title: Any
    add_title: Any
    purpose: Any
    search: tuple[str, ...]
    sorts: dict[str, str]
    with_details: Callable[[QuerySet[Any]], QuerySet[Any]] = lambda rows: rows
    table: str = ""
    form_page: str = "form"
    so_many: Any = "%(count)s"

    @property
    def model(self) -> Any:
        return self.form._meta.model

    @property
    def form_fields(self) -> Any:
        """For templates, which would call `form`."""
        return self.form._meta.fields

    @property
    def has_bulk_change(self) -> bool:
        return bool(changeable(self.model))

    def counted(self, count: int) -> str:
        return str(self.so_many % {"count": Grouped(count)})


_BY_NAME = {"name": "name", "uses": "uses"}

KINDS = (
    Kind(
        "rooms",
        rooms.RoomForm,
        _("Rooms"),
        _("Add a room"),
        _("The rooms that classes can be given, with their seats and resources."),
        search=("code", "building__name", "kind", "resources__name"),
        sorts={"room": "code", "building": "building__name", "kind": "kind", "seats": "capacity"},
        with_details=lambda rows: rows.select_related("building").prefetch_related(
            "resources", "reserved_for", "parts", "closures"
        ),
        table="rooms",
        form_page="room_form",
        so_many=ngettext_lazy("%(count)s room", "%(count)s rooms", "count"),
    ),
    Kind(
        "buildings",
        named.BuildingForm,
        _("Buildings"),
        _("Add a building"),
        _("Put rooms in buildings, and give each its coordinates: the walking distances then follow."),
        search=("name",),
        sorts=_BY_NAME,
        with_details=lambda rows: rows.annotate(uses=Count("room")),
        table="buildings",
        so_many=ngettext_lazy("%(count)s building", "%(count)s buildings", "count"),
    ),
    Kind(
        "resources",
        named.ResourceForm,
        _("Resources"),
        _("Add a resource"),
        _("Things that a room has and a meeting can need, such as a projector or computers."),
        search=("name",),
        sorts=_BY_NAME,
        with_details=lambda rows: rows.annotate(uses=Count("rooms")),
        table="with_rooms",
        so_many=ngettext_lazy("%(count)s resource", "%(count)s resources", "count"),
    ),
    Kind(
        "room-distances",
        rooms.RoomDistanceForm,
        _("Distances for single pairs"),
        _("Add a pair of rooms"),
        _("For two rooms that are nearer or further apart than their buildings suggest."),
        search=("first__code", "second__code"),
        sorts={"from": "first__code", "to": "second__code", "distance": "distance"},
        with_details=lambda rows: rows.select_related("first", "second"),
        table="room_distances",
        so_many=ngettext_lazy("%(count)s distance", "%(count)s distances", "count"),
    ),
    Kind(
        "classes",
        classes.ClassForm,
        _("Classes"),
        _("Add a class"),
        _("Each section of a course, with its students and its weekly meetings."),
        search=(
            "code",
            "name",
            "reference",
            "department",
            "course",
            "kind",
            "profiles__name",
            "instructors__name",
            "meetings__elsewhere",
        ),
        sorts={"code": "code", "name": "name", "department": "department", "kind": "kind", "students": "enrolled"},
        with_details=lambda rows: rows.select_related("joined_to").prefetch_related(
            "profiles", "instructors", "joined"
        ),
        table="classes",
        form_page="class_form",
        so_many=ngettext_lazy("%(count)s class", "%(count)s classes", "count"),
    ),
    Kind(
        "profiles",
        classes.ProfileForm,
        _("Profiles"),
        _("Add a profile"),
        _("Students who take classes together, such as a programme and entry year. Their rooms are kept close."),
        search=("name",),
        sorts=_BY_NAME,
        with_details=lambda rows: rows.annotate(uses=Count("classes")).prefetch_related("preferences__room"),
        table="profiles",
        form_page="profile_form",
        so_many=ngettext_lazy("%(count)s profile", "%(count)s profiles", "count"),
    ),
    Kind(
        "instructors",
        named.InstructorForm,
        _("Instructors"),
        _("Add an instructor"),
        _("Who teaches. A name typed on a class is added here by itself."),
        search=("name",),
        sorts=_BY_NAME,
        with_details=lambda rows: rows.annotate(uses=Count("classes")),
        table="instructors",
        so_many=ngettext_lazy("%(count)s instructor", "%(count)s instructors", "count"),
    ),
    Kind(
        "weight-sets",
        named.WeightSetForm,
        _("Weight sets"),
        _("Add a weight set"),
        _("Your own priorities, to choose beside the three presets. A higher weight makes that thing rarer."),
        search=("name",),
        sorts={"name": "name"},
        table="weight_sets",
        so_many=ngettext_lazy("%(count)s weight set", "%(count)s weight sets", "count"),
    ),
)
