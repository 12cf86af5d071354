"""Publishing in the middle of a term does not rewrite where its earlier meetings were held."""

import uuid
from datetime import timedelta

from django.contrib.auth.models import User

from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.spans import Span, held_in, spans_over
from allocation.domain.timetables.timetable import Timetable
from allocation.models import DatedChange, Term


def keep_the_past(term: Term, draft: Timetable, *, by: User) -> None:
    """Call it just before the draft is published. A meeting whose time changes too has no past at that time."""
    published, today = Agenda(term), today_in(term)
    first = published.calendar.starts_on
    if not (first and published.calendar.ends_on and first < today <= published.calendar.ends_on):
        return
    before, past, kept = published.timetable, Span(first, today - timedelta(days=1)), []
    shared = {"term": term, "keeps_the_past": True, "step": uuid.uuid4(), "by": by}
    for meeting in before.placed:
        key, time = before.snapshot.meeting_keys[meeting], before.problem.meetings[meeting].time
        if (now := draft.snapshot.meeting_at.get(key)) is None:
            continue
        room, wanted = published.usual_rooms[meeting], draft.problem.meetings[now].time
        is_same_time = (time.day, time.start, time.end) == (wanted.day, wanted.start, wanted.end)
        if room and is_same_time and room != draft.snapshot.room_key(draft.assignment[now]):
            uses, where = held_in(published, key, past), {"room_key": room, "room_code": published.rooms.all[room].id}
            usual = {use.date for use in uses if use.change is None or use.change.as_usual}
            for span in spans_over(usual, (use.date for use in uses), past):
                kept.append(DatedChange(meeting_key=key, first=span.first, last=span.last, **where, **shared))
    DatedChange.objects.bulk_create(kept)
