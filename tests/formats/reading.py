"""Short ways to give the reader some files and to look at what it made of them."""

import io
from textwrap import dedent

from openpyxl import Workbook

from allocation.formats.merging import EMPTY_TERM
from allocation.formats.reading import Mapping, Source, read_files
from solvers.times import DAYS, clock, week_ranges

ROOMS = """
    Room,Capacity,Resources
    A-1,30,projector
    A-2,60,
    Lab 1,25,computers
"""


def source(name, content):
    return Source(name, content if isinstance(content, bytes) else dedent(content).lstrip("\n").encode())


def attempt(classes=None, rooms=ROOMS, *, base=EMPTY_TERM, mapping=None, answers=None, **others):
    files = {"classes.csv": classes, "rooms.csv": rooms} | {f"{name}.csv": text for name, text in others.items()}
    sources = [source(name, content) for name, content in files.items() if content is not None]
    return read_files(sources, mapping or Mapping(answers=answers or {}), base)


def read(*files, **options):
    return ready(attempt(*files, **options))


def ready(reading):
    assert [str(error) for error in reading.errors] == []
    assert reading.open_questions == []
    return reading.record()


def when(time):
    weeks = "" if time.weeks is None else f" w{week_ranges(time.weeks)}"
    return f"{DAYS[time.day]} {clock(time.start)}-{clock(time.end)}{weeks}"


def outline(record):
    """Each class's students and times."""
    return {klass.id: (klass.enrolled, *(when(one.time) for one in klass.meetings)) for klass in record.problem.classes}


def current_rooms(record):
    return [record.problem.rooms[room].id if room >= 0 else None for room in record.current]


def contents(record):
    """All of a record, as values that can be compared."""
    problem = record.problem
    distances = problem.distances.tolist() if problem.distances is not None and problem.distances.any() else None
    return (
        problem.rooms,
        problem.classes,
        problem.profiles,
        distances,
        record.calendar,
        record.grid,
        problem.rules,
        record.current,
    )


def messages(issues):
    return [str(issue) for issue in issues]


def workbook(edit=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
