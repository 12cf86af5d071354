"""Choose the part of a term to solve, and say what had to move outside it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from solvers.diagnosis.broken import broken_by_meeting
from solvers.problem import NO_ROOM, Assignment, Problem
from solvers.rules import explain
from solvers.text import gettext as _
from solvers.text import ngettext


def select_meetings(
    problem: Problem,
    assignment: Assignment,
    *,
    classes: Iterable[str] = (),
    profiles: Iterable[str] = (),
    buildings: Iterable[str] = (),
) -> frozenset[int]:
    """The meetings of these classes and profiles and those now in these buildings, for `Options.movable`.

    Any member's id chooses a joined class.
    """
    classes, profiles, buildings = set(classes), set(profiles), set(buildings)
    members = {member.id: index for index, klass in enumerate(problem.classes) for member in klass.members}
    class_index = members | problem.class_index
    _refuse_unknown(classes, class_index, profiles, problem, buildings)
    chosen = {class_index[klass] for klass in classes}
    chosen.update(klass for profile in profiles for klass in problem.classes_of_profile[problem.profile_index[profile]])
    housed = (m for m, room in enumerate(assignment) if room != NO_ROOM and problem.rooms[room].building in buildings)
    return frozenset(housed).union(*(problem.meetings_of[klass] for klass in chosen))


def _refuse_unknown(
    classes: set[str], known_classes: Collection[str], profiles: set[str], problem: Problem, buildings: set[str]
) -> None:
    errors = []
    if unknown := classes.difference(known_classes):
        errors.append((ngettext("There is no class %(ids)s.", "There are no classes %(ids)s.", len(unknown)), unknown))
    if unknown := profiles.difference(problem.profile_index):
        errors.append(
            (ngettext("There is no profile %(ids)s.", "There are no profiles %(ids)s.", len(unknown)), unknown)
        )
    if unknown := buildings.difference(room.building for room in problem.rooms):
        errors.append(
            (ngettext("There is no building %(ids)s.", "There are no buildings %(ids)s.", len(unknown)), unknown)
        )
    if errors:
        raise ValueError(
            " ".join(text % {"ids": ", ".join(f'"{name}"' for name in sorted(ids))} for text, ids in errors)
        )


@dataclass(frozen=True, slots=True)
class Displaced:
    """A meeting outside the part, which could not stay in its room. `new_room` is empty if it got none."""

    meeting: int
    label: str
    old_room: str
    new_room: str
    reason: str

    def __str__(self) -> str:
        if self.new_room:
            message = _("%(meeting)s moved from %(old)s to %(new)s: %(reason)s")
        else:
            message = _("%(meeting)s left %(old)s and has no room: %(reason)s")
        return message % {"meeting": self.label, "old": self.old_room, "new": self.new_room, "reason": self.reason}


def displaced(problem: Problem, before: Assignment, after: Assignment, part: Collection[int]) -> list[Displaced]:
    """No result breaks a hard rule, so solving a part also moves the other meetings that broke one."""
    moved = [one for one in problem.to_place if one not in part and before[one] not in (NO_ROOM, after[one])]
    broken = broken_by_meeting(problem, before) if moved else {}
    return [
        Displaced(
            meeting,
            problem.label(meeting),
            problem.rooms[before[meeting]].id,
            "" if after[meeting] == NO_ROOM else problem.rooms[after[meeting]].id,
            " ".join(explain(problem, violation) for violation in broken.get(meeting, ())),
        )
        for meeting in moved
    ]
