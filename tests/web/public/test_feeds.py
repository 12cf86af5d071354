import random
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import icalendar
import pytest

from allocation import models
from allocation.domain.calendar import bookings, changes
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.uses import Kind
from allocation.domain.data import deletion, joining
from allocation.domain.locking import changing, scheduling
from allocation.domain.timetables import publishing
from allocation.formats.calendar import Calendar, Holiday, days_between
from solvers.problem import Class, Meeting
from solvers.times import WeeklyTime
from tests import sample
from tests.web.pages import soup, text
from tests.web.public.office import Office, march, occurrences

# The clocks change within each of these but the last: Santiago's at midnight, and Lord Howe's by half an hour.
ZONES = ("Europe/Lisbon", "America/New_York", "America/Santiago", "Australia/Lord_Howe", "UTC")
FIRST, LAST = date(2027, 3, 3), date(2027, 4, 20)


def unsettled_term(rng, zone, user):
    """Nothing is checked, since a feed must tell the truth also about what clashes."""
    night = Class("NIGHT", 5, (Meeting(WeeklyTime(6, 30, 240)), Meeting(WeeklyTime(5, 1320, 1440))))
    away = Class("FIELD", 5, (Meeting(sample.MON_9, elsewhere="Farm"), Meeting(sample.WED_8)), "", ("Year 1",))
    problem = replace(sample.PROBLEM, classes=(*sample.PROBLEM.classes, night, away))
    term = sample.store(problem, by=user, calendar=Calendar(FIRST, LAST, zone))
    office = Office(sample.allocate(term, sample.ROOMS | {"NIGHT": ["S1", "S1"]}, by=user), user)
    office.publish()
    publishing.set_public(term, True, by=user)
    days, rooms = list(days_between(FIRST, LAST)), list(term.room_set.all())
    spans = [(day, day + timedelta(days=rng.choice((0, 0, 3)))) for day in rng.sample(days, 6)]
    office.set_holidays(*(Holiday(*span, follows=rng.choice((None, 0, 2, 3))) for span in spans))
    meetings = list(models.Meeting.objects.filter(course_class__term=term))
    with scheduling(term):
        for first in rng.choices(days, k=20):
            room, length = rng.choice([None, *rooms]), rng.choice((0, 6, 20, None))
            term.datedchange_set.create(
                meeting_key=rng.choice(meetings).pk,
                first=first,
                last=None if length is None else first + timedelta(days=length),
                **({"room_key": room.pk, "room_code": room.code} if room else {}),
                **rng.choice([{}, {}, {"keeps_the_past": True}, {"undone_at": datetime.now(UTC)}]),
            )
    for number, first in enumerate(rng.sample(days[:20], 5)):
        weeks = [first + timedelta(weeks=week) for week in sorted(rng.sample(range(5), rng.randint(1, 4)))]
        state = rng.choice(("approved", "approved", "requested", "cancelled"))
        office.book(f"B{number}", [rng.choice(rooms).code], weeks, state=state)
    return office


@pytest.mark.parametrize(("seed", "zone"), list(enumerate(ZONES)))
def test_another_library_finds_the_agendas_dates_and_rooms_in_every_feed(seed, zone, user, set_clock):
    set_clock("2027-03-01 07:00")
    office = unsettled_term(random.Random(seed), zone, user)
    agenda = Agenda(office.term)
    problem, days = agenda.timetable.problem, list(days_between(FIRST, LAST + timedelta(weeks=2)))
    held = [use for day in days for use in agenda.on(day) if use.kind is not Kind.CLOSURE and not use.is_cancelled]
    taught = [(use, problem.owner(use.meeting)) for use in held if use.kind is Kind.CLASS]
    expected = {
        ("place", "Farm"): [use for use in held if use.place == "Farm"],
        ("profile", "Year 1"): [use for use, klass in taught if "Year 1" in klass.profiles],
        ("instructor", "Instructor 1"): [use for use, klass in taught if "Instructor 1" in klass.instructors],
    }
    for code in problem.class_index:
        expected["class", code] = [use for use, klass in taught if klass.id == code]
    for key, room in agenda.rooms.current.items():
        expected["room", room.id] = [use for use in held if use.room in agenda.rooms.sharing(key)]

    def moment(day, minutes):
        return (datetime.combine(day, time(), ZoneInfo(zone)) + timedelta(minutes=minutes)).astimezone(UTC)

    assert len(held) > 30
    for (kind, name), uses in expected.items():
        found = [
            (one.start.astimezone(UTC), one.end.astimezone(UTC), one["summary"].split()[0], one.get("location", ""))
            for one in occurrences(office.get("calendar", {kind: name}).content)
        ]
        wanted = [(moment(use.date, use.start), moment(use.date, use.end), use.title, use.place) for use in uses]
        assert sorted(found) == sorted(wanted), name


def test_a_feed_shows_a_week_as_it_is_lived(office):
    assert office.feed({"class": "PHYS"})[:2] == ["03-08 PHYS S1", "03-15 PHYS S1"]
    office.set_holidays(Holiday(march(8), march(8)), Holiday(march(12), march(12), follows=0))
    office.move("PHYS", "Hall", march(15), march(15))
    office.cancel("PHYS", march(22))
    office.book("Defence", ["Hall", "N2"], [march(16)], contact="ana@example.edu")
    office.book("Asked", ["Hall"], [march(17)], state="requested")
    assert office.feed({"class": "PHYS"}) == ["03-12 PHYS S1", "03-15 PHYS Hall", "03-29 PHYS S1", "04-05 PHYS S1"]
    assert office.feed({"room": "S1"}) == ["03-12 PHYS S1", "03-29 PHYS S1", "04-05 PHYS S1"]
    assert office.feed({"room": "Hall"}) == ["03-15 PHYS Hall", "03-16 Defence Hall"]
    assert b"ana@" not in office.get("calendar", {"room": "Hall"}).content


def test_an_event_keeps_its_uid_and_its_sequence_and_stamp_rise_with_each_change(office, user, set_clock):
    def event():
        found = icalendar.Calendar.from_ical(office.get("calendar", {"class": "PHYS"}).content).events[0]
        assert found["uid"] == f"{sample.meeting(office.term, 'PHYS').pk}-{office.term.uid}@paas"
        return found["sequence"], found["dtstamp"].dt

    seen, step = [event()], office.move("PHYS", "Hall", march(15), march(15)).step
    seen.append(event())
    for act in (
        lambda: changes.undo(office.term, step, by=user),
        lambda: changes.redo(office.term, step, by=user),
        lambda: office.set_holidays(Holiday(march(22), march(22))),
        office.set_holidays,
        lambda: (office.move_in_draft("SAT", "S1"), office.publish()),
    ):
        set_clock(f"2027-03-01 08:0{len(seen)}")
        act()
        seen.append(event())
    assert [sequence for sequence, _stamp in seen] == [1, 2, 3, 4, 5, 6, 7]
    assert [stamp for _sequence, stamp in seen[1:]] == sorted({stamp for _sequence, stamp in seen[1:]})


def test_a_bookings_sequence_rises_when_one_of_its_dates_is_cancelled(office, user):
    def event():
        return icalendar.Calendar.from_ical(office.get("calendar", {"room": "N2"}).content).events[0]

    booking = office.book("Club", ["N2"], [march(9), march(16), march(23)], until=march(23))
    before = event()
    bookings.cancel(booking, by=user, day=march(16))
    assert office.feed({"room": "N2"}) == ["03-09 Club N2", "03-23 Club N2"]
    assert (event()["uid"], event()["sequence"]) == (before["uid"], before["sequence"] + 1)


def test_a_feed_follows_renames_once_they_are_published(office):
    queries = [{"room": "S1"}, {"class": "PHYS"}, {"profile": "Year 2"}, {"instructor": "Instructor 2"}]
    before = [office.feed(query) for query in queries]
    room, code, profile, instructor = "S1", "PHYS", "Year 2", "Instructor 2"
    for mark in "ab":
        shown = [office.feed(query) for query in queries]
        office.recode(models.Room, room, room := f"S1{mark}")
        office.recode(models.CourseClass, code, code := f"PHYS{mark}")
        office.rename(models.Profile, profile, profile := f"Second {mark}")
        office.rename(models.Instructor, instructor, instructor := f"Teacher {mark}")
        assert [office.feed(query) for query in queries] == shown
        office.publish()
        renamed = [[line.replace("PHYS S1", f"{code} {room}") for line in feed] for feed in before]
        assert [office.feed(query) for query in queries] == renamed
    assert text(office.get("timetable", {"room": "S1"}), "h1") == "S1b"
    assert text(office.get("changes", {}), ".notices") == ""


def test_a_subscription_stays_with_its_room_when_another_takes_the_name(office):
    address = soup(office.get("timetable", {"room": "S1"})).select_one("#feed-address")["value"]
    assert address == f"http://testserver/public/{office.term.public_key}/calendar.ics?room=S1&v=1"
    office.recode(models.Room, "S1", "S2")
    office.recode(models.Room, "L1", "S1")
    office.publish()
    assert office.feed({"room": "S1", "v": 1})[0] == "03-08 PHYS S2"
    assert office.feed({"room": "S1", "v": 2})[0] == office.feed({"room": "S1"})[0] == "03-03 CHEM S1"


def test_a_joined_class_is_followed_through_a_rename(office, user):
    with changing(office.term):
        twin = office.term.courseclass_set.create(code="MECH", enrolled=3)
        twin.meetings.create(day=0, start=540, end=660)
    joining.join(office.term.courseclass_set.get(code="PHYS"), twin, by=user)
    office.publish()
    office.recode(models.CourseClass, "MECH", "DYN")
    office.publish()
    assert occurrences(office.get("calendar", {"class": "MECH"}).content)[0]["summary"] == "PHYS + DYN Physics"


def test_an_instructor_who_is_replaced_does_not_get_the_successors_classes(office):
    with changing(office.term):
        office.term.courseclass_set.get(code="PHYS").instructors.set([office.term.instructor_set.create(name="New")])
    office.publish()
    assert (office.feed({"instructor": "Instructor 2"}), len(office.feed({"instructor": "New"}))) == ([], 5)


def test_what_has_gone_has_an_empty_feed_and_what_never_was_has_none(office, user):
    deletion.delete(office.term.courseclass_set.get(code="SAT"), by=user)
    deletion.delete(sample.room(office.term, "N2"), by=user)
    office.publish()
    with changing(office.term):
        office.term.room_set.create(code="Draft", capacity=9)
    for query in ({"class": "SAT"}, {"room": "N2"}, {"class": "THESIS"}):
        feed = icalendar.Calendar.from_ical(office.get("calendar", query).content)
        assert ([part.name for part in feed.subcomponents], feed["version"]) == (["VTIMEZONE"], "2.0")
    assert "no longer in the timetable" in text(office.get("timetable", {"class": "SAT"}))
    for query in ({"class": "NONE"}, {"room": "Draft"}, {"room": "SAT", "v": 1}, {"instructor": ""}, {}):
        assert office.get("calendar", query).status_code == 404


def test_a_room_that_only_a_booking_has_made_known_keeps_its_feed(office, user):
    with changing(office.term):
        office.term.room_set.create(code="Annex", capacity=9)
    booking = office.book("Talk", ["Annex"], [march(9)], decided_by=user)
    office.recode(models.Room, "Annex", "Loft")
    assert office.feed({"room": "Annex"}) == ["03-09 Talk Loft"]
    bookings.cancel(booking, by=user)
    assert office.feed({"room": "Annex"}) == []
