"""Terms whose classes are imported with dates, and the dates on which they then meet."""

from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import create_term, save_settings
from allocation.domain.importing.applying import apply_import
from tests.domain.importing.test_importing import plan

ROOMS = "Room,Capacity\nR1,50\n"
HEADER = "Class,Students,Day,Start,End,Dates,Weeks\n"


def new_term(user, starts_on=None, ends_on=None):
    term = create_term("Term", by=user, starts_on=starts_on, ends_on=ends_on)
    apply_import(plan(term, rooms=ROOMS), by=user)
    return term


def row(code, day, dates="", weeks="", start="09:00", end="11:00"):
    return f'{code},20,{day},{start},{end},"{dates}","{weeks}"\n'


def bring(term, *rows, mapping=None):
    planned = plan(term, mapping, classes=HEADER + "".join(rows))
    apply_import(planned, by=None)
    assert times_of(extract(term).record) == times_of(planned.merged.record)
    term.refresh_from_db()
    return planned


def edit_calendar(term, user, *, keep_week_numbers=False, cut_dates=False, **days):
    term.refresh_from_db()
    for name, day in days.items():
        setattr(term, name, day)
    try:
        save_settings(term, by=user, keep_week_numbers=keep_week_numbers, cut_dates=cut_dates)
    finally:
        term.refresh_from_db()


def times_of(record):
    return {klass.id: [meeting.time for meeting in klass.meetings] for klass in record.problem.classes}


def time_of(term, code):
    (time,) = times_of(extract(term).record)[code]
    return time


def dates_of(term, code):
    return [day.isoformat() for day in extract(term).record.calendar.dates_of(time_of(term, code))]
