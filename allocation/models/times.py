from datetime import date

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from solvers.times import MINUTES_PER_DAY, WeeklyTime


class Timed(models.Model):
    """Minutes from midnight on a day (0 is Monday), in some weeks or, when `weeks` is null, in all.

    If it was given as `dates`, which are pairs of a first and a last day, the weeks are worked out from those.
    """

    day = models.PositiveSmallIntegerField(_("day"))
    start = models.PositiveSmallIntegerField(_("start"))
    end = models.PositiveSmallIntegerField(_("end"))
    weeks = models.JSONField(_("weeks"), null=True, blank=True)
    dates = models.JSONField(null=True, blank=True)

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                name="%(class)s_within_a_day",
                condition=Q(day__lte=6, start__lt=F("end"), end__lte=MINUTES_PER_DAY),
            )
        ]

    def __str__(self) -> str:
        return str(self.time)

    @property
    def time(self) -> WeeklyTime:
        return weekly_time(self.day, self.start, self.end, self.weeks, self.dates)


def weekly_time(
    day: int, start: int, end: int, weeks: list[int] | None, dates: list[list[str]] | None = None
) -> WeeklyTime:
    spans = tuple((date.fromisoformat(first), date.fromisoformat(last)) for first, last in dates) if dates else ()
    return WeeklyTime(day, start, end, None if weeks is None else frozenset(weeks), spans)


def time_fields(time: WeeklyTime) -> dict[str, object]:
    weeks = None if time.weeks is None else sorted(time.weeks)
    dates = [[first.isoformat(), last.isoformat()] for first, last in time.dates] or None
    return {"day": time.day, "start": time.start, "end": time.end, "weeks": weeks, "dates": dates}
