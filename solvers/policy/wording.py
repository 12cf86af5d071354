"""A rule as a sentence."""

from solvers.policy.phrases import capitalised, rooms_phrase, subject, times_phrase
from solvers.policy.rule import FIRM, MILD, STRONG, Effect, OfficeRule, nearest_strength
from solvers.text import gettext as _
from solvers.text import ngettext


def sentence(rule: OfficeRule) -> str:
    """Without a full stop, so that it can stand in a list or in quotation marks."""
    classes, number = subject(rule.classes)
    text = _frame(rule, number) % {
        "classes": classes,
        "rooms": rooms_phrase(rule.rooms),
        "share": _share(rule),
        "minutes": ngettext("%(count)s minute", "%(count)s minutes", rule.minutes) % {"count": rule.minutes},
        "place": _("in one building") if rule.same == "building" else _("in one room"),
    }
    if rule.effect is Effect.FILL and rule.rooms:
        text = _("%(rule)s when using %(rooms)s") % {"rule": text, "rooms": rooms_phrase(rule.rooms)}
    if rule.during is not None:
        text += f" {times_phrase(rule.during)}"
    if rule.cost is not None:
        adverbs = {MILD: _("mildly"), FIRM: _("firmly"), STRONG: _("strongly")}
        text += f", {adverbs[nearest_strength(rule.cost)]}"
    return capitalised(text, rule.classes)


def strength_name(cost: float) -> str:
    """The name of the nearest strength."""
    return {MILD: _("Mild"), FIRM: _("Firm"), STRONG: _("Strong")}[nearest_strength(cost)]


def _frame(rule: OfficeRule, number: int) -> str:
    """`number` is that of the subject. Where English has one verb for both, other languages have two."""
    match rule.effect:
        case Effect.USE if rule.is_wish:
            return ngettext("%(classes)s prefers %(rooms)s", "%(classes)s prefer %(rooms)s", number)
        case Effect.USE:
            return ngettext("%(classes)s must use %(rooms)s", "%(classes)s must use %(rooms)s", number)
        case Effect.AVOID if rule.is_wish:
            return ngettext(
                "%(classes)s prefers not to use %(rooms)s", "%(classes)s prefer not to use %(rooms)s", number
            )
        case Effect.AVOID if not rule.classes:
            return _("no class may use %(rooms)s")
        case Effect.AVOID:
            return ngettext("%(classes)s must not use %(rooms)s", "%(classes)s must not use %(rooms)s", number)
        case Effect.RESERVE if rule.is_wish:
            return ngettext(
                "%(classes)s has first call on %(rooms)s", "%(classes)s have first call on %(rooms)s", number
            )
        case Effect.RESERVE if not rule.classes:
            return _("any class may use %(rooms)s")
        case Effect.RESERVE:
            return ngettext("only %(classes)s may use %(rooms)s", "only %(classes)s may use %(rooms)s", number)
        case Effect.FILL if rule.is_wish:
            return ngettext("%(classes)s prefers to fill %(share)s", "%(classes)s prefer to fill %(share)s", number)
        case Effect.FILL:
            return ngettext("%(classes)s must fill %(share)s", "%(classes)s must fill %(share)s", number)
        case Effect.BACK_TO_BACK if not rule.classes:
            return _("instructors prefer to stay %(place)s between meetings up to %(minutes)s apart")
        case Effect.BACK_TO_BACK:
            return ngettext(
                "%(classes)s prefers to keep an instructor %(place)s between meetings up to %(minutes)s apart",
                "%(classes)s prefer to keep an instructor %(place)s between meetings up to %(minutes)s apart",
                number,
            )
        case Effect.SAME_ROOM:
            return ngettext("%(classes)s prefers to keep to one room", "%(classes)s prefer to share one room", number)
        case Effect.TURNOVER:
            return ngettext(
                "%(classes)s needs the room left empty for %(minutes)s after each meeting",
                "%(classes)s need the room left empty for %(minutes)s after each meeting",
                number,
            )
        case Effect.FIRST:
            return ngettext(
                "%(classes)s goes first when rooms run short", "%(classes)s go first when rooms run short", number
            )


def _share(rule: OfficeRule) -> str:
    if rule.at_least and rule.at_most < 100:
        message = _("between %(least)s and %(most)s of the seats")
    else:
        message = _("at least %(least)s of the seats") if rule.at_least else _("at most %(most)s of the seats")
    return message % {"least": _percentage(rule.at_least), "most": _percentage(rule.at_most)}


def _percentage(number: float) -> str:
    whole, _point, fraction = f"{number:g}".partition(".")
    return (_("%(whole)s.%(fraction)s") % {"whole": whole, "fraction": fraction} if fraction else whole) + "%"
