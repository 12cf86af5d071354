"""HiGHS in its own process."""

import subprocess
import sys
import time
from pathlib import Path

import pytest

from solvers.generator import generate
from solvers.interface import Method, Options, Status
from solvers.mip import choices, process
from solvers.mip.process import SolverFailed
from solvers.solve import solve

SMALL = generate(20, 20, 6, 2, 4, seed=1)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_it_dies_with_a_parent_that_is_killed():
    script = """
from solvers.generator import generate
from solvers.interface import Method, Options
from solvers.mip.process import SolverProcess
from solvers.solve import solve

def announce(self):
    global child
    child = self._process.pid
    return self

SolverProcess.__enter__ = announce
solve(generate(60, 120, 20, 3, 30, 0), method=Method.MIP, options=Options(time_limit=600),
      on_progress=lambda progress: progress.bound and print(child, flush=True))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        try:
            child = int(parent.stdout.readline())
            assert is_running(child)
        finally:
            parent.kill()
    deadline = time.monotonic() + 30
    while is_running(child) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not is_running(child)


@pytest.fixture
def crashing_highs(monkeypatch):
    def crash(self):
        self._process.kill()
        return self

    monkeypatch.setattr(process.SolverProcess, "__enter__", crash)


@pytest.mark.usefixtures("crashing_highs")
def test_mip_says_so_when_highs_is_killed():
    with pytest.raises(SolverFailed, match="status -9"):
        solve(SMALL, method=Method.MIP)


@pytest.mark.usefixtures("crashing_highs")
def test_auto_goes_on_with_its_own_floor_when_highs_is_killed(caplog):
    def has_failed():
        return "HiGHS failed" in caplog.text

    result = solve(generate(40, 25, 8, 2, 6, seed=1), options=Options(time_limit=3600), should_stop=has_failed)
    assert has_failed()
    assert result.status == Status.FEASIBLE
    assert 0 < result.bound < result.score.cost


def test_auto_stops_early_on_a_proof():
    result = solve(SMALL, options=Options(time_limit=3600))
    assert (result.status, result.gap) == (Status.OPTIMAL, 0)


def test_a_model_cut_down_to_size_improves_the_allocation_but_claims_no_bound(monkeypatch):
    poor = solve(SMALL, method=Method.CGA, options=Options(iterations=1))
    monkeypatch.setattr(choices, "MOST_CHOICES", 3 * len(SMALL.meetings))
    result = solve(SMALL, method=Method.MIP, options=Options(start=poor.assignment))
    assert (result.status, result.bound) == (Status.FEASIBLE, None)
    assert result.score.cost < poor.score.cost


def test_a_search_cut_short_is_not_called_optimal():
    result = solve(generate(30, 40, 9, 2, 14, seed=0), method=Method.MIP, options=Options(iterations=1))
    assert result.status == Status.FEASIBLE
    assert 0 < result.bound < result.score.cost
