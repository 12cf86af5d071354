"""Learning a term's rules from timetables: a preview of what would change, and then applying it."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from allocation.domain.access import visible_terms
from allocation.domain.data.extraction import extract
from allocation.domain.data.remembering import keys_of, recall
from allocation.domain.data.rules import HabitGroup, habit_group
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.errors import Refused, Stale
from allocation.domain.locking import changing, locked, note
from allocation.domain.names import natural, some_of
from allocation.domain.restoring.points import Reason, keep_point
from allocation.domain.timetables.timetable import timetable_of
from allocation.domain.timetables.wording import amount
from allocation.formats import limits
from allocation.formats.identity.memory import former_names, names_in_files
from allocation.formats.identity.renames import ROOM
from allocation.formats.rules_file import write_rules
from allocation.models import Allocation, DataChange, Publication, Rule, Term
from solvers.cost import tidy
from solvers.policy.learning.cautions import about_placeholders
from solvers.policy.learning.learner import study
from solvers.policy.learning.overruling import overruled, revivals
from solvers.policy.learning.renames import Aliases, renamed_rooms
from solvers.policy.learning.renewing import Outcome, Proposal, renew
from solvers.policy.learning.starters import starter_rules
from solvers.policy.learning.teaching import placeholders_in
from solvers.policy.rule import HABITS, OfficeRule, Review

MOST_SOURCES = 12
_MOST_NAMED = 20
_DELETED_AT_ONCE = 500


def readable_allocations(user: User) -> QuerySet[Allocation]:
    return Allocation.objects.filter(term__in=visible_terms(user)).select_related("term")


def sources_for(term: Term, user: User) -> list[Allocation]:
    """What an office imported or published, and each other term's last. This term's come first."""
    last = Allocation.objects.filter(term=OuterRef("term")).order_by("-updated_at", "-id").values("pk")[:1]
    rows = readable_allocations(user).annotate(published=Exists(Publication.objects.filter(allocation=OuterRef("pk"))))
    worthy = Q(origin=Allocation.Origin.IMPORTED) | Q(published=True) | (Q(pk=last) & ~Q(term=term))
    return sorted(rows.filter(worthy), key=lambda one: (one.term_id != term.pk, -one.term_id, -one.pk))


@dataclass(frozen=True)
class Lesson:
    """What `sources` teach about `term`. With no sources, it holds the starter rules.

    `meetings` counts those that had a room, and `in_other_rooms` those of them whose room the term lacks.
    """

    term: Term
    sources: Sequence[Allocation]
    before: Snapshot
    proposals: list[Proposal]
    meetings: int = 0
    in_other_rooms: int = 0
    cautions: Sequence[str] = ()

    @cached_property
    def fingerprint(self) -> str:
        shown = write_rules([*self.before.problem.rules, *(one.rule for one in self.proposals)])
        return hashlib.sha256(shown + repr(self.before.rule_keys).encode()).hexdigest()[:20]

    @cached_property
    def listed(self) -> list[Proposal]:
        """Those that are read one by one."""
        return [one for one in self.proposals if not one.rule.habit]

    def counts(self, habit: str = "") -> Counter[str]:
        return Counter(one.outcome.value for one in self.proposals if one.rule.habit == habit)

    @cached_property
    def groups(self) -> dict[str, HabitGroup]:
        """Those with a habit on offer. A group that the term has keeps its switch and strength."""
        found = {}
        for name in HABITS:
            group = habit_group((one.rule for one in self.proposals if one.is_offered), name)
            held = habit_group(self.before.problem.rules, name)
            if group.count:
                found[name] = replace(group, active=held.active, strength=held.strength) if held.count else group
        return found


def prepare_lesson(term: Term, sources: Sequence[Allocation]) -> Lesson:
    """The caller has checked that the user may read the sources."""
    before = extract(term)
    problem = before.problem
    if not sources:
        added = [one for one in renew(problem.rules, starter_rules(problem)) if one.outcome is Outcome.ADDED]
        cautions = list(about_placeholders([one.rule for one in added], sorted(placeholders_in(problem.classes))))
        return Lesson(term, (), before, added, cautions=cautions)
    if not problem.rooms:
        raise Refused(_("This term has no rooms yet. Add or import them, then learn."))
    if len(sources) > MOST_SOURCES:
        raise Refused(_("Choose at most %(most)s timetables. The latest say the most.") % {"most": MOST_SOURCES})
    if len({source.term_id for source in sources}) < len(sources):
        raise Refused(_("Choose one timetable from each term, or its classes would be counted twice."))
    sources = sorted(sources, key=lambda source: source.term_id)
    timetables, aliases = list(map(timetable_of, sources)), _aliases(term)
    used, renames = [], []
    for source, timetable in zip(sources, timetables, strict=True):
        if not timetable.placed:
            raise Refused(_("No meeting has a room in “%(name)s”. Choose another timetable.") % {"name": source.name})
        rooms = timetable.problem.rooms
        renames.append(renamed_rooms(rooms, problem.rooms, _aliases(source.term), aliases))
        codes = (rooms[timetable.assignment[meeting]].id for meeting in timetable.placed)
        used += [renames[-1].get(code, code) for code in codes]
    found = study([(one.problem, one.assignment) for one in timetables], problem, renames)
    classes = [klass for one in timetables for klass in one.problem.classes]
    proposals = renew(problem.rules, found.rules, overruled(problem.rules, found.rules, classes, problem.rooms))
    lacking = [room for room in used if room not in problem.room_index]
    cautions = [*_about_rooms(renames, set(lacking)), *found.cautions]
    return Lesson(term, sources, before, proposals, len(used), len(lacking), cautions)


def _aliases(term: Term) -> Aliases:
    """What the term's imports remember of its rooms' other codes."""
    snapshot = extract(term)
    memory, found = recall(term, snapshot, keys_of(term, snapshot)), defaultdict(set)
    for code, name in names_in_files(memory, ROOM).items():
        found[code].add(name)
    for former, code in former_names(memory).of(ROOM).items():
        found[code].add(former)
    return found


def _about_rooms(renames: Sequence[Mapping[str, str]], lacking: set[str]) -> Iterator[str]:
    if pairs := sorted({f"{old} → {new}" for codes in renames for old, new in codes.items()}, key=natural):
        yield _("Taken as the same room under a new name: %(rooms)s.") % {"rooms": some_of(pairs, _MOST_NAMED)}
    if lacking:
        message = _(
            "Not in this term: %(rooms)s. If a room was renamed, give it the same name in both terms and learn again."
        )
        yield message % {"rooms": some_of(sorted(lacking, key=natural), _MOST_NAMED)}


def apply_lesson(
    lesson: Lesson,
    *,
    by: User,
    seen: str,
    refused: Collection[str] = (),
    groups: Mapping[str, HabitGroup] | None = None,
) -> str:
    """Returns what was done, as a sentence. `refused` holds the `learnt` of each proposal that was unticked."""
    term, rows = lesson.term, []
    with locked(term):
        now = extract(term)
        unchanged = (now.rule_keys, now.problem.rules) == (lesson.before.rule_keys, lesson.before.problem.rules)
        if seen != lesson.fingerprint or not unchanged:
            raise Stale(_("The rules or the timetables have changed since this preview was made. Check it again."))
        refused = set(refused)
        if unknown := refused - {one.rule.learnt for one in lesson.proposals if one.is_offered}:
            raise ValidationError({"refused": _("“%(name)s” is not among the proposals.") % {"name": min(unknown)}})
        # A wider circle would bring back the favourite that was unticked.
        offered = [one.rule for one in lesson.proposals if one.is_offered]
        refused |= revivals((rule for rule in offered if rule.learnt in refused), offered).keys()
        for proposal, rule in _as_chosen(lesson, refused, groups or {}):
            if proposal.old is None or rule != now.problem.rules[proposal.old]:
                rows.append(Rule(pk=None if proposal.old is None else now.rule_keys[proposal.old], term=term))
                rows[-1].rule = rule
        dropped = [now.rule_keys[one.old or 0] for one in lesson.proposals if one.outcome is Outcome.DROPPED]
        if not rows and not dropped:
            return _("The rules already say all this. Nothing was changed.")
        summary = _summary(lesson, refused)
        keep_point(term, by, Reason.BULK_CHANGE, _("Learnt rules"))
        with changing(term):
            _store(term, rows, dropped)
            action = DataChange.Action.EDITED if now.rule_keys else DataChange.Action.ADDED
            note(term, by, action, summary, kind="rule")
    return summary


def _as_chosen(
    lesson: Lesson, refused: set[str], groups: Mapping[str, HabitGroup]
) -> list[tuple[Proposal, OfficeRule]]:
    offered = [one for one in lesson.proposals if one.is_offered]
    kept = [one.rule for one in offered if one.rule.learnt not in refused]
    strongest = {name: habit_group(kept, name).strength for name in HABITS}
    found = []
    for proposal in offered:
        rule = proposal.rule
        if rule.learnt in refused:
            # Passing over a starter must not stop the same rule from being learnt with evidence.
            if not lesson.sources:
                continue
            rule = replace(rule, active=False, review=Review.REFUSED)
        elif rule.habit:
            group = groups.get(rule.habit, lesson.groups[rule.habit])
            cost = (rule.cost or 0) / strongest[rule.habit] * group.strength
            rule = replace(rule, active=group.active, cost=tidy(round(cost, 6)))
        found.append((proposal, rule))
    return found


def _store(term: Term, rows: list[Rule], dropped: list[int]) -> None:
    for first in range(0, len(dropped), _DELETED_AT_ONCE):
        Rule.objects.filter(pk__in=dropped[first : first + _DELETED_AT_ONCE]).delete()
    changed, added = [row for row in rows if row.pk], [row for row in rows if not row.pk]
    Rule.objects.bulk_create(changed, update_conflicts=True, unique_fields=["id"], update_fields=["definition"])
    Rule.objects.bulk_create(added)
    if Rule.objects.filter(term=term).count() > limits.RULES:
        raise Refused(limits.too_many("rules"))


def _summary(lesson: Lesson, refused: set[str]) -> str:
    counts = Counter(one.outcome for one in lesson.proposals if one.rule.learnt not in refused)
    if not lesson.sources:
        return _("Starter rules added: %(added)s.") % {"added": counts[Outcome.ADDED]}
    facts = {outcome.value: amount(counts[outcome]) for outcome in Outcome}
    facts |= {"refused": amount(len(refused))}
    message = _(
        "Learnt from %(terms)s. Added: %(added)s. Changed: %(changed)s. Dropped: %(dropped)s. Refused: %(refused)s."
    )
    return message % {**facts, "terms": ", ".join(source.term.name for source in lesson.sources)}
