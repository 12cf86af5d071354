"""What a restore point costs: python -m benchmarks.restoring [INSTANCE] [--postgres URL]"""

import argparse
import random
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks.site_data import add_instances, allocated_term, problem_from, throwaway_site
from solvers.problem import Problem

_REPEATS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_instances(parser, "?")
    parser.add_argument("--allocations", type=int, default=5)
    parser.add_argument("--postgres", metavar="URL", help="a server on which to make and drop a database of our own")
    arguments = parser.parse_args()
    with throwaway_site(arguments.postgres):
        _measure(problem_from(arguments.instance), arguments.allocations)


def _milliseconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - started)


def _report(what: str, work: Callable[[], object], repeats: int = _REPEATS) -> None:
    print(f"| {what} | {statistics.median(_milliseconds(work) for _ in range(repeats)):.0f} ms |")


def _add_allocations(first: Any, count: int) -> None:
    """Shuffled, since copies of one allocation would compress better than real ones."""
    from allocation.domain.timetables.allocations import create_allocation

    rooms = dict(first.placements.values_list("meeting", "room"))
    for seed in range(count):
        shuffled = dict(zip(rooms, random.Random(seed).sample(list(rooms.values()), len(rooms)), strict=True))
        create_allocation(first.term, str(seed), shuffled, by=None, origin=first.origin)


def _measure(problem: Problem, allocations: int) -> None:
    # These need Django to be set up.
    from django.db import connection

    from allocation.domain.data import deletion, terms
    from allocation.domain.restoring import deleted_terms, points
    from allocation.domain.restoring.preview import preview_restore

    first, user = allocated_term(problem)
    _add_allocations(first, allocations - 1)
    connection.cursor().execute("ANALYZE")
    term = first.term
    keep = partial(points.keep_point, term, user, points.Reason.DELETION, "benchmark")
    print(f"{connection.vendor}: {len(problem.meetings)} meetings, {allocations} allocations")
    _report("keep a point", keep)
    point = keep()
    print(f"| its size | {len(point.state) / 1000:.0f} kB |")
    _report("delete a class, with its point", lambda: deletion.delete(term.courseclass_set.last(), by=user))
    _report("preview the restore", partial(preview_restore, point))
    _report("restore those classes", partial(points.restore, point, by=user), repeats=1)
    term.courseclass_set.all().delete()
    term.allocation_set.all().delete()
    _report("preview with every class and allocation gone", partial(preview_restore, point))
    _report("restore them all", partial(points.restore, point, by=user), repeats=1)
    _report("undo that", partial(points.restore, points.points_of(term)[0], by=user), repeats=1)
    points.restore(point, by=user)
    terms.delete_term(term)
    _report("erase the term", partial(deleted_terms.purge_term, term), repeats=1)


if __name__ == "__main__":
    main()
