"""Laying newly learnt rules over those that a term has."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from solvers.policy.rule import Effect, OfficeRule, Review


class Outcome(StrEnum):
    ADDED = "added"
    CHANGED = "changed"
    UNCHANGED = "unchanged"
    DROPPED = "dropped"
    EDITED = "edited"
    REFUSED = "refused"


OFFERED = (Outcome.ADDED, Outcome.CHANGED, Outcome.UNCHANGED)
_KEPT_AS = {Review.EDITED: Outcome.EDITED, Review.REFUSED: Outcome.REFUSED}


@dataclass(frozen=True, slots=True)
class Proposal:
    """`rule` is the newly learnt one when it is offered, and otherwise the term's. `old` is a position among those.

    A dropped rule may give way to another of the term's, which is `because_of`.
    """

    rule: OfficeRule
    outcome: Outcome
    old: int | None = None
    because_of: OfficeRule | None = None

    @property
    def is_offered(self) -> bool:
        return self.outcome in OFFERED


def renew(
    held: Sequence[OfficeRule], learnt: Sequence[OfficeRule], overruled: Mapping[str, OfficeRule] | None = None
) -> list[Proposal]:
    """What becomes of each learnt rule, old or new. One that the office has written by hand is not proposed again,
    and nor are the `overruled`, each given with the rule that it goes against.
    """
    reviewed = {rule.learnt for rule in held if rule.review is not Review.UNTOUCHED}
    by_hand = [rule for rule in held if not rule.learnt]
    untouched = {rule.learnt: old for old, rule in enumerate(held) if rule.learnt and rule.review is Review.UNTOUCHED}
    found, giving_way = [], dict(overruled or {})
    for rule in learnt:
        if written := next((one for one in by_hand if _says(one, rule)), None):
            giving_way[rule.learnt] = written
        if rule.learnt in reviewed or rule.learnt in giving_way:
            continue
        if (old := untouched.get(rule.learnt)) is None:
            found.append(Proposal(rule, Outcome.ADDED))
        else:
            # A habit's cost follows its group's strength, so it says nothing about the habit itself.
            same = rule.asks_the_same(held[old]) and (bool(rule.habit) or rule.cost == held[old].cost)
            found.append(Proposal(rule, Outcome.UNCHANGED if same else Outcome.CHANGED, old))
    renewed = {proposal.old for proposal in found}
    for old, rule in enumerate(held):
        if rule.learnt and old not in renewed:
            found.append(Proposal(rule, _KEPT_AS.get(rule.review, Outcome.DROPPED), old, giving_way.get(rule.learnt)))
    return found


def _says(written: OfficeRule, rule: OfficeRule) -> bool:
    """A back-to-back wish for everyone also says what one for the listed instructors does."""
    for_all = rule.effect is Effect.BACK_TO_BACK and written.asks_the_same(replace(rule, classes={}))
    return for_all or written.asks_the_same(rule)
