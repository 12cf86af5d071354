"""Files go on using a name that was changed by hand."""

from dataclasses import replace

from allocation import models
from allocation.domain.data import renaming
from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import copy_term, create_term
from allocation.domain.locking import changing
from allocation.formats.rules_file import write_rules
from solvers.policy.learning.topics import Topic
from solvers.policy.rule import Effect, OfficeRule
from tests.domain.importing.spring import ROOMS, asked, bring

CLASSES = "Class,Dept,Instructor,Students,Schedule\nCHEM 10,CHEM,I Vaz,9,Mon 9-10\n"


def rename(term, row, **values):
    with changing(term), renaming.following_renames(row):
        vars(row).update(values)
        row.save()


def test_late_classes_and_the_next_terms_take_the_new_names(user):
    term = create_term("Autumn", by=user)
    bring(term, rooms=ROOMS, classes=CLASSES)
    for name in ("Chem.", "Chemistry"):
        rename(term, term.courseclass_set.get(), department=name)
    rename(term, term.instructor_set.get(), name="Ivo Vaz")
    rename(term, term.building_set.get(name="North"), name="Upper")
    for one in (copy_term(term, "Spring", by=user, with_classes=False), term):
        planned = bring(one, rooms=ROOMS + "N3,North,9,", classes=CLASSES + "CHEM 20,CHEM,I Vaz,9,Tue 9-10")
        problem = extract(one).problem
        assert {(klass.department, klass.instructors) for klass in problem.classes} == {("Chemistry", ("Ivo Vaz",))}
        assert ({room.building for room in problem.rooms}, asked(planned)) == ({"Upper", "South"}, {})


def test_an_earlier_rules_file_leaves_a_habits_switch_and_strength_alone(user):
    term = create_term("Autumn", by=user)
    bring(term, rooms=ROOMS, classes=CLASSES)
    habit = OfficeRule(
        Effect.USE,
        {"course": ("CHEM 10",)},
        {"id": ("N1",)},
        100,
        learnt=Topic.COURSE_KIND.of("CHEM 10"),
        evidence=(4, 4),
    )
    row = models.Rule(term=term)
    for held in (replace(habit, cost=10), replace(habit, active=False)):
        with changing(term):
            row.rule = held
            row.save()
        bring(term, rules=write_rules([habit]))
        assert extract(term).problem.rules == (held,)
