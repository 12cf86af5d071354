"""A class that meets on several days is one row, and its meetings stay themselves."""

from datetime import date

import pytest

from allocation.domain.data.extraction import extract
from allocation.formats.instance import write_instance
from allocation.models import Meeting
from solvers.problem import Class, Problem
from solvers.problem import Meeting as Wanted
from solvers.times import WeeklyTime
from tests import sample
from tests.web.pages import form_values, submit, text, url

MON, TUE, WED, THU, FRI = range(5)


@pytest.fixture
def mwf(user):
    """Its lab lies between the lectures, so that grouping them could change their order."""
    times = [WeeklyTime(MON, 600, 650), WeeklyTime(TUE, 840, 960), WeeklyTime(WED, 600, 650), WeeklyTime(FRI, 600, 650)]
    term = sample.store(Problem(sample.PROBLEM.rooms, (Class("BIO", 20, tuple(map(Wanted, times))),)), by=user)
    return sample.allocate(term, {"BIO": ["N1", "Hall", "N2", "S1"]}, by=user)


def page_of(allocation):
    return url("classes-edit", allocation.term, allocation.term.courseclass_set.get())


def rooms_by_day(allocation):
    days = Meeting.objects.filter(course_class__term=allocation.term).values_list("day", flat=True)
    return list(zip(days, sample.rooms_of(allocation)["BIO"], strict=True))


def second_row(days, start="10:00", end="10:50", **more):
    values = {"day": days, "start": start, "end": end, **more}
    return {"meetings-TOTAL_FORMS": 3, **{f"meetings-2-{name}": value for name, value in values.items()}}


def test_days_that_are_alike_are_one_row_in_the_form_and_the_list(signed_in, mwf):
    values = form_values(signed_in.get(page_of(mwf)))
    assert (values["meetings-0-day"], values["meetings-1-day"]) == (["0", "2", "4"], ["1"])
    assert "Mon, Wed, Fri 10:00–10:50 · N1, N2, S1 Tue 14:00–16:00 · Hall" in text(
        signed_in.get(url("classes", mwf.term))
    )


@pytest.mark.parametrize(
    ("typed", "rooms"),
    [
        ({}, [(MON, "N1"), (TUE, "Hall"), (WED, "N2"), (FRI, "S1")]),
        ({"meetings-0-day": [WED, FRI]}, [(TUE, "Hall"), (WED, "N2"), (FRI, "S1")]),
        ({"meetings-0-day": [MON, WED, THU, FRI]}, [(MON, "N1"), (TUE, "Hall"), (WED, "N2"), (FRI, "S1"), (THU, "")]),
        ({"meetings-0-day": [MON, THU, FRI]}, [(MON, "N1"), (TUE, "Hall"), (THU, "N2"), (FRI, "S1")]),
        (
            {"meetings-0-day": [MON, FRI], **second_row([WED], "9", "10")},
            [(MON, "N1"), (TUE, "Hall"), (WED, "N2"), (FRI, "S1")],
        ),
        (
            {"meetings-0-day": [MON, WED], **second_row([THU], "18", "20")},
            [(MON, "N1"), (TUE, "Hall"), (WED, "N2"), (THU, "")],
        ),
        ({"meetings-0-DELETE": "on", **second_row([FRI])}, [(TUE, "Hall"), (FRI, "S1")]),
        (
            {"meetings-1-day": [MON], **second_row([TUE], "14", "16")},
            [(MON, "N1"), (TUE, "Hall"), (WED, "N2"), (FRI, "S1"), (MON, "")],
        ),
    ],
    ids=["same", "day removed", "day added", "day changed", "split", "replaced", "typed again", "added and split"],
)
def test_meetings_keep_their_rooms_and_their_order(signed_in, mwf, typed, rooms):
    assert "Saved BIO" in text(submit(signed_in, page_of(mwf), typed))
    assert rooms_by_day(mwf) == rooms


def test_a_day_with_a_pin_of_its_own_has_its_own_row_and_keeps_its_exception(signed_in, mwf):
    friday, room = sample.meeting(mwf.term, "BIO", 4), sample.room(mwf.term, "S1")
    submit(signed_in, page_of(mwf), {"meetings-0-day": [MON, WED], **second_row([FRI], pinned_room=room.pk)})
    Meeting.objects.filter(pk=friday.pk).update(exception="Agreed")
    assert form_values(signed_in.get(page_of(mwf)))["meetings-2-key"] == [str(friday.pk)]
    submit(signed_in, page_of(mwf), {"meetings-2-day": [THU, FRI]})
    assert list(room.pinned_meetings.values_list("day", "exception")) == [(FRI, "Agreed"), (THU, "")]


def test_the_released_fields_of_one_row_for_each_meeting_still_work(signed_in, mwf):
    sent = {name: value for name, value in form_values(signed_in.get(page_of(mwf))).items() if "meetings" not in name}
    keys = [sample.meeting(mwf.term, "BIO", number).pk for number in range(1, 5)]
    rows = [(WED, keys[0]), (TUE, keys[1]), (MON, keys[2]), (FRI, keys[3]), (THU, "")]
    for at, (day, key) in enumerate(rows):
        values = {"day": day, "key": key, "start": "10:00", "end": "10:50", "weeks": "", "pinned_room": ""}
        sent |= {f"meetings-{at}-{name}": value for name, value in values.items()}
    sent |= {"meetings-5-day": "", "meetings-5-key": "", "meetings-3-DELETE": "on"}
    signed_in.post(page_of(mwf), sent | {"meetings-TOTAL_FORMS": 6, "meetings-INITIAL_FORMS": 4})
    assert rooms_by_day(mwf) == [(WED, "N1"), (TUE, "Hall"), (MON, "N2"), (THU, "")]


def test_dates_are_shared_out_among_the_days_and_come_back_as_one_row(signed_in, mwf):
    submit(signed_in, page_of(mwf), {"meetings-0-weeks": "Mar 8 - Mar 19, 2027-03-31"})
    assert sample.meeting(mwf.term, "BIO", 3).time.days_given == [date(2027, 3, day) for day in (10, 17, 31)]
    assert form_values(signed_in.get(page_of(mwf)))["meetings-0-weeks"] == ["2027-03-08 – 2027-03-19, 2027-03-31"]
    before = write_instance(extract(mwf.term).record)
    submit(signed_in, page_of(mwf))
    assert write_instance(extract(mwf.term).record) == before


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ({"meetings-0-weeks": "8 Mar - 10 Mar"}, "None of these dates is a Friday"),
        ({"meetings-0-day": []}, "Tick at least one day"),
        ({"meetings-1-key": 10**6}, "Meeting 2 is not one of this class's"),
    ],
)
def test_a_row_that_cannot_be_meant_is_refused(signed_in, mwf, typed, fault):
    assert fault in text(submit(signed_in, page_of(mwf), typed))
    assert len(rooms_by_day(mwf)) == 4


def test_a_room_is_unavailable_on_several_days_in_one_row(signed_in, term):
    address = url("rooms-edit", term, room := sample.room(term, "Hall"))
    submit(signed_in, address, {"closures-0-day": [MON, FRI]})
    assert list(room.closures.values_list("day", "start")) == [(FRI, 840), (MON, 840)]
    assert form_values(signed_in.get(address))["closures-0-day"] == ["0", "4"]
