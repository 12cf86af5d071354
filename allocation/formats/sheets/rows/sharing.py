"""Classes that the files put in one room at one time, though no column says that they are taught together."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from dataclasses import replace
from functools import cache

from allocation.formats.errors import some
from allocation.formats.patch import Unread, single_classes
from allocation.formats.sheets.columns.value_tests import is_date_range
from allocation.formats.sheets.languages.words import code_key, fold, known
from allocation.formats.sheets.rows.class_rows import Draft
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.entries import Entry
from allocation.formats.sheets.rows.regrouping import part_code
from solvers.text import gettext as _

_SHARED = " (+"
_MOST_NAMED = 3
_LECTURES = known(lambda language: language.lectures)
_MANY_SHARING = 0.1
_FOR_ALLOCATING = frozenset(("need", "pin", "forbidden", "include"))


def taught_together(context: Context, drafts: dict[str, Draft], booking_of: dict[str, Hashable]) -> list[list[str]]:
    """The classes to join, of those that share all their meetings. `booking_of` tells which are joined already."""
    in_rooms, by_teacher, by_title = defaultdict(list), defaultdict(list), defaultdict(list)
    joins_by_teacher = context.report.mapping.answers.get("shared_instructors") == "join"

    def teachers(code: str) -> frozenset[str]:
        return frozenset(context.patch.classes[code].get("instructors", ()))

    for code, stated in context.patch.meetings.items():
        rooms = [room or meeting.pinned_room for meeting, room in zip(stated.meetings, stated.current, strict=True)]
        times = [meeting.time.undated for meeting in stated.meetings]
        bookings = frozenset(zip(times, rooms, strict=True))
        if rooms and all(rooms):
            in_rooms[bookings].append(code)
        # Those that were joined for their instructor stay so once their rooms are written into the file.
        is_roomless = not any(entry.room or entry.pin for entry in drafts[code].entries)
        if times and teachers(code) and (is_roomless or joins_by_teacher):
            by_teacher[bookings, teachers(code)].append(code)
        is_bare = is_roomless or context.report.mapping.answers.get("shared_titles") == "join"
        if times and is_bare and drafts[code].names and not teachers(code):
            by_title[bookings, frozenset(map(fold, drafts[code].names))].append(code)
    held = single_classes(context.base.problem).keys()

    def unsettled(groups: Iterable[list[str]]) -> list[list[str]]:
        """The term has settled it for those that it has, whether by an earlier answer or by hand."""
        return [codes for codes in groups if len({booking_of[code] for code in codes}) > 1 and not held >= set(codes)]

    together = []
    if found := unsettled(by_teacher.values()):
        text = _(
            "%(count)s classes have the instructor and the times of another: %(classes)s. Are they taught together?"
        )
        # A sheet that was drawn up for allocating rooms has a row for each booking.
        is_drawn_up = any(draft.stated & _FOR_ALLOCATING for draft in drafts.values())
        assumed = "apart" if is_drawn_up else _assumed(drafts, found)
        if context.report.ask("shared_instructors", text % _facts(found), _choices(), assumed) == "join":
            together += found
            booking_of = booking_of | {code: booking_of[codes[0]] for codes in found for code in codes}
    if found := unsettled(codes for codes in by_title.values() if _are_other_courses([drafts[one] for one in codes])):
        text = _("%(count)s classes have the title and the times of another: %(classes)s. Are they taught together?")
        if context.report.ask("shared_titles", text % _facts(found), _choices(), _assumed(drafts, found)) == "join":
            together += found
            booking_of = booking_of | {code: booking_of[codes[0]] for codes in found for code in codes}
    if found := unsettled(in_rooms.values()):
        text = _("%(count)s classes share their rooms and times with another: %(classes)s. Are they taught together?")
        together += _ask_about_rooms(context, drafts, text, found)
    return together


def split_shared_meetings(context: Context, drafts: dict[str, Draft], held: Collection[str]) -> None:
    """Sections may share their lecture and have labs of their own.

    A booking has all of its classes' meetings, so what each class shares becomes a class of its own, to be joined.
    What the term's classes, in `held`, show of an earlier answer is assumed.
    """
    company: dict[Hashable, dict[str, None]] = defaultdict(dict)
    places = _places(context, drafts.values())
    for code, draft in drafts.items():
        for entry in filter(places.get, draft.entries):
            company[places[entry]][code] = None
    shares: dict[str, dict[tuple[str, ...], list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for code in dict.fromkeys(code for codes in company.values() if len(codes) > 1 for code in codes):
        for entry in drafts[code].entries:
            shares[code][tuple(company[places[entry]]) if entry in places else (code,)].append(entry)
    partial = dict.fromkeys(codes for own in shares.values() if len(own) > 1 for codes in own if len(codes) > 1)
    found = [list(codes) for codes in partial if not _look_like_a_clash([drafts[code] for code in codes])]
    text = _("%(count)s classes share some of their meetings' rooms and times: %(classes)s. Are those taught together?")
    if not found:
        return
    if not any(entry.room for codes in found for entry in shares[codes[0]][tuple(codes)]):
        text = _("%(count)s groups have a lecture at one time: %(classes)s. Are those taught together?")
    assumed = _assumed(drafts, found)
    if any(_SHARED in code for code in held):
        assumed = "join"
    elif all(code in held for codes in found for code in codes):
        assumed = "apart"
    if context.report.ask("shared_meetings", text % _facts(found), _choices(), assumed) != "join":
        return
    for codes in map(tuple, found):
        for code in codes:
            _split_off(drafts, drafts[code], shares[code][codes], codes)


def follow_shared_parts(context: Context, drafts: dict[str, Draft], held: Iterable[str]) -> None:
    """What the files say of a class, they say of the parts that earlier imports split off it."""
    patch = context.patch
    unread = {row.code for row in patch.unread if not (row.term or row.is_half)}
    for code in [code for code in held if _SHARED in code and code not in drafts]:
        whole = code.partition(_SHARED)[0]
        if whole in unread:
            patch.unread.append(Unread(code))
        elif whole in patch.cancelled or (whole in drafts and "times" in drafts[whole].stated):
            patch.cancelled[code] = set()
        elif whole in drafts:
            drafts[code] = replace(drafts[whole], code=code, references=set())


def _places(context: Context, drafts: Collection[Draft]) -> dict[Entry, Hashable]:
    """Not of rows for a single date, on which two classes may meet for a talk or a test.

    With no room or instructor to go by, a course's lecture is a place of its own.
    """
    find_room, is_weekly = cache(context.rooms.find), cache(lambda text: not text or is_date_range(text))
    places: dict[Entry, Hashable] = {}
    for entry in (entry for draft in drafts for entry in draft.entries):
        session = entry.session
        if entry.room and is_weekly(session.dates) and (room := find_room(entry.room)):
            places[entry] = room, session.day, session.start, session.end, session.dates, session.weeks
    for draft in (draft for draft in drafts if draft.section and not _teachers(draft)):
        for entry in (entry for entry in draft.entries if not entry.room and fold(entry.kind) in _LECTURES):
            places[entry] = draft.course, replace(entry.session, line=0, lines=1)
    return places


def _split_off(drafts: dict[str, Draft], whole: Draft, entries: list[Entry], codes: tuple[str, ...]) -> None:
    if len(entries) == len(whole.entries):
        whole.taught_with = codes
        return
    code = part_code(whole.code, "+" + " +".join([other for other in codes if other != whole.code][:_MOST_NAMED]))
    if code not in drafts:
        whole.entries = [entry for entry in whole.entries if entry not in entries]
        plain = {name: value for name, value in whole.plain.items() if name != "reference"}
        part = replace(whole, code=code, references=set(), entries=entries, plain=plain, taught_with=codes)
        drafts[code] = replace(part, course=whole.course or whole.code)


def _are_other_courses(drafts: list[Draft]) -> bool:
    """Sections of one course at one time are parallel groups, and a title that many have says nothing."""
    courses = {tuple(code_key(draft.course).split()[:2]) for draft in drafts}
    return len(courses) == len(drafts) <= _MOST_NAMED


def _teachers(draft: Draft) -> frozenset[str]:
    return frozenset(map(fold, draft.lists.get("instructors", ())))


def _are_akin(drafts: list[Draft]) -> bool:
    """Whether they have one course, one title or an instructor in common."""
    first = drafts[0]
    return any(
        (first.course and first.course == other.course)
        or first.names.keys() & other.names.keys()
        or _teachers(first) & _teachers(other)
        for other in drafts[1:]
    )


def _look_like_one(drafts: list[Draft]) -> bool:
    """An instructor alone may also teach one class in each half of the term."""
    is_one = len({frozenset(map(fold, draft.names)) or draft.course or draft.code for draft in drafts}) == 1
    return is_one and len(set(map(_teachers, drafts))) == 1 and bool(_teachers(drafts[0]))


def _look_like_a_clash(drafts: list[Draft]) -> bool:
    return not _are_akin(drafts) and all(draft.names or _teachers(draft) for draft in drafts)


def _is_a_bare_double_booking(drafts: list[Draft]) -> bool:
    """Nothing but the room links them. An office that teaches classes together has more than one such case."""
    return not _are_akin(drafts) and not any(draft.names or _teachers(draft) for draft in drafts)


def _facts(found: list[list[str]]) -> dict[str, object]:
    count = len({code for codes in found for code in codes})
    return {"count": count, "classes": some([" + ".join(codes[:_MOST_NAMED]) for codes in found], 3)}


def _choices() -> dict[str, str]:
    return {"join": _("Yes, join them, so that they share a room"), "apart": _("No, each needs a room of its own")}


def _lists_them(drafts: dict[str, Draft]) -> bool:
    return any("cross_list" in draft.stated for draft in drafts.values())


def _assumed(drafts: dict[str, Draft], found: list[list[str]]) -> str | None:
    """Files that list their cross-listings are taken at their word for a few. With no students, none matters."""
    is_rare = sum(map(len, found)) < _MANY_SHARING * len(drafts)
    return None if _are_attended(drafts, found) and not (_lists_them(drafts) and is_rare) else "apart"


def _are_attended(drafts: dict[str, Draft], found: list[list[str]]) -> bool:
    if not any(any(draft.numbers.get("enrolled", ())) for draft in drafts.values()):
        return True
    return any(sum(drafts[code].numbers.get("enrolled") != {0} for code in codes) > 1 for codes in found)


def _ask_about_rooms(context: Context, drafts: dict[str, Draft], text: str, found: list[list[str]]) -> list[list[str]]:
    choices, assumed = _choices(), _assumed(drafts, found)
    teachers = {code: _teachers(drafts[code]) for codes in found for code in codes}
    if any(teachers.values()):
        choices["same_instructor"] = _("Join only those that have the same instructor")
    if all(_look_like_one([drafts[code] for code in codes]) for codes in found):
        assumed = (None if _are_attended(drafts, found) else assumed) if _lists_them(drafts) else "same_instructor"
    elif (
        sum(map(len, found)) < _MANY_SHARING * len(drafts)
        and all(_look_like_a_clash([drafts[code] for code in codes]) for codes in found)
    ) or (len(found) == 1 and _is_a_bare_double_booking([drafts[code] for code in found[0]])):
        assumed = "apart"
    answer = context.report.ask("shared_rooms", text % _facts(found), choices, assumed)
    if answer != "same_instructor":
        return found if answer == "join" else []
    alike = defaultdict(list)
    for position, codes in enumerate(found):
        for code in filter(teachers.get, codes):
            alike[position, teachers[code]].append(code)
    return list(alike.values())
