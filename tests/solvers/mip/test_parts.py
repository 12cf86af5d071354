"""Solving an allocation again, part by part."""

from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import numpy as np

from solvers.auto.guiding import relax
from solvers.auto.proving import solve_parts
from solvers.auto.scales import Scales
from solvers.cost import Weights
from solvers.engine.prepared import prepare
from solvers.engine.run import Clock, Run
from solvers.generator import generate
from solvers.interface import Method, Options
from solvers.mip import parts
from solvers.mip.choices import choices_for
from solvers.mip.task import Goal, Task
from solvers.solve import solve
from tests.solvers.random_rules import ruled_problem
from tests.solvers.tiny import random_problem, random_weights


def poor_run(problem, weights, seed):
    run = Run(prepare(problem, weights, Options()), Options(), Clock(np.inf))
    if meetings := len(run.prepared.meetings):
        run.offer(np.random.default_rng(seed).integers(run.tables.room_count, size=meetings, dtype=np.int32))
    return run


def test_each_part_leaves_a_lawful_allocation_that_is_no_dearer_and_claims_no_floor(monkeypatch):
    monkeypatch.setattr(parts, "time", SimpleNamespace(monotonic=count().__next__))
    monkeypatch.setattr(parts, "FIRST_CLASSES", 3)
    monkeypatch.setattr(parts, "FEWEST_CLASSES", 3)
    monkeypatch.setattr(parts, "CLASSES_AT_ONCE", 1)
    improved = 0
    for seed in range(60):
        problem = (ruled_problem if seed % 2 else random_problem)(seed, 10, rooms=6)
        run, told = poor_run(problem, random_weights(seed), seed), []
        if not run.best or run.best_rank.unplaced:
            continue
        first, start = run.best
        choices = choices_for(run.tables, Goal.COST, first, start).rooms
        parts.improve_in_parts(run.tables, Task(Goal.COST, start, first, choices, 9, seed), told.append)
        for news in told:
            assert (news.floor, news.error) == (None, ""), seed
            before = run.best_rank
            rank, lawful = run.offer(news.rooms)
            assert (lawful == news.rooms).all(), seed
            assert rank.cost <= before.cost + 1e-6, seed
        improved += run.best_rank < first
    assert improved > 8


def test_parts_in_their_own_process_reach_the_optimum_of_a_small_term():
    problem = replace(generate(20, 25, 8, 1, 2, seed=2), distances=None, profiles=())
    problem = replace(problem, classes=tuple(replace(klass, profiles=()) for klass in problem.classes))
    optimum, run = solve(problem, Weights(), Method.MIP).score.cost, poor_run(problem, Weights(), 0)
    assert run.best_rank.cost > optimum
    run.clock.limit = 120
    guide = relax(run, Scales(run.tables), 0, 0.5)
    run.prove_cost(0, 0, optimum)  # So that reaching it ends the run.
    solve_parts(run, guide, 60, seed=0)
    assert run.best_rank.cost == optimum
