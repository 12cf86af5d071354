"""The rooms that a real day can name: the term's as they are now, and those that only a published version still has."""

from collections import defaultdict

from allocation.domain.data.snapshot import Snapshot
from allocation.domain.lru import derived_cache
from solvers.problem import Room


class KnownRooms:
    """All by database key. `current` holds those that can be given out."""

    def __init__(self, now: Snapshot, shown: Snapshot) -> None:
        self.current: dict[int, Room] = dict(zip(now.room_keys, now.problem.rooms, strict=True))
        self._by_code = {room.id: key for key, room in self.current.items()}
        self.all = dict(self.current)
        for key, room in zip(shown.room_keys, shown.problem.rooms, strict=True):
            self.all.setdefault(self.key_now(key, room.id), room)
        self._sharing: dict[int, set[int]] = defaultdict(set)
        for snapshot in (now, shown):
            keys = [self.key_now(*pair) for pair in zip(snapshot.room_keys, snapshot.problem.room_index, strict=True)]
            for key, others in zip(keys, snapshot.problem.sharing, strict=True):
                self._sharing[key].update(keys[other] for other in others)

    def key_now(self, key: int, code: str) -> int:
        """A room that was deleted and then made again under its code is the same room."""
        return key if key in self.current else self._by_code.get(code, key)

    def name(self, key: int, code: str) -> str:
        return self.all[key].id if key in self.all else code

    def sharing(self, key: int) -> set[int]:
        """The rooms that it shares floor with, itself included."""
        return self._sharing.get(key) or {key}


@derived_cache(4)
def known_rooms(now: Snapshot, shown: Snapshot) -> KnownRooms:
    return KnownRooms(now, shown)
