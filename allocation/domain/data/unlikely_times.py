"""What comes of a time in the afternoon that was written without its PM."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from allocation.domain.names import some_of
from solvers.problem import Problem

_NIGHT = range(6 * 60)
_HALF_DAY = 12 * 60


def unlikely_times(problem: Problem) -> Iterator[str]:
    night, long = [], []
    for meeting in (*problem.to_place, *problem.held_elsewhere):
        time = problem.meetings[meeting].time
        if time.start in _NIGHT:
            night.append(problem.label(meeting))
        elif time.end - time.start > _HALF_DAY:
            long.append(problem.label(meeting))
    if night:
        yield _("Check these times, which start in the night: %(meetings)s.") % {"meetings": some_of(night)}
    if long:
        yield _("Check these times, which last over 12 hours: %(meetings)s.") % {"meetings": some_of(long)}
