"""A term's data at one moment, as a problem that remembers which rows it came from."""

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from allocation.domain.errors import Refused
from allocation.formats.errors import BadInput
from allocation.formats.instance import read_instance, write_instance
from allocation.formats.records import TermRecord
from solvers.problem import NO_ROOM, Assignment, Problem

_BYTES_PER_MEETING = 1000


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The `*_keys` are database keys, in the problem's order."""

    record: TermRecord
    room_keys: tuple[int, ...]
    class_keys: tuple[int, ...]
    meeting_keys: tuple[int, ...]
    rule_keys: tuple[int, ...] = ()

    @property
    def problem(self) -> Problem:
        return self.record.problem

    @property
    def weight(self) -> int:
        """Roughly the bytes that it takes in memory."""
        distances = self.problem.distances
        return _BYTES_PER_MEETING * len(self.meeting_keys) + (0 if distances is None else distances.nbytes)

    @cached_property
    def room_at(self) -> dict[int, int]:
        return {key: index for index, key in enumerate(self.room_keys)}

    @cached_property
    def meeting_at(self) -> dict[int, int]:
        return {key: index for index, key in enumerate(self.meeting_keys)}

    def room_key(self, room: int) -> int | None:
        return None if room == NO_ROOM else self.room_keys[room]

    def by_key(self, assignment: Assignment) -> dict[int, int | None]:
        """An assignment as room keys by meeting key."""
        return {key: self.room_key(room) for key, room in zip(self.meeting_keys, assignment, strict=True)}

    def with_pins(self, pins: Mapping[int, tuple[int | None, str]]) -> "Snapshot":
        """`pins` gives a room key and an exception note by meeting key."""
        by_position = {
            self.meeting_at[key]: (self.problem.rooms[self.room_at[room]].id if room else None, exception)
            for key, (room, exception) in pins.items()
        }
        return replace(self, record=replace(self.record, problem=self.problem.with_pins(by_position)))

    def freeze(self) -> bytes:
        """Stored with jobs and published versions: one line of keys, then an instance file, compressed."""
        keys = json.dumps([self.room_keys, self.class_keys, self.meeting_keys, self.rule_keys])
        instance = write_instance(self.record)
        try:
            read_instance(instance)
        except BadInput as error:
            # What could not be read back must never be stored.
            raise Refused(*map(str, error.issues)) from error
        return zlib.compress(keys.encode() + b"\n" + instance)

    @classmethod
    def thaw(cls, frozen: bytes | memoryview) -> "Snapshot":
        keys, instance = zlib.decompress(frozen).split(b"\n", 1)
        return cls(read_instance(instance), *map(tuple, json.loads(keys)))
