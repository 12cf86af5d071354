"""The result of `paas solve`, as the object that --json prints and in words."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import starmap
from typing import Any

from allocation.formats.errors import some
from allocation.formats.records import TermRecord
from solvers.cost import RULES, Weights, score, tidy
from solvers.diagnosis.broken import broken_by_meeting, double_booked
from solvers.diagnosis.unplaced import explain_unplaced
from solvers.facts import CONSECUTIVE_MINUTES, NEARLY_FULL_PERCENT, facts_of, likeness
from solvers.interface import Options, Result, Status
from solvers.measures import Lack, Side, cautions, unmeasured
from solvers.policy.breaches import cost_of, unmet_wishes
from solvers.policy.unmet import Missed, lines_of, missed
from solvers.problem import NO_ROOM, Assignment, Problem
from solvers.rules import Rule, violations
from solvers.scope import displaced
from solvers.text import gettext as _
from solvers.text import ngettext
from solvers.times import DAYS, clock

_UNPLACED_SHOWN = 50
_WISHES_SHOWN = 5


def summarise(record: TermRecord, weights: Weights, result: Result, options: Options = Options()) -> dict[str, Any]:
    problem = record.problem
    summary: dict[str, Any] = {
        "status": result.status.value,
        "cost": tidy(result.score.cost),
        "terms": result.score.terms,
        "placed": len(problem.to_place) - len(result.score.unplaced),
        "unplaced": len(result.score.unplaced),
        **({"unplaced_first": result.score.unplaced_first} if problem.policy.goes_first else {}),
        "bound": result.bound,
        "gap": result.gap,
        "seconds": round(result.seconds, 3),
        "moved": result.moved,
        "moved_outside_part": _outside_part(problem, options, result),
        "unplaced_meetings": [],
        "meetings_missing": asdict(missed(problem, unmet_wishes(problem, result.assignment))),
        "unmet_wishes": _unmet(problem, result.assignment),
        "not_measured": unmeasured(problem),
        "facts": asdict(facts_of(problem, result.assignment)),
        "current": None,
    }
    for unplaced in explain_unplaced(problem, result.assignment):
        time = problem.meetings[unplaced.meeting].time
        named = {"class": problem.owner(unplaced.meeting).id, "meeting": problem.number(unplaced.meeting)}
        timed = {"day": DAYS[time.day], "start": clock(time.start), "end": clock(time.end)}
        summary["unplaced_meetings"].append(named | timed | {"reason": unplaced.reason, "remedy": unplaced.remedy})
    if record.current is not None:
        summary["current"] = _current(problem, record.current, weights, result)
    return summary


def _outside_part(problem: Problem, options: Options, result: Result) -> list[dict[str, Any]]:
    before = options.keep_close_to or options.start
    if options.movable is None or before is None:
        return []
    return [
        {"class": problem.owner(one.meeting).id, "meeting": problem.number(one.meeting)}
        | {"old_room": one.old_room, "new_room": one.new_room, "sentence": str(one)}
        for one in displaced(problem, before, result.assignment, options.movable)
    ]


def _unmet(problem: Problem, assignment: Assignment) -> list[dict[str, Any]]:
    return [
        {
            "rule": line.sentence,
            "habit": line.habit,
            "count": sum(breach.count for breach in line.breaches),
            "meetings": len({meeting for breach in line.breaches for meeting in breach.meetings}),
            "cost": tidy(cost_of(problem, line.breaches)),
        }
        for line in lines_of(problem, unmet_wishes(problem, assignment))
    ]


def _current(problem: Problem, given: Assignment, weights: Weights, result: Result) -> dict[str, Any]:
    # As in our own allocations, a meeting that needs no room holds none.
    current = [room if problem.needs_room(meeting) else NO_ROOM for meeting, room in enumerate(given)]
    theirs, broken = score(problem, current, weights), violations(problem, current)
    clashes = sum(violation.rule == Rule.DOUBLE_BOOKED for violation in broken)
    by_meeting = broken_by_meeting(problem, current)
    return {
        "cost": tidy(theirs.cost),
        "terms": theirs.terms,
        "unplaced": len(theirs.unplaced),
        "double_bookings": clashes,
        "other_violations": len(broken) - clashes,
        "meetings_breaking_rules": len(by_meeting),
        "meetings_double_booked": double_booked(by_meeting),
        "facts": asdict(facts_of(problem, current)),
        "likeness": asdict(likeness(problem, current, result.assignment)),
        "cautions": cautions(problem, Side(theirs, len(by_meeting)), Side(result.score, 0)),
    }


def describe(summary: dict[str, Any]) -> str:
    lines = list(_on_unplaced(summary["unplaced_meetings"], summary.get("checks", ())))
    if summary["stopped"]:
        lines.append(_("Stopped early. This is the best allocation so far."))
    lines.append(_("Placed: %(placed)s. Unplaced: %(unplaced)s. Cost: %(cost)s. Seconds: %(seconds).1f.") % summary)
    if summary["status"] == Status.OPTIMAL:
        lines.append(_("No better allocation exists."))
    elif summary["gap"] == 0:
        lines.append(_("No allocation of as many meetings costs less."))
    elif summary["bound"]:
        lines.append(_("The best possible cost is at most %(gap)s lower.") % {"gap": f"{summary['gap']:.1%}"})
    if summary["moved"] is not None:
        lines.append(_("Meetings moved: %(moved)s.") % summary)
    lines += _on_outside_part(summary.get("moved_outside_part", []))
    if unmet := summary.get("unmet_wishes"):
        lines += _on_wishes(unmet, Missed(**summary["meetings_missing"]))
    if lacking := summary.get("not_measured"):
        lines.append(_("Not measured: %(terms)s.") % {"terms": "; ".join(starmap(_unmeasured_term, lacking.items()))})
    if summary["current"]:
        lines += _on_current(summary["current"], summary["facts"])
    return "\n".join(lines)


def _on_unplaced(meetings: list[dict[str, Any]], checks: Sequence[str]) -> Iterator[str]:
    """The `checks` were printed before solving, so a reason that is in them is not given again."""
    said = "\n".join(checks)
    is_told = {reason: reason in said for reason in {one["reason"] for one in meetings}}
    if told := list(dict.fromkeys(one["class"] for one in meetings if is_told[one["reason"]])):
        yield _("No room, for the reasons above: %(classes)s.") % {"classes": some(told, _UNPLACED_SHOWN)}
    rest = [one for one in meetings if not is_told[one["reason"]]]
    for meeting in rest[:_UNPLACED_SHOWN]:
        yield _("No room for %(class)s, %(day)s %(start)s-%(end)s: %(reason)s %(remedy)s") % meeting
    if (more := len(rest) - _UNPLACED_SHOWN) > 0:
        yield _and_more(more)


def _on_outside_part(moved: list[dict[str, Any]]) -> Iterator[str]:
    if moved:
        yield ngettext(
            "%(count)s meeting outside the chosen part broke a hard rule, and could not stay.",
            "%(count)s meetings outside the chosen part broke a hard rule, and could not stay.",
            len(moved),
        ) % {"count": len(moved)}
    yield from (f"- {one['sentence']}" for one in moved[:_UNPLACED_SHOWN])
    if (more := len(moved) - _UNPLACED_SHOWN) > 0:
        yield _and_more(more)


def _on_wishes(unmet: list[dict[str, Any]], meetings: Missed) -> Iterator[str]:
    total = {"meetings": meetings, "cost": tidy(round(sum(line["cost"] for line in unmet), 2))}
    yield _("%(meetings)s. That costs %(cost)s.") % total
    shown = unmet[:_WISHES_SHOWN]
    for line in shown:
        count = ngettext("%(count)s meeting", "%(count)s meetings", line["meetings"]) % {"count": line["meetings"]}
        yield f"- {line['rule']}: {count}"
    if more := len(unmet) - len(shown):
        yield _and_more(more)


def _and_more(count: int) -> str:
    message = ngettext("… and %(count)s more; --json lists all.", "… and %(count)s more; --json lists all.", count)
    return message % {"count": count}


def _unmeasured_term(term: str, lacks: list[Lack]) -> str:
    names = {
        "distance": _("walking distance"),
        "keep_empty": _("keep-empty rooms"),
        "preference": _("room preferences"),
        RULES: _("unmet wishes"),
    }
    causes = {
        Lack.DISTANCES: _("give distances"),
        Lack.PROFILES: _("give classes profiles"),
        Lack.KEEP_EMPTY: _("mark rooms"),
        Lack.PENALTIES: _("give profiles penalties"),
        Lack.WISHES: _("add wishes"),
    }
    return f"{names[term]} ({', '.join(causes[lack] for lack in lacks)})"


def _on_current(current: dict[str, Any], ours: dict[str, Any]) -> Iterator[str]:
    message = _(
        "The current allocation in the files costs %(cost)s. Unplaced: %(unplaced)s. "
        "Meetings that break a rule: %(meetings_breaking_rules)s. Of those, double-booked: %(meetings_double_booked)s."
    )
    yield message % current
    if current["cautions"]:
        yield " ".join([_("These costs do not say which is better."), *current["cautions"]])
    alike, theirs = current["likeness"], current["facts"]
    limits = {"percent": NEARLY_FULL_PERCENT, "minutes": CONSECUTIVE_MINUTES}
    for name, label, unit in (
        ("fill_percent", _("Seats filled, on average"), "%"),
        ("nearly_full", _("Meetings over %(percent)s%% full") % limits, ""),
        ("building_changes", _("Times that an instructor changes building within %(minutes)s minutes") % limits, ""),
    ):
        if ours[name] is not None:
            both = {"fact": label, "new": f"{ours[name]}{unit}", "current": f"{theirs[name]}{unit}"}
            yield _("%(fact)s: %(new)s, against %(current)s in the current allocation.") % both
    for name, label in (
        ("same_building", _("Meetings in the same building in both")),
        ("same_room", _("Meetings in the same room in both")),
    ):
        if alike[name] is not None:
            share = _("%(some)s of %(all)s") % {"some": alike[name], "all": alike["placed_in_both"]}
            yield f"{label}: {share}."
