"""What a search concludes from its coolings."""

import numpy as np

from solvers.auto.scales import Scales
from solvers.auto.searcher import Searcher
from solvers.cost import Weights
from solvers.engine.prepared import prepare
from solvers.engine.run import Clock, Run
from solvers.generator import generate
from solvers.interface import Options
from solvers.kernels.state import new_costs
from solvers.problem import Class, Meeting, Problem, Room
from solvers.times import WeeklyTime


def piloted(problem):
    options = Options(iterations=5000)
    run = Run(prepare(problem, Weights(), options), options, Clock(np.inf))
    run.offer(run.prepared.start)
    searcher = Searcher(run, new_costs(run.tables), Scales(run.tables), 0)
    searcher.pilot()
    return searcher


def test_a_cooling_that_never_left_its_start_does_not_count_as_agreeing():
    stuck = piloted(Problem((Room("A", 10),), (Class("X", 5, (Meeting(WeeklyTime(0, 0, 60)),)),)))
    assert stuck.annealer.result == stuck.run.best_rank
    assert stuck.patience.fresh_results == []
    assert len(piloted(generate(40, 40, 12, 2, 6, seed=1)).patience.fresh_results) == 1


def test_a_packed_allocation_does_not_pass_for_what_annealing_leaves():
    searcher = piloted(Problem((Room("A", 10),), (Class("X", 5, (Meeting(WeeklyTime(0, 0, 60)),)),)))
    searcher.usual_changes, searcher.scales.packable = 7, searcher.run.best_rooms
    searcher._count_usual_changes()
    assert searcher.usual_changes == 7
    searcher.scales.packable = None
    searcher._count_usual_changes()
    assert searcher.usual_changes == 0
