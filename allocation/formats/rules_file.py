"""An office's rules as JSON: in `paas-rules/1`, in instance files, in the database and in the API."""

import json
from collections.abc import Callable, Collection, Iterable
from typing import Any

from allocation.formats import limits
from allocation.formats.decoding import decode
from allocation.formats.errors import BadInput, Issue, Unreadable
from allocation.formats.json_times import TIME_KEYS, read_time, write_time
from allocation.formats.json_values import (
    Entry,
    Findings,
    as_amount,
    as_count,
    as_flag,
    as_id,
    as_list,
    as_object,
    as_text,
    parse_json,
    shown,
)
from solvers.policy.rule import (
    ABOUT_ROOMS,
    ALWAYS_WISHES,
    CLASS_KEYS,
    NEVER_WISHES,
    ROOM_KEYS,
    SAME,
    WITH_MINUTES,
    Effect,
    OfficeRule,
    Review,
    Selector,
)
from solvers.text import gettext as _
from solvers.times import MINUTES_PER_DAY

FORMAT = "paas-rules/1"
RULE_KEYS = tuple(OfficeRule.__slots__)

_ONLY_FOR = {
    "rooms": ABOUT_ROOMS,
    "cost": frozenset(Effect) - NEVER_WISHES,
    "at_least": frozenset({Effect.FILL}),
    "at_most": frozenset({Effect.FILL}),
    "minutes": WITH_MINUTES,
    "same": frozenset({Effect.BACK_TO_BACK}),
}
_DECISIVE_KEYS = ("classes", "rooms", "cost", "during", "active", "at_least", "at_most")
"""A note is not enough when one is misspelt: a wish would become hard, or a rule would bind everyone."""
_DEFAULT = OfficeRule(Effect.USE)


def read_rules(data: bytes, filename: str = "", *, notes: list[Issue] | None = None) -> tuple[OfficeRule, ...]:
    """The rules of a rules file, or `BadInput` with every fault."""
    findings = Findings(filename, [] if notes is None else notes)
    document = parse_json(decode(data, filename, findings.notes), filename)
    if not isinstance(document, dict) or str(document.get("format", FORMAT)).strip().lower() != FORMAT:
        message = _('this is not a rules file that this version can read: "format" must be "%(format)s".')
        raise BadInput(Issue(message % {"format": FORMAT}, filename))
    rules = rules_in(Entry(document, "", ("format", "rules"), findings), required=True)
    if findings.errors:
        raise BadInput(findings.errors)
    return rules


def is_rules_file(data: bytes) -> bool:
    """For JSON that could also be an instance file."""
    if b"paas-instance" in data[:100].replace(b"\0", b""):
        return False
    try:
        document = parse_json(decode(data, "", []), "")
    except BadInput:
        return False
    if not isinstance(document, dict) or "rooms" in document:
        return False
    return "rules" in document or "paas-rules" in str(document.get("format")).lower()


def write_rules(rules: Iterable[OfficeRule]) -> bytes:
    lines = ",\n ".join(json.dumps(rule_to_json(rule), ensure_ascii=False) for rule in rules)
    return f'{{"format": "{FORMAT}", "rules": [\n {lines}\n]}}\n'.encode()


def rules_in(document: Entry, *, required: bool = False) -> tuple[OfficeRule, ...]:
    """Those under the key "rules"."""
    listed = document.values.get("rules")
    if isinstance(listed, list) and len(listed) > limits.RULES:
        document.fail("rules", limits.too_many("rules"))
        return ()
    return tuple(map(_rule, document.entries("rules", _("rule %(name)s"), RULE_KEYS, required=required)))


def rule_from_json(values: dict[str, Any]) -> OfficeRule:
    """One rule, or `BadInput`. Here even what a file would get a note for is an error."""
    findings = Findings("", [])
    rule = _rule(Entry(dict(values), "", RULE_KEYS, findings))
    if findings.errors or findings.notes:
        raise BadInput(findings.errors + findings.notes)
    return rule


def rule_to_json(rule: OfficeRule) -> dict[str, Any]:
    """Without the keys that have their default."""
    found: dict[str, Any] = {"effect": rule.effect.value}
    for key in RULE_KEYS[1:]:
        value = getattr(rule, key)
        if value == getattr(_DEFAULT, key) and not (key == "minutes" and rule.effect in WITH_MINUTES):
            continue
        if key in ("classes", "rooms"):
            value = {name: list(values) for name, values in value.items()}
        elif key == "during":
            value = [write_time(time) for time in value]
        elif key == "evidence":
            value = list(value)
        found[key] = str(value) if key == "review" else value
    return found


def _rule(entry: Entry) -> OfficeRule:
    named = entry.get("effect", _one_of(list(Effect)), "", required=True)
    if not named:
        return _DEFAULT
    effect = Effect(named)
    for key, effects in _ONLY_FOR.items():
        if effect not in effects and entry.values.pop(key, None) not in (None, {}):
            entry.note(key, _('this means nothing for the effect "%(effect)s".') % {"effect": effect})
    if effect in ALWAYS_WISHES and entry.values.get("cost") is None:
        entry.fail("cost", _('the effect "%(effect)s" can only be a wish. Give it a cost.') % {"effect": effect})
    during = tuple(map(read_time, entry.entries("during", _("time %(name)s"), TIME_KEYS)))
    rule = OfficeRule(
        effect=effect,
        classes=entry.get("classes", _selector(CLASS_KEYS), {}),
        rooms=entry.get("rooms", _selector(ROOM_KEYS), {}),
        cost=entry.get("cost", as_amount, None),
        during=None if entry.values.get("during") is None else during,
        at_least=entry.get("at_least", _percentage, 0),
        at_most=entry.get("at_most", _percentage, 100),
        minutes=entry.get("minutes", _minutes, 0, required=effect in WITH_MINUTES),
        same=entry.get("same", _one_of(SAME), "", required=effect is Effect.BACK_TO_BACK),
        active=entry.get("active", as_flag, True),
        note=entry.get("note", as_text, ""),
        learnt=entry.get("learnt", as_text, ""),
        evidence=entry.get("evidence", _evidence, None),
        review=Review(entry.get("review", _one_of(list(Review)), "")),
    )
    if rule.at_least > rule.at_most:
        entry.fail("at_least", _('this is more than "at_most", so no room could meet both. Lower it.'))
    for key in entry.values:
        if close := entry.probably_meant(key, _DECISIVE_KEYS):
            entry.fail(key, _('this key is not known. Write "%(key)s", or remove it.') % {"key": close})
    return rule


def _one_of(choices: Collection[str]) -> Callable[[Any], str]:
    def read(value: Any) -> str:
        if (word := as_text(value).strip().lower()) not in choices:
            message = _("%(value)s is not known here. Use one of %(choices)s.")
            raise Unreadable(message % {"value": shown(value), "choices": ", ".join(filter(None, choices))})
        return word

    return read


def _selector(keys: Collection[str]) -> Callable[[Any], Selector]:
    def read(value: Any) -> Selector:
        selector = {}
        for given, names in as_object(value).items():
            if (key := _one_of(keys)(given)) in selector:
                raise Unreadable(_("%(key)s is given twice. Keep one.") % {"key": shown(key)})
            selector[key] = tuple(dict.fromkeys(map(as_id, as_list(names))))
        return selector

    return read


def _percentage(value: Any) -> float:
    return as_amount(value, 100)


def _minutes(value: Any) -> int:
    return as_count(value, MINUTES_PER_DAY)


def _evidence(value: Any) -> tuple[int, int]:
    if len(as_list(value)) != 2:
        raise Unreadable(_("give two numbers: in how many cases the rule held, and of how many."))
    return as_count(value[0], limits.AMOUNT), as_count(value[1], limits.AMOUNT)
