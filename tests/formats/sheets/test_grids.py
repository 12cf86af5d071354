"""Timetables drawn as grids."""

import random

import pytest

from allocation.formats.errors import BadInput
from allocation.formats.reading import Mapping, Source, read_files
from allocation.formats.sheets.columns.mapping import rule_of
from allocation.formats.sheets.columns.table import Kind
from allocation.formats.write_back.writing import Files, write_back
from tests.formats.reading import attempt, current_rooms, messages, ready, source, when, workbook
from tests.formats.sheets.drawn import draw, random_timetable

ENROLMENT = {"enrolment": "20", "room_column": "current"}


def try_grid(grid, *rooms, **answers):
    return attempt(grid, *rooms, answers=ENROLMENT | answers)


def meetings(reading):
    assert messages(reading.errors) + [question.text for question in reading.open_questions] == []
    record = reading.record()
    problem = record.problem
    rooms = current_rooms(record) if record.current else [None] * len(problem.meetings)
    return sorted(
        f"{problem.owner(index).id} {when(meeting.time)} {room or ''}".strip()
        for index, (meeting, room) in enumerate(zip(problem.meetings, rooms, strict=True))
    )


def try_book(edit=None, answers=None, **sheets):
    return read_files([Source("grid.xlsx", workbook(edit, **sheets))], Mapping(answers=ENROLMENT | (answers or {})))


def test_a_block_for_each_room_with_its_seats_in_the_title():
    reading = try_grid(
        """
        Ala norte - Capacidade: 35 lugares - Sala 7
        ;SEGUNDA;TERÇA
        07h30-08h20;ÓPTICA;
        08h20-09h10;ÓPTICA;LÓGICA

        Ala norte - Capacidade: 70 lugares - Sala 9
        ;SEGUNDA;TERÇA
        07h30-08h20;;ÉTICA
        """,
        None,
    )
    assert meetings(reading) == [
        "LÓGICA tue 08:20-09:10 Sala 7",
        "ÉTICA tue 07:30-08:20 Sala 9",
        "ÓPTICA mon 07:30-09:10 Sala 7",
    ]
    assert [(room.id, room.capacity) for room in reading.record().problem.rooms] == [("Sala 7", 35), ("Sala 9", 70)]


def test_sigaa_slots_by_rooms():
    grid = ";A-1;A-2\n3M1;OPT11 - Óptica;\n3M2;OPT11 - Óptica;LOG22 - Lógica\n6T12;;OPT11 - Óptica"
    shifts = "M1 07:10-08:00, M2 08:00-08:50, T1 13:30-14:20, T2 14:20-15:10"
    reading = try_grid(grid, shifts=shifts)
    assert meetings(reading) == ["LOG22 tue 08:00-08:50 A-2", "OPT11 fri 13:30-15:10 A-2", "OPT11 tue 07:10-08:50 A-1"]
    assert {klass.name for klass in reading.record().problem.classes} == {"Óptica", "Lógica"}


LAYOUTS = {
    "initials": ("Time,M,T,W,T,F\n9:00-10:00,,,,OPT11,", ["OPT11 thu 09:00-10:00"]),
    "starts and ends": ("Start,End,Mon,Tue\n9:00,9:50,OPT11,\n10:00,10:50,OPT11,", ["OPT11 mon 09:00-10:50"]),
    "numbered periods": (
        "Period,Time,Mon,Tue\n1,9:00-9:50,Optics,\nBreak,9:50-10:10,,\n2,10:10-11:00,Optics,Logic",
        ["Logic tue 10:10-11:00", "Optics mon 09:00-11:00"],
    ),
    "shifts": (
        "Turno,Horário,2ª,3ª\nManhã,8h-10h,OPT11,\n,10h-12h,,LOG22\nTarde,14h-16h,OPT11,",
        ["LOG22 tue 10:00-12:00", "OPT11 mon 08:00-10:00", "OPT11 mon 14:00-16:00"],
    ),
    "a twelve-hour clock": (
        "Day,11-12,12-1,1-2,2-3\nMon,OPT11,LUNCH,OPT11,OPT11\nTue,,LUNCH,,LOG22",
        ["LOG22 tue 14:00-15:00", "OPT11 mon 11:00-12:00", "OPT11 mon 13:00-15:00"],
    ),
    "a break spelt out": (
        "Day,9:00-10:00,10:00-11:00\nMon,OPT11,L\nTue,,U\nWed,,N\nThu,,C\nFri,,H",
        ["OPT11 mon 09:00-10:00"],
    ),
    "a free half hour": (
        ",Mon,Tue\n9:00,OPT11,\n9:30,,\n10:00,OPT11,",
        ["OPT11 mon 09:00-09:30", "OPT11 mon 10:00-10:30"],
    ),
    "ditto marks": (",Mon,Tue\n9:00,OPT11,\n10:00,〃,", ["OPT11 mon 09:00-11:00"]),
    "times in the cell": (
        ",Mon,Tue\n9:00-10:00,OPT11 (9:15-9:45),LOG22\n10:00-11:00,,LOG22",
        ["LOG22 tue 09:00-11:00", "OPT11 mon 09:15-09:45"],
    ),
    "rooms by days": (
        "Room,Mon,Tue\nA-1,OPT11 9:00-10:30,\nA-2,,14:00-15:00 LOG22",
        ["LOG22 tue 14:00-15:00 A-2", "OPT11 mon 09:00-10:30 A-1"],
    ),
    "several rows an hour": (
        ",Mon,Tue\n9:00-10:00,OPT11,LOG22\n,Optics,ETH33\n,A-1,\n10:00-11:00,,",
        ["ETH33 tue 09:00-10:00", "LOG22 tue 09:00-10:00", "OPT11 mon 09:00-10:00 A-1"],
    ),
    "several in a cell": (
        ",Mon,Tue\n9:00-10:00,OPT11 (A-1) / LOG22 (A-2),",
        ["LOG22 mon 09:00-10:00 A-2", "OPT11 mon 09:00-10:00 A-1"],
    ),
    "side by side": (
        "Room A-1,,,Room A-2,,\n,Mon,Tue,,Mon,Tue\n9:00-10:00,OPT11,,9:00-10:00,,LOG22",
        ["LOG22 tue 09:00-10:00 A-2", "OPT11 mon 09:00-10:00 A-1"],
    ),
    "the day in the corner": (
        "Monday,A-1,A-2\n9:00-10:00,OPT11,\nTuesday,A-1,A-2\n9:00-10:00,,LOG22",
        ["LOG22 tue 09:00-10:00 A-2", "OPT11 mon 09:00-10:00 A-1"],
    ),
    "headings under one head": (
        "Time,A-1,A-2\nMonday\n9:00-10:00,OPT11,\nTuesday\n9:00-10:00,,LOG22",
        ["LOG22 tue 09:00-10:00 A-2", "OPT11 mon 09:00-10:00 A-1"],
    ),
    "a key with no gap": (
        "Time,Mon,Tue\n9 to 10,OPT11,\nCode,,Teacher\nOPT11,,Dr. Lima\nLOG22,,Dr. Dias",
        ["OPT11 mon 09:00-10:00"],
    ),
    "a row of seats": (",,A-1,A-2\n,Seats,30,60\nMon,8:00-9:00,,OPT11", ["OPT11 mon 08:00-09:00 A-2"]),
    "one line": (
        ",Mon,Tue\n8:00-9:00,OPT11 and LOG22,LOG22 Logic A-1",
        ["LOG22 mon 08:00-09:00", "LOG22 tue 08:00-09:00 A-1", "OPT11 mon 08:00-09:00"],
    ),
    "shift slots": (",Seg,Ter\nM1,OPT11,\nM2,OPT11,\nT1,,LOG22", ["LOG22 tue 13:00-14:00", "OPT11 mon 07:00-09:00"]),
}


@pytest.mark.parametrize(("grid", "expected"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(grid, expected):
    assert meetings(try_grid(grid)) == expected


def test_a_cell_of_several_lines():
    reading = try_grid(',Mon,Tue\n9:00-10:00,"OPT 110\nWave optics\nAna Lima\nLab 1","Logic\nDr. Rui Dias\nRoom A-2"')
    assert meetings(reading) == ["Logic tue 09:00-10:00 A-2", "OPT 110 mon 09:00-10:00 Lab 1"]
    classes = {klass.id: klass for klass in reading.record().problem.classes}
    assert (classes["OPT 110"].name, classes["OPT 110"].instructors) == ("Wave optics", ("Ana Lima",))
    assert classes["Logic"].instructors == ("Dr. Rui Dias",)


@pytest.mark.parametrize(
    ("cell", "key", "answer", "classes"),
    [
        ("Optics\nAna Lima", "grid_words", "instructor", ["Optics"]),
        ("Optics / Ana Lima", "grid_words", "instructor", ["Optics"]),
        ("Optics\nLogic", "grid_words", "class", ["Logic", "Optics"]),
        ("Wave\noptics", "grid_words", "title", ["Wave optics"]),
        ("OPT 110\nSCI 204", "grid_codes", "room", ["OPT 110"]),
        ("OPT 110\nLOG 204", "grid_codes", "class", ["LOG 204", "OPT 110"]),
    ],
)
def test_a_doubtful_line_is_asked_about(cell, key, answer, classes):
    grid = f',Mon,Tue\n9:00-10:00,"{cell}",'
    assert [question.key for question in try_grid(grid, None).open_questions] == [key]
    assert sorted(klass.id for klass in ready(try_grid(grid, **{key: answer})).problem.classes) == classes


def test_a_listed_room_needs_no_question():
    grid = ',Mon,Tue\n9:00-10:00,"OPT 110\nSCI 204","Logic\nChapel"'
    reading = try_grid(grid, "Room,Seats\nSCI 204,30\nChapel,80")
    assert meetings(reading) == ["Logic tue 09:00-10:00 Chapel", "OPT 110 mon 09:00-10:00 SCI 204"]


def test_profiles_share_a_class_only_when_they_have_it_at_once():
    def sheet(*hours):
        return [["Northern College"], ["", "Mon", "Tue"], *hours]

    sheets = {
        "Physics": sheet(["9:00-10:00", "OPT11", "English"]),
        "Geology": sheet(["9:00-10:00", "OPT11"], ["10:00-11:00", "English"]),
    }
    assert [question.key for question in try_book(**sheets).open_questions] == ["grid_titles:grid.xlsx"]
    answers = {"grid_titles:grid.xlsx": "profiles"}
    reading = try_book(answers=answers, **sheets)
    assert meetings(reading) == [
        "English (Geology) mon 10:00-11:00",
        "English (Physics) tue 09:00-10:00",
        "OPT11 mon 09:00-10:00",
    ]
    assert {"Physics", "Geology"} in [set(klass.profiles) for klass in reading.record().problem.classes]
    together = try_book(answers=answers | {"grid_namesakes": "together"}, **sheets)
    assert len(ready(together).problem.classes) == 2


def test_messages_name_the_real_cell():
    reading = try_grid(
        "Autumn\n,Mon,Tue\n9:00-10:00,OPT11,#REF!\n10:00-11:00,,,ETH33\nlater,LOG22,\n11:00-12:00,Lunch,"
    )
    assert sorted((issue.row, issue.column) for issue in reading.errors) == [(3, "C"), (4, "D"), (5, "B")]
    assert 'classes.csv, row 6, "B": it is a break.' in messages(reading.left_out)


def test_classes_outside_the_grid_stop_the_import():
    reading = try_grid("Day,8:00-9:00,9:00-10:00\nMon,OPT11,\n\nTue,,LOG22\n\nWendsday,ETH33,")
    assert [issue.row for issue in reading.errors] == [6]


def test_a_remark_is_no_instructor():
    reading = try_grid(',Mon,Tue\n9:00-10:00,"OPT11\nOptics\nodd weeks",')
    assert ready(reading).problem.classes[0].instructors == ()
    assert "odd weeks" in messages(reading.left_out)[0]


def test_a_key_under_the_grid_is_accounted_for():
    reading = try_grid(",Mon,Tue\n9:00-10:00,OPT11,\n\nCode,Title\nOPT11,Optics")
    assert meetings(reading) == ["OPT11 mon 09:00-10:00"]
    assert [issue.row for issue in reading.left_out] == [4, 5]


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        ("Time,A-1,A-2\n9:00-10:00,OPT11,LOG22", "no day"),
        (",Mon,Tue\n1-2,OPT11,LOG22\n3-4,ETH33,", "at what hours"),
        (",Mon,Tue\n9:00-10:00,x,\n10:00-11:00,x,x", "no classes"),
        (",Mon,Tue\n9:00,OPT11,LOG22", "when its classes end"),
        (",Mon,Tue,Mon,Tue\n9:00-10:00,OPT11,,LOG22,", "comes twice"),
        (",Mon,Tue\n09:00,OPT11,\n10:00,,\n09:00,LOG22,", "start again"),
    ],
)
def test_a_grid_is_refused_as_a_grid(grid, cause):
    (error,) = messages(try_grid(grid).errors)
    assert "drawn as a grid" in error
    assert cause in error


@pytest.mark.parametrize(
    "table",
    [
        "Class,Mon,Tue\nOPT11,9:00-10:00,\nLOG22,,9:00-10:00 A-1",
        "Time,Class,Mon,Tue\n9:00-10:00,OPT11,A-1,\n10:00-11:00,LOG22,,A-2",
        "Saat,Ders,Mon,Tue\n9:00-10:00,OPT11,x,\n10:00-11:00,LOG22,,x",
        "Day,Time,Class,Room\nMon,9:00-10:00,OPT11,A-1\nMon,10:00-11:00,LOG22,A-2",
        "Gün,Saat,Ders,Mevcut\nMon,9:00-10:00,OPT11,30\nMon,10:00-11:00,LOG22,40",
        "OPT11,Mon,9:00,10:00\nLOG22,Tue,9:00,10:00",
        "Room,Mon,Tue\nA-1,9:00-10:00,\nA-2,,9:00-10:00 cleaning",
        ",1.10,1.15\n1.10,0,12\n1.15,12,0",
    ],
)
def test_lists_are_not_taken_for_grids(table):
    reading = try_grid(table)
    assert not any(one.grid.drawn_at for one in reading.tables)
    assert not any("grid" in text for text in [*messages(reading.errors), *(one.key for one in reading.questions)])


def test_a_refused_sheet_among_others_can_be_left_out():
    sheets = {
        "Room 1": [["", "Mon", "Tue"], ["9:00-10:00", "OPT11"]],
        "Room 2": [["", "Mon", "Tue"], ["9:00", "LOG22"]],
    }
    assert [issue.sheet for issue in try_book(**sheets).errors] == ["Room 2"]
    assert meetings(try_book(answers={"bad_rows": "skip"}, **sheets)) == ["OPT11 mon 09:00-10:00"]


def test_columns_of_unknown_names_are_asked_about():
    grid = "When,Chapel,Annexe\nMon 9:00-10:00,Optics,Logic\nTue 9:00-10:00,Ethics,"
    assert "grid:classes.csv" in [question.key for question in try_grid(grid).open_questions]
    answers = {"grid:classes.csv": "grid"}
    assert "Logic mon 09:00-10:00 Annexe" in meetings(try_grid(grid, "Room,Seats\nChapel,9\nAnnexe,9", **answers))


def test_grids_beside_a_list_are_read_only_on_request():
    sheets = {
        "List": [["Class", "Schedule"], ["OPT11", "Mon 9:00-10:00"]],
        "Week": [["", "Mon", "Tue"], ["9:00-10:00", "OPT11", "LOG22"]],
    }
    assert meetings(try_book(**sheets)) == ["OPT11 mon 09:00-10:00"]
    assert [table.kind for table in try_book(**sheets).tables] == [Kind.CLASSES, Kind.IGNORE]
    both = try_book(answers={"grid_and_list": "both"}, **sheets)
    assert meetings(both) == ["LOG22 tue 09:00-10:00", "OPT11 mon 09:00-10:00"]


GRID = "Time,Mon,Tue\n9:00-10:00,OPT11 (A-1),LOG22 (A-2)"


def test_a_saved_mapping_reads_the_grid_again_and_can_correct_it():
    first = try_grid(GRID)
    assert meetings(attempt(GRID, mapping=Mapping(list(map(rule_of, first.tables)), ENROLMENT))) == meetings(first)
    no_rooms = Mapping([rule_of(first.tables[-1], {2: "ignore"})], ENROLMENT)
    assert meetings(attempt(GRID, mapping=no_rooms)) == ["LOG22 tue 09:00-10:00", "OPT11 mon 09:00-10:00"]


def test_rooms_are_not_written_into_a_grid():
    files = Files(
        [source("grid.csv", GRID), source("rooms.csv", "Room,Seats\nA-1,9\nA-2,9")], Mapping(answers=ENROLMENT)
    )
    reading = files.read()
    with pytest.raises(BadInput, match="cannot be written into a timetable drawn as a grid"):
        write_back(files, reading, ready(reading), (0, 1))


@pytest.mark.parametrize("seed", range(80))
def test_a_drawn_timetable_reads_back(seed):
    chance = random.Random(seed)
    timetable = random_timetable(chance)
    rooms = source("rooms.csv", "Room,Seats\n" + "\n".join(f"{room},40" for room in timetable.rooms))
    reading = read_files([draw(timetable, chance), rooms], Mapping(answers=ENROLMENT))
    assert meetings(reading) == timetable.meetings()


@pytest.mark.parametrize("seed", range(4))
def test_jumbled_grids_never_raise(seed):
    chance = random.Random(seed)
    cells = ["", "", "Mon", "Tue", "T", "9:00", "9:00-10:00", "24:00", "1-2", "2M12", "M1", "2M9", "Room 1", "OPT11"]
    cells += ["Lunch", "(", "()", "40", "Optics", "OPT11 9:00-8:00", "-", "〃", "3pm-2pm"]
    for _attempt in range(60):
        rows = [line.split(",") for line in chance.choice(list(LAYOUTS.values()))[0].split("\n")]
        for row in chance.choices(rows, k=3):
            row[chance.randrange(len(row))] = chance.choice(cells)
        reading = try_grid("\n".join(map(",".join, rows)))
        assert all(issue.message for issue in reading.errors)
        assert not reading.is_ready or reading.record().problem.rooms


def test_days_are_read_in_one_alphabet():
    reading = try_grid(",Mo,Di,Mi,Do,Fr\n8:00-9:00,,GEO1,,GEO2,\n9:00-10:00,,,,,")
    assert meetings(reading) == ["GEO1 tue 08:00-09:00", "GEO2 thu 08:00-09:00"]


def test_a_mistyped_range_is_no_start():
    grid = ",Monday,Tuesday\n8:00-9:00,GEO1,\n9:00 x 10:00,GEO2,\n10:00-11:00,,GEO3\n11:00:-12:00,GEO4,"
    assert [error.row for error in try_grid(grid).errors] == [3]
    assert "GEO4 mon 11:00-12:00" in meetings(try_grid(grid, bad_rows="skip"))


def test_a_cell_unlike_the_others_is_asked_about():
    grid = ",Monday,Tuesday,Wednesday\n8:00-9:00,GEO1,GEO2,Founders' Day\n9:00-10:00,GEO3,GEO4,"
    assert [question.key for question in try_grid(grid).open_questions] == ["grid_remarks"]
    assert [len(meetings(try_grid(grid, grid_remarks=one))) for one in ("classes", "remarks")] == [5, 4]


def test_two_classes_side_by_side_under_one_day():
    grid = ',Monday,,Tuesday\n8:00-9:00,"Optics\nA-1 Prof. Lima","Logic\nA-2 Dr. Vaz",\n9:00-10:00,,,'
    assert meetings(try_grid(grid)) == ["Logic mon 08:00-09:00 A-2", "Optics mon 08:00-09:00 A-1"]


@pytest.mark.parametrize(
    "grid",
    [
        ",Poniedziałek,Wtorek,Środa\n8:00-9:00,,GEO1,\n9:00-10:00,,,GEO2",
        ",8:00-9:00,9:00-10:00\nПонедельник,,\nВторник,GEO1,\nСреда,,GEO2",
    ],
)
def test_days_in_any_language(grid):
    assert meetings(try_grid(grid)) == ["GEO1 tue 08:00-09:00", "GEO2 wed 09:00-10:00"]
