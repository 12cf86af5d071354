"""Cross-listed classes become one booking."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property

from allocation.formats import limits
from allocation.formats.errors import Issue, quoted, some
from allocation.formats.patch import single_classes
from allocation.formats.sheets.languages.words import NO, code_key, fold, known
from allocation.formats.sheets.rows.class_rows import Draft
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.regrouping import part_code
from allocation.formats.sheets.rows.sharing import taught_together
from allocation.formats.sheets.spellings import Codes, codes_in
from allocation.formats.sheets.values import is_flag
from solvers.text import gettext as _
from solvers.text import ngettext

_COMBINED = known(lambda language: language.combined)
_COURSE = re.compile(r"[A-Z]{2,8} \d{3,4}\b")
_FEW_STUDENTS = 10


class _Groups:
    """Union-find over classes and the keys that they share."""

    def __init__(self) -> None:
        self.parent: dict[Hashable, Hashable] = {}

    def find(self, item: Hashable) -> Hashable:
        while (parent := self.parent.setdefault(item, item)) != item:
            self.parent[item] = self.parent[parent]
            item = parent
        return item

    def unite(self, first: Hashable, second: Hashable) -> None:
        self.parent[self.find(second)] = self.find(first)


class _Remarks:
    """Finds the classes or courses in a remark such as "XL:QA ART 210 A 40012" or "Meets with ART 210"."""

    def __init__(self, context: Context, drafts: dict[str, Draft], known: Codes) -> None:
        self.exact, self.drafts, self.known = context.exact, drafts, known

    @cached_property
    def _names(self) -> dict[str, str]:
        names = {code_key(draft.course): draft.course for draft in self.drafts.values() if draft.section}
        for code, draft in self.drafts.items():
            names |= dict.fromkeys(map(code_key, (code, *draft.references)), code)
        return names

    def names_in(self, text: str, draft: Draft) -> list[str]:
        """Or else the text itself, which may be a group's code."""
        if self.exact or text in self.drafts or self.known.find(text) or code_key(text) in self._names:
            return [text]
        found = [self._names[key] for key in codes_in(text, self._names)]
        return list(dict.fromkeys(name for name in found if name not in (draft.code, draft.course))) or [text]


def join_cross_listed(context: Context, drafts: dict[str, Draft], known: Codes) -> None:
    """The column may list the other classes or their courses, give a code for the group, or only say "yes"."""
    patch = context.patch
    times = {
        code: frozenset(meeting.time.undated for meeting in stated.meetings) for code, stated in patch.meetings.items()
    }
    courses = {code_key(draft.course) for draft in drafts.values() if draft.section}
    groups, named, remarks = _Groups(), [], _Remarks(context, drafts, known)
    for code, draft in drafts.items():
        own = times.get(code)
        for name in (name for text in draft.lists.get("cross_list", ()) for name in remarks.names_in(text, draft)):
            other = name if name in drafts or context.exact else known.find(name)
            if (
                other
                and draft.whole
                and "kind" in draft.plain
                and (twin := part_code(other, draft.plain["kind"])) in drafts
            ):
                other = twin
            if other in drafts:
                named.append((code, other))
                if not own or times.get(other, own) in (own, frozenset()):
                    groups.unite(other, code)
            elif own and fold(name) not in NO:
                for key in _keys(context, draft, name, courses):
                    groups.unite(code, (own, key))
        if own and draft.taught_with:
            groups.unite(code, (own, draft.taught_with))
        # Banner's listing has no column for the group, only its combined enrolment.
        combined = max(draft.numbers.get("combined_enrolled") or [0])
        if own and combined and "cross_list" not in draft.stated and (together := _rooms_or_instructors(draft)):
            groups.unite(code, (own, combined, together))
    if not patch.is_ours:
        for first, *others in taught_together(context, drafts, {code: groups.find(code) for code in drafts}):
            for other in others:
                groups.unite(first, other)
    bookings = defaultdict(list)
    for code in drafts:
        # Those who follow online take no seats in the room.
        is_away = drafts[code].is_remote and not times.get(code)
        bookings[(code, "away") if is_away else groups.find(code)].append(code)
    joined = []
    for codes in bookings.values():
        timed = [code for code in codes if times.get(code)]
        naming_no_other = [code for code in codes if not drafts[code].lists.get("cross_list")]
        lead = (timed or naming_no_other or codes)[0]
        # A class with no times of its own must not chain together two that meet at different times.
        members = [code for code in codes if not times.get(code) or times[code] == times[lead]]
        joined.append([drafts[lead], *(drafts[code] for code in members if code != lead)])
    _ask_about_totals(context, [own for own in joined if len(own) > 1])
    for booked in joined:
        _join(context, booked)
    _check_totals(context)
    booking = {code: given.get("joined_to") or code for code, given in patch.classes.items()}
    shared = [count for count in Counter(booking.values()).values() if count > 1]
    if shared and not context.exact:
        message = ngettext(
            "%(classes)s cross-listed classes were joined into %(count)s group that shares a room.",
            "%(classes)s cross-listed classes were joined into %(count)s groups that each share a room.",
            len(shared),
        )
        context.report.notes.append(Issue(message % {"classes": sum(shared), "count": len(shared)}))
    unjoined = [
        (code, other)
        for code, other in named
        if booking[code] != booking[other] and times.get(code) and times.get(other)
    ]
    if apart := sorted({code for pair in unjoined for code in pair}):
        message = _("These classes are cross-listed but meet at different times, so they were not joined: %(classes)s.")
        context.report.notes.append(Issue(message % {"classes": some(apart, 30)}))


def _ask_about_totals(context: Context, joined: list[list[Draft]]) -> None:
    """Classes that are taught together seldom have just as many students, unless each row counts them all."""
    stated = context.patch.classes
    counted = [own for own in joined if all(any(one.numbers.values()) and not one.taught_with for one in own)]
    counted = [own for own in counted if not any(one.numbers.get("combined_enrolled") for one in own)]
    sizes = [(own, {stated[one.code].get("enrolled", 0) for one in own}) for own in counted]
    alike = [own for own, numbers in sizes if len(numbers) == 1 and max(numbers) > _FEW_STUDENTS]
    if len(alike) * 2 <= sum(max(numbers) > _FEW_STUDENTS for _own, numbers in sizes):
        # Equal enrolments here and there are chance, but equal limits are most often one limit.
        alike = [own for own in alike if not any(one.numbers.get("enrolled") for one in own)]
    if context.patch.is_ours or not alike:
        return
    text = _("%(classes)s are taught together, and each has %(count)s students. How many are there in all?")
    facts = {"classes": some([one.code for one in alike[0]], 3), "count": stated[alike[0][0].code]["enrolled"]}
    choices = {"sum": _("Their sum: each row counts its own"), "total": _("That number: each row counts them all")}
    if context.report.ask("joined_students", text % facts, choices) == "total":
        for own in alike:
            share, rest = divmod(stated[own[0].code]["enrolled"], len(own))
            for place, draft in enumerate(own):
                stated[draft.code]["enrolled"] = share + (place < rest)


def _check_totals(context: Context) -> None:
    held, stated = single_classes(context.base.problem), context.patch.classes
    totals: Counter[str] = Counter()
    for code in held | stated:
        given = held.get(code, {}) | stated.get(code, {})
        totals[given.get("joined_to") or code] += given.get("enrolled", 0)
    message = _("%(class)s and the classes joined to it have more than %(most)s students. Lower their enrolments.")
    for code in (code for code, total in totals.items() if total > limits.PEOPLE):
        context.report.errors.append(Issue(message % {"class": quoted(code), "most": f"{limits.PEOPLE:,}"}))


def _rooms_or_instructors(draft: Draft) -> tuple[str, ...]:
    rooms = tuple(entry.room for entry in draft.entries)
    return rooms if any(rooms) else tuple(draft.lists.get("instructors", ()))


def _keys(context: Context, draft: Draft, name: str, courses: set[str]) -> list[Hashable]:
    if code_key(name) in courses:
        return [(code_key(course), draft.section) for course in (name, draft.course)]
    if is_flag(name) or fold(name) in _COMBINED:
        if not (together := _rooms_or_instructors(draft)):
            draft.first.note(
                _("it is marked as cross-listed, but nothing says with which class, so it was not joined.")
            )
        return [together] if together else []
    if not context.exact and _COURSE.match(name):  # Sections of one course all name its other code.
        return [(code_key(name), _rooms_or_instructors(draft))]
    return [name if context.exact else code_key(name)]


def _join(context: Context, drafts: list[Draft]) -> None:
    patch, lead = context.patch, drafts[0]
    if _repeats_booking(context, lead):
        return
    for draft in drafts:
        if "cross_list" in draft.stated or draft is not lead:
            patch.classes[draft.code]["joined_to"] = "" if draft is lead else lead.code
    for draft in drafts[1:]:
        theirs, ours = patch.meetings.pop(draft.code, None), patch.meetings.get(lead.code)
        if theirs and ours:
            twins = {
                twin.time.undated: (twin, room) for twin, room in zip(theirs.meetings, theirs.current, strict=True)
            }
            for position, meeting in enumerate(ours.meetings if twins else ()):
                twin, room = twins[meeting.time.undated]
                ours.current[position] = ours.current[position] or room
                pin = meeting.pinned_room or twin.pinned_room
                ours.meetings[position] = replace(
                    meeting,
                    needs=meeting.needs | twin.needs,
                    pinned_room=pin,
                    elsewhere="" if pin or ours.current[position] else meeting.elsewhere or twin.elsewhere,
                    forbidden_rooms=meeting.forbidden_rooms | twin.forbidden_rooms,
                )
    total = sum(patch.classes[draft.code].get("enrolled", 0) for draft in drafts)
    combined = max((number for draft in drafts for number in draft.numbers.get("combined_enrolled", ())), default=0)
    if combined > total and "enrolled" in patch.classes[lead.code]:
        patch.classes[lead.code]["enrolled"] += combined - total
        message = _(
            "%(class)s is given its combined enrolment of %(combined)s, though its listed classes have %(total)s."
        )
        lead.first.note(message % {"class": quoted(lead.code), "combined": combined, "total": total})


def _repeats_booking(context: Context, lead: Draft) -> bool:
    """A timetable of ours gives a joined booking as one class with the sum, which is not that class's own number."""
    problem = context.base.problem
    held = problem.classes[problem.class_index[lead.code]] if lead.code in problem.class_index else None
    others = held.members[1:] if held else ()
    if not others or any(member.id in context.patch.classes for member in others) or "meeting" not in lead.stated:
        return False
    given = context.patch.classes[lead.code]
    for name in ("profiles", "instructors"):
        given.pop(name, None)
    if "enrolled" in given:
        given["enrolled"] = max(given["enrolled"] - sum(member.enrolled for member in others), 0)
    return True
