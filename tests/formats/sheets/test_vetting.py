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


def test_starts_without_ends_ask_for_a_length():
    text = "Qa;Qb;Qc\nOPT1;Monday;0900\nOPT2;Tuesday;1430"
    assert [one.key for one in attempt(text, answers={"enrolment": "9"}).open_questions] == ["duration"]
    assert outline(read(text, answers={"enrolment": "9", "duration": "50"}))["OPT2"] == (9, "tue 14:30-15:20")


def test_numbered_columns_zeros_for_empty_cells_and_students_out_of_a_limit():
    text = "0,1,2,3,4\nClass,Enrolled,Days,Start,End\nOPT1,9/20,Mon,9:00,10:00\nOPT2,12/20,0,TBA,0"
    assert outline(read(text)) == {"OPT1": TWO["OPT1"], "OPT2": (12,)}


def test_universal_times_are_put_in_the_zone_that_the_user_names():
    text = "Summary,Students,DTSTART,DTEND\nOptics,9,2025-07-07T08:00:00Z,2025-07-07T09:00:00Z"
    assert [one.key for one in attempt(text).open_questions] == ["time_zone"]
    assert outline(read(text, answers={"time_zone": "Europe/Lisbon"})) == {"Optics": (9, "mon 09:00-10:00 w1")}


def test_minutes_after_midnight_are_told_from_clock_times_by_the_whole_column():
    assert outline(read("Class,Students,Day,Start,End\nOPT1,9,Mon,540,600\nOPT2,12,Tue,870,960")) == TWO


def test_the_finer_of_two_codes_names_the_class():
    text = "Course,Course Section,Students,Schedule\nPH 10,PH 10-A,9,Mon 9-10\nPH 10,PH 10-B,12,Tue 9-10"
    assert list(outline(read(text))) == ["PH 10-A", "PH 10-B"]


def test_a_calendars_subject_names_the_class_and_not_its_description():
    assert list(outline(read("Subject,Description,Students,Schedule\nOptics,Bring a lens,9,Mon 9-10"))) == ["Optics"]


def test_ranges_of_four_digits_are_times_but_a_school_year_is_not():
    text = "Class,Students,Day,Qa,Qb\nOPT1,9,Mon,2024 - 2025 Herbst,0900/1000\nOPT2,12,Tue,2024 - 2025 Herbst,1430/1600"
    assert outline(read(text)) == TWO


def test_a_room_and_a_kind_before_the_days():
    cells = '"B 12 LEC M 9:00 AM 10:00 AM\nBuy the book"', "B 14 LAB T 2:30 PM 4:00 PM"
    assert outline(read("Class,Students,Details\nOPT1,9,{}\nOPT2,12,{}".format(*cells))) == TWO


def test_unnamed_moments_with_their_offset_are_local_starts_and_ends():
    text = "Class,Students,Qa,Qb\nOPT1,9,2025-07-07 09:00:00+02:00,2025-07-07 10:00:00+02:00"
    assert outline(read(text)) == {"OPT1": (9, "mon 09:00-10:00 w1")}


def test_lectures_in_rooms_are_not_closures():
    assert attempt("Room,Day,Time,Type\nA-1,Mon,9:00-10:00,Lecture").tables[0].kind == "classes"


@pytest.mark.parametrize(
    ("monday", "thursday", "first"),
    [
        ("M------", "---T---", ""),
        ("_M_____", "____T__", ""),
        ("NYNNNNN", "NNNNYNN", "sun"),
        ("1000000", "0001000", "mon"),
    ],
)
def test_days_by_their_place(monday, thursday, first):
    text = f"Class,Students,Days,Time\nOPT1,9,{monday},9:00-10:00\nOPT2,9,{thursday},9:00-10:00"
    assert bool(attempt(text).open_questions) == bool(first)
    assert [one.time.day for one in read(text, answers={"first_place": first}).problem.meetings] == [0, 3]


def test_su_is_two_days_where_u_is_sunday():
    record = read("Class,Students,Schedule\nA,9,SU 9:00-10:00\nB,9,U 9:00-10:00\nC,9,MTWRF 9:00-10:00")
    assert outline(record)["A"] == (9, "sat 09:00-10:00", "sun 09:00-10:00")


def test_two_o_clock_is_no_night_class_beside_an_evening_one():
    record = read("Class,Students,Schedule\nOPT1,9,Mon 2:00-3:15\nOPT2,9,Mon 19:00-21:00")
    assert outline(record)["OPT1"] == (9, "mon 14:00-15:15")


def test_a_web_pages_footnotes_struck_text_and_first_heading():
    row = "<td>OPT1<sup>2</sup><td>9<sup>1</sup><td><del>7:00-8:00</del><br>9:00-10:00"
    page = f"<html><h2>Monday</h2><table><tr><th>Class<th>Students<th>Time<tr>{row}</table></html>"
    assert outline(read(page)) == {"OPT1": TWO["OPT1"]}


def test_an_s_that_opens_the_week_is_sunday():
    text = "Class,Students,Days,Time\nA,9,ST,9:00-10:00\nB,9,MW,9:00-10:00\nC,9,RA,9:00-10:00"
    assert [one.time.day for one in read(text).problem.meetings] == [6, 1, 0, 2, 3, 5]
    assert attempt(text.replace("RA", "TR")).open_questions
    assert outline(read(text.replace("ST", "S").replace("RA", "FS")))["A"] == (9, "sat 09:00-10:00")
