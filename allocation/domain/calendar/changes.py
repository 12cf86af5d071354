"""Moving or cancelling a published meeting on some dates. Each step is all or nothing, and can be undone."""

import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.domain import locking
from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.change_list import describe, fingerprint, span_of
from allocation.domain.calendar.options import Choices, Plan, obstacles
from allocation.domain.calendar.spans import Span, held_in, label_of, spans_over, to_change, to_move
from allocation.domain.calendar.uses import Kind, Use, why_in_the_way
from allocation.domain.data.extraction import extract
from allocation.domain.errors import Refused, Stale
from allocation.models import DataChange, DatedChange, Term
from solvers.rules import WAIVABLE, explain

_MOST_REASONS = 6


def move(
    term: Term, rooms: Plan, span: Span, *, by: User, note: str = "", exception: str = "", seen: str = ""
) -> list[DatedChange]:
    """Give meetings rooms, by key, all at once. With an `exception` note, a room that falls short is accepted.

    `seen` is the `fingerprint` of the first meeting, as the user saw it.
    """
    with _writing(term) as agenda:
        choices = Choices(agenda, to_move(_chosen(agenda, list(rooms), span, seen)))
        if not agenda.rooms.current.keys() >= set(rooms.values()):
            raise Stale(_("That meeting or room is no longer in this term."))
        wanted = choices.placed(rooms)
        # The usual room was accepted with the weekly timetable.
        unfit = choices.objections({use.key: rooms[use.key] for use in wanted if use.is_moved})
        problem, exception = choices.timetable.problem, exception.strip()
        refused = [one for one in unfit if not (exception and one.rule in WAIVABLE)]
        _refuse(f"{problem.label(one.meeting)}: {explain(problem, one)}" for one in refused)
        _refuse_no_change(choices.uses, wanted, note)
        _refuse(_reason(agenda, *pair) for pair in obstacles(agenda, wanted))
        short = {choices.timetable.snapshot.meeting_keys[one.meeting] for one in unfit}
        rows = []
        for key, use in {use.key: use for use in wanted}.items():
            moved = {one.date for one in wanted if one.key == key}
            for part in spans_over(moved, (one.date for one in held_in(agenda, key, span)), span):
                rows.append(_row(use, part, as_usual=not use.is_moved, exception=exception if key in short else ""))
        return _record(agenda, rows, by, note)


def cancel(
    term: Term, meeting_keys: Sequence[int], span: Span, *, by: User, note: str = "", seen: str = ""
) -> list[DatedChange]:
    with _writing(term) as agenda:
        uses = _chosen(agenda, meeting_keys, span, seen)
        if all(use.is_cancelled and _keeps_its_note(use, note) for use in uses):
            raise Refused(_("That would change nothing."))
        rows = {use.key: _row(replace(use, room=None), span) for use in uses}
        return _record(agenda, list(rows.values()), by, note)


def put_back(
    term: Term, meeting_keys: Sequence[int], span: Span, *, by: User, note: str = "", seen: str = ""
) -> list[DatedChange]:
    """As in the weekly timetable, whether they were moved or cancelled."""
    with _writing(term) as agenda:
        changed = [use for use in _chosen(agenda, meeting_keys, span, seen) if use.is_moved or use.is_cancelled]
        if not changed:
            raise Refused(_("That would change nothing."))
        wanted = [
            replace(use, room=use.usual_room, place=agenda.rooms.name(use.usual_room or 0, "")) for use in changed
        ]
        _refuse([*_deleted_rooms(agenda, wanted), *(_reason(agenda, *pair) for pair in obstacles(agenda, wanted))])
        rows = {use.key: _row(use, span, as_usual=True) for use in wanted}
        return _record(agenda, list(rows.values()), by, note)


def undo(term: Term, step: uuid.UUID, *, by: User) -> list[str]:
    """Returns what is then left to settle: a class may go back to a room that is closed, but not to a taken one."""
    return _replay(term, step, by, undoing=True)


def redo(term: Term, step: uuid.UUID, *, by: User) -> None:
    _replay(term, step, by, undoing=False)


def _replay(term: Term, step: uuid.UUID, by: User, *, undoing: bool) -> list[str]:
    with _writing(term) as before:
        stored = DatedChange.objects.filter(term=term, step=step, keeps_the_past=False)
        rows, today = list(stored.filter(undone_at__isnull=undoing)), today_in(term)
        if not rows:
            raise Stale(_("There is nothing to undo.") if undoing else _("There is nothing to redo."))
        if all((row.last or before.calendar.ends_on or date.max) < today for row in rows):
            raise Refused(_("Its dates have gone by, and the past keeps its rooms."))
        old = _covered(before, rows)
        stored.update(undone_at=timezone.now() if undoing else None)
        new = _covered(Agenda(term), rows)
        differing = [at for at in old if _outcome(old[at]) != _outcome(new[at])]
        if not undoing and not any(use.date >= today and use.change in rows for use in new.values()):
            raise Refused(_("That would change nothing."))
        wanted = [new[at] for at in differing if new[at].date >= today]
        left = _deleted_rooms(before, wanted)
        found = list(obstacles(before, wanted))
        left += [_reason(before, use, other) for use, other in found if other.kind is Kind.CLOSURE]
        _refuse(_reason(before, use, other) for use, other in found if other.kind is not Kind.CLOSURE)
        if not undoing:
            _refuse(left)
        _keep(term, [old[at] for at in differing if old[at].date < today], by)
        action = DataChange.Action.UNDONE if undoing else DataChange.Action.RESTORED
        locking.note(term, by, action, describe(before, rows), "datedchange")
        return left[:_MOST_REASONS]


def _covered(agenda: Agenda, rows: list[DatedChange]) -> dict[tuple[int, date], Use]:
    return {(use.key, use.date): use for row in rows for use in held_in(agenda, row.meeting_key, span_of(row))}


def _keep(term: Term, past: list[Use], by: User) -> None:
    """Days gone by stay as they were, when a change that had begun is undone or redone."""
    for use in past:
        row = _row(use, Span(use.date, use.date), as_usual=use.room is None and not use.is_cancelled)
        row.term, row.by, row.keeps_the_past, row.note = term, by, True, use.change.note if use.change else ""
        row.save()


@contextmanager
def _writing(term: Term) -> Iterator[Agenda]:
    extract(term)  # Read the term before the lock is taken, so that others wait less.
    with locking.scheduling(term):
        yield Agenda(term)


def _chosen(agenda: Agenda, meeting_keys: Sequence[int], span: Span, seen: str) -> list[Use]:
    uses = to_change(agenda, meeting_keys, span)
    if seen and seen != fingerprint(agenda, meeting_keys[0]):
        raise Stale(_("Someone has changed this class's dates or published since you looked, so nothing was changed."))
    return uses


def _outcome(use: Use) -> tuple[int | None, bool]:
    return use.room, use.is_cancelled


def _keeps_its_note(use: Use, note: str) -> bool:
    return note.strip() in ("", use.change.note if use.change else "")


def _refuse_no_change(uses: list[Use], wanted: list[Use], note: str) -> None:
    if all(old.room == new.room and _keeps_its_note(old, note) for old, new in zip(uses, wanted, strict=True)):
        raise Refused(_("That would change nothing."))


def _reason(agenda: Agenda, use: Use, other: Use) -> str:
    return f"{label_of(agenda, use.key)}: {why_in_the_way(other, use.start, use.end)}"


def _deleted_rooms(agenda: Agenda, wanted: list[Use]) -> list[str]:
    gone = dict.fromkeys(use.place for use in wanted if use.room and use.room not in agenda.rooms.current)
    return [_("%(room)s is no longer in the list of rooms.") % {"room": room} for room in gone]


def _refuse(reasons: Iterable[str]) -> None:
    if found := list(dict.fromkeys(reasons)):
        raise Refused(*found[:_MOST_REASONS])


def _row(use: Use, span: Span, *, as_usual: bool = False, exception: str = "") -> DatedChange:
    return DatedChange(
        meeting_key=use.key,
        first=span.first,
        last=span.last,
        room_key=use.room,
        room_code=use.place if use.room else "",
        as_usual=as_usual,
        exception=exception,
    )


def _record(agenda: Agenda, rows: list[DatedChange], by: User, note: str) -> list[DatedChange]:
    step = uuid.uuid4()
    for row in rows:
        row.term, row.by, row.step, row.note = agenda.term, by, step, note.strip()
        row.save()
    locking.note(agenda.term, by, DataChange.Action.ADDED, describe(agenda, rows), "datedchange")
    return rows
