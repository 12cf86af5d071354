"""The office's rules and meetings held elsewhere, as the workbench's pages and the API show them."""

from dataclasses import replace

import pytest

from allocation import models
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.jobs import lifecycle
from allocation.domain.jobs.job_result import out_of_date
from allocation.domain.locking import changing
from allocation.domain.names import building_title
from allocation.domain.timetables import allocations, publishing
from allocation.domain.timetables.timetable import timetable_of
from solvers.policy.rule import Effect, OfficeRule
from solvers.problem import Class, Meeting, Problem, Room
from solvers.times import WeeklyTime
from tests import sample
from tests.api.conftest import TermClient
from tests.web.pages import form_values, soup, submit, text, url

NINE, TEN, TUESDAY = WeeklyTime(0, 540, 600), WeeklyTime(0, 600, 660), WeeklyTime(1, 540, 600)
RULES = (
    OfficeRule(Effect.USE, {"department": ("Economics",)}, {"building": ("North",)}, cost=300),
    OfficeRule(Effect.RESERVE, {"department": ("Music",)}, {"id": ("S1",)}, cost=100, during=(NINE,)),
    OfficeRule(Effect.BACK_TO_BACK, minutes=10, same="building", cost=30),
    OfficeRule(Effect.AVOID, {"department": ("Economics",)}, {"id": ("S2",)}),
    OfficeRule(Effect.FIRST, {"department": ("Economics",)}),
    OfficeRule(Effect.USE, {"course": ("E1",)}, {"id": ("N1",)}, cost=10, learnt="course-room:E1"),
    OfficeRule(Effect.USE, {"course": ("M1",)}, {"id": ("S2",)}, cost=10, learnt="course-room:M1"),
)
PROBLEM = Problem(
    name="Office",
    rooms=(Room("N1", 40, "North"), Room("S1", 40, "South"), Room("S2", 20, "South")),
    classes=(
        Class("ECON", 20, (Meeting(NINE),), instructors=("Ada",), department="Economics", course="E1", kind="lecture"),
        Class("MUSI", 20, (Meeting(TEN),), instructors=("Ada",), department="Music", course="M1"),
        Class("WARD", 10, (Meeting(NINE, elsewhere="City Hospital"), Meeting(TUESDAY)), instructors=("Bo",)),
    ),
    rules=RULES,
)
ROOMS = {"ECON": ["S1"], "MUSI": ["N1"], "WARD": ["", "S2"]}
HOME = "Economics prefers North, firmly"


@pytest.fixture
def term(user):
    return sample.store(PROBLEM, by=user)


@pytest.fixture
def allocation(term, user):
    return sample.allocate(term, ROOMS, by=user)


@pytest.fixture
def api(user, term):
    return TermClient(user, term)


def rows(response, selector):
    return [
        [" ".join(cell.get_text(" ").split()) for cell in row.select("th, td")]
        for row in soup(response).select(selector)
    ]


def edit_rule(term, position, **changes):
    row = term.rule_set.all()[position]
    row.rule = replace(row.rule, **changes)
    with changing(term):
        row.save()


def finish(term, user, assignment, **request):
    job = lifecycle.start_job(term, lifecycle.JobRequest(**request), by=user)
    lifecycle.end_job(job, models.Job.State.DONE, only_if={}, best=assignment, cost=0, unplaced=0)
    return models.Job.objects.get(pk=job.pk)


def test_unmet_wishes_are_listed_by_rule_and_department_and_lead_to_their_meetings(signed_in, term, allocation):
    page = signed_in.get(url("unmet-wishes", term, allocation))
    assert "Wishes 450 2 meetings miss a wish of yours" in text(page, ".cost-strip")
    listed = rows(page, "#by-rule tbody tr")
    assert [row[1:] for row in listed] == [
        ["1", "1 meeting", "300"],
        ["1", "1 meeting", "100"],
        ["1", "2 meetings", "30"],
        ["2", "2 meetings", "20"],
    ]
    assert listed[0][0] == f"{HOME} ECON"
    assert soup(page).select_one("#by-rule a")["href"] == url("rules-edit", term, term.rule_set.first())
    assert rows(page, "#by-department tbody tr") == [
        ["Economics", "4", "1 of 1", "440"],
        ["Music", "2", "1 of 1", "40"],
    ]
    reached = [
        [row[0] for row in rows(signed_in.get(link["href"]), "#grid tbody tr")]
        for link in soup(page).select("td.number a")
    ]
    assert reached == [["ECON"], ["ECON"], ["ECON", "MUSI"], ["ECON", "MUSI"], ["ECON"], ["MUSI"]]


def test_the_api_lists_the_same(api, term, allocation):
    path, econ = f"allocations/{allocation.pk}/", sample.meeting(term, "ECON").pk
    found = api.get(f"{path}unmet-wishes/")
    first = {"rule": term.rule_set.first().pk, "habit": "", "sentence": HOME, "count": 1, "cost": 300}
    assert found["by_rule"][0] == first | {"meetings": [econ]}
    assert [(row["department"], row["cost"]) for row in found["by_department"]] == [("Economics", 440), ("Music", 40)]
    standing = api.get(path)["standing"]
    assert (standing["terms"][-1]["term"], standing["terms"][-1]["cost"], standing["elsewhere"]) == ("rules", 450, 1)
    assert [one["id"] for one in api.get(f"{path}meetings/", rule=first["rule"])["results"]] == [econ]
    assert [one["class_code"] for one in api.get(f"{path}meetings/", no_department=True)["results"]] == ["WARD"] * 2


def test_a_meeting_has_its_rules_and_a_move_names_those_that_it_changes(api, signed_in, term, allocation):
    key, rules = sample.meeting(term, "ECON").pk, list(term.rule_set.values_list("pk", flat=True))
    found = api.get(f"allocations/{allocation.pk}/meetings/{key}/suggestions/")
    standings = {rules.index(one["rule"]): one["standing"] for one in found["rules"]}
    assert standings == {0: "unmet", 1: "unmet", 2: "unmet", 3: "met", 4: "applies", 5: "unmet"}
    [move] = found["suggestions"]
    assert [(rules.index(one["rule"]), one["change"]) for one in move["wishes"]] == [(0, -1), (1, -1), (2, -1), (5, -1)]
    panel = signed_in.get(url("panel", term, allocation, key))
    assert "Department Economics Kind lecture" in text(panel, ".facts-list")
    assert "with MUSI (Monday 10:00–11:00)" in text(panel, "#bearing")
    assert f"Meets “{HOME}”" in text(panel, ".option") and "” and " in text(panel, ".option")
    assert "S2 is against the rule “Economics must not use room S2”" in text(panel, "#exception")
    assert HOME in signed_in.get(url("fit", term, allocation, key)).json()["rooms"][0]["wishes"][0]


def test_the_headline_counts_meetings_and_keeps_learnt_wishes_apart(api, signed_in, term, allocation):
    edit_rule(term, 2, learnt="teaching:building", evidence=(9, 10))
    assert "1 meeting misses a wish of yours, 1 more only a learnt one" in text(signed_in.get(url("term", term)))
    standing = api.get(f"allocations/{allocation.pk}/")["standing"]
    assert (standing["unmet_wishes"], standing["meetings_missing"]) == (5, {"own": 1, "only_learnt": 1})


def test_an_imported_allocation_was_made_with_no_wishes_and_is_not_out_of_date(api, allocation, user):
    allocation.origin = models.Allocation.Origin.IMPORTED
    allocation.save()
    for one in (allocation, allocations.duplicate(allocation, by=user)):
        assert not api.get(f"allocations/{one.pk}/")["wishes_changed"]


def test_an_update_of_imported_rooms_is_out_of_date_only_once_a_wish_changes(api, signed_in, term, allocation, user):
    allocation.origin = models.Allocation.Origin.IMPORTED
    allocation.save()
    first = finish(term, user, [1, 0, -1, 2], based_on=allocation, keep_close=True)
    assert "This job updates “Draft”." in text(signed_in.get(url("job", term, first)), "#purpose")
    second = finish(term, user, [1, 0, -1, 2], based_on=first.allocation, classes=["MUSI"])
    assert "again: 1 meeting." in text(signed_in.get(url("job", term, second)), "#purpose")
    addresses = [f"allocations/{job.allocation_id}/" for job in (first, second)]
    assert [api.get(address)["wishes_changed"] for address in addresses] == [False, False]
    edit_rule(term, 0, cost=900)
    assert [api.get(address)["wishes_changed"] for address in addresses] == [True, True]


def test_a_free_room_has_learnt_wishes_in_a_few_words(signed_in, user):
    learnt = {"cost": 100, "learnt": "owner:S1", "evidence": (9, 10)}
    rules = (
        OfficeRule(Effect.RESERVE, {"department": ("Music",)}, {"id": ("S1",)}, **learnt),
        OfficeRule(Effect.AVOID, {}, {"id": ("S2",)}, **learnt),
        OfficeRule(Effect.RESERVE, {"department": ("Music", "Economics")}, {"building": ("South",)}, **learnt),
        OfficeRule(Effect.RESERVE, {"department": ("Music",)}, {"id": ("N1",)}, cost=300),
    )
    term = sample.store(replace(PROBLEM, rules=rules), by=user)
    address = url("free-rooms", term, sample.allocate(term, ROOMS, by=user))
    page = signed_in.get(address, {"day": 4, "start": "9:00", "end": "10:00"})
    assert {row[0]: row[-1] for row in rows(page, "#found tbody tr")} == {
        "N1": "Music has first call on room N1, firmly",
        "S1": "Mostly used by Music",
        "S2": "Seldom used for classes",
    }


def test_the_tray_names_a_class_once_for_the_days_with_the_same_fault(signed_in, user):
    meetings = tuple(Meeting(replace(NINE, day=day)) for day in (0, 2, 4))
    classes = Class("A", 20, meetings), Class("B", 20, meetings[:2]), Class("C", 30, meetings)
    term = sample.store(Problem(PROBLEM.rooms, classes), by=user)
    allocation = sample.allocate(term, {"A": ["N1"] * 3, "B": ["N1"] * 2, "C": ["S2"] * 3}, by=user)
    items = soup(signed_in.get(url("allocation", term, allocation))).select("#broken .tray-item")
    assert [(item.b.text, [link.text.split()[-1] for link in item.select("a")]) for item in items] == [
        ("A", ["Monday", "Wednesday"]),
        ("B", ["Monday", "Wednesday"]),
        ("C", ["Monday", "Wednesday", "Friday"]),
    ]
    assert "N1 is taken by B." in items[0].text


def test_only_a_building_that_has_no_word_for_a_name_is_called_one():
    titles = [building_title(name) for name in ("4", "B2", "CT", "III", "Barrett", "Bloco 3", "本館")]
    assert titles == ["Building 4", "Building B2", "Building CT", "Building III", "Barrett", "Bloco 3", "本館"]


def test_a_swap_says_to_whom_it_passes_a_breach(signed_in, user):
    classes = tuple(Class(code, 20, (Meeting(NINE),), department="Economics") for code in ("A", "B"))
    term = sample.store(Problem(PROBLEM.rooms[:2], classes, rules=RULES[:1]), by=user)
    allocation, key = sample.allocate(term, {"A": ["S1"], "B": ["N1"]}, by=user), sample.meeting(term, "A").pk
    panel = signed_in.get(url("panel", term, allocation, key))
    assert f"Passes the breach of “{HOME}” on to B" in text(panel, ".option")
    [swap] = TermClient(user, term).get(f"allocations/{allocation.pk}/meetings/{key}/suggestions/")["suggestions"]
    assert (swap["wishes"], [one["classes"] for one in swap["passed_on"]]) == ([], [["B"]])


def test_a_partial_job_names_what_it_moved_outside_the_part(api, signed_in, term, user):
    broken = sample.allocate(term, ROOMS | {"ECON": ["S2"]}, by=user)
    job = finish(term, user, [0, 1, -1, 2], based_on=broken, classes=["MUSI"])
    [moved] = api.get(f"jobs/{job.pk}/")["moved_outside_part"]
    assert (moved["old_room"], moved["new_room"]) == ("S2", "N1") and "must not use" in moved["reason"]
    assert "ECON (Monday 09:00–10:00) moved from S2 to N1" in text(
        signed_in.get(url("job", term, job)), "#outside-part"
    )


def test_a_partial_job_says_what_it_was_not_asked_to_place(signed_in, term, user):
    gaps = sample.allocate(term, ROOMS | {"ECON": [""], "MUSI": [""]}, by=user)
    job = finish(term, user, [-1, -1, -1, 2], based_on=gaps, classes=["MUSI"])
    assert text(signed_in.get(url("job", term, job)), "#left-outside").startswith("1 is outside the chosen part")


def test_a_department_is_renamed_on_its_page_and_in_the_api(api, signed_in, term):
    page = submit(signed_in, url("rules-rename", term), old="Economics", new="ECO")
    assert "ECO prefers North" in text(page)
    body = {"what": "department", "old": "ECO", "new": "Music"}
    api.post("rules/rename/", body, expect=400)
    assert api.post("rules/rename/", body | {"merge": True}) == {"name": "Music", "items": 1, "rules": 3}


def test_an_untouched_new_rule_is_not_saved(signed_in, term):
    assert "asks for nothing yet" in text(submit(signed_in, url("rules-add", term)))
    assert term.rule_set.count() == len(RULES)


def test_a_free_room_says_for_whom_it_is_reserved_at_that_time(api, signed_in, term, user):
    empty = sample.allocate(term, {}, by=user)
    asked = {"day": "mon", "start": "09:00", "end": "10:00"}
    found = api.get(f"allocations/{empty.pk}/free-rooms/", **asked)["results"]
    assert [(room["code"], len(room["rules"])) for room in found] == [("S2", 0), ("N1", 0), ("S1", 1)]
    later = api.get(f"allocations/{empty.pk}/free-rooms/", **asked | {"day": "tue"})["results"]
    assert not any(room["rules"] for room in later)
    assert "Music has first call" in text(signed_in.get(url("free-rooms", term, empty), asked | {"day": 0}), "#found")


def test_a_meeting_held_elsewhere_keeps_its_place_and_never_lacks_a_room(api, signed_in, term, allocation, user):
    key = sample.meeting(term, "WARD").pk
    allocation.refresh_from_db()
    publishing.publish(allocation, by=user, seen_version=allocation.version)
    public = url("public-timetable", term.public_key)
    for address in (
        url("table", term, allocation) + "?q=hospital",
        url("by-instructor", term, allocation) + "?instructor=Bo",
        url("panel", term, allocation, key),
        url("public", term.public_key) + "?kind=place",
        f"{public}?class=WARD",
        f"{public}?room=City+Hospital",
    ):
        shown = soup(signed_in.get(address))
        assert "City Hospital" in shown.get_text() and not shown.find(string=["No room", "No room yet"]), address
        assert all(link.has_attr("data-fixed") for link in shown.select(f'[data-meeting="{key}"]'))
    assert "Hospital" not in text(signed_in.get(url("public", term.public_key)))
    assert "1 meeting is held elsewhere" in text(signed_in.get(url("term", term)))
    path = f"allocations/{allocation.pk}/meetings/"
    assert api.get(path, state="unplaced")["results"] == []
    assert [(one["room"], one["elsewhere"]) for one in api.get(path, state="elsewhere")["results"]] == [
        (None, "City Hospital")
    ]
    with changing(term):
        models.Meeting.objects.filter(pk=key).update(elsewhere="Clinic")
    assert rows(signed_in.get(url("publish", term)), "#differences tbody tr")[0][2:] == ["City Hospital", "Clinic"]


def test_a_published_version_holds_no_rules_and_outlives_changes_to_them(term, allocation, user):
    publication = publishing.publish(allocation, by=user, seen_version=allocation.version)
    assert Snapshot.thaw(publication.snapshot).problem.rules == ()
    edit_rule(term, 0, cost=30)
    with changing(term):
        term.courseclass_set.update(department="Law", course="L1", kind="lab")
        term.room_set.update(kind="lab")
    assert publishing.is_published_as(publication, timetable_of(allocation))


def test_only_allocating_again_applies_a_changed_wish(signed_in, term, allocation, user):
    def is_told(one):
        return bool(soup(signed_in.get(url("allocation", term, one))).select("#wishes-changed"))

    rooms = timetable_of(allocation).assignment
    job = finish(term, user, rooms)
    edit_rule(term, 0, note="Asked for by the dean")
    assert not is_told(job.allocation) and out_of_date(job) == []
    assert not is_told(allocations.duplicate(job.allocation, by=user))
    edit_rule(term, 0, cost=30)
    assert out_of_date(job) == [
        "New or changed rules: “Economics prefers North, mildly”.",
        f"Rules that no longer apply: “{HOME}”.",
    ]
    for page, notice in ((url("job", term, job), "#out-of-date"), (url("term", term), "#wishes-changed")):
        form = form_values(signed_in.get(soup(signed_in.get(page)).select_one(f"{notice} a")["href"]))
        assert form["based_on"] != [""] and "keep_close" not in form
    assert is_told(job.allocation)
    assert is_told(finish(term, user, rooms, based_on=job.allocation, keep_close=True).allocation)
    assert not is_told(finish(term, user, rooms, based_on=job.allocation).allocation)


def test_what_has_no_data_is_not_measured_and_decides_no_comparison(api, signed_in, user):
    term = sample.store(replace(PROBLEM, name="Bare", rules=()), by=user)
    assert "will ignore" in text(signed_in.get(url("job-new", term)), "#no-rules")
    loose, tight = (
        sample.allocate(term, rooms, by=user) for rooms in (ROOMS, ROOMS | {"ECON": ["S2"], "MUSI": ["S2"]})
    )
    strip = text(signed_in.get(url("allocation", term, tight)), ".cost-strip")
    assert strip.count("Not measured") == 4 and "Give distances" in strip and "No walking" not in strip
    page = signed_in.get(url("compare", term), {"first": loose.pk, "second": tight.pk})
    assert "Nothing in the data says where a class belongs" in text(page, "#cautions")
    assert not soup(page).select(".better, .worse")
    assert [row[1:] for row in rows(page, "#facts tbody tr")[1:]] == [
        ["50%", "83%"],
        ["0 of 3 (0%)", "2 of 3 (67%)"],
        ["1", "0"],
    ]
    assert text(page, "#likeness dd") == "2 of 3 (67%) 1 of 3 (33%)"


@pytest.mark.parametrize(
    ("rooms", "caution"),
    [({"ECON": ["N1"]}, ""), ({"ECON": [""]}, "different numbers"), ({"ECON": ["S2"]}, "breaks more hard rules")],
)
def test_cheaper_is_better_only_between_equals(api, signed_in, term, allocation, user, rooms, caution):
    cheaper = sample.allocate(term, ROOMS | rooms, by=user)
    found = api.get(f"allocations/{cheaper.pk}/compare/", other=allocation.pk)
    assert found["second"]["cost"] < found["first"]["cost"]
    assert [caution in one for one in found["cautions"]] == [True] * bool(caution)
    page = signed_in.get(url("compare", term), {"first": allocation.pk, "second": cheaper.pk})
    assert bool(soup(page).select("tfoot .better")) == (not caution)
