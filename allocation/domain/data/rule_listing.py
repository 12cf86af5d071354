"""A term's rules, sorted and searched so that thousands of them can be read."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from allocation.domain.data.snapshot import Snapshot
from allocation.domain.names import finder, natural
from solvers.policy.learning.wording import evidence_sentence
from solvers.policy.reach import classes_chosen
from solvers.policy.rule import ABOUT_ROOMS, OfficeRule, Review
from solvers.policy.wording import sentence, strength_name


@dataclass(frozen=True)
class ListedRule:
    """`classes` and `rooms` count those that it chooses. `rooms` is None for an effect that chooses none."""

    key: int
    rule: OfficeRule
    classes: int
    rooms: int | None

    @cached_property
    def sentence(self) -> str:
        return sentence(self.rule)

    @property
    def evidence(self) -> str:
        return evidence_sentence(self.rule)

    @property
    def strength(self) -> str:
        return "" if self.rule.cost is None else strength_name(self.rule.cost)

    @property
    def is_refused(self) -> bool:
        return self.rule.review is Review.REFUSED and not self.rule.active

    @property
    def chooses_nothing(self) -> bool:
        return self.classes == 0 or self.rooms == 0

    @property
    def shelf(self) -> str:
        """Where it is listed: "refused", one of HABITS, or "" for the main list."""
        if self.is_refused:
            return "refused"
        return self.rule.habit if self.rule.is_wish else ""

    @property
    def departments(self) -> tuple[str, ...]:
        return self.rule.classes.get("department", ())

    @property
    def heading(self) -> tuple[int, str]:
        """Its rank among headings, and its words."""
        if not self.rule.is_wish:
            return 0, _("Hard rules")
        if len(self.departments) == 1:
            return 2, self.departments[0]
        return 1, _("Wishes across departments")

    def matches(self, query: str) -> bool:
        """Also by the names that its sentence leaves out."""
        selectors = (*self.rule.classes.values(), *self.rule.rooms.values())
        return finder(query)(" ".join([self.sentence, self.rule.note, *(name for one in selectors for name in one)]))


def listed_rules(snapshot: Snapshot) -> list[ListedRule]:
    policy = snapshot.problem.policy
    return [
        ListedRule(
            key,
            rule,
            classes=len(classes_chosen(snapshot.problem, index)),
            rooms=policy.rooms_of(index).bit_count() if rule.effect in ABOUT_ROOMS else None,
        )
        for index, (key, rule) in enumerate(zip(snapshot.rule_keys, policy.rules, strict=True))
    ]


def in_reading_order(rules: list[ListedRule]) -> list[ListedRule]:
    """Under their headings, and then by whom they choose. Editing a rule's strength does not move it."""

    def place(one: ListedRule) -> tuple[object, ...]:
        rank, title = one.heading
        names = [natural(name) for names in one.rule.classes.values() for name in names[:1]]
        return rank, natural(title), title, names, one.key

    return sorted(rules, key=place)
