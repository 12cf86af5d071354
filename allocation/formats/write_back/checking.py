"""Reading our own output as the importer would, to see that it says what was meant."""

from allocation.formats.errors import Issue, quoted
from allocation.formats.identity.matching import stated_meetings
from allocation.formats.reading import Reading
from allocation.formats.write_back.choosing import Choices, covers
from solvers.text import gettext as _


def misreadings(first: Reading, again: Reading, choices: Choices) -> list[Issue]:
    """Times are compared, not meetings: rows that differed only in their rooms may now be one meeting."""
    stated = stated_meetings(again.patch)
    issues: dict[str, Issue] = {}
    for origin in first.origins:
        if (place := choices.places.get(origin.entry)) is None:
            continue
        own = stated.get(origin.code)
        pairs = zip(own.meetings, own.current, strict=True) if own else ()
        read = [(meeting.time, room or "") for meeting, room in pairs if meeting.time.overlaps(origin.time)]
        if any(room == place.room and covers(time, origin.time) for time, room in read):
            continue
        message = _("importing the result would give %(meeting)s %(found)s, and not %(wanted)s. Check this row.")
        found = next((room for _time, room in read if room != place.room), "")
        message %= {
            "meeting": f"{quoted(origin.code)} ({origin.time})",
            "found": quoted(found) if found else _("no room"),
            "wanted": quoted(place.room) if place.room else _("no room"),
        }
        issues.setdefault(message, origin.entry.cells.table.issue(message, origin.entry.cells.number))
    return list(issues.values())
