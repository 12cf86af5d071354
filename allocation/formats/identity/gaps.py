"""Rows that were not read. The files' silence about what they stand for does not mean that it has gone."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass, field

from allocation.formats.identity.matching import Matching, bookings_by_class
from allocation.formats.identity.memory import REFERENCES, Memory, file_names, time_of
from allocation.formats.patch import Hour, Patch, Unread, hour_of
from solvers.problem import Problem


@dataclass
class Gaps:
    """`classes` are the term's codes of those that may have lost a row. `other_terms` is for the memory."""

    classes: set[str] = field(default_factory=set)
    other_terms: list[str] = field(default_factory=list)


def find_gaps(problem: Problem, patch: Patch, memory: Memory, matching: Matching) -> Gaps:
    """A row whose code names no class stands for those that miss a meeting at its time, or at any, if it has none.

    A row of another term stands for nothing if it was there before, since most such rows are no mistake.
    """
    gaps = Gaps()
    if not patch.unread:
        return gaps
    missing = _missing(problem, memory, matching)
    missing_at = defaultdict(set)
    for code, hours in missing.items():
        for hour in hours:
            missing_at[hour].add(code)
    spelt = file_names(memory, problem)
    codes = {spelt.klass(code): code for code in bookings_by_class(problem)} | matching.classes
    history = memory.get("history", {})
    seen = set(history.get("other terms", ()))
    for row in patch.unread:
        code = codes.get(row.code) or memory.get(REFERENCES, {}).get(row.reference, "")
        if row.term:
            same_files = history.get("term") == patch.term and f"meetings:{code}" in memory
            if same_files and _digest(row) not in seen and not row.hours.isdisjoint(missing.get(code, ())):
                gaps.classes.add(code)
            else:
                gaps.other_terms.append(_digest(row))
        elif row.is_half:
            if any(hour in row.hours or hour[0] in row.days for hour in missing.get(code, ())):
                gaps.classes.add(code)
        elif code:
            gaps.classes.add(code)
        elif row.hours:
            gaps.classes.update(*(missing_at[hour] for hour in row.hours))
        elif row.code not in patch.classes:
            gaps.classes.update(missing)
    return gaps


def _missing(problem: Problem, memory: Memory, matching: Matching) -> dict[str, set[Hour]]:
    """The classes that the files lack, or of which they lack a meeting or some weeks, with those hours."""
    found = {}
    names = {code: name for name, code in matching.classes.items()}
    for code, booking in bookings_by_class(problem).items():
        if code not in names:
            held = [meeting.time for meeting in problem.classes[booking].meetings]
            found[code] = set(map(hour_of, [*held, *map(time_of, memory.get(f"meetings:{code}", ()))]))
        elif (links := matching.links.get(names[code])) and (links.dropped or links.shortened):
            found[code] = {hour_of(said.time) for said in (*links.dropped, *links.shortened)}
    return found


def _digest(row: Unread) -> str:
    return hashlib.sha256(ascii((row.code, row.term, sorted(row.hours))).encode()).hexdigest()[:10]
