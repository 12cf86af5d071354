"""Time and peak memory of importing a timetable with one row per date, as it is and multiplied.

    python -m benchmarks.importing [ROOMS.csv TIMETABLE.csv] [--times 1 10] [--xlsx]
    python -m benchmarks.importing FILE... --against CHECKOUT [--term TERM] [--runs 9]

Without files it makes up a timetable of 26,000 rows. Each measurement runs in a process of its own.
"""

import argparse
import csv
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from pathlib import Path

from allocation.formats.cells import write_csv, write_xlsx
from allocation.formats.reading import Source, read_files
from allocation.formats.sheets.columns.table import Kind
from benchmarks.arguments import existing_path

HERE = Path(__file__).parent.parent
Rows = list[list[str]]
STEPS = {
    "convert": ["-m", "paas_site", "convert", "-o", "out.json"],
    "database": ["-m", "benchmarks.importing_database"],
}


def invented() -> list[Source]:
    chance = random.Random(0)
    rooms = [[f"R{number}", str(chance.choice((20, 40, 60, 120)))] for number in range(130)]
    rows = []
    for number in range(1730):
        students, room = str(chance.randint(5, 60)), chance.choice(rooms)[0]
        for day in chance.sample(range(5), 3):
            hour = chance.randint(8, 20)
            for week in chance.sample(range(14), 5):
                when = date(2025, 9, 1) + timedelta(weeks=week, days=day)
                rows.append(
                    [
                        f"C{number}",
                        f"P{number // 9}",
                        students,
                        f"{when:%d/%m/%Y}",
                        f"{hour}:00",
                        f"{hour + 1}:30",
                        room,
                    ]
                )
    header = ["Class", "Programme", "Enrolled", "Date", "Start", "End", "Room"]
    return [
        Source("rooms.csv", write_csv([["Room", "Seats"], *rooms])),
        Source("dates.csv", write_csv([header, *rows])),
    ]


def multiplied(sources: list[Source], times: int) -> dict[str, Rows]:
    """Each copy has rooms, classes and profiles of its own, so the term grows as much as the files do."""
    tables = {}
    for table in read_files(sources).tables:
        roles = ("room_id", "room") if table.kind == Kind.ROOMS else ("course", "reference", "room", "profiles")
        renamed = {column.index for column in table.all(*roles)}
        rows = [*table.rows, *(row for _number, row in table.repeats)]
        tables[table.kind.value] = [list(table.headers)] + [
            [f"{cell} v{copy}" if copy and cell and index in renamed else cell for index, cell in enumerate(row)]
            for copy in range(times)
            for row in rows
        ]
    return tables


def measure(step: str, files: Sequence[Path | str], folder: Path, checkout: Path = HERE) -> tuple[float, float]:
    """The processor seconds that the step prints, or else those of its whole process, and the peak in MB."""
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    with (folder / "log").open("wb") as log, (folder / "seconds").open("wb") as out:
        child = subprocess.Popen(
            [sys.executable, *STEPS[step], *files], cwd=folder, stdout=out, stderr=log, env=environment
        )
        _pid, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit((folder / "log").read_text())
    return float((folder / "seconds").read_text() or usage.ru_utime + usage.ru_stime), usage.ru_maxrss / 1024


def write_files(paths: list[Path], times: int, xlsx: bool, folder: Path) -> int:
    tables = multiplied([Source(path.name, path.read_bytes()) for path in paths] or invented(), times)
    for name, rows in tables.items():
        if xlsx:
            (folder / f"{name}.xlsx").write_bytes(write_xlsx({name: rows}))
        else:
            with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(rows)
    return sum(map(len, tables.values()))


def compare(words: list[str], other: Path, runs: int) -> None:
    """The two take turns, so that both meet the same load, and each one's best run counts."""
    with tempfile.TemporaryDirectory() as name:
        turns = [[measure("convert", words, Path(name), one)[0] for one in (other, HERE)] for _run in range(runs)]
    theirs, ours = map(min, zip(*turns, strict=True))
    print(f"{other}: {theirs:.2f} s. Here: {ours:.2f} s. Ratio: {ours / theirs:.2f}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", type=existing_path)
    parser.add_argument("--times", nargs="+", type=int, default=[1, 10])
    parser.add_argument("--steps", nargs="+", choices=STEPS, default=list(STEPS))
    parser.add_argument("--xlsx", action="store_true", help="save the files as workbooks first")
    parser.add_argument("--against", type=existing_path, help="another checkout, to compare `paas convert` with")
    parser.add_argument("--term", help="the term to read in that comparison")
    parser.add_argument("--runs", type=int, default=9)
    arguments = parser.parse_args()
    if arguments.against:
        words = [str(path.resolve()) for path in arguments.files] + ["--term", arguments.term] * bool(arguments.term)
        compare(words, arguments.against.resolve(), arguments.runs)
        return
    print("| size | rows | MB in files | step | seconds | peak MB |\n| --- | --- | --- | --- | --- | --- |")
    for times in arguments.times:
        # The files are made in another process, as a child's peak memory starts from its parent's.
        with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(1) as maker:
            rows = maker.submit(write_files, arguments.files, times, arguments.xlsx, Path(name)).result()
            files = sorted(Path(name).iterdir())
            size = sum(path.stat().st_size for path in files) / 2**20
            for step in arguments.steps:
                seconds, peak = measure(step, files, Path(name))
                print(f"| {times}x | {rows:,} | {size:.1f} | {step} | {seconds:.1f} | {peak:.0f} |", flush=True)


if __name__ == "__main__":
    main()
