"""The result of `paas solve`, as the object that --json prints and in words."""

from typing import Any

from allocation.formats.records import TermRecord
from solvers.cost import Weights, score, tidy
from solvers.diagnosis.unplaced import explain_unplaced
from solvers.interface import Result, Status
from solvers.problem import NO_ROOM
from solvers.rules import Rule, violations
from solvers.text import gettext as _
from solvers.text import ngettext
from solvers.times import DAYS, clock

_UNPLACED_SHOWN = 50


def summarise(record: TermRecord, weights: Weights, result: Result) -> dict[str, Any]:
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
        "unplaced_meetings": [],
        "current": None,
    }
    for unplaced in explain_unplaced(problem, result.assignment):
        time = problem.meetings[unplaced.meeting].time
        named = {"class": problem.owner(unplaced.meeting).id, "meeting": problem.number(unplaced.meeting)}
        timed = {"day": DAYS[time.day], "start": clock(time.start), "end": clock(time.end)}
        summary["unplaced_meetings"].append(named | timed | {"reason": unplaced.reason, "remedy": unplaced.remedy})
    if record.current is not None:
        wanted = set(problem.to_place)  # As in our own allocations, a class with no students holds no room.
        current = [room if meeting in wanted else NO_ROOM for meeting, room in enumerate(record.current)]
        theirs, broken = score(problem, current, weights), violations(problem, current)
        clashes = sum(violation.rule == Rule.DOUBLE_BOOKED for violation in broken)
        summary["current"] = {
            "cost": tidy(theirs.cost),
            "terms": theirs.terms,
            "unplaced": len(theirs.unplaced),
            "double_bookings": clashes,
            "other_violations": len(broken) - clashes,
        }
    return summary


def describe(summary: dict[str, Any]) -> str:
    unplaced = summary["unplaced_meetings"]
    lines = [
        _("No room for %(class)s, %(day)s %(start)s-%(end)s: %(reason)s %(remedy)s") % meeting
        for meeting in unplaced[:_UNPLACED_SHOWN]
    ]
    if (more := len(unplaced) - _UNPLACED_SHOWN) > 0:
        message = ngettext("… and %(count)s more; --json lists all.", "… and %(count)s more; --json lists all.", more)
        lines.append(message % {"count": more})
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
    if summary["current"]:
        message = _(
            "The current allocation in the files costs %(cost)s. Unplaced: %(unplaced)s. "
            "Double bookings: %(double_bookings)s. Other broken rules: %(other_violations)s."
        )
        lines.append(message % summary["current"])
    return "\n".join(lines)
