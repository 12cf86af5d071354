"""The relaxation's floors and shortlists, against the proven optimum of tiny terms."""

import random
from dataclasses import replace
from itertools import product

import numba
import numpy as np
import pytest

from solvers.auto.guiding import relax
from solvers.auto.markets import links_of
from solvers.auto.relaxation import Regrets, Relaxation
from solvers.auto.scales import Scales
from solvers.cost import Weights
from solvers.engine.prepared import prepare
from solvers.engine.run import Clock, Run
from solvers.generator import generate
from solvers.interface import Method, Options, Status
from solvers.kernels.profile_rooms import choose_rooms, new_choosing
from solvers.mip.highs import carry_out
from solvers.mip.task import Goal, Task
from solvers.solve import solve
from tests.solvers.random_rules import ruled_problem
from tests.solvers.tiny import random_problem, random_weights

pytestmark = pytest.mark.usefixtures("highs_in_process")


def solved(seed):
    """A run that holds a proven optimum, every other one under rules and every third for a part."""
    problem = (ruled_problem if seed % 2 else random_problem)(seed, 10, rooms=3 + seed % 4)
    weights, options = random_weights(seed), Options()
    if seed % 3 == 0:
        start = solve(problem, weights, Method.CGA, Options(iterations=1)).assignment
        options = Options(
            start=start, movable=frozenset(random.Random(seed).sample(range(len(start)), len(start) // 2))
        )
    best = solve(problem, weights, Method.MIP, options).assignment
    run = Run(prepare(problem, weights, options), options, Clock(np.inf))
    if len(run.prepared.meetings):
        run.offer(np.array(best, np.int32)[run.prepared.meetings])
    return run


def settled(run, linked=False):
    rank = run.best_rank
    relaxation = Relaxation(run.tables, rank.unplaced, rank.cost, links_of(run.tables) if linked else None)
    if linked:
        relaxation.take_prices(settled(run))
    for _ in range(40):
        relaxation.improve(rank.cost, 50)
    return relaxation


@pytest.fixture(scope="module")
def optima():
    return {}


def each_run(optima):
    if not optima:
        optima |= {seed: run for seed in range(90) if (run := solved(seed)).best}
    return optima.items()


def test_no_floor_exceeds_the_optimum_and_many_reach_it(optima):
    reached, raised = {True: 0, False: 0}, 0
    for seed, run in each_run(optima):
        plain, linked, cost = settled(run).floor, settled(run, linked=True).floor, run.best_rank.cost
        assert -np.inf < min(plain, linked) <= max(plain, linked) <= cost + 1e-9, seed
        reached[run.best_rank.unplaced > 0] += plain > 0.99 * cost > 0
        raised += linked > plain + 0.01 * cost
    assert min(reached.values()) > 3
    assert raised > 10


@numba.njit
def choose(tables, choosing, used):
    return choose_rooms(tables, choosing, used)


@pytest.mark.parametrize("branches", [0, 3, 10_000])
def test_a_profiles_rooms_are_the_cheapest_set_or_have_a_true_floor(branches):
    tables = prepare(generate(20, 6, 8, 1, 2, seed=1), Weights(), Options()).tables
    sets, missed = np.array(list(product((0, 1), repeat=8))), 0
    for seed in range(200):
        dice = np.random.default_rng(seed)
        building, apart = dice.integers(1 + seed % 8, size=8), dice.integers(6, size=(8, 8)).astype(float)
        distance = (apart + apart.T)[np.ix_(building, building)] * (1 - np.eye(8))
        own, most = dice.uniform(-25, 5, 8).round(), 2 + seed % 7
        costs = sets @ own + ((sets @ distance) * sets).sum(axis=1) / 2
        least = costs[sets.sum(axis=1) <= most].min()
        choosing, used = new_choosing(tables._replace(distance=distance), most), np.zeros(8, bool)
        choosing.own_cost[:], choosing.branches[0] = own, branches
        floor = choose(tables._replace(distance=distance), choosing, used)
        found = costs[(sets == used).all(axis=1)][0]
        assert floor <= least <= found, seed
        missed += floor < found
    assert bool(missed) == (branches < 10_000)


def test_the_optimum_is_on_the_shortlist_or_above_its_outer_floor(optima):
    tried = 0
    for seed, run in each_run(optima):
        options = Options(iterations=1)
        poor = Run(run.prepared, options, Clock(np.inf))
        poor.offer(
            np.random.default_rng(seed).integers(run.tables.room_count, size=len(run.tables.kind), dtype=np.int32)
        )
        if poor.best_rank.unplaced:
            continue
        regrets = Regrets(settled(run, linked=seed % 4 > 1))
        for allowance in (0, regrets.allowance_for(8), poor.best_rank.cost - regrets.floor):
            shortlist, news = regrets.shortlist(allowance, poor.best_rooms), []
            task = Task(Goal.COST, poor.best_rooms, poor.best_rank, shortlist.rooms, 60, together=shortlist.together)
            carry_out(run.tables, task, news.append)
            inside = max(one.floor for one in news if one.floor is not None)
            assert min(inside, shortlist.floor_outside) <= run.best_rank.cost + 1e-6, seed
        assert inside == pytest.approx(run.best_rank.cost), seed
        tried += 1
    assert tried > 15


def test_without_distances_the_floor_is_within_a_percent():
    problem = replace(generate(60, 120, 25, 3, 10, seed=3), distances=None, profiles=())
    problem = replace(problem, classes=tuple(replace(klass, profiles=()) for klass in problem.classes))
    weights, options = Weights(), Options(iterations=3000)
    run = Run(prepare(problem, weights, options), options, Clock(np.inf))
    run.offer(np.array(solve(problem, weights, options=options).assignment, np.int32)[run.prepared.meetings])
    assert 0.99 * run.best_rank.cost <= settled(run).floor <= run.best_rank.cost


def test_the_relaxation_aims_at_a_better_allocation_that_is_found_meanwhile(monkeypatch):
    problem = replace(generate(20, 25, 8, 1, 2, seed=2), distances=None, profiles=())
    problem = replace(problem, classes=tuple(replace(klass, profiles=()) for klass in problem.classes))
    run = Run(prepare(problem, Weights(), Options()), Options(), Clock(np.inf))
    run.offer(np.full(len(run.tables.kind), 7, np.int32))
    best, aims, improve = solve(problem, Weights(), Method.MIP), [], Relaxation.improve

    def improve_while_another_searches(relaxation, cost, rounds):
        aims.append(cost)
        run.offer(np.array(best.assignment, np.int32)[run.prepared.meetings])
        improve(relaxation, cost, rounds)

    monkeypatch.setattr(Relaxation, "improve", improve_while_another_searches)
    relax(run, Scales(run.tables), 0, 1)
    assert aims[0] > aims[-1] == best.score.cost


@pytest.mark.filterwarnings("error")
def test_prices_for_more_meetings_than_fit_prove_nothing_and_break_nothing(optima):
    ran_away = 0
    for seed, best in each_run(optima):
        if best.best_rank.unplaced:
            run = Run(best.prepared, Options(), Clock(np.inf))
            run.offer(best.best_rooms)
            ran_away += relax(run, Scales(run.tables), 0, 1).has_run_away
            assert run.bound(run.best_rank) is None, seed
    assert ran_away > 10


@pytest.mark.parametrize("threads", [1, 2])
def test_a_term_that_is_short_of_rooms_is_solved(threads):
    for seed in range(12):
        problem = generate(5, 8, 2, 1, 2, seed=seed)
        result = solve(replace(problem, distances=None), options=Options(time_limit=0.1, threads=threads, seed=seed))
        assert result.status == Status.PARTIAL, seed
