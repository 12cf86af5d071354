"""When a solve says that it is done."""

from dataclasses import replace

import pytest

from solvers import solve as solving
from solvers.cost import DEFAULT_WEIGHTS, Weights, score
from solvers.engine.cores import usable_cores
from solvers.generator import generate
from solvers.interface import Method, Options, Status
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
    problem, prepare = generate(20, 6, 4, 1, 2, seed=1), solving.prepare
    assert solve(problem, method=Method.MIP).status == Status.OPTIMAL
    wrong = replace(DEFAULT_WEIGHTS, empty_seats=2)
    monkeypatch.setattr(solving, "prepare", lambda problem, _weights, options: prepare(problem, wrong, options))
    result = solve(problem, method=Method.MIP)
    assert (result.status, result.bound) == (Status.FEASIBLE, None)
    assert "nothing is proven" in caplog.text


def test_a_solve_that_can_prove_nothing_still_ends_by_itself(monkeypatch):
    monkeypatch.setattr("solvers.auto.method.raise_floor", lambda run, has_own_core: None)
    monkeypatch.setattr("solvers.auto.patience.FIRST_ROUND_SECONDS", 0.05)
    result = solve(generate(40, 25, 8, 2, 6, seed=1), options=Options(time_limit=24 * 3600, until_settled=True))
    assert result.status == Status.FEASIBLE
    assert result.gap is None or result.gap > 0.01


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
