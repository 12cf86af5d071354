"""An exception covers the shortfall that a scheduler saw and accepted, and no more."""

import uuid
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from django.db.models import Q, prefetch_related_objects

from allocation import models
from allocation.models.limits import TEXT_LENGTH
from solvers.policy.rule import Effect, OfficeRule
from solvers.problem import Class, Meeting, Member, Problem, Room, join_classes


@dataclass(frozen=True)
class _Shortfall:
    """`rules` are the hard ones broken, by key. `turnovers` gives the minutes lacking, by the other meeting's key."""

    subject: str
    seats: int
    resources: frozenset[int]
    rules: Mapping[int, OfficeRule]
    turnovers: Mapping[int, int]

    def exceeds(self, other: "_Shortfall", just_accepted: Collection[int]) -> bool:
        """A neighbour whose own exception was `just_accepted` answers for the turnover between the two."""
        return (
            self.seats > other.seats
            or not self.resources <= other.resources
            or not all(other.breaks(key, rule) for key, rule in self.rules.items())
            or any(
                minutes > other.turnovers.get(key, 0)
                for key, minutes in self.turnovers.items()
                if key not in just_accepted
            )
        )

    def breaks(self, key: int, rule: OfficeRule) -> bool:
        """A rule keeps its key through a rename. An import may store the same rule under a new one."""
        is_known = key in self.rules and self.rules[key].effect is rule.effect
        return is_known or any(map(rule.asks_the_same, self.rules.values()))


_Shortfalls = dict[tuple[int, int, str], _Shortfall]
"""By meeting key, room key and note: if any of them changes, it is another exception."""


@contextmanager
def withdrawing_outgrown(term: models.Term) -> Iterator[None]:
    """Around a change of data. A meeting whose shortfall grows keeps its pin, and shows as breaking a rule.

    However an exception of the term's ends, its note goes into the history.
    """
    before, in_copies = _shortfalls(term), _shortfalls_in_copies(term)
    yield
    after = _shortfalls(term) if before else {}
    for meeting, shortfall in _outgrown(before, after):
        models.Meeting.objects.filter(pk=meeting).update(exception="")
        _note(term, models.DataChange.Action.OUTGROWN, shortfall.subject)
        # The change may have left a snapshot, with the exception still in it, under its own revision.
        term.revision = uuid.uuid4()
        models.Term.objects.filter(pk=term.pk).update(revision=term.revision)
    # Joining hands an exception on to another meeting.
    handed_on = {key[1:] for key in after.keys() - before.keys()}
    for key, shortfall in before.items():
        if key not in after and key[1:] not in handed_on:
            _note(term, models.DataChange.Action.ENDED, shortfall.subject)
    for copy, now in _shortfalls_in_copies(term).items() if in_copies else ():
        for meeting, shortfall in _outgrown(in_copies.get(copy, {}), now):
            if copy.own_pins.filter(meeting=meeting).update(exception=""):
                _note(term, models.DataChange.Action.OUTGROWN, f"{shortfall.subject} ({copy})")


def _outgrown(before: _Shortfalls, after: _Shortfalls) -> Iterator[tuple[int, _Shortfall]]:
    just_accepted = {key[0] for key in after.keys() - before.keys()}
    for key, now in after.items():
        if key in before and now.exceeds(before[key], just_accepted):
            yield key[0], now


def _note(term: models.Term, action: models.DataChange.Action, subject: str) -> None:
    models.DataChange.objects.create(term=term, action=action, subject=subject[:TEXT_LENGTH])


def _shortfalls_in_copies(term: models.Term) -> dict[models.Allocation, _Shortfalls]:
    copies = models.Allocation.objects.filter(term=term, own_pins__exception__gt="").distinct()
    return {copy: _shortfalls(term, copy) for copy in copies}


def _shortfalls(term: models.Term, copy: models.Allocation | None = None) -> _Shortfalls:
    """With `copy`, as its own pins make them."""
    own = {pin.meeting_id: pin for pin in copy.own_pins.select_related("room__building")} if copy else {}
    pinned = models.Meeting.objects.filter(Q(pinned_room__isnull=False) | Q(pk__in=own), course_class__term=term)
    accepted = pinned.filter(pk__in=own) if copy else pinned.exclude(exception="")
    if not accepted.exists():
        return {}
    hard = {row.pk: row.rule for row in models.Rule.objects.filter(term=term).exclude(definition__has_key="cost")}
    if not any(rule.effect is Effect.TURNOVER for rule in hard.values()):
        pinned = accepted
    meetings = list(pinned.select_related("course_class", "pinned_room__building"))
    for meeting in meetings:
        if pin := own.get(meeting.pk):
            meeting.pinned_room, meeting.exception = pin.room, pin.exception
    meetings = [meeting for meeting in meetings if meeting.pinned_room]
    people = (f"course_class__{path}{name}" for path in ("", "joined__") for name in ("profiles", "instructors"))
    prefetch_related_objects(meetings, "needs", "pinned_room__resources", "pinned_room__parts", *people)
    problem, keys, found = _problem_of(meetings, tuple(hard.values())), list(hard), {}
    for index, meeting in enumerate(meetings):
        if meeting.exception and (room := meeting.pinned_room):
            at = problem.room_index[room.code]
            found[meeting.pk, room.pk, meeting.exception] = _Shortfall(
                subject=f"{meeting.course_class}, {room}: {meeting.exception}",
                seats=max(problem.owner(index).enrolled - room.capacity, 0),
                resources=frozenset(one.pk for one in {*meeting.needs.all()} - {*room.resources.all()}),
                rules={keys[rule]: problem.rules[rule] for rule in problem.policy.bans(index, at)},
                turnovers={
                    meetings[other].pk: _minutes_lacking(problem, index, other)
                    for other in problem.policy.pinned_too_close(index, at)
                },
            )
    return found


def _minutes_lacking(problem: Problem, *pair: int) -> int:
    first, second = sorted(pair, key=lambda meeting: problem.meetings[meeting].time.start)
    gap = problem.meetings[second].time.start - problem.meetings[first].time.end
    return problem.rules[problem.policy.turnovers[first]].minutes - gap


def _problem_of(meetings: list[models.Meeting], rules: tuple[OfficeRule, ...]) -> Problem:
    """Just these meetings and their rooms. This runs around every write, where reading the whole term is too slow."""
    rooms = {meeting.pinned_room for meeting in meetings}
    return Problem(tuple(map(_room, filter(None, rooms))), tuple(map(_booking, meetings)), rules=rules)


def _room(row: models.Room) -> Room:
    resources, parts = frozenset(map(str, row.resources.all())), tuple(map(str, row.parts.all()))
    return Room(row.code, row.capacity, str(row.building or ""), resources, parts=parts, kind=row.kind)


def _booking(meeting: models.Meeting) -> Class:
    members = [
        Member(
            row.code,
            row.enrolled,
            profiles=tuple(map(str, row.profiles.all())),
            instructors=tuple(map(str, row.instructors.all())),
            department=row.department,
            course=row.course,
            kind=row.kind,
        )
        for row in (meeting.course_class, *meeting.course_class.joined.all())
    ]
    pinned = Meeting(meeting.time, pinned_room=str(meeting.pinned_room), elsewhere=meeting.elsewhere)
    return join_classes(members, [pinned])
