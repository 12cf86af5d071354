"""What a file or a country's list offers to a term. Nothing here writes."""

from dataclasses import dataclass

from django.utils.translation import get_language

from allocation.domain.calendar.days_off import is_outside
from allocation.domain.data.extraction import extract
from allocation.formats import limits
from allocation.formats.calendar import Calendar, Holiday, days_between
from allocation.formats.errors import BadInput, Issue
from allocation.formats.holiday_events import is_calendar_file, read_holiday_events
from allocation.formats.holiday_lists import HolidayList, read_holiday_sheet
from allocation.formats.national_holidays import national_holidays
from allocation.formats.reading import Source
from allocation.formats.sheets.rows.report import Question
from allocation.models import Term


@dataclass(frozen=True)
class Offer:
    """It `is_held` if the term already has all of its days, under any name."""

    holiday: Holiday
    likely: bool
    is_held: bool
    remark: str


@dataclass(frozen=True)
class Offers:
    """`outside` are not offered, since they miss the term."""

    offers: list[Offer]
    outside: list[Holiday]
    unread: list[Issue]
    questions: list[Question]


def language_now() -> str:
    return (get_language() or "en")[:2]


def offered_by_file(term: Term, source: Source, answers: dict[str, str]) -> Offers:
    """Raises `BadInput` for a file that gives nothing."""
    calendar = extract(term).record.calendar
    if is_calendar_file(source):
        return _offers(read_holiday_events(source, calendar), calendar)
    return _offers(read_holiday_sheet(source, calendar, answers), calendar)


def offered_by_country(term: Term, country: str, region: str = "") -> Offers:
    calendar = extract(term).record.calendar
    return _offers(national_holidays(country, region, calendar, language_now()), calendar)


def _offers(found: HolidayList, calendar: Calendar) -> Offers:
    candidates = sorted({one.holiday: one for one in found.candidates}.values(), key=lambda one: one.holiday.first)
    within = [one for one in candidates if not is_outside(one.holiday, calendar)]
    if len(within) > limits.HOLIDAYS:
        raise BadInput(Issue(limits.too_many("holidays")))
    held = {(day, one.follows) for one in calendar.holidays for day in days_between(one.first, one.last)}

    def is_held(holiday: Holiday) -> bool:
        return all((day, holiday.follows) in held for day in days_between(holiday.first, holiday.last))

    offers = [Offer(one.holiday, one.likely, is_held(one.holiday), one.remark) for one in within]
    outside = [one.holiday for one in candidates if is_outside(one.holiday, calendar)]
    return Offers(offers, outside, found.unread, found.questions)
