import io
from dataclasses import replace

import numpy as np
import pytest

from allocation import models
from allocation.domain.data import catalog, deletion, packed_distances, terms
from allocation.domain.data.extraction import extract
from allocation.domain.restoring import points
from paas_site.archive import write_backup
from solvers.generator import generate
from tests import sample

PROBLEM = generate(25, 5, 20, 0, 0, seed=1)
_NOISE = np.triu(np.random.default_rng(0).random((20, 20)), 1)
# Half of the pairs follow their buildings, and the others have values that no shorter number can hold.
MATRIX = PROBLEM.distances + np.where(_NOISE + _NOISE.T > 0.5, _NOISE + _NOISE.T, 0)


@pytest.fixture
def packed(user, monkeypatch):
    monkeypatch.setattr(packed_distances, "MOST_LISTED", 10)
    return sample.store(replace(PROBLEM, distances=MATRIX), by=user)


def distances(term):
    return extract(term).problem.distances


def test_they_come_back_exactly_also_in_a_copy(packed, user):
    assert not packed.roomdistance_set.exists()
    assert np.array_equal(distances(packed), MATRIX)
    assert np.array_equal(distances(terms.copy_term(packed, "Next", by=user, with_classes=False)), MATRIX)
    assert write_backup(io.BytesIO())["allocation.packeddistances"] == 40


def test_a_room_can_go_and_come_back(packed, user):
    deletion.delete(sample.room(packed, PROBLEM.rooms[3].id), by=user)
    assert np.array_equal(distances(packed), np.delete(np.delete(MATRIX, 3, 0), 3, 1))
    points.restore(points.points_of(packed).first(), by=user)
    assert np.array_equal(distances(packed), MATRIX)


def test_edits_count_as_they_do_beside_listed_pairs(packed, user, monkeypatch):
    monkeypatch.undo()
    listed = sample.store(replace(PROBLEM, distances=MATRIX), by=user)
    assert listed.roomdistance_set.exists()
    for term in (packed, listed):
        buildings = tuple(term.building_set.order_by("id").values_list("pk", flat=True)[:2])
        catalog.set_building_distances(term, {buildings: 77}, by=user)
        pair = {"first": sample.room(term, PROBLEM.rooms[0].id), "second": sample.room(term, PROBLEM.rooms[19].id)}
        term.roomdistance_set.filter(**pair).delete()
        catalog.save_distance(models.RoomDistance(term=term, distance=0.5, **pair), by=user)
    assert np.array_equal(distances(packed), distances(listed))
    assert (distances(packed)[19, 0], distances(packed).max()) == (0.5, 77)


def test_without_them_the_buildings_count(packed, user, signed_in):
    in_api = f"/api/v1/terms/{packed.pk}/room-distances/packed/"
    assert signed_in.get(in_api).json() == {"rooms": 20}
    assert "than can be listed" in signed_in.get(f"/terms/{packed.pk}/room-distances/").text
    signed_in.post(f"/terms/{packed.pk}/distances/", {"drop_packed": ""})
    assert signed_in.get(in_api).json() == {"rooms": 0}
    assert len(np.unique(distances(packed)[:8, 8:16])) == 1
    points.restore(points.points_of(packed).first(), by=user)
    assert np.array_equal(distances(packed), MATRIX)
    assert signed_in.delete(in_api).status_code == 204
    assert not np.array_equal(distances(packed), MATRIX)
