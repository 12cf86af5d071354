import json
from functools import lru_cache

from django.db import models
from django.db.models.functions import Cast
from django.utils.translation import gettext_lazy as _

from allocation.formats.rules_file import rule_from_json, rule_to_json
from allocation.models.classes import Meeting
from allocation.models.limits import TEXT_LENGTH
from allocation.models.rooms import Room
from allocation.models.terms import Term, TermItem
from solvers.policy.rule import OfficeRule
from solvers.policy.wording import sentence


@lru_cache(maxsize=2**14)
def _read(definition: str) -> OfficeRule:
    """Each change to a term has all its rules read again, and there may be thousands."""
    return rule_from_json(json.loads(definition))


class Rule(TermItem):
    """One of the office's rules. It gives classes and rooms by name, so it can outlive them and go to a new term."""

    # As in `paas-rules/1`, whose reader is the one place that checks a rule.
    definition = models.JSONField()

    class Meta:
        verbose_name = _("rule")
        ordering = ["id"]

    def __str__(self) -> str:
        return sentence(self.rule)

    @property
    def rule(self) -> OfficeRule:
        return _read(json.dumps(self.definition))

    @rule.setter
    def rule(self, rule: OfficeRule) -> None:
        self.definition = rule_to_json(rule)


class WaivedBreach(TermItem):
    """A breach that an exception covered, and that has ceased, as when its rule is switched off. It may come back.

    The exception is known by its meeting, room and note, whether it is the term's or a copy's. The breach is of the
    rule with this `definition`, or else of the turnover beside `neighbour`, by so many `minutes`.
    """

    meeting = models.ForeignKey(Meeting, models.CASCADE, related_name="+")
    room = models.ForeignKey(Room, models.CASCADE, related_name="+")
    note = models.CharField(max_length=TEXT_LENGTH)
    rule = models.ForeignKey(Rule, models.SET_NULL, null=True, related_name="+")
    definition = models.JSONField(default=dict)
    neighbour = models.ForeignKey(Meeting, models.CASCADE, null=True, related_name="+")
    minutes = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.note


def rules_by_key(term: Term) -> dict[int, OfficeRule]:
    """Read as text, which spares parsing the definitions that this process has already seen."""
    rows = Rule.objects.filter(term=term).values_list("id", Cast("definition", models.TextField()))
    return {key: _read(definition) for key, definition in rows}
