"""The paper's model (I)-(XII), word for word, against the compact model and brute force."""

from itertools import combinations, permutations

import pulp
import pytest

from solvers.cost import PRESETS, empty_percent
from solvers.generator import generate
from solvers.interface import Method, Status
from solvers.mip import model
from solvers.rules import objections
from solvers.solve import solve
from tests.solvers.tiny import optimum, random_problem, random_weights, rank

pytestmark = pytest.mark.usefixtures("highs_in_process")


def literal_optimum(problem, weights):
    A, S = range(len(problem.meetings)), range(len(problem.rooms))
    T, P = range(len(problem.classes)), range(len(problem.profiles))
    rooms, phi = problem.rooms, problem.distances
    lp = pulp.LpProblem("paper", pulp.LpMinimize)
    x = {(a, s): lp.add_variable(f"x_{a}_{s}", 0, 1, pulp.LpInteger) for a in A for s in S}  # (IX)
    y = {t: lp.add_variable(f"y_{t}", 0, None, pulp.LpInteger) for t in T}  # (X)
    w = {(p, s): lp.add_variable(f"w_{p}_{s}", 0, 1, pulp.LpInteger) for p in P for s in S}  # (XI)
    k = {(p, s, i): lp.add_variable(f"k_{p}_{s}_{i}", 0, 1, pulp.LpInteger) for p, s in w for i in S}  # (XII)
    lp += (  # (I)
        weights.empty_seats
        * pulp.lpSum(empty_percent(rooms[s].capacity, problem.owner(a).enrolled) * x[a, s] for a, s in x)
        + weights.room_changes * pulp.lpSum(y.values())
        + weights.distance * pulp.lpSum(float(phi[s, i]) * k[p, s, i] for p in P for s, i in combinations(S, 2))
        + weights.keep_empty * pulp.lpSum(x[a, s] for a, s in x if rooms[s].keep_empty)
        + weights.preference
        * pulp.lpSum(problem.profiles[p].room_penalties.get(rooms[s].id, 0) * w[p, s] for p, s in w)
    )
    for a in A:
        lp += pulp.lpSum(x[a, s] for s in S) == 1  # (II)
    for a, s in x:
        lp += x[a, s] <= int(not objections(problem, a, s))  # (III)
        for other in A:
            if other != a and problem.meetings[a].time.overlaps(problem.meetings[other].time):
                lp += x[a, s] + x[other, s] <= 1  # (IV)
        for profile in problem.owner(a).profiles:
            lp += x[a, s] <= w[problem.profile_index[profile], s]  # (VI)
    for t in T:
        for arrangement in permutations(S, len(problem.meetings_of[t])):
            lp += (
                pulp.lpSum(x[pair] for pair in zip(problem.meetings_of[t], arrangement, strict=True)) <= 1 + y[t]
            )  # (V)
    for p, s, i in k:
        lp += 2 * k[p, s, i] <= w[p, s] + w[p, i]  # (VII)
        lp += k[p, s, i] >= w[p, s] + w[p, i] - 1  # (VIII)
    lp.solve(pulp.HiGHS(msg=False, gapRel=0, threads=1))
    return pulp.value(lp.objective) if lp.status == pulp.LpStatusOptimal else None


@pytest.mark.parametrize("weights", PRESETS)
def test_the_literal_model_the_compact_model_and_brute_force_agree(weights):
    for seed in range(8):
        problem = generate(slots=10, classes=4, rooms=4, resources=2, profiles=2, seed=seed)
        unplaced, _moved, cost = optimum(problem, weights)
        result = solve(problem, weights, Method.MIP)
        assert literal_optimum(problem, weights) == (None if unplaced else pytest.approx(cost)), seed
        assert result.score.cost == pytest.approx(cost), seed
        assert result.status == (Status.PARTIAL if unplaced else Status.OPTIMAL), seed


def test_the_form_of_the_distance_term_for_large_terms_has_the_same_optimum(monkeypatch):
    monkeypatch.setattr(model, "MAX_PAIRS", 0)
    for seed in range(30):
        problem, weights = random_problem(seed), random_weights(seed)
        assert rank(solve(problem, weights, Method.MIP)) == pytest.approx(optimum(problem, weights)), seed
