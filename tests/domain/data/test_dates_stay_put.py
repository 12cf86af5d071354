"""No edit of the calendar, and no order of imports, changes a date that was given."""

import json
import random
from datetime import date, timedelta
from itertools import combinations

import pytest
from django.core.exceptions import ValidationError

from allocation import models
from allocation.domain.data import catalog, joining, rules
from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import copy_term, create_term
from allocation.domain.importing.applying import apply_import
from allocation.domain.importing.planning import plan_import
from allocation.domain.restoring import points
from allocation.domain.timetables import exports, publishing, reports
from allocation.domain.timetables.allocations import create_allocation
from allocation.domain.timetables.timetable import timetable_of
from allocation.formats.calendar import Calendar, Holiday
from allocation.formats.dating import retimed_rule
from allocation.formats.errors import BadInput
from allocation.formats.instance import read_instance
from allocation.formats.reading import Source
from solvers.policy.rule import Effect, OfficeRule
from solvers.times import DAYS, WeeklyTime
from tests.domain.data.dated import HEADER, bring, dates_of, edit_calendar, new_term, row, time_of, times_of
from tests.domain.importing.test_importing import answering, plan

MARCH_1, JUNE_25 = date(2027, 3, 1), date(2027, 6, 25)
EARLY, LATE = row("EARLY", "Tue", "2027-03-01 - 2027-04-23"), row("LATE", "Tue", "2027-05-03 - 2027-06-25")
IN_MAY = ((date(2027, 5, 3), date(2027, 5, 28)),)


def in_the_room(term, user):
    snapshot = extract(term)
    return create_allocation(
        term,
        "All",
        dict.fromkeys(snapshot.meeting_keys, snapshot.room_keys[0]),
        by=user,
        origin=models.Allocation.Origin.IMPORTED,
    )


def close_and_reserve_in_may(term, user):
    time = WeeklyTime(1, 540, 600, dates=IN_MAY)
    catalog.save_room(term.room_set.get(), by=user, resources=[], reserved_for=[], parts=[], unavailable=[time])
    rules.add_rule(term, OfficeRule(Effect.AVOID, rooms={"id": ("R1",)}, during=(time,)), by=user)


def closed_and_reserved(term):
    problem = extract(term).problem
    return [*problem.rooms[0].unavailable, *problem.rules[0].during]


def as_the_solver_sees(time, first_day, last_day):
    """From the weeks alone, counted here without `Calendar`."""
    origin = first_day - timedelta(first_day.weekday() % 6)
    days = (first_day + timedelta(days) for days in range((last_day - first_day).days + 1))
    return [
        day.isoformat()
        for day in days
        if day.weekday() == time.day and (time.weeks is None or (day - origin).days // 7 + 1 in time.weeks)
    ]


def random_class(code, chance):
    """Its row, and the dates that this means."""
    first, weekday = MARCH_1 + timedelta(chance.randrange(330)), chance.randrange(7)
    if chance.random() < 0.5:
        last = first + timedelta(chance.randint(6, 30))
        days = [first + timedelta(days) for days in range((last - first).days + 1)]
        return row(code, DAYS[weekday], f"{first} - {last}"), [str(day) for day in days if day.weekday() == weekday]
    days = [str(first + timedelta(weeks=week)) for week in sorted(chance.sample(range(5), chance.randint(1, 3)))]
    return row(code, DAYS[first.weekday()], ", ".join(days)), days


@pytest.mark.parametrize("seed", range(4))
def test_no_edit_of_the_calendar_and_no_order_of_imports_changes_a_given_date(user, seed):
    chance = random.Random(seed)
    classes = {f"C{number}": random_class(f"C{number}", chance) for number in range(5)}
    together, in_turn, edited = new_term(user), new_term(user), new_term(user)
    bring(together, *(text for text, _days in classes.values()))

    def check(term, codes):
        times = {code: time_of(term, code) for code in codes}
        for code, time in times.items():
            assert dates_of(term, code) == classes[code][1] == as_the_solver_sees(time, term.starts_on, term.ends_on)
        for one, other in combinations(codes, 2):
            assert times[one].overlaps(times[other]) == bool({*classes[one][1]} & {*classes[other][1]})

    order = chance.sample(sorted(classes), len(classes))
    for done, code in enumerate(order, 1):
        bring(in_turn, classes[code][0])
        bring(edited, classes[code][0])
        given = sorted(day for code in order[:done] for day in classes[code][1])
        for _edit in range(3):
            first = edited.starts_on + timedelta(chance.randint(-9, 9))
            last = max(first, edited.ends_on + timedelta(chance.randint(-9, 9)))
            change = {"starts_on": first, "ends_on": last, "keep_week_numbers": chance.random() < 0.5}
            if str(first) <= given[0] and given[-1] <= str(last):
                edit_calendar(edited, user, **change)
            else:
                with pytest.raises(ValidationError, match="would"):
                    edit_calendar(edited, user, **change)
        check(edited, order[:done])
    check(together, order)
    assert extract(in_turn).record.calendar == extract(together).record.calendar
    assert times_of(extract(in_turn).record) == times_of(extract(together).record)


@pytest.mark.parametrize("files", [[(EARLY, LATE)], [(EARLY,), (LATE,)], [(LATE,), (EARLY,)]])
def test_half_terms_share_a_room_in_any_order(user, files):
    term = new_term(user)
    for rows in files:
        bring(term, *rows)
    assert (term.starts_on, term.ends_on) == (MARCH_1, JUNE_25)
    assert (time_of(term, "EARLY").weeks, time_of(term, "LATE").weeks) == ({*range(1, 9)}, {*range(10, 18)})
    assert [plan(term, classes=HEADER + text).differences for text in (EARLY, LATE)] == [[], []]


def test_an_import_that_starts_the_term_sooner_keeps_numbered_weeks_on_their_dates_and_says_so(user):
    term = new_term(user, MARCH_1, JUNE_25)
    rows = row("WEEK7", "Wed", weeks="7"), row("ALWAYS", "Fri")
    bring(term, *rows)
    notes = " ".join(map(str, bring(term, row("WELCOME", "Mon", "2027-02-22")).reading.notes))
    assert "runs from 2027-02-22 to 2027-06-25. 1 meeting has no weeks or dates" in notes
    assert (time_of(term, "WEEK7").weeks, dates_of(term, "WEEK7")) == ({8}, ["2027-04-14"])
    bring(term, *rows)
    assert dates_of(term, "WEEK7") == ["2027-04-14"]


def test_last_years_date_does_not_start_the_term_a_year_sooner(user):
    planned = plan(new_term(user, MARCH_1, JUNE_25), classes=HEADER + row("OLD", "Tue", "2026-04-14"))
    assert "long before the term's first day" in str(planned.reading.errors[0])


@pytest.mark.parametrize("known", [(), (date(2026, 10, 5),), (date(2026, 10, 5), date(2027, 2, 12))])
def test_january_without_a_year_is_in_the_term_that_began_in_october(user, known):
    term, mapping = new_term(user, *known), answering(year="2026", date_order="mdy")
    bring(term, row("AUTUMN", "Mon", "10/05-12/14"), mapping=mapping)
    bring(term, row("WINTER", "Mon", "01/04-02/08"), mapping=mapping)
    bring(term, row("WHOLE", "Mon", "10/05-02/08"), mapping=mapping)
    assert (dates_of(term, "WINTER")[0], dates_of(term, "WINTER")[-1]) == ("2027-01-04", "2027-02-08")
    assert time_of(term, "WINTER").overlaps(time_of(term, "WHOLE"))


def test_dates_with_a_year_tell_the_year_of_those_without(user):
    term = new_term(user)
    rows = row("AUTUMN", "Mon", "2026-10-05 - 2026-12-14"), row("WINTER", "Mon", "Jan 4 - Feb 8")
    bring(term, *rows, mapping=answering(year="2026"))
    assert (term.starts_on, term.ends_on) == (date(2026, 10, 5), date(2027, 2, 8))


def test_a_term_that_starts_on_a_sunday_counts_its_weeks_from_sunday(user):
    term = new_term(user, date(2027, 2, 28), JUNE_25)
    bring(term, row("TUE", "Tue", weeks="1"), row("SUN", "Sun", weeks="1-2"))
    assert (dates_of(term, "TUE"), dates_of(term, "SUN")) == (["2027-03-02"], ["2027-02-28", "2027-03-07"])
    edit_calendar(term, user, starts_on=date(2027, 2, 26))
    assert (dates_of(term, "TUE"), dates_of(term, "SUN")) == (["2027-03-02"], ["2027-02-28", "2027-03-07"])


@pytest.mark.parametrize(
    ("keep_numbers", "numbered", "listed"),
    [(False, "2027-04-15", ["ALWAYS"]), (True, "2027-04-01", ["ALWAYS", "WEEK7"])],
)
def test_correcting_the_first_day_lists_exactly_the_meetings_whose_dates_change(user, keep_numbers, numbered, listed):
    term = new_term(user, MARCH_1, JUNE_25)
    bring(term, row("EXAM", "Wed", "2027-04-14"), EARLY, row("WEEK7", "Thu", weeks="7"), row("ALWAYS", "Fri"))
    allocation = in_the_room(term, user)
    version = publishing.publish(allocation, by=user, seen_version=allocation.version)
    edit_calendar(term, user, starts_on=date(2027, 2, 15), keep_week_numbers=keep_numbers)
    assert (dates_of(term, "EXAM"), dates_of(term, "WEEK7")) == (["2027-04-14"], [numbered])
    changes = publishing.unpublished_changes(version, timetable_of(allocation))
    assert [one.latest.class_code for one in changes] == listed
    assert (changes[0].before.dates, changes[0].after.dates) == ("5 Mar – 25 Jun", "19 Feb – 25 Jun")


def test_weeks_follow_a_first_day_that_comes_later(user):
    term = new_term(user)
    bring(term, row("WEEK7", "Wed", weeks="7"))
    edit_calendar(term, user, starts_on=MARCH_1, ends_on=JUNE_25)
    assert dates_of(term, "WEEK7") == ["2027-04-14"]


def test_dates_outside_a_shorter_term_go_only_by_agreement_and_never_all_of_a_meetings(user):
    term = new_term(user)
    bring(term, EARLY, LATE, row("EXAM", "Wed", "2027-04-14"), row("FIRST", "Mon", weeks="1-3"))
    with pytest.raises(ValidationError, match=r"2 meetings would lose.*EARLY.*FIRST"):
        edit_calendar(term, user, starts_on=date(2027, 3, 8))
    with pytest.raises(ValidationError, match=r"no date in the term: LATE"):
        edit_calendar(term, user, ends_on=date(2027, 4, 30), cut_dates=True)
    with pytest.raises(ValidationError, match="needs a first day"):
        edit_calendar(term, user, starts_on=None)
    edit_calendar(term, user, starts_on=date(2027, 3, 8), cut_dates=True)
    assert (dates_of(term, "EARLY")[0], dates_of(term, "FIRST")) == ("2027-03-09", ["2027-03-08", "2027-03-15"])
    bring(term, EARLY)
    assert term.starts_on == date(2027, 3, 8)
    points.restore(points.points_of(term).get(reason=points.Reason.BULK_CHANGE), by=user)
    assert dates_of(term, "EARLY")[0] == "2027-03-02"


def test_a_closure_and_a_rule_keep_dates_that_the_term_reaches_only_later(user):
    term = new_term(user)
    bring(term, EARLY)
    close_and_reserve_in_may(term, user)
    assert not any(time_of(term, "EARLY").overlaps(time) for time in closed_and_reserved(term))
    bring(term, LATE)
    assert [time.weeks for time in closed_and_reserved(term)] == [{10, 11, 12, 13}] * 2
    edit_calendar(term, user, starts_on=date(2027, 2, 22))
    assert [(time.weeks, time.dates) for time in closed_and_reserved(term)] == [({11, 12, 13, 14}, IN_MAY)] * 2


@pytest.mark.parametrize("extension", ["json", "xlsx"])
def test_an_export_holds_the_dates(user, extension):
    term, other = new_term(user), create_term("Other", by=user)
    bring(term, EARLY, LATE, row("WEEK7", "Thu", weeks="7"), row("WHOLE", "Fri", "2027-03-01 - 2027-06-25"))
    bring(term, *(row(f"EXAM{week}", "Wed", date(2027, 4, 7) + timedelta(weeks=week)) for week in range(5)))
    close_and_reserve_in_may(term, user)
    files = [Source(f"term.{extension}", exports.term_file(term, extension).content)]
    apply_import(plan_import(other, files), by=user)
    assert times_of(extract(other).record) == times_of(extract(term).record)
    assert closed_and_reserved(other) == closed_and_reserved(term)
    assert plan_import(term, files).differences == []


def instance(calendar, **time):
    meetings = [{"day": "wed", "start": "09:00", "end": "11:00", **time}]
    return json.dumps(
        {"calendar": calendar, "rooms": [], "classes": [{"id": "A", "enrolled": 1, "meetings": meetings}]}
    )


def test_in_an_instance_file_the_dates_count_and_the_term_holds_them():
    notes, calendar = [], {"starts_on": "2027-02-15", "ends_on": "2027-03-31"}
    record = read_instance(instance(calendar, weeks=[7], dates=[{"from": "2027-04-14"}]).encode(), notes=notes)
    assert (record.problem.meetings[0].time.weeks, record.calendar.ends_on, len(notes)) == ({9}, date(2027, 4, 14), 2)


@pytest.mark.parametrize(
    ("dates", "fault"),
    [
        ([{"from": "2027-04-13"}], "is a Tuesday, not a Wednesday"),
        ([{"from": "2027-04-15", "to": "2027-04-18"}], "holds no Wednesday"),
        ([{"from": "2027-04-14", "to": "2027-04-01"}], "end before they start"),
        ([{"from": "14 April"}], "is not a date"),
        ([{"to": "2027-04-14"}], "missing"),
        ([{"from": "2032-04-14"}], "not within 200 weeks"),
    ],
)
def test_faulty_dates_in_an_instance_file(dates, fault):
    with pytest.raises(BadInput, match=fault):
        read_instance(instance({"starts_on": "2027-03-01"}, dates=dates).encode())


def test_a_copy_for_another_term_has_the_same_week_numbers(user):
    term = new_term(user)
    bring(term, EARLY, LATE)
    close_and_reserve_in_may(term, user)
    copy = copy_term(term, "Next", by=user, with_classes=True, starts_on=date(2027, 8, 2), ends_on=date(2027, 12, 3))
    assert (dates_of(copy, "EARLY")[0], dates_of(copy, "EARLY")[-1]) == ("2027-08-03", "2027-09-21")
    assert closed_and_reserved(copy) == [WeeklyTime(1, 540, 600, frozenset({10, 11, 12, 13}))] * 2


def test_classes_on_the_same_dates_stay_joined_however_those_were_given(user):
    term, rows = new_term(user, MARCH_1, JUNE_25), (EARLY, row("TWIN", "Tue", weeks="1-8"))
    bring(term, *rows)
    joining.join(*term.courseclass_set.order_by("code"), by=user)
    bring(term, *rows)
    assert extract(term).problem.classes[0].codes.count("TWIN") == 1


def test_a_file_gives_its_dates_back_to_meetings_that_were_stored_as_weeks(user):
    term = new_term(user, MARCH_1, JUNE_25)
    bring(term, row("EARLY", "Tue", weeks="1-8"), row("LATE", "Tue", weeks="10-17"))
    klass = term.courseclass_set.get(code="LATE")
    edited = catalog.MeetingDraft(WeeklyTime(1, 540, 660, frozenset({10})), klass.meetings.get().pk)
    catalog.save_class(klass, by=user, profiles=[], instructors=[], meetings=[edited])
    keys = set(models.Meeting.objects.values_list("pk"))
    bring(term, EARLY, LATE)
    assert (time_of(term, "EARLY").dates, time_of(term, "LATE")) == (((MARCH_1, date(2027, 4, 23)),), edited.time)
    assert set(models.Meeting.objects.values_list("pk")) == keys


def test_only_a_date_given_on_its_own_stays_on_a_day_that_follows_another():
    day = date(2027, 4, 14)
    calendar = Calendar(MARCH_1, JUNE_25, holidays=(Holiday(day, day, follows=0),))
    times = {
        "that date": WeeklyTime(2, 0, 60, dates=((day, day),)),
        "Wednesday of week 7": WeeklyTime(2, 0, 60, frozenset({7})),
        "Wednesdays in a range": WeeklyTime(2, 0, 60, dates=((MARCH_1, day),)),
        "Monday's date": WeeklyTime(0, 0, 60, dates=((date(2027, 4, 12),) * 2,)),
        "Monday of week 7": WeeklyTime(0, 0, 60, frozenset({7})),
        "Mondays in a range": WeeklyTime(0, 0, 60, dates=((MARCH_1, day),)),
    }
    held = [name for name, time in times.items() if day in calendar.dates_of(calendar.placed(time))]
    assert held == ["that date", "Monday of week 7", "Mondays in a range"]


def test_a_rooms_hours_are_those_of_one_week(user):
    term = new_term(user, MARCH_1, JUNE_25)
    bring(term, *(row(f"C{week}", "Mon", weeks=week) for week in range(1, 10)))
    assert reports.seat_fill(timetable_of(in_the_room(term, user)))[0].hours == 2
    bring(term, row("ALWAYS", "Tue"), row("EXAM", "Wed", weeks="3", end="10:30"))
    assert reports.seat_fill(timetable_of(in_the_room(term, user)))[0].hours == 5.5


def test_a_rule_with_dates_asks_the_same_when_their_weeks_change():
    rule = OfficeRule(Effect.AVOID, during=(WeeklyTime(1, 540, 600, dates=IN_MAY),))
    before, after = (retimed_rule(rule, Calendar(day).placed) for day in (MARCH_1, date(2027, 2, 1)))
    assert before != after
    assert (before.asks_the_same(after), before.meaning) == (True, after.meaning)
