import pytest
from django.core.exceptions import ValidationError

from allocation.domain.data.extraction import extract
from allocation.formats.instance import write_instance
from allocation.web.fields import WeeksField, read_clock
from allocation.web.kinds import KINDS
from solvers.problem import Room
from solvers.times import WeeklyTime
from tests import sample
from tests.web.pages import form_values, soup, submit, text, url


def test_a_room_is_added_with_a_new_building_and_a_closure(signed_in, term):
    closure = {"closures-TOTAL_FORMS": 1, "closures-0-day": 5, "closures-0-start": "8h", "closures-0-end": "24:00"}
    lab = term.resource_set.get().pk
    page = submit(
        signed_in, url("rooms-add", term), closure, code=" W1 ", capacity=12, building_name="West", resources=[lab]
    )
    assert "Saved W1." in text(page)
    assert extract(term).problem.rooms[-1] == Room(
        "W1", 12, "West", sample.LAB, unavailable=(WeeklyTime(5, 480, 1440),)
    )


def test_saving_every_form_untouched_changes_nothing(signed_in, term, allocation):
    before = write_instance(extract(term).record)
    addresses = [url(f"{kind.slug}-edit", term, item) for kind in KINDS for item in kind.model.objects.all()]
    for address in [*addresses, url("distances", term), url("term-settings", term)]:
        assert "Saved" in text(submit(signed_in, address)), address
    assert write_instance(extract(term).record) == before
    assert sample.rooms_of(allocation) == sample.ROOMS


def test_removing_a_meeting_keeps_the_others_room(signed_in, term, user):
    allocation = sample.allocate(term, {**sample.ROOMS, "CALC": ["N1", "Hall"]}, by=user)
    submit(signed_in, url("classes-edit", term, term.courseclass_set.get(code="CALC")), {"meetings-0-day": 2})
    assert sample.rooms_of(allocation)["CALC"] == ["Hall"]


@pytest.mark.parametrize(
    ("kind", "values", "message"),
    [
        ("rooms", {"code": "n1", "capacity": 5, "building_name": "Ghost"}, "“n1” is already in this term"),
        ("rooms", {"code": "X", "capacity": -1}, "greater than or equal to 0"),
        ("rooms", {"code": "X", "capacity": 10**30}, "less than or equal to 1000000"),
        (
            "classes",
            {"code": "X", "enrolled": 5, "meetings-0-day": 0, "meetings-0-start": "9:70"},
            "Cannot read “9:70”",
        ),
        (
            "classes",
            {"code": "X", "enrolled": 5, "meetings-0-day": 0, "meetings-0-start": "10", "meetings-0-end": "9"},
            "The end must come after the start",
        ),
        ("weight-sets", {"name": "X", "distance": -2}, "Give a number from 0"),
    ],
)
def test_a_bad_entry_is_explained_and_saves_nothing(signed_in, term, kind, values, message):
    history = term.datachange_set.count()
    page = submit(signed_in, url(f"{kind}-add", term), values)
    assert message in text(page)
    assert "X" in str(form_values(page)) or "n1" in str(form_values(page))
    assert (term.datachange_set.count(), term.building_set.count()) == (history, 2)


def test_a_combined_room_cannot_be_a_part(signed_in, term):
    page = submit(signed_in, url("rooms-add", term), code="All", capacity=9, parts=[sample.room(term, "L1/L2").pk])
    assert "Already combined: L1/L2" in text(page)


def test_another_terms_rows_cannot_be_chosen(signed_in, term, user):
    foreign = sample.store(sample.PROBLEM, by=user)
    page = submit(signed_in, url("rooms-add", term), code="X", capacity=9, resources=[foreign.resource_set.get().pk])
    assert "Select a valid choice" in text(page)
    assert signed_in.get(url("rooms-edit", term, sample.room(foreign, "N1"))).status_code == 404


def test_a_stale_form_shows_the_fresh_state_and_what_was_typed(signed_in, term):
    address = url("rooms-edit", term, sample.room(term, "N1"))
    opened_earlier = form_values(signed_in.get(address))
    submit(signed_in, address, capacity=41)
    page = signed_in.post(address, {**opened_earlier, "code": "North One"})
    assert "Someone else changed this" in text(page)
    assert "Room: North One" in text(page)
    assert form_values(page)["capacity"] == ["41"]
    assert sample.room(term, "N1").capacity == 41


def test_distances_are_given_between_buildings(signed_in, term):
    north, south = term.building_set.order_by("id")
    submit(signed_in, url("distances", term), {f"d{north.pk}-{south.pk}": "7.5"})
    assert list(extract(term).problem.distances[0]) == [0, 1, 1, 7.5, 7.5, 7.5, 7.5]


def test_lists_are_searched_and_sorted(signed_in, term):
    assert text(signed_in.get(url("classes", term), {"q": "year 2", "sort": "-students"}), "tbody th") == "PHYS CHEM"
    assert "Nothing matches “zzz”" in text(
        signed_in.get(url("rooms", term), {"q": "zzz", "sort": "nonsense", "page": "x"})
    )


def test_names_are_found_ordered_and_told_apart_whatever_their_accents_and_case(signed_in, term):
    for name in ("Área 10", "b", "área 2"):
        submit(signed_in, url("buildings-add", term), name=name)
    assert "already in this term" in text(submit(signed_in, url("buildings-add", term), name="ÁREA 2"))
    assert text(signed_in.get(url("buildings", term)), "tbody th") == "área 2 Área 10 b North South"
    assert text(signed_in.get(url("classes", term), {"q": "CALCULO"}), "tbody th") == "CALC"


def test_a_mistyped_year_is_refused(signed_in, term):
    assert "it reads 27" in text(submit(signed_in, url("term-settings", term), starts_on="0027-03-01"))


def test_a_form_sent_after_the_session_ended_says_so_and_leads_back(client, term, allocation):
    board = f"http://testserver{url('allocation', term, allocation)}"
    page = client.post(url("duplicate", term, allocation), headers={"Referer": board}, follow=True)
    assert "nothing was saved" in text(page)
    assert form_values(page)["next"] == [board]


def test_the_delete_page_says_what_uses_it_and_offers_no_button(signed_in, term):
    page = signed_in.get(url("buildings-delete", term, term.building_set.get(name="North")))
    assert "Hall, N1, N2" in text(page)
    assert not soup(page).select("main button")


def test_the_slot_grid_is_editable_and_may_not_overlap(signed_in, term):
    address = url("term-settings", term)
    assert "slots at 08:00 and 08:30 overlap" in text(submit(signed_in, address, slots="8:00-9:00\n8:30-10:00"))
    submit(signed_in, address, slots="10h-11h30\n\n8:00-9:00", days=[0, 5])
    grid = extract(term).record.grid
    assert (grid.days, grid.slots) == ((0, 5), ((480, 540), (600, 690)))


def test_a_term_is_deleted_only_by_name(signed_in, term, allocation):
    assert "nothing was deleted" in text(submit(signed_in, url("term-delete", term), name="sample?"))
    assert "No terms yet" in text(submit(signed_in, url("term-delete", term), name="Sample"))


@pytest.mark.parametrize(
    ("typed", "minutes"),
    [
        ("8", 480),
        ("19", 1140),
        ("830", 510),
        ("1330", 810),
        ("19h00", 1140),
        ("08:10", 490),
        ("12 am", 0),
        ("2:20pm", 860),
    ],
)
def test_times_are_typed_in_any_usual_way(typed, minutes):
    assert read_clock(typed) == minutes


@pytest.mark.parametrize("typed", ["25:00", "9:5", "8.5", "13pm", "noon", "24:01", ":30"])
def test_unclear_times_are_refused(typed):
    with pytest.raises(ValidationError):
        read_clock(typed)


def test_weeks_are_typed_as_ranges():
    assert WeeksField().clean("1 - 3, 7;9") == [1, 2, 3, 7, 9]
    assert WeeksField(required=False).clean("all") is None
    with pytest.raises(ValidationError, match="5-2"):
        WeeksField().clean("5-2")
