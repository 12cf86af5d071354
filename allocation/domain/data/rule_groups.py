"""Renaming a department, a course or a kind: plain text that many classes or rooms share, and that rules give."""

from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from allocation import models
from allocation.domain.data.renaming import Naming, follow_name, holders, naming_of
from allocation.domain.locking import changing, locked, note
from allocation.domain.names import natural
from allocation.domain.restoring.points import Reason, keep_point
from allocation.models.rules import rules_by_key

GROUPS: dict[str, tuple[Any, Naming]] = {
    "department": (models.CourseClass, naming_of(models.CourseClass, "department")),
    "course": (models.CourseClass, naming_of(models.CourseClass, "course")),
    "class_kind": (models.CourseClass, naming_of(models.CourseClass, "kind")),
    "room_kind": (models.Room, naming_of(models.Room, "kind")),
}


@dataclass(frozen=True)
class Renamed:
    """`items` counts the classes, or the rooms, that took the `name`."""

    name: str
    items: int
    rules: int


def names_of(term: models.Term, group: str) -> list[str]:
    """Those that only rules give are among them, so that rules can catch up with an import."""
    model, naming = GROUPS[group]
    in_rules = {name for rule in rules_by_key(term).values() for name in naming.given_in(rule)}
    return sorted(in_rules.union(holders(term, model).values_list(naming.field, flat=True)) - {""}, key=natural)


def rename_group(term: models.Term, group: str, old: str, new: str, *, by: User, merge: bool = False) -> Renamed:
    """Into a name that is in use only with `merge`, since the rules of each would then bind both."""
    model, naming = GROUPS[group]
    with locked(term):
        names = names_of(term, group)
        if old not in names:
            raise ValidationError({"old": _("“%(name)s” is not in this term.") % {"name": old}})
        if new == old:
            raise ValidationError({"new": _("That would change nothing.")})
        if alike := [name for name in names if name != old and name.casefold() == new.casefold()]:
            new = new if new in alike else alike[0]
            if not merge:
                message = _("“%(name)s” is already in this term. Choose another name, or ask to merge the two.")
                raise ValidationError({"new": message % {"name": new}})
        keep_point(term, by, Reason.BULK_CHANGE, subject := f"{old} → {new}")
        with changing(term):
            items = holders(term, model).filter(**{naming.field: old}).update(**{naming.field: new})
            note(term, by, models.DataChange.Action.EDITED, f"{label_of(group)}: {subject}")
            return Renamed(new, items, follow_name(term, naming, old, new))


def label_of(group: str) -> str:
    model, naming = GROUPS[group]
    return str(capfirst(model._meta.get_field(naming.field).verbose_name))
