import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from solvers import solve as solving
from solvers.cost import Weights
from solvers.generator import generate
from solvers.interface import CgaOptions, Method, Options, Phase, Status
from solvers.problem import NO_ROOM, Problem, Room
from solvers.rules import violations
from solvers.solve import is_compiled, solve, warm_up
from tests.solvers.tiny import MONDAY, TUESDAY, klass

BRIEF = Options(iterations=300)
HARD = generate(60, 250, 40, 3, 50, seed=3)
every_method = pytest.mark.parametrize("method", Method)


def room_ids(problem, result):
    return [None if room == NO_ROOM else problem.rooms[room].id for room in result.assignment]


@every_method
@pytest.mark.usefixtures("highs_in_process")
class TestEdges:
    def test_an_empty_term_is_solved(self, method):
        result = solve(Problem((), ()), method=method)
        assert (result.assignment, result.status, result.bound) == ((), Status.OPTIMAL, 0)

    def test_without_rooms_everything_is_unplaced(self, method):
        result = solve(Problem((), (klass("A", 5), klass("B", 0))), method=method)
        assert (result.status, result.score.unplaced) == (Status.PARTIAL, (0,))

    def test_with_no_weights_everything_is_still_placed(self, method):
        result = solve(generate(20, 30, 8, 2, 4, seed=0), Weights(0, 0, 0, 0, 0), method, BRIEF)
        assert result.score.rank == (0, 0)

    def test_the_largest_weights_do_not_outweigh_placing(self, method):
        problem = Problem((Room("spare", 900, keep_empty=True),), (klass("A", 1, MONDAY, TUESDAY),))
        assert solve(problem, Weights(*[1e9] * 6), method, BRIEF).score.unplaced == ()

    def test_one_of_two_clashing_pins_is_kept(self, method):
        classes = klass("A", 10, pinned_room="R"), klass("B", 20, pinned_room="R")
        problem = Problem((Room("R", 20), Room("S", 20)), classes)
        assert room_ids(problem, solve(problem, method=method, options=BRIEF)) in ([None, "R"], ["R", None])

    def test_an_exception_lets_a_class_stay_in_a_room_too_small(self, method):
        problem = Problem((Room("R", 20), Room("S", 40)), (klass("A", 30, pinned_room="R", exception="agreed"),))
        result = solve(problem, method=method, options=BRIEF)
        assert (room_ids(problem, result), result.score.cost) == (["R"], -50)

    def test_the_comfort_margin_prefers_a_room_with_seats_to_spare(self, method):
        problem = Problem((Room("snug", 30), Room("roomy", 40)), (klass("A", 29),))
        assert room_ids(problem, solve(problem, Weights(), method, BRIEF)) == ["snug"]
        assert room_ids(problem, solve(problem, Weights(crowding=100), method, BRIEF)) == ["roomy"]

    def test_a_repair_moves_few_meetings_even_if_more_would_be_cheaper(self, method):
        rooms = Room("closed", 30, unavailable=(MONDAY,)), Room("vast", 300), Room("snug", 20), Room("fair", 30)
        problem = Problem(rooms, (klass("A", 25), klass("B", 20)))
        result = solve(problem, method=method, options=replace(BRIEF, keep_close_to=(0, 1)))
        assert (room_ids(problem, result), result.moved) == (["fair", "vast"], 1)

    def test_a_fixed_meeting_whose_room_no_longer_fits_is_placed_anew(self, method):
        problem = Problem((Room("small", 10), Room("large", 50)), (klass("A", 30), klass("B", 5, TUESDAY)))
        result = solve(problem, method=method, options=replace(BRIEF, start=(0, NO_ROOM), movable=frozenset()))
        assert room_ids(problem, result) == ["large", None]

    def test_an_impossible_class_changes_nothing_for_the_others(self, method):
        problem = generate(20, 14, 5, 2, 3, seed=2)
        burdened = replace(problem, classes=(*problem.classes, klass("vast", 9999, profiles=("P1",))))
        alone = solve(problem, method=method, options=BRIEF)
        assert solve(burdened, method=method, options=BRIEF).assignment == (*alone.assignment, NO_ROOM)


@pytest.mark.parametrize("method", [Method.AUTO, Method.CGA])
def test_a_seed_with_an_iteration_budget_repeats_its_result(method):
    first, again, other = (solve(HARD, method=method, options=replace(BRIEF, seed=seed)) for seed in (1, 1, 2))
    assert first.assignment == again.assignment != other.assignment


@every_method
def test_a_stop_request_ends_the_search_with_the_best_so_far(method):
    reports, threads = [], set()

    def note(progress):
        reports.append(progress)
        threads.add(threading.current_thread())

    def has_seen_enough():
        threads.add(threading.current_thread())
        return sum(report.phase == Phase.SEARCHING for report in reports) >= 3

    result = solve(HARD, method=method, options=Options(time_limit=3600), on_progress=note, should_stop=has_seen_enough)
    ranks = [(report.unplaced, report.cost) for report in reports if report.assignment]
    assert result.seconds < 3600
    assert ranks == sorted(ranks, reverse=True)
    assert result.score.rank == pytest.approx(ranks[-1])
    assert all(violations(HARD, report.assignment) == [] for report in reports if report.assignment)
    assert threads == {threading.current_thread()}


@every_method
def test_with_no_time_there_is_still_an_allocation(method):
    result = solve(HARD, method=method, options=Options(time_limit=0))
    assert (result.status, result.bound) == (Status.FEASIBLE, None)


@every_method
def test_an_error_in_a_callback_ends_the_search_and_reaches_the_caller(method):
    def fail(progress):
        if progress.assignment:
            raise OSError("the database is gone")

    with pytest.raises(OSError, match="the database is gone"):
        solve(HARD, method=method, options=Options(time_limit=3600), on_progress=fail)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("search")]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (Options(time_limit=-1), "time limit"),
        (Options(time_limit=float("nan")), "time limit"),
        (Options(time_limit=float("inf")), "time limit"),
        (Options(threads=0), "threads"),
        (Options(cga=CgaOptions(tournament=1)), "tournament"),
        (Options(start=(0, 0)), "other meetings or rooms"),
        (Options(keep_close_to=(1,)), "other meetings or rooms"),
        (Options(movable=frozenset({1})), "does not exist"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        solve(Problem((Room("R", 9),), (klass("A", 5),)), options=options)


class TestCompiling:
    @pytest.fixture
    def compiler_finishes(self, monkeypatch):
        warm_up()
        finishes = threading.Event()
        monkeypatch.setattr(solving, "is_compiled", lambda: False)
        monkeypatch.setattr(solving, "warm_up", finishes.wait)
        yield finishes
        finishes.set()

    def test_it_is_announced_and_not_counted(self, compiler_finishes):
        reports = []

        def note(progress):
            reports.append(progress)
            if len(reports) == 2:
                compiler_finishes.set()

        result = solve(HARD, options=BRIEF, on_progress=note)
        assert [(report.phase, report.seconds) for report in reports[:2]] == [(Phase.COMPILING, 0)] * 2
        assert result.status == Status.FEASIBLE

    def test_a_stop_meanwhile_returns_what_is_lawful_of_the_start(self, compiler_finishes):
        problem = Problem((Room("R", 9),), (klass("A", 5), klass("B", 50, TUESDAY)))
        assert solve(problem, options=Options(start=(0, 0)), should_stop=lambda: True).assignment == (0, NO_ROOM)

    def test_after_warming_up_another_process_compiles_nothing(self):
        warm_up()
        script = """
from numba.core import event
from solvers.generator import generate
from solvers.interface import Method, Options
from solvers.solve import is_compiled, solve
assert is_compiled()
with event.install_recorder("numba:compile") as compiled:
    for method in Method:
        solve(generate(10, 12, 3, 2, 3, 0), method=method, options=Options(time_limit=0.2))
print(len(compiled.buffer))
"""
        assert is_compiled()
        assert subprocess.check_output([sys.executable, "-c", script], text=True) == "0\n"


def test_what_pages_use_does_not_load_the_compiler_or_the_solver():
    modules = ", ".join(f"solvers.{name}" for name in ("checks", "unplaced", "scope", "generator", "interface"))
    script = f"import sys, {modules}; print({{'numba', 'highspy', 'pulp'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
