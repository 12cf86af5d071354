"""What a preview says when an import gives the term another first or last day."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation.formats.errors import Issue
from allocation.formats.merging import Merged
from allocation.formats.records import TermRecord


def widening_notes(base: TermRecord, merged: Merged) -> list[Issue]:
    old, new = base.calendar, merged.record.calendar
    if not (old.starts_on and new.starts_on and new.ends_on):
        return []
    if (old.starts_on, old.ends_on) == (new.starts_on, new.ends_on):
        return []
    days = {"first": new.starts_on, "last": new.ends_on}
    sentences = [_("With these files the term runs from %(first)s to %(last)s.") % days]
    meetings = merged.record.problem.meetings
    if count := sum(one.time.weeks is None and not one.time.dates for one in meetings):
        message = ngettext(
            "%(count)s meeting has no weeks or dates, so it is held for all of that time.",
            "%(count)s meetings have no weeks or dates, so they are held for all of that time.",
            count,
        )
        sentences.append(message % {"count": count})
    if old.start_of_week_one != new.start_of_week_one:
        sentences.append(_("From now on, week 1 is the week of %(first)s, also in files.") % days)
    return [Issue(" ".join(sentences))]
