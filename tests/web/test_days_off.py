from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from allocation.domain.calendar.holidays import holidays_of, set_holidays
from allocation.domain.timetables.publishing import publish
from allocation.formats.calendar import Holiday
from tests import sample
from tests.domain.calendar.test_agenda import book
from tests.web.pages import form_values, soup, submit, text, url
from tests.web.test_importing import send, upload

MONDAY, TUESDAY = date(2027, 3, 22), date(2027, 3, 23)


def remove_first(client, term):
    value = soup(client.get(url("holidays", term))).select_one("button[name=remove]")["value"]
    return client.post(url("holidays", term), {"remove": value}, follow=True)


def test_a_holiday_is_typed_edited_and_removed(signed_in, term):
    backwards = submit(signed_in, url("holidays-add", term), first="2027-03-22", last="2027-03-21")
    assert "The last day cannot come before the first." in text(backwards)
    submit(signed_in, url("holidays-add", term), name="Founders", first="2027-03-22")
    assert holidays_of(term) == [Holiday(MONDAY, MONDAY, "Founders")]
    page = submit(signed_in, url("holidays-edit", term, 1), first="2027-03-23", follows="0")
    assert "Tue 23 Mar 2027 Founders 1 As on a Monday" in text(page)
    remove_first(signed_in, term)
    assert holidays_of(term) == []


def test_an_edit_never_lands_on_another_holiday(signed_in, term, user):
    set_holidays(term, [Holiday(MONDAY, MONDAY, "A"), other := Holiday(TUESDAY, TUESDAY, "B")], by=user)
    typed = form_values(signed_in.get(url("holidays-edit", term, 1)))
    remove_first(signed_in, term)
    assert "Someone else changed this" in text(signed_in.post(url("holidays-edit", term, 1), typed))
    assert holidays_of(term) == [other]


def test_a_holiday_stays_while_its_rooms_are_booked(signed_in, allocation, user):
    publish(allocation, by=user, seen_version=sample.current(allocation))
    set_holidays(term := allocation.term, [Holiday(MONDAY, MONDAY)], by=user)
    book(term, "N1", MONDAY, 480, 540)
    for page in (remove_first(signed_in, term), submit(signed_in, url("holidays-edit", term, 1), first="2027-03-23")):
        assert "Defence: N1 is taken by CALC" in text(page)
    assert holidays_of(term) == [Holiday(MONDAY, MONDAY)]


def test_only_the_ticked_dates_of_a_file_are_added(signed_in, term):
    def offer(**answers):
        file = SimpleUploadedFile("calendar.csv", b"Date,Event\n04/03/2027,Classes begin\n05/04/2027,Autumn break")
        return signed_in.post(url("holidays-import", term), {"file": file, **answers})

    assert "does the day or the month come first?" in text(offer())
    ticked = form_values(offer(**{"answer-date_order": "dmy"}), "#offers")
    assert "Added 1 holiday." in text(signed_in.post(url("holidays-import", term), ticked | {"add": ""}, follow=True))
    assert holidays_of(term) == [Holiday(date(2027, 4, 5), date(2027, 4, 5), "Autumn break")]


def test_the_country_is_guessed_from_the_time_zone(signed_in, term):
    assert "Good Friday" in text(submit(signed_in, url("holidays-country", term)), "table")
    assert "Already in the term" in text(signed_in.get(url("holidays-country", term)))


def test_closing_a_building_leads_to_the_classes_that_it_displaces(signed_in, allocation, user):
    publish(allocation, by=user, seen_version=sample.current(allocation))
    term, north = allocation.term, sample.room(allocation.term, "N1").building_id
    page = submit(signed_in, url("closures-add", term), building=north, first="2027-03-22", reason="Election")
    assert page.redirect_chain[-1][0] == url("to-settle", term)
    assert "CALC" in text(page)
    assert "Mon 22 Mar 2027 All day All of North Election" in text(signed_in.get(url("closures", term)))
    kept = term.datedclosure_set.get(room__code="N1")
    rooms = [kept.room_id, sample.room(term, "S1").pk]
    submit(signed_in, url("closures-edit", term, kept), rooms=rooms, start="14:00")
    assert "14:00–24:00 N1, S1" in text(signed_in.get(url("closures", term)))
    signed_in.post(url("closures-delete", term, kept))
    assert not term.datedclosure_set.exists()


def test_a_few_weeks_typed_in_a_room_become_a_closure(signed_in, term):
    room = sample.room(term, "N1")
    room.closures.create(day=4, start=480, end=600, weeks=[2])
    row = {"TOTAL_FORMS": 2, "1-day": 0, "1-start": "08:00", "1-end": "10:00", "1-weeks": "4"}
    page = submit(signed_in, url("rooms-edit", term, room), {f"closures-{key}": value for key, value in row.items()})
    assert "stored as a closure" in text(page)
    assert [(one.first, one.start) for one in room.dated_closures.all()] == [(MONDAY, 480)]
    assert "N1: 12 Mar 2027, 08:00–10:00" in text(signed_in.get(url("closures", term)), "#brief-times")
    signed_in.post(url("closures-convert", term))
    assert (room.closures.count(), room.dated_closures.count()) == (0, 2)


def test_importing_a_file_of_closures_previews_them_and_leads_to_settling(signed_in, term):
    columns = upload(signed_in, url("import", term), works_csv="Room,Start date,End date\nN1,2027-03-22,2027-03-23")
    preview = send(signed_in, columns)
    assert "N1 Closure Added 22 Mar 2027 – 23 Mar 2027" in text(preview)
    assert send(signed_in, preview).redirect_chain[-1][0] == url("to-settle", term)
    assert [(one.first, one.last) for one in term.datedclosure_set.all()] == [(MONDAY, TUESDAY)]
