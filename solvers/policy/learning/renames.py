"""Which of a past term's rooms are the target's under another name, and which places are nearly a room's name."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from solvers.problem import Room

Aliases = Mapping[str, Collection[str]]
"""By a room's code, the other codes that it is known to have had."""

_ALIKE = 0.8


def renamed_rooms(
    past: Sequence[Room], target: Sequence[Room], past_aliases: Aliases, aliases: Aliases
) -> dict[str, str]:
    """Today's code for each room that only seems to be gone. Where two rooms could be meant, neither is taken."""
    now, then = {room.id for room in target}, {room.id for room in past}
    gone, new = [room for room in past if room.id not in now], [room for room in target if room.id not in then]
    found: dict[str, str] = {}

    def pair(old_marks: Callable[[Room], Collection[Hashable]], marks: Callable[[Room], Collection[Hashable]]) -> None:
        taken, bearers = set(found.values()), defaultdict(set)
        for room in new:
            for mark in marks(room) if room.id not in taken else ():
                bearers[mark].add(room.id)
        wanted, wanting = {}, defaultdict(list)
        for room in gone:
            if room.id not in found:
                wanted[room.id] = {code for mark in old_marks(room) for code in bearers[mark]}
                for code in wanted[room.id]:
                    wanting[code].append(room.id)
        found.update({old: code for code, (old, *rivals) in wanting.items() if not rivals and len(wanted[old]) == 1})

    def by_number(room: Room) -> list[Hashable]:
        return [(_numbers(room.id)[-1:], *_make(room))] if _numbers(room.id) else []

    pair(lambda room: [room.id, *past_aliases.get(room.id, ())], lambda room: [room.id, *aliases.get(room.id, ())])
    # A building that is gone may have taken its rooms' codes with it. They then keep their numbers.
    buildings_now, buildings_then = {room.building for room in target}, {room.building for room in past}
    pair(
        lambda room: [] if room.building in buildings_now else by_number(room),
        lambda room: [] if room.building in buildings_then else by_number(room),
    )
    buildings = renamed_buildings(past, target, found)
    pair(
        lambda room: [(buildings.get(room.building, room.building), *_make(room))],
        lambda room: [(room.building, *_make(room))],
    )
    return found


def _make(room: Room) -> tuple[Hashable, ...]:
    return room.capacity, room.kind, room.resources


def renamed_buildings(past: Sequence[Room], target: Sequence[Room], codes: Mapping[str, str]) -> dict[str, str]:
    """A building that is gone is the one that its remaining rooms are all in."""
    now = {room.id: room.building for room in target}
    heirs, standing = defaultdict(set), set(now.values())
    for room in past:
        if room.building and room.building not in standing and (code := codes.get(room.id, room.id)) in now:
            heirs[room.building].add(now[code])
    return {old: new for old, (new, *others) in heirs.items() if not others}


def as_in_target(past: Sequence[Room], target: Sequence[Room], codes: Mapping[str, str]) -> list[Room]:
    """The rooms as the target describes them. Those that it lacks only follow their building's name."""
    now, buildings = {room.id: room for room in target}, renamed_buildings(past, target, codes)
    return [
        now.get(codes.get(room.id, room.id)) or replace(room, building=buildings.get(room.building, room.building))
        for room in past
    ]


def is_nearly(place: str, room: str) -> bool:
    """As "Hall 217" is to "Hall 217A". Another number is another room."""
    one, other = ("".join(filter(str.isalpha, name.casefold())) for name in (place, room))
    return _numbers(place) == _numbers(room) and SequenceMatcher(None, one, other).ratio() >= _ALIKE


def _numbers(name: str) -> tuple[str, ...]:
    return tuple(digits.lstrip("0") for digits in re.findall(r"\d+", name))
