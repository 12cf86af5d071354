"""Any bytes get a sound term or a clear error, and whatever we write reads back."""

import json
import os
from contextlib import suppress

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from allocation.formats.cells import guard, unguard
from allocation.formats.errors import BadInput
from allocation.formats.instance import read_instance, write_instance
from allocation.formats.merging import merge
from allocation.formats.sheets.columns.mapping import read_mapping
from allocation.formats.timetable import read_allocation, write_timetable
from allocation.formats.workbook import write_workbook
from tests.formats.reading import attempt, contents, read
from tests.formats.sheets.test_files import CLEAN, zipped
from tests.formats.terms import FULL, terms

DEPTH = int(os.environ.get("PAAS_FUZZ_DEPTH", "1"))


def seeded(examples):
    return settings(
        max_examples=examples * DEPTH,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


def answer_is_sound(reading):
    assert all(issue.message for issue in reading.errors)
    if reading.is_ready:
        # The instance reader checks all that the solvers and the database rely on.
        read_instance(write_instance(reading.record()))


@st.composite
def damaged(draw, *samples):
    data = bytearray(draw(st.sampled_from(samples)))
    for _ in range(draw(st.integers(1, 4))):
        place = draw(st.integers(0, len(data)))
        data[place : place + draw(st.integers(0, 6))] = draw(
            st.binary(max_size=4) | st.sampled_from([b",", b'"', b"\n", b"-", b"9"])
        )
    return bytes(data)


SAMPLES = (
    CLEAN.encode(),
    CLEAN.encode("utf-16"),
    write_instance(FULL),
    write_timetable(FULL.problem, (1, 0, 2, -1)),
    zipped(),
)


@seeded(400)
@given(st.binary(max_size=300) | damaged(*SAMPLES))
def test_any_bytes_get_a_result_or_a_clear_error(data):
    answer_is_sound(attempt(data))
    for reader in (read_instance, read_mapping, lambda data: read_allocation(data, FULL.problem)):
        with suppress(BadInput):
            reader(data)


HEADERS = (
    "Class,Course,Subject,Section,CRN,id,Name,Students,Limit,Combined enrollment,Schedule,Schedule 2,Days,Start,"
    "End,Duration,Slots,Mon,Tue,Date,Start date,End date,Weeks,Room,Room 2,Room ID,Building,Building code,"
    "Capacity,Room capacity,Needs,Lab,Resources,Parts,Unavailable,Reserved for,Pinned room,Pinned,Forbidden,"
    "Cross-listed,Term,Status,Include,Meeting,Profile,Instructor,Penalty,From,To,From building,Distance,Dist A,"
    "Dist B,Setting,Value,Exception,A,B,Dept,Type,Method,Elsewhere,Joined with,Effect,Cost,"
)
VALUES = (
    ",,,A,B,A/B,C1,C1b,C3,A-1,North,1,2,3,30,0,1.250,999999,1e+99,x,no,yes 2,TBA,M,MWF,Tue,24T45,8:00,9:30,24:00,"
    "0.5,8-10,Mon 8-9,Mon-Fri 1-2,2025-03-04,03/04/2025,01/01/1970,31/12/2199,08/25-12/12,45000,1-3,online,lab,"
    "#N/A,²,٣,a\nb,1\n2,Slot,Days,First day,Last day,Name,paas-workbook/1,C1 - Name,"
    "MAT101,MAT101L,Pool,use,Mon 8-9 (2025-03-03 - 2025-04-04)"
)


@st.composite
def tables(draw):
    start = draw(
        st.sampled_from(["", "Room,Capacity", "Class,Students,Schedule", "Class,Students,Days,Start,End", "From,To"])
    )
    usual = {
        "Room": "A",
        "Capacity": "30",
        "Class": "C1",
        "Students": "2",
        "Schedule": "Mon 8-9",
        "Days": "Tue",
        "Start": "8:00",
        "End": "9:30",
    }
    header = [
        *filter(None, start.split(",")),
        *draw(st.lists(st.sampled_from(HEADERS.split(",")), min_size=1, max_size=5)),
    ]
    any_value = st.sampled_from(VALUES.split(","))
    row = st.tuples(*(st.just(usual[name]) | any_value if name in usual else any_value for name in header))
    return "\n".join(
        ";".join(f'"{cell}"' for cell in line) for line in [header, *draw(st.lists(row, min_size=1, max_size=4))]
    )


@seeded(600)
@given(tables(), st.none() | tables(), st.booleans())
def test_any_tables_get_a_sound_term_or_a_clear_error(first, second, into_a_term):
    answers = {"bad_rows": "skip", "term": "all", "enrolment": "9", "monday": "1", "date_order": "dmy", "year": "2025"}
    reading = attempt(
        first.encode(), second and second.encode(), answers=answers, **{"base": FULL} if into_a_term else {}
    )
    if not into_a_term:
        answer_is_sound(reading)
    elif reading.is_ready:
        once = merge(FULL, reading.patch)
        read_instance(write_instance(once.record))
        twice = merge(once.record, reading.patch, json.loads(json.dumps(once.memory)))
        assert contents(twice.record) == contents(once.record)


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(["", "A", "mon", "08:00", "\ud800"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["id", "day", "A"]), inner),
    max_leaves=4,
)


@seeded(300)
@given(st.data(), JSON)
def test_any_value_anywhere_in_an_instance_gets_a_result_or_a_clear_error(data, value):
    parent = document = json.loads(write_instance(FULL))
    while True:
        key = data.draw(st.sampled_from(list(parent) if isinstance(parent, dict) else range(len(parent))))
        if not isinstance(parent[key], dict | list) or not parent[key] or not data.draw(st.integers(0, 4)):
            break
        parent = parent[key]
    parent[key] = value
    answer_is_sound(attempt(json.dumps(document).encode(), None))


@seeded(60)
@given(terms())
def test_any_term_survives_the_instance_file_and_the_workbook(record):
    assert contents(read_instance(write_instance(record))) == contents(record)
    assert contents(read(write_workbook(record), None)) == contents(record)


@seeded(300)
@given(st.text("=+-@'\" \t\r\n,;a", max_size=8))
def test_the_formula_guard_is_undone_exactly(text):
    assert unguard(guard(text)) == text
    assert not guard(text).lstrip(" ").startswith(tuple("=+-@"))
