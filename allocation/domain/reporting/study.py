"""One timetable, measured against its term's targets. Each measure is taken when it is first asked for."""

from dataclasses import dataclass
from functools import cached_property

from allocation.domain.reporting import class_times, room_hours
from allocation.domain.reporting.targets import Targets
from allocation.domain.reporting.weeks import TeachingWeeks
from allocation.domain.timetables.timetable import Timetable
from solvers.problem import Problem


@dataclass(frozen=True)
class Study:
    timetable: Timetable
    targets: Targets

    @property
    def problem(self) -> Problem:
        return self.timetable.problem

    @cached_property
    def weeks(self) -> TeachingWeeks:
        return TeachingWeeks(self.timetable.snapshot.record)

    @cached_property
    def usage(self) -> room_hours.Usage:
        return room_hours.measure(self.timetable, self.weeks)

    @cached_property
    def standard(self) -> class_times.Standard:
        return class_times.standard_of(self.timetable.snapshot.record, self.targets)

    @cached_property
    def times(self) -> list[class_times.ClassTimes]:
        return class_times.class_times(self.problem, self.targets.prime_time, self.standard, self.weeks)
