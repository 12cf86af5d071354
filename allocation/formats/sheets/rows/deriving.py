"""What a class's code says of its department, course and kind, where no column does."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from allocation.formats import limits
from allocation.formats.errors import Issue, quoted
from allocation.formats.patch import Fields
from allocation.formats.sheets.columns.describing import is_our_timetable
from allocation.formats.sheets.columns.table import Kind, Table
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.rows.class_rows import Draft
from allocation.formats.sheets.rows.context import Context
from solvers.text import gettext as _

_PREFIX = r"[A-ZÀ-Ý][A-ZÀ-Ý&]{1,7}|[^\W\d_]{2,4}|[A-Z&]{1,6} [A-Z&]{1,6}"
_NUMBER = r"(?:[-_. ]\d{1,6}|\d{2,6})[A-Za-z]{0,2}"
_SECTION = r"(?:[-_./ ]+\w{1,5}){0,2}"
_CODE = re.compile(rf"(?P<course>(?P<prefix>{_PREFIX}){_NUMBER}){_SECTION}")
_LAB_SUFFIX = re.compile(r"(.*\d)L")
_WORDS_FOR_A_CLASS = ("class", "section", "course", "curso", "shift")
_MOSTLY = 0.7


def derive_from_codes(context: Context, drafts: Iterable[Draft], held: dict[str, Fields]) -> None:
    """`held` is the term's classes."""
    may_derive = cache(_may_derive)
    drafts = [draft for draft in drafts if may_derive(draft.first.table)]
    matches = [_parts(draft.course or draft.code) for draft in drafts]
    # A few codes that happen to look like MAT101 among others that do not are chance.
    if sum(map(bool, matches)) < _MOSTLY * len(matches):
        matches = [None] * len(matches)
    courses = [_course(draft, match) for draft, match in zip(drafts, matches, strict=True)]
    offered, usual = set(courses), _departments_by_prefix(held)
    subject_of = cache(lambda table: table.one("subject"))
    notes: dict[str, Issue] = {}
    for draft, match, course in zip(drafts, matches, courses, strict=True):
        if subject := subject_of(draft.first.table):
            prefix = draft.subject if subject.also == "department" else ""
        else:
            prefix = match["prefix"].upper() if match else ""
        lecture = _LAB_SUFFIX.fullmatch(course)
        found = {
            "department": usual.get(prefix.upper(), prefix),
            "course": course,
            "kind": "lab" if match and lecture and lecture[1] in offered else "",
        }
        has_own_column = {"department": subject, "course": draft.section}
        for name, value in found.items():
            if value and name not in draft.plain and len(value) <= limits.ID_LENGTH:
                context.patch.derived.setdefault(draft.code, {})[name] = context.labels["class", name](value)
                if not (name in notes or has_own_column.get(name) or held.get(draft.code, {}).get(name)):
                    example = {"class": quoted(draft.code), "value": quoted(value)}
                    notes[name] = draft.first.table.issue(_message(name) % example)
    context.report.notes += notes.values()


def _may_derive(table: Table) -> bool:
    """Our own files say all that there is."""
    return table.kind == Kind.CLASSES and not table.grid.is_ours and not is_our_timetable(table)


def _parts(code: str) -> re.Match[str] | None:
    match = _CODE.fullmatch(code)
    if match and len(match["prefix"]) > 3 and meaning(match["prefix"]).concept in _WORDS_FOR_A_CLASS:
        return None
    return match


def _course(draft: Draft, match: re.Match[str] | None) -> str:
    """All of the code but its section. CHEM-151L is a course of its own, as it has its own rooms."""
    if draft.section and draft.code.casefold() != draft.course.casefold():
        return draft.course
    return match["course"] if match else ""


def _departments_by_prefix(held: dict[str, Fields]) -> dict[str, str]:
    """If the term's CHEM classes are all in "Chemistry", so is a new one."""
    found = defaultdict(set)
    for code, given in held.items():
        if given["department"] and (match := _parts(code)):
            found[match["prefix"].upper()].add(given["department"])
    return {prefix: min(names) for prefix, names in found.items() if len(names) == 1}


def _message(name: str) -> str:
    return {
        "department": _("each class's department was taken from its code: %(class)s is in %(value)s."),
        "course": _("each class's course was taken from its code: %(class)s belongs to %(value)s."),
        "kind": _("a class whose course is another's with an L after it, as %(class)s, was given the kind %(value)s."),
    }[name]
