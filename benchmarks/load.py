"""Readers of the published pages and one editor, against `paas serve` on loopback, while a solve runs."""

import argparse
import http.client
import json
import random
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from urllib.parse import urlencode

from benchmarks.site_data import add_instances, allocated_term, percentile, problem_from, serving, throwaway_site

EDITOR_MS = 500


class Visitor:
    """One kept-alive connection. Records each request's time under a name, or under "errors"."""

    def __init__(self, port: int, times: dict[str, list[float]], headers: dict[str, str] | None = None) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
        self._times, self._headers = times, headers or {}

    def send(self, name: str, path: str, body: object = None) -> bytes:
        started = time.perf_counter()
        try:
            self._connection.request(
                "GET" if body is None else "POST", path, None if body is None else json.dumps(body), self._headers
            )
            response = self._connection.getresponse()
            content, failed = response.read(), response.status >= 300
        except (OSError, http.client.HTTPException):
            self._connection.close()
            content, failed = b"", True
        self._times["errors" if failed else name].append(1000 * (time.perf_counter() - started))
        return content


def published_addresses(allocation: Any, user: Any) -> list[str]:
    # These need Django to be set up.
    from allocation.domain.timetables import directory, publishing

    timetable = publishing.published_timetable(publishing.publish(allocation, by=user, seen_version=1))
    publishing.set_public(allocation.term, True, by=user)
    home = f"/public/{allocation.term.public_key}/"
    pages = [
        f"{home}timetable/?{urlencode({kind: name})}"
        for kind in directory.KINDS
        for name in directory.entries(timetable, kind)
    ]
    searches = [f"{home}?{urlencode({'q': klass.id})}" for klass in timetable.problem.classes[::5]]
    return pages + searches + [home] * (len(pages) // 10)


def editor_headers(user: Any) -> dict[str, str]:
    from django.conf import settings
    from django.test import Client

    from allocation.domain.accounts import create_token

    (client := Client()).force_login(user)
    return {
        "Authorization": f"Bearer {create_token(user, 'benchmark')[1]}",
        "Cookie": f"{settings.SESSION_COOKIE_NAME}={client.cookies[settings.SESSION_COOKIE_NAME].value}",
        "Content-Type": "application/json",
    }


def read(visitor: Visitor, addresses: list[str], seed: int, until: float) -> None:
    rng = random.Random(seed)
    while time.monotonic() < until:
        visitor.send("readers", rng.choice(addresses))


def edit(visitor: Visitor, home: str, meetings: list[int], until: float) -> None:
    rng = random.Random(0)
    while time.monotonic() < until:
        found = json.loads(visitor.send("editor", f"/api/v1{home}meetings/{rng.choice(meetings)}/suggestions/") or "{}")
        if found.get("suggestions"):
            visitor.send(
                "editor",
                f"/api/v1{home}moves/",
                {"version": found["version"], "moves": found["suggestions"][0]["moves"]},
            )
        visitor.send("editor", home)
        time.sleep(0.5)


def run_load(port: int, allocation: Any, user: Any, readers: int, seconds: float) -> dict[str, list[float]]:
    addresses, headers = published_addresses(allocation, user), editor_headers(user)
    times: dict[str, list[float]] = defaultdict(list)
    editor, jobs = Visitor(port, times, headers), f"/api/v1/terms/{allocation.term_id}/jobs/"
    job = json.loads(editor.send("set-up", jobs, {"time_limit": 4 * seconds + 60}))
    for _ in range(240):
        if json.loads(editor.send("set-up", f"{jobs}{job['id']}/"))["phase"] == "searching":
            break
        time.sleep(0.5)
    until = time.monotonic() + seconds
    meetings = list(allocation.placements.exclude(room=None).values_list("meeting", flat=True))
    with ThreadPoolExecutor(readers + 1) as pool:
        work = [pool.submit(read, Visitor(port, times), addresses, seed, until) for seed in range(readers)]
        work.append(
            pool.submit(edit, editor, f"/terms/{allocation.term_id}/allocations/{allocation.pk}/", meetings, until)
        )
    for done in work:
        done.result()
    if json.loads(editor.send("set-up", f"{jobs}{job['id']}/"))["state"] != "running":
        raise SystemExit("The solve was not running throughout. Use a larger instance.")
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_instances(parser, "?")
    parser.add_argument("--readers", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=30)
    arguments = parser.parse_args()
    with throwaway_site():
        allocation, user = allocated_term(problem_from(arguments.instance))
        with serving() as (port, _process):
            times = run_load(port, allocation, user, arguments.readers, arguments.seconds)
    print(f"{len(times['errors'])} errors\n")
    print("| who | requests | median ms | 95th percentile ms |\n| --- | ---: | ---: | ---: |")
    for who in ("readers", "editor"):
        print(f"| {who} | {len(times[who])} | {percentile(times[who], 0.5):.0f} | {percentile(times[who], 0.95):.0f} |")
    if times["errors"] or percentile(times["editor"], 0.95) >= EDITOR_MS:
        raise SystemExit(f"Missed: no errors, and the editor's 95th percentile below {EDITOR_MS} ms.")


if __name__ == "__main__":
    main()
