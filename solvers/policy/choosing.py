"""Which classes and rooms a selector chooses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from typing import TYPE_CHECKING

from solvers.policy.rule import CLASS_KEYS, ROOM_KEYS, Selector

if TYPE_CHECKING:
    from solvers.problem import Class, Member, Room

_LISTS = {"instructor": "instructors", "profile": "profiles", "resource": "resources"}


def values_of(thing: Class | Member | Room, key: str) -> Iterable[str]:
    if key in _LISTS:
        return getattr(thing, _LISTS[key])
    value = getattr(thing, key)
    return (value,) if value else ()


class Chooser:
    """An index of things by their values, so that thousands of rules need not each look at every class."""

    def __init__(self, entries: Sequence[tuple[int, Class | Member | Room]], keys: Iterable[str]) -> None:
        """Each entry is a position and something that stands for it. The things themselves come first, in order."""
        self._positions = [position for position, _thing in entries]
        self._codes = [thing.id for _position, thing in entries]
        self._having: dict[str, dict[str, set[int]]] = {key: defaultdict(set) for key in keys}
        for number, (_position, thing) in enumerate(entries):
            for key, by_value in self._having.items():
                for value in values_of(thing, key):
                    by_value[value].add(number)

    @classmethod
    def of_classes(cls, classes: Sequence[Class]) -> Chooser:
        """A joined class is chosen when it or any of its members is."""
        members = [(index, member) for index, klass in enumerate(classes) for member in klass.members]
        return cls([*enumerate(classes), *members], CLASS_KEYS)

    @classmethod
    def of_rooms(cls, rooms: Sequence[Room]) -> Chooser:
        return cls(list(enumerate(rooms)), ROOM_KEYS)

    def known(self, key: str) -> set[str]:
        """The values of this key that choose something."""
        return set(self._having[key])

    def spellings(self, key: str, name: str) -> list[str]:
        """For a name that chooses nothing: those that differ from it only in letter case."""
        known = self._having[key]
        return [] if name in known else sorted(one for one in known if one.casefold() == name.casefold())

    def choose(self, selector: Selector) -> set[int]:
        return {self._positions[number] for number in self._matching(selector)}

    def codes(self, selector: Selector, among: Container[int] | None = None) -> set[str]:
        """What people count: of a joined class, the members that match; or its first, if only the whole does."""
        found = [one for one in self._matching(selector) if among is None or self._positions[one] in among]
        members = {number for number in found if self._positions[number] != number}
        wholes = {self._positions[number] for number in members}
        return {self._codes[number] for number in found if number not in wholes}

    def _matching(self, selector: Selector) -> Iterable[int]:
        if not selector:
            return range(len(self._positions))
        first, *others = [self._with_any(key, values) for key, values in selector.items()]
        return first.intersection(*others) if others else first

    def _with_any(self, key: str, values: Sequence[str]) -> set[int]:
        by_value = self._having[key]
        if len(values) == 1:
            return by_value.get(values[0], set())
        return set().union(*(by_value.get(value, ()) for value in values))
