"""Server time of the workbench's pages, through the whole of Django, with no network in between."""

import argparse
import random
import time
from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from django.test import Client

from benchmarks.office import with_departments, with_rules
from benchmarks.site_data import add_instances, allocated_term, percentile, problem_from, throwaway_site
from solvers.generator import generate
from solvers.manual.moves import Way
from solvers.problem import Problem
from solvers.times import DAYS


def measure(allocation: Any, user: Any, rounds: int, seed: int = 0) -> dict[str, list[float]]:
    # These need Django to be set up.
    from allocation.domain.locking import changing
    from allocation.domain.timetables.move_options import options
    from allocation.domain.timetables.timetable import timetable_of

    client, rng = Client(headers={"Host": "127.0.0.1", "Accept-Encoding": "gzip"}), random.Random(seed)
    client.force_login(user)
    home = f"/terms/{allocation.term_id}/allocations/{allocation.pk}/"
    times: dict[str, list[float]] = defaultdict(list)

    def timed(name: str, send: Any, path: str, data: dict[str, Any] | None = None) -> None:
        started = time.perf_counter()
        response = send(home + path, data)
        times[name].append(1000 * (time.perf_counter() - started))
        if response.status_code != 200:
            raise SystemExit(f"{name}: status {response.status_code}")

    post = partial(client.post, follow=True)
    client.get(home)
    for _ in range(rounds):
        timetable = timetable_of(allocation)
        meeting = rng.choice(timetable.placed)
        key, klass = timetable.snapshot.meeting_keys[meeting], timetable.problem.owner(meeting)
        day = {"day": DAYS[timetable.problem.meetings[meeting].time.day]}
        timed("day board", client.get, "", day)
        timed("day board, filtered by text", client.get, "", {**day, "q": klass.id[:3]})
        timed("week by room", client.get, "by-room/", {"room": rng.choice(timetable.problem.rooms).id})
        timed("week by profile", client.get, "by-profile/", {"profile": klass.profiles[:1]})
        timed("table, sorted", client.get, "table/", {"sort": "-fill"})
        timed("unmet wishes", client.get, "wishes/")
        timed("suggestions", client.get, f"meetings/{key}/")
        timed("rooms that fit, for a drag", client.get, f"meetings/{key}/fit/")
        if ways := [way for way in options(timetable, meeting) if way.way is not Way.WHOLE_CLASS]:
            moves = ",".join(f"{moved}:{room}" for moved, room in ways[0].rooms.items())
            allocation.refresh_from_db()
            form = {"moves": moves, "version": allocation.version, "back": f"{home}?day={day['day']}"}
            timed("move, and the board after it", post, "move/", form)
            timed(
                "pin, and the board after it", post, "move/", {**form, "version": allocation.version + 1, "pin": "yes"}
            )
        with changing(allocation.term):
            pass
        timed("day board, first after a change of data", client.get, "", day)
    return times


def _cases(path: Path | None, rules: int | None) -> list[Problem]:
    if not rules:
        return [problem_from(path)]
    problem = with_departments(problem_from(path) if path else generate(150, 1450, 190, 4, 150, 1))
    return [problem, with_rules(problem, rules)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_instances(parser, "*")
    parser.add_argument("--rounds", type=int, default=40)
    parser.add_argument(
        "--rules",
        type=int,
        metavar="N",
        help="set each term beside itself with N invented rules; default: 2,500 meetings",
    )
    arguments = parser.parse_args()
    with throwaway_site():
        for path in arguments.instance or [None]:
            cases = _cases(path, arguments.rules)
            problem = cases[0]
            terms = [allocated_term(replace(case, name=f"{case.name} {len(case.rules)}")) for case in cases]
            # Round by round in turn, so that whatever else the machine does falls on both alike.
            columns: list[dict[str, list[float]]] = [defaultdict(list) for _case in cases]
            for seed in range(arguments.rounds):
                for column, (allocation, user) in zip(columns, terms, strict=True):
                    for name, times in measure(allocation, user, 1, seed).items():
                        column[name] += times
            print(f"\n{problem.name}, {len(problem.meetings)} meetings. Median / 95th percentile in ms.\n")
            print("| request |", *(f"{len(case.rules)} rules |" for case in cases))
            print("| --- |", *("---: |" for _case in cases))
            for name in columns[0]:
                cells = (f"{percentile(one[name], 0.5):.0f} / {percentile(one[name], 0.95):.0f} |" for one in columns)
                print(f"| {name} |", *cells)


if __name__ == "__main__":
    main()
