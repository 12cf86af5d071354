"""Where a code is not quite a class: a typo makes two of one, or a code holds groups, or a lecture and a lab."""

from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import replace

from allocation.formats import limits
from allocation.formats.errors import quoted, some
from allocation.formats.patch import Fields, Hour, Unread
from allocation.formats.sheets.columns.table import IGNORE
from allocation.formats.sheets.languages.words import fold
from allocation.formats.sheets.rows.class_rows import Draft
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.entries import Entry
from solvers.text import gettext as _
from solvers.text import ngettext

_RARE = 0.05


def unite_mistyped(context: Context, drafts: dict[str, Draft], held: Container[str]) -> None:
    """Two codes with one class number and title, in files where nearly every number has one code."""
    by_reference = defaultdict(list)
    for draft in drafts.values():
        if len(draft.references) == 1 and draft.entries:
            by_reference[min(draft.references)].append(draft)
    shared = {reference: own for reference, own in by_reference.items() if len(own) > 1}
    if len(by_reference) < 2 or len(shared) > max(1, _RARE * len(by_reference)):
        return
    subjects = Counter(draft.subject for draft in drafts.values())
    for reference, own in shared.items():
        # Cross-listed classes may share a number, but they also share their times.
        if len(own) > 2 or own[0].names != own[1].names or not _hours(own[0]).isdisjoint(_hours(own[1])):
            continue
        own.sort(key=lambda draft: (draft.code not in held, -subjects[draft.subject], -len(draft.entries)))
        text = _("The rows with the class number %(number)s have different codes. Which class are they?")
        choices = {f"as:{one.code}": _("All are %(class)s") % {"class": quoted(one.code)} for one in own}
        choices["separate"] = _("They are different classes")
        assumed = (
            f"as:{own[0].code}" if (own[0].numbers, own[0].section) == (own[1].numbers, own[1].section) else "separate"
        )
        answer = context.report.ask(f"reference:{reference}", text % {"number": quoted(reference)}, choices, assumed)
        if answer and answer != "separate":
            kept, mistyped = own if answer == f"as:{own[0].code}" else reversed(own)
            _absorb(kept, drafts.pop(mistyped.code))


def _hours(draft: Draft) -> set[Hour]:
    return {(one.session.day or 0, one.session.start, one.session.end) for one in draft.entries}


def _absorb(kept: Draft, other: Draft) -> None:
    kept.entries = sorted(kept.entries + other.entries, key=lambda entry: entry.cells.number)
    kept.stated |= other.stated
    for role, numbers in other.numbers.items():
        kept.numbers[role] |= numbers
    for role, names in other.lists.items():
        kept.lists[role].update(names)


def split_groups(context: Context, drafts: dict[str, Draft]) -> None:
    """Rows with one code and time but different numbers of students are parallel groups, or parts of one class."""
    found = {code: pairs for code, draft in drafts.items() if not draft.shares and (pairs := _side_by_side(draft))}
    _split_sizes(context, drafts, found)
    if not found:
        return
    text = ngettext(
        "%(count)s class has rows at the same time with different numbers of students: %(classes)s. What are they?",
        "%(count)s classes have rows at the same time with different numbers of students: %(classes)s. What are they?",
        len(found),
    ) % {"count": len(found), "classes": some(found, 4)}
    choices = {
        "groups": _("Groups: each number of students is a class of its own"),
        "sum": _("Parts of one class: add up the numbers"),
        "largest": _("One class: take the largest number"),
    }
    apart = all(first.room and second.room and first.room != second.room for first, second in found.values())
    answer = context.report.ask("parallel_rows", text, choices, "groups" if apart else None)
    for draft in [draft for code, draft in drafts.items() if code in found or not draft.shares]:
        role = "enrolled" if draft.numbers.get("enrolled") else "limit"
        if answer == "sum" and draft.numbers.get(role):
            draft.numbers[role] = {min(max(_sum_of_parts(draft), *draft.numbers[role]), limits.PEOPLE)}
        elif answer == "groups" and draft.code in found:
            _make_groups(drafts, draft, role)


def _sum_of_parts(draft: Draft) -> int:
    """Two parts may be as large as each other, but a row that only adds an instructor or a room is no part."""
    parts: dict[tuple[object, ...], dict[tuple[object, ...], int]] = defaultdict(dict)
    for entry in draft.entries:
        unused = (entry.cells.row[column.index] for column in entry.cells.table.all(IGNORE) if not column.concept)
        parts[_when(entry)][entry.students, *unused] = entry.students or 0
    return max((sum(own.values()) for own in parts.values()), default=0)


def _split_sizes(context: Context, drafts: dict[str, Draft], settled: Container[str]) -> None:
    """One class with two numbers is a slip. Many such are rather sections that no column tells apart."""
    found = [
        draft
        for code, draft in drafts.items()
        if code not in settled and not draft.shares and len({one.students for one in draft.entries if one.students}) > 1
    ]
    is_unnamed = any(not (draft.section or draft.references) and _meets_twice_a_day(draft) for draft in found)
    if len(found) < max(2, _RARE * len(drafts)) and not is_unnamed:
        return
    text = _("%(count)s classes have different numbers of students on their rows: %(classes)s. What are those rows?")
    choices = {
        "groups": _("Groups: each number of students is a class of its own"),
        "largest": _("One class: take the largest number"),
    }
    facts = {"count": len(found), "classes": some([draft.code for draft in found], 4)}
    if context.report.ask("different_sizes", text % facts, choices) == "groups":
        for draft in found:
            _make_groups(drafts, draft, "enrolled" if draft.numbers.get("enrolled") else "limit")


def _meets_twice_a_day(draft: Draft) -> bool:
    """With other students each time, as sections do."""
    sizes = {(one.session.day, one.session.dates, one.students) for one in draft.entries if one.students}
    return len(sizes) > len({size[:2] for size in sizes})


def split_by_instructor(context: Context, drafts: dict[str, Draft]) -> None:
    """With no sections or rooms to tell, rows at one time with different instructors may be different classes."""
    found = [draft for draft in drafts.values() if not (draft.section or draft.references) and _teach_at_once(draft)]
    if not found:
        return
    text = _("%(classes)s: rows at the same time have different instructors. What are they?")
    choices = {
        "groups": _("Groups: each instructor has a class"),
        "together": _("One class, which they teach together"),
    }
    answer = context.report.ask(
        "parallel_instructors", text % {"classes": some([one.code for one in found], 4)}, choices
    )
    for whole in found if answer == "groups" else ():
        for number, name in enumerate(dict.fromkeys(map(_instructors, whole.entries)), 1):
            entries = [entry for entry in whole.entries if _instructors(entry) == name]
            own = {one: None for one in whole.lists["instructors"] if fold(one) in fold(name)}
            group = replace(whole, entries=entries, lists=defaultdict(dict, whole.lists | {"instructors": own}))
            if number > 1:
                group = replace(group, code=part_code(whole.code, str(number)), course=whole.course or whole.code)
            drafts[group.code] = group


def _instructors(entry: Entry) -> str:
    return "; ".join(entry.cells.row[column.index] for column in entry.cells.table.all("instructors"))


def _teach_at_once(draft: Draft) -> bool:
    if len(draft.lists.get("instructors", ())) < 2:
        return False
    teachers = defaultdict(set)
    for entry in draft.entries:
        if not entry.room and fold(names := _instructors(entry)):
            teachers[_when(entry)].add(names)
    return any(len(own) > 1 for own in teachers.values())


def _when(entry: Entry) -> tuple[object, ...]:
    session = entry.session
    return session.day, session.start, session.end, session.dates, session.weeks


def _side_by_side(draft: Draft) -> tuple[Entry, Entry] | None:
    if all(len(numbers) < 2 for numbers in draft.numbers.values()):
        return None
    first_at: dict[tuple[object, ...], Entry] = {}
    for entry in draft.entries:
        if entry.students and (first := first_at.setdefault(_when(entry), entry)).students != entry.students:
            return first, entry
    return None


def _make_groups(drafts: dict[str, Draft], whole: Draft, role: str) -> None:
    """A row without a number goes with the first group."""
    sizes = list(dict.fromkeys(entry.students for entry in whole.entries if entry.students))
    for number, size in enumerate(sizes, 1):
        entries = [entry for entry in whole.entries if (entry.students or sizes[0]) == size]
        group = replace(whole, entries=entries, numbers=defaultdict(set, {role: {size}}))
        if number > 1:
            code = part_code(whole.code, str(number))
            group = replace(group, code=code, references=set(), course=whole.course or whole.code)
        drafts[group.code] = group


def part_code(code: str, kind: str) -> str:
    return f"{code} ({kind})"[: limits.ID_LENGTH]


def split_by_kind(context: Context, drafts: dict[str, Draft], held: dict[str, Fields]) -> None:
    """A class has one kind, so rules tell its lab from its lecture only if each is a class."""
    parts = _held_parts(held)
    mixed = [draft for draft in drafts.values() if len(_kinds(draft)) > 1]
    if not (mixed or parts):
        return
    splits = bool(mixed) and _ask(context, mixed, assumed="split" if parts else "together") == "split"
    commonness = Counter(entry.kind for draft in drafts.values() for entry in draft.entries)
    for draft in list(drafts.values()):
        kinds = sorted(_kinds(draft), key=lambda kind: (-commonness[kind], kind))
        if splits or len(kinds) == 1:
            kinds.sort(key=lambda kind: kind != held.get(draft.code, {}).get("kind"))
            whole = next((kind for kind in kinds if kind not in parts.get(draft.code, ())), "")
            for kind in (kind for kind in kinds if kind != whole):
                _part(drafts, draft, kind, [entry for entry in draft.entries if entry.kind == kind])
            if kinds:
                draft.entries = [entry for entry in draft.entries if entry.kind in ("", whole)]
                draft.plain["kind"] = whole or held.get(draft.code, {}).get("kind", "")
    _follow_wholes(context, drafts, parts)


def _kinds(draft: Draft) -> list[str]:
    return list(dict.fromkeys(entry.kind for entry in draft.entries if entry.kind))


def _held_parts(held: dict[str, Fields]) -> dict[str, list[str]]:
    """The kinds that earlier imports have split off each class."""
    parts = defaultdict(list)
    for code, given in held.items():
        if (whole := code.removesuffix(f" ({given['kind']})")) != code and whole in held:
            parts[whole].append(given["kind"])
    return dict(parts)


def _ask(context: Context, mixed: list[Draft], assumed: str) -> str | None:
    first, second, *_others = _kinds(mixed[0])
    facts = {
        "count": len(mixed),
        "classes": some([draft.code for draft in mixed], 4),
        "first": quoted(first),
        "second": quoted(second),
        "part": quoted(part_code(mixed[0].code, second)),
    }
    text = ngettext(
        "%(count)s class has rows of different kinds, such as %(first)s and %(second)s: %(classes)s.",
        "%(count)s classes have rows of different kinds, such as %(first)s and %(second)s: %(classes)s.",
        len(mixed),
    )
    choices = {
        "together": _("Keep one class, of its first row's kind. Rules for the other kind will not apply to it"),
        "split": _("Make a class of each kind, such as %(part)s, with rooms and rules of its own") % facts,
    }
    return context.report.ask("mixed_kinds", text % facts, choices, assumed)


def _part(drafts: dict[str, Draft], whole: Draft, kind: str, entries: list[Entry]) -> None:
    """The class number stays the whole's, so that it still finds one class."""
    code = part_code(whole.code, kind)
    part = replace(whole, code=code, references=set(), entries=entries, plain=whole.plain | {"kind": kind})
    drafts.setdefault(code, replace(part, course=whole.course or whole.code, whole=whole.code))


def _follow_wholes(context: Context, drafts: dict[str, Draft], parts: dict[str, list[str]]) -> None:
    """What the files say of a class without naming a kind, they say of its parts too."""
    patch = context.patch
    unread = {row.code for row in patch.unread if not (row.term or row.is_half)}
    for whole, kinds in parts.items():
        for kind in kinds:
            code, draft = part_code(whole, kind), drafts.get(whole)
            if whole in unread:
                patch.unread.append(Unread(code))
            elif code in drafts:
                continue
            elif whole in patch.cancelled or (draft and "times" in draft.stated):
                patch.cancelled[code] = set()
            elif draft:
                _part(drafts, draft, kind, [])
