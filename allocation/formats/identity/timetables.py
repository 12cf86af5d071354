"""A timetable of ours gives rooms to the term's meetings. It is no word on what the classes are."""

from dataclasses import dataclass, field, replace

from allocation.formats.errors import Issue, quoted
from allocation.formats.identity.matching import Matching, bookings_by_class
from allocation.formats.identity.pairing import Sketch, best_pairs
from allocation.formats.patch import Patch, hour_of
from solvers.problem import Problem
from solvers.text import gettext as _


@dataclass
class Placed:
    """`rooms` gives the term's code for a room, or None, by a meeting's position. `unmatched` rows give none."""

    rooms: dict[int, str | None] = field(default_factory=dict)
    unmatched: list[Issue] = field(default_factory=list)
    outdated: list[Issue] = field(default_factory=list)


def place(problem: Problem, patch: Patch, matching: Matching) -> Placed:
    """A row is a meeting's if the class still meets on that day at those hours."""
    placed, booking = Placed(), bookings_by_class(problem)
    for name, stated in patch.meetings.items():
        if (code := matching.classes.get(name)) is None:
            continue
        klass, rows = problem.classes[booking[code]], patch.timetable.get(name, {})
        span = problem.meetings_of[booking[code]]
        for hour in dict.fromkeys(hour_of(meeting.time) for meeting in stated.meetings):
            held = {at: _sketch(problem, at) for at in span if hour_of(problem.meetings[at].time) == hour}
            given = {
                at: Sketch(one.time, one.needs) for at, one in enumerate(stated.meetings) if hour_of(one.time) == hour
            }
            pairs = best_pairs(held, given)
            for index, position in pairs.items():
                room = stated.current[index]
                placed.rooms[position] = placed.rooms.get(position) or (room and matching.rooms.get(room, room))
            if len(pairs) < len(given):
                message = _("%(class)s no longer meets on %(time)s.")
                facts = {"class": quoted(name), "time": next(iter(given.values())).time}
                placed.unmatched.append(replace(rows.get(hour, Issue("")), message=message % facts))
        enrolled = next(one.enrolled for one in klass.members or (klass,) if one.id == code)
        students = patch.classes.get(name, {}).get("enrolled", enrolled)
        if rows and students != enrolled:
            message = _("%(class)s has %(now)s students now, and not %(then)s. The term's number stays.")
            numbers = {"class": quoted(name), "now": enrolled, "then": students}
            placed.outdated.append(replace(next(iter(rows.values())), message=message % numbers))
    return placed


def _sketch(problem: Problem, meeting: int) -> Sketch:
    return Sketch(problem.meetings[meeting].time, problem.meetings[meeting].needs)


def only_new(patch: Patch, matching: Matching, classes: set[str]) -> Patch:
    """Without all that the term has, or has deleted. Of the classes that it lacks, `classes` are kept."""
    rooms = patch.rooms.keys() - matching.rooms.keys() - matching.deleted.rooms.keys()
    kept = {name: given for name, given in patch.classes.items() if name in classes}
    return Patch(
        patch.name,
        {name: given for name, given in patch.rooms.items() if name in rooms},
        {name: given if given.get("joined_to") in kept else given | {"joined_to": ""} for name, given in kept.items()},
        {name: stated for name, stated in patch.meetings.items() if name in kept},
        rules=None,
        added_rules=patch.added_rules,
        is_ours=True,
    )
