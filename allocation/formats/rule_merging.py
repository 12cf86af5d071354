"""Laying the rules of some files over a term's, so that none is lost and none counts twice.

Rules have no names. One is known by all that it says, and a later version of it by its *subject*: what it is about,
without its cost, its figures or its note.
"""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from allocation.formats.errors import Issue
from allocation.formats.json_times import write_time
from allocation.formats.patch import Patch
from allocation.formats.rules_file import rule_to_json
from allocation.formats.sheets.spellings import Spellings
from solvers.policy.rule import OfficeRule, Review, Selector
from solvers.policy.wording import sentence
from solvers.problem import Problem
from solvers.text import ngettext

_KINDS_OF_NAME = {"profile": "profiles", "instructor": "instructors", "resource": "resources", "building": "buildings"}

Renamer = Callable[[str, str], tuple[str, ...]]


class RuleMerger:
    """`said` is the memory: by a rule's digest, its subject's, and whether only a file of a whole term brought it.

    `absent` are the term's rules that such a file lacks and did not bring, and those that a rules file lacks while it
    adds one much like them. `edits_kept` are the files' rules that have been changed or deleted by hand.
    """

    def __init__(
        self, term: Problem, patch: Patch, said: dict[str, Any], *, keep_edits: bool, remove_absent: bool
    ) -> None:
        self.said, self.keeps_edits = dict(said), keep_edits
        self.absent: list[OfficeRule] = []
        self.edits_kept: list[OfficeRule] = []
        follow = _following_merges(term, patch.merged_names)
        self.rules = follow(term.rules)
        if patch.rules is not None:
            stated = follow(patch.rules)
            self._add(stated, whole=True)
            self._drop_others(stated + follow(patch.added_rules), remove_absent)
        if patch.added_rules:
            added = follow(patch.added_rules)
            held = set(map(_digest, self.rules))
            self._add(added, whole=False)
            if patch.rules is None:
                self._doubt_lookalikes(added, held, remove_absent)

    def _add(self, stated: list[OfficeRule], *, whole: bool) -> None:
        before, unmatched = dict(self.said), Counter(map(_digest, stated))
        imported = {subject for subject, _brought in before.values()}
        versions, twins = defaultdict(list), defaultdict(list)
        for position, rule in enumerate(self.rules):
            if unmatched[digest := _digest(rule)] > 0:
                unmatched[digest] -= 1
            elif whole or rule.learnt or _subject(rule) in imported:
                versions[_subject(rule)].append(position)
            else:
                twins[_subject(rule), rule.is_wish].append(position)
        for rule in stated:
            digest, subject = _digest(rule), _subject(rule)
            brought = digest in before and before[digest][1]
            if unmatched[digest] > 0:
                unmatched[digest] -= 1
                if digest in before and self.keeps_edits:
                    self.edits_kept.append(rule)
                else:
                    brought = self._put(rule, versions[subject] or twins[subject, rule.is_wish], whole)
            self.said[digest] = [subject, whole and brought]

    def _put(self, rule: OfficeRule, versions: list[int], whole: bool) -> bool:
        """In the place of an earlier version, if there is one. Returns whether the files alone answer for it."""
        if not versions:
            self.rules.append(rule)
            return True
        earlier = self.rules[position := versions.pop(0)]
        # As in learning again, what a scheduler edited or refused holds against a fresh proposal.
        if self.keeps_edits and not whole and rule.review == Review.UNTOUCHED and _is_edited(earlier, rule):
            self.edits_kept.append(rule)
            return False
        self.rules[position] = rule
        return bool(self.said.pop(_digest(earlier), (None, False))[1])

    def _doubt_lookalikes(self, stated: list[OfficeRule], held: set[str], remove_absent: bool) -> None:
        """A rule with other rooms, classes or times may be the old one edited, or a second. Only the user knows."""
        in_files = set(map(_digest, stated))
        new = [rule for rule in self.rules if _digest(rule) not in held]
        traits = {trait for rule in new for trait in _traits(rule)}
        meanings, kept = {rule.meaning for rule in new}, []
        for rule in self.rules:
            is_alike = rule.meaning in meanings or not traits.isdisjoint(_traits(rule))
            if is_alike and rule.review is not Review.REFUSED and (digest := _digest(rule)) not in in_files:
                self.absent.append(rule)
                if remove_absent:
                    self.said.pop(digest, None)
                    continue
            kept.append(rule)
        self.rules = kept

    def _drop_others(self, stated: list[OfficeRule], remove_absent: bool) -> None:
        wanted, edited = Counter(map(_digest, stated)), Counter(map(_subject, self.edits_kept))
        kept = []
        for rule in self.rules:
            digest = _digest(rule)
            if wanted[digest] > 0:
                wanted[digest] -= 1
            elif edited[_subject(rule)] > 0:
                edited[_subject(rule)] -= 1
            else:
                # An empty list is as likely a term that never had rules, so then the user is asked about them all.
                brought = bool(stated) and digest in self.said and self.said[digest][1]
                if not brought:
                    self.absent.append(rule)
                if brought or remove_absent:
                    self.said.pop(digest, None)
                    continue
            kept.append(rule)
        self.rules = kept


def _is_edited(held: OfficeRule, proposed: OfficeRule) -> bool:
    """A habit with the same evidence at another cost has followed its group's strength."""
    rescaled = held.evidence == proposed.evidence and held.cost != proposed.cost
    return held.review != Review.UNTOUCHED or (bool(held.habit) and (rescaled or held.active != proposed.active))


def not_yet_held(
    held: Sequence[OfficeRule], stated: Sequence[OfficeRule], filename: str, notes: list[Issue]
) -> tuple[OfficeRule, ...]:
    """For a file that only adds: its rules, but for those that would count twice."""
    in_force = [rule for rule in held if rule.active]
    unmatched, added, same = Counter(rule.meaning for rule in in_force), [], []
    for rule in stated:
        if rule.active and unmatched[rule.meaning] > 0:
            unmatched[rule.meaning] -= 1
            same.append(rule)
        else:
            added.append(rule)
    if same:
        message = ngettext(
            "the term already has %(count)s of these rules, so it counts once: %(rules)s",
            "the term already has %(count)s of these rules, so they count once: %(rules)s",
            len(same),
        )
        notes.append(Issue(message % _some(same), filename))
    others = {_subject(rule) for rule in in_force if unmatched[rule.meaning] > 0}
    if versions := [rule for rule in added if rule.active and _subject(rule) in others]:
        message = ngettext(
            "the term has another version of %(count)s of these rules, and both count: %(rules)s",
            "the term has other versions of %(count)s of these rules, and all count: %(rules)s",
            len(versions),
        )
        notes.append(Issue(message % _some(versions), filename))
    return tuple(added)


def _some(rules: Sequence[OfficeRule]) -> dict[str, object]:
    return {"count": len(rules), "rules": "; ".join([*map(sentence, rules[:3]), *["…"] * (len(rules) > 3)])}


def _traits(rule: OfficeRule) -> Iterator[tuple[object, ...]]:
    """One edit leaves a rule at least one of these. A learnt rule is known by its subject, and needs none."""
    if rule.learnt:
        return
    classes, rooms = (
        frozenset((key, name.casefold()) for key, names in selector.items() for name in names)
        for selector in (rule.classes, rule.rooms)
    )
    yield "same classes", rule.effect, classes
    yield from (("a class in common", rule.effect, rooms, name) for name in classes)
    if classes and rooms:
        yield "another effect", classes, rooms


def _hashed(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def _orderless(rule: OfficeRule) -> dict[str, Any]:
    found = rule_to_json(rule)
    for key in found.keys() & {"classes", "rooms"}:
        found[key] = {name: sorted(values) for name, values in found[key].items()}
    if "during" in found:
        found["during"] = sorted(_hashed(write_time(time.as_given)) for time in rule.during or ())
    return found


def _digest(rule: OfficeRule) -> str:
    return _hashed(_orderless(rule))


def _subject(rule: OfficeRule) -> str:
    if rule.learnt:
        return _hashed(rule.learnt)
    found = _orderless(rule)
    about = [found.get(key) for key in ("effect", "classes", "rooms", "during", "same")]
    return _hashed([*about, "at_least" in found, "at_most" in found])


def _following_merges(
    term: Problem, merges: dict[str, dict[str, str]]
) -> Callable[[Iterable[OfficeRule]], list[OfficeRule]]:
    """A rule that chose a merged name chooses the one that is kept, and also the old while anything still has it."""
    if not any(merges.values()):
        return list
    in_use = {
        "profile": {name for klass in term.classes for name in klass.profiles},
        "instructor": {name for klass in term.classes for name in klass.instructors},
        "resource": {name for room in term.rooms for name in room.resources},
        "building": {room.building for room in term.rooms},
    }
    spellings = {
        key: Spellings(sorted(in_use[key]), merges.get(kind, {}), exact=False) for key, kind in _KINDS_OF_NAME.items()
    }

    @cache
    def renamed(key: str, name: str) -> tuple[str, ...]:
        spelled = spellings.get(key)
        if spelled is None or spelled.key(name) not in spelled.merges or (kept := spelled(name)) not in in_use[key]:
            return (name,)
        return (name, kept) if name in in_use[key] else (kept,)

    follow = partial(_renamed_selector, renamed)
    return lambda rules: [replace(rule, classes=follow(rule.classes), rooms=follow(rule.rooms)) for rule in rules]


def _renamed_selector(renamed: Renamer, selector: Selector) -> Selector:
    return {
        key: tuple(dict.fromkeys(new for name in names for new in renamed(key, name)))
        for key, names in selector.items()
    }
