"""The filters of the lists of classes and rooms, for pages and the API alike.

A joined class is judged by the meetings that it shares. Rooms are those of the working allocation, or the pins until
there is one.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from allocation.domain.names import natural
from allocation.domain.timetables.allocations import working_allocation
from allocation.models import Building, CourseClass, Meeting, Profile, Resource, Room, Term


@dataclass(frozen=True)
class Facet:
    """`options` gives each value with its label. `keeps` gives the condition on rows for one value."""

    name: str
    label: Any
    options: Callable[[Term], list[tuple[str, Any]]]
    keeps: Callable[[Term, str], Q]


def narrowed(rows: QuerySet[Any], term: Term, asked: Mapping[str, Any]) -> QuerySet[Any]:
    """`asked` gives values by the name of their facet."""
    for facet in facets_of(rows.model):
        if value := asked.get(facet.name):
            rows = rows.filter(facet.keeps(term, value))
    return rows


def facets_of(model: type) -> tuple[Facet, ...]:
    return _FACETS.get(model, ())


def _values(model: Any, field: str = "name") -> Callable[[Term], list[tuple[str, Any]]]:
    def options(term: Term) -> list[tuple[str, Any]]:
        found = model.objects.filter(term=term).order_by().values_list(field, flat=True).distinct()
        return [(value, value) for value in sorted(filter(None, found), key=natural)]

    return options


def _equal(lookup: str) -> Callable[[Term, str], Q]:
    return lambda term, value: Q((lookup, value))


def _states(states: Mapping[str, tuple[Any, Callable[[Term], Q]]]) -> Facet:
    return Facet(
        "state",
        _("Show only"),
        lambda term: [(name, label) for name, (label, _keeps) in states.items()],
        lambda term, name: states[name][1](term) if name in states else Q(pk__in=()),
    )


def _meetings(term: Term) -> QuerySet[Meeting]:
    return Meeting.objects.filter(course_class__term=term, course_class__joined_to=None)


def _having(meetings: QuerySet[Meeting]) -> Q:
    leads = meetings.values("course_class")
    return Q(pk__in=leads) | Q(joined_to__in=leads)


def _with_students(term: Term) -> QuerySet[Any]:
    """The classes that have students, of their own or in a class that is joined to them."""
    attended = CourseClass.objects.filter(term=term, enrolled__gt=0)
    joined = attended.exclude(joined_to=None).values("joined_to")
    return CourseClass.objects.filter(Q(enrolled__gt=0) | Q(pk__in=joined), term=term, joined_to=None).values("pk")


def _has_students(term: Term) -> Q:
    return Q(pk__in=_with_students(term)) | Q(joined_to__in=_with_students(term))


def _needing_rooms(term: Term) -> QuerySet[Meeting]:
    return _meetings(term).filter(elsewhere="", course_class__in=_with_students(term))


def _held_in(term: Term, **room: Any) -> QuerySet[Meeting]:
    if allocation := working_allocation(term):
        placed = allocation.placements.filter(**{f"room__{name}": value for name, value in room.items()})
        return _needing_rooms(term).filter(pk__in=placed.values("meeting"))
    return _needing_rooms(term).filter(**{f"pinned_room__{name}": value for name, value in room.items()})


def _unplaced(term: Term) -> Q:
    return _having(_needing_rooms(term).exclude(pk__in=_held_in(term, isnull=False).values("pk")))


def _unused(term: Term) -> Q:
    used: Any
    if allocation := working_allocation(term):
        used = allocation.placements.filter(meeting__in=_needing_rooms(term), room__isnull=False).values("room")
    else:
        used = _held_in(term, isnull=False).values("pinned_room")
    parts = Room.parts.through.objects.filter(from_room__in=used).values("to_room")
    return ~Q(pk__in=used) & ~Q(pk__in=parts)


def _joined(term: Term) -> Q:
    leads = CourseClass.objects.filter(term=term).exclude(joined_to=None).values("joined_to")
    return Q(joined_to__isnull=False) | Q(pk__in=leads)


_CLASS_STATES: dict[str, tuple[Any, Callable[[Term], Q]]] = {
    "unplaced": (_("Without a room"), _unplaced),
    "pinned": (_("Pinned"), lambda term: _having(_meetings(term).exclude(pinned_room=None))),
    "elsewhere": (_("Held elsewhere"), lambda term: _having(_meetings(term).exclude(elsewhere=""))),
    "joined": (_("Joined with another"), _joined),
    "no_time": (_("Without a time"), lambda term: _has_students(term) & ~_having(_meetings(term))),
    "no_students": (_("Without students"), lambda term: ~_has_students(term)),
    "no_needs": (_("Without needs"), lambda term: ~_having(_meetings(term).filter(needs__isnull=False))),
    "no_department": (_("Without a department"), lambda term: Q(department="")),
    "no_kind": (_("Without a kind"), lambda term: Q(kind="")),
}
_ROOM_STATES: dict[str, tuple[Any, Callable[[Term], Q]]] = {
    "unused": (_("Without classes"), _unused),
    "keep_empty": (_("Keep empty"), lambda term: Q(keep_empty=True)),
    "no_building": (_("Without a building"), lambda term: Q(building=None)),
    "no_kind": (_("Without a kind"), lambda term: Q(kind="")),
}
_FACETS: dict[type, tuple[Facet, ...]] = {
    CourseClass: (
        Facet("department", _("Department"), _values(CourseClass, "department"), _equal("department")),
        Facet("kind", _("Kind"), _values(CourseClass, "kind"), _equal("kind")),
        Facet(
            "building",
            _("Building"),
            _values(Building),
            lambda term, name: _having(_held_in(term, building__name=name)),
        ),
        Facet(
            "need", _("Need"), _values(Resource), lambda term, name: _having(_meetings(term).filter(needs__name=name))
        ),
        Facet("profile", _("Profile"), _values(Profile), _equal("profiles__name")),
        _states(_CLASS_STATES),
    ),
    Room: (
        Facet("building", _("Building"), _values(Building), _equal("building__name")),
        Facet("kind", _("Kind"), _values(Room, "kind"), _equal("kind")),
        Facet("resource", _("Resource"), _values(Resource), _equal("resources__name")),
        _states(_ROOM_STATES),
    ),
}
STATES: dict[type, list[str]] = {CourseClass: list(_CLASS_STATES), Room: list(_ROOM_STATES)}
