"""Changing an allocation by hand. Each change is all or nothing, is recorded, and can be undone."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.domain.data.extraction import extract
from allocation.domain.errors import Refused, Stale
from allocation.domain.locking import locked, note
from allocation.domain.timetables.history import Seat, Step, steps_of, stored
from allocation.domain.timetables.pins import differing, pin_in, set_own_pins, set_term_pins
from allocation.domain.timetables.timetable import Timetable, timetable_of
from allocation.models import Allocation, Change, DataChange, Meeting, Placement
from solvers.diagnosis.turnover import turnover_remedy
from solvers.manual.occupancy import Board, Moves
from solvers.problem import NO_ROOM, Problem
from solvers.rules import Rule, Violation, clash, explain, is_waivable, shortcomings


def move(
    allocation: Allocation,
    rooms: Mapping[int, int | None],
    *,
    by: User,
    seen_version: int,
    pin: Collection[int] = (),
    unpin: Collection[int] = (),
    exception: str = "",
) -> Change:
    """Give meetings rooms, by key, all at once; or raise `Refused` with every reason.

    A pin goes along with its meeting, and `pin` and `unpin` name the meetings that gain or lose one. With an
    `exception` note, a room that breaks only rules that may be waived is accepted, and the meeting is pinned there.
    """
    with editing(allocation, seen_version) as timetable:
        moves = _positions(timetable, rooms)
        pinning = dict.fromkeys(unpin, False) | dict.fromkeys(pin, True)
        seats = {
            meeting: _new_seat(timetable, meeting, room, pinning.get(key), exception.strip())
            for key, (meeting, room) in zip(rooms, moves.items(), strict=True)
        }
        if all(seat == seat_of(timetable, meeting) for meeting, seat in seats.items()):
            raise Refused(_("That would change nothing."))
        _refuse(timetable, _broken_by(timetable, seats))
        return record(allocation, timetable, dict(zip(rooms, seats.values(), strict=True)), by, Change.Kind.EDIT)


def reasons_against(timetable: Timetable, seats: Mapping[int, Seat]) -> dict[int, list[str]]:
    """Why meetings cannot take these seats all at once. Both are by meeting key."""
    snapshot = timetable.snapshot
    found: dict[int, list[str]] = {}
    for one in _broken_by(timetable, {snapshot.meeting_at[key]: seat for key, seat in seats.items()}):
        reasons = found.setdefault(snapshot.meeting_keys[one.meeting], [])
        if (reason := explain(snapshot.problem, one)) not in reasons:
            reasons.append(reason)
    return found


def record(
    allocation: Allocation, timetable: Timetable, seats: Mapping[int, Seat], by: User | None, kind: Change.Kind
) -> Change:
    """Inside `editing`: give meetings, by key, seats that have been checked."""
    at = timetable.snapshot.meeting_at
    steps = [_step(timetable, at[key], seat) for key, seat in seats.items() if seat != seat_of(timetable, at[key])]
    allocation.changes.filter(state=Change.State.UNDONE).update(state=Change.State.FINAL)
    return _apply(allocation, timetable, steps, by, kind)


def refuse_rival_pins(timetable: Timetable, seats: Mapping[int, Seat]) -> None:
    """`seats` is by meeting key."""
    for key, seat in seats.items():
        if timetable.problem.needs_room(meeting := timetable.snapshot.meeting_at[key]):
            _refuse(timetable, _rival_pins(timetable, {meeting: seat}, _moves(timetable, {meeting: seat})))


def _moves(timetable: Timetable, seats: dict[int, Seat]) -> dict[int, int]:
    room_at = timetable.snapshot.room_at
    return {meeting: NO_ROOM if seat.room is None else room_at[seat.room] for meeting, seat in seats.items()}


def _broken_by(timetable: Timetable, seats: dict[int, Seat]) -> list[Violation]:
    moves = _moves(timetable, seats)
    # Merely taking a pin away is always allowed, even where the meeting breaks a rule.
    checked = {
        meeting: room
        for meeting, room in moves.items()
        if room != timetable.assignment[meeting] or seats[meeting].pinned
    }
    for broken in (timetable.board.obstacles(checked), _rival_pins(timetable, seats, moves)):
        if refused := [one for one in broken if not _is_accepted(timetable.problem, one, seats)]:
            return refused
    return _turnovers_restored(timetable, seats, checked)


def _is_accepted(problem: Problem, violation: Violation, seats: dict[int, Seat]) -> bool:
    return bool(seats[violation.meeting].exception) and is_waivable(problem, violation)


def _turnovers_restored(timetable: Timetable, seats: dict[int, Seat], moves: Moves) -> list[Violation]:
    """An exception cuts a turnover short only while both pins stay, so the moves are judged with the new pins too."""
    if not timetable.problem.policy.turnovers:
        return []
    wanted = {timetable.snapshot.meeting_keys[one]: (seat.pinned, seat.exception) for one, seat in seats.items()}
    if not (pins := differing(timetable.snapshot, wanted)):
        return []
    board = Board(timetable.snapshot.with_pins(pins).problem, timetable.assignment)
    return [violation for violation in board.obstacles(moves) if violation.rule is Rule.TURNOVER]


def whole_class(allocation: Allocation, meeting_key: int, room_key: int | None) -> dict[int, int | None]:
    """The moves that put this meeting in a room, with all of its class's others that are not held elsewhere."""
    siblings = Meeting.objects.filter(course_class__term=allocation.term_id, course_class__meetings=meeting_key)
    return dict.fromkeys([meeting_key, *siblings.filter(elsewhere="").values_list("id", flat=True)], room_key)


def next_to_undo(allocation: Allocation) -> Change | None:
    return allocation.changes.filter(state=Change.State.DONE).first()


def next_to_redo(allocation: Allocation) -> Change | None:
    return allocation.changes.filter(state=Change.State.UNDONE).last()


def undo(allocation: Allocation, *, by: User, seen_version: int) -> Change:
    return _replay(allocation, by, seen_version, Change.Kind.UNDO)


def redo(allocation: Allocation, *, by: User, seen_version: int) -> Change:
    return _replay(allocation, by, seen_version, Change.Kind.REDO)


def _replay(allocation: Allocation, by: User, seen_version: int, kind: Change.Kind) -> Change:
    undoing = kind is Change.Kind.UNDO
    with editing(allocation, seen_version) as timetable:
        change = next_to_undo(allocation) if undoing else next_to_redo(allocation)
        if change is None:
            raise Refused(_("There is nothing to undo.") if undoing else _("There is nothing to redo."))
        steps = [step.reversed() if undoing else step for step in steps_of(change)]
        try:
            _check_replay(timetable, steps, undoing)
        except Refused as refusal:
            # Set aside, or it would stand for ever in front of the changes before it.
            reasons, change.state = refusal.reasons, Change.State.FINAL
            change.save(update_fields=["state"])
        else:
            change.state = Change.State.UNDONE if undoing else Change.State.DONE
            change.save(update_fields=["state"])
            return _apply(allocation, timetable, steps, by, kind)
    raise Refused(*reasons, _("That step has been skipped."))


def _check_replay(timetable: Timetable, steps: list[Step], undoing: bool) -> None:
    moves = _positions(timetable, {step.meeting: step.after.room for step in steps})
    clashed = set()
    for meeting, step in zip(moves, steps, strict=True):
        pin_is_gone = step.after.pinned is not None and step.after.pinned not in timetable.snapshot.room_at
        if seat_of(timetable, meeting) != step.before or pin_is_gone:
            raise Refused(
                _("%(meeting)s has been changed elsewhere since.") % {"meeting": timetable.problem.label(meeting)}
            )
        if undoing and step.clashed:
            clashed.add(meeting)
    seats = {
        meeting: step.after for meeting, step in zip(moves, steps, strict=True) if step.after.pinned == step.after.room
    }
    obstacles = timetable.board.obstacles(moves) + _rival_pins(timetable, seats, moves)
    _refuse(timetable, [one for one in obstacles if one.rule is Rule.DOUBLE_BOOKED and one.meeting not in clashed])


@contextmanager
def editing(allocation: Allocation, seen_version: int) -> Iterator[Timetable]:
    """The allocation under the term's lock, provided that it is still at `seen_version`."""
    extract(allocation.term)  # Read the term before the lock is taken, so that others wait less.
    with locked(allocation.term):
        version = Allocation.objects.filter(pk=allocation.pk).values_list("version", flat=True).first()
        if version != seen_version:
            raise Stale(_("This allocation or its data has changed since you loaded it, so your change was not made."))
        allocation.version = seen_version
        yield timetable_of(allocation)


def _positions(timetable: Timetable, rooms: Mapping[int, int | None]) -> dict[int, int]:
    snapshot, moves = timetable.snapshot, {}
    for meeting_key, room_key in rooms.items():
        if meeting_key not in snapshot.meeting_at or (room_key is not None and room_key not in snapshot.room_at):
            raise Stale(_("That meeting or room is no longer in this term."))
        meeting = snapshot.meeting_at[meeting_key]
        if not snapshot.problem.needs_room(meeting):
            raise Refused(_why_no_room(snapshot.problem, meeting))
        moves[meeting] = NO_ROOM if room_key is None else snapshot.room_at[room_key]
    return moves


def _why_no_room(problem: Problem, meeting: int) -> str:
    if place := problem.meetings[meeting].elsewhere:
        reason = _("The meeting is held in %(place)s, so it needs no room.") % {"place": place}
        return f"{problem.label(meeting)}: {reason}"
    return _("%(name)s has no students, so it needs no room.") % {"name": problem.owner(meeting).id}


def seat_of(timetable: Timetable, meeting: int) -> Seat:
    snapshot = timetable.snapshot
    return Seat(snapshot.room_key(timetable.assignment[meeting]), *pin_in(snapshot, snapshot.meeting_keys[meeting]))


def _new_seat(timetable: Timetable, meeting: int, room: int, pin: bool | None, exception: str) -> Seat:
    old, key = seat_of(timetable, meeting), timetable.snapshot.room_key(room)
    if key is None:
        return Seat(None, None, "")
    if exception and shortcomings(timetable.problem, meeting, room):
        return Seat(key, key, exception)
    if not (bool(old.pinned) if pin is None else pin):
        return Seat(key, None, "")
    return Seat(key, key, old.exception if old.pinned == key else "")


def _rival_pins(timetable: Timetable, seats: dict[int, Seat], moves: Moves) -> list[Violation]:
    """Pins belong to the term, so one made in another allocation can hold a room that looks free in this one."""
    problem = timetable.problem
    return [
        clash(problem, meeting, moves[meeting], other)
        for meeting, seat in seats.items()
        if seat.pinned
        for other in problem.to_place
        if (pinned := problem.meetings[other].pinned_room) and other not in moves
        if timetable.board.collide(meeting, moves[meeting], other, problem.room_index[pinned])
    ]


def _refuse(timetable: Timetable, broken: list[Violation]) -> None:
    if broken:
        problem = timetable.problem
        reasons = [f"{problem.label(one.meeting)}: {explain(problem, one)}" for one in broken]
        if all(one.rule is Rule.TURNOVER for one in broken):
            reasons += [turnover_remedy(problem, one) for one in broken]
        raise Refused(*dict.fromkeys(reasons))


def _step(timetable: Timetable, meeting: int, seat: Seat) -> Step:
    problem, snapshot, old = timetable.problem, timetable.snapshot, timetable.room_of(meeting)
    time = problem.meetings[meeting].time
    obstacles = timetable.board.obstacles({meeting: timetable.assignment[meeting]})
    return Step(
        meeting=snapshot.meeting_keys[meeting],
        before=seat_of(timetable, meeting),
        after=seat,
        class_code=problem.owner(meeting).id,
        time=[time.day, time.start, time.end],
        from_code=old.id if old else "",
        to_code=problem.rooms[snapshot.room_at[seat.room]].id if seat.room else "",
        clashed=any(one.rule is Rule.DOUBLE_BOOKED for one in obstacles),
    )


def _changed_pins(steps: list[Step]) -> dict[int, tuple[int | None, str]]:
    return {
        step.meeting: (step.after.pinned, step.after.exception)
        for step in steps
        if (step.before.pinned, step.before.exception) != (step.after.pinned, step.after.exception)
    }


def _apply(
    allocation: Allocation, timetable: Timetable, steps: list[Step], by: User | None, kind: Change.Kind
) -> Change:
    for step in steps:
        Placement.objects.update_or_create(
            allocation=allocation, meeting_id=step.meeting, defaults={"room_id": step.after.room}
        )
    if (pins := _changed_pins(steps)) and allocation.has_own_pins:
        set_own_pins(allocation, pins)
    elif pins:
        set_term_pins(allocation, timetable.snapshot, pins)
        # These pins belong to the term, so their history must outlive this allocation.
        for step in steps:
            if step.meeting in pins:
                _note_pin(allocation, timetable, step, by)
    allocation.version += 1
    Allocation.objects.filter(pk=allocation.pk).update(version=allocation.version, updated_at=timezone.now())
    state = Change.State.FINAL if kind in (Change.Kind.UNDO, Change.Kind.REDO) else Change.State.DONE
    return Change.objects.create(allocation=allocation, by=by, kind=kind, state=state, steps=stored(steps))


def _note_pin(allocation: Allocation, timetable: Timetable, step: Step, by: User | None) -> None:
    action = DataChange.Action.PINNED if step.after.pinned else DataChange.Action.UNPINNED
    seat = step.after if step.after.pinned else step.before
    # The pin's room, which this allocation may never have given the meeting.
    room = timetable.problem.rooms[timetable.snapshot.room_at[seat.pinned]].id if seat.pinned else ""
    subject = ", ".join(filter(None, [step.class_code, room]))
    note(allocation.term, by, action, f"{subject}: {seat.exception}" if seat.exception else subject)
