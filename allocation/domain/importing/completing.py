"""A timetable of one day or one department says nothing of the other meetings, which need rooms too."""

from collections import defaultdict
from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation.domain.data.snapshot import Snapshot
from allocation.domain.timetables.allocations import working_allocation
from allocation.formats.errors import Issue, quoted
from allocation.formats.merging import Merged
from allocation.formats.sheets.rows.report import Report
from allocation.models import Term
from solvers.problem import NO_ROOM


def completed(term: Term, before: Snapshot, merged: Merged, report: Report) -> Merged:
    """They keep the rooms that they have in the latest allocation, unless the timetable has given those away."""
    if merged.placed is None or merged.record.current is None:
        return merged
    problem, rooms = merged.record.problem, list(merged.record.current)
    silent = {
        meeting: before.meeting_keys[origin]
        for meeting in problem.to_place
        if (origin := merged.origins[meeting]) is not None and origin not in merged.placed.rooms
    }
    if not silent:
        return merged
    text = ngettext(
        "The timetable says nothing of %(count)s meeting.",
        "The timetable says nothing of %(count)s meetings.",
        len(silent),
    ) % {"count": len(silent)}
    if (latest := working_allocation(term)) is None:
        report.notes.append(Issue(text + " " + _("The new allocation gives such meetings no room.")))
        return merged
    choices = {
        "latest": _("The rooms that they have in %(name)s") % {"name": quoted(latest.name)},
        "none": _("No rooms"),
    }
    text += " " + _("Which rooms should the new allocation give such meetings?")
    if report.ask("other_meetings", text, choices, "latest") != "latest":
        return merged
    given = defaultdict(list)
    for meeting, room in enumerate(rooms):
        given[room].append(problem.meetings[meeting].time)
    held, displaced = dict(latest.placements.exclude(room=None).values_list("meeting", "room")), 0
    for meeting, key in silent.items():
        if (room := before.room_at.get(held.get(key, 0), NO_ROOM)) == NO_ROOM:
            continue
        if any(problem.meetings[meeting].time.overlaps(time) for part in problem.sharing[room] for time in given[part]):
            displaced += 1
        else:
            rooms[meeting] = room
    if displaced:
        message = ngettext(
            "%(count)s meeting is left without a room, since the timetable gives its room to another.",
            "%(count)s meetings are left without a room, since the timetable gives their rooms to others.",
            displaced,
        )
        report.notes.append(Issue(message % {"count": displaced}))
    return replace(merged, record=replace(merged.record, current=tuple(rooms)))
