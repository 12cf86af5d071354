"""The filters of the lists of classes and rooms, for pages and the API alike.

A joined class is judged by the meetings that it shares. Rooms are those of the working allocation, or the pins until
there is one.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from allocation.domain.names import natural, plain
from allocation.domain.searching import any_of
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


def _sharing(leads: Iterable[int]) -> Q:
    """These classes, and those joined to them. Keys, since SQLite plans nested subqueries badly."""
    keys = any_of(set(leads))
    return Q(pk__in=keys) | Q(joined_to__in=keys)


def _having(meetings: QuerySet[Meeting]) -> Q:
    return _sharing(meetings.values_list("course_class", flat=True))


def _with_students(term: Term) -> set[int]:
    """The classes that have students, of their own or in a class that is joined to them."""
    attended = CourseClass.objects.filter(term=term, enrolled__gt=0)
    return {lead or key for key, lead in attended.values_list("pk", "joined_to")}


def _has_students(term: Term) -> Q:
    return _sharing(_with_students(term))


def _rooms_held(term: Term) -> list[tuple[int, int | None]]:
    """The keys of the class and of the room, if it has one, for each meeting that needs a room."""
    allocation, attended = working_allocation(term), _with_students(term)
    placed = dict(allocation.placements.values_list("meeting", "room")) if allocation else {}
    meetings = _meetings(term).filter(elsewhere="").values_list("pk", "course_class", "pinned_room")
    return [(klass, placed.get(key) if allocation else pin) for key, klass, pin in meetings if klass in attended]


def _in_rooms(term: Term, rooms: set[int]) -> Q:
    return _sharing(klass for klass, room in _rooms_held(term) if room in rooms)


def _in_building(term: Term, name: str) -> Q:
    return _in_rooms(term, set(Room.objects.filter(term=term, building__name=name).values_list("pk", flat=True)))


def classes_in_room(term: Term, typed: str) -> Q | None:
    """If a search is a room's whole name. Part of one will not do, since buildings are named like departments."""
    codes, words = Room.objects.filter(term=term).values_list("pk", "code"), plain(typed).split()
    rooms = {key for key, code in codes if plain(code).split() == words}
    return _in_rooms(term, rooms) if rooms else None


def _unplaced(term: Term) -> Q:
    return _sharing(klass for klass, room in _rooms_held(term) if room is None)


def _unused(term: Term) -> Q:
    used = {room for _klass, room in _rooms_held(term) if room}
    parts = Room.objects.filter(part_of__in=any_of(used)).values_list("pk", flat=True)
    return ~Q(pk__in=any_of(used.union(parts)))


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
            _in_building,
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
