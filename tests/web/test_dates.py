"""Giving and seeing dates, in pages and through the API."""

from datetime import date

import pytest

from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import copy_term, create_term
from allocation.domain.importing.applying import apply_import
from allocation.domain.importing.planning import plan_import
from allocation.formats.reading import Source
from allocation.models import Term
from tests.api.conftest import TermClient
from tests.domain.data.dated import bring, dates_of, new_term, row, time_of
from tests.web.pages import form_values, submit, text, url


@pytest.fixture
def dated(user):
    term = new_term(user, date(2027, 3, 1), date(2027, 6, 25))
    bring(term, row("A", "Wed", weeks="1-3"))
    return term


def class_page(term):
    return url("classes-edit", term, term.courseclass_set.get())


@pytest.mark.parametrize(
    ("typed", "days", "shown"),
    [
        ("14 Apr", ["04-14"], "14 Apr (week 7)"),
        ("14/04", ["04-14"], "14 Apr (week 7)"),
        ("Mar 8 - Mar 19, 2027-04-14", ["03-10", "03-17", "04-14"], "10 Mar – 17 Mar, 14 Apr (weeks 2-3, 7)"),
        ("2, 7", ["03-10", "04-14"], "10 Mar, 14 Apr"),
    ],
)
def test_a_class_takes_weeks_or_dates_and_shows_what_they_mean(signed_in, dated, typed, days, shown):
    assert signed_in.get(url("when", dated), {"when": typed, "day": 2}).json() == {"text": shown}
    submit(signed_in, class_page(dated), {"meetings-0-weeks": typed})
    assert dates_of(dated, "A") == [f"2027-{day}" for day in days]
    assert shown in text(signed_in.get(class_page(dated)))
    assert "14 Apr" in text(signed_in.get(url("classes", dated)))
    time = time_of(dated, "A")
    submit(signed_in, class_page(dated))
    assert time_of(dated, "A") == time


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ("13 Apr", "2027-04-13 is a Tuesday, not a Wednesday"),
        ("14 Jul", "after the term's last day"),
        ("2026-04-15", "before the term's first day"),
        ("03/04 - 05/06", "day or the month first"),
        ("31 Feb", "Cannot read “31 Feb”"),
    ],
)
def test_dates_that_cannot_be_meant_are_refused(signed_in, dated, typed, fault):
    assert fault in text(submit(signed_in, class_page(dated), {"meetings-0-weeks": typed}), ".field-error")
    assert time_of(dated, "A").weeks == {1, 2, 3}


def test_a_room_and_a_rule_take_dates(signed_in, dated):
    closed = {"closures-TOTAL_FORMS": 1, "closures-0-day": 2, "closures-0-start": "8", "closures-0-end": "12"}
    submit(signed_in, url("rooms-edit", dated, dated.room_set.get()), closed | {"closures-0-weeks": "3 May - 4 Jun"})
    submit(signed_in, url("rules-add", dated), {"effect": "avoid", "during-0-weeks": "4 May - 5 May"})
    problem = extract(dated).problem
    times = [*problem.rooms[0].unavailable, *problem.rules[0].during]
    assert [(time.day, time.weeks) for time in times] == [(2, {10, 11, 12, 13, 14}), (1, {10}), (2, {10})]
    assert "5 May – 2 Jun" in text(signed_in.get(url("rooms", dated)))
    page = signed_in.get(url("rules-edit", dated, dated.rule_set.get()))
    assert form_values(page)["during-0-weeks"] == ["2027-05-04 – 2027-05-05"]


def test_the_settings_ask_before_dates_are_dropped(signed_in, dated):
    page = url("term-settings", dated)
    assert "1 meeting would lose" in text(submit(signed_in, page, starts_on="2027-03-08"))
    submit(signed_in, page, starts_on="2027-03-08", cut_dates="on")
    assert dates_of(dated, "A") == ["2027-03-10", "2027-03-17"]
    submit(signed_in, page, starts_on="2027-03-15", keep_week_numbers="yes")
    assert dates_of(dated, "A") == ["2027-03-17", "2027-03-24"]


def test_the_api_takes_and_gives_dates(user, dated):
    api, path = TermClient(user, dated), f"classes/{dated.courseclass_set.get().pk}/"
    meeting = {"day": "wed", "start": "09:00", "end": "11:00", "dates": [{"from": "2027-04-14"}]}
    (shown,) = api.send("patch", path, {"meetings": [meeting]}, expect=200).json()["meetings"]
    assert (shown["weeks"], shown["falls_on"]) == ([7], ["2027-04-14"])
    assert api.send("patch", path, {"meetings": [shown]}, expect=200).json()["meetings"] == [shown]
    for wrong in ({"weeks": [8]}, {"day": "tue"}, {"dates": None, "weeks": []}):
        api.send("patch", path, {"meetings": [shown | wrong]}, expect=400)
    api.send("patch", path, {"meetings": [meeting | {"dates": [{"from": "2027-07-14"}]}]}, expect=400)
    api.send("patch", "", {"starts_on": "2027-02-15", "keep_week_numbers": True}, expect=200)
    api.send("patch", "", {"ends_on": "2027-04-01", "cut_dates": True}, expect=400)
    assert api.get(path)["meetings"] == [shown | {"weeks": [9]}]
    assert api.post("rules/", {"effect": "avoid", "during": [meeting]}, 201)["during"][0]["weeks"] == [9]


def test_free_rooms_of_an_allocation_by_dates(user, term, allocation):
    api, asked = TermClient(user, term), {"day": "thu", "start": "10:00", "end": "11:00"}
    path = f"allocations/{allocation.pk}/free-rooms/"
    assert api.get(path, **asked, dates="2027-03-11") == api.get(path, **asked, weeks=2)
    api.send("get", path, asked | {"dates": "2028-03-09"}, expect=400)


def test_publishing_warns_until_a_zone_is_chosen(signed_in, term, allocation):
    def warns():
        return bool(text(signed_in.get(url("publish", term)), "#zone-warning"))

    assert not warns()
    Term.objects.update(time_zone="UTC", time_zone_chosen=False)
    submit(signed_in, url("term-settings", term), name="Renamed")
    assert warns()
    submit(signed_in, url("term-settings", term), time_zone="UTC")
    assert not warns()


def test_the_ways_to_choose_a_zone(signed_in, user):
    submit(signed_in, url("term-new"), name="Asked", time_zone="America/Sao_Paulo")
    submit(signed_in, url("term-new"), name="Unasked")
    for name in ("Asked", "Unasked"):
        copy_term(Term.objects.get(name=name), f"{name} copy", by=user, with_classes=False)
    TermClient(user, create_term("API", by=user)).send("patch", "", {"time_zone": "UTC"}, expect=200)
    file = Source("term.json", b'{"rooms": [], "classes": [], "calendar": {"time_zone": "UTC"}}')
    apply_import(plan_import(create_term("File", by=user), [file]), by=user)
    chosen = dict(Term.objects.filter(time_zone_chosen=True).values_list("name", "time_zone"))
    assert chosen == {"Asked": "America/Sao_Paulo", "Asked copy": "America/Sao_Paulo", "API": "UTC", "File": "UTC"}
