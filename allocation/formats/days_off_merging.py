"""Laying the files' holidays and dated closures over a term's.

Offices send these a few at a time, so files add. One that an earlier import brought goes only when the files correct
it, or give a whole list without it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from allocation.formats.calendar import Holiday
from allocation.formats.closures import RoomClosure
from allocation.formats.identity.judging import Judge
from allocation.formats.identity.memory import CLOSURES, HOLIDAYS, Memory
from allocation.formats.patch import Patch
from allocation.formats.records import TermRecord

T = TypeVar("T", Holiday, RoomClosure)
Said = dict[str, bool]
"""What earlier files gave, and whether that was in a whole list."""


def with_days_off(record: TermRecord, base: TermRecord, patch: Patch, memory: Memory, judge: Judge) -> TermRecord:
    """What the files say goes into `memory`."""
    merger = _Merger(patch, judge)
    holidays = base.calendar.holidays
    if patch.holidays:
        said = memory[HOLIDAYS] = dict(memory.get(HOLIDAYS, {}))
        holidays = merger.laid(holidays, patch.holidays, said, lambda one: one.name or str(one.first))
    closures = base.closures
    if stated := [one for one in patch.closures if one.room in record.problem.room_index]:
        by_room = memory[CLOSURES] = {room: dict(own) for room, own in memory.get(CLOSURES, {}).items()}
        held, given = _by_room(closures), _by_room(stated)
        kept = {
            one: None
            for room in held | given
            for one in merger.laid(held.get(room, ()), given.get(room, ()), by_room.setdefault(room, {}), _room)
        }
        closures = tuple(one for one in dict.fromkeys((*closures, *stated)) if one in kept)
    return replace(record, calendar=replace(record.calendar, holidays=holidays), closures=closures)


def _key(one: Holiday | RoomClosure) -> str:
    """In the memory, where a closure is listed under its room."""
    if isinstance(one, Holiday):
        return f"{one.first} {one.last} {one.follows} {one.name}"
    return f"{one.first} {one.last} {one.start} {one.end} {one.reason}"


@dataclass
class _Merger:
    patch: Patch
    judge: Judge

    def laid(self, held: Sequence[T], stated: Sequence[T], said: Said, name: Callable[[T], str]) -> tuple[T, ...]:
        is_export, is_whole = bool(self.patch.exported_from), self.patch.lists_all_days_off
        has, given = set(held), set(stated)
        fresh = [one for one in dict.fromkeys(stated) if one not in has]
        new: list[T] = [one for one in fresh if not (_key(one) in said and self.judge.keeps(name(one)))]

        def goes(one: T) -> bool:
            if is_whole and not is_export and said.get(_key(one)):
                return True
            return (is_export or _key(one) in said) and any(_corrects(other, one) for other in new)

        gone: set[T] = {one for one in held if one not in given and goes(one)}
        for one in gone:
            said.pop(_key(one), None)
        # An export only repeats the term, and must not make what was typed look imported.
        said |= {} if is_export else dict.fromkeys(map(_key, stated), is_whole)
        return tuple([one for one in held if one not in gone] + new)


def _corrects(new: T, old: T) -> bool:
    """The same one, with other dates or else with other words."""
    if new.last < old.first or old.last < new.first:
        return False
    if isinstance(new, Holiday):
        return new.name == old.name or (new.first, new.last) == (old.first, old.last)
    if new.reason == old.reason:
        return new.start < old.end and old.start < new.end
    return replace(new, reason=old.reason) == old


def _room(closure: RoomClosure) -> str:
    return closure.room


def _by_room(closures: Sequence[RoomClosure]) -> dict[str, list[RoomClosure]]:
    found: dict[str, list[RoomClosure]] = {}
    for one in closures:
        found.setdefault(one.room, []).append(one)
    return found
