"""Times that differ only in their day, such as Monday, Wednesday and Friday at 10, are shown and typed as one series.

Nothing of it is stored: each day stays a meeting of its own, with its key, its pin and its rooms.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from allocation.models import Meeting
from solvers.times import Span, WeeklyTime, dates_for

_MOST_SPANS = 200
"""More would not fit the box in which they are typed."""


def in_series(rows: Iterable[Any], likeness: Callable[[Any], Hashable] = lambda row: None) -> list[list[Any]]:
    """Rows that have a `time`, by day within each series. Only those of one `likeness` share a series."""
    found: list[list[Any]] = []
    alike: dict[Hashable, list[list[Any]]] = defaultdict(list)
    for row in rows:
        time = row.time.as_given
        rivals = alike[time.start, time.end, time.weeks, bool(time.dates), likeness(row)]
        series = next((one for one in rivals if _read_as_one([time, *(other.time for other in one)])), None)
        if series is None:
            found.append(series := [])
            rivals.append(series)
        series.append(row)
    return [sorted(series, key=lambda row: row.day) for series in found]


def meeting_series(meetings: Iterable[Meeting]) -> list[list[Meeting]]:
    """Prefetch their needs and forbidden rooms."""

    def likeness(meeting: Meeting) -> Hashable:
        lists = frozenset(meeting.needs.all()), frozenset(meeting.forbidden_rooms.all())
        return meeting.pinned_room_id, meeting.elsewhere, lists

    return in_series(meetings, likeness)


def dates_of(times: Iterable[WeeklyTime]) -> list[Span]:
    return sorted({span for time in times for span in time.dates})


def _read_as_one(times: Sequence[WeeklyTime]) -> bool:
    """Whether one list of dates gives each of the days exactly its own."""
    dates = dates_of(times)
    return (
        len({time.day for time in times}) == len(times)
        and len(dates) <= _MOST_SPANS
        and all(earlier[1] < later[0] for earlier, later in pairwise(dates))
        and all(dates_for(time.day, dates) == time.dates for time in times)
    )


@dataclass(frozen=True)
class TypedSeries:
    """The `keys` of the meetings that it showed, and the `times` that it has now."""

    keys: Sequence[int]
    times: Sequence[WeeklyTime]


def keys_for(typed: Sequence[TypedSeries], stored: Mapping[int, WeeklyTime]) -> list[list[int | None]]:
    """For each time, the stored meeting that it continues, or None for a new one. The surest matches go first."""
    added = {time.undated for series in typed if not series.keys for time in series.times}
    split_off = {key for key, time in stored.items() if time.undated in added}
    found: list[list[int | None]] = [
        [series.keys[0]]
        if len(series.keys) == len(series.times) == 1 and series.keys[0] not in split_off
        else [None] * len(series.times)
        for series in typed
    ]
    taken = {key for keys in found for key in keys}
    free = {key: time for key, time in stored.items() if key not in taken}
    # The others were in a series that has been removed.
    shown = {key for series in typed for key in series.keys}
    matches: tuple[Callable[[int, TypedSeries, WeeklyTime], bool], ...] = (
        lambda key, series, time: key in series.keys and free[key].day == time.day,
        lambda key, series, time: free[key].undated == time.undated,
        lambda key, series, time: key in shown and free[key].day == time.day,
        lambda key, series, time: key in series.keys,
        lambda key, series, time: key in shown and (free[key].start, free[key].end) == (time.start, time.end),
    )
    for match in matches:
        for series, keys in zip(typed, found, strict=True):
            for at, time in enumerate(series.times):
                if keys[at] is None and (key := next((one for one in free if match(one, series, time)), None)):
                    keys[at] = key
                    del free[key]
    return found
