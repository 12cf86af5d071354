"""How long learning takes, and how like an office's own the allocations are that follow from it.

    python -m benchmarks.learning [FOLDER...]

Each folder holds past.json, next.json and office.csv, and has likeness.py two levels above it.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.arguments import existing_path
from benchmarks.planted_office import College, with_habits
from solvers.policy.learning.learner import learn

LARGE = College(departments=50)


def time_learning() -> None:
    problem, assignment = LARGE.allocated(with_habits)
    started = time.perf_counter()
    rules = learn([(problem, assignment)])
    seconds = time.perf_counter() - started
    print(
        f"{len(rules):,} rules from {len(problem.meetings):,} meetings in {len(problem.rooms)} rooms: {seconds:.2f} s"
    )


def _python(*arguments: object) -> str:
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, check=False)
    # 3 is a timetable with unplaced meetings, which the figures show.
    if done.returncode not in (0, 3):
        sys.exit(done.stderr)
    return done.stdout


def compare(folder: Path, time_limit: float, seeds: int) -> None:
    columns = {}
    with tempfile.TemporaryDirectory() as scratch:
        rules, timetable = Path(scratch, "rules.json"), Path(scratch, "timetable.csv")
        _python("-m", "paas_site", "learn", folder / "past.json", "-o", rules)
        for seed in range(seeds):
            how = ("--rules", rules, "--time-limit", time_limit, "--seed", seed)
            _python("-m", "paas_site", "solve", folder / "next.json", "-o", timetable, *how)
            lines = _python(folder.resolve().parents[1] / "likeness.py", folder, timetable).splitlines()
            columns["office"], columns[f"seed {seed}"] = (json.loads(line.partition(" ")[2]) for line in lines)
        count = len(json.loads(rules.read_bytes())["rules"])
    print(f"\n| {folder.name}, {count:,} rules | {' | '.join(columns)} |\n{'| --- ' * (len(columns) + 1)}|")
    for figure in columns["office"]:
        print(f"| {figure} | {' | '.join(str(column[figure]) for column in columns.values())} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="*", type=existing_path, metavar="FOLDER")
    parser.add_argument("--time-limit", type=float, default=20, metavar="SECONDS")
    parser.add_argument("--seeds", type=int, default=1, choices=range(1, 11), metavar="N")
    arguments = parser.parse_args()
    time_learning()
    for folder in arguments.folders:
        compare(folder, arguments.time_limit, arguments.seeds)


if __name__ == "__main__":
    main()
