"""What a finished job found, judged on the snapshot that it solved."""

from collections import defaultdict
from dataclasses import dataclass

from allocation.domain.calendar.firm import keeping_clear
from allocation.domain.data.extraction import extract
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.data.snapshot_diff import drift
from allocation.domain.names import some_of
from allocation.domain.timetables.history import steps_of
from allocation.domain.timetables.timetable import Timetable, snapshot_for
from allocation.domain.timetables.wording import CostLine, cost_lines
from allocation.models import Change, Job
from solvers.diagnosis.checks import Finding, check
from solvers.diagnosis.unplaced import explain_unplaced
from solvers.problem import NO_ROOM
from solvers.scope import Displaced, displaced

_MOST_NAMED = 40


@dataclass(frozen=True)
class Outcome:
    """`unplaced` holds each meeting's label, the reason and the remedy. `findings` are the checks on the data."""

    placed: int
    lines: list[CostLine]
    unplaced: list[tuple[str, str, str]]
    findings: list[Finding]
    out_of_date: list[str]
    wishes_changed: bool = False
    unmet_wishes: int = 0
    left_outside_part: int = 0

    @property
    def unplaced_by_reason(self) -> list[tuple[str, str, str]]:
        """As `unplaced`, with the meetings that share a reason and a remedy named together."""
        labels = defaultdict(list)
        for label, reason, remedy in self.unplaced:
            labels[reason, remedy].append(label)
        return [(some_of(names, _MOST_NAMED), *why) for why, names in labels.items()]

    @property
    def further_findings(self) -> list[Finding]:
        """Those that do more than repeat a meeting's reason."""
        reasons = {reason for _label, reason, _remedy in self.unplaced}
        return [one for one in self.findings if not any(reason in one.message for reason in reasons)]


def out_of_date(job: Job) -> list[str]:
    return drift(Snapshot.thaw(job.snapshot), _data_now(job))


def carried_into(job: Job) -> list[str]:
    """The changes by hand that its result has taken over from the allocation that it started from."""
    changes = Change.objects.filter(allocation=job.allocation_id or 0, kind=Change.Kind.CARRIED)
    return [str(step) for change in changes.filter(state=Change.State.DONE).reverse() for step in steps_of(change)]


def moved_outside_part(job: Job) -> list[Displaced]:
    if job.is_active or job.movable is None or job.best is None or job.start is None:
        return []
    return displaced(Snapshot.thaw(job.snapshot).problem, job.start, job.best, set(job.movable))


def _data_now(job: Job) -> Snapshot:
    holder = (job.allocation or job.based_on) if job.has_own_pins else None
    return keeping_clear(job.term, snapshot_for(holder) if holder else extract(job.term))


def outcome_of(job: Job) -> Outcome | None:
    if job.best is None:
        return None
    snapshot, now = Snapshot.thaw(job.snapshot), _data_now(job)
    timetable, problem = Timetable(snapshot, tuple(job.best), job.weights), snapshot.problem
    return Outcome(
        placed=len(timetable.placed),
        lines=cost_lines(timetable),
        unplaced=[(problem.label(one.meeting), one.reason, one.remedy) for one in explain_unplaced(problem, job.best)],
        findings=check(problem) if job.unplaced else [],
        out_of_date=drift(snapshot, now),
        wishes_changed=problem.policy.wishes_digest != now.problem.policy.wishes_digest,
        unmet_wishes=timetable.unmet_count,
        left_outside_part=_left_outside_part(job, timetable),
    )


def _left_outside_part(job: Job, timetable: Timetable) -> int:
    """The meetings that had no room, and that the job was not asked to place."""
    if job.movable is None or job.start is None:
        return 0
    return sum(job.start[meeting] == NO_ROOM for meeting in set(timetable.score.unplaced).difference(job.movable))
