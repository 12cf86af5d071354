"""Upgrading what was stored while every term counted its weeks from Monday.

A term that starts on a Sunday had that day alone as week 1, so each other day's week is now one less. All of this works
on stored JSON, as a migration must.
"""

import json
import zlib
from datetime import date
from typing import Any

_SUNDAY = 6


def starts_on_sunday(first_day: date | str | None) -> bool:
    return bool(first_day) and date.fromisoformat(str(first_day)).weekday() == _SUNDAY


def renumbered(day: int | str, weeks: list[int] | None) -> list[int] | None:
    """Week 0 has no date, as those days had none in week 1."""
    if not weeks or day in (_SUNDAY, "sun"):
        return weeks
    return [week - 1 for week in weeks if week > 1] or [0]


def _renumber_all(times: list[dict[str, Any]] | None) -> None:
    for time in times or ():
        if "weeks" in time:
            time["weeks"] = renumbered(time["day"], time["weeks"])


def upgraded_rule(definition: dict[str, Any]) -> dict[str, Any]:
    _renumber_all(definition.get("during"))
    return definition


def upgraded_snapshot(frozen: bytes) -> bytes:
    """A snapshot has its own first day, which the term may no longer have."""
    if not frozen:
        return frozen
    keys, text = zlib.decompress(frozen).split(b"\n", 1)
    instance = json.loads(text)
    if not starts_on_sunday(instance.get("calendar", {}).get("starts_on")):
        return frozen
    for room in instance["rooms"]:
        _renumber_all(room.get("unavailable"))
    for klass in instance["classes"]:
        _renumber_all(klass["meetings"])
    for rule in instance.get("rules", ()):
        upgraded_rule(rule)
    return zlib.compress(keys + b"\n" + json.dumps(instance).encode())


def upgraded_memory(said: bytes) -> bytes:
    memory = json.loads(zlib.decompress(said))
    for entry, fields in memory.items():
        if entry.startswith("room:") and "unavailable" in fields:
            fields["unavailable"] = sorted(map(_remembered_time, fields["unavailable"]))
        elif entry.startswith("meetings:"):
            found: dict[str, Any] = {}
            for key, meeting in fields.items():
                time = _remembered_time(key.partition("#")[0])
                found[f"{time}#{1 + sum(other.startswith(f'{time}#') for other in found)}"] = meeting
            memory[entry] = found
    return zlib.compress(json.dumps(memory).encode())


def _remembered_time(text: str) -> str:
    day, start, end, weeks = text.split(" ")
    numbers = renumbered(int(day), [int(week) for week in weeks.split(",") if week]) or ()
    return f"{day} {start} {end} {','.join(map(str, numbers))}"
