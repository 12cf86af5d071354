"""A reading at a glance: the week's load, and a few rows beside the meetings made from them."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache

from allocation.formats.reading import Reading
from allocation.formats.sheets.columns.table import CLASS_ID_ROLES, TIME_ROLES
from allocation.formats.sheets.rows.origins import Origin
from allocation.formats.sheets.rows.report import Cells
from solvers.times import WeeklyTime, date_ranges, week_ranges

_SAMPLES = 6
_ROWS_WEIGHED = 1500
_SHOWN_ROLES = (*CLASS_ID_ROLES, *TIME_ROLES, "time_suffix", "status", "enrolled", "building", "room")
_DIGITS, _LETTERS = re.compile(r"\d+"), re.compile(r"[^\W\d_]+")


@dataclass(frozen=True)
class DayLoad:
    """`by_hour` counts the meetings that run during some of each of the week's `hours`."""

    day: int
    meetings: int
    by_hour: list[int]


@dataclass(frozen=True)
class WeekLoad:
    hours: list[int]
    days: list[DayLoad]

    @property
    def peak(self) -> int:
        return max((count for day in self.days for count in day.by_hour), default=0)


@dataclass(frozen=True)
class SampleMeeting:
    time: WeeklyTime
    room: str

    @property
    def weeks(self) -> str:
        return week_ranges(self.time.as_given.weeks or ())

    @property
    def dates(self) -> str:
        return date_ranges(self.time.dates)


@dataclass(frozen=True)
class Sample:
    """`cells` are the row's telling ones as the file has them, each after its column's name."""

    place: str
    cells: list[tuple[str, str]]
    code: str
    students: int | None
    meetings: list[SampleMeeting]


def week_load(reading: Reading) -> WeekLoad:
    """Of the files' meetings, those held elsewhere included. Classes that are taught together count once."""
    patch = reading.patch
    own = (stated for code, stated in patch.meetings.items() if not patch.classes.get(code, {}).get("joined_to"))
    times = Counter((one.time.day, one.time.start, one.time.end) for stated in own for one in stated.meetings)
    per_day: Counter[int] = Counter()
    per_hour: Counter[tuple[int, int]] = Counter()
    for (day, start, end), count in times.items():
        per_day[day] += count
        per_hour.update({(day, hour): count for hour in range(start // 60, (end - 1) // 60 + 1)})
    if not times:
        return WeekLoad([], [])
    hours = list(range(min(hour for _day, hour in per_hour), max(hour for _day, hour in per_hour) + 1))
    # An empty weekday is worth seeing.
    days = sorted({*range(5), *per_day})
    return WeekLoad(hours, [DayLoad(day, per_day[day], [per_hour[day, hour] for hour in hours]) for day in days])


def samples(reading: Reading) -> list[Sample]:
    """Each next row is the one that shows most of what those before it did not."""
    origins = reading.origins
    if not origins:
        return []
    spread = origins[:: len(origins) // _ROWS_WEIGHED + 1]
    extremes = (min(origins, key=lambda one: one.time.start), max(origins, key=lambda one: one.time.end))
    weighed = dict.fromkeys(origin.entry.cells for origin in (*spread, *extremes))
    by_row: dict[Cells, list[Origin]] = defaultdict(list)
    for origin in origins:
        if origin.entry.cells in weighed:
            by_row[origin.entry.cells].append(origin)
    shape = cache(lambda text: _LETTERS.sub("a", _DIGITS.sub("9", text)))
    traits: dict[Cells, set[object]] = {}
    for cells, own in by_row.items():
        timed = (column for column in own[0].entry.columns.values() if column.role in TIME_ROLES)
        traits[cells] = {
            (cells.table, len(own)),
            *((column, shape(cells.row[column.index])) for column in timed),
            *(("day", one.time.day) for one in own),
            *(("hours", one.time.start // 360) for one in own),
        }
    for name, origin in zip(("earliest", "latest"), extremes, strict=True):
        traits[origin.entry.cells].add(name)
    chosen: list[Cells] = []
    shown: set[object] = set()
    while traits and len(chosen) < _SAMPLES:
        chosen.append(max(traits, key=lambda cells: len(traits[cells] - shown)))
        shown |= traits.pop(chosen[-1])
    chosen.sort(key=lambda cells: (reading.tables.index(cells.table), cells.number))
    return [_sample(reading, cells, by_row[cells]) for cells in chosen]


def _sample(reading: Reading, cells: Cells, origins: list[Origin]) -> Sample:
    table, code = cells.table, origins[0].code
    columns = table.all(*_SHOWN_ROLES, *(() if table.one(*CLASS_ID_ROLES) else ("name",))) + table.combined
    # A column that was added up with others has the sum in the table's row.
    written = dict(enumerate(table.grid.rows[cells.number - table.grid.first_row]))
    rooms = ((one.time, one.entry.room and reading.room_names.find(one.entry.room)) for one in origins)
    return Sample(
        table.issue("", cells.number).place,
        [(column.label, written[column.index]) for column in columns if written.get(column.index)],
        code,
        reading.patch.classes.get(code, {}).get("enrolled"),
        list(dict.fromkeys(SampleMeeting(time, room or "") for time, room in rooms)),
    )
