"""Whatever is done in between, a restore gives back exactly what was kept, and touches no other term."""

import random
from contextlib import suppress

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from allocation import models
from allocation.domain.data import catalog, deletion, joining, rules, terms
from allocation.domain.errors import Refused
from allocation.domain.restoring import points
from allocation.domain.restoring.preview import preview_restore
from allocation.domain.timetables import allocations, editing, publishing
from solvers.policy.rule import Effect, OfficeRule
from tests import sample
from tests.domain.restoring.doing import everything, imported

DELETABLE = (models.Room, models.CourseClass, models.Profile, models.Instructor, models.Allocation, models.WeightSet)


class Office:
    def __init__(self, term, user, seed):
        self.term, self.user, self.random = term, user, random.Random(seed)

    def any(self, model, **where):
        if rows := list(model.objects.filter(**where or {"term": self.term}).order_by("pk")):
            return self.random.choice(rows)
        raise Refused

    def import_classes(self):
        pick = self.random
        rows = [
            f"{code},{pick.randint(5, 60)},{pick.choice(['Mon', 'Tue'])},09:00,11:00,Teacher {pick.randint(1, 3)}"
            for code in pick.sample(["CALC", "PHYS", "ODD", "LAW", "ÁRTE", "MUS"], 3)
        ]
        text = "\n".join(["Class,Students,Day,Start,End,Instructor", *rows])
        imported(self.term, self.user, text, absent_classes=pick.choice(["keep", "remove"]))

    def import_rooms(self):
        text = f"Room,Seats,Building\n{self.random.choice(['N1', 'W1'])},{self.random.randint(10, 99)},West\n"
        imported(self.term, self.user, text)

    def delete(self):
        deletion.delete(self.any(self.random.choice(DELETABLE)), by=self.user)

    def move(self):
        allocation = self.any(models.Allocation)
        rooms = {self.any(models.Meeting, course_class__term=self.term).pk: self.any(models.Room).pk}
        extra = self.random.choice([{}, {"pin": rooms}, {"exception": "Agreed"}])
        editing.move(allocation, rooms, by=self.user, seen_version=allocation.version, **extra)

    def undo(self):
        allocation = self.any(models.Allocation)
        editing.undo(allocation, by=self.user, seen_version=allocation.version)

    def duplicate(self):
        allocations.duplicate(self.any(models.Allocation), by=self.user)

    def publish(self):
        allocation = self.any(models.Allocation)
        publishing.publish(allocation, by=self.user, seen_version=allocation.version)

    def join_or_separate(self):
        klass = self.any(models.CourseClass)
        if others := joining.candidates(klass):
            joining.join(klass, others[0], by=self.user)
        else:
            joining.separate(self.any(models.CourseClass, term=self.term, joined_to__isnull=False), by=self.user)

    def edit_room(self):
        room = self.any(models.Room)
        room.code, closed = f"R{self.random.randint(1, 4)}", self.random.sample([sample.MON_8, sample.FRI_14], 1)
        resources = [self.any(models.Resource).pk]
        catalog.save_room(room, by=self.user, resources=resources, reserved_for=(), parts=(), unavailable=closed)

    def add_rule(self):
        rule = OfficeRule(Effect.AVOID, {}, {"id": (self.any(models.Room).code,)}, self.random.choice([None, 2.5]))
        rules.add_rule(self.term, rule, by=self.user)

    def delete_rule(self):
        rules.delete_rule(self.any(models.Rule), by=self.user)

    def edit_settings(self):
        self.term.name, self.term.days = f"Term {self.random.random()}", self.random.sample(range(7), 4)
        terms.save_settings(self.term, by=self.user)
        catalog.save_named(models.WeightSet(term=self.term, name=self.term.name, distance=0.1), by=self.user)

    def act(self):
        often = [self.import_classes, self.delete, self.move, self.move, self.join_or_separate]
        seldom = [self.import_rooms, self.undo, self.duplicate, self.publish, self.edit_room, self.edit_settings]
        with suppress(Refused, ValidationError):
            self.random.choice([*often, *often, *seldom, self.add_rule, self.delete_rule])()


@pytest.mark.parametrize("seed", range(3))
def test_a_restore_gives_back_exactly_what_was_kept(allocation, term, user, seed):
    sample.allocate(sample.store(sample.PROBLEM, by=user), sample.ROOMS, by=user)
    office, states, versions, sources, restores = Office(term, user, seed), {}, {}, {}, 0
    for step in range(40):
        term.refresh_from_db()
        before = everything(term)
        if states and step % 4 == 3:
            point = office.any(models.RestorePoint)
            preview, published = preview_restore(point), list(term.publication_set.values_list("pk", "assignment"))
            points.restore(point, by=user, seen=preview.fingerprint)
            connection.check_constraints()
            assert everything(term) == states[point.pk]
            assert preview.differences or before[1] == states[point.pk][1]
            assert preview_restore(point).differences == []
            assert list(term.publication_set.values_list("pk", "assignment")) == published
            assert all(one.version > versions[one.pk] for one in term.allocation_set.all())
            restores += 1
        else:
            office.act()
        for point in points.points_of(term):
            states.setdefault(point.pk, before)
        versions |= dict(term.allocation_set.values_list("pk", "version"))
        present = set(term.allocation_set.values_list("pk", flat=True))
        for key, source in term.publication_set.values_list("pk", "allocation"):
            assert source == (sources[key] if sources.setdefault(key, source) in present else None)
    assert restores > 5
