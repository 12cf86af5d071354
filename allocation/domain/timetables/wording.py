"""Numbers about an allocation, in the words that a scheduler uses."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from django.utils.formats import number_format
from django.utils.text import capfirst
from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _

from allocation.domain.timetables.timetable import Timetable
from allocation.models import WeightSet
from solvers.cost import PRESETS, RULES, Weights, rooms_used
from solvers.measures import Lack, unmeasured
from solvers.times import week_ranges


@dataclass(frozen=True)
class Remedy:
    """What to do about data that is lacking, and the name of the page for it."""

    text: str
    page: str


@dataclass(frozen=True)
class CostLine:
    """A term with no data behind it is not measured, and has `remedies`."""

    term: str
    label: str
    sentence: str
    value: float
    cost: float
    remedies: tuple[Remedy, ...] = ()

    @property
    def is_measured(self) -> bool:
        return not self.remedies


@dataclass(frozen=True)
class Preset:
    name: str
    description: str
    weights: Weights


def presets() -> list[Preset]:
    return [
        Preset(_("One room per class"), _("Keeps each class in one room, even if seats stay empty."), PRESETS[0]),
        Preset(_("Balanced"), _("Few room changes, rooms of the right size and short walks."), PRESETS[1]),
        Preset(_("Close fit, short walks"), _("Cares more for empty seats and for walking distance."), PRESETS[2]),
    ]


def amount(number: float) -> str:
    """Grouped by thousands, with up to two decimals."""
    rounded = round(number, 2)
    return number_format(int(rounded) if rounded == int(rounded) else rounded, force_grouping=True)


def signed(number: float) -> str:
    return "0" if round(number, 2) == 0 else f"{'+' if number > 0 else '−'}{amount(abs(number))}"


def weeks_label(weeks: Iterable[int] | None) -> str:
    if weeks is None:
        return ""
    ordered = sorted(weeks)
    if len(ordered) > 2 and ordered == list(range(ordered[0], ordered[-1] + 1, 2)):
        span = {"first": ordered[0], "last": ordered[-1]}
        return (_("odd weeks %(first)s–%(last)s") if ordered[0] % 2 else _("even weeks %(first)s–%(last)s")) % span
    return ngettext("week %(weeks)s", "weeks %(weeks)s", len(ordered)) % {"weeks": week_ranges(ordered)}


def term_label(term: str) -> str:
    if term == RULES:
        return _("Wishes")
    return str(capfirst(getattr(WeightSet, term).field.verbose_name))


def effect(changes: dict[str, float]) -> str:
    """Changes in the cost terms, such as `room changes +1, walking distance −6`."""
    language = get_language()
    return ", ".join(
        f"{_unit(term, language)} {signed(change)}" for term, change in changes.items() if round(change, 2)
    )


@cache
def _unit(term: str, _language: str | None) -> str:
    """The other terms count things, and that of the rules adds up costs."""
    return _("cost of wishes") if term == RULES else term_label(term).lower()


def cost_lines(timetable: Timetable) -> list[CostLine]:
    terms, sentences, lacking = timetable.score.terms, _sentences(timetable), unmeasured(timetable.problem)
    lines = []
    for term, weight in (timetable.weights.by_term | {RULES: 1}).items():
        value, remedies = terms.get(term, 0), tuple(map(_remedy, lacking.get(term, ())))
        sentence = _("Not measured") if remedies else sentences[term]
        lines.append(CostLine(term, term_label(term), sentence, value, weight * value, remedies))
    return lines


def _remedy(lack: Lack) -> Remedy:
    return {
        Lack.DISTANCES: Remedy(_("Give distances"), "distances"),
        Lack.PROFILES: Remedy(_("Give classes profiles"), "classes"),
        Lack.KEEP_EMPTY: Remedy(_("Mark rooms"), "rooms"),
        Lack.PENALTIES: Remedy(_("Give profiles penalties"), "profiles"),
        Lack.WISHES: Remedy(_("Add wishes"), "rules"),
    }[lack]


def classes_changing_room(timetable: Timetable) -> list[int]:
    problem = timetable.problem
    return [
        klass for klass in range(len(problem.classes)) if len(rooms_used(problem, timetable.assignment, [klass])) > 1
    ]


def _sentences(timetable: Timetable) -> dict[str, str]:
    terms = timetable.score.terms
    changing, kept, crowded = (
        sum(timetable.problem.classes[klass].counts_as for klass in classes_changing_room(timetable)),
        int(terms["keep_empty"]),
        int(terms.get("crowding", 0)),
    )
    empty = round(terms["empty_seats"] / max(len(timetable.placed), 1))
    return {
        "empty_seats": _("%(percent)s%% of seats empty on average") % {"percent": empty},
        "room_changes": ngettext("%(count)s class changes room", "%(count)s classes change room", changing)
        % {"count": amount(changing)}
        if changing
        else _("No class changes room"),
        "distance": _("%(distance)s min on foot in all") % {"distance": amount(terms["distance"])}
        if terms["distance"]
        else _("No walking between rooms"),
        "keep_empty": ngettext("%(count)s meeting in a keep-empty room", "%(count)s meetings in keep-empty rooms", kept)
        % {"count": amount(kept)}
        if kept
        else _("Keep-empty rooms stay empty"),
        "preference": _("Penalty points for unwanted rooms: %(points)s") % {"points": amount(terms["preference"])}
        if terms["preference"]
        else _("No profile is in a room it avoids"),
        "crowding": ngettext(
            "%(count)s meeting is over %(percent)s%% full", "%(count)s meetings are over %(percent)s%% full", crowded
        )
        % {"count": amount(crowded), "percent": timetable.weights.comfort_percent},
        RULES: str(timetable.missed),
    }
