"""The reports' pages, files and routes, and their targets. tests/domain checks the figures."""

import csv
import io
from dataclasses import replace

import openpyxl
import pytest
from django.utils import translation

from allocation.domain.data.terms import copy_term
from allocation.domain.reporting.collection import REPORTS
from allocation.domain.reporting.targets import Pattern, Targets, set_targets, targets_of
from allocation.domain.restoring import points
from allocation.domain.restoring.preview import preview_restore
from allocation.formats.cells import sheet_title
from allocation.models import RestorePoint
from allocation.web.forms.targets import PatternsField
from solvers.clock_face import showing
from solvers.problem import Class, Meeting, Problem, Profile, Room
from solvers.times import WeeklyTime
from tests import sample
from tests.web.pages import soup, submit, text, url
from tests.web.test_text_stays_text import NASTY


def test_a_table_sorts_and_downloads_in_that_order(signed_in, term, allocation):
    page = signed_in.get(url("report", term, allocation, "rooms"), {"sort": "-fill"})
    assert text(page, "tbody th") == "L1/L2 L2 L1 N1 S1 Hall N2"
    assert "half of the term counts half" in text(page, "#definitions")
    link = soup(page).find("a", string=lambda label: label and "semicolons" in label, href=lambda to: "reports" in to)
    rows = list(csv.reader(io.StringIO(signed_in.get(link["href"]).content.decode("utf-8-sig")), delimiter=";"))
    assert [row[0] for row in rows[1:-1]] == text(page, "tbody th").split()
    assert rows[1][:6] == ["L1/L2", "South", "50", "1,7", "", "90,0"]
    assert signed_in.get(url("report", term, allocation, "absent")).status_code == 404


def test_names_stay_text_in_every_table(signed_in, user):
    other, odd = f"{NASTY}2", WeeklyTime(0, 491, 590)
    klass = Class(NASTY, 5, (Meeting(odd), Meeting(sample.WED_8)), NASTY, (NASTY,), (NASTY,), department=NASTY)
    rooms = (Room(NASTY, 9, NASTY, kind=NASTY), Room(other, 9))
    term = sample.store(Problem(rooms, (klass, replace(klass, id=other)), (Profile(NASTY),)), by=user)
    allocation = sample.allocate(term, {NASTY: [NASTY, other]}, by=user, name=NASTY)
    for name in REPORTS:
        page = signed_in.get(url("report", term, allocation, name))
        assert not soup(page).select("mark, [onfocus]")
        assert (NASTY in text(page, ".report")) == (name not in ("sizes", "hours", "peak-demand"))
        content = signed_in.get(url("report-csv", term, allocation, name)).content.decode("utf-8-sig")
        assert not [cell for row in csv.reader(io.StringIO(content)) for cell in row if cell.startswith("=")]
    book = openpyxl.load_workbook(io.BytesIO(signed_in.get(url("reports-xlsx", term, allocation)).content))
    assert (len(book.sheetnames), book["By room"]["A3"].value, book["By room"]["C3"].value) == (14, NASTY, 9)
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]


@pytest.mark.parametrize("language", ["en", "pt-br"])
def test_each_report_can_name_a_sheet_of_its_own(language):
    with translation.override(language):
        labels = [str(report.label) for report in REPORTS.values()]
    assert sorted(set(map(sheet_title, labels))) == sorted(labels)


@pytest.mark.parametrize(("language", "twelve_hours"), [("en", False), ("en", True), ("pt-br", False)])
def test_patterns_are_read_back_as_they_are_shown(language, twelve_hours):
    field, patterns = PatternsField(), (Pattern(tuple(range(7)), 690, 770), Pattern((1, 3), 840, 920))
    patterns += (Pattern((0,), 540, 590), Pattern((0,), 720, 770), Pattern((4,), 1380, 1440), Pattern((4,), 0, 30))
    with translation.override(language), showing(twelve_hours=twelve_hours):
        assert field.clean(field.prepare_value(patterns)) == patterns


def test_targets_are_set_kept_in_a_copy_and_restored(signed_in, term, allocation, user):
    point = points.keep_point(term, user, RestorePoint.Reason.BULK_CHANGE, "targets")
    for line in ("Mon-Fri 9-10", "Mon 10-9", "Funday 9-10", "9-10"):
        assert f"Cannot read “{line}”" in text(submit(signed_in, url("targets", term), patterns=line))
    assert "at least one day" in text(submit(signed_in, url("targets", term), days=[]))
    revision, typed = term.revision, "MWF 8:10-9:50\nTTh 2:20-4:00 PM"
    submit(signed_in, url("targets", term), hours="5.5", fill="65", days=[1], end="17", patterns=typed)
    term.refresh_from_db()
    expected = Targets(5.5, 65, Pattern((1,), 540, 1020), (Pattern((0, 2, 4), 490, 590), Pattern((1, 3), 860, 960)))
    assert (targets_of(term), term.revision) == (expected, revision)
    page = signed_in.get(url("report", term, allocation, "off-pattern"))
    assert text(page, "tbody th") == "EVEN ODD PHYS SAT"
    assert targets_of(copy_term(term, "Next", by=user, with_classes=False)) == expected
    assert "Target seat fill: 65% → 60%" in preview_restore(point).differences[0].details


def test_the_api_gives_targets_and_tables(signed_in, term, allocation, user):
    set_targets(term, Targets(fill=50), by=user)
    targets, table = (
        f"/api/v1/terms/{term.pk}/{end}" for end in ("targets/", f"allocations/{allocation.pk}/report-tables/")
    )
    pattern = {"days": ["mon", "wed"], "start": "08:10", "end": "09:50"}
    signed_in.patch(targets, {"hours": 8, "patterns": [pattern]}, "application/json")
    prime = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "09:00", "end": "15:00"}
    assert signed_in.get(targets).json() == {"hours": 8, "fill": 50, "prime_time": prime, "patterns": [pattern]}
    for wrong in ({"hours": 0}, {"fill": "60"}, {"prime_time": {"days": ["mon"]}}, {"patterns": [{"end": "09:00"}]}):
        assert signed_in.patch(targets, wrong, "application/json").status_code == 400
    north = signed_in.get(f"{table}buildings/", {"sort": "-hours"}).json()["rows"][0]
    assert (north["building"], north["hours"], north["rooms_on_target"]) == ("North", 2.7, 1)
    odd = signed_in.get(f"{table}off-pattern/", {"sort": "start"}).json()["rows"][0]
    assert (odd["class"], odd["days"], odd["start"]) == ("SAT", ["sat"], "07:00")
    assert signed_in.get(f"{table}rooms/csv/", {"sort": "colour"}).status_code == 400


def test_a_full_door_sheet_lists_every_meeting_of_each_day_in_order(signed_in, user):
    times = [WeeklyTime(0, 1200 - 30 * number, 1260 - 30 * number, frozenset({number % 6 + 1})) for number in range(12)]
    term = sample.store(Problem((Room("A", 9),), (Class("X", 5, tuple(map(Meeting, times))),)), by=user)
    page = signed_in.get(url("door-sheets", term, sample.allocate(term, {"X": ["A"] * 12}, by=user)))
    assert text(page, ".dense .hours").split() == [str(time).split()[1] for time in reversed(times)]
