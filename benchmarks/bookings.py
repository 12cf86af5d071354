"""Server time of the pages for real days, in a published term that is full of bookings."""

import argparse
import random
import time
from collections import defaultdict
from datetime import date, timedelta
from typing import Any

from django.test import Client

from benchmarks.site_data import add_instances, allocated_term, percentile, problem_from, throwaway_site
from solvers.times import clock

_WEEKS, _WAITING = 18, 100


def publish_with_dates(allocation: Any, user: Any) -> list[date]:
    """The term starts next week. Returns its days from Monday to Friday."""
    # These need Django to be set up.
    from allocation.domain.data.terms import save_settings
    from allocation.domain.timetables.publishing import publish

    term, first = allocation.term, date.today() + timedelta(days=7 - date.today().weekday())
    term.refresh_from_db()
    term.starts_on, term.ends_on = first, first + timedelta(weeks=_WEEKS, days=-1)
    save_settings(term, by=user)
    allocation.refresh_from_db()
    publish(allocation, by=user, seen_version=allocation.version)
    return [first + timedelta(weeks=week, days=day) for week in range(_WEEKS) for day in range(5)]


def fill_with_bookings(term: Any, days: list[date], count: int, rng: random.Random) -> None:
    """Each in a room and an hour of its own, and then some requests. One in ten is weekly, for four weeks."""
    from allocation.domain.calendar.agenda import Agenda
    from allocation.models import BookedRoom, Booking

    agenda, taken, made = Agenda(term), set[tuple[date, int, int]](), list[tuple[Booking, list[date], int]]()
    rooms = list(agenda.rooms.current)
    for _attempt in range(50 * (count + _WAITING)):
        day, start, room = rng.choice(days), 60 * rng.randrange(7, 22), rng.choice(rooms)
        dates = [day + timedelta(weeks=week) for week in range(1 if len(made) % 10 else 4)]
        cells = {(one, start, other) for one in dates for other in agenda.rooms.sharing(room)}
        if cells & taken or any(agenda.in_the_way(room, one, start, start + 50) for one in dates):
            continue
        taken |= cells
        booking = Booking(term=term, title=f"Event {len(made)}", date=day, start=start, end=start + 50)
        booking.until = dates[-1] if len(dates) > 1 else None
        booking.state = Booking.State.APPROVED if len(made) < count else Booking.State.REQUESTED
        made.append((booking, dates, room))
        if len(made) == count + _WAITING:
            break
    else:
        raise SystemExit(f"This term has room for only {len(made)} bookings.")
    Booking.objects.bulk_create(booking for booking, _dates, _room in made)
    BookedRoom.objects.bulk_create(
        BookedRoom(booking=booking, date=day, room_key=room, room_code=agenda.rooms.current[room].id)
        for booking, dates, room in made
        for day in dates
    )


def measure(allocation: Any, user: Any, days: list[date], rounds: int, rng: random.Random) -> dict[str, list[float]]:
    client, times = Client(headers={"Host": "127.0.0.1", "Accept-Encoding": "gzip"}), defaultdict(list)
    client.force_login(user)
    home, api = f"/terms/{allocation.term_id}/", f"/api/v1/terms/{allocation.term_id}/bookings/"

    def timed(name: str, path: str, data: dict[str, Any], send: Any = client.get, **options: Any) -> Any:
        started = time.perf_counter()
        response = send(path, data, **options)
        times[name].append(1000 * (time.perf_counter() - started))
        if response.status_code not in (200, 201):
            raise SystemExit(f"{name}: status {response.status_code}")
        return response

    client.get(board := f"{home}allocations/{allocation.pk}/")
    for _ in range(rounds):
        day, start, find = rng.choice(days), 60 * rng.randrange(8, 20), f"{home}bookings/find/"
        when = {"date": day.isoformat(), "start": clock(start), "end": clock(start + 100)}
        timed("a day's board, first after a booking", board, {"date": rng.choice(days)})
        timed("a day's board", board, {"date": day})
        timed("find a free room", find, when)
        timed("the same, in an allocation", f"{board}free-rooms/", when)
        free = timed("the same, by the API", f"{api}free-rooms/", when).json()["results"]
        timed(f"find a room for {_WEEKS} weeks", find, when | {"date": days[day.weekday()], "until": days[-1]})
        timed("rooms for an exam of 400, every second seat", find, when | {"people": 400, "spacing": 2})
        if free:
            body = when | {"title": "Defence", "rooms": [free[0]["id"]]}
            timed("book, by the API", api, body, client.post, content_type="application/json")
        timed("list of bookings", f"{home}bookings/", {})
        timed("the same, searched", f"{home}bookings/", {"q": f"event {rng.randrange(100, 999)}"})
        timed(f"queue of {_WAITING} requests", f"{home}requests/", {})
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_instances(parser, "?")
    parser.add_argument("--bookings", type=int, default=10_000)
    parser.add_argument("--rounds", type=int, default=40)
    parser.add_argument("--postgres", metavar="URL", help="use a new database on this server, not SQLite")
    arguments, rng = parser.parse_args(), random.Random(0)
    with throwaway_site(arguments.postgres):
        problem = problem_from(arguments.instance)
        allocation, user = allocated_term(problem)
        days = publish_with_dates(allocation, user)
        fill_with_bookings(allocation.term, days, arguments.bookings, rng)
        times = measure(allocation, user, days, arguments.rounds, rng)
    print(f"\n{problem.name}, {len(problem.meetings)} meetings and {arguments.bookings} bookings.")
    print("\n| request | median / 95th percentile in ms |\n| --- | ---: |")
    for name, own in times.items():
        print(f"| {name} | {percentile(own, 0.5):.0f} / {percentile(own, 0.95):.0f} |")


if __name__ == "__main__":
    main()
