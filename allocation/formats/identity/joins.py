"""A join is a group of classes. Which of them the files name first means nothing."""

from dataclasses import replace

from allocation.formats.identity.memory import Memory
from allocation.formats.identity.renames import CLASS
from allocation.formats.patch import Patch, bookings, single_classes
from solvers.problem import Problem


def with_the_terms_leads(patch: Patch, problem: Problem, memory: Memory) -> tuple[Patch, Memory]:
    """Each of the files' groups under the class that leads it in the term, and the memory in the same words.

    All three must use the same codes.
    """
    joins = {code: {"joined_to": given.get("joined_to")} for code, given in patch.classes.items()}
    groups = [codes for codes in bookings(joins).values() if len(codes) > 1]
    if not (groups and problem.classes):
        return patch, memory
    held = {code: given["joined_to"] for code, given in single_classes(problem).items()}
    size = {one.id: len(klass.members) or 1 for klass in problem.classes for one in klass.members or (klass,)}
    said = {code: memory.get(f"{CLASS}:{code}", {}).get("joined_to") for code in {*held, *patch.classes}}
    classes, meetings, memory = dict(patch.classes), dict(patch.meetings), dict(memory)
    for codes in groups:
        lead = max(codes, key=lambda code: (size.get(code, 0), held.get(code) == "", not said[code]))
        if codes[0] in meetings and lead != codes[0]:
            meetings[lead] = meetings.pop(codes[0])
        for code in codes:
            stated = "" if code == lead else lead
            if stated or "joined_to" in classes[code]:
                classes[code] = classes[code] | {"joined_to": stated}
            if code not in held or lead not in held or f"{CLASS}:{code}" not in memory:
                continue
            # The lead is compared with the class that it follows in the term, which the files may have dropped.
            other = (held[code] or code) if code == lead else lead
            if (said[code] or code) == (said[other] or other):
                is_together = (held[code] or code) == (held[other] or other)
                entry = f"{CLASS}:{code}"
                memory[entry] = memory[entry] | {"joined_to": held[code] if is_together else stated}
    return replace(patch, classes=classes, meetings=meetings), memory
