"""The term's room, class and meeting for each one that some files state.

The files are compared with what the files last said, and not with the term as people have edited it since: first by
reference, then by code, then by likeness.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Hashable
from dataclasses import dataclass, field, replace

from allocation.formats.errors import some
from allocation.formats.identity.asking import Ask, assume
from allocation.formats.identity.likeness import Likeness, renamed_ones
from allocation.formats.identity.meeting_matching import Links, link, recall, with_bookings_keys
from allocation.formats.identity.memory import (
    REFERENCES,
    Keys,
    Memory,
    comparable,
    file_names,
    former_names,
    names_in_files,
    remembered,
    rows_of,
    time_keys,
)
from allocation.formats.identity.renames import CLASS, KINDS, ROOM, Renames, unused
from allocation.formats.identity.series import Series, series_of
from allocation.formats.patch import Fields, Meetings, Patch, bookings
from allocation.formats.sheets.languages.words import code_key
from solvers.problem import Problem
from solvers.text import gettext as _
from solvers.text import ngettext


@dataclass
class Matching:
    """By the codes in the files. `rooms` and `classes` give the term's codes, and leave out what the term lacks.

    `meetings` gives a position in the term's `Problem.meetings`, or None, for each of a class's `Patch.meetings`. A
    joined class has its booking's. `deleted` gives the memory's code for what has been deleted by hand.
    """

    rooms: dict[str, str] = field(default_factory=dict)
    classes: dict[str, str] = field(default_factory=dict)
    meetings: dict[str, list[int | None]] = field(default_factory=dict)
    links: dict[str, Links] = field(default_factory=dict)
    deleted: Renames = field(default_factory=Renames)
    series: Series = field(default_factory=Series)

    def of(self, kind: str) -> dict[str, str]:
        return self.rooms if kind == ROOM else self.classes


def match(
    problem: Problem, patch: Patch, memory: Memory | None = None, keys: Keys | None = None, ask: Ask = assume
) -> Matching:
    """`memory` must be `up_to_date`. `rooms` also holds the term's rooms that the files only mention, or might."""
    return _Matcher(problem, patch, memory or {}, keys or Keys(), ask).run()


def stated_meetings(patch: Patch) -> dict[str, Meetings]:
    """With those of the classes that the files join to another, which have that one's times."""
    found = dict(patch.meetings)
    if any(given.get("joined_to") for given in patch.classes.values()):
        joins = {code: {"joined_to": given.get("joined_to")} for code, given in patch.classes.items()}
        for lead, codes in bookings(joins).items():
            if own := patch.meetings.get(lead):
                found |= {code: Meetings(own.meetings, frozenset(), own.current) for code in codes[1:]}
    return found


def bookings_by_class(problem: Problem) -> dict[str, int]:
    """For each class, joined or not, the position of the booking that has its meetings."""
    return {one.id: index for index, klass in enumerate(problem.classes) for one in klass.members or (klass,)}


class _Matcher:
    def __init__(self, problem: Problem, patch: Patch, memory: Memory, keys: Keys, ask: Ask) -> None:
        self.problem, self.patch, self.memory, self.keys, self.ask = problem, patch, memory, keys, ask
        self.rows = {kind: rows_of(problem, kind) for kind in KINDS}
        self.names = {kind: names_in_files(memory, kind) for kind in KINDS}
        self.booking = bookings_by_class(problem)
        self.meetings = stated_meetings(patch)
        self.found = Matching()
        self.reused: set[str] = set()

    def run(self) -> Matching:
        found = self.found
        found.classes = self._by_own_reference() if self.patch.is_ours else self._by_reference()
        self.reused = self._reused_numbers()
        self._by_code(CLASS, [name for name in (*self.patch.classes, *self.patch.cancelled) if name not in self.reused])
        if self.patch.is_ours:
            self._under_lost_codes()
        self._by_code(ROOM, list(self.patch.rooms))
        if not self.patch.timetable:
            self._by_likeness(CLASS, self.patch.classes)
            self._by_likeness(ROOM, self.patch.rooms)
        self.reused -= found.classes.keys()
        self._by_code(CLASS, sorted(self.reused))
        spelt = Renames() if self.patch.is_ours else file_names(self.memory, self.problem)
        mentioned = {spelt.room(code): code for code in self.rows[ROOM] if spelt.room(code) not in self.patch.rooms}
        found.rooms |= mentioned
        in_term = Renames({name: code for name, code in found.rooms.items() if name != code})
        others = {} if self.patch.is_ours else self._from_other_files()
        for name, stated in self.meetings.items():
            self._match_meetings(name, in_term.meetings(stated) if in_term else stated, others.get(name, ()))
        return found

    def _reused_numbers(self) -> set[str]:
        """Where a class number is the code, a copied term may have it for last term's class of another title."""
        found = set()
        for name, given in self.patch.classes.items():
            if name.isdigit() and name in self.rows[CLASS] and self.memory.get(f"{CLASS}:{name}") == {}:
                titles = given.get("name"), self.rows[CLASS][name]["name"]
                if all(titles) and titles[0] != titles[1] and self._times(name) != self._old_times(name):
                    found.add(name)
        return found

    def _by_reference(self) -> dict[str, str]:
        """Student systems use a number again in another term, so a class with nothing else in common is another."""
        known = _references(remembered(self.memory, CLASS)) | self.memory.get(REFERENCES, {})
        stated = _references(self.patch.classes) | self.patch.references
        stated |= {one: name for name, own in self.patch.cancelled.items() for one in own}
        pairs = [(name, known[one]) for one, name in stated.items() if known.get(one) in self.names[CLASS]]
        # Two classes have one number after a typo in a code, and the code then tells which is meant.
        pairs += [(name, name) for name, given in self.patch.classes.items() if self._has_its_reference(name, given)]
        pairs.sort(key=lambda pair: self.names[CLASS][pair[1]] != pair[0])
        found: dict[str, str] = {}
        taken = set()
        for name, code in pairs:
            if name not in found and code not in taken and code in self.rows[CLASS] and self._akin(name, code):
                found[name] = code
                taken.add(code)
            elif name not in found and code not in self.rows[CLASS] and name not in self.rows[CLASS]:
                self.found.deleted.classes[name] = code
        return found

    def _has_its_reference(self, code: str, given: Fields) -> bool:
        said = self.memory[f"{CLASS}:{code}"] if self.names[CLASS].get(code) == code else {}
        return bool(said.get("reference")) and said["reference"] == given.get("reference")

    def _by_own_reference(self) -> dict[str, str]:
        """Sections may have traded codes since our file was made. One from another term may have the numbers only."""
        held, found = _sole_references(self.rows[CLASS]), {}
        for reference, name in _sole_references(self.patch.classes).items():
            if code := held.get(reference):
                title = self.patch.classes[name].get("name")
                if code == name or _same_course(code, name) or (title and title == self.rows[CLASS][code]["name"]):
                    found[name] = code
        return found

    def _under_lost_codes(self) -> None:
        """A file of ours may have a class that was renamed by hand and then deleted, under a code no import saw."""
        found, deleted = self.found.classes, self.found.deleted.classes
        known = _references(remembered(self.memory, CLASS))
        taken = {*found.values(), *deleted.values()}
        for reference, name in _references(self.patch.classes).items():
            code = known.get(reference)
            if code and code not in taken and code not in self.rows[CLASS] and name not in found:
                deleted.setdefault(name, code)

    def _akin(self, name: str, code: str) -> bool:
        if self.names[CLASS][code] == name or name in self.patch.cancelled:
            return self.names[CLASS][code] == name or self.names[CLASS][code] not in self.patch.classes
        given, said = self.patch.classes[name], self.memory[f"{CLASS}:{code}"]
        titles = given.get("name"), said.get("name")
        same_course = _same_course(name, self.names[CLASS][code])
        return not all(titles) or titles[0] == titles[1] or same_course or self._times(name) == self._old_times(code)

    def _by_code(self, kind: str, stated: list[str]) -> None:
        """Our own files have the term's codes, of today or of the day when they were made."""
        rows, found, deleted = self.rows[kind], self.found.of(kind), self.found.deleted.of(kind)
        in_term, in_files = {code: code for code in rows}, {name: code for code, name in self.names[kind].items()}
        taken = {*found.values(), *deleted.values()}
        ours = in_term, former_names(self.memory).of(kind), in_files
        for codes in ours if self.patch.is_ours else (in_files, in_term):
            for name in stated:
                code = codes.get(name)
                if code is None or code in taken or name in found or name in deleted:
                    continue
                if code in rows or code in self.names[kind]:
                    (found if code in rows else deleted)[name] = code
                    taken.add(code)

    def _by_likeness(self, kind: str, stated: dict[str, Fields]) -> None:
        found, deleted = self.found.of(kind), self.found.deleted.of(kind)
        coming = [name for name in stated if name not in found and name not in deleted]
        unread = {one.code for one in self.patch.unread if not (one.term or one.is_half)} if kind == CLASS else set()
        taken = set(found.values())
        given = [code for code in self.rows[kind] if code in self.names[kind]] or list(self.rows[kind])
        going = [code for code in given if code not in taken and self.names[kind].get(code, code) not in unread]
        if not (coming and going and self.memory):
            return
        old, new = (self._rooms if kind == ROOM else self._classes)(going, coming)
        is_whole = len(stated) * 2 > len(given) and (len(going) <= len(given) / 2 or len(going) <= len(coming))
        is_whole &= not (kind == ROOM and "rooms" in self.patch.incomplete)
        found |= renamed_ones(kind, old, new, self.ask, is_whole=is_whole)

    def _said(self, kind: str, code: str) -> Fields:
        """Where no file has spoken, the term's values stand in."""
        held = {name: comparable(value) for name, value in self.rows[kind][code].items()}
        return held | self.memory.get(f"{kind}:{code}", {})

    def _times(self, name: str) -> frozenset[str]:
        return frozenset(time_keys(self.meetings[name].meetings) if name in self.meetings else ())

    def _old_times(self, code: str) -> frozenset[str]:
        held = self.problem.classes[self.booking[code]].meetings
        return frozenset(self.memory.get(f"meetings:{code}") or time_keys(held))

    def _classes(self, going: list[str], coming: list[str]) -> tuple[dict[str, Likeness], dict[str, Likeness]]:
        before = {code: reference for reference, code in self.memory.get(REFERENCES, {}).items()}
        now = {name: reference for reference, name in self.patch.references.items()}
        old = {code: _class(self._said(CLASS, code), self._old_times(code), before.get(code, "")) for code in going}
        return old, {name: _class(self.patch.classes[name], self._times(name), now.get(name, "")) for name in coming}

    def _rooms(self, going: list[str], coming: list[str]) -> tuple[dict[str, Likeness], dict[str, Likeness]]:
        """A room is also known by the meetings that the files put in it."""
        before: dict[str | None, set[Hashable]] = defaultdict(set)
        now: dict[str | None, set[Hashable]] = defaultdict(set)
        for name, code in self.found.classes.items():
            for time, said in self.memory.get(f"meetings:{code}", {}).items():
                before[said.get("room")].add((code, time))
            if stated := self.meetings.get(name):
                for time, meeting, room in zip(
                    time_keys(stated.meetings), stated.meetings, stated.current, strict=True
                ):
                    now[meeting.pinned_room or room].add((code, time))
        names = {key for name in coming for key in self.patch.rooms[name]} & {"capacity", "building", "resources"}
        old = {code: _room(code, self._said(ROOM, code), names, before[code]) for code in going}
        new = {name: _room(name, self.patch.rooms[name], names, now[name]) for name in coming}
        if len(old) == len(new) == 1:
            # One for one is worth a question, however unlike they are.
            old, new = (
                {code: replace(one, hints=one.hints | {"alone"}) for code, one in own.items()} for own in (old, new)
            )
        return old, new

    def _from_other_files(self) -> dict[str, list[str]]:
        """For each class, the remembered meetings that these files lack and have no say about."""
        timed = {name: code for name, code in self.found.classes.items() if name in self.meetings}
        series = self.found.series = series_of(self.memory, set(timed.values()), len(self.meetings))
        found, is_sure = {}, True
        for name, code in timed.items() if series.others else ():
            times, said = self._times(name), self.memory.get(f"meetings:{code}", {})
            if foreign := [time for time, one in said.items() if time not in times and series.is_foreign(one)]:
                found[name] = foreign
                is_sure &= all(series.is_surely_foreign(said[time]) for time in foreign)
        if not found:
            return {}
        text = ngettext(
            "%(count)s class has meetings from a file of mostly other classes, and these files lack them (%(names)s).",
            "%(count)s classes have meetings from a file of mostly other classes, and these files lack them "
            "(%(names)s).",
            len(found),
        ) % {"count": len(found), "names": some(found, 6)}
        choices = {
            "add": _("Keep those meetings: each file gives a part of the class"),
            "replace": _("Move or remove those meetings: these files give the whole class"),
        }
        return found if self.ask("other_files", text, choices, "add" if is_sure else "replace") == "add" else {}

    def _match_meetings(self, name: str, stated: Meetings, foreign: Container[str]) -> None:
        code = self.found.classes.get(name)
        if code is None:
            self.found.meetings[name] = [None] * len(stated.meetings)
            return
        klass, span = self.problem.classes[self.booking[code]], self.problem.meetings_of[self.booking[code]]
        remembered = self.memory.get(f"meetings:{code}")
        if remembered is not None and klass.id != code:
            remembered = with_bookings_keys(remembered, self.memory.get(f"meetings:{klass.id}", {}))
        said = recall(remembered, klass.meetings, self.keys.meetings[span.start : span.stop])
        follows = self.patch.classes.get(name, {}).get("joined_to") or self.patch.timetable
        own = [one for one in said if one.key not in foreign]
        if name in self.reused:
            links = Links([None] * len(stated.meetings), [None] * len(stated.meetings), own)
        else:
            links = link(name, own, klass.meetings, stated, assume if follows else self.ask)
        links.foreign = [one for one in said if one.key in foreign]
        self.found.links[name] = links
        self.found.meetings[name] = [None if position is None else span[position] for position in links.held]


def _references(classes: dict[str, Fields]) -> dict[str, str]:
    return {given["reference"]: code for code, given in classes.items() if given.get("reference")}


def _sole_references(classes: dict[str, Fields]) -> dict[str, str]:
    counts = Counter(given.get("reference") for given in classes.values())
    return {reference: code for reference, code in _references(classes).items() if counts[reference] == 1}


def _same_course(code: str, other: str) -> bool:
    return code_key(code).split()[:-1] == code_key(other).split()[:-1]


def _class(given: Fields, times: frozenset[str], reference: str) -> Likeness:
    title, people = given.get("name"), tuple(sorted(given.get("instructors", ())))
    students = given.get("enrolled")
    hints: set[Hashable] = set()
    proofs: set[Hashable] = set()
    if times:
        hints |= {(times, "people", people)} if people else set()
        hints |= {(times, "students", students)} if students else set()
        proofs |= {(times, "title", title)} if title else set()
        proofs |= {(times, "all", title or "", people, students)}
    if title and people and students:
        hints.add((title, people, students))
    return Likeness(frozenset(hints), frozenset(proofs), reference)


def _room(code: str, given: Fields, names: set[str], meetings: set[Hashable]) -> Likeness:
    seats, building = given.get("capacity"), given.get("building", "") if "building" in names else ""
    hints: set[Hashable] = {("seats", seats), *meetings}
    if numbers := tuple(part for part in code_key(code).split() if part.isdigit()):
        hints.add(("number", building, numbers))
    values = {name: given.get(name) for name in sorted(names)}
    proofs: set[Hashable] = {repr([sorted(one) if isinstance(one, frozenset) else one for one in values.values()])}
    if meetings:
        proofs.add(frozenset(meetings))
    return Likeness(frozenset(hints), frozenset(proofs))


def codes_after(
    matching: Matching, problem: Problem, patch: Patch, memory: Memory, *, keep_edits: bool, keep_conflicts: bool
) -> tuple[Renames, Renames]:
    """The codes that the import leaves: from the term's, and from those in the files.

    A code is a field like any other. It follows the files when it has changed in them, unless something else has it.
    """
    from_term, from_files = Renames(), Renames()
    for kind, stated in ((ROOM, patch.rooms), (CLASS, patch.classes)):
        found, names, held = matching.of(kind), names_in_files(memory, kind), rows_of(problem, kind)
        former = former_names(memory).of(kind)
        moves = from_term.of(kind)
        for name, code in found.items():
            said = names.get(code, code)
            if name == code or name not in stated or (patch.is_ours and (name == said or former.get(name) == code)):
                continue
            if not (keep_edits if name == said else keep_conflicts and said != code):
                moves[code] = name
        while blocked := [code for code, name in moves.items() if name in held and name not in moves]:
            for code in blocked:
                del moves[code]
        after = {name: moves.get(code, code) for name, code in found.items()}
        taken = {moves.get(code, code) for code in held}
        for name in stated:
            if name not in after:
                after[name] = unused(name, taken, stated) if name in taken else name
                taken.add(after[name])
        from_files.of(kind).update({name: code for name, code in after.items() if name != code})
    return from_term, from_files
