from allocation.domain.data.terms import create_term
from allocation.domain.importing.applying import apply_import
from allocation.domain.importing.planning import plan_import
from allocation.formats.reading import Mapping
from allocation.models.terms import paper_slots
from solvers.problem import Class, Meeting, Problem, Room
from solvers.times import WeeklyTime
from tests import sample
from tests.api.conftest import TermClient
from tests.formats.reading import ROOMS, source
from tests.web.pages import soup, submit, text, url

AMERICAN = ["MWF 9:00-9:50"] * 3 + ["MWF 10:00-10:50"] * 3 + ["TR 9:30-10:45"] * 4 + ["TR 14:00-15:15", "F 14:00-17:00"]
FITTED = [[540, 590], [600, 650], [840, 915], [925, 1020]]


def imported(user, times, header="Schedule", **answers):
    term = create_term("Fall", by=user)
    classes = f"Class,Enrolled,{header}\n" + "".join(f"C{at},10,{time}\n" for at, time in enumerate(times))
    plan = plan_import(term, [source("rooms.csv", ROOMS), source("classes.csv", classes)], Mapping(answers=answers))
    apply_import(plan, by=user)
    term.refresh_from_db()
    return term, [question.key for question in plan.decisions]


def test_the_first_import_offers_the_slots_that_hold_most_meetings(user):
    term, asked = imported(user, AMERICAN)
    assert (asked, term.slots, term.days) == (["grid"], FITTED, [0, 1, 2, 3, 4])


def test_files_that_keep_to_the_terms_slots_leave_them(user):
    for times, header in ((["MWF 7:30-9:10"] * 8, "Schedule"), (["1-2", "16-17"] * 10, "Slots")):
        term, asked = imported(user, times, header)
        assert (asked, term.slots) == ([], paper_slots())


def test_the_settings_and_the_api_offer_them_later(signed_in, user):
    (first, _), (second, _) = (imported(user, AMERICAN, grid="keep") for _each in range(2))
    address = url("term-settings", first)
    assert "0% of the meetings keep to the slots below" in text(signed_in.get(address))
    submit(signed_in, address, fit_slots="")
    TermClient(user, second).send("patch", "", {"fit_slots": True}, expect=200)
    for term in (first, second):
        term.refresh_from_db()
        assert term.slots == FITTED
    assert not text(signed_in.get(address), "#fitted-slots")
    TermClient(user, create_term("Empty", by=user)).send("patch", "", {"fit_slots": True}, expect=400)


def test_a_board_is_as_long_as_its_day_and_as_wide_as_its_codes_need(signed_in, user):
    def board(code, day):
        times = (WeeklyTime(0, 570, 620), WeeklyTime(1, 570, 1210))
        term = sample.store(Problem((Room("A", 9),), (Class(code, 5, tuple(map(Meeting, times))),)), by=user)
        page = signed_in.get(url("allocation", term, sample.allocate(term, {code: ["A", "A"]}, by=user)), {"day": day})
        return soup(page).select_one(".board")["class"][1:]

    assert board("AMST-111-01", "mon") == ["a540", "z900", "w62"]
    assert board("AMST11101", "mon") == ["a540", "z900", "w88"]
    assert board("AMST-111-01", "tue") == ["a540", "z1260", "w48"]
