"""What filters and bulk changes cost with every class selected: python -m benchmarks.lists [INSTANCE]"""

import argparse
import time
from collections.abc import Callable
from typing import Any

from benchmarks.site_data import add_instances, allocated_term, problem_from, throwaway_site


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_instances(parser, "?")
    arguments = parser.parse_args()
    with throwaway_site():
        _measure(*allocated_term(problem_from(arguments.instance)))


def _timed(what: str, work: Callable[[], Any]) -> Any:
    started = time.process_time()
    result = work()
    print(f"| {what} | {time.process_time() - started:.2f} s |", flush=True)
    return result


def _measure(allocation: Any, user: Any) -> None:
    # These need Django to be set up.
    from django.test import Client

    from allocation.domain.data.catalog import save_named
    from allocation.domain.data.extraction import extract
    from allocation.models import Resource

    term, client = allocation.term, Client(SERVER_NAME="127.0.0.1")
    client.force_login(user)
    save_named(need := Resource(term=term, name="benchmark"), by=user)
    extract(term)
    page, api = f"/terms/{term.pk}/classes/", f"/api/v1/terms/{term.pk}/classes/"
    client.get(page)
    print(f"{term.courseclass_set.count()} classes, in processor time")
    assert _timed("list those without a room", lambda: client.get(f"{page}?state=unplaced")).status_code == 200
    assert _timed("open the form for all", lambda: client.get(f"{page}change/?all=1")).status_code == 200

    def in_two_steps(what: str, route: str, body: dict[str, Any]) -> None:
        preview = _timed(f"preview: {what}", lambda: client.post(api + route, body, "application/json")).json()
        confirmed = body | {"seen": preview["fingerprint"]}
        assert _timed(what, lambda: client.post(api + route, confirmed, "application/json")).json()["restore_point"]

    in_two_steps("give all a need", "bulk-change/", {"all": True, "add": {"needs": [need.pk]}})
    in_two_steps("delete all", "bulk-delete/", {"all": True})


if __name__ == "__main__":
    main()
