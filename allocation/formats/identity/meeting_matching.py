"""From the meetings that the files give a class, through those that they gave it before, to the term's."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from allocation.formats.errors import quoted
from allocation.formats.identity.asking import NEW, Ask
from allocation.formats.identity.memory import time_keys, time_of
from allocation.formats.identity.pairing import Pairs, Sketch, Sketches, at_same_times, pairings, unpaired
from allocation.formats.patch import Fields, Meetings
from solvers.problem import Meeting
from solvers.text import gettext as _
from solvers.times import WeeklyTime, weeks_or_dates


@dataclass(slots=True)
class Said:
    """A meeting as the files last gave it. `held` is its position in the class, or None if it was deleted by hand."""

    key: str
    time: WeeklyTime
    fields: Fields
    held: int | None = None


@dataclass(slots=True)
class Links:
    """For each meeting in the files, what they `said` of it before and where the class has it (`held`), if at all.

    `dropped` are those that the files gave before, and now lack. The `shortened` have lost some of their weeks.
    The `foreign` came from another series of files, and stay.
    """

    said: list[Said | None]
    held: list[int | None]
    dropped: list[Said] = field(default_factory=list)
    shortened: list[Said] = field(default_factory=list)
    foreign: list[Said] = field(default_factory=list)


def with_bookings_keys(own: dict[str, Fields], of_booking: dict[str, Fields]) -> dict[str, Fields]:
    """A joined class's own rows lie dormant. Its meetings are those that the files gave its booking at those times."""
    found = {}
    for time, said in own.items():
        found[time] = {name: value for name, value in said.items() if name != "key" or value is None}
        if "key" in of_booking.get(time, {}):
            found[time]["key"] = of_booking[time]["key"]
    return found


def recall(memory: dict[str, Fields] | None, held: Sequence[Meeting], keys: Sequence[int]) -> list[Said]:
    """`keys` are those of `held`, if known. With no memory, the class's meetings stand for what the files said."""
    if memory is None:
        return [Said(key, held[index].time, {}, index) for index, key in enumerate(time_keys(held))]
    position = {key: index for index, key in enumerate(keys)}
    said = [Said(key, time_of(key), one, position.get(one.get("key", 0))) for key, one in memory.items()]
    lost = {index: _as_said(one) for index, one in enumerate(said) if one.held is None}
    taken = {one.held for one in said}
    free = {index: _as_held(one) for index, one in enumerate(held) if index not in taken} if lost else {}
    if not free:
        return said
    pairs = at_same_times(lost, free)
    lost, free = map(dict, unpaired(lost, free, pairs))
    lost = {index: sketch for index, sketch in lost.items() if said[index].fields.get("key", 0) is not None}
    for new, old in pairings(lost, free)[0].items():
        # One whose row is known to have gone was typed again only if it is on the same day.
        if not (keys and "key" in said[old].fields) or lost[old].time.day == free[new].time.day:
            pairs[new] = old
    for new, old in pairs.items():
        said[old].held = new
    return said


def link(code: str, said: list[Said], held: Sequence[Meeting], stated: Meetings, ask: Ask) -> Links:
    says_needs = "needs" in stated.stated
    old = {index: _as_said(one, held) for index, one in enumerate(said)}
    new = {
        index: Sketch(meeting.time, meeting.needs if says_needs else None, meeting.pinned_room or room)
        for index, (meeting, room) in enumerate(zip(stated.meetings, stated.current, strict=True))
    }
    pairs, typed = at_same_times(old, new), {}
    if len(pairs) < len(new):
        # The files may have caught up with a meeting that was moved or added by hand.
        owner = {one.held: index for index, one in enumerate(said)}
        taken = set(pairs.values())
        free = {index: _as_held(one) for index, one in enumerate(held) if owner.get(index) not in taken}
        for index, position in at_same_times(free, unpaired(old, new, pairs)[1]).items():
            if position in owner:
                pairs[index] = owner[position]
            else:
                typed[index] = position
                del new[index]
        pairs |= _changed(code, said, held, *unpaired(old, new, pairs), ask)
        pairs |= _deleted(said, *unpaired(old, new, pairs))
        added = {index: sketch for index, sketch in free.items() if index not in owner and index not in typed.values()}
        left = unpaired(old, new, pairs)[1]
        for index, position in pairings(added, left)[0].items():
            if added[position].time.overlaps(left[index].time):
                typed[index] = position
    before = [said[pairs[index]] if index in pairs else None for index in range(len(stated.meetings))]
    positions = [one.held if one else typed.get(index) for index, one in enumerate(before)]
    kept = set(pairs.values())
    dropped = [one for index, one in enumerate(said) if index not in kept]
    shortened = [said[first] for index, first in pairs.items() if _fewer_weeks(old[first].time, new[index].time)]
    return Links(before, positions, dropped, shortened)


def _fewer_weeks(old: WeeklyTime, new: WeeklyTime) -> bool:
    if old.dates:
        return not set(old.days_given) <= set(new.days_given) if new.dates else new.weeks is not None
    return new.weeks is not None and (old.weeks is None or not old.weeks <= new.weeks)


def _as_held(meeting: Meeting) -> Sketch:
    return Sketch(meeting.time, meeting.needs, meeting.pinned_room)


def _as_said(said: Said, held: Sequence[Meeting] = ()) -> Sketch:
    needs = said.fields.get("needs")
    if needs is None and held and said.held is not None:
        needs = held[said.held].needs
    return Sketch(said.time, None if needs is None else frozenset(needs), said.fields.get("room"))


def _deleted(said: list[Said], old: Sketches, new: Sketches) -> Pairs:
    """A meeting that was deleted by hand stays so when the files only shift it within its day."""
    old = {index: sketch for index, sketch in old.items() if said[index].held is None}
    pairs = pairings(old, new)[0].items()
    return {second: first for second, first in pairs if old[first].time.day == new[second].time.day}


def _changed(code: str, said: list[Said], held: Sequence[Meeting], old: Sketches, new: Sketches, ask: Ask) -> Pairs:
    """The user is asked only where the answer decides what a meeting needs, or where it is pinned."""
    deleted = _deleted(said, old, new)
    live = {index: held[position] for index in old if (position := said[index].held) is not None}
    if deleted:
        likeliest = pairings(old, new)[0]
        new = {index: one for index, one in new.items() if likeliest.get(index, -1) != deleted.get(index)}
    ways = pairings({index: old[index] for index in live}, new)

    def carried(pairs: Pairs) -> frozenset[tuple[int, object]]:
        found = ((index, _wishes(live[first], said[first], new[index])) for index, first in pairs.items())
        return frozenset((index, wishes) for index, wishes in found if any(wishes))

    distinct = list({carried(pairs): None for pairs in ways})
    ways = [next(pairs for pairs in ways if carried(pairs) == outcome) for outcome in distinct]
    unlike = any(_unlike(old[first], new[index]) for index, first in ways[0].items() if index in dict(distinct[0]))
    if len(ways) == 1 and not unlike:
        return ways[0]
    choices = {
        str(number): "; ".join(f"{shown(live[first].time)} → {shown(new[index].time)}" for index, first in pairs)
        for number, pairs in enumerate((sorted(way.items()) for way in ways), 1)
    }
    choices[NEW] = _("They are new meetings, and the old ones go")
    text = _("The meetings of %(class)s have new times. Each keeps its needs, pin and rooms. Which became which?")
    answer = ask(f"meetings:{code}", text % {"class": quoted(code)}, choices, "1") or "1"
    return {} if answer == NEW else ways[int(answer) - 1]


def _wishes(meeting: Meeting, said: Said, new: Sketch) -> tuple[object, ...]:
    """What would go with the meeting, apart from what the files say afresh."""
    needs = meeting.needs if new.needs is None or sorted(meeting.needs) != said.fields.get("needs", []) else None
    pin = None if meeting.pinned_room == said.fields.get("pinned_room") else meeting.pinned_room
    place = "" if meeting.elsewhere == said.fields.get("elsewhere") else meeting.elsewhere
    return needs or None, pin, meeting.forbidden_rooms - set(said.fields.get("forbidden_rooms", ())), place


def _unlike(old: Sketch, new: Sketch) -> bool:
    return old.time.day != new.time.day and new.needs is not None and old.needs != new.needs


def shown(time: WeeklyTime) -> str:
    return f"{time} ({when})" if (when := weeks_or_dates(time)) else str(time)
