"""How much of the term a time takes."""

from allocation.formats.records import TermRecord
from solvers.times import WeeklyTime


class TeachingWeeks:
    """For each weekday, the weeks in which it is taught. A term without dates lasts to the last week that is named."""

    def __init__(self, record: TermRecord) -> None:
        calendar = record.calendar
        self.has_dates = bool(calendar.starts_on and calendar.ends_on)
        named = frozenset().union(*{meeting.time.weeks or frozenset() for meeting in record.problem.meetings})
        self.last_named = max(named, default=0)
        self._of_day = [named | frozenset(range(1, max(self.last_named, 1) + 1))] * 7
        if self.has_dates:
            for day in range(7):
                dates = calendar.days_of(WeeklyTime(day, 0, 0))
                self._of_day[day] = frozenset(
                    calendar.week_of(one) for one in dates if calendar.weekday_taught(one) is not None
                )

    def of(self, time: WeeklyTime) -> frozenset[int]:
        return self._of_day[time.day] if time.weeks is None else self._of_day[time.day] & time.weeks

    def share(self, day: int, weeks: frozenset[int]) -> float:
        """1 for every week, and a half for half of the term."""
        return len(weeks) / max(len(self._of_day[day]), 1)

    def hours(self, time: WeeklyTime) -> float:
        """In an average week."""
        return (time.end - time.start) / 60 * self.share(time.day, self.of(time))
