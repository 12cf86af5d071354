"""Random timetables, drawn as grids in random layouts."""

import csv
import io
from dataclasses import dataclass
from itertools import groupby, product

from allocation.formats.reading import Source
from solvers.times import DAYS, clock
from tests.formats.reading import workbook

DAY_NAMES = [
    ["Monday", "Tuesday", "Wednesday", "Thursday"],
    ["SEG", "TER", "QUA", "QUI"],
    ["2ª feira", "3ª feira", "4ª feira", "5ª feira"],
    ["Lunes", "Martes", "Miércoles", "Jueves"],
]
LUNCH = 2
# What tells the blocks apart, what goes down, and what goes across.
LAYOUTS = [
    (["room"], ["hour"], ["day"]),
    (["day"], ["hour"], ["room"]),
    ([], ["day", "hour"], ["room"]),
    ([], ["room", "hour"], ["day"]),
    ([], ["day", "room"], ["hour"]),
    ([], ["room", "day"], ["hour"]),
]


@dataclass
class Timetable:
    """`cells` gives the class by day, hour and room."""

    days: int
    hours: list[tuple[int, int]]
    rooms: list[str]
    cells: dict[tuple[int, int, int], str]

    def meetings(self):
        found = []
        for day, room in product(range(self.days), range(len(self.rooms))):
            for code, run in groupby(range(len(self.hours)), lambda hour, d=day, r=room: self.cells.get((d, hour, r))):
                own = [self.hours[hour] for hour in run]
                if code:
                    found.append(f"{code} {DAYS[day]} {clock(own[0][0])}-{clock(own[-1][1])} {self.rooms[room]}")
        return sorted(found)


def random_timetable(chance):
    start, length = chance.choice([450, 540, 660]), chance.choice([50, 60, 90])
    hours = [(start + length * hour, start + length * (hour + 1)) for hour in range(chance.randint(4, 6))]
    name = chance.choice(["Room {}", "B-{}", "SCI {}", "{}"])
    rooms = [name.format(101 + room) for room in range(chance.randint(2, 3))]
    days, cells = chance.randint(2, 4), {}
    for day, room, hour in product(range(days), range(len(rooms)), range(len(hours))):
        if hour != LUNCH and (not hour or chance.random() < 0.5):
            cells[day, hour, room] = f"OPT{room + 1}0{chance.randint(1, 2)}"
    return Timetable(days, hours, rooms, cells)


def _hour_labels(hours, chance):
    def twelve(minutes):
        return f"{(minutes // 60 - 1) % 12 + 1}:{minutes % 60:02}"

    def american(minutes):
        return twelve(minutes) + (" PM" if minutes >= 720 else " AM")

    write = chance.choice([clock, twelve, american, lambda minutes: clock(minutes).replace(":", "h")])
    joint = chance.choice(["-", " – ", " to ", None])
    return [joint.join(map(write, hour)) if joint else write(hour[0]) for hour in hours]


def draw(timetable, chance):
    labels = {
        "day": chance.choice(DAY_NAMES)[: timetable.days],
        "hour": _hour_labels(timetable.hours, chance),
        "room": timetable.rooms,
    }
    outer, down, across = chance.choice(LAYOUTS)
    if chance.random() < 0.5:
        down, across = across, down
    is_workbook, repeats = chance.random() < 0.4, chance.random() < 0.5
    by_sheet, merges = is_workbook and outer and chance.random() < 0.5, is_workbook and chance.random() < 0.7
    content = chance.choice(["{}", "{} - Wave optics", "{}\nWave optics\nProf. Lima"])
    lunch, preamble = chance.choice(["", "Lunch", "INTERVALO"]), chance.choice([[], [["Northern College"], []]])

    def places(axes):
        return list(product(*(range(len(labels[axis])) for axis in axes)))

    def label(axes, place, level):
        return labels[axes[level]][place[level]] if repeats or not any(place[level + 1 :]) else ""

    def cell(*place):
        at = dict(zip([*outer, *down, *across], place, strict=True))
        code = timetable.cells.get((at["day"], at["hour"], at["room"]))
        return content.format(code) if code else lunch * (at["hour"] == LUNCH)

    sheets = {}
    for block in places(outer):
        title = labels[outer[0]][block[0]] if outer else ""
        rows = sheets.setdefault(title if by_sheet else "Week", list(preamble))
        rows += [[title]] if title and not by_sheet else []
        rows += [[""] * len(down) + [label(across, x, level) for x in places(across)] for level in range(len(across))]
        for y in places(down):
            stub = [label(down, y, level) for level in range(len(down))]
            rows.append(stub + [cell(*block, *y, *x) for x in places(across)])
        rows += [[]] * chance.randint(0, 2)
    if is_workbook:
        edit = (lambda book: _merge_repeats(book, downwards=down[-1] == "hour")) if merges else None
        return Source("grid.xlsx", workbook(edit, **sheets))
    out = io.StringIO()
    csv.writer(out).writerows(sheets["Week"])
    return Source("grid.csv", out.getvalue().encode())


def _merge_repeats(book, *, downwards):
    for sheet in book:
        for line in list(sheet.columns if downwards else sheet.rows):
            for value, run in groupby(line, lambda cell: cell.value):
                cells = list(run)
                if value and len(cells) > 1:
                    sheet.merge_cells(f"{cells[0].coordinate}:{cells[-1].coordinate}")
