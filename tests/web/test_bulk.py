import re

from allocation.domain.data import joining
from allocation.domain.restoring.points import restore
from allocation.web.kinds import KINDS
from tests import sample
from tests.api.conftest import TermClient
from tests.web.pages import form_values, soup, submit, text, url
from tests.web.world import World


def confirm(client, address, preview):
    return client.post(address, form_values(preview) | {"confirm": [""]}, follow=True)


def test_all_that_match_get_a_need_from_one_form(signed_in, term, allocation):
    query = "?q=seminar&building=North"
    assert text(signed_in.get(url("classes", term) + query), "tbody th") == "EVEN ODD"
    address = f"{url('classes-bulk-change', term)}{query}&all=1"
    preview = submit(signed_in, address, needs_how="add", needs=[term.resource_set.get().pk], enrolled="hidden")
    assert text(preview, "tbody") == "Needs – lab EVEN, ODD"
    assert "ODD: N1 lacks lab." in text(preview, "#rooms_unsuited")
    assert form_values(signed_in.post(address, form_values(preview) | {"edit": ""}))["needs_how"] == ["add"]
    done = confirm(signed_in, address, preview)
    assert done.redirect_chain[-1][0] == url("classes", term) + query
    assert text(done, "#messages") == "Changed 2 classes. Undo this change"
    assert text(signed_in.get(url("classes", term), {"need": "lab"}), "tbody th") == "CHEM EVEN ODD PROG"


def test_a_row_that_comes_to_match_after_the_preview_is_shown_first(signed_in, term):
    address = f"{url('rooms-bulk-change', term)}?building=North&all=1"
    preview = submit(signed_in, address, keep_empty_how="set", keep_empty="yes")
    assert "Change 2 rooms? The rest of the 3 selected" in text(preview)
    submit(signed_in, url("rooms-add", term), code="N3", capacity=9, building_name="North")
    again = confirm(signed_in, address, preview)
    assert "nothing was saved" in text(again, "#messages")
    assert text(again, "tbody") == "Keep empty No Yes Hall, N1, N3"
    assert term.room_set.filter(keep_empty=True).count() == 1


def test_faults_are_shown_in_the_form(signed_in, term):
    address = f"{url('rooms-bulk-change', term)}?id={sample.room(term, 'N1').pk}"
    assert "Choose at least one thing" in text(submit(signed_in, address))
    assert "Give a value" in text(submit(signed_in, address, kind_how="set"), ".field-error")
    assert "less than or equal" in text(submit(signed_in, address, capacity_how="set", capacity=10**9), ".field-error")
    assert text(submit(signed_in, address, building_how="clear"), "tbody") == "Building North – N1"


def test_ticked_rows_are_deleted_but_not_another_terms(signed_in, term, user):
    foreign = sample.store(sample.PROBLEM, by=user).instructor_set.first()
    ticks = soup(signed_in.get(url("instructors", term))).select("[name=id]")
    address = f"{url('instructors-bulk-delete', term)}?id={foreign.pk}"
    assert "Nothing is selected" in text(signed_in.get(address, follow=True))
    address += "".join(f"&id={box['value']}" for box in ticks)
    assert "Classes that will lose these instructors 2 CALC, PHYS" in text(signed_in.get(address))
    assert "Deleted 2 instructors." in text(submit(signed_in, address))
    assert (term.instructor_set.count(), foreign.term.instructor_set.count()) == (0, 2)


def test_the_overview_counts_joined_classes_as_the_list_does(signed_in, term, user):
    add = {"meetings-0-day": 4, "meetings-0-start": "14", "meetings-0-end": "18"}
    submit(signed_in, url("classes-add", term), add, code="TWIN", enrolled=0)
    joining.join(*term.courseclass_set.filter(enrolled=0), by=user)
    overview = text(signed_in.get(url("term", term)))
    assert "9 classes , 2 of them joined" in overview
    assert "2 classes have no students" in overview
    assert text(signed_in.get(url("classes", term), {"state": "no_students"}), "h1") == "Classes 2 of 9"


def test_every_list_has_a_heading_for_each_cell(signed_in, allocation, user):
    World(allocation, user)
    for kind in KINDS:
        head, row = soup(signed_in.get(url(kind.slug, allocation.term))).select("tr")[:2]
        assert head.select("[data-whole-page]"), kind.slug
        assert len(head.select("th, td")) == len(row.select("th, td")), kind.slug
        page = signed_in.get(url(f"{kind.slug}-bulk-delete", allocation.term), {"all": 1})
        assert re.match(r"Delete \d+ [a-z]|What you selected is in use", text(page, "h1")), kind.slug


def test_a_filter_that_matches_nothing_says_so_and_stays_in_view(signed_in, term):
    page = signed_in.get(url("classes", term), {"department": "Gone"})
    assert "Nothing matches these filters" in text(page)
    assert text(page, "option[selected]") == "Department: Gone"


def test_a_rooms_whole_name_finds_its_classes(signed_in, term, allocation):
    def found(typed):
        return text(signed_in.get(url("classes", term), {"q": typed}), "tbody th")

    assert [found(typed) for typed in (" n1 ", "L1", "L1/L2", "L1/")] == ["CALC EVEN ODD SAT", "CHEM", "PROG", ""]
    page = signed_in.get(url("classes-bulk-delete", term), {"q": "N1", "all": 1})
    assert text(page, "h1") == "Delete 4 classes?"


def test_deleting_a_first_class_says_who_keeps_its_meetings(signed_in, term, user):
    times = {"meetings-0-day": 0, "meetings-0-start": "9", "meetings-0-end": "11"}
    submit(signed_in, url("classes-add", term), times, code="TWIN", enrolled=3)
    lead, twin = (term.courseclass_set.get(code=code) for code in ("PHYS", "TWIN"))
    joining.join(lead, twin, by=user)
    for address in (f"{url('classes-bulk-delete', term)}?id={lead.pk}", url("classes-delete", term, lead.pk)):
        page = text(signed_in.get(address))
        assert "keep the meetings and their rooms, with fewer students 1 TWIN" in page and "in use" not in page


def test_a_new_instructor_is_added_only_when_the_change_is_confirmed(signed_in, term, user):
    address = f"{url('classes-bulk-change', term)}?q=seminar&all=1"
    known = set(term.instructor_set.values_list("name", flat=True))
    preview = submit(signed_in, address, instructors_how="set", typed_instructors=" Zoë Ray \ninstructor 2\nZOË RAY")
    assert text(preview, "#instructors_added").endswith("Zoë Ray") and term.instructor_set.count() == len(known)
    confirm(signed_in, address, preview)
    assert {one.name for one in term.courseclass_set.get(code="ODD").instructors.all()} == {"Instructor 2", "Zoë Ray"}
    history = text(signed_in.get(url("history", term)))
    assert "Classes EVEN, ODD" in history and "Before changing classes EVEN, ODD" in history
    restore(term.restorepoint_set.first(), by=user)
    assert set(term.instructor_set.values_list("name", flat=True)) == known
    api, body = TermClient(user, term), {"all": True, "add": {"instructors": ["Al", term.instructor_set.first().pk]}}
    assert api.post("classes/bulk-change/", body, expect=200)["effects"][0]["lines"] == ["Al"]
    for how, name in (("remove", "Al"), ("add", " "), ("add", "x" * 999), ("add", "\0"), ("add", 10**9), ("add", True)):
        api.post("classes/bulk-change/", {"all": True, how: {"instructors": [name]}}, expect=400)
