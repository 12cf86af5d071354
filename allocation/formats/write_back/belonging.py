"""Whether a file's classes are the term's. Student systems use their numbers and codes again in every term."""

from dataclasses import dataclass, replace

from allocation.formats.errors import quoted
from allocation.formats.identity.matching import Matching, bookings_by_class, match, stated_meetings
from allocation.formats.identity.memory import Keys, Memory, former_names, names_in_files, time_of
from allocation.formats.identity.renames import CLASS
from allocation.formats.patch import Fields, Patch, hour_of, single_classes
from allocation.formats.sheets.languages.words import fold
from solvers.problem import Problem
from solvers.text import gettext as _


@dataclass(frozen=True)
class Belonging:
    """`strangers` gives, by their codes in the file, the term's class that each only seems to be.

    `matching` leaves those out. `doubt` says why the whole file may be another term's, or is empty.
    """

    matching: Matching
    strangers: dict[str, str]
    doubt: str


def belonging(problem: Problem, patch: Patch, memory: Memory, keys: Keys) -> Belonging:
    """A class is another if two of its code, title and times are neither the term's nor what its files last said."""
    matching, stated = match(problem, patch, memory, keys), stated_meetings(patch)
    singles, booking = single_classes(problem), bookings_by_class(problem)
    names, former = names_in_files(memory, CLASS), former_names(memory).classes
    timed = {name: {hour_of(one.time) for one in own.meetings} for name, own in stated.items() if own.meetings}
    strangers, agreeing = {}, 0
    for name, hours in timed.items():
        if (code := matching.classes.get(name)) is None:
            continue
        known = [one.time for one in problem.classes[booking[code]].meetings]
        known += map(time_of, memory.get(f"meetings:{code}", ()))
        said = singles[code], memory.get(f"{CLASS}:{code}", {})
        given = patch.derived.get(name, {}) | patch.classes.get(name, {})
        other_code = name not in (code, names.get(code)) and former.get(name) != code
        # A bare number may serve as the code, and then only the course tells one class from another.
        other_code |= _differs(given, said, "course")
        other_title = _differs(given, said, "name", "instructors")
        other_times = bool(known) and hours.isdisjoint(map(hour_of, known))
        if other_code + other_title + other_times >= 2:
            strangers[name] = " ".join(filter(None, (code, singles[code]["name"])))
        elif not (other_code or other_title or other_times):
            agreeing += 1
    own = replace(
        matching,
        classes={name: code for name, code in matching.classes.items() if name not in strangers},
        meetings=matching.meetings | {name: [None] * len(matching.meetings[name]) for name in strangers},
    )
    in_term = sum(bool(problem.classes[at].meetings) for at in booking.values())
    return Belonging(own, strangers, _doubt(patch, memory, agreeing, len(timed), in_term))


def _differs(given: Fields, known: tuple[Fields, ...], *keys: str) -> bool:
    """By the first of these fields that both sides have."""

    def names(fields: Fields, key: str) -> set[str]:
        value = fields.get(key) or ()
        return set(map(fold, [value] if isinstance(value, str) else value))

    for key in keys:
        theirs, ours = names(given, key), {name for fields in known for name in names(fields, key)}
        if theirs and ours:
            return theirs.isdisjoint(ours)
    return False


def _doubt(patch: Patch, memory: Memory, agreeing: int, in_file: int, in_term: int) -> str:
    """A file may hold one department of the term, or the term one department of the file."""
    imported = memory.get("history", {}).get("term")
    if patch.term and imported and fold(patch.term) != fold(imported):
        message = _("This file is of the term %(given)s, but the classes here were imported from %(imported)s.")
        return message % {"given": quoted(patch.term), "imported": quoted(imported)}
    if agreeing * 2 < min(in_file, in_term):
        message = _("This file may be another term's. Classes that match this term: %(count)s of %(all)s.")
        return message % {"count": agreeing, "all": in_file}
    return ""
