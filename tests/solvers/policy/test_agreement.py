"""With random rules, the scorer, the kernels, the referee and brute force all agree."""

import json
import random
import runpy
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from allocation.formats.instance import read_instance, write_instance
from allocation.formats.records import TermRecord
from solvers.cost import PAPER_TERMS, RULES, score
from solvers.diagnosis.checks import check
from solvers.diagnosis.unplaced import explain_unplaced
from solvers.fit import Fit, rooms_in
from solvers.interface import Method, Options, Status
from solvers.kernels.state import CLASHES, COST, UNPLACED
from solvers.kernels.sweeps import EXCHANGE
from solvers.kernels.tally import rank_of
from solvers.manual.moves import suggest
from solvers.manual.occupancy import Board
from solvers.policy.breaches import count_by_rule, unmet_wishes
from solvers.policy.rule import Effect
from solvers.problem import NO_ROOM
from solvers.rules import explain, objections, violations
from solvers.solve import solve
from tests.needs import shared_file
from tests.solvers.kernels.test_kernels import annealer_for, climate, take
from tests.solvers.random_rules import ruled_optimum, ruled_problem, ruled_rank
from tests.solvers.tiny import random_rooms, random_weights

pytestmark = pytest.mark.usefixtures("highs_in_process")


def test_the_scorer_and_the_hard_rules_agree_with_the_referee():
    referee, breached, lawful = runpy.run_path(str(shared_file("referee.py")))["score"], Counter(), 0
    for seed in range(600):
        problem = ruled_problem(seed, 3 + seed % 10, rooms=4, exceptions=False)
        weights, rooms = replace(random_weights(seed), crowding=0), list(random_rooms(problem, seed))
        for violation in violations(problem, rooms)[seed % 2 :]:
            rooms[violation.meeting] = NO_ROOM
        placed = {
            (problem.owner(meeting).id, problem.number(meeting)): problem.rooms[room].id
            for meeting, room in enumerate(rooms)
            if room != NO_ROOM
        }
        instance = json.loads(write_instance(TermRecord(problem)))
        theirs = referee(instance, placed, [getattr(weights, name) for name in PAPER_TERMS])
        ours = score(problem, rooms, weights)
        assert ours.terms == pytest.approx(theirs["terms"]) and ours.cost == pytest.approx(theirs["cost"]), seed
        assert (len(ours.unplaced), ours.unplaced_first) == (theirs["unplaced"], theirs.get("unplaced_first", 0)), seed
        assert bool(violations(problem, rooms)) == bool(theirs["violations"]), seed
        breached.update(problem.rules[breach.rule].effect for breach in unmet_wishes(problem, rooms))
        lawful += not theirs["violations"]
    assert set(breached) == set(Effect) - {Effect.TURNOVER, Effect.FIRST} and 300 <= lawful < 600


def test_rules_survive_an_instance_file():
    for seed in range(100):
        problem = ruled_problem(seed)
        read = read_instance(write_instance(TermRecord(problem))).problem
        assert (read.rules, read.classes, read.rooms) == (problem.rules, problem.classes, problem.rooms), seed


def test_sets_of_rooms_agree_with_the_objections_to_each():
    for seed in range(200):
        problem = ruled_problem(seed, 10, rooms=5)
        for meeting, wanted in enumerate(problem.meetings):
            fitting = [room for room in range(len(problem.rooms)) if not objections(problem, meeting, room)]
            assert list(rooms_in(Fit(problem).rooms_for(meeting))) == fitting, seed
            assert problem.policy.banned_at(meeting, wanted.time) == problem.policy.banned_rooms(meeting), seed


def test_the_annealers_totals_and_the_tally_equal_the_scorers():
    tied = 0
    for seed in range(80):
        problem, weights = ruled_problem(seed, 30, rooms=4 + seed % 16), random_weights(seed)
        if not any(map(Fit(problem).rooms_for, problem.to_place)):
            continue
        annealer = annealer_for(problem, weights, seed)
        tied += bool(len(annealer.tables.ties.cost))
        for temperature, weight in ((3000, 3000), (100, 1e6), (5, 20)):
            take(annealer, climate(temperature, weight), 0, 10 * annealer.budget.classes)
            totals, tally = annealer.state.totals, rank_of(annealer.tables, annealer.rooms())
            assignment = annealer.run.prepared.assignment(annealer.rooms())
            cost = score(problem, assignment, weights).cost
            assert totals[COST] == pytest.approx(cost, rel=1e-5, abs=0.05) and tally.cost == pytest.approx(cost), seed
            assert totals[UNPLACED] == tally.unplaced, seed
            assert bool(violations(problem, assignment)) == bool(totals[CLASHES]), seed
    assert tied > 25


@pytest.mark.parametrize("kind", range(EXCHANGE))
def test_a_steps_price_counts_its_ties(kind):
    weight, gains = 150, 0
    periods = [1 if other == kind else 1000 for other in range(7)]
    for seed in range(80):
        problem = ruled_problem(seed, 30, rooms=3 + seed % 16)
        problem = replace(problem, rules=tuple(rule for rule in problem.rules if rule.is_wish))
        annealer = annealer_for(problem, random_weights(seed), seed)
        totals, costs = annealer.state.totals, annealer.state.costs
        prices = np.array([costs.unplaced, costs.moved, 1, weight], float)
        take(annealer, climate(2000, 1e7 if seed % 2 else 4000), 0, 3 * annealer.budget.classes)
        for first in range(annealer.budget.classes):
            before = totals @ prices
            take(annealer, climate(0, weight, periods), first, 1)
            assert totals @ prices <= before + 0.5, seed
            gains += totals @ prices < before - 0.5
    assert gains > 0


@pytest.mark.parametrize("method", Method)
def test_no_method_breaks_a_hard_rule_in_a_whole_solve_a_repair_or_a_part(method):
    for seed in range(90):
        problem, weights = (
            ruled_problem(seed, 9 if method == Method.MIP else 9 + seed % 25, 2 + seed % 6),
            random_weights(seed),
        )
        before = random_rooms(problem, seed)
        part = frozenset(random.Random(seed).sample(range(9), 4))
        how = [{}, {"keep_close_to": before}, {"start": before, "movable": part}][seed % 3]
        reports = []
        result = solve(problem, weights, method, Options(iterations=30, **how), on_progress=reports.append)
        assert violations(problem, result.assignment) == [], seed
        assert reports[-1].cost == pytest.approx(result.score.cost, abs=1e-3), seed
        assert [one.meeting for one in explain_unplaced(problem, result.assignment)] == list(result.score.unplaced)
        assert result.score.unplaced or how.get("movable") or not check(problem), seed


@pytest.mark.parametrize("repair", [False, True])
@pytest.mark.parametrize(
    ("method", "options"),
    [(Method.MIP, {}), (Method.AUTO, {"iterations": 1500}), (Method.AUTO, {"time_limit": 0.1, "threads": 1})],
    ids=["mip", "annealing", "annealing-and-highs"],
)
def test_finds_the_brute_force_optimum(method, options, repair):
    for seed in range(25 if "time_limit" in options else 90):
        problem, weights = ruled_problem(seed), random_weights(seed)
        before = random_rooms(problem, seed) if repair else None
        result = solve(problem, weights, method, Options(keep_close_to=before, **options))
        best, found = ruled_optimum(problem, weights, before), ruled_rank(problem, result.assignment, weights, before)
        if result.bound is not None and found[:3] == best[:3]:
            assert result.bound <= best[3] + 1e-3, seed
        if "time_limit" not in options or result.status == Status.OPTIMAL:
            assert found == pytest.approx(best), seed


def test_suggestions_are_lawful_and_name_the_wishes_that_they_break_and_meet():
    named = 0
    for seed in range(120):
        problem, weights = ruled_problem(seed, 12, rooms=5), random_weights(seed)
        before = solve(problem, weights, Method.CGA, Options(iterations=1, seed=seed)).assignment
        for meeting in problem.to_place:
            if problem.meetings[meeting].pinned_room:
                continue
            for suggestion in suggest(Board(problem, before), meeting, weights):
                after = [suggestion.moves.get(one, room) for one, room in enumerate(before)]
                assert [explain(problem, one) for one in violations(problem, after)] == [], seed
                change = score(problem, after, weights).cost - score(problem, before, weights).cost
                assert suggestion.cost == pytest.approx(change, abs=1e-3), seed
                counts = count_by_rule(unmet_wishes(problem, after))
                counts.subtract(count_by_rule(unmet_wishes(problem, before)))
                assert suggestion.wishes == {rule: count for rule, count in counts.items() if count}, seed
                named += bool(suggestion.wishes)
    assert named > 100


def test_rules_that_are_switched_off_add_no_term():
    problem = ruled_problem(3)
    off = replace(problem, rules=tuple(replace(rule, active=False) for rule in problem.rules))
    rooms = random_rooms(problem, 3)
    assert RULES in score(problem, rooms).terms
    assert score(off, rooms) == score(replace(problem, rules=()), rooms)
    assert tuple(score(off, rooms).terms) == PAPER_TERMS
