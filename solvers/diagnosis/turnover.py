"""What to do when a room is free, but a rule keeps it empty between two meetings."""

from solvers.policy.wording import sentence
from solvers.problem import Problem
from solvers.rules import Violation
from solvers.text import gettext as _


def turnover_remedy(problem: Problem, violation: Violation) -> str:
    """An exception holds only between two pinned meetings."""
    assert violation.other is not None
    earlier = min(violation.meeting, violation.other, key=lambda one: problem.meetings[one].time.start)
    if violation.other in problem.policy.pinned_too_close(violation.meeting, violation.room):
        message = _("To use %(room)s, shorten the rule “%(rule)s”, or accept the room as an exception.")
    else:
        message = _(
            "To use %(room)s, move %(other)s, or shorten the rule “%(rule)s”. "
            "Or pin %(other)s there, and then accept the room as an exception."
        )
    return message % {
        "room": problem.rooms[violation.room].id,
        "other": problem.owner(violation.other).id,
        "rule": sentence(problem.rules[problem.policy.turnovers[earlier]]),
    }
