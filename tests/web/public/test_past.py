"""Days gone by show what was published then, whatever is published later."""

import random
from contextlib import suppress
from datetime import timedelta
from itertools import combinations

import pytest

from allocation.domain.calendar import changes, holidays, lobby, settling
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.published import Published
from allocation.domain.calendar.spans import Span
from allocation.domain.data import deletion, joining
from allocation.domain.errors import Refused
from allocation.domain.locking import changing
from allocation.domain.timetables import editing, publishing
from allocation.domain.timetables.timetable import timetable_of
from allocation.formats.calendar import Holiday, days_between
from allocation.models import CourseClass, Meeting
from tests import sample
from tests.booking import book
from tests.domain.calendar.rows import places
from tests.web.pages import soup, url
from tests.web.public.office import march, occurrences

ROOMS = ("Hall", "N1", "S1")


def retime(office, code, day, start):
    with changing(office.term):
        Meeting.objects.filter(pk=sample.meeting(office.term, code).pk).update(day=day, start=start, end=start + 120)


def add_class(office, code, day, start):
    with changing(office.term):
        office.term.courseclass_set.create(code=code, enrolled=9).meetings.create(day=day, start=start, end=start + 90)


def test_every_view_of_a_day_gone_by_has_the_version_of_that_day(office, user, set_clock, signed_in):
    term, classes = office.term, office.term.courseclass_set
    office.book("Talk", ["Hall"], [march(8)], 660, 720)
    set_clock("2027-03-10 07:00")
    office.move_in_draft("CALC", "Hall")
    add_class(office, "NEW", 0, 490)
    office.move_in_draft("NEW", "N1")
    retime(office, "PHYS", 0, 600)
    office.move_in_draft("PHYS", "Hall")
    deletion.delete(classes.get(code="PROG"), by=user)
    office.recode(CourseClass, "SAT", "SAB")
    office.publish()

    assert places(term, march(8)) == [("CALC", "N1"), ("PHYS", "S1"), ("Talk", "Hall")]
    assert places(term, march(15)) == [("CALC", "Hall"), ("NEW", "N1"), ("PHYS", "Hall")]
    day = signed_in.get(f"/api/v1/terms/{term.pk}/agenda/?date=2027-03-09").json()
    assert (day["version"], [use["title"] for use in day["uses"]]) == (1, ["PROG"])
    assert office.feed({"class": "PROG"}) == ["03-09 PROG L1/L2"]
    assert office.feed({"class": "SAB"})[0] == "03-06 SAB N1"
    assert office.feed({"room": "S1"}) == ["03-08 PHYS S1"]
    events = occurrences(office.get("calendar", {"profile": "Year 2"}).content)
    assert [one.start.hour for one in events if one["summary"].startswith("PHYS")] == [9, 10, 10, 10, 10]
    published = Published(term)
    assert [line.code for line in lobby.lines_on(published, published.find("room", "L1"), march(9))] == ["PROG"]

    def cards(view, **query):
        page = soup(signed_in.get(url(view, term, office.allocation), query))
        return sorted((one.b.text, one.select_one(".hours").text) for one in page.select("a[data-meeting][data-date]"))

    for room in ("S1", "Hall"):  # As published, and then with a draft that differs.
        assert cards("allocation", date="2027-03-08") == [("CALC", "08:10–09:50"), ("PHYS", "09:00–11:00")]
        assert cards("by-room", date="2027-03-10", room="L1/L2") == [("PROG", "14:20–16:00")]
        office.move_in_draft("SAB", room)


def test_a_class_that_is_joined_to_another_keeps_its_past(office, user, set_clock):
    add_class(office, "MECH", 0, 540)
    retime(office, "MECH", 0, 540)
    office.move_in_draft("MECH", "Hall")
    office.publish()
    set_clock("2027-03-10 07:00")
    joining.join(*(office.term.courseclass_set.get(code=code) for code in ("PHYS", "MECH")), by=user)
    office.publish()
    assert places(office.term, march(8)) == [("CALC", "N1"), ("MECH", "Hall"), ("PHYS", "S1")]
    assert office.feed({"class": "MECH"})[:2] == ["03-08 MECH Hall", "03-15 PHYS S1"]


def test_a_holiday_gone_by_cannot_be_removed_from_under_a_booking(office, user, set_clock):
    holidays.set_holidays(office.term, [Holiday(march(8), march(8))], by=user)
    book(office.term, user, "S1", day=8)
    set_clock("2027-03-10 07:00")
    with pytest.raises(Refused, match="double-book"):
        holidays.set_holidays(office.term, [], by=user)


def test_a_first_version_and_one_after_the_term_hold_on_every_date(allocation, user, set_clock):
    term = allocation.term
    book(term, user, "S1", day=8)
    set_clock("2027-03-10 07:00")
    (one,) = settling.displaced_by(term, timetable_of(allocation))
    publishing.publish(
        allocation, by=user, seen_version=sample.current(allocation), replacements={one.id: one.proposed}
    )
    assert places(term, march(8)) == [("CALC", "N1"), ("Defence", "Hall"), ("PHYS", "S1")]
    set_clock("2027-05-10 07:00")
    corrected = sample.allocate(term, sample.ROOMS | {"SAT": ["S1"]}, by=user, name="Corrected")
    publishing.publish(corrected, by=user, seen_version=sample.current(corrected))
    assert places(term, march(6)) == [("SAT", "S1")]


@pytest.mark.parametrize("seed", range(2))
def test_no_later_work_changes_or_double_books_a_day_gone_by(seed, office, user, set_clock):
    rng, term, steps, lived = random.Random(seed), office.term, [], {}

    def any_class():
        return rng.choice(list(term.courseclass_set.exclude(enrolled=0).order_by("id")))

    def place(code):
        for room in rng.sample(ROOMS, 3):
            with suppress(Refused):
                rooms = {sample.meeting(term, code).pk: sample.room(term, room).pk}
                return editing.move(office.allocation, rooms, by=user, seen_version=sample.current(office.allocation))

    def change(today):
        meeting, room = sample.meeting(term, any_class().code).pk, sample.room(term, rng.choice(ROOMS)).pk
        steps.append(changes.move(term, {meeting: room}, Span(today, None), by=user)[0].step)

    def publish(_today):
        choices = {one.id: one.proposed for one in settling.displaced_by(term, timetable_of(office.allocation))}
        version = sample.current(office.allocation)
        publishing.publish(office.allocation, by=user, seen_version=version, replacements=choices)

    def shown(agenda, day):
        return sorted((use.title, use.start, use.end, use.place) for use in agenda.on(day) if use.title)

    acts = (
        lambda today: place(any_class().code),
        lambda today: (retime(office, code := any_class().code, rng.randrange(3), 540), place(code)),
        lambda today: (add_class(office, code := f"C{rng.random()}", rng.randrange(3), 540), place(code)),
        lambda today: deletion.delete(any_class(), by=user),
        lambda today: book(term, user, rng.choice(ROOMS), day=today.day + rng.randrange(4)),
        lambda today: steps and changes.undo(term, rng.choice(steps), by=user),
        change,
    )
    for today in days_between(march(4), march(28), 4):
        set_clock(f"{today} 07:00")
        for act in (*rng.sample(acts, 4), publish):
            with suppress(Refused):
                act(today)
        agenda = Agenda(term)
        assert {day: shown(agenda, day) for day in lived} == lived
        lived |= {day: shown(agenda, day) for day in days_between(today, today + timedelta(days=3))}

    assert term.publication_set.count() > 3
    for room in ROOMS:
        uses = [(day, *use) for day in lived for use in lived[day] if use[3] == room]
        assert not [(a, b) for a, b in combinations(uses, 2) if a[0] == b[0] and a[2] < b[3] and b[2] < a[3]]
        fed = [line for line in office.feed({"room": room}) if "03-04" < line < "04"]
        assert sorted(fed) == sorted(f"{day:%m-%d} {title} {room}" for day, title, *_rest in uses)
