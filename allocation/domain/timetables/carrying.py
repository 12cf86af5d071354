"""Changes by hand that were made in an allocation after another was solved or copied from it."""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db.models import Q
from django.utils.translation import gettext as _

from allocation.domain.errors import Refused
from allocation.domain.timetables import editing
from allocation.domain.timetables.allocations import last_change, timetables_of
from allocation.domain.timetables.history import Seat, steps_of
from allocation.domain.timetables.timetable import Timetable
from allocation.models import Allocation, Change

# Each one that lacks something is read whole, and an allocation can be the start of any number of solves.
_RESULTS_SHOWN = 3


@dataclass(frozen=True)
class Missing:
    """`seat` is the meeting's in the source. With `reasons`, it cannot be carried over."""

    meeting: int
    label: str
    seat: Seat
    in_source: str
    in_result: str
    reasons: list[str]


@dataclass(frozen=True)
class Gap:
    """What `result` lacks of the changes made by hand in `source`."""

    source: Allocation
    result: Allocation
    missing: list[Missing]

    @property
    def can_carry(self) -> bool:
        return any(not one.reasons for one in self.missing)


def lacking_in(result: Allocation, *, copies_too: bool = False) -> list[Gap]:
    """From its source, that one's source, and so on. By default the line ends at a duplicate, which may differ."""
    line = list(_line(result, copies_too))
    if not line:
        return []
    later = Q(pk__in=())
    for made, source in line:
        later |= Q(allocation=source, pk__gt=made.source_change)
    changed = set(Change.objects.filter(later).values_list("allocation", flat=True))
    gaps = (
        _gap(source, made.source_change, [one for one, _source in line[: index + 1]])
        for index, (made, source) in enumerate(line)
        if source.pk in changed
    )
    return [gap for gap in gaps if gap.missing]


def not_passed_on(source: Allocation) -> list[Gap]:
    """What the latest allocations solved from this one lack."""
    results = _solved_from(source)
    last = last_change(source) if results else 0
    gaps = (_gap(source, one.source_change, [one]) for one in results if one.source_change < last)
    return [gap for gap in gaps if gap.missing]


def successors(source: Allocation) -> list[tuple[Allocation, int]]:
    """The latest allocations solved from this one that differ from it, each with in how many meetings."""
    if not (results := _solved_from(source)):
        return []
    (_source, ours), *others = timetables_of(source.term, [source, *results])
    counted = ((one, sum(map(operator.ne, ours.assignment, theirs.assignment))) for one, theirs in others)
    return [(one, count) for one, count in counted if count]


def _solved_from(source: Allocation) -> list[Allocation]:
    return list(source.term.allocation_set.filter(source=source, origin=Allocation.Origin.SOLVED)[:_RESULTS_SHOWN])


def _line(result: Allocation, copies_too: bool) -> Iterator[tuple[Allocation, Allocation]]:
    """Each allocation with its source, going back from `result`."""
    everything = result.term.allocation_set.in_bulk() if result.source_id else {}
    made = result
    while (source := everything.pop(made.source_id, None)) and (copies_too or made.origin != Allocation.Origin.COPIED):
        yield made, source
        made = source


def _gap(source: Allocation, since: int, descendants: list[Allocation]) -> Gap:
    """`descendants` runs from the result back to the one made from `source`."""
    result = descendants[0]
    theirs = _touched(source.changes.filter(pk__gt=since))
    ours = _touched(Change.objects.filter(allocation__in=descendants))
    (_source, there), (_result, here) = timetables_of(result.term, [source, result])
    seats = {}
    for key, (last, first_seat) in theirs.items():
        if (meeting := here.snapshot.meeting_at.get(key)) is None or not here.problem.needs_room(meeting):
            continue
        seat = editing.seat_of(there, meeting)
        # A later change in the result settles the matter. A move and its undo leave the solver's choice standing.
        is_news = ours[key][0] < last if key in ours else seat != first_seat
        if is_news and seat != editing.seat_of(here, meeting) and meeting not in there.new:
            seats[key] = seat
    reasons = _reasons_against(here, seats)
    missing = []
    for key, seat in seats.items():
        meeting = here.snapshot.meeting_at[key]
        places = _place(there, meeting), _place(here, meeting)
        missing.append(Missing(key, here.problem.label(meeting), seat, *places, reasons.get(key, [])))
    return Gap(source, result, missing)


def _touched(changes: Iterable[Change]) -> dict[int, tuple[int, Seat]]:
    """By meeting key: the key of its last change, and its seat before the first. `changes` come latest first."""
    found: dict[int, tuple[int, Seat]] = {}
    for change in changes:
        for step in steps_of(change):
            found[step.meeting] = found[step.meeting][0] if step.meeting in found else change.pk, step.before
    return found


def _reasons_against(timetable: Timetable, seats: dict[int, Seat]) -> dict[int, list[str]]:
    """The rest can be taken all at once, as a swap must be. One that stays behind may then be in another's way."""
    found: dict[int, list[str]] = {}
    while refused := editing.reasons_against(timetable, {key: seats[key] for key in seats if key not in found}):
        found |= refused
    return found


def _place(timetable: Timetable, meeting: int) -> str:
    room, wanted = timetable.room_of(meeting), timetable.problem.meetings[meeting]
    if room is None:
        return _("No room")
    if wanted.pinned_room != room.id:
        return room.id
    if wanted.exception:
        return _("%(room)s, as an exception: “%(note)s”") % {"room": room.id, "note": wanted.exception}
    return _("%(room)s, pinned") % {"room": room.id}


def carry_over(result: Allocation, source: Allocation, *, by: User | None, seen_version: int) -> Change:
    """Make in `result` all of the missing changes that break no rule there, as one step that can be undone."""
    with editing.editing(result, seen_version) as timetable:
        gaps = (gap for gap in lacking_in(result, copies_too=True) if gap.source == source)
        if not (seats := {one.meeting: one.seat for gap in gaps for one in gap.missing if not one.reasons}):
            raise Refused(_("There is nothing that can be carried over."))
        return editing.record(result, timetable, seats, by, Change.Kind.CARRIED)


def leave_behind(result: Allocation, source: Allocation, *, seen_version: int) -> None:
    """Stop listing what `result` lacks of `source`, as it stood at `seen_version`."""
    with editing.editing(source, seen_version):
        for made, its_source in _line(result, copies_too=True):
            if its_source == source:
                made.source_change = last_change(source)
                made.save(update_fields=["source_change"])
