import csv
import io
from dataclasses import replace

import pytest

from allocation.models import Job
from solvers.cost import PRESETS
from tests import sample
from tests.web.pages import form_values, soup, submit, text, url


def rows_of(response, separator=","):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig")), delimiter=separator))


def post_move(client, allocation, moves, version=1, **more):
    term = allocation.term
    pairs = ",".join(f"{sample.meeting(term, code).pk}:{sample.room(term, room).pk}" for code, room in moves.items())
    return client.post(url("move", term, allocation), {"moves": pairs, "version": version, **more}, follow=True)


def test_a_rooms_week_has_75_slots_and_meetings_at_their_true_minutes(signed_in, term, allocation):
    page = soup(signed_in.get(url("by-room", term, allocation), {"room": "S1"}))
    assert len(page.select(".week .slot")) == 75
    (block,) = page.select(".week .meeting")
    assert {"s540", "e660"} <= set(block["class"])
    assert block["aria-label"] == "PHYS, Physics, Monday 09:00–11:00, S1, 30 of 45 seats"


def test_a_week_too_crowded_for_columns_gets_a_row_for_each_day(signed_in, user):
    classes = tuple(replace(sample.PROBLEM.classes[1], id=code) for code in "ABC")
    term = sample.store(replace(sample.PROBLEM, classes=classes), by=user)
    page = soup(signed_in.get(url("by-profile", term, sample.allocate(term, {}, by=user))))
    assert [len(row.select(".meeting")) for row in page.select(".week-rows .board-body .board-row")] == [3, 0, 0, 0, 0]


def test_the_board_shows_closures_and_combined_rooms(signed_in, term, allocation):
    board = url("allocation", term, allocation)
    assert text(signed_in.get(board, {"day": "tue"}), ".board .elsewhere") == "PROG In L1/L2 PROG In L1/L2"
    assert text(signed_in.get(board, {"day": "fri"}), ".board .closed") == "Unavailable 14:00–18:00"


def test_a_search_dims_other_meetings_rather_than_hide_them(signed_in, term, allocation):
    page = signed_in.get(url("allocation", term, allocation), {"q": "seminar a"})
    assert (text(page, ".room-label b"), text(page, ".board .dimmed b")) == ("N1", "EVEN")


@pytest.mark.parametrize("view", ["allocation", "by-room", "by-profile", "by-instructor", "table"])
def test_nonsense_in_the_address_is_ignored(signed_in, term, allocation, view):
    nonsense = dict.fromkeys(("day", "min_seats", "meeting", "sort", "page", "state"), "²-x")
    assert "CALC" in text(signed_in.get(url(view, term, allocation), nonsense), "#grid")
    assert "Nothing matches" in text(signed_in.get(url(view, term, allocation), {"building": "Gone"}))


def test_the_table_sorts(signed_in, term, allocation):
    page = signed_in.get(url("table", term, allocation), {"sort": "-fill", "building": "South"})
    assert text(page, "#grid tbody th") == "PROG CHEM PHYS"


def test_the_panel_ranks_ways_and_explains_the_other_rooms(signed_in, term, allocation):
    page = signed_in.get(url("panel", term, allocation, sample.meeting(term, "PHYS")))
    assert text(page, ".option-head") == "Hall Free 30/100 +57 N1 Swap classes 30/40 +1,012 N1 Swap 30/40 +6,052"
    assert "N1 is taken by CALC (Monday 08:10–09:50). N2 seats 20 and the class has 30." in text(page, "#unfit")


def test_the_pin_box_pins_the_chosen_class_only(signed_in, term, allocation):
    post_move(signed_in, allocation, {"PHYS": "N1", "CALC": "S1"}, pin="yes")
    assert (sample.meeting(term, "PHYS").pinned_room.code, sample.meeting(term, "CALC").pinned_room) == ("N1", None)


@pytest.mark.parametrize(
    ("moves", "version", "message"),
    [({"PHYS": "N1"}, 1, "N1 is taken by CALC"), ({"PHYS": "Hall"}, 7, "has changed since you loaded it")],
)
def test_a_refused_move_is_explained_over_the_fresh_state(signed_in, allocation, moves, version, message):
    page = post_move(signed_in, allocation, moves, version, back=url("table", allocation.term, allocation))
    assert message in text(page, "#messages")
    assert form_values(page, "#drop-form")["version"] == ["1"]
    assert sample.rooms_of(allocation) == sample.ROOMS


def test_the_way_back_never_leads_off_the_site(signed_in, term, allocation):
    page = post_move(signed_in, allocation, {"PHYS": "Hall"}, back="//elsewhere.example/")
    assert page.redirect_chain == [(url("allocation", term, allocation), 302)]


def test_the_csv_has_every_meeting_and_keeps_its_accents(signed_in, term, allocation):
    response = signed_in.get(url("export-csv", term, allocation))
    assert response.content.startswith(b"\xef\xbb\xbfclass,meeting,day,start,end,room,")
    assert response["Content-Disposition"] == 'attachment; filename="Sample-Draft.csv"'
    rows = rows_of(response)
    assert [rows[0][name] for name in ("name", "enrolled", "capacity", "profiles")] == ["Cálculo", "38", "40", "Year 1"]
    assert (len(rows), rows[-1]["room"]) == (9, "")


def test_a_filtered_view_exports_with_semicolons(signed_in, term, allocation):
    page = soup(signed_in.get(url("by-profile", term, allocation), {"profile": "Year 2", "resource": "lab"}))
    response = signed_in.get(page.select("#export-view a")[1]["href"])
    assert [row["class"] for row in rows_of(response, ";")] == ["CHEM"]


def test_door_sheets_of_a_profile_are_those_of_its_rooms(signed_in, term, allocation):
    assert text(signed_in.get(url("door-sheets", term, allocation), {"profile": "Year 2"}), ".sheet h2") == "L1 S1"


def test_the_job_form_takes_a_preset_or_own_weights_and_a_double_click(signed_in, term):
    values = {**form_values(signed_in.get(url("job-new", term))), "weights": "preset3"}
    for _ in range(2):
        page = signed_in.post(url("job-new", term), values, follow=True)
    assert Job.objects.get().weights == PRESETS[2]
    assert "No worker is running" in text(page)
    gone_back = {**values, "weights": "custom", "crowding": 40, "method": "cga", "tournament": 4}
    signed_in.post(url("job-new", term), gone_back)
    assert (Job.objects.first().weights.crowding, Job.objects.first().cga_options["tournament"]) == (40, 4)


def test_a_failed_job_shows_its_reason(signed_in, term):
    submit(signed_in, url("job-new", term))
    Job.objects.update(state="failed", failure="out_of_memory", failure_detail="signal 9")
    assert "ran out of memory" in text(signed_in.get(url("job", term, Job.objects.get())))


def test_the_home_page_leads_from_step_to_step(signed_in, user):
    def next_step(term):
        return text(signed_in.get(url("term", term)), "#next-step h2")

    assert "Bring in your rooms" in text(submit(signed_in, url("term-new"), name="Empty"), "#next-step")
    term = sample.store(sample.PROBLEM, by=user)
    assert next_step(term) == "Give the classes their rooms"
    sample.allocate(term, {**sample.ROOMS, "PHYS": ["N1"]}, by=user)
    assert next_step(term) == "The allocation no longer matches the data"
    sample.allocate(term, {**sample.ROOMS, "PHYS": [""]}, by=user)
    assert next_step(term) == "Some meetings have no room"
    allocation = sample.allocate(term, sample.ROOMS, by=user)
    assert next_step(term) == "Review the allocation, then publish it"
    submit(signed_in, url("publish", term))
    assert next_step(term) == "The published timetable is up to date"
    post_move(signed_in, allocation, {"PHYS": "Hall"})
    assert next_step(term) == "“Draft” differs from what is published"
