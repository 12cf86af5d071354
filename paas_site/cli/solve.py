"""`paas solve`: read a term, allocate its rooms and write the timetable."""

import argparse
import json
import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from allocation.formats.dating import retimed_rule
from allocation.formats.errors import BadInput, Issue, some
from allocation.formats.records import TermRecord
from allocation.formats.rule_merging import not_yet_held
from allocation.formats.rules_file import read_rules
from allocation.formats.timetable import read_allocation, write_timetable
from paas_site.cli import INTERRUPTED
from paas_site.cli.inputs import add_input_arguments, read_bytes, read_inputs
from paas_site.cli.outcome import describe, summarise
from paas_site.cli.outputs import reporting_bad_input, say, write_file
from paas_site.cli.progress import showing_progress, stop_on_interrupt
from paas_site.cli.writing_back import check_folder, write_files
from solvers.cost import DEFAULT_WEIGHTS, PAPER_TERMS, Weights
from solvers.interface import CgaOptions, Method, Options, SamplingOrder
from solvers.problem import NO_ROOM, Assignment, Problem
from solvers.scope import select_meetings
from solvers.text import gettext as _

UNPLACED = 3
CROWDING_WEIGHT = 1000


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="OUT.csv", help="the timetable to write")
    add("--solver", choices=[method.value for method in Method], default="auto", help="the method (default auto)")
    add("--time-limit", type=_number(float, 0), default=Options().time_limit, metavar="SECONDS", help="default 60")
    add("--until-settled", action="store_true", help="end when more time is unlikely to help; the limit is a ceiling")
    add("--seed", type=int, default=0, metavar="N", help="of the random choices (default 0)")
    add(
        "--weights",
        type=_weights,
        default=DEFAULT_WEIGHTS,
        metavar="a,b,c,d,e",
        help="of empty seats, room changes, distance, keep-empty rooms and preferences (default 1,5000,5,2000,500)",
    )
    add("--rules", type=Path, action="append", default=[], metavar="RULES.json", help="added to the term's own rules")
    add("--write-back", type=Path, metavar="FOLDER", help="put each file of classes there, with the rooms filled in")
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--threads", type=_number(int, 1, 1024), metavar="N", help="the cores to use (default all)")
    add("--iterations", type=_number(int, 0), metavar="N", help="a budget of work in place of the time limit")
    add("--comfort", type=_number(int, 1, 100), metavar="PERCENT", help="charge for filling more of a room than this")
    add("--comfort-weight", type=_number(float, 0, 1e9), metavar="W", help=f"that charge (default {CROWDING_WEIGHT})")
    earlier = parser.add_argument_group("working from an allocation")
    source = earlier.add_mutually_exclusive_group().add_argument
    source("--keep-close-to", type=Path, metavar="OLD.csv", help="move as few meetings as possible from it")
    source("--repair", action="store_true", help="the same, from the current allocation in the files")
    source("--start", type=Path, metavar="OLD.csv", help="continue from it, moving meetings freely")
    for name in ("class", "profile", "building"):
        earlier.add_argument(
            f"--only-{name}",
            action="append",
            default=[],
            metavar="ID",
            help=f"move only this {name}'s meetings; may be repeated",
        )
    cga, usual = parser.add_argument_group("the cga method").add_argument, CgaOptions()
    cga("--population", type=_number(int, 1, 1e9), default=usual.population, metavar="N", help="default %(default)s")
    cga("--tournament", type=_number(int, 2, 1000), default=usual.tournament, metavar="N", help="default %(default)s")
    cga(
        "--order",
        choices=[order.value for order in SamplingOrder],
        default=usual.order.value,
        help="of sampling meetings",
    )
    add_input_arguments(parser)


def _number(kind: Callable[[str], float], least: float, most: float = 1e15) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            number = kind(text)
        except ValueError:
            number = math.nan
        if not least <= number <= most:
            message = (
                _("give a whole number from %(least)s to %(most)s")
                if kind is int
                else _("give a number from %(least)s to %(most)s")
            )
            raise argparse.ArgumentTypeError(message % {"least": least, "most": f"{most:,.0f}"})
        return number

    return read


def _weights(text: str) -> Weights:
    try:
        numbers: dict[str, Any] = dict(zip(PAPER_TERMS, map(float, text.split(",")), strict=True))
    except ValueError as error:
        raise argparse.ArgumentTypeError(_("give five numbers, as in 1,5000,5,2000,500")) from error
    try:
        return Weights(**numbers)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


@reporting_bad_input
def run(arguments: argparse.Namespace) -> int:
    files, reading, record = read_inputs(arguments)
    record = _with_rules(record, arguments.rules)
    if arguments.write_back:
        check_folder(arguments, files, reading)
    problem, weights, options = record.problem, _with_comfort(arguments), _options(arguments, record)
    # numba takes a second to load, which help and bad input should not wait for.
    from solvers.diagnosis.checks import check
    from solvers.diagnosis.doubts import idle_rules, unbooked_rooms
    from solvers.solve import solve

    if not problem.policy.active:
        say(
            _(
                "With no rules, the result ignores departments' buildings, kinds of room, instructors and spare seats. "
                "See `paas learn` and --rules."
            )
        )
    warnings = [*unbooked_rooms(problem), *idle_rules(problem), *_closures_passed_over(record)]
    for warning in warnings:
        say(warning)
    findings = [finding.message for finding in check(problem)]
    if findings:
        say("\n- ".join([_("Not every meeting can have a room:"), *findings]))
    with stop_on_interrupt() as should_stop:
        with showing_progress(options.time_limit if options.iterations is None else None) as show:
            result = solve(
                problem, weights, Method(arguments.solver), options, on_progress=show, should_stop=should_stop
            )
        if should_stop() and set(result.assignment) <= {NO_ROOM}:
            say(_("Stopped before any allocation was found. Nothing was written."))
            return INTERRUPTED
        write_file(arguments.output, write_timetable(problem, result.assignment))
        summary = summarise(record, weights, result, options)
        summary |= {"checks": findings, "warnings": warnings, "stopped": should_stop()}
    say(describe(summary))
    say(_("Wrote %(file)s.") % {"file": arguments.output})
    if arguments.write_back:
        summary["write_back"] = write_files(arguments.write_back, files, reading, record, result.assignment)
    if arguments.json:
        print(json.dumps(summary))
    return UNPLACED if result.score.unplaced else 0


def _closures_passed_over(record: TermRecord) -> list[str]:
    if not record.closures:
        return []
    message = _(
        "Some rooms are closed on some dates (%(rooms)s), and the result does not avoid them. The site proposes "
        "substitutes for those dates. To keep classes out for the whole term, give the rooms unavailable times."
    )
    return [message % {"rooms": some(list(dict.fromkeys(closure.room for closure in record.closures)))}]


def _with_rules(record: TermRecord, paths: list[Path]) -> TermRecord:
    rules = record.problem.rules
    for path in paths:
        notes: list[Issue] = []
        rules += not_yet_held(rules, read_rules(read_bytes(path), path.name, notes=notes), path.name, notes)
        for note in notes:
            say(note)
    rules = tuple(retimed_rule(rule, record.calendar.placed) for rule in rules)
    return replace(record, problem=replace(record.problem, rules=rules))


def _with_comfort(arguments: argparse.Namespace) -> Weights:
    if arguments.comfort is None and arguments.comfort_weight is None:
        return arguments.weights
    crowding = CROWDING_WEIGHT if arguments.comfort_weight is None else arguments.comfort_weight
    return replace(
        arguments.weights, crowding=crowding, comfort_percent=arguments.comfort or DEFAULT_WEIGHTS.comfort_percent
    )


def _options(arguments: argparse.Namespace, record: TermRecord) -> Options:
    problem = record.problem
    start, close_to = _allocation(arguments.start, problem), _allocation(arguments.keep_close_to, problem)
    if arguments.repair and (close_to := record.current) is None:
        raise BadInput(Issue(_("The files hold no current allocation to repair. Give one with --keep-close-to.")))
    part = {"classes": arguments.only_class, "profiles": arguments.only_profile, "buildings": arguments.only_building}
    movable = None
    if any(part.values()):
        if (fixed := close_to or start or record.current) is None:
            raise BadInput(Issue(_("To solve a part, give the rooms of the rest with --start or --keep-close-to.")))
        start = None if close_to else fixed
        try:
            movable = select_meetings(problem, fixed, **part)
        except ValueError as error:
            raise BadInput(Issue(str(error))) from error
    return Options(
        time_limit=arguments.time_limit,
        until_settled=arguments.until_settled,
        seed=arguments.seed,
        iterations=arguments.iterations,
        threads=arguments.threads,
        start=start,
        keep_close_to=close_to,
        movable=movable,
        cga=CgaOptions(arguments.population, arguments.tournament, SamplingOrder(arguments.order)),
    )


def _allocation(path: Path | None, problem: Problem) -> Assignment | None:
    if path is None:
        return None
    notes: list[Issue] = []
    assignment = read_allocation(read_bytes(path), problem, path.name, notes=notes)
    for note in notes:
        say(note)
    return assignment
