"""When a solve says that it is done."""

import math
from dataclasses import replace
from types import SimpleNamespace

import highspy
import numpy as np
import pytest

from solvers import solve as solving
from solvers.auto.patience import LONGEST_ROUND_SECONDS, Patience
from solvers.cost import DEFAULT_WEIGHTS, Weights, score
from solvers.engine.cores import usable_cores
from solvers.engine.prepared import Rank, prepare
from solvers.engine.run import Clock, Run
from solvers.generator import generate
from solvers.interface import Method, Options, Status
from solvers.mip.choices import choices_for
from solvers.mip.highs import carry_out
from solvers.mip.task import Goal, Task
from solvers.solve import solve
from tests.solvers.tiny import optimum, random_problem

pytestmark = pytest.mark.usefixtures("highs_in_process")


@pytest.mark.parametrize("method", [Method.MIP, Method.AUTO])
@pytest.mark.parametrize("scale", [1e-6, 1e4])
def test_a_proof_holds_at_any_scale_of_the_weights(method, scale):
    whole = (1, 50, 5, 20, 5)
    proofs = 0
    for seed in range(25):
        problem = random_problem(seed)
        result = solve(problem, Weights(*(scale * one for one in whole)), method, Options(time_limit=0.3, threads=1))
        unplaced, _moved, cost = optimum(problem, Weights(*whole), None)
        if result.status == Status.OPTIMAL:
            assert (unplaced, score(problem, result.assignment, Weights(*whole)).cost) == (0, pytest.approx(cost)), seed
            proofs += 1
    assert proofs > 3


def test_nothing_is_proven_when_the_engine_and_the_scorer_differ(monkeypatch, caplog):
    problem = generate(20, 6, 4, 1, 2, seed=1)
    assert solve(problem, method=Method.MIP).status == Status.OPTIMAL
    wrong = replace(DEFAULT_WEIGHTS, empty_seats=2)
    monkeypatch.setattr(solving, "prepare", lambda problem, _weights, options: prepare(problem, wrong, options))
    result = solve(problem, method=Method.MIP)
    assert (result.status, result.bound) == (Status.FEASIBLE, None)
    assert "nothing is proven" in caplog.text


def test_tiny_distances_under_a_large_weight_keep_their_proof():
    problem = replace(generate(10, 10, 6, 1, 2, seed=1), distances=(1 - np.eye(6)) / 7e4)
    result = solve(problem, Weights(0, 0, 1000, 0, 0), Method.MIP)
    assert result.status == Status.OPTIMAL
    assert result.bound == result.score.cost > 0


def test_a_solve_that_can_prove_nothing_still_ends_by_itself(monkeypatch):
    monkeypatch.setattr("solvers.auto.method.prove_cost", lambda *_given, **_named: None)
    monkeypatch.setattr("solvers.auto.patience.IDLE_SECONDS", 0.2)
    monkeypatch.setattr("solvers.auto.patience.IDLE_SECONDS_IF_TIGHT", 0.2)
    monkeypatch.setattr("solvers.auto.patience.IDLE_SECONDS_IF_WIDE", 0.2)
    monkeypatch.setattr("solvers.auto.patience.FIRST_ROUND_SECONDS", 0.05)
    result = solve(generate(40, 25, 8, 2, 6, seed=1), options=Options(time_limit=24 * 3600, until_settled=True))
    assert result.status == Status.FEASIBLE
    assert result.gap is None or result.gap > 0.01


@pytest.mark.parametrize("status", ["kMemoryLimit", "kSolveError", "kInfeasible", "kUnknown"])
def test_a_failure_of_highs_is_told_and_proves_nothing(monkeypatch, status):
    status = getattr(highspy.HighsModelStatus, status)
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: None)
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda highs: status)
    options, news = Options(), []
    run = Run(prepare(generate(20, 6, 4, 1, 2, seed=1), DEFAULT_WEIGHTS, options), options, Clock(60))
    rank, rooms = run.offer(run.prepared.start)
    task = Task(Goal.COST, rooms, rank, choices_for(run.tables, Goal.COST, rank, rooms).rooms, 60)
    carry_out(run.tables, task, news.append)
    assert news[-1].error == highspy.Highs().modelStatusToString(status)
    assert all(one.floor is None for one in news)


def rounds_until_settled(cost_after, is_tight=False, floor=None):
    """The rounds' seconds, if a fresh cooling in round n ends at `cost_after(n)`."""
    run = SimpleNamespace(is_over=False, clock=Clock(math.inf), best_rank=Rank(0, 0, 2000), bound=lambda rank: floor)
    patience, lengths = Patience(run), []
    patience.is_tight = is_tight
    for number, seconds in enumerate(patience.rounds(0)):
        lengths.append(seconds)
        patience.fresh_results += [Rank(0, 0, cost_after(number))] * 2
        run.best_rank = min(run.best_rank, *patience.fresh_results)
    return lengths


def test_patience_is_short_when_coolings_agree_and_lasts_while_they_gain():
    agreeing = rounds_until_settled(lambda number: 1000)
    one_was_lucky = rounds_until_settled(lambda number: 1010 if number else 1000)
    gaining = rounds_until_settled(lambda number: 1000 - 10 * min(number, 8))
    assert sum(agreeing) < 5 < 25 < sum(one_was_lucky) < 40
    assert rounds_until_settled(lambda number: 1000, floor=990) == agreeing
    assert 12 < sum(rounds_until_settled(lambda number: 1000, floor=900)) < 25
    assert len(gaining) == 10
    assert max(gaining) == LONGEST_ROUND_SECONDS
    assert 40 < sum(rounds_until_settled(lambda number: 1000, is_tight=True)) < 60


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 64),
        ({"sys/fs/cgroup/cpu.max": "max 100000"}, 64),
        ({"sys/fs/cgroup/cpu.max": "150000 100000"}, 2),
        ({"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/cpu.max": "300000 100000"}, 3),
        ({"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000"}, 64),
        ({"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "50000", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000"}, 1),
    ],
)
def test_cores_are_counted_within_a_containers_quota(tmp_path, monkeypatch, files, cores):
    monkeypatch.setattr("os.sched_getaffinity", lambda _process: range(64), raising=False)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == cores
