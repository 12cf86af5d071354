"""Reading the changes for some dates: what each says, whether it still holds, and what publishing would do to it."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import cached_property

from django.contrib.auth.models import User
from django.db.models import Max, Q, QuerySet
from django.utils.translation import gettext as _

from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.spans import Span, class_keys, held_in, label_of, position_of
from allocation.domain.names import some_of
from allocation.domain.timetables.timetable import Timetable
from allocation.models import DatedChange, Term


class State(StrEnum):
    IN_FORCE = "in_force"
    PAST = "past"
    REPLACED = "replaced"
    LAPSED = "lapsed"
    UNDONE = "undone"


def span_of(change: DatedChange) -> Span:
    return Span(change.first, change.last)


@dataclass(frozen=True)
class Line:
    """One change, as it stands in an agenda."""

    agenda: Agenda
    change: DatedChange

    @property
    def meeting(self) -> str:
        return label_of(self.agenda, self.change.meeting_key)

    @property
    def is_published(self) -> bool:
        return position_of(self.agenda, self.change.meeting_key) is not None

    @property
    def span(self) -> Span:
        return span_of(self.change)

    @property
    def room_key(self) -> int | None:
        change = self.change
        return None if change.room_key is None else self.agenda.rooms.key_now(change.room_key, change.room_code)

    @property
    def room(self) -> str:
        return self.agenda.rooms.name(self.room_key or 0, self.change.room_code)

    @property
    def outcome(self) -> str:
        if self.change.as_usual:
            return _("Back as usual")
        return _("Cancelled") if self.change.cancels else _("Moved to %(room)s") % {"room": self.room}

    @cached_property
    def dates(self) -> list[date]:
        """Those on which it holds, and no later change does."""
        uses = held_in(self.agenda, self.change.meeting_key, self.span)
        return [use.date for use in uses if use.change == self.change]

    @cached_property
    def state(self) -> State:
        today = today_in(self.agenda.term)
        if self.change.undone_at:
            return State.UNDONE
        if self.dates:
            return State.IN_FORCE if self.dates[-1] >= today else State.PAST
        if (self.change.last or self.agenda.calendar.ends_on or date.max) < today:
            return State.PAST
        return State.REPLACED if held_in(self.agenda, self.change.meeting_key, self.span) else State.LAPSED

    @property
    def state_label(self) -> str:
        return {
            State.IN_FORCE: _("In force"),
            State.PAST: _("Gone by"),
            State.REPLACED: _("Replaced by a later change"),
            State.LAPSED: _("Lapsed: no meeting then"),
            State.UNDONE: _("Undone"),
        }[self.state]

    def __str__(self) -> str:
        return f"{self.meeting}: {self.outcome} {self.span}"


@dataclass(frozen=True)
class Step:
    """Changes that were made together."""

    lines: list[Line]

    @property
    def first(self) -> DatedChange:
        return self.lines[0].change

    @property
    def is_over(self) -> bool:
        agenda = self.lines[0].agenda
        last = max(line.change.last or agenda.calendar.ends_on or date.max for line in self.lines)
        return last < today_in(agenda.term)

    def __str__(self) -> str:
        return some_of(list(map(str, self.lines)), 3)


def listed(term: Term) -> QuerySet[DatedChange]:
    return DatedChange.objects.filter(term=term, keeps_the_past=False).select_related("by")


def newest_steps(changes: QuerySet[DatedChange]) -> list[uuid.UUID]:
    return list(changes.values("step").annotate(newest=Max("id")).order_by("-newest").values_list("step", flat=True))


def steps_of(agenda: Agenda, keys: Sequence[uuid.UUID]) -> list[Step]:
    lines: dict[uuid.UUID, list[Line]] = {key: [] for key in keys}
    for change in listed(agenda.term).filter(step__in=keys):
        lines[change.step].append(Line(agenda, change))
    return [Step(found) for found in lines.values() if found]


def next_to_replay(agenda: Agenda, user: User) -> tuple[Step | None, Step | None]:
    """The user's own latest step to undo, and the one undone last unless another has been made since."""
    own = listed(agenda.term).filter(Q(last=None) | Q(last__gte=today_in(agenda.term)), by=user)
    made, undone = own.filter(undone_at=None).last(), own.exclude(undone_at=None).order_by("undone_at").last()
    if made and undone and undone.undone_at and undone.undone_at < made.at:
        undone = None
    undo, redo = (next(iter(steps_of(agenda, [one.step])), None) if one else None for one in (made, undone))
    return undo, redo


def lines_of(agenda: Agenda, meeting_key: int) -> list[Line]:
    """The meeting's changes that hold on some date, in the order of their dates."""
    lines = (Line(agenda, change) for change in agenda.changes.get(meeting_key, ()) if not change.keeps_the_past)
    return sorted((line for line in lines if line.dates), key=lambda line: line.dates[0])


def describe(agenda: Agenda, changes: Sequence[DatedChange]) -> str:
    return str(Step([Line(agenda, change) for change in changes]))


def fingerprint(agenda: Agenda, meeting_key: int) -> str:
    """Changes when the dates of the meeting's class may have."""
    in_force = [change.pk for key in class_keys(agenda, meeting_key) for change in agenda.changes.get(key, ())]
    return uuid.uuid5(uuid.NAMESPACE_OID, str((agenda.publication and agenda.publication.pk, sorted(in_force)))).hex


def lapsing(term: Term, draft: Timetable) -> list[tuple[Line, str]]:
    """The changes still to come that publishing the draft would end, or carry to another weekday, each with why."""
    if not listed(term).filter(undone_at=None).exists():
        return []
    published, drafted, today, found = Agenda(term), Agenda(term, draft), today_in(term), []
    for key in published.changes:
        for line in lines_of(published, key):
            if line.state is not State.IN_FORCE:
                continue
            if (meeting := position_of(drafted, key)) is None:
                found.append((line, _("It lapses: the draft no longer has this meeting.")))
                continue
            time, then = draft.problem.meetings[meeting].time, published.timetable
            if not any(day >= today for day in Line(drafted, line.change).dates):
                found.append((line, _("It lapses: in the draft (%(time)s) it does not meet then.") % {"time": time}))
            elif time.day != then.problem.meetings[then.snapshot.meeting_at[key]].time.day:
                found.append(
                    (line, _("It would hold on other dates, as the meeting moves to %(time)s.") % {"time": time})
                )
    return found
