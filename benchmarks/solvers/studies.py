"""The questions that the benchmark answers. Each yields a table's header and then its rows."""

import json
import statistics
import time
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from allocation.formats.instance import read_instance
from benchmarks.office import with_departments, with_rules
from benchmarks.solvers.trial import CPSAT, Outcome, Trial, run, run_all
from solvers.cost import DEFAULT_WEIGHTS, PRESETS, Weights
from solvers.engine.prepared import prepare
from solvers.generator import generate
from solvers.interface import CgaOptions, Method, Options, SamplingOrder
from solvers.problem import Problem

Table = Iterator[Sequence[object]]

SIZES = {
    "small": (60, 50, 10, 3, 5),
    "institute": (85, 143, 23, 5, 39),
    "medium": (60, 200, 40, 4, 40),
    "large": (60, 250, 40, 3, 50),
    "crowded": (50, 260, 24, 3, 50),
    "college": (150, 1450, 190, 4, 150),
    "campus": (75, 2500, 320, 5, 500),
    "ten-campuses": (75, 25_000, 3200, 5, 5000),
    "ten-campuses-few-profiles": (75, 25_000, 3200, 5, 39),
}
INSTANCE_SEED = 2015
PAPER_RATIOS = {
    "small": ("Ficticia1", 47980.6 / 24805.4, 76712 / 53884, 344050 / 218920),
    "medium": ("Ficticia2", 291487 / 273216, 402252 / 400841, 2540040 / 3298730),
    "large": ("Ficticia3", 1245325.9 / 1017180, None, None),
    "institute": ("Real", 41564.6 / 17600.8, 136554 / 92184, 383570 / 238970),
}
"""The median of the paper's Table 3 over the cost in its Table 2, for each preset."""


def compare(arguments: Namespace) -> Table:
    """The methods side by side, each shown by its run of median cost."""
    known = _best_known(arguments.best_known)
    yield "instance", "preset", "method", "cost", "/ best", "unplaced", "bound", "first s", "s", "MB"
    for problem in _problems(arguments, "small", "institute", "large", "crowded"):
        for preset in ["own"] if arguments.weights else arguments.presets:
            weights = arguments.weights or PRESETS[int(preset) - 1]
            if known and (problem.name, weights) not in known:
                continue
            methods = arguments.methods or [*Method, CPSAT]
            outcomes = [_median_run(arguments, problem, method, weights) for method in methods]
            best = known.get((problem.name, weights)) or min(outcome.result.score.rank for outcome in outcomes)[1]
            for method, outcome in zip(methods, outcomes, strict=True):
                score, bound, first = outcome.result.score, outcome.result.bound, outcome.first_seconds
                yield (
                    *(problem.name, preset, method, f"{score.cost:,.1f}".removesuffix(".0")),
                    *(f"{score.cost / best:.3f}" if best else "", len(score.unplaced)),
                    "" if bound is None else f"{bound:,.0f}",
                    *("" if first is None else f"{first:.1f}", f"{outcome.seconds:.1f}", f"{outcome.megabytes:.0f}"),
                )


def limits(arguments: Namespace) -> Table:
    """How long a solve takes, given a time limit and given a stop request at that time."""
    seconds = arguments.time_limit
    yield "instance", "method", f"s with a limit of {seconds:g}", f"s with a stop at {seconds:g}"
    for problem in _problems(arguments, "large", "campus", "ten-campuses"):
        for method in arguments.methods or Method:
            limited = run(Trial(problem, method, Options(time_limit=seconds)))
            stopped = run(Trial(problem, method, Options(time_limit=3600), stop_after=seconds))
            yield problem.name, method, f"{limited.seconds:.2f}", f"{stopped.seconds:.2f}"


def settling(arguments: Namespace) -> Table:
    """`auto` ending by itself, beside a run for the whole time limit."""
    yield "instance", "s", f"cost / that of {arguments.time_limit:g} s"
    for problem in _problems(arguments, "small", "institute", "large", "crowded"):
        options = (Options(time_limit=300, seed=seed, until_settled=True) for seed in range(arguments.seeds))
        settled = _median([run(Trial(problem, Method.AUTO, each)) for each in options])
        whole = _median_run(arguments, problem, Method.AUTO, DEFAULT_WEIGHTS)
        yield problem.name, f"{settled.seconds:.1f}", f"{settled.result.score.cost / whole.result.score.cost:.4f}"


def rules(arguments: Namespace) -> Table:
    """The time to prepare a solve, without rules and with 3,000 invented ones."""
    yield "instance", "meetings", "s without rules", "s with 3,000"
    for problem in _problems(arguments, "college", "campus"):
        plain = with_departments(problem)
        cases, seconds = (plain, with_rules(plain, 3000)), defaultdict(list)
        for _round in range(5):
            for number, case in enumerate(cases):
                started = time.perf_counter()
                prepare(replace(case), DEFAULT_WEIGHTS, Options())  # A copy, which has worked nothing out yet.
                seconds[number].append(time.perf_counter() - started)
        yield problem.name, len(problem.meetings), *(f"{statistics.median(own):.2f}" for own in seconds.values())


def cga(arguments: Namespace) -> Table:
    """The paper's open questions: one setting changed at a time, for the same number of samples."""
    problems = list(_problems(arguments, "small", "institute"))
    seeds = range(arguments.seeds)
    references = [
        run(Trial(problem, Method.AUTO, Options(iterations=30_000))).result.score.cost for problem in problems
    ]
    yield "order", "population", "tournament", *(f"{problem.name}: cost / auto's" for problem in problems)
    for settings in (
        *(CgaOptions(order=order) for order in SamplingOrder),
        *(CgaOptions(population=size) for size in (100, 300, 1000, 10_000)),
        *(CgaOptions(tournament=size) for size in (4, 8, 16)),
    ):
        options = Options(iterations=2 * arguments.generations // settings.tournament, cga=settings)
        ratios = []
        for problem, reference in zip(problems, references, strict=True):
            trials = (Trial(problem, Method.CGA, replace(options, seed=seed)) for seed in seeds)
            ratios.append(_median(run_all(trials, arguments.at_once)).result.score.cost / reference)
        yield settings.order, settings.population, settings.tournament, *(f"{ratio:.2f}" for ratio in ratios)


def paper(arguments: Namespace) -> Table:
    """The cGA's cost over the integer model's, beside the paper's."""
    yield "instance", "preset", "cga / mip", "mip's gap", "the paper's instance", "its cGA / model"
    for name, (their_name, *their_ratios) in PAPER_RATIOS.items():
        problem = _generated(name)
        for preset, (weights, theirs) in enumerate(zip(PRESETS, their_ratios, strict=True), 1):
            sampling = (Options(iterations=arguments.generations, seed=seed) for seed in range(arguments.seeds))
            trials = [Trial(problem, Method.MIP, Options(time_limit=arguments.time_limit), weights)]
            trials += [Trial(problem, Method.CGA, options, weights) for options in sampling]
            exact, *sampled = run_all(trials, arguments.at_once)
            ratio, gap = _median(sampled).result.score.cost / exact.result.score.cost, exact.result.gap
            yield (
                *(name, preset, f"{ratio:.2f}", "no bound" if gap is None else f"{gap:.0%}"),
                *(their_name, "no solution" if theirs is None else f"{theirs:.2f}"),
            )


def _generated(name: str) -> Problem:
    return replace(generate(*SIZES[name], seed=INSTANCE_SEED), name=name)


def _problems(arguments: Namespace, *usual: str) -> Iterator[Problem]:
    for name in arguments.instances or usual:
        if name in SIZES:
            yield _generated(name)
            continue
        for path in sorted(Path(name).glob("*.json")) if Path(name).is_dir() else [Path(name)]:
            yield replace(read_instance(path.read_bytes(), path.name).problem, name=path.stem)


def _best_known(path: Path | None) -> dict[tuple[str, Weights], float]:
    entries = json.loads(path.read_text()) if path else ()
    return {(entry["instance"], weights_from(entry["weights"])): entry["cost"] for entry in entries}


def weights_from(text: str) -> Weights:
    alpha, beta, gamma, delta, epsilon = map(float, text.split(","))
    return Weights(alpha, beta, gamma, delta, epsilon)


def _median_run(arguments: Namespace, problem: Problem, method: str, weights: Weights) -> Outcome:
    options = (Options(time_limit=arguments.time_limit, seed=seed) for seed in range(arguments.seeds))
    return _median(run_all((Trial(problem, method, each, weights) for each in options), arguments.at_once))


def _median(outcomes: list[Outcome]) -> Outcome:
    return sorted(outcomes, key=lambda outcome: outcome.result.score.rank)[len(outcomes) // 2]
