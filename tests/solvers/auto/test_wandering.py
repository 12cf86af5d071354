import numpy as np

from solvers.auto.wandering import MOST_REPEATS, Wander
from solvers.engine.prepared import Rank


def test_it_leaves_the_best_packing_only_after_coming_back_to_it_often():
    best, dearer = Rank(0, 0, 1000), Rank(0, 0, 1030)
    wander = Wander(best, np.array([0]))
    wander.consider(dearer, np.array([1]))
    assert wander.rank == best
    for _ in range(10):
        wander.consider(best, np.array([0]))
    wander.consider(Rank(1, 0, 10), np.array([2]))
    assert wander.rank == best
    wander.consider(dearer, np.array([1]))
    assert (wander.rank, wander.rooms.tolist()) == (dearer, [1])


def test_when_it_finds_nothing_new_it_takes_the_next_packing_however_dear():
    known, fresh = Rank(0, 0, 1000), Rank(0, 0, 5000)
    wander = Wander(known, np.array([0]))
    for _ in range(MOST_REPEATS + 1):
        assert not wander.is_stuck
        wander.consider(known, np.array([0]))
    assert wander.is_stuck
    wander.consider(fresh, np.array([1]))
    assert (wander.rank, wander.is_stuck) == (fresh, False)
