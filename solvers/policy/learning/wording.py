"""A learnt rule's evidence as a sentence. This module is light, so that any page can import it."""

from solvers.policy.learning.renewing import Outcome, Proposal
from solvers.policy.learning.topics import Topic
from solvers.policy.phrases import any_of
from solvers.policy.rule import Effect, OfficeRule, Review
from solvers.policy.wording import sentence
from solvers.text import gettext as _
from solvers.text import ngettext

_NAMED_AT_MOST = 3


def evidence_sentence(rule: OfficeRule) -> str:
    """As in "41 of 44 Chemistry meetings were in Merrill", with no full stop.

    A rule without evidence has none, but a home that was changed says what that leaves behind.
    """
    if rule.evidence is None:
        if rule.topic == Topic.HOME and rule.review is Review.EDITED:
            return _("You changed this home. Any learnt wishes for the former one still count until you learn again")
        return ""
    held, cases = rule.evidence
    facts = {
        "held": held,
        "cases": cases,
        "who": " ".join(value for values in rule.classes.values() for value in values),
        "where": _where(rule),
        "least": f"{rule.at_least:g}",
        "most": f"{rule.at_most:g}",
        "minutes": rule.minutes,
    }
    if rule.effect is Effect.RESERVE:
        facts["who"] = any_of(rule.classes.get("department", ()))
    if rule.topic not in set(Topic):
        return _("As it was learnt, it held in %(held)s of %(cases)s cases") % facts
    return _pattern(rule, held, cases) % facts


def why_dropped(proposal: Proposal) -> str:
    """Empty for a rule that stays."""
    if proposal.outcome is not Outcome.DROPPED:
        return ""
    if other := proposal.because_of:
        if not other.learnt:
            message = _("Your own rule takes its place: %(rule)s")
        elif other.active:
            message = _("It pulls against a rule that you edited: %(rule)s")
        else:
            message = _("It would bring back a rule that you turned down: %(rule)s")
        return message % {"rule": sentence(other)}
    if proposal.rule.evidence is None:
        return _("A starter rule, which gives way to what is learnt")
    return _("The chosen timetables do not show it clearly enough in this term's rooms")


def _pattern(rule: OfficeRule, held: int, cases: int) -> str:
    if rule.effect is Effect.BACK_TO_BACK:
        if rule.same == "room":
            return _("Instructors kept their room in %(held)s of %(cases)s breaks of up to %(minutes)s minutes")
        return _("Instructors kept their building in %(held)s of %(cases)s breaks of up to %(minutes)s minutes")
    if rule.effect is Effect.FILL:
        return _fill_pattern(rule)
    if rule.effect is Effect.RESERVE:
        return ngettext(
            "%(held)s of %(cases)s meeting in %(where)s belonged to %(who)s",
            "%(held)s of %(cases)s meetings in %(where)s belonged to %(who)s",
            cases,
        )
    if rule.topic == Topic.IDLE_ROOMS:
        return _("None of %(cases)s meetings was in %(where)s")
    if rule.effect is Effect.AVOID and rule.habit:
        return _("No meeting of %(who)s was in %(where)s, out of %(cases)s")
    if rule.effect is Effect.AVOID:
        return _("%(held)s of %(cases)s %(who)s meetings were not in %(where)s")
    if cases == 1:
        return _("The only meeting of %(who)s was in %(where)s")
    if rule.habit:
        return ngettext(
            "%(held)s of %(cases)s meetings of %(who)s was in %(where)s",
            "%(held)s of %(cases)s meetings of %(who)s were in %(where)s",
            held,
        )
    return ngettext(
        "%(held)s of %(cases)s %(who)s meetings was in %(where)s",
        "%(held)s of %(cases)s %(who)s meetings were in %(where)s",
        held,
    )


def _fill_pattern(rule: OfficeRule) -> str:
    if rule.at_least and rule.rooms:
        return _("%(held)s of %(cases)s meetings in %(where)s filled at least %(least)s%% of the seats")
    if rule.at_least:
        return _("%(held)s of %(cases)s meetings filled at least %(least)s%% of the seats")
    if rule.rooms:
        return _("%(held)s of %(cases)s meetings in %(where)s filled at most %(most)s%% of the seats")
    return _("%(held)s of %(cases)s meetings filled at most %(most)s%% of the seats")


def _where(rule: OfficeRule) -> str:
    if "kind" in rule.rooms:
        return _("rooms of the kind %(kinds)s") % {"kinds": any_of(rule.rooms["kind"])}
    names = rule.rooms.get("building") or rule.rooms.get("id", ())
    if len(names) <= _NAMED_AT_MOST:
        return any_of(names)
    many = _("one of these %(count)s buildings") if "building" in rule.rooms else _("one of these %(count)s rooms")
    return many % {"count": len(names)}
