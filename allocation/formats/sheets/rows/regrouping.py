"""Where a code is not quite a class: a typo that makes two of one, and a lecture and a lab under one code."""

from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import replace

from allocation.formats import limits
from allocation.formats.errors import quoted, some
from allocation.formats.patch import Fields, Hour, Unread
from allocation.formats.sheets.rows.class_rows import Draft, Entry
from allocation.formats.sheets.rows.context import Context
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
        assumed = f"as:{own[0].code}" if own[0].numbers == own[1].numbers else "separate"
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
