"""Laying a patch over a term without undoing what people did by hand.

`Memory` holds what earlier imports said. A value that the files still give is left as the term now has it,
edited or not, so only what changed in the files changes in the term.
"""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from allocation.formats.attributes import DESCRIBING
from allocation.formats.patch import (
    Fields,
    Meetings,
    Patch,
    bookings,
    joined_class,
    room_fields,
    single_classes,
)
from allocation.formats.records import Calendar, SlotGrid, TermRecord
from allocation.formats.rule_merging import RuleMerger
from allocation.formats.sheets.spellings import room_codes
from solvers.policy.rule import OfficeRule
from solvers.problem import NO_ROOM, Class, Meeting, Problem, Profile, Room
from solvers.times import WeeklyTime

Memory = dict[str, dict[str, Any]]
"""JSON: each field's `comparable` value, by "room:ID", "class:ID", "meetings:ID", "profile:ID" or "term".

"derived" names each class's fields that have been filled from its code, and "rules" is `RuleMerger`'s.
"""

REFERENCES = "references"
"""The memory's entry for `Patch.references`."""

EMPTY_TERM = TermRecord(Problem((), ()))
_NEW_CLASS: Fields = single_classes(Problem((), (Class("", 0),)))[""]


@dataclass
class Merged:
    """`origins` gives, for each of the record's meetings, its position in the term before, or None if it is new.

    `edits_kept` names the rooms and classes whose edits by hand, or deletion, won over the files, and
    `rule_edits_kept` the rules. `absent_rules` are those made here that the files' list of all rules lacks.
    """

    record: TermRecord
    origins: list[int | None]
    memory: Memory
    edits_kept: list[str]
    distances_changed: bool
    rule_edits_kept: Sequence[OfficeRule] = ()
    absent_rules: Sequence[OfficeRule] = ()


def comparable(value: Any) -> Any:
    """A field's value as JSON, in which order does not matter."""
    if isinstance(value, WeeklyTime):
        weeks = "" if value.weeks is None else ",".join(map(str, sorted(value.weeks)))
        return f"{value.day} {value.start} {value.end} {weeks}"
    if isinstance(value, tuple | frozenset):
        return sorted(map(comparable, value))
    return value


def merge(base: TermRecord, patch: Patch, memory: Memory | None = None, remove: Collection[str] = ()) -> Merged:
    """`remove` names classes to drop. Without a memory the files win wherever they speak."""
    merged = _Merger(base, patch, memory or {}).run(remove)
    return with_rules(merged, base, patch, memory or {}, keep_edits=memory is not None)


def with_rules(
    merged: Merged, base: TermRecord, patch: Patch, memory: Memory, *, keep_edits: bool, remove_absent: bool = False
) -> Merged:
    """`merged` with the patch's rules laid over the base's, whatever rules it had."""
    term = replace(merged.record.problem, rules=base.problem.rules)
    rules = RuleMerger(term, patch, memory.get("rules", {}), keep_edits=keep_edits, remove_absent=remove_absent)
    return replace(
        merged,
        record=replace(merged.record, problem=replace(term, rules=tuple(rules.rules))),
        memory=merged.memory | {"rules": rules.said},
        rule_edits_kept=rules.edits_kept,
        absent_rules=rules.absent,
    )


class _Merger:
    def __init__(self, base: TermRecord, patch: Patch, memory: Memory) -> None:
        self.base, self.patch, self.before, self.memory = base, patch, dict(memory), dict(memory)
        self.edits_kept: dict[str, None] = {}
        self.distances_changed = False

    def run(self, remove: Collection[str]) -> Merged:
        problem, patch = self.base.problem, self.patch
        if patch.references:
            self.memory[REFERENCES] = self.before.get(REFERENCES, {}) | patch.references
        rooms = self._rooms()
        self.room_codes = room_codes(rooms if any(meeting.elsewhere for meeting in problem.meetings) else ())
        index = {room.id: position for position, room in enumerate(rooms)}
        singles = self._items("class", single_classes(problem), patch.classes, _NEW_CLASS)
        self._fill_derived(singles)
        self._separate_retimed(singles)
        for code in remove:
            singles.pop(code, None)
            self.memory.pop(f"class:{code}", None)
            self.memory.pop(f"meetings:{code}", None)
        spans = zip(problem.classes, problem.meetings_of, strict=True)
        held = {member.id: (klass, span) for klass, span in spans for member in klass.members or (klass,)}
        classes, origins, current = [], [], []
        for lead, codes in bookings(singles).items():
            klass, span = held.get(lead, (Class(lead, 0), range(0)))
            own = klass.id == lead
            existing = [one if own else Meeting(one.time, one.needs, elsewhere=one.elsewhere) for one in klass.meetings]
            merged = self._meetings(lead, existing, patch.meetings.get(lead), index)
            meetings = [self._brought_home(lead, meeting) for meeting, _position, _room in merged]
            classes.append(joined_class({code: singles[code] for code in codes}, meetings))
            origins += [
                span[position] if own and position is not None else None for _meeting, position, _room in merged
            ]
            current += [index.get(room or "", NO_ROOM) for _meeting, _position, room in merged]
        if self.base.current is not None and set(current) <= {NO_ROOM}:
            current = [NO_ROOM if origin is None else self.base.current[origin] for origin in origins]
        after = Problem(
            rooms,
            tuple(classes),
            self._profiles(classes, index),
            self._distances(rooms, index),
            problem.name or patch.name,
        )
        allocation = tuple(current) if set(current) - {NO_ROOM} else None
        record = TermRecord(after, self._calendar(), self._grid(), allocation)
        return Merged(record, origins, self.memory, list(self.edits_kept), self.distances_changed)

    def _fill_derived(self, singles: dict[str, Fields]) -> None:
        """Once only, so that a value that was cleared by hand stays away."""
        if not self.patch.derived:
            return
        problem = self.base.problem
        held = {member.id for klass in problem.classes for member in klass.members or (klass,)}
        filled = self.memory["derived"] = dict(self.before.get("derived", {}))
        for code in self.patch.derived.keys() & singles.keys():
            earlier, derived = filled.get(code, []) if code in held else [], self.patch.derived[code]
            singles[code] |= {
                key: value for key, value in derived.items() if not singles[code][key] and key not in earlier
            }
            filled[code] = sorted({*earlier, *derived})

    def _separate_retimed(self, singles: dict[str, Fields]) -> None:
        """Classes that were joined by hand part again when the files give one of them new times."""
        problem, stated = self.base.problem, self.patch.meetings

        def retimed(code: str) -> bool:
            return code in stated and set(_keys(stated[code].meetings)) != set(self.before.get(f"meetings:{code}", ()))

        for code, own in stated.items():
            lead = singles.get(code, {}).get("joined_to")
            if lead in problem.class_index and own.meetings and (retimed(code) or retimed(lead)):
                theirs = stated[lead] if lead in stated else problem.classes[problem.class_index[lead]]
                if set(_keys(own.meetings)) != set(_keys(theirs.meetings)):
                    singles[code]["joined_to"] = ""

    def _fields(self, name: str, held: Fields, stated: Fields, remembered: Fields) -> Fields:
        merged = dict(held)
        for key, value in stated.items():
            if comparable(value) == comparable(held[key]):
                continue
            if key in remembered and remembered[key] == comparable(value):
                self.edits_kept[name] = None
            else:
                merged[key] = value
        return merged

    def _items(self, kind: str, held: dict[str, Fields], stated: dict[str, Fields], new: Fields) -> dict[str, Fields]:
        for code, given in stated.items():
            remembered = self.before.get(f"{kind}:{code}")
            self.memory[f"{kind}:{code}"] = (remembered or {}) | {
                key: comparable(value) for key, value in given.items()
            }
            if code in held:
                held[code] = self._fields(code, held[code], given, remembered or {})
            elif remembered is not None and _says_nothing_new(self.memory[f"{kind}:{code}"], remembered):
                self.edits_kept[code] = None
            else:
                held[code] = new | given
                if kind == "class":
                    self.before.pop(f"meetings:{code}", None)
        return held

    def _rooms(self) -> tuple[Room, ...]:
        held = {room.id: room_fields(room) for room in self.base.problem.rooms}
        rooms = self._items("room", held, self.patch.rooms, room_fields(Room("", 0)))

        def floor(code: str) -> tuple[str, ...]:
            """A part that has itself become a combined room stands for its own parts."""
            parts = (each for part in rooms[code]["parts"] if part in rooms for each in rooms[part]["parts"] or [part])
            return tuple(dict.fromkeys(part for part in parts if part in rooms and not rooms[part]["parts"]))

        return tuple(replace(Room(code, **given), parts=floor(code)) for code, given in rooms.items())

    def _meetings(
        self, code: str, held: list[Meeting], stated: Meetings | None, rooms: dict[str, int]
    ) -> list[tuple[Meeting, int | None, str | None]]:
        """Each meeting, with its position among those held and the office's room."""
        merged: list[tuple[Meeting, int | None, str | None] | None]
        merged = [(meeting, position, None) for position, meeting in enumerate(held)]
        if stated is None:
            return [one for one in merged if one]
        held_keys = _keys(held)
        positions = {key: position for position, key in enumerate(held_keys)}
        remembered = self.before.get(f"meetings:{code}", {key: {} for key in positions})
        keys = _keys(stated.meetings)
        dropped = [positions[key] for key in remembered.keys() - set(keys) if key in positions]
        self.memory[f"meetings:{code}"] = memory = {}
        for key, meeting, room in zip(keys, stated.meetings, stated.current, strict=True):
            given = {name: getattr(meeting, name) for name in sorted(stated.stated)}
            earlier = remembered.get(key, {})
            memory[key] = earlier | {name: comparable(value) for name, value in given.items()}
            listed_room = meeting.pinned_room or room
            if listed_room or "elsewhere" in given:
                memory[key]["room"] = listed_room
            position = positions.get(key)
            if position is None and key in remembered:
                self.edits_kept[code] = None
                continue
            if position is None:
                position = _successor(meeting.time, held, dropped)
                earlier = {} if position is None else remembered[held_keys[position]]
            if position is None:
                merged.append((_lawful(meeting, rooms), None, room))
                continue
            # An empty cell takes back only a pin or a forbidden room that an import had set.
            given = {name: value for name, value in given.items() if value or name == "needs" or earlier.get(name)}
            fields = self._fields(code, {name: getattr(held[position], name) for name in given}, given, earlier)
            if "pinned_room" in fields and fields["pinned_room"] != held[position].pinned_room:
                fields["exception"] = meeting.exception
            if listed_room in rooms and listed_room != earlier.get("room") and not meeting.elsewhere:
                fields["elsewhere"] = ""
            changed = _lawful(replace(held[position], time=meeting.time, **fields), rooms)
            if changed.elsewhere and changed.pinned_room and not (meeting.elsewhere and meeting.pinned_room):
                changed = self._pinned_or_elsewhere(code, changed, meeting)
            merged[position] = (changed, position, None if changed.elsewhere and not meeting.elsewhere else room)
        for position in dropped:
            merged[position] = None
        return [one for one in merged if one]

    def _pinned_or_elsewhere(self, code: str, both: Meeting, stated: Meeting) -> Meeting:
        """A pin made by hand is an edit, which holds against a place in the files like any other."""
        if stated.elsewhere and not self.before:
            return replace(both, pinned_room=None, exception="")
        if stated.elsewhere:
            self.edits_kept[code] = None
        return replace(both, elsewhere="")

    def _brought_home(self, code: str, meeting: Meeting) -> Meeting:
        """A place that has just joined the list of rooms is no longer elsewhere."""
        room = self.room_codes.find(meeting.elsewhere) if meeting.elsewhere else None
        if room is None or room in self.base.problem.room_index:
            return meeting
        stated = self.patch.meetings.get(code)
        insisted = stated and any(one.elsewhere == meeting.elsewhere for one in stated.meetings)
        return meeting if insisted else replace(meeting, elsewhere="")

    def _profiles(self, classes: list[Class], rooms: dict[str, int]) -> tuple[Profile, ...]:
        found = {profile.id: dict(profile.room_penalties) for profile in self.base.problem.profiles}
        for name, stated in self.patch.penalties.items():
            remembered = self.before.get(f"profile:{name}", {})
            self.memory[f"profile:{name}"] = dict(stated)
            given = dict.fromkeys(remembered) | {room: penalty for room, penalty in stated.items() if room in rooms}
            merged = self._fields(name, dict.fromkeys(given) | found.get(name, {}), given, remembered)
            found[name] = {room: penalty for room, penalty in merged.items() if penalty is not None}
        for klass in classes:
            for name in klass.profiles:
                found.setdefault(name, {})
        return tuple(Profile(name, penalties) for name, penalties in found.items())

    def _changed(self, key: str, value: str) -> bool:
        self.memory["term"] = self.memory.get("term", {}) | {key: value}
        return self.before.get("term", {}).get(key) != value

    def _distances(self, listed: tuple[Room, ...], rooms: dict[str, int]) -> NDArray[np.float64] | None:
        held, stated, names = self.base.problem.distances, self.patch.distances, self.patch.distance_rooms
        if held is None and stated is None:
            return None
        matrix = np.zeros((len(rooms), len(rooms))) if held is None else _extended(held, listed)
        if stated is not None:
            order = sorted((position for position, name in enumerate(names) if name in rooms), key=names.__getitem__)
            given, places = stated[np.ix_(order, order)], [rooms[names[position]] for position in order]
            digest = hashlib.sha256(repr([names[position] for position in order]).encode() + given.tobytes())
            if self._changed("distances", digest.hexdigest()):
                block = np.ix_(places, places)
                wanted = np.where(np.isnan(given), matrix[block], given)
                self.distances_changed = not np.array_equal(wanted, matrix[block])
                matrix[block] = wanted
        return matrix

    def _calendar(self) -> Calendar:
        held, stated = self.base.calendar, self.patch.calendar
        changed = {
            name: value
            for name in ("starts_on", "ends_on", "time_zone")
            if (value := getattr(stated, name)) and self._changed(name, str(value))
        }
        calendar = replace(held, **changed)
        backwards = calendar.starts_on and calendar.ends_on and calendar.ends_on < calendar.starts_on
        return replace(calendar, ends_on=None) if backwards else calendar

    def _grid(self) -> SlotGrid | None:
        stated = self.patch.grid
        return stated if stated and self._changed("grid", repr((stated.days, stated.slots))) else self.base.grid


def _says_nothing_new(said: Fields, remembered: Fields) -> bool:
    """That a deleted class's department is now read too is no reason to bring it back."""
    return remembered == {key: value for key, value in said.items() if key in remembered or key not in DESCRIBING}


def _extended(held: NDArray[np.float64], rooms: tuple[Room, ...]) -> NDArray[np.float64]:
    """A new room is as far from the others as the first room of its building is."""
    first_in = {
        room.building: position for position, room in reversed(list(enumerate(rooms[: len(held)]))) if room.building
    }
    like = [
        position if position < len(held) else first_in.get(room.building, len(held))
        for position, room in enumerate(rooms)
    ]
    return np.pad(held, (0, 1))[np.ix_(like, like)]


def _keys(meetings: Iterable[Meeting]) -> list[str]:
    """A meeting is known by its time, and by a count when a class has the same time twice."""
    seen: Counter[str] = Counter()
    keys = []
    for meeting in meetings:
        time = comparable(meeting.time)
        seen[time] += 1
        keys.append(f"{time}#{seen[time]}")
    return keys


def _successor(time: WeeklyTime, held: list[Meeting], dropped: list[int]) -> int | None:
    """The dropped meeting that a new time most likely replaces, so that its pin and its rooms carry over."""
    if not dropped:
        return None

    def difference(position: int) -> tuple[bool, int, int]:
        old = held[position].time
        return old.day != time.day, abs(old.start - time.start), position

    dropped.remove(position := min(dropped, key=difference))
    return position


def _lawful(meeting: Meeting, rooms: dict[str, int]) -> Meeting:
    """Without the rooms that have been deleted by hand."""
    if meeting.pinned_room is not None and meeting.pinned_room not in rooms:
        meeting = replace(meeting, pinned_room=None, exception="")
    if gone := {room for room in meeting.forbidden_rooms if room not in rooms}:
        meeting = replace(meeting, forbidden_rooms=meeting.forbidden_rooms - gone)
    return meeting
