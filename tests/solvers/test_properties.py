"""What holds for every method on every problem, tried on random ones."""

import random

import pytest

from solvers.cost import score
from solvers.interface import CgaOptions, Method, Options, SamplingOrder, Status
from solvers.problem import NO_ROOM
from solvers.rules import violations
from solvers.solve import solve
from tests.solvers.tiny import moved, optimum, random_problem, random_rooms, random_weights, rank

pytestmark = pytest.mark.usefixtures("highs_in_process")


def random_options(problem, seed, iterations):
    rng = random.Random(seed)
    return Options(
        seed=seed,
        iterations=iterations,
        start=random_rooms(problem, seed + 1) if rng.random() < 0.4 else None,
        keep_close_to=random_rooms(problem, seed + 2) if rng.random() < 0.4 else None,
        movable=frozenset(rng.sample(range(len(problem.meetings)), 5)) if rng.random() < 0.3 else None,
        cga=CgaOptions(rng.choice((1, 7, 3000)), rng.choice((2, 5)), rng.choice(list(SamplingOrder))),
    )


@pytest.mark.parametrize("method", Method)
def test_no_rule_is_ever_broken_and_progress_tells_the_scorers_cost(method):
    for seed in range(120):
        size = 9 if method == Method.MIP else 8 + seed % 30
        problem, weights = random_problem(seed, size, rooms=2 + seed % 6), random_weights(seed)
        reports = []
        options = random_options(problem, seed, iterations=30)
        result = solve(problem, weights, method, options, on_progress=reports.append)
        assert violations(problem, result.assignment) == [], seed
        assert result.score == score(problem, result.assignment, weights), seed
        assert (result.status == Status.PARTIAL) == bool(result.score.unplaced), seed
        assert reports[-1].assignment == result.assignment, seed
        assert reports[-1].cost == pytest.approx(result.score.cost, abs=1e-3), seed
        assert reports[-1].unplaced == len(result.score.unplaced), seed
        if options.keep_close_to:
            assert result.moved == moved(problem, result.assignment, options.keep_close_to), seed


@pytest.mark.parametrize("repair", [False, True])
@pytest.mark.parametrize(
    ("method", "options"),
    [(Method.MIP, {}), (Method.AUTO, {"iterations": 1500}), (Method.AUTO, {"time_limit": 0.1, "threads": 1})],
    ids=["mip", "annealing", "annealing-and-highs"],
)
def test_finds_the_brute_force_optimum_and_no_bound_exceeds_it(method, options, repair):
    for seed in range(25 if "time_limit" in options else 70):
        problem, weights = random_problem(seed), random_weights(seed)
        before = random_rooms(problem, seed) if repair else None
        reports = []
        result = solve(problem, weights, method, Options(keep_close_to=before, **options), on_progress=reports.append)
        best = optimum(problem, weights, before)
        if result.bound is not None and rank(result)[:2] == best[:2]:
            assert result.bound <= best[2] + 1e-3, seed
        if "time_limit" not in options or result.status == Status.OPTIMAL:
            assert rank(result) == pytest.approx(best), seed
        if method == Method.MIP:
            assert result.bound == result.score.cost, seed
            assert result.status == (Status.PARTIAL if best[0] else Status.OPTIMAL), seed


@pytest.mark.parametrize("method", Method)
def test_solving_a_part_leaves_the_rest_alone_and_loses_nothing(method):
    for seed in range(40):
        problem, weights = random_problem(seed, 12, rooms=4), random_weights(seed)
        before = solve(problem, weights, Method.CGA, Options(seed=seed, iterations=1))
        movable = frozenset(random.Random(seed).sample(range(12), 5))
        after = solve(problem, weights, method, Options(iterations=50, start=before.assignment, movable=movable))
        assert all(after.assignment[m] == before.assignment[m] for m in range(12) if m not in movable), seed
        assert after.score.rank <= before.score.rank, seed


@pytest.mark.parametrize("method", Method)
def test_classes_without_students_get_no_room(method):
    for seed in range(20):
        problem = random_problem(seed, 10)
        result = solve(problem, method=method, options=Options(iterations=5, start=random_rooms(problem, seed)))
        assert all(room == NO_ROOM for m, room in enumerate(result.assignment) if m not in problem.to_place), seed
