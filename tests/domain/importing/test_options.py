"""The clock and the reports' targets travel in the term workbook."""

import pytest

from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import create_term
from allocation.domain.reporting.targets import Pattern, Targets, set_targets, targets_of
from allocation.domain.timetables.exports import term_file
from allocation.formats.cells import write_xlsx
from allocation.formats.workbook import write_workbook
from allocation.models import Term
from tests.domain.importing.spring import bring
from tests.domain.importing.test_importing import plan

OURS = Targets(32.5, 70, Pattern((1, 6), 600, 1440), (Pattern((0, 2, 4), 540, 590), Pattern((1,), 0, 75)))


def options(term):
    term.refresh_from_db()
    return term.twelve_hour_clock, targets_of(term)


@pytest.fixture
def term(term, user):
    Term.objects.filter(pk=term.pk).update(twelve_hour_clock=True)
    set_targets(term, OURS, by=user)
    return term


def test_another_term_takes_them_once_and_later_edits_stay(term, user):
    workbook, other = term_file(term, "xlsx").content, create_term("Other", by=user)
    planned = bring(other, book=workbook)
    assert options(other) == (True, OURS)
    assert {"12-hour clock: no → yes", "Target seat fill: 60% → 70%"} <= set(planned.differences[-1].details)
    set_targets(other, Targets(), by=user)
    assert not bring(other, book=workbook).differences
    assert options(other) == (True, Targets())


def test_a_workbook_changes_only_what_it_states(term):
    for workbook in (term_file(term, "xlsx").content, write_workbook(extract(term).record)):
        assert not bring(term, book=workbook).differences
    rows = [("Option", "Value"), ("Clock", 24), ("Target seat fill", ""), ("Standard patterns", "none")]
    bring(term, book=write_xlsx({"Options": rows}))
    assert options(term) == (False, Targets(OURS.hours, OURS.fill, OURS.prime_time))


def test_each_faulty_option_is_named(term):
    rows = [("Clock", 13), ("Target seat fill", 0.6), ("Target hours a week", 169), ("Prime time", "mon 15:00-9:00")]
    rows += [("Standard patterns", "mon 9:00-9:50; someday 9:00-9:50"), ("Colour", "red")]
    planned = plan(term, book=write_xlsx({"Options": [("Option", "Value"), *rows]}))
    assert [issue.row for issue in planned.reading.errors] == [2, 3, 4, 5, 6, 7]
