"""Laying a patch's preferences, distances, coordinates, dates and grid over a term's."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from allocation.formats.campus.walking import Campus, between_buildings, given_distances
from allocation.formats.dating import Widening
from allocation.formats.identity.judging import Judge
from allocation.formats.identity.memory import RENAMED, Memory
from allocation.formats.patch import Patch
from allocation.formats.records import Calendar, Options, SlotGrid, TermRecord
from solvers.problem import Class, Problem, Profile, Room


@dataclass
class SettingsMerger:
    """`patch` has the term's codes and `given` the files' own. What they say goes into `memory`."""

    base: TermRecord
    patch: Patch
    given: Patch
    before: Memory
    memory: Memory
    judge: Judge
    distances_changed: bool = False

    def profiles(self, classes: list[Class], rooms: dict[str, int]) -> tuple[Profile, ...]:
        found = {profile.id: dict(profile.room_penalties) for profile in self.base.problem.profiles}
        for name, stated in self.patch.penalties.items():
            remembered = self.before.get(f"profile:{name}", {})
            if "penalties" in self.patch.incomplete:
                stated = remembered | stated
            self.memory[f"profile:{name}"] = dict(stated)
            given = dict.fromkeys(remembered) | {room: penalty for room, penalty in stated.items() if room in rooms}
            merged = self.judge.fields("profile", name, dict.fromkeys(given) | found.get(name, {}), given, remembered)
            found[name] = {room: penalty for room, penalty in merged.items() if penalty is not None}
        for klass in classes:
            for name in klass.profiles:
                found.setdefault(name, {})
        return tuple(Profile(name, penalties) for name, penalties in found.items())

    def _changed(self, key: str, value: str) -> bool:
        self.memory["term"] = self.memory.get("term", {}) | {key: value}
        return not self.judge.keep_edits or self.before.get("term", {}).get(key) != value

    def distances(self, listed: tuple[Room, ...], rooms: dict[str, int]) -> NDArray[np.float64] | None:
        """With NaN between buildings for which nobody has given one."""
        held = given_distances(self.base.problem, self.base.campus)
        stated, names = self.patch.distances, self.patch.distance_rooms
        if held is None and stated is None:
            return None
        matrix = np.full((len(rooms), len(rooms)), np.nan) if held is None else _extended(held, listed)
        matrix[np.isnan(matrix) & ~between_buildings(listed)] = 0
        if stated is not None:
            order = sorted((position for position, name in enumerate(names) if name in rooms), key=names.__getitem__)
            given, places = stated[np.ix_(order, order)], [rooms[names[position]] for position in order]
            if self._changed("distances", self._distances_digest(rooms)):
                block = np.ix_(places, places)
                wanted = np.where(np.isnan(given), matrix[block], given)
                self.distances_changed = not np.array_equal(wanted, matrix[block], equal_nan=True)
                matrix[block] = wanted
        return matrix

    def _distances_digest(self, rooms: dict[str, int]) -> str:
        """By the files' own names for the rooms, so that a rename by hand changes nothing."""
        names, stated = self.given.distance_rooms, np.asarray(self.given.distances)
        order = sorted(
            (at for at, code in enumerate(self.patch.distance_rooms) if code in rooms), key=names.__getitem__
        )
        return hashlib.sha256(
            repr([names[at] for at in order]).encode() + stated[np.ix_(order, order)].tobytes()
        ).hexdigest()

    def campus(self) -> Campus:
        held, stated = self.base.campus, self.patch.default_distance
        positions = dict(held.positions)
        former = {now: old for old, now in self.before.get(RENAMED, {}).get("buildings", {}).items()}
        for name, position in self.patch.positions.items():
            said = self.before.get(f"building:{name}") or self.before.get(f"building:{former.get(name)}", {})
            given = self.memory[f"building:{name}"] = {"coordinates": str(position)}
            here = {"coordinates": str(positions.get(name, ""))}
            if self.judge.fields("building", name, here, given, said) == given:
                positions[name] = position
        is_new = stated is not None and self._changed("default_distance", repr(float(stated)))
        return Campus(positions, stated if is_new else held.default_distance)

    def calendar(self) -> Calendar:
        held, stated = self.base.calendar, self.patch.calendar
        changed = {
            name: value
            for name in ("starts_on", "ends_on", "time_zone")
            if (value := getattr(stated, name)) and self._changed(name, str(value))
        }
        calendar = replace(held, **changed)
        backwards = calendar.starts_on and calendar.ends_on and calendar.ends_on < calendar.starts_on
        return replace(calendar, ends_on=None) if backwards else calendar

    def widening(self, after: Problem) -> Widening:
        """To the dates of the meetings in `after`. Files that name no first day also bring the ends of their ranges."""
        patch = self.patch
        given = {(code, one.time) for code, stated in patch.meetings.items() for one in stated.meetings}
        given |= {(code, time) for code, stated in patch.rooms.items() for time in stated.get("unavailable", ())}
        given |= {("", time) for rule in (*(patch.rules or ()), *patch.added_rules) for time in rule.during or ()}
        held, now = (
            {span for one in problem.meetings for span in one.time.dates} for problem in (self.base.problem, after)
        )
        widening = Widening(self.base.calendar, self.calendar(), given)
        widening.hold(after, () if patch.calendar.starts_on else now - held)
        return widening

    def options(self) -> Options:
        stated = self.patch.options
        return {**self.base.options, **{key: value for key, value in stated.items() if self._changed(key, repr(value))}}

    def grid(self) -> SlotGrid | None:
        stated = self.patch.grid
        return stated if stated and self._changed("grid", repr((stated.days, stated.slots))) else self.base.grid


def _extended(held: NDArray[np.float64], rooms: tuple[Room, ...]) -> NDArray[np.float64]:
    """A new room is as far from the others as the first room of its building is."""
    first_in = {
        room.building: position for position, room in reversed(list(enumerate(rooms[: len(held)]))) if room.building
    }
    like = [
        position if position < len(held) else first_in.get(room.building, len(held))
        for position, room in enumerate(rooms)
    ]
    return np.pad(held, (0, 1), constant_values=np.nan)[np.ix_(like, like)]
