from collections import Counter
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from allocation import models
from allocation.demo import load_demo
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.queue import review, waiting_in
from allocation.domain.calendar.settling import displaced_by
from allocation.domain.data import catalog, terms
from allocation.domain.data.extraction import extract
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.reporting.two_places import in_two_places
from allocation.domain.timetables import editing
from allocation.domain.timetables.timetable import timetable_of
from allocation.formats.instance import read_instance, write_instance
from solvers.problem import Problem
from tests import sample
from tests.clock import set_today
from tests.needs import shared_file


def assert_same(first: Problem, second: Problem):
    assert (first.rooms, first.profiles) == (second.rooms, second.profiles)
    assert [replace(one, profiles=set(one.profiles)) for one in first.classes] == [
        replace(one, profiles=set(one.profiles)) for one in second.classes
    ]
    assert np.array_equal(first.distances, second.distances)


def test_a_stored_term_extracts_as_it_was(term):
    assert_same(extract(term).problem, sample.PROBLEM)
    assert extract(term).record.calendar == sample.CALENDAR


@pytest.mark.parametrize("name", ["icmc-2025", "ifpb-20191", "itc2019-muni-fi-spr17", "synthetic-institute"])
def test_real_terms_survive_the_database(user, name):
    problem = read_instance(shared_file(f"instances/{name}.json").read_bytes()).problem
    assert_same(extract(sample.store(problem, by=user)).problem, problem)


def test_a_matrix_is_stored_as_building_distances(term):
    assert [(str(pair), pair.distance) for pair in term.buildingdistance_set.all()] == [
        ("North – North", 1),
        ("North – South", 5),
        ("South – South", 1),
    ]
    assert not term.roomdistance_set.exists()


def test_a_single_pair_overrides_its_buildings(term, user):
    pair = models.RoomDistance(term=term, first=sample.room(term, "S1"), second=sample.room(term, "Hall"), distance=2.5)
    catalog.save_distance(pair, by=user)
    distances = extract(term).problem.distances
    assert (distances[0, 6], distances[6, 0], distances[1, 6]) == (2.5, 2.5, 5)


def test_a_frozen_snapshot_thaws_whole(term):
    snapshot = extract(term)
    thawed = Snapshot.thaw(snapshot.freeze())
    assert write_instance(thawed.record) == write_instance(snapshot.record)
    assert (thawed.room_keys, thawed.meeting_keys) == (snapshot.room_keys, snapshot.meeting_keys)


@pytest.mark.django_db(transaction=True)
def test_a_remembered_snapshot_gives_way_to_any_change(term, user):
    assert extract(term) is extract(term)
    building = term.building_set.get(name="North")
    building.name = "Arctic"
    catalog.save_named(building, by=user)
    assert extract(term).problem.rooms[0].building == "Arctic"


@pytest.mark.django_db(transaction=True)
def test_the_snapshot_remembered_after_pinning_is_what_the_database_holds(allocation, term, user):
    rooms = editing.whole_class(allocation, sample.meeting(term, "CALC").pk, sample.room(term, "N2").pk)
    editing.move(allocation, rooms, by=user, seen_version=1, exception="Agreed")
    remembered = extract(term)
    catalog.save_named(term.building_set.first(), by=user)
    assert extract(term) is not remembered
    assert_same(remembered.problem, extract(term).problem)
    assert [one.pinned_room for one in remembered.problem.meetings[:3]] == ["N2", "N2", None]


def test_the_demo_is_fully_and_legally_allocated_and_loads_once(db):
    load_demo()
    load_demo()
    timetable = timetable_of(models.Allocation.objects.get())
    assert len(timetable.placed) == len(timetable.problem.to_place) > 100
    assert not timetable.broken and not in_two_places(timetable, "instructors")
    assert 0 < timetable.unmet_count < 10 and timetable.problem.held_elsewhere


@pytest.mark.parametrize("today", [date(2026, 12, 27), date(2027, 3, 1), date(2032, 2, 29)])
def test_the_demo_is_under_way_on_any_day_and_its_bookings_let_it_be_published(db, monkeypatch, today):
    set_today(monkeypatch, today)
    load_demo()
    draft = models.Allocation.objects.get()
    term, timetable = draft.term, timetable_of(draft)
    calendar = timetable.snapshot.record.calendar
    assert (calendar.starts_on.weekday(), calendar.week_of(today)) == (0, 2)
    assert [today < one.first <= one.last < calendar.ends_on for one in calendar.holidays] == [True, True]
    assert Counter(term.booking_set.filter(date__gt=today).values_list("state", flat=True)) == {
        "approved": 4,
        "requested": 1,
    }
    assert not displaced_by(term, timetable)
    [waiting] = review(Agenda(term, timetable), waiting_in(term))
    assert not waiting.obstacles


def test_a_copy_has_the_same_data_and_a_life_of_its_own(db, django_user_model):
    load_demo()
    source, user = models.Term.objects.get(), django_user_model.objects.create_user("next")
    models.WeightSet.objects.create(term=source, name="Ours", distance=9)
    before = extract(source).problem
    copy = terms.copy_term(source, "Next", by=user, with_classes=True)
    terms.delete_term(source)
    assert_same(extract(copy).problem, before)
    assert copy.weightset_set.get().distance == 9
    assert not copy.allocation_set.exists()


def test_a_copy_without_classes_keeps_rooms_and_profiles(term, user):
    copy = terms.copy_term(term, "Next", by=user, with_classes=False)
    assert_same(extract(copy).problem, replace(sample.PROBLEM, classes=()))
