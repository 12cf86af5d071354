"""Giving a term another first or last day, while its meetings, unavailable times and rules keep their dates."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation import models
from allocation.domain.data.date_wording import days_in_words
from allocation.domain.names import some_of
from allocation.domain.restoring.points import Reason, keep_point
from allocation.domain.searching import any_of
from allocation.formats import limits
from allocation.formats.calendar import Calendar
from allocation.formats.dating import carried, not_within_reach, retimed_rule
from allocation.models.times import time_fields
from solvers.times import WeeklyTime

_NAMED = 5


def stored_calendar(term: models.Term) -> Calendar:
    """The first and last day as the database has them. Under the term's lock, they stay so."""
    return Calendar(*models.Term.with_deleted.values_list("starts_on", "ends_on").get(pk=term.pk))


def placed_meeting(time: WeeklyTime, calendar: Calendar) -> WeeklyTime:
    """For a meeting that someone has just given, whose dates must all be the term's."""
    if time.dates and calendar.starts_on is None:
        raise ValidationError(_("Dates need the term's first day. Give that in the term's settings, or give weeks."))
    time = calendar.placed(time)
    if outside := [day for day in time.days_given if not calendar.is_in_term(day)]:
        if calendar.starts_on and outside[0] < calendar.starts_on:
            message = _("%(date)s is before the term's first day, %(first)s. Mend one of them.")
            raise ValidationError(message % {"date": outside[0], "first": calendar.starts_on})
        message = _("%(date)s is after the term's last day, %(last)s. Mend one of them.")
        raise ValidationError(message % {"date": outside[-1], "last": calendar.ends_on})
    if time.dates and calendar.week_of(time.days_given[-1]) > limits.LAST_WEEK:
        raise ValidationError(not_within_reach(str(time.days_given[-1]), calendar))
    return time


@dataclass(frozen=True)
class Redating:
    """With `keep_numbers`, weeks that were given as numbers move with the first day. Dates never do."""

    old: Calendar
    new: Calendar
    keep_numbers: bool = False

    def time(self, time: WeeklyTime) -> WeeklyTime:
        return self.new.placed(time) if self.keep_numbers else carried(time, self.old, self.new)

    def lost_days(self, time: WeeklyTime) -> list[date]:
        """A meeting of every week, or of weeks that move, goes wherever the term goes."""
        if not time.dates and (time.weeks is None or self.keep_numbers or self.new.starts_on is None):
            return []
        return [day for day in self.old.days_of(time) if not self.new.is_in_term(day)]

    def cut(self, time: WeeklyTime) -> WeeklyTime | None:
        """What is left of a meeting in the new term, if anything."""
        if time.dates:
            dates = self.new.within_term(time)
            return self.new.placed(replace(time, dates=dates)) if dates else None
        days = filter(self.new.is_in_term, (self.old.date_in(week, time.day) for week in time.weeks or ()))
        weeks = frozenset(map(self.new.week_of, days))
        return replace(time, weeks=weeks) if weeks else None


def redate(term: models.Term, redating: Redating, *, by: User, cut_dates: bool) -> None:
    """Call it inside `changing`, before the term's own row is saved."""
    meetings = list(models.Meeting.objects.filter(course_class__term=term).select_related("course_class"))
    if redating.new.starts_on is None and any(row.dates for row in meetings):
        raise ValidationError({"starts_on": _("Some meetings are given as dates, so the term needs a first day.")})
    moved, lost_days, cut = cache(redating.time), cache(redating.lost_days), cache(redating.cut)
    # A joined class's own meetings lie dormant, and take their booking's times when it is separated.
    if losing := [row for row in meetings if lost_days(row.time) and not row.course_class.joined_to_id]:
        _refuse_losses(losing, [row for row in losing if cut(row.time) is None], redating, cut_dates)
        keep_point(term, by, Reason.BULK_CHANGE, _("The term's dates"))
    wanted = {row: (lost_days(row.time) and cut(row.time)) or moved(row.time) for row in meetings}
    last = max((day for time in set(wanted.values()) for day in time.days_given[-1:]), default=None)
    if last and redating.new.week_of(last) > limits.LAST_WEEK:
        raise ValidationError({"starts_on": not_within_reach(str(last), redating.new)})
    _store_times(models.Meeting, wanted)
    _store_times(models.Closure, {row: moved(row.time) for row in models.Closure.objects.filter(room__term=term)})
    for row in models.Rule.objects.filter(term=term):
        if (changed := retimed_rule(row.rule, moved)) != row.rule:
            row.rule = changed
            row.save()


def _refuse_losses(
    losing: list[models.Meeting], emptied: list[models.Meeting], redating: Redating, agreed: bool
) -> None:
    def facts(rows: list[models.Meeting]) -> dict[str, object]:
        names = [f"{row.course_class} ({row.time}, {days_in_words(redating.lost_days(row.time))})" for row in rows]
        return {"count": len(rows), "meetings": some_of(names, _NAMED)}

    if emptied:
        message = ngettext(
            "%(count)s meeting would have no date in the term: %(meetings)s. Give it other dates first, or delete it.",
            "%(count)s meetings would have no date in the term: %(meetings)s. "
            "Give them other dates first, or delete them.",
            len(emptied),
        )
        raise ValidationError(message % facts(emptied))
    if not agreed:
        message = ngettext(
            "%(count)s meeting would lose the dates that fall outside the term: %(meetings)s. Nothing was saved.",
            "%(count)s meetings would lose the dates that fall outside the term: %(meetings)s. Nothing was saved.",
            len(losing),
        )
        raise ValidationError({"cut_dates": message % facts(losing)})


def _store_times(model: Any, wanted: dict[Any, WeeklyTime]) -> None:
    """Many rows share a time, so one query serves each."""
    keys: dict[WeeklyTime, list[int]] = {}
    for row, time in wanted.items():
        if time != row.time:
            keys.setdefault(time, []).append(row.pk)
    for time, own in keys.items():
        model.objects.filter(pk__in=any_of(own)).update(**time_fields(time))


def follow_in_copy(copy: models.Term, old: Calendar, new: Calendar) -> None:
    """A copy for other dates has the same week numbers. Last term's dates would mean nothing in it."""
    if (old.starts_on, old.ends_on) == (new.starts_on, new.ends_on):
        return
    models.Meeting.objects.filter(course_class__term=copy).update(dates=None)
    closures = models.Closure.objects.filter(room__term=copy)
    closures.filter(pk__in=[row.pk for row in closures if row.weeks == []]).delete()
    closures.update(dates=None)
    for row in models.Rule.objects.filter(term=copy):
        if (rule := row.rule).during and any(time.dates for time in rule.during):
            row.rule = replace(rule, during=tuple(time.undated for time in rule.during if time.weeks != frozenset()))
            row.save()
