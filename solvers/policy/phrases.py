"""The parts of a rule's sentence: its classes, its rooms and its times.

Each is a subject or a direct object, never after a preposition, with which a Portuguese article would have to merge.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

from solvers.clock_face import time_shown
from solvers.policy.rule import Selector
from solvers.text import gettext as _
from solvers.text import grouped, ngettext
from solvers.times import MINUTES_PER_DAY, Span, WeeklyTime, date_ranges, week_ranges

_MOST_LISTED = 4
_WORD = re.compile(r"[^\W\d_]{2}")
_A_PLACE = re.compile(r"(room|lab|laboratory|studio|hall|auditorium|theatre|theater|gym|workshop|office)$", re.I)


def all_of(names: Sequence[str]) -> str:
    return _listed(names, _("%(first)s and %(last)s"))


def any_of(names: Sequence[str]) -> str:
    return _listed(names, _("%(first)s or %(last)s"))


def _listed(names: Sequence[str], joining: str) -> str:
    if len(names) > _MOST_LISTED:
        more = len(names) - _MOST_LISTED + 1
        names = [
            *names[: _MOST_LISTED - 1],
            ngettext("%(count)s other", "%(count)s others", more) % {"count": grouped(more)},
        ]
    return joining % {"first": ", ".join(names[:-1]), "last": names[-1]} if len(names) > 1 else "".join(names)


def _are_words(names: Sequence[str]) -> bool:
    """Whether they can stand alone: "Converse" can, and "6" needs "building" before it."""
    return all(_WORD.search(name) for name in names)


def subject(selector: Selector) -> tuple[str, int]:
    """The shortest way to name the classes, and the number with which a verb agrees."""
    if len(selector) == 1:
        ((key, names),) = selector.items()
        if key in ("department", "course", "id") and names and _are_words(names):
            return all_of(names), len(names)
    return classes_phrase(selector), 2


def classes_phrase(selector: Selector) -> str:
    """Always plural."""
    if not selector:
        return _("all classes")
    if not all(selector.values()):
        return _("classes from an empty list")
    text = _("%(kinds)s classes") % {"kinds": all_of(selector["kind"])} if "kind" in selector else _("classes")
    departments = selector.get("department", ())
    if len(departments) == 1 and _are_words(departments):
        text = _("%(department)s's %(classes)s") % {"department": departments[0], "classes": text}
    elif departments:
        message = ngettext(
            "%(classes)s of department %(names)s", "%(classes)s of departments %(names)s", len(departments)
        )
        text = message % {"classes": text, "names": all_of(departments)}
    for key, message in (
        ("course", _("%(classes)s of %(names)s")),
        ("id", _("%(classes)s with the code %(names)s")),
        ("instructor", _("%(classes)s taught by %(names)s")),
        ("profile", _("%(classes)s taken by %(names)s")),
    ):
        if key in selector:
            text = message % {"classes": text, "names": any_of(selector[key])}
    return text


def rooms_phrase(selector: Selector) -> str:
    if not selector:
        return _("any room")
    if not all(selector.values()):
        return _("a room from an empty list")
    if len(selector) == 1 and (names := selector.get("id") or selector.get("building")):
        if _are_words(names):
            return any_of(names)
        return (_("room %(names)s") if "id" in selector else _("building %(names)s")) % {"names": any_of(names)}
    text = _room_of_kind(selector["kind"]) if "kind" in selector else _("a room")
    by_name = _are_words(selector.get("building", ()))
    for key, message in (
        ("building", _("%(room)s in %(names)s") if by_name else _("%(room)s in building %(names)s")),
        ("resource", _("%(room)s with %(names)s")),
        ("id", _("%(room)s that is %(names)s")),
    ):
        if key in selector:
            text = message % {"room": text, "names": any_of(selector[key])}
    return text


def _room_of_kind(kinds: Sequence[str]) -> str:
    """English says "a lab" but "an art room". Other languages give the four messages one translation."""
    vowel = kinds[0][0].lower() in "aeio"
    if all(_A_PLACE.search(kind) for kind in kinds):
        message = _("an %(kinds)s") if vowel else _("a %(kinds)s")
    else:
        message = _("an %(kinds)s room") if vowel else _("a %(kinds)s room")
    return message % {"kinds": any_of(kinds)}


def times_phrase(during: Sequence[WeeklyTime] | None) -> str:
    if not during:
        return _("at any time") if during is None else _("at no time")
    days: dict[tuple[int, int, frozenset[int] | None, tuple[Span, ...]], set[int]] = defaultdict(set)
    for time in during:
        days[time.start, time.end, time.as_given.weeks, time.dates].add(time.day)
    spans = []
    for (start, end, weeks, dates), on in days.items():
        words = [_days(sorted(on))]
        if (start, end) != (0, MINUTES_PER_DAY):
            words.append(_("from %(start)s to %(end)s") % {"start": time_shown(start), "end": time_shown(end)})
        if dates:
            words.append(f"({date_ranges(dates)})")
        elif weeks:
            words.append(
                ngettext("in week %(weeks)s", "in weeks %(weeks)s", len(weeks)) % {"weeks": week_ranges(weeks)}
            )
        spans.append(" ".join(words))
    if len(spans) > _MOST_LISTED:
        more = len(spans) - 2
        spans[2:] = [ngettext("at %(count)s other time", "at %(count)s other times", more) % {"count": more}]
    return all_of(spans)


def _days(days: list[int]) -> str:
    if len(days) == 7:
        return _("every day")
    if days == [0, 1, 2, 3, 4]:
        return _("on weekdays")
    names = (_("Mondays"), _("Tuesdays"), _("Wednesdays"), _("Thursdays"), _("Fridays"), _("Saturdays"), _("Sundays"))
    *first, last = (names[day] for day in days)
    return _("on %(days)s") % {"days": all_of([", ".join(first), last] if first else [last])}


def capitalised(text: str, selector: Selector) -> str:
    """For the start of a sentence about these classes. A name keeps its own spelling."""
    names = tuple(name for key in ("department", "course", "id") for name in selector.get(key, ())[:1])
    return text if text.startswith(names) else text[:1].upper() + text[1:]
