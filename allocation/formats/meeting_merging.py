"""Laying the meetings that the files give a class over those that it has."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta

from allocation.formats.identity.judging import Edit, Judge
from allocation.formats.identity.meeting_matching import Links, Said
from allocation.formats.identity.memory import comparable, time_keys
from allocation.formats.identity.renames import CLASS
from allocation.formats.identity.series import FILES, Series
from allocation.formats.patch import Fields, Meetings
from solvers.problem import Meeting
from solvers.times import Span, WeeklyTime, dates_for, weekdays_in

_BLANKS: Fields = {"needs": [], "pinned_room": None, "forbidden_rooms": []}


@dataclass(slots=True)
class Laid:
    """A meeting as it will be. `origin` is its position in the term before, and `room` the office's room for it.

    `stated` is what the files give, and `key` its entry in the memory.
    """

    meeting: Meeting
    origin: int | None = None
    room: str | None = None
    stated: Meeting | None = None
    key: str = ""


@dataclass
class MeetingMerger:
    """For one class. `held` are its booking's meetings, at the positions `span`. `memory` is what to remember."""

    code: str
    held: Sequence[Meeting]
    span: range
    judge: Judge
    rooms: Container[str]
    pins_hold: bool
    memory: dict[str, Fields] = field(default_factory=dict)
    series: Series | None = None

    def unchanged(self) -> list[Laid]:
        return [Laid(meeting, origin) for meeting, origin in zip(self.held, self.span, strict=True)]

    def merged(self, stated: Meetings, links: Links, *, has_gaps: bool) -> list[Laid]:
        """With `has_gaps`, a row of the class was not read, so nothing is taken away."""
        laid, added = dict(enumerate(self.unchanged())), []
        names = sorted(stated.stated)
        rows = zip(time_keys(stated.meetings), stated.meetings, stated.current, links.said, links.held, strict=True)
        for key, meeting, room, said, position in rows:
            given = {name: getattr(meeting, name) for name in names}
            entry = {name: value for name, value in (said.fields if said else {}).items() if name != "key"}
            self.memory[key] = entry | {name: comparable(value) for name, value in given.items()}
            if self.series:
                self.memory[key][FILES] = self.series.files_after(entry if said and said.key == key else {})
            if meeting.pinned_room or room or "elsewhere" in given:
                self.memory[key]["room"] = meeting.pinned_room or room
            if position is not None:
                changed = self._changed(self.held[position], meeting, given, room, said)
                room = None if changed.elsewhere and not meeting.elsewhere else room
                laid[position] = Laid(changed, self.span[position], room, meeting, key)
            elif said and self.judge.keeps(self.code):
                self.memory[key]["key"] = None
            else:
                self.judge.change(self.code, comparable(meeting.time), False, True)
                added.append(Laid(lawful(meeting if names else _bare(meeting), self.rooms), None, room, meeting, key))
        for said in links.dropped:
            if has_gaps:
                self.memory.setdefault(said.key, said.fields)
            elif said.held is not None:
                self.judge.change(self.code, comparable(laid.pop(said.held).meeting.time), True, False)
        self.memory |= {said.key: said.fields for said in links.foreign}
        if not (self.judge.keep_edits or has_gaps):
            foreign = {said.held for said in links.foreign}
            laid = {position: one for position, one in laid.items() if one.stated or position in foreign}
        return [*laid.values(), *added]

    def _changed(self, held: Meeting, stated: Meeting, given: Fields, room: str | None, said: Said | None) -> Meeting:
        earlier = said.fields if said else {}
        # An empty cell takes back only a pin or a forbidden room that an import had set.
        given = {name: value for name, value in given.items() if value or name == "needs" or earlier.get(name)}
        # Where the files have given the meeting before, but were silent, any value is an edit.
        implied = _BLANKS | earlier if earlier else {}
        fields = self.judge.fields(CLASS, self.code, {name: getattr(held, name) for name in given}, given, implied)
        if "pinned_room" in fields and fields["pinned_room"] != held.pinned_room:
            fields["exception"] = stated.exception
        listed_room = stated.pinned_room or room
        if listed_room and listed_room in self.rooms and listed_room != earlier.get("room") and not stated.elsewhere:
            fields["elsewhere"] = ""
        changed = lawful(replace(held, time=self._time(held.time, stated.time, said), **fields), self.rooms)
        if changed.elsewhere and changed.pinned_room and not (stated.elsewhere and stated.pinned_room):
            return self._pinned_or_elsewhere(changed, stated)
        return changed

    def _time(self, held: WeeklyTime, stated: WeeklyTime, said: Said | None) -> WeeklyTime:
        """The day, the hours, and the weeks or dates can each be edited on their own."""
        if held.as_given == stated.as_given:
            return held
        earlier = {name: comparable(value) for name, value in _parts(said.time).items()} if said else {}
        if said and stated.dates and not said.time.dates and said.time.weeks == stated.weeks:
            # The files say the same as before, when only the weeks of their dates were kept.
            earlier["weeks"] = comparable(_parts(stated)["weeks"])
            if held.weeks == stated.weeks and not held.dates:
                held = replace(held, dates=stated.dates)
        conflicts, overruled = len(self.judge.conflicts), len(self.judge.overruled)
        parts = self.judge.fields(CLASS, self.code, _parts(held), _parts(stated), earlier)
        for edits, first in ((self.judge.conflicts, conflicts), (self.judge.overruled, overruled)):
            edits[first:] = [Edit(CLASS, self.code, "time", held, stated)] if edits[first:] else []
        when = held if parts["weeks"] == _parts(held)["weeks"] else stated
        return _on_day(replace(when, start=parts["hours"][0], end=parts["hours"][1]), parts["day"])

    def _pinned_or_elsewhere(self, both: Meeting, stated: Meeting) -> Meeting:
        """A pin made by hand is an edit, which holds against a place in the files like any other."""
        if stated.elsewhere and not (self.pins_hold and self.judge.keeps(self.code)):
            return replace(both, pinned_room=None, exception="")
        return replace(both, elsewhere="")


def _parts(time: WeeklyTime) -> Fields:
    return {"day": time.day, "hours": (time.start, time.end), "weeks": time.dates or time.weeks}


def _on_day(time: WeeklyTime, day: int) -> WeeklyTime:
    """A date that does not hold the day gives way to that day of its week."""

    def holding(span: Span) -> Span:
        moved = span[0] + timedelta(days=day - span[0].weekday())
        return span if weekdays_in(span, day) else (moved, moved)

    return replace(time, day=day, dates=dates_for(day, map(holding, time.dates)))


def _bare(meeting: Meeting) -> Meeting:
    return Meeting(meeting.time, meeting.needs, elsewhere=meeting.elsewhere)


def lawful(meeting: Meeting, rooms: Container[str]) -> Meeting:
    """Without the rooms that have been deleted by hand."""
    if meeting.pinned_room is not None and meeting.pinned_room not in rooms:
        meeting = replace(meeting, pinned_room=None, exception="")
    if gone := {room for room in meeting.forbidden_rooms if room not in rooms}:
        meeting = replace(meeting, forbidden_rooms=meeting.forbidden_rooms - gone)
    return meeting
