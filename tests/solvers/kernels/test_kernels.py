from itertools import combinations

import numpy as np
import pytest

from solvers.auto.annealer import Annealer
from solvers.auto.budget import Budget
from solvers.cga import new_population
from solvers.cost import DEFAULT_WEIGHTS, score
from solvers.engine.prepared import prepare
from solvers.engine.run import Clock, Run
from solvers.generator import generate
from solvers.interface import CgaOptions, Options, SamplingOrder
from solvers.kernels.compact_ga import evolve
from solvers.kernels.jit import new_dice
from solvers.kernels.state import CLASHES, COST, MOVED, UNPLACED, arrange, new_costs
from solvers.kernels.sweeps import EXCHANGE, reweigh, sweep
from solvers.kernels.sweeps import Parameters as Climate
from solvers.problem import NO_ROOM, Problem, Room
from solvers.rules import Rule, violations
from tests.solvers.tiny import klass, random_problem, random_rooms, random_weights


def annealer_for(problem, weights, seed):
    options = Options(iterations=1, keep_close_to=random_rooms(problem, seed) if seed % 3 == 0 else None)
    run = Run(prepare(problem, weights, options), options, Clock(np.inf))
    annealer = Annealer(run, Budget(run), new_costs(run.tables), new_dice(seed))
    arrange(run.tables, annealer.layout, run.offer(run.prepared.start)[1])
    return annealer


def climate(temperature, weight, periods=(1,) * 7):
    return Climate(*np.float32([temperature, weight, 0, 0]), 3, np.array(periods))


def take(annealer, weather, first, steps):
    reweigh(annealer.tables, annealer.layout, weather)
    sweep(annealer.tables, annealer.layout, annealer.desk, weather, annealer.record, first, steps)


def test_the_running_totals_equal_the_scorers_through_every_kind_of_step():
    clashed = 0
    for seed in range(60):
        problem, weights = random_problem(seed, 30, rooms=4 + seed % 16), random_weights(seed)
        annealer = annealer_for(problem, weights, seed)
        for temperature, weight in ((3000, 3000), (100, 1e6), (5, 20)):
            take(annealer, climate(temperature, weight), 0, 10 * annealer.budget.classes)
            rooms, totals, home = annealer.rooms(), annealer.layout.totals, annealer.tables.home
            assignment = annealer.run.prepared.assignment(rooms)
            broken = {violation.rule for violation in violations(problem, assignment)}
            assert totals[COST] == pytest.approx(score(problem, assignment, weights).cost, rel=1e-5, abs=0.05), seed
            assert totals[UNPLACED] == np.count_nonzero(rooms == NO_ROOM), seed
            assert totals[MOVED] == np.count_nonzero((home != NO_ROOM) & (home != rooms)), seed
            assert broken == ({Rule.DOUBLE_BOOKED} if totals[CLASHES] else set()), seed
            clashed += bool(broken)
    assert clashed > 30


@pytest.mark.parametrize("kind", range(EXCHANGE + 1))
def test_a_step_at_no_temperature_never_makes_things_worse(kind):
    """It would if a move's price were not what the move then costs."""
    weight, gains = 150, 0
    periods = [1 if other == kind else 1000 for other in range(7)]
    for seed in range(60):
        problem = random_problem(seed, 30, rooms=3 + seed % 16)
        annealer = annealer_for(problem, random_weights(seed), seed)
        totals, costs = annealer.layout.totals, annealer.layout.costs
        prices = np.array([costs.unplaced, costs.moved, 1, weight], float)
        take(annealer, climate(2000, 1e7 if seed % 2 else 4000), 0, 3 * annealer.budget.classes)
        for first in range(annealer.budget.classes):
            before = totals @ prices
            take(annealer, climate(0, weight, periods), first, 1)
            assert totals @ prices <= before + 0.5, seed
            gains += totals @ prices < before - 0.5
    assert gains > 0


@pytest.mark.parametrize("options", [CgaOptions(7), CgaOptions(50, 4, SamplingOrder.RANDOM)])
def test_each_row_of_the_cgas_model_stays_a_distribution(options):
    tables = prepare(generate(20, 25, 7, 2, 4, seed=1), DEFAULT_WEIGHTS, Options()).tables
    population = new_population(tables, options, seed=0)
    uniform = population.chances.copy()
    evolve(tables, population, 300)
    assert not np.allclose(population.chances, uniform)
    assert population.chances.min() >= 0
    assert np.add.reduceat(population.chances, population.row_starts) == pytest.approx(1, abs=1e-4)


def test_the_cga_moves_one_nth_from_the_losers_room_to_the_winners_until_it_converges():
    problem = Problem((Room("snug", 20), Room("vast", 200), Room("tiny", 5)), (klass("A", 20),))
    tables = prepare(problem, DEFAULT_WEIGHTS, Options()).tables
    population = new_population(tables, CgaOptions(population=8), seed=0)
    seen = [tuple(population.chances)]
    while not evolve(tables, population, 1):
        seen.append(tuple(population.chances))
    assert list(dict.fromkeys(seen)) == [(0.5, 0.5), (0.625, 0.375), (0.75, 0.25), (0.875, 0.125)]
    assert tuple(population.chances) == (1, 0)


def test_the_cgas_sampler_avoids_a_clash_while_a_room_is_free():
    rooms = tuple(Room(f"R{number}", 30) for number in range(4))
    problem = Problem(rooms, tuple(klass(f"C{number}", 20) for number in range(4)))
    tables = prepare(problem, DEFAULT_WEIGHTS, Options()).tables
    population = new_population(tables, CgaOptions(), seed=0)
    for _ in range(50):
        evolve(tables, population, 1)
        assert all(a != b for a, b in combinations(population.rooms, 2))
