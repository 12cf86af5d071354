"""Rules give things by name, so they must follow a rename. A deletion leaves them as they are.

Taking a deleted name out could widen a rule: without its last room, "avoid these" would mean every room.
"""

import re
import uuid
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import QuerySet

from allocation import models
from allocation.domain.data.remembering import remember_name
from allocation.domain.searching import any_of
from solvers.policy.rule import Effect, OfficeRule, Review


@dataclass(frozen=True)
class Naming:
    """The `field` of a row is what a rule gives under `key`, among its classes or its rooms (the `side`).

    A `shared` one is plain text that many rows may have, such as a department.
    """

    field: str
    side: str
    key: str
    shared: bool = False

    def given_in(self, rule: OfficeRule) -> tuple[str, ...]:
        return getattr(rule, self.side).get(self.key, ())


# Where two things have one name, a learnt rule's subject is the first of them that it gives.
_NAMINGS: dict[type, tuple[Naming, ...]] = {
    models.CourseClass: (
        Naming("department", "classes", "department", shared=True),
        Naming("course", "classes", "course", shared=True),
        Naming("kind", "classes", "kind", shared=True),
        Naming("code", "classes", "id"),
    ),
    models.Instructor: (Naming("name", "classes", "instructor"),),
    models.Profile: (Naming("name", "classes", "profile"),),
    models.Room: (Naming("kind", "rooms", "kind", shared=True), Naming("code", "rooms", "id")),
    models.Building: (Naming("name", "rooms", "building"),),
    models.Resource: (Naming("name", "rooms", "resource"),),
}


def naming_of(model: type, field: str) -> Naming:
    return next(one for one in _NAMINGS[model] if one.field == field)


def shared_fields(model: type) -> list[str]:
    return [naming.field for naming in _NAMINGS.get(model, ()) if naming.shared]


def _others(item: models.TermItem) -> QuerySet[Any]:
    return type(item)._default_manager.filter(term=item.term_id).exclude(pk=item.pk)


def _only_its_own(item: models.TermItem, naming: Naming, name: str) -> bool:
    return bool(name) and not (naming.shared and _others(item).filter(**{naming.field: name}).exists())


@contextmanager
def following_renames(item: models.TermItem) -> Iterator[None]:
    """Around saving the item, inside `changing`. A shared text first takes the letter case that the term has for it."""
    namings = _NAMINGS.get(type(item), ())
    stored: Any = type(item)._default_manager.filter(pk=item.pk).values().first() if namings and item.pk else None
    for field in shared_fields(type(item)):
        if stored is None or stored[field] != getattr(item, field):
            setattr(item, field, _as_spelt_by_others(item, field))
    yield
    for naming in namings:
        old, new = stored[naming.field] if stored else "", getattr(item, naming.field)
        is_renamed = old != new and _only_its_own(item, naming, old) and _only_its_own(item, naming, new)
        # A department that has rules is not new to the term, even before it has classes.
        if is_renamed and not (naming.shared and is_in_rules(item.term, naming, new)):
            follow_name(item.term, naming, old, new)


def _as_spelt_by_others(item: models.TermItem, field: str) -> str:
    text = getattr(item, field)
    known = list(_others(item).order_by(field).values_list(field, flat=True).distinct())
    return text if text in known else next((one for one in known if one.casefold() == text.casefold()), text)


def as_the_term_spells(term: models.Term, rule: OfficeRule) -> OfficeRule:
    """Names match exactly, so one that the term has only in another letter case takes that one."""
    for model, namings in _NAMINGS.items():
        for naming in namings:
            names = naming.given_in(rule)
            known = set(holders(term, model).values_list(naming.field, flat=True).distinct()) if names else set()
            for name in (name for name in names if name not in known):
                if len(alike := [one for one in known if one.casefold() == name.casefold()]) == 1:
                    rule = _renamed(rule, naming, name, alike[0])
    return rule


def holders(term: models.Term, model: Any) -> QuerySet[Any]:
    return model._default_manager.filter(term=term)


def is_in_rules(term: models.Term, naming: Naming, name: str) -> bool:
    return any(name in naming.given_in(row.rule) for row in models.Rule.objects.filter(term=term))


def follow_name(term: models.Term, naming: Naming, old: str, new: str) -> int:
    """In the rules, and in later imports. Returns how many rules have changed."""
    if naming.shared:
        remember_name(term, f"{'room' if naming.side == 'rooms' else 'class'} {naming.key}", old, new)
    elif naming.key != "id":
        remember_name(term, f"{naming.key}s", old, new)
    changed = []
    for row in models.Rule.objects.filter(term=term):
        if (renamed := _renamed(row.rule, naming, old, new)) != row.rule:
            row.rule = renamed
            changed.append(row)
    return models.Rule.objects.bulk_update(changed, ["definition"], batch_size=200)


def follow_codes(term: models.Term, model: type, codes: Mapping[str, str]) -> None:
    """For many rooms or classes renamed at once. Each goes by way of a spare code, since two may trade theirs."""
    naming = naming_of(model, "code")
    spare = {old: uuid.uuid4().hex for old in codes}
    changed = []
    for row in models.Rule.objects.filter(term=term) if codes else ():
        rule = before = row.rule
        subject = rule.learnt.partition(":")[2]
        named = [old for old in dict.fromkeys((*naming.given_in(rule), subject, *subject.split("/"))) if old in codes]
        for old, new in (*((old, spare[old]) for old in named), *((spare[old], codes[old]) for old in named)):
            rule = _renamed(rule, naming, old, new)
        if rule != before:
            row.rule = rule
            changed.append(row)
    models.Rule.objects.bulk_update(changed, ["definition"], batch_size=200)


def _renamed(rule: OfficeRule, naming: Naming, old: str, new: str) -> OfficeRule:
    changes: dict[str, Any] = {}
    if old in (names := naming.given_in(rule)):
        names = tuple(dict.fromkeys(new if name == old else name for name in names))
        changes[naming.side] = {**getattr(rule, naming.side), naming.key: names}
    subject = rule.learnt.partition(":")[2]
    if old in subject and rule.effect is not Effect.BACK_TO_BACK and _meaning_of(old, rule) in (naming, None):
        parts = re.sub(rf"(?<![^/]){re.escape(old)}(?![^/])", lambda _found: new, subject, count=1)
        changes["learnt"] = f"{rule.topic}:{parts}"
    return replace(rule, **changes) if changes else rule


def _meaning_of(name: str, rule: OfficeRule) -> Naming | None:
    return next((one for namings in _NAMINGS.values() for one in namings if name in one.given_in(rule)), None)


def rules_naming_only(term: models.Term, model: type, keys: Collection[int]) -> list[OfficeRule]:
    """Those with a name that would choose nothing without the rows with these keys. The hard ones come first."""
    own = {}
    for naming in _NAMINGS.get(model, ()):
        names = holders(term, model).order_by().values_list(naming.field, flat=True).distinct()
        own[naming] = set(names.filter(pk__in=any_of(keys))) - {""}
        if naming.shared:
            own[naming] -= set(names.exclude(pk__in=any_of(keys)))
    rules = (row.rule for row in models.Rule.objects.filter(term=term)) if any(own.values()) else ()
    found = [
        rule
        for rule in rules
        if rule.review is not Review.REFUSED and any(own[naming].intersection(naming.given_in(rule)) for naming in own)
    ]
    return sorted(found, key=lambda rule: (rule.is_wish, bool(rule.habit)))
