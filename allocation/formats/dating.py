"""Taking a term's times from one calendar to another, so that each keeps its dates."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import replace
from datetime import timedelta
from functools import cache

from allocation.formats import limits
from allocation.formats.calendar import Calendar
from solvers.policy.rule import OfficeRule
from solvers.problem import Class, Problem, Room
from solvers.text import gettext as _
from solvers.times import Span, WeeklyTime

Owned = tuple[str, WeeklyTime]
"""A time after the code of its room or class. A rule's has no code."""


def carried(time: WeeklyTime, old: Calendar, new: Calendar) -> WeeklyTime:
    """On the same dates. Weeks take their new numbers, or become dates if there are no such numbers."""
    if time.dates or not (time.weeks and old.starts_on and new.starts_on):
        return new.placed(time)
    shift = new.week_of(old.date_in(1, time.day)) - 1
    weeks = frozenset(week + shift for week in time.weeks)
    if not shift or (min(weeks) >= 1 and max(weeks) <= limits.LAST_WEEK):
        return replace(time, weeks=weeks)
    return new.placed(replace(time, dates=old.spans_of(time)))


def retimed(problem: Problem, change: Callable[[str, WeeklyTime], WeeklyTime]) -> Problem:
    """`change` takes what an `Owned` holds. If it changes nothing, the problem itself is returned."""

    def room(one: Room) -> Room:
        times = tuple(change(one.id, time) for time in one.unavailable)
        return one if times == one.unavailable else replace(one, unavailable=times)

    def klass(one: Class) -> Class:
        pairs = [(meeting, change(one.id, meeting.time)) for meeting in one.meetings]
        if all(meeting.time is time or meeting.time == time for meeting, time in pairs):
            return one
        return replace(one, meetings=tuple(replace(meeting, time=time) for meeting, time in pairs))

    rooms, classes = tuple(map(room, problem.rooms)), tuple(map(klass, problem.classes))
    rules = tuple(retimed_rule(rule, lambda time: change("", time)) for rule in problem.rules)
    if (rooms, classes, rules) == (problem.rooms, problem.classes, problem.rules):
        return problem
    return replace(problem, rooms=rooms, classes=classes, rules=rules)


def retimed_rule(rule: OfficeRule, change: Callable[[WeeklyTime], WeeklyTime]) -> OfficeRule:
    during = rule.during and tuple(map(change, rule.during))
    return rule if during == rule.during else replace(rule, during=during)


def placed_in(problem: Problem, calendar: Calendar) -> Problem:
    """With the weeks that its dates have in this calendar."""
    placed = cache(calendar.placed)
    return retimed(problem, lambda _owner, time: placed(time) if time.dates else time)


def widened(calendar: Calendar, spans: Iterable[Span]) -> Calendar:
    if not (days := [day for span in spans for day in span]):
        return calendar
    days += filter(None, (calendar.starts_on, calendar.ends_on))
    return replace(calendar, starts_on=min(days), ends_on=max(days))


def spans_outside(times: Iterable[WeeklyTime], calendar: Calendar) -> Iterator[Span]:
    """The given dates that put a meeting on a day that is not in the term."""
    for time in times:
        days = time.days_given
        if days and not (calendar.starts_on and calendar.is_in_term(days[0]) and calendar.is_in_term(days[-1])):
            yield from time.dates


class Widening:
    """The calendar that an import leaves, which holds every meeting, and each time's way into it.

    The term had the calendar `held`, and the files make that `stated`. Weeks count from the first day of the one that
    they came with: `from_files` are the times that the files give.
    """

    def __init__(self, held: Calendar, stated: Calendar, from_files: Container[Owned]) -> None:
        self.stated, self.from_files = stated, from_files
        # Files that are about other months altogether begin the term anew, so its weeks follow.
        self.held = held if _overlap(held, stated) else stated
        self.calendar = stated

    def hold(self, problem: Problem, spans: Iterable[Span]) -> None:
        """Widen the calendar to these dates, and to those of the problem's meetings."""
        needed = [*spans, *spans_outside({meeting.time for meeting in problem.meetings}, self.stated)]
        if (self.held.starts_on, self.held.ends_on) != (self.stated.starts_on, self.stated.ends_on):
            owned = ((klass.id, meeting.time) for klass in problem.classes for meeting in klass.meetings)
            for time in {own[1] for own in owned if own[1].as_given.weeks and own not in self.from_files}:
                needed += [(day, day) for day in self.held.days_of(time) if not self.stated.is_in_term(day)]
        self.calendar = widened(self.stated, needed)

    def applied(self, problem: Problem) -> Problem:
        by_files = cache(lambda time: carried(time, self.stated, self.calendar))
        by_term = cache(lambda time: carried(time, self.held, self.calendar))

        def change(owner: str, time: WeeklyTime) -> WeeklyTime:
            if time.weeks is None and not time.dates:
                return time
            return by_files(time) if (owner, time) in self.from_files else by_term(time)

        return retimed(problem, change)


def _overlap(one: Calendar, other: Calendar) -> bool:
    if not (one.starts_on and other.starts_on):
        return False
    ends = (each.ends_on or one.starts_on + timedelta(weeks=26) for each in (one, other))
    return max(one.starts_on, other.starts_on) <= min(ends)


def too_long(problem: Problem, calendar: Calendar) -> str:
    """What to tell the user if a meeting's dates are beyond the last week that has a number, or else nothing."""
    last = max((meeting.time.dates[-1][1] for meeting in problem.meetings if meeting.time.dates), default=None)
    if last is None or calendar.week_of(last) <= limits.LAST_WEEK:
        return ""
    return not_within_reach(last.isoformat(), calendar)


def not_within_reach(value: str, calendar: Calendar) -> str:
    message = _("%(value)s is not within %(most)s weeks from the term's first day, %(first)s. Mend one of them.")
    return message % {"value": value, "most": limits.LAST_WEEK, "first": calendar.starts_on}
