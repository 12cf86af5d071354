"""What the files last said of each row of a term, and which row that is."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import Any

from allocation.formats.identity.renames import CLASS, KINDS, ROOM, Renames, making_way
from allocation.formats.patch import Fields, room_fields, single_classes
from solvers.problem import Meeting, Problem
from solvers.times import WeeklyTime

Memory = dict[str, dict[str, Any]]
"""JSON. Rooms and classes go by the codes that they had in the term when it was stored.

| entry | holds |
| --- | --- |
| "room:ID", "class:ID", "profile:ID", "building:NAME", "term" | each field's `comparable` value |
| "meetings:ID" | the same by `time_keys`; under "key" the row, or None if deleted by hand; and `series.FILES` |
| "room keys", "class keys" | each one's row. Version 0.1 stored no keys |
| "room names", "class names" | what the files call those that the term calls otherwise |
| "former room", "former class" | today's code for one that the term no longer uses |
| "renamed" | by "class department", "instructors" and the like, today's name for one that was changed by hand |
| "derived" | each class's fields that have been filled from its code |
| "cancelled" | the classes that the files have cancelled |
| "history" | what tells an old export or a mistyped term: see `judging` and `gaps` |
| "rules" | `RuleMerger`'s |
"""

RENAMED = "renamed"
HOLIDAYS, CLOSURES = "holidays", "closures"
REFERENCES = "references"
"""The memory's entry for `Patch.references`."""


@dataclass(frozen=True)
class Keys:
    """The term's rows: rooms and classes by code, meetings by position. Without keys, codes and times must do."""

    rooms: Mapping[str, int] = field(default_factory=dict)
    classes: Mapping[str, int] = field(default_factory=dict)
    meetings: Sequence[int] = ()

    def of(self, kind: str) -> Mapping[str, int]:
        return self.rooms if kind == ROOM else self.classes


def comparable(value: Any) -> Any:
    """A field's value as JSON, in which order does not matter."""
    if isinstance(value, WeeklyTime):
        when = [f"{first}/{last}" for first, last in value.dates] or map(str, sorted(value.weeks or ()))
        return f"{value.day} {value.start} {value.end} {','.join(when)}"
    if isinstance(value, tuple | frozenset):
        return sorted(map(comparable, value))
    return value


def time_keys(meetings: Iterable[Meeting]) -> list[str]:
    """Each meeting's time, with a count, as a class may have the same time twice."""
    seen: Counter[str] = Counter()
    keys = []
    for meeting in meetings:
        time = comparable(meeting.time)
        seen[time] += 1
        keys.append(f"{time}#{seen[time]}")
    return keys


def time_of(key: str) -> WeeklyTime:
    """As it was given."""
    day, start, end, when = key.partition("#")[0].split(" ")
    if "/" in when:
        dates = tuple((date.fromisoformat(span[:10]), date.fromisoformat(span[11:])) for span in when.split(","))
        return WeeklyTime(int(day), int(start), int(end), None, dates)
    return WeeklyTime(int(day), int(start), int(end), frozenset(map(int, when.split(","))) if when else None)


def rows_of(problem: Problem, kind: str) -> dict[str, Fields]:
    return {room.id: room_fields(room) for room in problem.rooms} if kind == ROOM else single_classes(problem)


def remembered(memory: Memory, kind: str) -> dict[str, Fields]:
    return {entry[len(kind) + 1 :]: said for entry, said in memory.items() if entry.startswith(f"{kind}:")}


def names_in_files(memory: Memory, kind: str) -> dict[str, str]:
    """What the files call each room or class that they have given, by its code in the term."""
    names = memory.get(f"{kind} names", {})
    return {code: names.get(code, code) for code in remembered(memory, kind)}


def file_names(memory: Memory, problem: Problem) -> Renames:
    """From the term's codes to those that its files use."""
    moves = []
    for kind in KINDS:
        names = memory.get(f"{kind} names")
        codes = rows_of(problem, kind) if names else {}
        moves.append(making_way({code: name for code, name in (names or {}).items() if code in codes}, codes))
    return Renames(*moves)


def references_of(memory: Memory, problem: Problem) -> dict[str, str]:
    """The class for each reference. Those that were copied from another term may be other classes' by now."""
    own = {
        given["reference"]: code
        for code, given in single_classes(problem).items()
        if given["reference"] and memory.get(f"{CLASS}:{code}") != {}
    }
    return own | memory.get(REFERENCES, {})


def former_names(memory: Memory) -> Renames:
    """From codes that the term once used to today's."""
    return Renames(*(memory.get(f"former {kind}", {}) for kind in KINDS))


def renamed(memory: Memory, renames: Renames) -> Memory:
    """After rows of the term have been renamed. What the files call them stays the same."""
    if not renames:
        return memory
    found: Memory = {}
    for entry, said in memory.items():
        kind, _colon, name = entry.partition(":")
        if kind in KINDS:
            found[f"{kind}:{renames.of(kind).get(name, name)}"] = renames.fields(said)
        elif kind == "meetings":
            found[f"meetings:{renames.klass(name)}"] = {time: renames.fields(one) for time, one in said.items()}
        elif kind == "profile" or entry in ("room keys", CLOSURES):
            found[entry] = {renames.room(room): value for room, value in said.items()}
        elif entry in ("derived", "class keys"):
            found[entry] = {renames.klass(code): value for code, value in said.items()}
        elif entry == REFERENCES:
            found[entry] = {reference: renames.klass(code) for reference, code in said.items()}
        else:
            found[entry] = said
    for kind in KINDS:
        moves = renames.of(kind)
        names = ((moves.get(code, code), name) for code, name in names_in_files(memory, kind).items())
        found[f"{kind} names"] = {code: name for code, name in names if code != name}
        former = {old: moves.get(code, code) for old, code in memory.get(f"former {kind}", {}).items()}
        found[f"former {kind}"] = {old: code for old, code in (former | moves).items() if old != code}
    return found


def up_to_date(memory: Memory, problem: Problem, keys: Keys) -> Memory:
    """With the codes that its rows have now. A row that was deleted and typed again under its code is the same."""
    moves = []
    for kind in KINDS:
        said, stored = remembered(memory, kind), memory.get(f"{kind} keys", {})
        code_of = {key: code for code, key in keys.of(kind).items()}
        found = {code: code_of[key] for code, key in stored.items() if key in code_of and code in said}
        if lost := [code for code in said if code not in stored and code not in keys.of(kind)] if code_of else []:
            others = {code: given for code, given in rows_of(problem, kind).items() if code not in said}
            found = _renamed_unseen({code: said[code] for code in lost}, others, set(found.values())) | found
            found |= _renamed_and_edited(
                said, [code for code in lost if code not in found], others, keys.of(kind), found
            )
        moves.append(making_way(found, said))
    return renamed(memory, Renames(*moves))


def _renamed_unseen(lost: dict[str, Fields], others: dict[str, Fields], taken: set[str]) -> dict[str, str]:
    """Where no key was stored, a row that no file gave is the lost one if it alone has all of that one's values."""
    found: dict[str, str] = {}
    shapes = {tuple(sorted(said)) for said in lost.values() if said}
    for names in sorted(shapes):
        wanted = {code: repr([said[name] for name in names]) for code, said in lost.items() if said.keys() == {*names}}
        offered = {
            code: repr([comparable(given.get(name)) for name in names])
            for code, given in others.items()
            if code not in taken
        }
        counts = Counter(wanted.values()), Counter(offered.values())
        only = {values: code for code, values in offered.items() if counts[0][values] == counts[1][values] == 1}
        found |= {code: only[values] for code, values in wanted.items() if values in only}
        taken = taken | set(found.values())
    return found


def _renamed_and_edited(
    said: dict[str, Fields], lost: list[str], others: dict[str, Fields], keys: Mapping[str, int], found: dict[str, str]
) -> dict[str, str]:
    """An import stored its rows in the order of `said`, so a lost one's key is next to its neighbour's."""
    free = {keys[code]: code for code in others if code in keys and code not in found.values()}
    known = {code: keys[now] for code in said if (now := found.get(code, code)) in keys}
    renamed = {}
    for order, step in ((list(said), 1), (list(said)[::-1], -1)):
        for neighbour, code in pairwise(order):
            if code in lost and code not in known and (other := free.get(known.get(neighbour, -1) + step)):
                # A row typed just after the import has the next key too, so most values must be the same.
                same = [value == comparable(others[other].get(name)) for name, value in said[code].items()]
                between = step == -1 or keys[other] < max(known.values())
                if between or sum(same) * 2 >= len(same):
                    renamed[code], known[code] = free.pop(keys[other]), keys[other]
    return renamed


def with_keys(memory: Memory, keys: Keys, places: Mapping[tuple[str, str], int]) -> Memory:
    """Once the term is stored. `places` gives a meeting's position by its class and its entry of `time_keys`."""
    found = dict(memory)
    for kind in KINDS:
        stored, rows = memory.get(f"{kind} keys", {}), keys.of(kind)
        # No row has the key 0, which tells one that has been deleted from one whose key was never stored.
        found[f"{kind} keys"] = {code: rows.get(code, stored.get(code, 0)) for code in remembered(memory, kind)}
    for code in {code for code, _time in places}:
        found[f"meetings:{code}"] = {
            time: said | {"key": keys.meetings[places[code, time]]} if (code, time) in places else said
            for time, said in memory[f"meetings:{code}"].items()
        }
    return found


def for_a_copy(memory: Memory, keys: Keys) -> Memory:
    """A new term knows what the files call its rooms and classes, but the last term's values and edits bind nothing."""
    found: Memory = {RENAMED: memory[RENAMED]} if RENAMED in memory else {}
    for kind in KINDS:
        rows = keys.of(kind)
        found |= {f"{kind}:{code}": {} for code in rows}
        found[f"{kind} keys"] = dict(rows)
        found[f"{kind} names"] = {code: name for code, name in memory.get(f"{kind} names", {}).items() if code in rows}
    return found


def with_new_name(memory: Memory, what: str, old: str, new: str) -> Memory:
    """The files will go on using the old name, also for classes that are yet to come."""
    earlier = memory.get(RENAMED, {})
    names = {name: new if now == old else now for name, now in earlier.get(what, {}).items()} | {old: new}
    return memory | {RENAMED: earlier | {what: {name: now for name, now in names.items() if name != now}}}


def forget_class(memory: Memory, code: str) -> None:
    for entry in (f"{CLASS}:{code}", f"meetings:{code}"):
        memory.pop(entry, None)
