import pytest

from allocation.formats.errors import BadInput
from allocation.formats.reading import Mapping
from allocation.formats.sheets.columns.mapping import mapping_from_json, read_mapping, rule_of
from allocation.formats.sheets.rows.duplicates import likely_duplicates
from tests.formats.reading import attempt, contents, current_rooms, messages, outline, read, ready

ONE = "Class,Students,Schedule\nC1,10,Mon 8-9"
IN_BUILDINGS = "Room ID,Building,Seats\nA1,North,10\nA2,North,10\nB1,South,10"


def bookings(record):
    return {klass.id: (klass.enrolled, [member.id for member in klass.members]) for klass in record.problem.classes}


@pytest.mark.parametrize(
    ("first", "second"),
    [("HIS 200-1", ""), ('"ART 100-1, HIS 200-1"',) * 2, ("HIS 200", "ART 100"), ("XL7", "xl7"), ("Y", "Y")],
)
def test_cross_listed_classes_become_one_booking(first, second):
    record = read(f"""
        Course,Section,Students,Schedule,Instructor,Cross-listed
        ART 100,1,10,Mon 8-9,Instructor 1,{first}
        HIS 200,1,5,Mon 8-9,Instructor 1,{second}
        MUS 300,1,7,Mon 8-9,Instructor 2,
    """)
    assert bookings(record) == {"ART 100-1": (15, ["ART 100-1", "HIS 200-1"]), "MUS 300-1": (7, [])}


def test_cross_listed_classes_at_different_times_stay_apart():
    reading = attempt("Class,Students,Schedule,Cross-listed\nA1,10,Mon 8-9,B1\nB1,5,Tue 8-9,A1")
    assert bookings(reading.record()) == {"A1": (10, []), "B1": (5, [])}
    assert "meet at different times" in reading.notes[-1].message


def test_the_combined_enrolment_counts_a_partner_that_the_file_lacks():
    record = read("Class,Students,Combined enrollment,Schedule,Cross-listed\nA1,10,14,Mon 8-9,Z9")
    assert bookings(record) == {"A1": (14, [])}


def test_several_terms_are_asked_about():
    classes = "Term,Class,Students,Schedule\n2025F,C1,10,Mon 8-9\n2026S,C1,12,Tue 8-9"
    (question,) = attempt(classes).open_questions
    assert (question.key, list(question.choices)) == ("term", ["2025F", "2026S", "all"])
    assert "not one of the choices" in attempt(classes, answers={"term": "1999"}).open_questions[0].text
    reading = attempt(classes, answers={"term": "2026s"})
    assert outline(ready(reading)) == {"C1": (12, "tue 08:00-09:00")}
    assert messages(reading.left_out) == ["classes.csv, row 2: it belongs to another term."]


def test_a_room_column_is_pins_when_sparse_and_the_current_allocation_when_full():
    def classes(*rooms):
        rows = (f"C{number},10,Mon 8-9,{room}" for number, room in enumerate(rooms))
        return "\n".join(["Class,Students,Schedule,Room", *rows])

    sparse = read(classes("a 1", "", ""))
    assert ([meeting.pinned_room for meeting in sparse.problem.meetings], sparse.current) == (["A-1", None, None], None)
    full = attempt(classes("A-1", "A-1", "Z-9"))
    assert current_rooms(ready(full)) == ["A-1", "A-1", None]
    assert '"Z-9"' in full.questions[1].text
    pinned = read(classes("A-1", "A-2", "Z-9"), answers={"room_column": "pins"})
    assert [meeting.pinned_room for meeting in pinned.problem.meetings] == ["A-1", "A-2", None]


def test_numbered_columns_belong_to_their_meeting():
    record = read(
        """
        Código,Vagas,Horário 1,Horário 2,Usa laboratório?,Proibir Horário 1,Proibir Horário 2
        C1,10,Seg 8-10,Qua 8-10,"Sim, 2","S1, S2",
        """,
        "Sala,Lugares,Laboratório\nS1,10,Não\nS2,10,Não\nL1,10,Sim\nL2,10,Sim\nL1/L2,20,Sim",
    )
    first, second = record.problem.meetings
    assert (first.needs, first.forbidden_rooms, second.needs, second.forbidden_rooms) == (
        set(),
        {"S1", "S2"},
        {"lab"},
        set(),
    )
    assert [(room.reserved_for, room.parts) for room in record.problem.rooms[1::3]] == [
        (set(), ()),
        ({"lab"}, ("L1", "L2")),
    ]


def test_a_need_that_no_room_meets_is_kept_unless_the_user_says_otherwise():
    classes = "Class,Students,Schedule,Needs\nC1,10,Mon 8-9,beamer; COMPUTERS"
    assert read(classes).problem.meetings[0].needs == {"beamer", "computers"}
    assert read(classes, answers={"need:beamer": "as:projector"}).problem.meetings[0].needs == {
        "projector",
        "computers",
    }


def test_actual_enrolment_is_preferred_to_the_limit():
    assert outline(read("Class,Max Enrl,Enrolled,Schedule\nC1,40,12,TBA\nC2,40,,TBA")) == {"C1": (12,), "C2": (40,)}
    assert outline(read("Class,Max Enrl,Enrolled,Schedule\nC1,40,0,TBA")) == {"C1": (40,)}


def test_missing_enrolments_are_asked_for_and_no_stray_number_is_taken_for_them():
    classes = "Class,Badge,Schedule\nC1,26,Mon 8-9\nC2,71,Tue 8-9"
    (question,) = attempt(classes).open_questions
    assert question.key == "enrolment" and "C1, C2" in question.detail and '"Badge"' in question.detail
    given = Mapping(answers={"enrolment": "30"}, enrolments={"C2": 7})
    assert [klass.enrolled for klass in read(classes, mapping=given).problem.classes] == [30, 7]
    reading = attempt(classes, numbers="Class,Enrolled\nC1,11\nc2,12\nC3,13")
    assert [klass.enrolled for klass in ready(reading).problem.classes] == [11, 12]
    assert [(issue.file, issue.row) for issue in reading.left_out] == [("numbers.csv", 4)]


@pytest.mark.parametrize(
    "distances",
    [
        ",A1,A2,B1\nA1,0,0,2.5\nA2,0,0,2.5\nB1,2.5,2.5,0",
        "Sala;A1;A2;B1\nA1;0;0;2,5\nA2;;0;2,5\nB1;;;0",
        "Building,North,South\nNorth,0,2.5\nSouth,2.5,0",
        "From,To,Distance\nA1,B1,2.5\nB1,A2,2.5",
        'Origen,Destino,Distancia (m)\nsouth,north,"2,5"',
        "Building A,Building B,Distance\nNorth,South,2.5",
    ],
)
def test_distances_as_a_matrix_or_pairs_of_rooms_or_buildings(distances):
    matrix = read(ONE, IN_BUILDINGS, distances=distances).problem.distances
    assert matrix.tolist() == [[0, 0, 2.5], [0, 0, 2.5], [2.5, 2.5, 0]]


@pytest.mark.parametrize(
    ("rows", "key", "answer", "distance"),
    [("A1,B1,1.250", "point", "thousands", 1250), ("A1,B1,2\nB1,A1,4", "uneven_distances", "average", 3)],
)
def test_doubtful_distances_are_asked_about(rows, key, answer, distance):
    files = {"distances": f"From,To,Distance\n{rows}"}
    assert [question.key for question in attempt(ONE, IN_BUILDINGS, **files).open_questions] == [key]
    assert read(ONE, IN_BUILDINGS, answers={key: answer}, **files).problem.distances[0, 2] == distance


def test_unavailable_times_and_preferences():
    record = read(
        "Class,Students,Schedule,Programme\nC1,10,Mon 8-9,Law",
        "Room,Seats,Unavailable\nA,10,Fri 14-18\nB,10,",
        closed="Room,Day,Start,End,Reason\nB,Tue,08:00,12:00,Cleaning",
        wishes="Profile,Room,Penalty\nlaw,B,2",
    )
    assert [[str(time) for time in room.unavailable] for room in record.problem.rooms] == [
        ["Friday 14:00–18:00"],
        ["Tuesday 08:00–12:00"],
    ]
    assert [(profile.id, profile.room_penalties) for profile in record.problem.profiles] == [("Law", {"B": 2})]


def test_likely_duplicates_are_offered_and_merged_only_when_asked():
    classes = """
        Class,Students,Schedule,Curso
        C1,1,TBA,"EM, BMA, Eng. Civil"
        C2,1,TBA,"Eng. Mecânica, BMAC, Engenharia Civil"
        C3,1,TBA,"em, Eng. Elétrica, Eng. Eletrônica, Engenharia Civil"
    """
    found = likely_duplicates(read(classes).problem)
    assert {(pair.name, pair.keep) for pair in found} == {("Eng. Mecânica", "EM"), ("Eng. Civil", "Engenharia Civil")}
    merged = read(classes, mapping=Mapping(merge={"profiles": {"Eng. Mecânica": "EM"}}))
    assert [klass.profiles[0] for klass in merged.problem.classes] == ["EM"] * 3


def test_every_fault_is_listed_and_bad_rows_can_be_left_out():
    classes = "Class,Students,Schedule\nC1,many,Mon 8\nC2,10,Mon 8-9\n,10,Tue 8-9\nC4,-1,Mon 8-9"
    rooms = "Room,Seats\nA,10\nA,20\nB,"
    places = [(issue.file[0], issue.row, issue.column) for issue in attempt(classes, rooms).errors]
    assert places == [
        *(("r", 3, "Room"), ("r", 4, "Seats")),
        *(("c", 2, "Students"), ("c", 2, "Schedule"), ("c", 4, "Class"), ("c", 5, "Students")),
    ]
    reading = attempt(classes, rooms, answers={"bad_rows": "skip"})
    assert (list(outline(ready(reading))), len(reading.left_out)) == (["C2"], 6)


def test_a_mapping_corrects_the_guess_and_serves_next_terms_file():
    classes = "Ref,Badge,Pax,Schedule\nC1,26,12,Mon 8-9"
    mapping = mapping_from_json({"tables": [{"columns": {"pax": "enrolled", "#1": "course"}}]})
    reading = attempt(classes, mapping=mapping)
    assert outline(ready(reading)) == {"C1": (12, "mon 08:00-09:00")}
    saved = mapping_from_json(Mapping([rule_of(table) for table in reading.tables]).to_json())
    assert contents(read(spring=f"Spring\n\n{classes}", mapping=saved)) == contents(reading.record())
    assert contents(read(f"Spring\n\n{classes}", mapping=saved.for_another_term())) == contents(reading.record())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"tables": [{"columns": {"A": "pupils"}}]}', '"pupils" is not known here'),
        ('{"answer": {}}', 'Did you mean "answers"'),
        ("[]", "not a mapping"),
    ],
)
def test_a_faulty_mapping_is_refused(text, cause):
    with pytest.raises(BadInput, match=cause):
        read_mapping(text.encode(), "mapping.json")
