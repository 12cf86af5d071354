"""An exception covers the shortfall that a scheduler saw and accepted, and no more."""

import uuid
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from django.db.models import Q, QuerySet, prefetch_related_objects
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation import models
from allocation.formats.rules_file import rule_from_json, rule_to_json
from allocation.models.limits import TEXT_LENGTH
from solvers.policy.rule import Effect, OfficeRule
from solvers.policy.wording import sentence
from solvers.problem import Class, Meeting, Member, Problem, Room, join_classes


@dataclass(frozen=True)
class _Shortfall:
    """All by key: the `resources` lacking, the hard `rules` broken, and the minutes of turnover lacking by meeting."""

    subject: str
    seats: int
    resources: Mapping[int, str]
    rules: Mapping[int, OfficeRule]
    turnovers: Mapping[int, int]


_Exception = tuple[int, int, str]
"""A meeting key, a room key and a note: if any of them changes, it is another exception."""
_Shortfalls = dict[_Exception, _Shortfall]


@dataclass(frozen=True)
class _Cover:
    """What an exception covers: the shortfall as it stood, and the breaches that had ceased before."""

    shortfall: _Shortfall
    ceased: Sequence[models.WaivedBreach]

    def has_rule(self, key: int, rule: OfficeRule) -> bool:
        """A rule keeps its key through a rename. An import may store the same rule under a new one."""
        ceased = [(one.rule_id, rule_from_json(one.definition)) for one in self.ceased if one.definition]
        return any(
            (known_key == key and known.effect is rule.effect) or known.asks_the_same(rule)
            for known_key, known in [*self.shortfall.rules.items(), *ceased]
        )

    def minutes_beside(self, neighbour: int) -> int:
        ceased = [one.minutes for one in self.ceased if one.neighbour_id == neighbour]
        return max([self.shortfall.turnovers.get(neighbour, 0), *ceased])

    def gaps(self, now: _Shortfall, just_accepted: Collection[int]) -> Iterator[str]:
        """In words. A neighbour whose own exception was `just_accepted` answers for the turnover between the two."""
        if now.seats > self.shortfall.seats:
            message = ngettext(
                "The room is now %(count)s seat short.", "The room is now %(count)s seats short.", now.seats
            )
            yield message % {"count": now.seats}
        if lacking := [name for key, name in now.resources.items() if key not in self.shortfall.resources]:
            yield _("The room now lacks %(resources)s.") % {"resources": ", ".join(sorted(lacking))}
        for key, rule in now.rules.items():
            if not self.has_rule(key, rule):
                yield _("It did not cover the rule “%(rule)s”.") % {"rule": sentence(rule)}
        if any(key not in just_accepted and lack > self.minutes_beside(key) for key, lack in now.turnovers.items()):
            yield _("The gap beside another meeting falls further short of a rule than was accepted.")


@contextmanager
def withdrawing_outgrown(term: models.Term) -> Iterator[None]:
    """Around a change of data. A meeting whose shortfall grows keeps its pin, and shows as breaking a rule.

    However an exception of the term's ends, its note goes into the history.
    """
    before, in_copies = _shortfalls(term), _shortfalls_in_copies(term)
    yield
    if not (before or in_copies):
        return
    after, in_copies_after = _shortfalls(term), _shortfalls_in_copies(term)
    ceased = _ceased_breaches(term)
    for meeting, subject, reason in _outgrown(before, after, ceased):
        models.Meeting.objects.filter(pk=meeting).update(exception="")
        _note(term, models.DataChange.Action.OUTGROWN, subject, reason)
        # The change may have left a snapshot, with the exception still in it, under its own revision.
        term.revision = uuid.uuid4()
        models.Term.objects.filter(pk=term.pk).update(revision=term.revision)
    # Joining hands an exception on to another meeting.
    heirs = {key[1:]: key[0] for key in after.keys() - before.keys()}
    for key in (key for key in before if key not in after):
        if key[1:] in heirs:
            _rows(ceased.pop(key, [])).update(meeting=heirs[key[1:]])
        else:
            _note(term, models.DataChange.Action.ENDED, before[key].subject)
    for copy, now in in_copies_after.items():
        for meeting, subject, reason in _outgrown(in_copies.get(copy, {}), now, ceased):
            if copy.own_pins.filter(meeting=meeting).update(exception=""):
                _note(term, models.DataChange.Action.OUTGROWN, f"{subject} ({copy})", reason)
    standing = set(after).union(*in_copies_after.values())
    _rows([row for key, rows in ceased.items() if key not in standing for row in rows]).delete()
    for then, now in [(before, after), *((in_copies.get(copy, {}), now) for copy, now in in_copies_after.items())]:
        for key in then.keys() & now.keys():
            _remember_ceased(term, key, then[key], _Cover(now[key], ceased[key]))


def _ceased_breaches(term: models.Term) -> dict[_Exception, list[models.WaivedBreach]]:
    found = defaultdict(list)
    for row in models.WaivedBreach.objects.filter(term=term):
        found[row.meeting_id, row.room_id, row.note].append(row)
    return found


def _rows(breaches: list[models.WaivedBreach]) -> QuerySet[models.WaivedBreach]:
    return models.WaivedBreach.objects.filter(pk__in=[one.pk for one in breaches])


def _remember_ceased(term: models.Term, exception: _Exception, then: _Shortfall, now: _Cover) -> None:
    """The change may have deleted the rule or the neighbour."""
    meeting, room, note = exception
    remember = partial(models.WaivedBreach.objects.create, term=term, meeting_id=meeting, room_id=room, note=note)
    for key, rule in then.rules.items():
        if not now.has_rule(key, rule):
            remember(rule=models.Rule.objects.filter(pk=key).first(), definition=rule_to_json(rule))
    for key, minutes in then.turnovers.items():
        if minutes > now.minutes_beside(key) and models.Meeting.objects.filter(pk=key).exists():
            remember(neighbour_id=key, minutes=minutes)


def _outgrown(
    before: _Shortfalls, after: _Shortfalls, ceased: Mapping[_Exception, list[models.WaivedBreach]]
) -> Iterator[tuple[int, str, str]]:
    """Each one's meeting key, its subject and the reason."""
    just_accepted = {key[0] for key in after.keys() - before.keys()}
    for key, now in after.items():
        if key in before and (reason := " ".join(_Cover(before[key], ceased[key]).gaps(now, just_accepted))):
            yield key[0], now.subject, reason


def _note(term: models.Term, action: models.DataChange.Action, subject: str, reason: str = "") -> None:
    if reason:
        subject = f"{subject[: max(TEXT_LENGTH - len(reason) - 3, TEXT_LENGTH // 2)]} — {reason}"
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
                resources={one.pk: one.name for one in {*meeting.needs.all()} - {*room.resources.all()}},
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
