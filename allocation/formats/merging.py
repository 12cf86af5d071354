"""Laying a patch over a term without undoing what people did by hand.

`identity` finds the term's row for each in the files, and what the files last said of it. Then, field by field: what
changed only in the files is taken, what changed only by hand is kept, and what changed in both is a conflict.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from allocation.formats.booking_merging import on_its_own, owners, part_retimed, remove_classes, shared
from allocation.formats.calendar import Calendar
from allocation.formats.campus.walking import completed
from allocation.formats.dating import Widening, placed_in, widened
from allocation.formats.days_off_merging import with_days_off
from allocation.formats.identity.gaps import find_gaps
from allocation.formats.identity.joins import with_the_terms_leads
from allocation.formats.identity.judging import Edit, Judge
from allocation.formats.identity.matching import Matching, bookings_by_class, codes_after, match, stated_meetings
from allocation.formats.identity.meeting_matching import Links
from allocation.formats.identity.memory import (
    REFERENCES,
    Memory,
    comparable,
    forget_class,
    names_in_files,
    remembered,
    renamed,
    rows_of,
)
from allocation.formats.identity.renames import CLASS, KINDS, ROOM, Renames, making_way
from allocation.formats.identity.timetables import Placed, only_new, place
from allocation.formats.meeting_merging import Laid, MeetingMerger
from allocation.formats.patch import Fields, Meetings, Patch, bookings, joined_class, room_fields, single_classes
from allocation.formats.records import TermRecord
from allocation.formats.rule_merging import RuleMerger
from allocation.formats.settings_merging import SettingsMerger
from allocation.formats.sheets.spellings import room_codes
from solvers.policy.rule import OfficeRule
from solvers.problem import NO_ROOM, Class, Meeting, Problem, Room

__all__ = ["EMPTY_TERM", "REFERENCES", "Memory", "Merged", "add_only", "comparable", "merge", "with_rules"]

EMPTY_TERM = TermRecord(Problem((), ()))
_NEW = {ROOM: room_fields(Room("", 0)), CLASS: single_classes(Problem((), (Class("", 0),)))[""]}
_BLANKS = {kind: {key: comparable(value) for key, value in new.items()} for kind, new in _NEW.items()}
_GATHERED_FROM_ROWS = ("profiles", "instructors", "joined_to")


@dataclass
class Merged:
    """`origins` gives, for each of the record's meetings, its position in the term before, or None if it is new.

    `edits_kept` names the rooms and classes whose edits by hand, or deletion, won over the files, and
    `rule_edits_kept` the rules. `absent_rules` are those made here that the files' list of all rules lacks.
    `places` is for `with_keys`. `left_alone` are the classes that may have lost a row that was not read.
    `is_older` says that the files bring back something that an import had replaced.
    """

    record: TermRecord
    origins: list[int | None]
    memory: Memory
    edits_kept: list[str]
    distances_changed: bool
    rule_edits_kept: Sequence[OfficeRule] = ()
    absent_rules: Sequence[OfficeRule] = ()
    renames: Renames = field(default_factory=Renames)
    places: dict[tuple[str, str], int] = field(default_factory=dict)
    conflicts: Sequence[Edit] = ()
    overruled: Sequence[Edit] = ()
    left_alone: Sequence[str] = ()
    is_older: bool = False
    placed: Placed | None = None
    widening: Widening | None = None

    def held_before(self, base: TermRecord) -> Problem:
        """The term as it was, but with the codes that it now has, and the weeks that its dates now have."""
        return placed_in(self.renames.record(base).problem, self.record.calendar)


def merge(
    base: TermRecord,
    patch: Patch,
    memory: Memory | None = None,
    remove: Collection[str] = (),
    matching: Matching | None = None,
    judge: Judge | None = None,
) -> Merged:
    """`remove` names classes to drop. Without a memory the files win wherever they speak."""
    matching = matching or match(base.problem, patch, memory)
    if patch.timetable and base.problem.classes:
        return add_only(base, patch, memory or {}, matching, patch.classes.keys() - matching.classes.keys())
    merged = _Merger(base, patch, memory or {}, matching, judge or Judge()).run(remove)
    return with_rules(merged, base, patch, memory or {}, keep_edits=memory is not None)


def add_only(base: TermRecord, patch: Patch, memory: Memory, matching: Matching, classes: set[str]) -> Merged:
    """Change nothing that the term has, but take the files' rooms as an allocation. `classes` are new ones to add."""
    new = only_new(patch, matching, classes)
    merged = merge(base, new, memory, (), Matching(matching.rooms))
    placed, problem = place(base.problem, patch, matching), merged.record.problem
    added = merged.record.current or [NO_ROOM] * len(merged.origins)
    current = tuple(
        room if origin is None else problem.room_index.get(placed.rooms.get(origin) or "", NO_ROOM)
        for origin, room in zip(merged.origins, added, strict=True)
    )
    record = replace(merged.record, current=current if set(current) - {NO_ROOM} else base.current)
    return replace(merged, record=record, placed=placed)


def with_rules(
    merged: Merged, base: TermRecord, patch: Patch, memory: Memory, *, keep_edits: bool, remove_absent: bool = False
) -> Merged:
    """`merged` with the patch's rules laid over the base's, whatever rules it had."""
    term = replace(merged.record.problem, rules=base.problem.rules)
    rules = RuleMerger(term, patch, memory.get("rules", {}), keep_edits=keep_edits, remove_absent=remove_absent)
    found = Problem((), (), rules=tuple(rules.rules))
    found = merged.widening.applied(found) if merged.widening else found
    return replace(
        merged,
        record=replace(merged.record, problem=replace(term, rules=found.rules)),
        memory=merged.memory | {"rules": rules.said},
        rule_edits_kept=rules.edits_kept,
        absent_rules=rules.absent,
    )


class _Merger:
    """It works with the codes that the import leaves, into which the term, the patch and the memory are first put."""

    def __init__(self, base: TermRecord, patch: Patch, memory: Memory, matching: Matching, judge: Judge) -> None:
        self.history = memory.get("history", {})
        self.judge = replace(judge, past=frozenset(self.history.get("replaced", ())) if patch.is_ours else frozenset())
        self.renames, self.from_files = codes_after(
            matching, base.problem, patch, memory, keep_edits=judge.keep_edits, keep_conflicts=judge.keep_conflicts
        )
        self.gaps = find_gaps(base.problem, patch, memory, matching)
        self.left_alone = set(map(self.renames.klass, self.gaps.classes))
        self.given, self.matching = patch, matching
        self.base, self.patch = self.renames.record(base), self.from_files.patch(patch)
        self.links = {self.from_files.klass(name): links for name, links in matching.links.items()}
        self.before = renamed(memory, self._memory_renames(memory, base.problem))
        if not patch.is_ours:
            self.patch, self.before = with_the_terms_leads(self.patch, self.base.problem, self.before)
        self.memory = dict(self.before)
        self.booking = bookings_by_class(self.base.problem)
        self._judge_codes(memory)

    def _memory_renames(self, memory: Memory, problem: Problem) -> Renames:
        """What was deleted by hand goes by the code that it would come back with, and makes way for any other."""
        moves = []
        for kind, stated in ((ROOM, self.given.rooms), (CLASS, self.given.classes)):
            deleted, found = self.matching.deleted.of(kind), self.matching.of(kind)
            own = {code: self.renames.of(kind).get(code, code) for code in rows_of(problem, kind)}
            coming = {name: self.from_files.of(kind).get(name, name) for name in stated if name not in found}
            own |= {deleted[name]: code for name, code in coming.items() if name in deleted}
            moves.append(making_way(own, remembered(memory, kind), coming.values()))
        return Renames(*moves)

    def _judge_codes(self, memory: Memory) -> None:
        """`codes_after` has settled them. This lists the edits among them, and remembers the files' own."""
        if self.given.is_ours:
            return
        for kind, stated in ((ROOM, self.given.rooms), (CLASS, self.given.classes)):
            said, names = names_in_files(memory, kind), dict(self.before.get(f"{kind} names", {}))
            for name in stated:
                code, held = self.from_files.of(kind).get(name, name), self.matching.of(kind).get(name)
                if held in said and held not in (name, said[held]):
                    self.judge.fields(kind, code, {"id": held}, {"id": name}, {"id": said[held]})
                names[code] = name
            self.memory[f"{kind} names"] = {code: name for code, name in names.items() if code != name}

    def run(self, remove: Collection[str]) -> Merged:
        problem, patch = self.base.problem, self.patch
        if patch.references:
            self.memory[REFERENCES] = self.before.get(REFERENCES, {}) | patch.references
        rooms = self._rooms()
        self.room_codes = room_codes(rooms if any(meeting.elsewhere for meeting in problem.meetings) else ())
        index = {room.id: position for position, room in enumerate(rooms)}
        singles = self._classes({*map(self.renames.klass, remove)})
        classes, laid, places = self._bookings(singles, index)
        origins = [one.origin for one in laid]
        current = [index.get(one.room or "", NO_ROOM) for one in laid]
        if self.base.current is not None and set(current) <= {NO_ROOM}:
            current = [NO_ROOM if origin is None else self.base.current[origin] for origin in origins]
        settings = SettingsMerger(self.base, self.patch, self.given, self.before, self.memory, self.judge)
        distances, campus = completed(settings.distances(rooms, index), rooms, settings.campus())
        after = Problem(rooms, tuple(classes), settings.profiles(classes, index), distances, problem.name or patch.name)
        allocation = tuple(current) if set(current) - {NO_ROOM} else None
        widening = settings.widening(after)
        record = TermRecord(widening.applied(after), widening.calendar, settings.grid(), allocation, campus=campus)
        record = replace(record, options=settings.options())
        record = with_days_off(record, self.base, patch, self.memory, self.judge)
        memory, judge = self._memory_after(), self.judge
        return Merged(
            record,
            origins,
            memory,
            list(judge.edits_kept),
            settings.distances_changed,
            renames=self.renames,
            places={key: at for key, at in places.items() if memory.get(f"meetings:{key[0]}") is self.said[key[0]]},
            conflicts=judge.conflicts,
            overruled=judge.overruled,
            left_alone=sorted(self.left_alone),
            is_older=judge.older,
            widening=widening,
        )

    def _memory_after(self) -> Memory:
        """An export only repeats the term. Were it remembered, the office's files would seem to undo every edit."""
        history = self.history | {"replaced": self.judge.history(self.history.get("replaced", []))}
        if self.patch.is_ours and not history.get("only ours", not any(map(self.before.get, _said(self.before)))):
            kept = {entry: self.before[entry] for entry in _said(self.before) if entry in self.memory}
            return self.memory | kept | {"history": history}
        history["only ours"] = self.patch.is_ours
        if self.patch.meetings and not self.patch.is_ours:
            history |= {"term": self.patch.term, "other terms": self.gaps.other_terms}
        return self.memory | {"history": history}

    def _classes(self, remove: set[str]) -> dict[str, Fields]:
        problem, stated = self.base.problem, dict(self.patch.classes)
        for klass in problem.classes:
            # One unread row could part a booking, whose classes are joined by having the same times.
            if not self.left_alone.isdisjoint(codes := [member.id for member in klass.members]):
                self.left_alone.update(codes)
        for code in self.left_alone & stated.keys():
            stated[code] = {key: value for key, value in stated[code].items() if key not in _GATHERED_FROM_ROWS}
        singles = self._items(CLASS, single_classes(problem), stated)
        self._fill_derived(singles)
        gone = (remove | self._cancelled()) - self.left_alone
        remove_classes(singles, gone)
        for code in gone:
            self.judge.change(code, CLASS, True, False)
            forget_class(self.memory, code)
        return singles

    def _cancelled(self) -> set[str]:
        """One that was typed in again after the files had cancelled it is an edit."""
        earlier, found = self.before.get("cancelled", {}), set()
        for name in self.given.cancelled:
            if name in self.matching.deleted.classes:
                forget_class(self.memory, self.matching.deleted.classes[name])
            elif name in self.matching.classes:
                code = self.from_files.klass(name)
                if name not in earlier or f"{CLASS}:{code}" in self.before or not self.judge.keeps(code):
                    found.add(code)
        names = {*earlier, *self.given.cancelled} - (set() if self.given.is_ours else self.given.classes.keys())
        self.memory["cancelled"] = dict.fromkeys(sorted(names), True)
        return found

    def _bookings(
        self, singles: dict[str, Fields], rooms: dict[str, int]
    ) -> tuple[list[Class], list[Laid], dict[tuple[str, str], int]]:
        problem, stated = self.base.problem, stated_meetings(self.patch)
        self.said: dict[str, dict[str, Fields]] = {}
        laid = {code: self._meetings(code, stated.get(code), rooms) for code in singles}
        joined_by_files = {code for code in singles if self._joined_by_files(code, singles)}
        typed = {code for code in singles if f"meetings:{code}" not in self.memory}
        frame = self._frame()
        for code in part_retimed(singles, laid, joined_by_files | typed, frame):
            if self.memory.get(f"{CLASS}:{code}", {}).get("joined_to"):
                self.memory[f"{CLASS}:{code}"] = self.memory[f"{CLASS}:{code}"] | {"joined_to": ""}
        after = bookings(singles)
        keeping = owners(problem, after)
        classes: list[Class] = []
        all_laid: list[Laid] = []
        places: dict[tuple[str, str], int] = {}
        for lead, codes in after.items():
            own = laid[lead]
            if lead in self.booking and lead not in keeping:
                own = [on_its_own(one, stated.get(lead), rooms) for one in own]
            if len(codes) > 1:
                own = shared(own, [laid[code] for code in codes[1:]], problem, frame)
            places |= {(lead, one.key): at for at, one in enumerate(own, len(all_laid)) if one.key}
            all_laid += own
            meetings = [self._brought_home(lead, one.meeting) for one in own]
            classes.append(joined_class({code: singles[code] for code in codes}, meetings))
        return classes, all_laid, places

    def _frame(self) -> Calendar:
        """One in which the term's dates and the files' all have weeks."""
        stated = {meeting.time for own in self.patch.meetings.values() for meeting in own.meetings}
        return widened(self.base.calendar, (span for time in stated for span in time.dates))

    def _joined_by_files(self, code: str, singles: dict[str, Fields]) -> bool:
        return bool(self.patch.classes.get(code, {}).get("joined_to") and singles[code]["joined_to"])

    def _meetings(self, code: str, stated: Meetings | None, rooms: dict[str, int]) -> list[Laid]:
        problem, at = self.base.problem, self.booking.get(code)
        held, span = ((), range(0)) if at is None else (problem.classes[at].meetings, problem.meetings_of[at])
        merger = MeetingMerger(code, held, span, self.judge, rooms, pins_hold=bool(self.before))
        merger.series = None if self.patch.is_ours else self.matching.series
        if stated is None:
            return merger.unchanged()
        links = self.links.get(code) or Links([None] * len(stated.meetings), [None] * len(stated.meetings))
        has_gaps = code in self.left_alone
        if has_gaps and at is not None and (problem.classes[at].members or _could_be_unread(links, stated)):
            return merger.unchanged()
        laid = merger.merged(stated, links, has_gaps=has_gaps)
        self.memory[f"meetings:{code}"] = self.said[code] = merger.memory
        return laid

    def _fill_derived(self, singles: dict[str, Fields]) -> None:
        """Once only, so that a value that was cleared by hand stays away."""
        if not self.patch.derived:
            return
        problem = self.base.problem
        held = {member.id for klass in problem.classes for member in klass.members or (klass,)}
        filled = self.memory["derived"] = dict(self.before.get("derived", {}))
        for code in self.patch.derived.keys() & singles.keys():
            earlier, derived = filled.get(code, []) if code in held else [], self.patch.derived[code]
            singles[code] |= {
                key: value for key, value in derived.items() if not singles[code][key] and key not in earlier
            }
            filled[code] = sorted({*earlier, *derived})

    def _items(self, kind: str, held: dict[str, Fields], stated: dict[str, Fields]) -> dict[str, Fields]:
        for code, given in stated.items():
            said = self.before.get(f"{kind}:{code}")
            self.memory[f"{kind}:{code}"] = (said or {}) | {key: comparable(value) for key, value in given.items()}
            if code in held:
                held[code] = self.judge.fields(kind, code, held[code], given, self._implied(kind, code, said or {}))
            elif not (said and self.judge.keeps(code)):
                self.judge.change(code, kind, False, True)
                held[code] = _NEW[kind] | given
        return held

    def _implied(self, kind: str, code: str, said: Fields) -> Fields:
        """A row that the files gave began with blanks where they were silent, so any value there is an edit."""
        if not said:
            return said
        if self.patch.is_ours:
            # An export may have been edited on purpose, but one that lacks a join was rather made before it.
            return ({"joined_to": ""} if kind == CLASS else {}) | said
        derived = self.before.get("derived", {}).get(code, ()) if kind == CLASS else ()
        return {key: blank for key, blank in _BLANKS[kind].items() if key not in derived} | said

    def _rooms(self) -> tuple[Room, ...]:
        held, stated = rows_of(self.base.problem, ROOM), dict(self.patch.rooms)
        for code in stated.keys() & held.keys() if "unavailable" in self.patch.incomplete else ():
            closed = (*held[code]["unavailable"], *stated[code].get("unavailable", ()))
            stated[code] = stated[code] | {"unavailable": tuple(dict.fromkeys(closed))}
        rooms = self._items(ROOM, held, stated)

        def floor(code: str) -> tuple[str, ...]:
            """A part that has itself become a combined room stands for its own parts."""
            parts = (each for part in rooms[code]["parts"] if part in rooms for each in rooms[part]["parts"] or [part])
            return tuple(dict.fromkeys(part for part in parts if part in rooms and not rooms[part]["parts"]))

        return tuple(replace(Room(code, **given), parts=floor(code)) for code, given in rooms.items())

    def _brought_home(self, code: str, meeting: Meeting) -> Meeting:
        """A place that has just joined the list of rooms is no longer elsewhere."""
        room = self.room_codes.find(meeting.elsewhere) if meeting.elsewhere else None
        if room is None or room in self.base.problem.room_index:
            return meeting
        stated = self.patch.meetings.get(code)
        insisted = stated and any(one.elsewhere == meeting.elsewhere for one in stated.meetings)
        return meeting if insisted else replace(meeting, elsewhere="")


def _said(memory: Memory) -> list[str]:
    """The entries that hold values from files."""
    kinds = (*KINDS, "meetings", "profile", "building", "term")
    return [entry for entry in memory if entry.partition(":")[0] in kinds]


def _could_be_unread(links: Links, stated: Meetings) -> bool:
    """Whether a meeting that seems to have changed may be the row that was not read, or some of its dates."""
    moved = (said.time.day != one.time.day for said, one in zip(links.said, stated.meetings, strict=True) if said)
    return bool(links.shortened) or any(moved)
