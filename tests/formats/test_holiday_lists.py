from dataclasses import replace
from datetime import date

import pytest

from allocation.formats.errors import BadInput
from allocation.formats.holiday_events import read_holiday_events
from allocation.formats.holiday_lists import read_holiday_sheet
from allocation.formats.national_holidays import country_of, national_holidays, regions
from tests import sample
from tests.formats.reading import source, workbook


def ics(*events, name="academic.ics"):
    body = "".join(f"BEGIN:VEVENT\n{event.replace('|', chr(10))}\nEND:VEVENT\n" for event in events)
    return source(name, f"BEGIN:VCALENDAR\nVERSION:2.0\n{body}END:VCALENDAR\n".encode())


def listed(found):
    return [
        (f"{one.holiday.first:%m-%d} {one.holiday.last:%m-%d}", one.holiday.name, one.likely)
        for one in found.candidates
    ]


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        ("DTSTART;VALUE=DATE:20270322|DTEND;VALUE=DATE:20270327", ["03-22 03-26"]),
        ("DTSTART;VALUE=DATE:20270322", ["03-22 03-22"]),
        ("DTSTART;VALUE=DATE:20270322|DTEND;VALUE=DATE:20270322", ["03-22 03-22"]),
        ("DTSTART;VALUE=DATE:20270322|DURATION:P2D", ["03-22 03-23"]),
        ("DTSTART:20270322T000000Z|DTEND:20270323T000000Z", ["03-22 03-22"]),
        ("DTSTART:20270323T010000Z|DTEND:20270323T020000Z", ["03-22 03-22"]),
        ("DTSTART;VALUE=DATE:20100319|RRULE:FREQ=YEARLY", ["03-19 03-19"]),
        (
            "DTSTART;VALUE=DATE:20270305|RRULE:FREQ=WEEKLY;COUNT=3|EXDATE;VALUE=DATE:20270312",
            ["03-05 03-05", "03-19 03-19"],
        ),
        ("DTSTART;VALUE=DATE:20270322|STATUS:CANCELLED", []),
    ],
)
def test_the_days_of_an_event(dates, expected):
    found = read_holiday_events(ics(f"UID:1|SUMMARY:x|{dates}"), sample.CALENDAR)
    assert ([days for days, *_rest in listed(found)], found.unread) == (expected, [])


def test_only_what_looks_like_a_day_off_is_likely_and_what_cannot_be_read_is_named():
    events = (
        "UID:1|SUMMARY:Spring break|DTSTART;VALUE=DATE:20270322",
        "UID:1|SUMMARY:Last day to enrol|DTSTART;VALUE=DATE:20270310",
        "SUMMARY:Holiday party|DTSTART:20270311T180000|DTEND:20270311T200000",
        "SUMMARY:No date",
        "SUMMARY:Bad end|DTSTART;VALUE=DATE:20270322|DTEND:soon",
        "SUMMARY:Ticking|DTSTART:20270311T180000|RRULE:FREQ=SECONDLY",
        "SUMMARY:Stuck|DTSTART;VALUE=DATE:20270311|RRULE:FREQ=WEEKLY;INTERVAL=0",
    )
    found = read_holiday_events(ics(*events), sample.CALENDAR)
    assert [likely for *_rest, likely in listed(found)] == [True, False, False]
    assert [issue.message.split('"')[1] for issue in found.unread] == ["No date", "Bad end", "Ticking", "Stuck"]
    assert listed(read_holiday_events(ics(events[1], name="feriados.ics"), sample.CALENDAR))[0][2]
    with pytest.raises(BadInput, match="not a calendar"):
        read_holiday_events(source("x.ics", "Date,Name"), sample.CALENDAR)


def test_an_academic_calendar_in_a_sheet():
    rows = [("Event", "Date"), ("Classes begin", date(2027, 3, 3)), ("Spring break", "March 22-26"), ("Exams", "soon")]
    found = read_holiday_sheet(source("calendar.xlsx", workbook(Spring=rows)), sample.CALENDAR, {})
    assert listed(found) == [("03-03 03-03", "Classes begin", False), ("03-22 03-26", "Spring break", True)]
    assert [issue.row for issue in found.unread] == [4]


def test_a_country_offers_its_days_within_the_term_in_the_users_language():
    calendar = replace(sample.CALENDAR, starts_on=date(2027, 2, 1), ends_on=date(2027, 7, 31))
    assert (country_of("America/Sao_Paulo"), country_of("UTC"), regions("BR")["SP"]) == ("BR", "", "São Paulo")
    found = listed(national_holidays("BR", "SP", calendar, "pt"))
    assert {("02-08 02-09", "Carnaval", False), ("04-21 04-21", "Tiradentes", True)} <= set(found)
    assert found[-1][0] == "07-09 07-09"
    assert ("03-26 03-26", "Good Friday", True) in listed(national_holidays("BR", "", calendar, "en"))
