"""Ten times the usual campus on SQLite, through a real `paas serve` as a browser uses it, against the targets."""

import argparse
import os
import random
import re
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import requests

from allocation.formats.instance import read_instance, write_instance
from allocation.formats.records import TermRecord
from benchmarks.site_data import allocate, serving, throwaway_site
from solvers.generator import generate

IMPORT_SECONDS, EXPORT_SECONDS, WEB_MEGABYTES = 60, 20, 1000
_PASSWORD = "only for this benchmark"


class Browser:
    def __init__(self, home: str) -> None:
        self.home, self.session = home, requests.Session()
        self.session.trust_env = False
        self.send(self.open("/sign-in/"), {"username": "benchmark", "password": _PASSWORD})

    def open(self, path: str) -> requests.Response:
        return self._awaited(self.session.get(self.home + path))

    def send(self, page: requests.Response, fields: dict[str, str], files: Any = None) -> requests.Response:
        hidden = dict(re.findall(r'name="(csrfmiddlewaretoken|seen)"\s+value="([^"]*)"', page.text))
        return self._awaited(self.session.post(page.url, hidden | fields, files=files))

    def _awaited(self, page: requests.Response) -> requests.Response:
        if "/progress/" in page.url:
            while "data-poll" in self.session.get(f"{page.url}?progress").text:
                time.sleep(0.6)
            page = self.session.get(page.url)
            if "Refresh" in page.headers:
                page = self.session.get(f"{page.url}?file")
        page.raise_for_status()
        return page


class Results:
    def __init__(self, server: int) -> None:
        self.server, self.has_missed = server, False
        print("| what | measured | target | processor time |\n| --- | ---: | ---: | ---: |")

    def add(self, what: str, value: float, unit: str, target: float | None = None, used: str = "") -> None:
        is_missed = target is not None and value > target
        self.has_missed |= is_missed
        aim = f"{target} {unit}" + ", missed" * is_missed if target else ""
        print(f"| {what} | {value:.{1 if unit == 's' else 0}f} {unit} | {aim} | {used} |", flush=True)

    @contextmanager
    def timing(self, what: str, target: float | None = None, times: int = 1) -> Iterator[None]:
        started, used_before = time.perf_counter(), processor_seconds(self.server)
        yield
        used = (processor_seconds(self.server) - used_before) / times
        self.add(what, (time.perf_counter() - started) / times, "s", target, f"{used:.1f} s")


def processor_seconds(process: int) -> float:
    """With that of its descendants, alive or ended."""
    ticks = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[11:15]
    children = subprocess.run(["pgrep", "-P", str(process)], capture_output=True, check=False).stdout.split()
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK") + sum(processor_seconds(int(one)) for one in children)


@contextmanager
def others_working(home: str, results: Results) -> Iterator[None]:
    """Somebody else signs in and reads a page, every three seconds."""
    slowest, failures, ended = {"sign-in": 0.0, "page": 0.0}, [], threading.Event()

    def work() -> None:
        try:
            while not ended.wait(3):
                started = time.perf_counter()
                browser = Browser(home)
                signed_in = time.perf_counter()
                browser.open("/terms/")
                slowest["sign-in"] = max(slowest["sign-in"], signed_in - started)
                slowest["page"] = max(slowest["page"], time.perf_counter() - signed_in)
        except requests.RequestException as error:
            failures.append(error)

    (other := threading.Thread(target=work)).start()
    try:
        yield
    finally:
        ended.set()
        other.join()
    if failures:
        raise SystemExit(f"Another user was turned away: {failures[0]}")
    for name, seconds in slowest.items():
        results.add(f"slowest {name} of another user meanwhile", 1000 * seconds, "ms")


def edit(browser: Browser, token: str, allocation: Any, count: int) -> None:
    """Students, seats, distances and new rooms in turn, each followed by the day board."""
    term, rng = allocation.term, random.Random(0)
    classes, rooms, pairs = (
        list(rows.values_list("pk", flat=True))
        for rows in (term.courseclass_set, term.room_set, term.buildingdistance_set)
    )
    for number in range(count):
        edits: list[tuple[str, str, Any]] = [
            ("PATCH", f"classes/{rng.choice(classes)}/", {"enrolled": 5 + number}),
            ("PATCH", f"rooms/{rng.choice(rooms)}/", {"capacity": 200 + number}),
            ("PATCH", f"building-distances/{rng.choice(pairs)}/", {"distance": 200 + number}),
            ("POST", "rooms/", {"code": f"New {number}", "capacity": 30}),
        ]
        method, path, body = edits[number % len(edits)]
        address, headers = f"{browser.home}/api/v1/terms/{term.pk}/{path}", {"Authorization": f"Bearer {token}"}
        browser.session.request(method, address, json=body, headers=headers).raise_for_status()
        browser.open(f"/terms/{term.pk}/allocations/{allocation.pk}/")


def peak_megabytes(process: int) -> float:
    [kibibytes] = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
    return int(kibibytes) * 1024 / 1e6


def measure(port: int, process: int, scale: float, edits: int) -> Results:
    # These need Django to be set up.
    from django.contrib.auth.models import User

    from allocation.domain.accounts import create_token
    from allocation.domain.data.terms import create_term

    problem = generate(75, round(25_000 * scale), round(3200 * scale), 5, round(5000 * scale), 1)
    file = write_instance(TermRecord(problem))
    user = User.objects.create_user("benchmark", password=_PASSWORD)
    term = create_term("Generated", by=user)
    browser, results = Browser(f"http://127.0.0.1:{port}"), Results(process)
    with others_working(browser.home, results), results.timing("import: upload, preview and confirm", IMPORT_SECONDS):
        preview = browser.send(browser.open(f"/terms/{term.pk}/import/"), {}, {"files": ("term.json", file)})
        browser.send(preview, {})
    with results.timing("export term.json", EXPORT_SECONDS):
        exported = browser.open(f"/terms/{term.pk}/term.json").content
    back = read_instance(exported).problem
    if (back.rooms, len(back.meetings)) != (problem.rooms, len(problem.meetings)) or not np.array_equal(
        np.asarray(back.distances), np.asarray(problem.distances)
    ):
        raise SystemExit("The term did not come back as it was imported.")
    allocation = allocate(term, user)
    for path in ("term.xlsx", *(f"allocations/{allocation.pk}/timetable.{kind}" for kind in ("xlsx", "csv"))):
        with results.timing(f"export {Path(path).name}", EXPORT_SECONDS):
            if "Content-Disposition" not in browser.open(f"/terms/{term.pk}/{path}").headers:
                raise SystemExit(f"{path} was not made.")
    with results.timing("an edit of the data and the board after it, on average", times=max(edits, 1)):
        edit(browser, create_token(user, "benchmark")[1], allocation, edits)
    results.add(f"peak memory of the web process, after {edits} edits", peak_megabytes(process), "MB", WEB_MEGABYTES)
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="a share of 25,000 classes and 3,200 rooms")
    parser.add_argument("--edits", type=int, default=50)
    arguments = parser.parse_args()
    with throwaway_site(), serving() as (port, process):
        results = measure(port, process, arguments.scale, arguments.edits)
    raise SystemExit(int(results.has_missed))


if __name__ == "__main__":
    main()
