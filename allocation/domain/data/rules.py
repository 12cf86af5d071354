"""Adding, editing, switching and deleting the office's rules."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from allocation.domain.data.extraction import extract
from allocation.domain.data.redating import stored_calendar
from allocation.domain.data.renaming import as_the_term_spells
from allocation.domain.downloads import Download
from allocation.domain.errors import Refused, Stale
from allocation.domain.locking import changing, locked, note
from allocation.domain.restoring.points import Reason, keep_point
from allocation.formats import limits
from allocation.formats.dating import retimed_rule
from allocation.formats.errors import BadInput
from allocation.formats.rules_file import rule_from_json, rule_to_json, write_rules
from allocation.models import DataChange, Rule, Term
from solvers.cost import tidy
from solvers.policy.rule import OfficeRule, Review
from solvers.policy.unmet import habit_name
from solvers.policy.wording import sentence

Action = DataChange.Action


def checked(values: dict[str, object]) -> OfficeRule:
    """The rule with this JSON, or a ValidationError by key."""
    try:
        return rule_from_json(values)
    except BadInput as error:
        raise ValidationError({issue.column: issue.message for issue in error.issues}) from error


def _refuse_empty_lists(rule: OfficeRule, old: OfficeRule | None = None) -> None:
    """A file may bring one, since the format allows it. That one may stay."""
    for side in ("classes", "rooms"):
        for key, names in getattr(rule, side).items():
            if not names and not (old and getattr(old, side).get(key) == ()):
                message = _("The list “%(key)s” is empty, so it would choose nothing. Leave it out to choose all.")
                raise ValidationError({side: message % {"key": key}})


def _in_term(term: Term, rule: OfficeRule) -> OfficeRule:
    """With the term's spellings, and the weeks that its dates have there."""
    if any(time.dates for time in rule.during or ()):
        rule = retimed_rule(rule, stored_calendar(term).placed)
    return as_the_term_spells(term, rule)


def add_rule(term: Term, rule: OfficeRule, *, by: User) -> Rule:
    with changing(term):
        if Rule.objects.filter(term=term).count() >= limits.RULES:
            raise Refused(limits.too_many("rules"))
        _refuse_empty_lists(rule)
        row = Rule(term=term)
        row.rule = checked(rule_to_json(_in_term(term, rule)))
        row.save()
        note(term, by, Action.ADDED, row)
    return row


def edit_rule(row: Rule, rule: OfficeRule, *, by: User) -> None:
    """What was learnt about the rule is not the caller's to give: it is carried over while it is true."""
    with locked(row.term):
        _refuse_empty_lists(rule, _current(row))
        _store(row, _in_term(row.term, rule), by)


def _store(row: Rule, rule: OfficeRule, by: User) -> None:
    old = row.rule
    new = replace(rule, learnt=old.learnt, evidence=old.evidence, review=old.review)
    if new == old:
        return
    if not new.asks_the_same(old):
        new = replace(new, evidence=None)
    if new.active or old.review is not Review.REFUSED:
        new = replace(new, review=Review.EDITED if old.learnt else Review.UNTOUCHED)
    with changing(row.term):
        row.rule = checked(rule_to_json(new))
        row.save()
        _note(row.term, by, Action.EDITED, sentence(new), new.active if new.active != old.active else None)


def switch_rule(row: Rule, on: bool, *, by: User) -> None:
    """Switching on a refused rule brings it back."""
    with locked(row.term):
        _store(row, replace(_current(row), active=on), by)


def delete_rule(row: Rule, *, by: User) -> None:
    """A learnt rule is kept as refused, or learning would propose it again."""
    with changing(row.term):
        rule = _current(row)
        keep_point(row.term, by, Reason.DELETION, row)
        note(row.term, by, Action.DELETED, row)
        if rule.learnt:
            row.rule = replace(rule, active=False, review=Review.REFUSED)
            row.save()
        else:
            row.delete()


def _current(row: Rule) -> OfficeRule:
    try:
        row.refresh_from_db(fields=["definition"])
    except Rule.DoesNotExist as error:
        raise Stale(_("This rule has been deleted.")) from error
    return row.rule


def _note(term: Term, by: User, action: DataChange.Action, subject: str, switched: bool | None) -> None:
    if switched is not None:
        subject = (_("Switched on: %(rule)s") if switched else _("Switched off: %(rule)s")) % {"rule": subject}
    note(term, by, action, subject, kind="rule")


def rules_file(term: Term) -> Download:
    return Download(f"{term.name} rules", "json", write_rules(extract(term).problem.rules))


@dataclass(frozen=True)
class HabitGroup:
    """The switch and the strength are those of the `count` untouched habits. The `edited` ones keep their own."""

    group: str
    count: int
    edited: int
    active: bool
    strength: float

    @property
    def title(self) -> str:
        return habit_name(self.group)


def _follows(rule: OfficeRule, group: str) -> bool:
    return rule.habit == group and rule.review is Review.UNTOUCHED and rule.is_wish


def habit_group(rules: Iterable[OfficeRule], group: str) -> HabitGroup:
    habits = [rule for rule in rules if rule.habit == group and rule.review is not Review.REFUSED]
    untouched = [rule for rule in habits if _follows(rule, group)]
    return HabitGroup(
        group,
        count=len(untouched),
        edited=len(habits) - len(untouched),
        active=any(rule.active for rule in untouched),
        strength=max((rule.cost or 0 for rule in untouched), default=0),
    )


def _scaled(cost: float, old: float, new: float) -> float:
    """To three figures, which is finer than any habit is known, and reads as a cost that someone might type."""
    if old == new:
        return cost
    return tidy(new if cost == old else min(float(f"{cost / old * new:.3g}"), new))


def set_habits(term: Term, group: str, *, active: bool, strength: float, by: User) -> None:
    """The strongest habit gets `strength`, and the others keep their proportion to it."""
    with locked(term):
        rules = {row: row.rule for row in Rule.objects.filter(term=term)}
        old = habit_group(rules.values(), group)
        if not old.count:
            raise Refused(_("This term has no such habits. Learn them from a timetable first."))
        if (active, strength) == (old.active, old.strength):
            return
        if strength != old.strength and not 1 <= strength <= limits.AMOUNT:
            raise ValidationError({"strength": _("Give a strength of 1 or more, or switch the habits off.")})
        rows = [row for row, rule in rules.items() if _follows(rule, group)]
        for row in rows:
            row.rule = replace(rules[row], active=active, cost=_scaled(rules[row].cost or 0, old.strength, strength))
        keep_point(term, by, Reason.BULK_CHANGE, old.title)
        with changing(term):
            Rule.objects.bulk_create(rows, update_conflicts=True, unique_fields=["id"], update_fields=["definition"])
            subject = _("%(group)s, strength %(strength)s") % {"group": old.title, "strength": tidy(strength)}
            _note(term, by, Action.EDITED, subject, active if active != old.active else None)
