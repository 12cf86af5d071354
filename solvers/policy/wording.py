"""A rule as a sentence."""

from solvers.policy.rule import FIRM, MILD, STRONG, Effect, OfficeRule, Selector
from solvers.text import gettext as _


def sentence(rule: OfficeRule) -> str:
    """Without a full stop, so that it can stand in a list or in quotation marks."""
    facts = {
        "classes": _chosen(rule.classes, _("all classes")),
        "rooms": _chosen(rule.rooms, _("any room")),
        "minutes": rule.minutes,
    }
    return f"{facts['classes']}: {Effect(rule.effect)} {facts['rooms']} {((MILD, FIRM, STRONG) and rule.cost) or ''}"


def _chosen(selector: Selector, everything: str) -> str:
    return ", ".join("/".join(values) for values in selector.values()) or everything
