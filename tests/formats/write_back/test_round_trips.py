"""Importing what was written back gives the same allocation."""

import csv
import io
import random

import pytest
from openpyxl import Workbook

from allocation.formats.instance import write_instance
from allocation.formats.reading import Source
from allocation.formats.timetable import write_timetable
from allocation.formats.workbook import write_workbook
from tests.formats.reading import read
from tests.formats.write_back.round_trip import CLASHES, at_random, bookings, imported, written_back
from tests.needs import shared_file

ROOMS = [("Norte", "101"), ("Norte", "102"), ("São Brás", "101"), ("São Brás", "007"), ("Sul", "3B")]
ROOMS_FILE = Source("rooms.csv", "\n".join(["Building,Room,Capacity", *(f"{a},{b},50" for a, b in ROOMS)]).encode())
DAYS = {"Mon": "M", "Tue": "T", "Wed": "W", "Thu": "R", "Fri": "F"}
# The header of the times, and the cells of a class's rows, from its days and its hours.
LAYOUTS = [
    (["Schedule"], lambda days, a, b: [[f"{' '.join(days)} {a}-{b}"]]),
    (["Days", "Start", "End"], lambda days, a, b: [["".join(map(DAYS.get, days)), a, b]]),
    (["Days", "Time"], lambda days, a, b: [[", ".join(days), f"{a}-{b}"]]),
    (["Day", "Start", "End"], lambda days, a, b: [[day, a, b] for day in days]),
    ([*DAYS, "Start", "End"], lambda days, a, b: [[*("X" * (day in days) for day in DAYS), a, b]]),
    (list(DAYS), lambda days, a, b: [[f"{a}-{b}" * (day in days) for day in DAYS]]),
    (
        ["Schedule 1", "Schedule 2", "Schedule 3"],
        lambda days, a, b: [[*(f"{day} {a}-{b}" for day in days), *[""] * (3 - len(days))]],
    ),
    (
        ["Date", "Start", "End"],
        lambda days, a, b: [[f"2027-03-{list(DAYS).index(day) + first}", a, b] for day in days for first in (15, 22)],
    ),
]
ROOM_COLUMNS = [
    ([], lambda room: []),
    (["Room"], lambda room: [" ".join(room)]),
    (["Building", "Room"], list),
    (["Room 1", "Room 2", "Room 3"], lambda room: [" ".join(room)] * 3),
]


def random_file(seed):
    rng = random.Random(seed)
    times, cells_of = LAYOUTS[seed % len(LAYOUTS)]
    places, cells_for = rng.choice(ROOM_COLUMNS if "Schedule 1" in times else ROOM_COLUMNS[:3])
    rows = [["Class", "Title", "Enrolled", *times, *places, "Remarks"]]
    for number in range(8):
        days, hour = sorted(rng.sample(list(DAYS), rng.randint(1, 3)), key=list(DAYS).index), rng.randint(10, 17)
        room = cells_for(rng.choice(ROOMS)) if rng.random() < 0.8 else [""] * len(places)
        for cells in cells_of(days, f"{hour}:00", f"{hour}:50"):
            remark = rng.choice(["", 'a "b"; c, d', "é\ntwo lines"])
            rows += [[f"MAT{number}01", f"Título {number}", "20", *cells, *room, remark]] * rng.choice([1, 1, 1, 2])
    if rng.random() < 0.3:
        book, out = Workbook(), io.BytesIO()
        for row in rows:
            book.active.append([cell or None for cell in row])
        book.save(out)
        return Source("classes.xlsx", out.getvalue())
    text, quoting = io.StringIO(), rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
    ending = rng.choice(["\n", "\r\n"])
    csv.writer(text, delimiter=rng.choice(",;\t"), quoting=quoting, lineterminator=ending).writerows(rows)
    return Source("classes.csv", text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16"])))


@pytest.mark.parametrize("seed", range(96))
def test_any_layout(seed):
    sources = [ROOMS_FILE, random_file(seed)]
    record, assignment, written = written_back(sources, at_random(seed), **CLASHES)
    assert imported(sources, written) == bookings(record.problem, assignment)
    assert not written.misread and [one.name for one in written.files] == [sources[1].name]
    # A file that already has these rooms comes back as it is.
    again = written_back([ROOMS_FILE, *written.files], lambda _problem: read_current(written), **CLASHES)[2]
    assert again.files == written.files


def read_current(written):
    return read(None, ROOMS_FILE.data, classes_again=written.files[0].data, answers=CLASHES).current


@pytest.mark.parametrize("name", ["term.xlsx", "timetable.csv", "term.json"])
def test_our_own_files(name):
    record = read(random_file(1).data, ROOMS_FILE.data)
    if name == "timetable.csv":
        sources = [ROOMS_FILE, Source(name, write_timetable(record.problem, at_random(1)(record.problem)))]
    else:
        sources = [Source(name, (write_workbook if name == "term.xlsx" else write_instance)(record))]
    record, assignment, written = written_back(sources, at_random(2))
    assert imported(sources, written) == bookings(record.problem, assignment)


@pytest.mark.parametrize(
    ("names", "answers"),
    [
        (["amherst-rooms.csv", "amherst-classes.csv"], {"term": "1112F"}),
        (["amherst-rooms.csv", "amherst-classes.csv"], {"term": "1112S"}),
        (["icmc-2025.xlsx"], {}),
        (["icmc-department.xlsx"], {"enrolment": "30"}),
        (["iscte-rooms.csv", "iscte-timetable.csv"], {}),
        (["ufpb-rooms.csv", "ufpb-classes.csv"], {}),
    ],
)
def test_the_reference_sets(names, answers):
    sources = [Source(name, shared_file(f"spreadsheets/{name}").read_bytes()) for name in names]
    if "enrolment" in answers:  # The department's draft lists no rooms.
        sources.append(Source("rooms.csv", b"Sala,Lugares\n3-009,45\n3-010,45\n6-303/6-304,60\n6-303,30\n6-304,30"))
    record, assignment, written = written_back(sources, at_random(0), **answers)
    assert imported(sources, written, **answers) == bookings(record.problem, assignment)
    assert not written.misread
