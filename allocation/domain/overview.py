"""Where a term stands, and what to do next."""

from dataclasses import dataclass
from functools import cached_property

from allocation.domain.calendar.holiday_effects import meetings_lost
from allocation.domain.data.distance_sources import doubts
from allocation.domain.data.distances import gaps
from allocation.domain.data.extraction import extract
from allocation.domain.data.unlikely_times import unlikely_times
from allocation.domain.timetables.allocations import is_as_imported, working_allocation
from allocation.domain.timetables.comparing import Difference
from allocation.domain.timetables.publishing import is_published_as, latest_publication, unpublished_changes
from allocation.domain.timetables.timetable import Timetable, timetable_of
from allocation.models import Allocation, Job, Publication, Term
from solvers.diagnosis.checks import check
from solvers.diagnosis.doubts import idle_rules, unbooked_rooms
from solvers.problem import Problem


@dataclass(frozen=True)
class Finding:
    kind: str
    message: str


@dataclass(frozen=True)
class Overview:
    problem: Problem
    findings: list[Finding]
    active_job: Job | None
    allocation: Allocation | None
    timetable: Timetable | None
    publication: Publication | None
    unpublished: list[Difference]

    @property
    def class_count(self) -> int:
        """As the list of classes has them: those that are joined count one by one."""
        return sum(klass.counts_as for klass in self.problem.classes)

    @cached_property
    def joined_count(self) -> int:
        return sum(len(klass.members) for klass in self.problem.classes)

    @cached_property
    def without_times(self) -> int:
        return sum(klass.counts_as for klass in self.problem.classes if klass.enrolled and not klass.meetings)

    @cached_property
    def without_students(self) -> int:
        return sum(klass.counts_as for klass in self.problem.classes if not klass.enrolled)

    @property
    def has_learnt(self) -> bool:
        """Starter rules have no evidence, and do not count."""
        return any(rule.learnt and rule.evidence for rule in self.problem.rules)

    @property
    def next_step(self) -> str:
        if not self.problem.rooms:
            return "rooms"
        if not self.problem.to_place:
            return "classes"
        if self.active_job:
            return "wait"
        if self.timetable is None:
            return "allocate"
        is_first_look = bool(self.allocation and is_as_imported(self.allocation) and not self.publication)
        if is_first_look and not self.has_learnt:
            return "learn"
        if self.timetable.broken or self.timetable.new:
            # An update would ignore the wishes that were just learnt, or copied with the term.
            return "afresh" if is_first_look else "repair"
        if self.publication and is_published_as(self.publication, self.timetable):
            return "done"
        if self.timetable.score.unplaced:
            return "place"
        return "republish" if self.publication else "publish"


def findings_of(term: Term) -> list[Finding]:
    problem = extract(term).problem
    return [
        *(Finding(one.kind, one.message) for one in check(problem)),
        *(Finding("lost_to_holiday", message) for message in meetings_lost(term)),
        *(Finding("unbooked_room", message) for message in unbooked_rooms(problem)),
        *(Finding("unlikely_time", message) for message in unlikely_times(problem)),
        *(Finding("idle_rule", message) for message in idle_rules(problem)),
        *(Finding("missing_distance", message) for message in gaps(term)),
        *(Finding("doubtful_distance", message) for message in doubts(term)),
    ]


def overview_of(term: Term) -> Overview:
    allocation, publication = working_allocation(term), latest_publication(term)
    timetable = timetable_of(allocation) if allocation else None
    return Overview(
        problem=extract(term).problem,
        findings=findings_of(term),
        active_job=term.job_set.filter(state__in=(Job.State.QUEUED, Job.State.RUNNING)).only("name", "term").first(),
        allocation=allocation,
        timetable=timetable,
        publication=publication,
        unpublished=unpublished_changes(publication, timetable) if publication and timetable else [],
    )
