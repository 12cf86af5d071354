"""Whether a term has changed since an export was made of it. The export carries a digest of its rooms and classes."""

import hashlib

from allocation.formats.identity.memory import Memory, comparable
from allocation.formats.patch import MEETING_FIELDS, Patch, room_fields, single_classes
from solvers.problem import Problem

_TAKEN = "export taken"


def digest_of(problem: Problem) -> str:
    """Equal for equal data, in any order. The letter keeps a spreadsheet from taking it for a number."""
    rows = [(room.id, *room_fields(room).values()) for room in problem.rooms]
    rows += [(code, *given.values()) for code, given in single_classes(problem).items()]
    for klass in problem.classes:
        rows += [(klass.id, one.time, *(getattr(one, name) for name in MEETING_FIELDS)) for one in klass.meetings]
    lines = sorted(ascii([comparable(value) for value in row]) for row in rows)
    return "v" + hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]


def is_of_term(patch: Patch, problem: Problem) -> bool:
    return bool(patch.exported_from) and patch.name == problem.name


def is_outdated(patch: Patch, problem: Problem, memory: Memory) -> bool:
    """Importing an edited export changes the term, but does not outdate that file, which may be edited further."""
    if not is_of_term(patch, problem):
        return False
    now = digest_of(problem)
    return now != patch.exported_from and memory.get(_TAKEN, {}).get(patch.exported_from) != now


def with_export_taken(memory: Memory, patch: Patch, after: Problem) -> Memory:
    return memory | {_TAKEN: {patch.exported_from: digest_of(after)}} if patch.exported_from else memory
