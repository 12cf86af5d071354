"""Storing, naming, duplicating and comparing allocations. A solve makes a new one and overwrites none."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.domain.data.extraction import extract
from allocation.domain.locking import locked, note
from allocation.domain.timetables.comparing import Difference, differences
from allocation.domain.timetables.pins import Pins, own_pins_of, set_own_pins, with_own_pins
from allocation.domain.timetables.timetable import Timetable, lay_over
from allocation.domain.timetables.wording import CostLine, cost_lines
from allocation.models import Allocation, DataChange, Meeting, Placement, Room, Term
from allocation.models.allocations import weight_fields
from allocation.models.limits import CODE_LENGTH
from solvers.cost import DEFAULT_WEIGHTS, Weights
from solvers.facts import Facts, Likeness, facts_of, likeness
from solvers.measures import Side, cautions


def create_allocation(
    term: Term,
    name: str,
    rooms: Mapping[int, int | None],
    *,
    by: User | None,
    origin: Allocation.Origin,
    weights: Weights = DEFAULT_WEIGHTS,
    wishes_digest: str = "",
    own_pins: Pins | None = None,
    source: Allocation | None = None,
    source_change: int = 0,
) -> Allocation:
    """`rooms` gives room keys by meeting key. Meetings and rooms that have since been deleted are passed over.

    With `own_pins`, even if there are none yet, it is a copy: its changes of pins stay in it.
    """
    with locked(term):
        allocation = Allocation.objects.create(
            term=term,
            name=name[:CODE_LENGTH],
            origin=origin,
            created_by=by,
            wishes_digest=wishes_digest,
            has_own_pins=own_pins is not None,
            source=source,
            source_change=source_change,
            **weight_fields(weights),
        )
        meetings = set(Meeting.objects.filter(course_class__term=term).values_list("id", flat=True))
        existing = set(Room.objects.filter(term=term).values_list("id", flat=True))
        Placement.objects.bulk_create(
            Placement(allocation=allocation, meeting_id=meeting, room_id=room)
            for meeting, room in rooms.items()
            if meeting in meetings and (room is None or room in existing)
        )
        if own_pins:
            set_own_pins(allocation, {key: pin for key, pin in own_pins.items() if not pin[0] or pin[0] in existing})
        note(term, by, DataChange.Action.ADDED, allocation)
    return allocation


def duplicate(allocation: Allocation, *, by: User, name: str = "") -> Allocation:
    name = name or _("Copy of %(name)s") % {"name": allocation.name}
    with locked(allocation.term):
        return create_allocation(
            allocation.term,
            name,
            dict(allocation.placements.values_list("meeting", "room")),
            by=by,
            origin=Allocation.Origin.COPIED,
            weights=allocation.weights,
            wishes_digest=allocation.wishes_digest,
            own_pins=own_pins_of([allocation])[allocation.pk],
            source=allocation,
            source_change=last_change(allocation),
        )


def last_change(allocation: Allocation) -> int:
    """The key of its latest change by hand, or 0."""
    return allocation.changes.values_list("pk", flat=True).first() or 0


def rename(allocation: Allocation, name: str, *, by: User) -> None:
    allocation.name = name
    allocation.clean_fields()
    with locked(allocation.term):
        Allocation.objects.filter(pk=allocation.pk).update(name=name)
        note(allocation.term, by, DataChange.Action.EDITED, allocation)


def working_allocation(term: Term) -> Allocation | None:
    """The one last made or edited."""
    return term.allocation_set.order_by("-updated_at", "-id").first()


def draft_made_here(term: Term) -> Allocation | None:
    """The working allocation, unless it is only what a file said."""
    draft = working_allocation(term)
    return draft if draft and not is_as_imported(draft) else None


def is_as_imported(allocation: Allocation) -> bool:
    return allocation.origin == Allocation.Origin.IMPORTED and not last_change(allocation)


def keep_working_on(allocation: Allocation) -> None:
    Allocation.objects.filter(pk=allocation.pk).update(updated_at=timezone.now())


def timetables_of(term: Term, allocations: Iterable[Allocation]) -> list[tuple[Allocation, Timetable]]:
    allocations, snapshot = list(allocations), extract(term)
    rooms: dict[int, dict[int, int | None]] = defaultdict(dict)
    for key, meeting, room in Placement.objects.filter(allocation__in=allocations).values_list(
        "allocation", "meeting", "room"
    ):
        rooms[key][meeting] = room
    own = own_pins_of(allocations)
    return [(one, lay_over(with_own_pins(snapshot, own[one.pk]), rooms[one.pk], one.weights)) for one in allocations]


@dataclass(frozen=True)
class Comparison:
    """Both sides are scored with the second's weights, since costs under different weights do not compare."""

    first: Timetable
    second: Timetable
    differences: list[Difference]

    @property
    def lines(self) -> list[tuple[CostLine, CostLine, float]]:
        pairs = zip(cost_lines(self.first), cost_lines(self.second), strict=True)
        return [(first, second, second.cost - first.cost) for first, second in pairs]

    @property
    def cost_change(self) -> float:
        return self.second.score.cost - self.first.score.cost

    @cached_property
    def cautions(self) -> list[str]:
        """Why the costs do not say which is better. With none, they do."""
        first, second = (Side(one.score, len(one.broken)) for one in (self.first, self.second))
        return cautions(self.second.problem, first, second)

    @property
    def first_facts(self) -> Facts:
        return facts_of(self.first.problem, self.first.assignment)

    @property
    def second_facts(self) -> Facts:
        return facts_of(self.second.problem, self.second.assignment)

    @property
    def likeness(self) -> Likeness:
        return likeness(self.second.problem, self.first.assignment, self.second.assignment)


def compare(first: Allocation, second: Allocation) -> Comparison:
    (_first, before), (_second, after) = timetables_of(first.term, [first, second])
    return Comparison(replace(before, weights=after.weights), after, differences(before, after))
