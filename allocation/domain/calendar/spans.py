"""The dates that a change is for, and what a published meeting does on them."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.uses import Use
from allocation.domain.errors import Refused


@dataclass(frozen=True)
class Span:
    """Both days are included. Without `last`, it runs to the end of the term."""

    first: date
    last: date | None

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= (self.last or date.max)

    def __str__(self) -> str:
        facts = {"first": date_format(self.first), "last": self.last and date_format(self.last)}
        if self.last is None:
            return _("from %(first)s onwards") % facts
        return (_("on %(first)s") if self.first == self.last else _("from %(first)s to %(last)s")) % facts


def why_not_changeable(agenda: Agenda, meeting_key: int | None = None) -> str:
    """Empty when the term, and the meeting if one is given, can take a change for some dates."""
    if not (agenda.calendar.starts_on and agenda.calendar.ends_on):
        return _("This term has no dates yet. Give its first and last day in its settings.")
    if agenda.publication is None:
        return _("Nothing is published yet. Changes for some dates lie over the published timetable, so publish first.")
    if meeting_key is None or position_of(agenda, meeting_key) is not None:
        return ""
    if meeting_key in agenda.now.meeting_at:
        message = _("%(meeting)s is not in the published timetable. Publish it first.")
        return message % {"meeting": agenda.now.problem.label(agenda.now.meeting_at[meeting_key])}
    return _("That meeting is not in this term.")


def position_of(agenda: Agenda, meeting_key: int) -> int | None:
    """None for a meeting that the timetable lacks, or that has no students."""
    meeting = agenda.timetable.snapshot.meeting_at.get(meeting_key)
    return meeting if meeting is not None and agenda.timetable.problem.owner(meeting).enrolled else None


def published_meeting(agenda: Agenda, meeting_key: int) -> int:
    if reason := why_not_changeable(agenda, meeting_key):
        raise Refused(reason)
    return agenda.timetable.snapshot.meeting_at[meeting_key]


def class_keys(agenda: Agenda, meeting_key: int) -> list[int]:
    """This meeting, and then the others of its class."""
    problem, keys = agenda.timetable.problem, agenda.timetable.snapshot.meeting_keys
    siblings = problem.meetings_of[problem.class_of[published_meeting(agenda, meeting_key)]]
    return list(dict.fromkeys([meeting_key, *(keys[other] for other in siblings)]))


def label_of(agenda: Agenda, meeting_key: int) -> str:
    for snapshot in (agenda.timetable.snapshot, agenda.now):
        if (meeting := snapshot.meeting_at.get(meeting_key)) is not None:
            return f"{snapshot.problem.owner(meeting).codes} ({snapshot.problem.meetings[meeting].time})"
    return _("A deleted meeting")


def held_in(agenda: Agenda, meeting_key: int, span: Span) -> list[Use]:
    """The meeting on each of its dates, also where it is cancelled. Days gone by have it as it was published then."""
    uses = (
        use
        for version, until in agenda.versions(span.first, span.last or date.max)
        if (meeting := position_of(version, meeting_key)) is not None
        for use in version.held_by_version(meeting, span.first, until)
    )
    return sorted((use for use in uses if use.date in span), key=lambda use: use.date)


def to_change(agenda: Agenda, meeting_keys: Sequence[int], span: Span) -> list[Use]:
    """Like `held_in`, but refuses dates that cannot be changed. The first meeting is the one that was chosen."""
    for key in meeting_keys:
        published_meeting(agenda, key)
    if span.last and span.last < span.first:
        raise Refused(_("The last day is before the first."))
    if span.first < (today := today_in(agenda.term)):
        message = _("%(first)s has gone by, and the past keeps its rooms. Begin on %(today)s or later.")
        raise Refused(message % {"first": date_format(span.first), "today": date_format(today)})
    if uses := [use for key in meeting_keys for use in held_in(agenda, key, span)]:
        return uses
    facts = {"meeting": label_of(agenda, meeting_keys[0]), "dates": span}
    raise Refused(_("%(meeting)s does not meet %(dates)s.") % facts, _hint(agenda, meeting_keys[0], span, today))


def _hint(agenda: Agenda, meeting_key: int, span: Span, today: date) -> str:
    if not (coming := held_in(agenda, meeting_key, Span(today, None))):
        return _("It has no dates left in this term.")
    nearest = min((use.date for use in coming), key=lambda day: abs(day - span.first))
    return _("Its nearest date is %(date)s.") % {"date": date_format(nearest)}


def to_move(uses: list[Use]) -> list[Use]:
    """A move leaves cancelled dates cancelled, unless it is for those alone."""
    return [use for use in uses if not use.is_cancelled] or uses


def spans_over(chosen: Collection[date], dates: Iterable[date], whole: Span) -> list[Span]:
    """The fewest parts of `whole` that hold the `chosen` among a meeting's `dates`, and no other."""
    dates = sorted(dates)
    runs = (list(run) for is_chosen, run in groupby(dates, chosen.__contains__) if is_chosen)
    return [
        Span(whole.first if run[0] == dates[0] else run[0], whole.last if run[-1] == dates[-1] else run[-1])
        for run in runs
    ]
