"""What can be changed in many classes or rooms at once, and how one such field is read and written."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F, QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from allocation.domain.data.catalog import named
from allocation.domain.data.renaming import shared_fields
from allocation.domain.names import natural
from allocation.domain.searching import any_of
from allocation.formats.attributes import CLASS_ATTRIBUTES, ROOM_ATTRIBUTES
from allocation.models import CourseClass, Instructor, Meeting, Room, Term
from solvers.text import grouped

_NEVER_ALIKE = ("name", "reference", "parts")
_OF_MEETINGS = ("needs", "pinned_room", "forbidden_rooms", "elsewhere")


def changeable(model: Any) -> dict[str, Any]:
    """Model fields by name. For classes, those of their meetings come first."""
    attributes = {CourseClass: CLASS_ATTRIBUTES, Room: ROOM_ATTRIBUTES}.get(model, ())
    owners: list[tuple[Any, str]] = [(Meeting, name) for name in _OF_MEETINGS if model is CourseClass]
    owners += [(model, one.name) for one in attributes if one.name not in _NEVER_ALIKE]
    return {name: owner._meta.get_field(name) for owner, name in owners}


class How(StrEnum):
    SET = "set"
    ADD = "add"
    REMOVE = "remove"


@dataclass(frozen=True)
class Edit:
    """Other rows are given by key. Instructors may also be given by name, and a new name is added to the term.

    Only a list takes `ADD` and `REMOVE`, which leave the rest of it as it is.
    """

    field: str
    how: How
    value: Any


@dataclass(frozen=True)
class MeetingsMeant:
    """Which of the classes' meetings an edit is for. What is left empty does not limit them."""

    days: Collection[int] = ()
    min_minutes: int | None = None
    needing: int | None = None

    def among(self, meetings: QuerySet[Meeting]) -> QuerySet[Meeting]:
        if self.days:
            meetings = meetings.filter(day__in=self.days)
        if self.min_minutes:
            meetings = meetings.filter(end__gte=F("start") + self.min_minutes)
        return meetings.filter(needs=self.needing) if self.needing else meetings


EVERY_MEETING = MeetingsMeant()


class Column:
    """One field of the rows with these `keys`, with the edits that are asked of it. A list is a frozenset of keys."""

    def __init__(self, term: Term, field: Any, keys: Sequence[int], edits: Sequence[Edit]) -> None:
        self.term, self.field, self.label = term, field, str(capfirst(field.verbose_name))
        self._keys = keys
        try:
            self._edits = [(edit.how, self._checked(edit)) for edit in edits]
        except ValidationError as error:
            raise ValidationError({field.name: error.messages}) from error
        old = self._read()
        self.changes = {key: (old[key], new) for key in sorted(old) if (new := self._edited(old[key])) != old[key]}

    @cached_property
    def _names(self) -> dict[int, str]:
        model = self.field.related_model
        return dict(model.objects.filter(term=self.term).values_list("pk", "code" if model is Room else "name"))

    def _checked(self, edit: Edit) -> Any:
        if edit.how is not How.SET and not self.field.many_to_many:
            raise ValidationError(_("This is not a list, so it can only be set."))
        if not self.field.is_relation:
            return self._as_the_term_has(self.field.clean(edit.value, None))
        given = edit.value if self.field.many_to_many else filter(None, [edit.value])
        keys = frozenset(self._key_for(one, edit.how) if isinstance(one, str) else one for one in given)
        if not keys <= self._names.keys():
            raise ValidationError(_("That is no longer in this term. Choose again."))
        return keys if self.field.many_to_many else edit.value

    def _key_for(self, typed: str, how: How) -> int:
        """A new name has a negative key until it is written, since a restore point is kept in between."""
        name = Instructor._meta.get_field("name").clean(typed.strip(), None)
        if alike := [key for key, known in self._names.items() if known.casefold() == name.casefold()]:
            return next((key for key in alike if self._names[key] == name), alike[0])
        if how is How.REMOVE or self.field.related_model is not Instructor:
            raise ValidationError(_("Not in this term: %(names)s.") % {"names": name})
        key = -1 - len(self._names)
        self._names[key] = name
        return key

    def _as_the_term_has(self, value: Any) -> Any:
        model, name = self.field.model, self.field.name
        if name == "elsewhere" and (room := named(Room.objects.filter(term=self.term), value.strip(), "code")):
            raise ValidationError(_("%(room)s is one of your rooms. Choose it as the pinned room.") % {"room": room})
        if name in shared_fields(model):
            others = model.objects.filter(term=self.term).exclude(pk__in=any_of(self._keys))
            known = list(others.order_by(name).values_list(name, flat=True).distinct())
            if value not in known:
                return next((one for one in known if one.casefold() == value.casefold()), value)
        return value

    def _edited(self, value: Any) -> Any:
        for how, given in self._edits:
            value = given if how is How.SET else value | given if how is How.ADD else value - given
        return value

    @property
    def _links(self) -> tuple[Any, str, str]:
        """A list's table, and its columns for the owner and for what is listed."""
        owner, target = self.field.m2m_field_name(), self.field.m2m_reverse_field_name()
        return self.field.remote_field.through, f"{owner}_id", f"{target}_id"

    def _read(self) -> dict[int, Any]:
        if not self.field.many_to_many:
            return dict(self.field.model.objects.filter(pk__in=any_of(self._keys)).values_list("pk", self.field.name))
        table, owner, target = self._links
        lists = defaultdict(list)
        for key, other in table.objects.filter(**{f"{owner}__in": any_of(self._keys)}).values_list(owner, target):
            lists[key].append(other)
        return {key: frozenset(lists[key]) for key in self._keys}

    def write(self) -> None:
        if self.field.many_to_many:
            self._write_lists()
        elif self.changes:
            values = {self.field.attname: self._edited(None)}
            if self.field.name == "pinned_room":
                values["exception"] = ""
            self.field.model.objects.filter(pk__in=any_of(self.changes)).update(**values)

    def _write_lists(self) -> None:
        table, owner, target = self._links
        losing = defaultdict(list)
        for key, (old, new) in self.changes.items():
            for other in old - new:
                losing[other].append(key)
        for other, keys in losing.items():
            table.objects.filter(**{target: other, f"{owner}__in": any_of(keys)}).delete()
        gained = ((key, other) for key, (old, new) in self.changes.items() for other in sorted(new - old))
        new_names = {key: name for key, name in self._names.items() if key < 0}
        made = {key: Instructor.objects.create(term=self.term, name=name).pk for key, name in new_names.items()}
        links = (table(**{owner: key, target: made.get(other, other)}) for key, other in gained)
        table.objects.bulk_create(links, batch_size=2000)

    @property
    def new_names(self) -> list[str]:
        return (
            sorted((name for key, name in self._names.items() if key < 0), key=natural)
            if self.field.is_relation
            else []
        )

    def in_words(self, value: Any) -> str:
        """Empty for nothing."""
        if self.field.many_to_many:
            return ", ".join(sorted((self._names[key] for key in value), key=natural))
        if self.field.is_relation:
            return self._names[value] if value else ""
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        return grouped(value) if isinstance(value, int) else str(value)

    def __str__(self) -> str:
        """For the history, as in `Needs + fume hood`."""
        signs = {How.SET: "→", How.ADD: "+", How.REMOVE: "−"}
        return " ".join([self.label, *(f"{signs[how]} {self.in_words(value) or '–'}" for how, value in self._edits)])
