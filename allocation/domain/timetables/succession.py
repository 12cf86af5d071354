"""From each published version to the next: what was renamed, what has gone, and which meetings changed rooms."""

import threading
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property

from allocation.domain.lru import Recent
from allocation.domain.timetables.comparing import Difference, differences
from allocation.domain.timetables.timetable import Timetable
from allocation.domain.timetables.versions import published_timetable
from allocation.models import DataChange, Publication

_Names = dict[str, set[int]]
"""Each name, with the keys of its classes, or of a building's rooms."""


@dataclass(frozen=True)
class Step:
    """`renamed` and `gone` are by kind. A name is in `renamed` even if something else has now taken it."""

    renamed: dict[str, dict[str, str]]
    gone: dict[str, set[str]]
    moved: list[Difference]

    def ends(self, kind: str, name: str) -> bool:
        return name in self.renamed[kind] or name in self.gone[kind]


# Versions never change. A step is small, so all are kept, and an old version is read once in each process.
_steps: Recent[Step] = Recent(1024)
_working_out = threading.Lock()


class Succession:
    """The versions of a term, up to `latest`."""

    def __init__(self, latest: Publication) -> None:
        self._latest = latest

    @cached_property
    def versions(self) -> list[Publication]:
        """Newest first."""
        rows = Publication.objects.filter(term=self._latest.term_id, number__lte=self._latest.number)
        return list(rows.defer("snapshot", "assignment"))

    def step_to(self, place: int) -> Step:
        """`place` is in `versions`, and not the last."""
        key = self.versions[place].pk, self.versions[place].at
        if step := _steps.get(key):
            return step
        # After a restart many subscribers ask for the same step at once, and one of them should work it out.
        with _working_out:
            if step := _steps.get(key):
                return step
            # Fresh rows, or `versions` would hold on to every snapshot that it has loaded.
            after, before = Publication.objects.filter(pk__in=[one.pk for one in self.versions[place : place + 2]])
            return _steps.put(key, _step(before, after))

    def name_now(self, kind: str, name: str, version: int) -> str:
        """Of what had this name in the version of this number."""
        later = [place for place, one in enumerate(self.versions[:-1]) if one.number > version]
        for place in reversed(later):
            name = self.step_to(place).renamed[kind].get(name, name)
        return name

    def name_then(self, kind: str, name: str, version: int) -> str | None:
        """The reverse of `name_now`. None if the name was another's then."""
        for place in (place for place, one in enumerate(self.versions[:-1]) if one.number > version):
            renamed = self.step_to(place).renamed[kind]
            former = next((old for old, new in renamed.items() if new == name), None)
            if former is None and name in renamed:
                return None
            name = former or name
        return name

    def last_with(self, kind: str, name: str) -> int | None:
        """For a name that the latest version lacks: the number of the last that had it."""
        places = range(len(self.versions) - 1)
        return next((self.versions[place + 1].number for place in places if self.step_to(place).ends(kind, name)), None)


def names_in(timetable: Timetable) -> dict[str, _Names]:
    """By kind, also those that have nothing to show."""
    problem, snapshot = timetable.problem, timetable.snapshot
    found: dict[str, _Names] = {
        kind: defaultdict(set) for kind in ("room", "building", "class", "profile", "instructor", "place")
    }
    for key, room in zip(snapshot.room_keys, problem.rooms, strict=True):
        found["room"][room.id].add(key)
        if room.building:
            found["building"][room.building].add(key)
    found["profile"].update({profile.id: set() for profile in problem.profiles})
    for key, klass in zip(snapshot.class_keys, problem.classes, strict=True):
        for kind, names in (
            ("class", [one.id for one in klass.members or [klass]]),
            ("profile", klass.profiles),
            ("instructor", klass.instructors),
            ("place", [one.elsewhere for one in klass.meetings if one.elsewhere]),
        ):
            for name in names:
                found[kind][name].add(key)
    return {kind: dict(names) for kind, names in found.items()}


def _step(before: Publication, after: Publication) -> Step:
    first, second = published_timetable(before), published_timetable(after)
    old, new = names_in(first), names_in(second)
    history = DataChange.objects.filter(term=after.term_id, at__range=(before.at, after.at))
    edits = set(history.filter(action=DataChange.Action.EDITED).values_list("kind", "subject"))
    renamed = {}
    for kind in old:
        lost = {name: keys for name, keys in old[kind].items() if name not in new[kind]}
        # A version has no keys for these, and a new instructor who takes over another's classes is not that other.
        edited = {name: keys for name, keys in new[kind].items() if name not in old[kind] and (kind, name) in edits}
        renamed[kind] = dict(_heirs(lost, edited))
    renamed["room"] = _by_row(_room_rows(first), _room_rows(second))
    renamed["class"] = _by_row(_class_rows(first, new["class"]), _class_rows(second, old["class"]))
    gone = {kind: old[kind].keys() - new[kind].keys() - renamed[kind].keys() for kind in old}
    moved = [
        one
        for one in differences(first, second)
        if one.before and one.after and renamed["room"].get(one.before.room, one.before.place) != one.after.place
    ]
    return Step(renamed, gone, moved)


def _by_row(before: dict[Hashable, str], after: dict[Hashable, str]) -> dict[str, str]:
    return {name: after[row] for row, name in before.items() if after.get(row, name) != name}


def _room_rows(timetable: Timetable) -> dict[Hashable, str]:
    return dict(zip(timetable.snapshot.room_keys, timetable.problem.room_index, strict=True))


def _class_rows(timetable: Timetable, in_other_version: _Names) -> dict[Hashable, str]:
    """A class that is joined to another has no key in a version. It is known by its place among those joined."""
    rows: dict[Hashable, str] = {}
    for key, klass in zip(timetable.snapshot.class_keys, timetable.problem.classes, strict=True):
        rows[key] = klass.id
        for place, member in enumerate(klass.members[1:]):
            if member.id not in in_other_version:
                rows[key, place, len(klass.members), member.name] = member.id
    return rows


def _heirs(lost: _Names, candidates: _Names) -> Iterator[tuple[str, str]]:
    """Each lost name with the candidate most like it, where they share at least half and neither has a rival."""
    likeness = {
        (old, new): len(ours & theirs) / len(ours | theirs)
        for old, ours in lost.items()
        for new, theirs in candidates.items()
        if 2 * len(ours & theirs) >= max(len(ours), len(theirs), 1)
    }
    for (old, new), share in likeness.items():
        if sum(other >= share for pair, other in likeness.items() if pair[0] == old or pair[1] == new) == 1:
            yield old, new
