import io
import re

import openpyxl
import pytest
from django.core.exceptions import ValidationError

from allocation import models
from allocation.domain.data import rules
from allocation.domain.overview import findings_of
from allocation.domain.timetables.publishing import publish
from allocation.web.fields import read_clock, read_end
from solvers.clock_face import showing, span_shown, time_shown
from solvers.policy.rule import Effect, OfficeRule
from tests import sample
from tests.web.pages import form_values, soup, submit, text, url
from tests.web.world import World, routes

# 08:10 and 14:20 can be on no 12-hour clock.
TWENTY_FOUR = re.compile(r"\b(?:0\d|1[3-9]|2[0-4]):[0-5]\d\b")


def test_every_minute_reads_back_as_it_is_shown():
    with showing(twelve_hours=True):
        assert all(read_clock(time_shown(at)) == at and read_end(time_shown(at + 1)) == at + 1 for at in range(1440))
        spans = [span_shown(*span).replace("\xa0", " ") for span in ((540, 590), (690, 770), (0, 1440))]
        assert spans == ["9:00–9:50 AM", "11:30 AM–12:50 PM", "12:00 AM–12:00 AM"]
        assert [read_clock(typed) for typed in ("2:30 p.m.", "2p", "14:30", "07:00")] == [870, 840, 870, 420]
        for typed in ("2:30", "02:00", "06:30", "0130"):
            with pytest.raises(ValidationError, match="Add AM or PM"):
                read_clock(typed)
    assert read_clock("2:30") == 150


def test_every_page_follows_the_terms_clock(signed_in, allocation, user):
    world = World(allocation, user)
    models.Term.objects.update(twelve_hour_clock=True)
    pages = [one for one in routes() if one.pattern.startswith(("terms/<", "public/")) and one.pattern.endswith("/")]
    query = {"room": "N1", "meeting": world.meeting}
    shown = {}
    for route in pages:
        answer = signed_in.get(world.address(route), query)
        if answer.status_code == 200 and "html" in answer["Content-Type"]:
            shown[route.name] = re.sub(r'(?:href|datetime)="[^"]*"', "", answer.content.decode())
    del shown["term-settings"], shown["import"]  # They give examples of both clocks.
    assert {name: found for name, page in shown.items() if (found := TWENTY_FOUR.findall(page))} == {}
    assert {"allocation", "door-sheets", "public-timetable"} <= {name for name in shown if "\xa0AM" in shown[name]}


def test_a_reader_overrules_the_term_and_files_and_the_api_follow_neither(signed_in, term, allocation, user):
    rules.add_rule(term, OfficeRule(Effect.AVOID, {}, {"id": ("S1",)}, 30, during=(sample.TUE_14,)), by=user)
    publish(allocation, by=user, seen_version=sample.current(allocation))
    models.Term.objects.update(is_public=True)
    public = url("public-timetable", term.public_key) + "?class=PROG"

    def files():
        book = openpyxl.load_workbook(io.BytesIO(signed_in.get(url("term-xlsx", term)).content))
        others = (url("export-csv", term, allocation), url("rules-json", term), url("api-rules-list", term))
        del book["Options"]["B2"]  # It names the term's clock.
        return [list(sheet.values) for sheet in book], [signed_in.get(address).content for address in others]

    before = files()
    assert "14:20" in text(signed_in.get(public))
    submit(signed_in, url("term-settings", term), twelve_hour_clock="on")
    assert "2:20 PM" in text(page := signed_in.get(public))
    assert files() == before
    assert "14:20" in text(signed_in.get(soup(page).select_one('a[href^="/clock/"]')["href"], follow=True))
    signed_in.get(url("clock", "12"))
    assert files() == before


def test_a_form_shows_and_takes_the_readers_clock(signed_in, term):
    signed_in.get(url("clock", "12"))
    address = url("term-settings", term)
    submit(signed_in, address, slots="11:30 am-12:20 pm\n10 PM-12 AM")
    term.refresh_from_db()
    assert term.slots == [[690, 740], [1320, 1440]]
    assert form_values(signed_in.get(address))["slots"] == ["11:30 AM-12:20 PM\n10:00 PM-12:00 AM"]


def test_a_forgotten_pm_is_asked_about_or_named_by_the_checks(signed_in, term):
    def add(code, start, end):
        times = {"meetings-0-day": 1, "meetings-0-start": start, "meetings-0-end": end}
        return submit(signed_in, url("classes-add", term), times, code=code, enrolled=5)

    def doubts():
        return [one.message for one in findings_of(term) if one.kind == "unlikely_time"]

    assert not doubts()
    add("NIGHT", "2:00", "3:20")
    models.Term.objects.update(twelve_hour_clock=True)
    assert "Is “02:00” in the morning or later?" in text(add("REFUSED", "02:00", "03:20PM"), ".field-error")
    add("LONG", "07:00", "8:20 PM")
    term.refresh_from_db()
    assert doubts() == [
        "Check these times, which start in the night: NIGHT (Tuesday 02:00–03:20).",
        "Check these times, which last over 12 hours: LONG (Tuesday 07:00–20:20).",
    ]
