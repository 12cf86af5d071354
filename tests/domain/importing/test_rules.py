"""Rules that come in files, through any sequence of imports and edits."""

import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from allocation.domain.data.extraction import extract
from allocation.domain.importing.applying import apply_import
from allocation.domain.importing.planning import plan_import
from allocation.domain.locking import changing
from allocation.formats.instance import write_instance
from allocation.formats.reading import Mapping, Source, read_files
from allocation.formats.rules_file import rule_to_json, write_rules
from allocation.formats.workbook import write_workbook
from allocation.models import Rule
from solvers.policy.rule import Effect, OfficeRule, Review
from solvers.policy.wording import sentence
from solvers.times import WeeklyTime

LABS = OfficeRule(Effect.USE, {"kind": ("lab",)}, {"kind": ("lab",)})
NORTH = OfficeRule(Effect.USE, {"department": ("ECON",)}, {"building": ("North",)}, cost=100)
FIRST = OfficeRule(Effect.FIRST, {"department": ("LAW",)})
DEARER = replace(NORTH, cost=300)


def rules(term):
    term.refresh_from_db()
    return list(extract(term).problem.rules)


def bring(term, content, **answers):
    plan = plan_import(term, [Source("file", content)], Mapping(answers=answers))
    apply_import(plan, by=None)
    return plan


def by_hand(term, *wanted):
    with changing(term):
        Rule.objects.filter(term=term).delete()
        Rule.objects.bulk_create(Rule(term=term, definition=rule_to_json(rule)) for rule in wanted)


def whole(term, write, *stated):
    record = extract(term).record
    return write(replace(record, problem=replace(record.problem, rules=stated)))


def changed_workbook(term, change):
    book = load_workbook(io.BytesIO(write_workbook(extract(term).record)))
    change(book)
    book.save(out := io.BytesIO())
    return out.getvalue()


def test_rules_files_add_up_and_never_count_twice(term):
    [added] = bring(term, write_rules([LABS])).differences
    assert (added.kind, added.name, added.action) == ("rule", sentence(LABS), "added")
    bring(term, write_rules([NORTH]))
    assert not bring(term, write_rules([LABS, NORTH])).changes_something
    plan = bring(term, write_rules([DEARER]))
    assert [difference.action for difference in plan.differences] == ["removed", "added"]
    assert rules(term) == [LABS, DEARER]


def test_a_rules_file_asks_before_a_wish_replaces_a_hard_rule_made_by_hand(term):
    by_hand(term, hard := replace(NORTH, cost=None))
    plan = bring(term, write_rules([NORTH]))
    assert rules(term) == [hard, NORTH]
    assert [question.key for question in plan.decisions] == ["absent_rules"]


def test_a_file_changes_the_cost_of_a_rule_that_it_did_not_bring(term):
    by_hand(term, LABS, NORTH)
    plan = bring(term, write_rules([DEARER]))
    assert rules(term) == [LABS, DEARER] and not plan.decisions


@pytest.mark.parametrize(
    "edit",
    [
        {"rooms": {"building": ("South",)}},
        {"classes": {"department": ("ECON", "LAW")}},
        {"classes": {"department": ("econ",)}},
        {"effect": Effect.AVOID},
        {"during": (WeeklyTime(0, 480, 720),)},
    ],
)
def test_the_user_is_asked_about_what_may_be_a_rules_earlier_version(term, edit):
    other, edited = replace(NORTH, classes={"department": ("ART",)}), replace(NORTH, **edit)
    bring(term, write_rules([NORTH, other, FIRST]))
    [question] = plan_import(term, [Source("file", write_rules([edited]))]).decisions
    assert question.answer == "keep" and f"({sentence(NORTH)})" in question.text
    bring(term, write_rules([edited]), absent_rules="remove")
    assert rules(term) == [other, FIRST, edited]


@pytest.mark.parametrize("edit", [[], [DEARER]], ids=["deleted", "edited"])
def test_an_edit_holds_whatever_is_imported_in_between_unless_the_files_should_win(term, edit):
    bring(term, write_rules([NORTH]))
    by_hand(term, *edit)
    bring(term, whole(term, write_workbook, *edit))
    bring(term, write_rules([NORTH]))
    assert rules(term) == edit
    bring(term, write_rules([NORTH]), rule_edits="overwrite")
    assert rules(term) == [NORTH]


def test_a_refused_rule_is_not_brought_back_by_learning_from_a_file(term):
    learnt = replace(NORTH, learnt="building:ECON", evidence=(8, 9))
    by_hand(term, refused := replace(learnt, active=False, review=Review.REFUSED))
    bring(term, write_rules([replace(learnt, evidence=(9, 9))]))
    assert rules(term) == [refused]


@pytest.mark.parametrize("write", [write_workbook, write_instance])
def test_a_whole_term_takes_back_only_what_it_brought_unless_told_to(term, write):
    by_hand(term, FIRST)
    bring(term, whole(term, write, FIRST, LABS, NORTH))
    plan = bring(term, whole(term, write, NORTH))
    assert rules(term) == [FIRST, NORTH]
    assert [question.key for question in plan.reading.questions] == ["absent_rules"]
    bring(term, whole(term, write, NORTH, LABS), absent_rules="remove")
    assert rules(term) == [NORTH, LABS]


def test_a_cost_changed_in_the_workbook_changes_the_rule(term):
    by_hand(term, NORTH)
    bring(term, changed_workbook(term, lambda book: book["Rules"].cell(2, 3, 300)))
    assert rules(term) == [DEARER]


def test_files_with_no_place_for_rules_leave_them(term):
    bring(term, whole(term, write_workbook, NORTH))
    for content in (changed_workbook(term, lambda book: book.remove(book["Rules"])), whole(term, write_instance)):
        plan = bring(term, content)
        assert not plan.changes_something and not plan.reading.questions


@pytest.mark.parametrize(
    ("row", "column", "value", "place"),
    [(2, 3, "dear", '"Cost"'), (2, 2, "like", '"Effect"'), (2, 14, "mornings", '"During"'), (1, 4, "Dep", '"Dep"')],
)
def test_a_fault_in_the_sheet_is_placed(term, row, column, value, place):
    by_hand(term, NORTH)
    content = changed_workbook(term, lambda book: book["Rules"].cell(row, column, value))
    [error] = read_files([Source("t.xlsx", content)]).errors
    assert error.place == f"t.xlsx, sheet Rules, row 2, {place}"


def test_a_list_too_long_for_a_cell_survives(term):
    long = replace(FIRST, classes={"id": tuple(f"SOME-CLASS-{number}" for number in range(5000))})
    assert read_files([Source("t.xlsx", whole(term, write_workbook, long, LABS))]).patch.rules == (long, LABS)


def test_hundreds_of_rules_are_summarised(term):
    habits = [replace(NORTH, classes={"course": (f"C{n}",)}, learnt=f"course-room:C{n}") for n in range(300)]
    listed, summary = bring(term, write_rules([*habits, LABS])).differences
    assert (listed.name, summary.name) == (sentence(LABS), "300 habits of courses and instructors")
    assert len(rules(term)) == 301


def test_rules_follow_merged_names(term):
    def rooms(*codes):
        return [Source("rooms.csv", "\n".join(["Room,Seats,Building", *(f"{code},9,Nrth" for code in codes)]).encode())]

    apply_import(plan_import(term, rooms("X1", "X2")), by=None)
    by_hand(term, replace(NORTH, rooms={"building": ("Nrth",)}))
    mapping = Mapping(merge={"buildings": {"Nrth": "North"}})
    apply_import(plan_import(term, rooms("X1"), mapping), by=None)
    assert rules(term) == [replace(NORTH, rooms={"building": ("Nrth", "North")})]
    apply_import(plan_import(term, rooms("X1", "X2"), mapping), by=None)
    assert rules(term) == [NORTH]


def test_a_rules_file_goes_with_other_files_in_any_order(term):
    files = [Source("a.json", write_rules([LABS, NORTH])), Source("b.json", whole(term, write_instance, NORTH))]
    assert read_files(files).record().problem.rules == (NORTH, LABS)
    sheet = Source("rooms.csv", b"Room,Seats\nA,9")
    assert read_files([sheet, files[0]]).record().problem.rules == (LABS, NORTH)
