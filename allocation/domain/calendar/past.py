"""Publishing in the middle of a term does not rewrite where its earlier meetings were held."""

import uuid
from datetime import timedelta

from django.contrib.auth.models import User

from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.timetables.timetable import Timetable
from allocation.models import DatedChange, Term


def keep_the_past(term: Term, draft: Timetable, *, by: User) -> None:
    """Call it just before the draft is published. A meeting whose time changes too has no past at that time."""
    published, today = Agenda(term), today_in(term)
    first = published.calendar.starts_on
    if not (first and published.calendar.ends_on and first < today <= published.calendar.ends_on):
        return
    before, kept, step = published.timetable, [], uuid.uuid4()
    for meeting in before.placed:
        key, time = before.snapshot.meeting_keys[meeting], before.problem.meetings[meeting].time
        if (now := draft.snapshot.meeting_at.get(key)) is None:
            continue
        then, wanted = published.usual_rooms[meeting], draft.problem.meetings[now].time
        is_same_time = (time.day, time.start, time.end) == (wanted.day, wanted.start, wanted.end)
        if then and is_same_time and then != draft.snapshot.room_key(draft.assignment[now]):
            kept.append({"meeting_key": key, "room_key": then, "room_code": published.rooms.all[then].id})
    DatedChange.objects.bulk_create(
        DatedChange(
            term=term, first=first, last=today - timedelta(days=1), keeps_the_past=True, step=step, by=by, **one
        )
        for one in kept
    )
