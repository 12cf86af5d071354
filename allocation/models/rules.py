import json
from functools import lru_cache

from django.db import models
from django.db.models.functions import Cast
from django.utils.translation import gettext_lazy as _

from allocation.formats.rules_file import rule_from_json, rule_to_json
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


def rules_by_key(term: Term) -> dict[int, OfficeRule]:
    """Read as text, which spares parsing the definitions that this process has already seen."""
    rows = Rule.objects.filter(term=term).values_list("id", Cast("definition", models.TextField()))
    return {key: _read(definition) for key, definition in rows}
