"""Against the reference material. Budgets are iterations, so that a busy machine changes nothing."""

import csv
import json
from dataclasses import replace
from functools import cache

import pytest

from allocation.formats.instance import read_instance
from solvers.cost import PRESETS, Weights, score
from solvers.diagnosis.checks import Kind, check
from solvers.interface import Method, Options, Status
from solvers.problem import NO_ROOM
from solvers.rules import violations
from solvers.solve import solve
from solvers.times import WeeklyTime
from tests.needs import referee, shared_file


@cache
def instance(name):
    return read_instance(shared_file(f"instances/{name}.json").read_bytes()).problem


def best_known():
    entries = json.loads(shared_file("best-known.json").read_text())
    return {(entry["instance"], Weights(*map(float, entry["weights"].split(",")))): entry for entry in entries}


def allocation(problem, path):
    rooms = [NO_ROOM] * len(problem.meetings)
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            if row["room"]:
                meetings = problem.meetings_of[problem.class_index[row["class"]]]
                rooms[meetings[int(row["meeting"]) - 1]] = problem.room_index[row["room"]]
    return rooms


def test_the_scorer_agrees_with_the_referee_on_every_allocation():
    paths = sorted(shared_file("allocations").glob("*.csv"))
    assert paths
    for path in paths:
        name, preset = path.stem.split(".preset")
        problem, weights = instance(name), PRESETS[int(preset) - 1]
        rooms = allocation(problem, path)
        ours = score(problem, rooms, weights)
        theirs = referee(shared_file(f"instances/{name}.json"), path, ",".join(map(str, weights.by_term.values())))
        assert theirs == {"cost": ours.cost, "unplaced": len(ours.unplaced), "terms": ours.terms, "violations": []}
        assert violations(problem, rooms) == []


@pytest.mark.parametrize("method", [Method.MIP, Method.AUTO])
def test_the_known_optima_are_proven(method):
    proven = {key: entry["cost"] for key, entry in best_known().items() if entry["proven"]}
    assert len(proven) == 4
    for (name, weights), cost in proven.items():
        result = solve(instance(name), weights, method, Options(time_limit=300))
        assert (result.status, result.score.cost, result.bound) == (Status.OPTIMAL, cost, cost), name


@pytest.mark.parametrize(
    ("name", "method", "iterations", "within"),
    [
        ("icmc-2025", Method.CGA, 300_000, 1.6),
        ("icmc-2025", Method.MIP, 1, 1.05),
        ("icmc-2025", Method.AUTO, 15_000, 1.01),
        ("icmc-2025-overfull", Method.AUTO, 15_000, 1.01),
        ("ifpb-20191", Method.AUTO, 4000, 1.03),
        ("synthetic-large", Method.AUTO, 20_000, 1.02),
        ("udine-comp07", Method.AUTO, 150_000, 1.05),
        ("synthetic-campus", Method.AUTO, 1500, 1.05),
    ],
)
def test_cost_is_near_the_best_known(name, method, iterations, within):
    best = best_known()[name, Weights()]
    result = solve(instance(name), method=method, options=Options(iterations=iterations))
    assert violations(instance(name), result.assignment) == []
    assert len(result.score.unplaced) == best["unplaced"]
    assert result.score.cost <= within * best["cost"]
    assert result.bound is None or result.bound <= best["cost"]


def test_closing_a_room_moves_little_more_than_the_meetings_in_it():
    problem = instance("icmc-2025")
    before = allocation(problem, shared_file("allocations/icmc-2025.preset2.csv"))
    closed = problem.room_index["3-009"]
    always = tuple(WeeklyTime(day, 0, 1440) for day in range(7))
    rooms = tuple(replace(room, unavailable=always) if room.id == "3-009" else room for room in problem.rooms)
    exact, annealed = (
        solve(replace(problem, rooms=rooms), method=method, options=Options(iterations=5000, keep_close_to=before))
        for method in (Method.MIP, Method.AUTO)
    )
    assert exact.status == Status.OPTIMAL
    assert 0 < before.count(closed) <= exact.moved <= before.count(closed) + 3
    assert (annealed.moved, annealed.score.unplaced) == (exact.moved, ())


def test_the_checks_foresee_the_overfull_term_and_pass_the_others():
    assert [check(instance(name)) for name in ("icmc-2025", "ifpb-20191", "itc2019-muni-fi-spr17")] == [[], [], []]
    findings = check(instance("icmc-2025-overfull"))
    assert sum(len(finding.meetings) for finding in findings if finding.kind == Kind.NO_ROOM_FITS) == 7
    assert [finding.kind for finding in findings].count(Kind.TOO_FEW_ROOMS) == 1
