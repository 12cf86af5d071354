"""Values outrank headers."""

import pytest

from tests.formats.reading import attempt, messages, outline, read, ready, workbook

TWO = {"OPT1": (9, "mon 09:00-10:00"), "OPT2": (12, "tue 14:30-16:00")}


@pytest.mark.parametrize("header", ["Date", "Duration", "Weeks", "Start", "Period", "Location", "Type", "Quand"])
def test_a_schedule_is_found_under_any_header(header):
    assert outline(read(f"Class,Students,{header}\nOPT1,9,Mon 9:00-10:00\nOPT2,12,Tue 14:30-16:00")) == TWO


@pytest.mark.parametrize("header", ["Date", "Week", "Shift", "Wann"])
def test_days_are_found_under_any_header(header):
    assert outline(read(f"Class,Students,{header},Time\nOPT1,9,Monday,9:00-10:00\nOPT2,12,Tuesday,14:30-16:00")) == TWO


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [("Weeks", "odd", "even"), ("Start date", "soon", "later"), ("Time", "Morning", "Afternoon"), ("Limit", "a", "b")],
)
def test_an_optional_column_that_cannot_be_read_is_dropped_with_one_note(header, first, second):
    reading = attempt(
        f"Class,Students,{header},Schedule\nOPT1,9,{first},Mon 9:00-10:00\nOPT2,12,{second},Tue 14:30-16:00"
    )
    assert outline(ready(reading)) == TWO
    assert [note.column for note in reading.notes if "not what its name suggests" in note.message] == [header]


def test_one_faulty_cell_among_sound_ones_is_still_an_error():
    rows = "".join(f"C{n},9,Mon 9:00-10:00,{weeks}\n" for n, weeks in enumerate(["1-7", "8-14", "1-x"]))
    assert [(one.row, one.column) for one in attempt(f"Class,Students,Schedule,Weeks\n{rows}").errors] == [(4, "Weeks")]


def test_hours_and_minutes_in_four_columns():
    assert outline(read("Class,Students,Day,Std,Mnt,BisStd,BisMnt\nOPT1,9,Mon,9,0,10,0\nOPT2,12,Tue,14,30,16,0")) == TWO


def test_a_duration_before_unnamed_clocks_is_not_the_start():
    assert outline(read("Class,Students,Day,,,\nOPT1,9,Mon,01h00,09h00,10h00\nOPT2,12,Tue,01h30,14h30,16h00")) == TWO


def test_an_empty_column_of_codes_gives_way_to_the_titles():
    assert list(outline(read("Activity,Title,Students,Schedule\n,Optics,9,Mon 9-10\n,Waves,9,Tue 9-10"))) == [
        "Optics",
        "Waves",
    ]


def test_a_flag_for_blocked_rooms_closes_those_ticked():
    rooms = read(None, "Room,Seats,Blocked\nE1,20,0\nE2,30,1").problem.rooms
    assert [len(room.unavailable) for room in rooms] == [0, 7]


def test_a_capacity_that_is_always_the_rooms_is_no_enrolment():
    reading = attempt("Title,Room,Capacity,Schedule\nOptics,A-1,30,Mon 9-10\nWaves,A-2,60,Tue 9-10")
    assert [question.key for question in reading.open_questions] == ["enrolment"]
    assert "stands in" in messages(attempt("Title,Room,Capacity,Schedule\nOptics,A-1,25,Mon 9-10").notes)[-1]


def test_a_building_is_not_put_twice_before_its_room():
    text = "Class,Students,Schedule,Building and room,Building,Room capacity\nOPT1,9,Mon 9-10,EW 12,EW,40"
    assert [room.id for room in read(text, None).problem.rooms] == ["EW 12"]


def test_a_title_merged_down_does_not_start_a_class():
    rows = [
        ("Course", "Title", "Students", "Schedule"),
        ("OPT1", "Optics", 9, "Mon 9-10"),
        (None, None, None, "Fri 8-9"),
    ]
    book = workbook(lambda book: book["S"].merge_cells("B2:B3"), S=rows)
    assert outline(read(book)) == {"OPT1": (9, "mon 09:00-10:00", "fri 08:00-09:00")}


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        (["Vaz Leal, Ana Rita", "Vaz Melo, Ana Rita"], 2),
        (["Vaz Leal, Ana Rita", "Melo, Rui"], 2),
        (["Vaz, Ana, Melo, Rui", "Melo, Rui"], 2),
        (["Ana Vaz, Rui Melo", "Ana Vaz", "Ivo Paz"], 3),
        (["Ana Vaz, Rui Melo"], 2),
    ],
)
def test_the_form_of_names_is_settled_by_the_whole_column(cells, names):
    rows = "".join(f'C{n},9,Mon 9-10,"{cell}"\n' for n, cell in enumerate(cells))
    classes = read(f"Class,Students,Schedule,Instructor\n{rows}").problem.classes
    assert len({name for klass in classes for name in klass.instructors}) == names
