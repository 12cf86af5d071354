"""Invented terms, laid out as student systems and offices lay theirs out. None needs a mapping."""

from datetime import datetime, time

import pytest

from tests.formats.reading import attempt, current_rooms, outline, read, ready, workbook

US_ROOMS = """
    Bldg,Room,Room Cap,Room Type,Projector,ADA
    SCI,101,40,Classroom,Y,Y
    SCI,010,24,Lab,N,Y
    HUM,101,120,Lecture Hall,Y,N
"""


def test_banner_report():
    record = read(
        """
        Class Schedule Listing,,,
        Fall 2025,,,

        Select,CRN,Subj,Crse,Sec,Cmp,Cred,Title,Days,Time,Cap,Act,Rem,WL Cap,WL Act,Instructor,Date (MM/DD),Location
        C,10231,MATH,101,001,M,4,Calculus I,MWF,09:00 am-09:50 am,40,38,2,10,0,Instructor One (P),08/25-12/12,SCI 101
        ,,,,,,,,R,02:00 pm-03:50 pm,,,,,,Instructor One (P),08/25-10/17,SCI 010
        ,10232,MATH,101,002,M,4,Calculus I,TR,11:00 am-12:15 pm,40,12,28,10,0,TBA,08/25-12/12,HUM 101
        ,10400,HIST,490,001,M,3,Thesis,,TBA,5,2,3,0,0,Instructor Two (P),08/25-12/12,TBA
        """,
        US_ROOMS,
        answers={"year": "2025"},
    )
    assert outline(record) == {
        "MATH 101-001": (38, "mon 09:00-09:50", "wed 09:00-09:50", "fri 09:00-09:50", "thu 14:00-15:50 w1-8"),
        "MATH 101-002": (12, "tue 11:00-12:15", "thu 11:00-12:15"),
        "HIST 490-001": (2,),
    }
    assert current_rooms(record) == ["SCI 101"] * 3 + ["SCI 010"] + ["HUM 101"] * 2
    assert [klass.instructors for klass in record.problem.classes] == [("Instructor One",), (), ("Instructor Two",)]
    assert record.problem.rooms[0].resources == {"Classroom", "Projector", "ADA"}


def test_banner_tables():
    header = (
        "SSBSECT_TERM_CODE|SSBSECT_CRN|SSBSECT_SUBJ_CODE|SSBSECT_CRSE_NUMB|SSBSECT_SEQ_NUMB|SCBCRSE_TITLE|"
        "SSBSECT_MAX_ENRL|SSBSECT_ENRL|SSRXLST_XLST_GROUP|SSRMEET_BEGIN_TIME|SSRMEET_END_TIME|SSRMEET_MON_DAY|"
        "SSRMEET_TUE_DAY|SSRMEET_WED_DAY|SSRMEET_THU_DAY|SSRMEET_FRI_DAY|SSRMEET_BLDG_CODE|SSRMEET_ROOM_CODE"
    )
    record = read(
        f"""
        {header}
        202610|20001|BIOL|410|01|Genetics|20|14|A7|1330|1445||T||R||SCI|101
        202610|20002|BIOL|510|01|Genetics|10|6|A7|1330|1445||T||R||SCI|101
        202610|20003|CHEM|100|01|Chemistry|99|80||1330|1445||T||R||HUM|101
        202610|20004|CHEM|100|02|Chemistry|99|70||0800|0850|M|||||ONLINE|WEB
        """,
        US_ROOMS,
    )
    assert outline(record) == {
        "BIOL 410-01": (20, "tue 13:30-14:45", "thu 13:30-14:45"),
        "CHEM 100-01": (80, "tue 13:30-14:45", "thu 13:30-14:45"),
        "CHEM 100-02": (70,),
    }
    assert [member.id for member in record.problem.classes[0].members] == ["BIOL 410-01", "BIOL 510-01"]
    assert record.problem.name == "202610"


def test_peoplesoft_query():
    reading = attempt(
        """
        Class schedule query, 5
        Term,Class Nbr,Subject,Catalog,Section,Component,Descr,Class Stat,Cap Enrl,Tot Enrl,Wait Tot,Facil ID,Mtg Start,Mtg End,Pat,Start Date,End Date,Name
        2258,4410,ECON, 201,01,LEC,Microeconomics,Active,120,97,0,HUM0101,10:00:00 AM,11:15:00 AM,MW,8/25/2025,12/12/2025,"One,Instructor"
        2258,4410,ECON, 201,01,LEC,Microeconomics,Active,120,97,0,HUM0101,10:00:00 AM,11:15:00 AM,MW,8/25/2025,12/12/2025,"Two,Instructor"
        2258,4411,ECON, 201,D1,DIS,Microeconomics,Active,30,28,0,SCI0101,1:00:00 PM,1:50:00 PM,F,8/25/2025,12/12/2025,"Three,Instructor"
        2258,4412,ECON, 202,01,LEC,Macroeconomics,Cancelled,30,0,0,,1:00:00 PM,1:50:00 PM,F,8/25/2025,12/12/2025,
        """,  # noqa: E501
        US_ROOMS,
    )
    record = ready(reading)
    assert outline(record) == {
        "ECON 201-01": (97, "mon 10:00-11:15", "wed 10:00-11:15"),
        "ECON 201-D1": (28, "fri 13:00-13:50"),
    }
    assert record.problem.classes[0].name == "Microeconomics"
    assert record.problem.classes[0].instructors == ("One,Instructor", "Two,Instructor")
    assert current_rooms(record) == ["HUM 101", "HUM 101", "SCI 101"]
    assert [(issue.row, issue.message) for issue in reading.left_out][-1] == (6, "the class is cancelled.")


def test_one_file_that_gives_each_rooms_seats_needs_no_list_of_rooms():
    record = read(
        """
        Course Section,Enrollment Count,Meeting Pattern,Room,Room Capacity
        ART 100-A,12,MW 9:00am-10:15am,Studio 1,20
        ART 200-A,8,TTh 9:00am-10:15am,Studio 2,15
        """,
        None,
    )
    assert [(room.id, room.capacity) for room in record.problem.rooms] == [("Studio 1", 20), ("Studio 2", 15)]


def test_sigaa_report():
    record = read(
        """
        Ano-Período;Componente Curricular;Turma;Docente(s);Situação;Horário;Local;Matriculados;Capacidade
        2025.1;MAT0025 - CÁLCULO 1;01;DOCENTE UM (60h) e DOCENTE DOIS (30h);ABERTA;246M34;A definir;58;60
        2025.1;MAT0025 - CÁLCULO 1;02;DOCENTE UM (90h);ABERTA;35N12;A definir;41;60
        2025.1;FIS0010 - FÍSICA 1;01;A DEFINIR DOCENTE;EXCLUÍDA;35T23;;0;60
        """.encode("cp1252"),
        "Código;Descrição;Capacidade;Prédio\nB1-01;Sala grande;60;Bloco 1",
    )
    assert outline(record) == {
        "MAT0025-01": (58, "mon 09:00-11:00", "wed 09:00-11:00", "fri 09:00-11:00"),
        "MAT0025-02": (41, "tue 19:00-20:40", "thu 19:00-20:40"),
    }
    first = record.problem.classes[0]
    assert (first.name, first.instructors) == ("CÁLCULO 1", ("DOCENTE UM", "DOCENTE DOIS"))


def test_jupiterweb_listing():
    record = read("""
        Sigla\tDisciplina\tCódigo da Turma\tInício\tFim\tDia\tHora início\tHora fim\tProf(a).\tVagas\tMatriculados
        MAC0110\tIntrodução\t2025101\t24/02/2025\t07/07/2025\tter\t08:00\t09:40\tDocente 1\t60\t55
        \t\t\t\t\tqui\t10:00\t11:40\tDocente 2
        MAC0110\tIntrodução\t2025102\t24/02/2025\t07/07/2025\tseg\t19:20\t21:00\tDocente 1\t60\t31
    """)
    assert outline(record) == {
        "MAC0110-2025101": (55, "tue 08:00-09:40", "thu 10:00-11:40"),
        "MAC0110-2025102": (31, "mon 19:20-21:00"),
    }
    assert record.problem.classes[0].instructors == ("Docente 1", "Docente 2")


def test_spanish_faculty():
    record = read(
        """
        Titulación;Curso;Cuatrimestre;Cód. asignatura;Asignatura;Grupo;Nº alumnos;Día;Hora inicio;Hora fin;Tipo de aula
        Física;1;1;0101;Álgebra;A;64;L;9:00;11:00;Teoría
        Física;1;1;0101;Álgebra;A;64;X;9:00;10:00;Informática
        Física;2;1;0207;Óptica;A;30;M;15:30;17:30;Teoría
        Física;2;2;0209;Ondas;A;30;M;15:30;17:30;Teoría
        """,
        "Edificio;Aula;Aforo;Equipamiento\nNorte;1.1;80;proyector, informática\nSur;1.1;35;",
        answers={"term": "1"},
    )
    assert outline(record) == {"0101-A": (64, "mon 09:00-11:00", "wed 09:00-10:00"), "0207-A": (30, "tue 15:30-17:30")}
    assert [meeting.needs for meeting in record.problem.meetings] == [set(), {"informática"}, set()]
    assert [room.id for room in record.problem.rooms] == ["Norte 1.1", "Sur 1.1"]
    assert record.problem.classes[0].profiles == ("Física",)


def test_mexican_programme_with_a_column_for_each_day():
    record = read(
        """
        NRC,Clave,Materia,Secc,Cupo,Inscritos,Profesor,Lunes,Martes,Miércoles,Jueves,Viernes,Salón
        51234,I5288,Cálculo,D01,40,37,Profesor 1,07:00-08:55,,07:00-08:55,,,
        51235,I5288,Cálculo,D02,40,22,Profesor 2,,1100-1255,,,0900-0955,S-2
        51236,I5300,Química,D01,40,18,Profesor 2,,,,16 a 18,,
        """,
        "Salón,Cupo\nS-1,40\nS-2,30",
    )
    assert outline(record) == {
        "I5288-D01": (37, "mon 07:00-08:55", "wed 07:00-08:55"),
        "I5288-D02": (22, "tue 11:00-12:55", "fri 09:00-09:55"),
        "I5300-D01": (18, "thu 16:00-18:00"),
    }
    assert [meeting.pinned_room for meeting in record.problem.meetings] == [None, None, "S-2", "S-2", None]


def test_a_workbook_with_excels_own_cells_merged_cells_and_other_sheets():
    def edit(book):
        book["Aulas"].merge_cells("A1:F1")
        for column in "AB":
            book["Aulas"].merge_cells(f"{column}4:{column}5")
        book["Salas"]["A2"].number_format = "000"
        book["Salas"]["A3"].number_format = book["Aulas"]["F6"].number_format = "0.00"
        book["Antiga"].sheet_state = "hidden"

    header = ["Turma", "Alunos", "Data", "Início", "Fim", "Sala"]
    data = workbook(
        edit,
        Notas=[["Planilha do semestre"], ["Dúvidas com a secretaria"]],
        Aulas=[
            ["Horário de aulas"],
            [],
            header,
            ["EST-01", 30.0, datetime(2025, 3, 4), time(8), time(9, 40), 7],
            [None, None, datetime(2025, 3, 11), time(8), time(9, 40), 7],
            ["EST-02", "25", datetime(2025, 3, 5), time(19), time(20, 40), 2.1],
        ],
        Salas=[["Sala", "Lugares"], [7, 30], [2.1, 40], ["2.20", 10]],
        Antiga=[header, ["OLD-01", 1, datetime(2024, 3, 4), time(8), time(9), 7]],
    )
    record = read(data, None)
    assert outline(record) == {"EST-01": (30, "tue 08:00-09:40 w1-2"), "EST-02": (25, "wed 19:00-20:40 w1")}
    assert [room.id for room in record.problem.rooms] == ["007", "2.10", "2.20"]
    assert current_rooms(record) == ["007", "2.10"]


def test_classes_and_meetings_in_two_tables():
    record = read(
        "class_id,title,enrolled,programme\nC1,One,10,P\nC2,Two,20,P",
        meetings="class_id,day,start_time,end_time\nc1,Mon,08:00,09:00\nC1,Wed,08:00,09:00",
    )
    assert outline(record) == {"C1": (10, "mon 08:00-09:00", "wed 08:00-09:00"), "C2": (20,)}


def test_rooms_and_classes_pasted_one_under_the_other():
    record = read("Room\tSeats\nA\t30\nB\t40\n\nClass\tStudents\tSchedule\nC1\t10\tMon 8-9\n", None)
    assert [room.capacity for room in record.problem.rooms] == [30, 40]
    assert outline(record) == {"C1": (10, "mon 08:00-09:00")}


def test_columns_without_a_header_are_recognised_by_their_values_and_the_user_is_told():
    reading = attempt("MAT101\tLinear algebra\t35\tMon 8:00-10:00\nPHY200\tWaves\t20\tTue 8:00-10:00", "A1\t40\nA2\t25")
    record = ready(reading)
    assert outline(record) == {"MAT101": (35, "mon 08:00-10:00"), "PHY200": (20, "tue 08:00-10:00")}
    assert [(room.id, room.capacity) for room in record.problem.rooms] == [("A1", 40), ("A2", 25)]
    assert 'classes.csv, "C": judging by its values, this column was read as "Students enrolled".' in map(
        str, reading.notes
    )


def test_columns_with_names_in_another_language_are_recognised_by_their_values():
    record = read(
        "Kurs;Teilnehmer;Zeit\nMAT101;35;Mon 8:00-10:00\nPHY200;20;Tue 8:00-10:00", "Raum;Plätze\nH1;40\nH2;25"
    )
    assert outline(record) == {"MAT101": (35, "mon 08:00-10:00"), "PHY200": (20, "tue 08:00-10:00")}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Module,Activity,Size,Day,Start,Duration\nMA1,MA1/T/01,20,Tue,9:00,1:00", {"MA1/T/01": 20}),
        (
            "Course,Sect,Type,Enrolment,When\nCS1,1,Lec,40,Tue 9-10\nCS1,1,Lab,20,Tue 9-10",
            {"CS1-1-Lec": 40, "CS1-1-Lab": 20},
        ),
        ("Subject,Course,Students,When\nLaw,101,5,Tue 9-10\nPhysics,101,6,Tue 9-10", {"Law 101": 5, "Physics 101": 6}),
        ("Dept,Course No,Sect,Days,Times,Seats Taken,Seats Total\nENG,101,A,T,9-10,18,20", {"ENG 101-A": 18}),
        ("Course ID,Course Number,Section,Students,When\n012345,CS 101,1,30,Tue 9-10", {"CS 101-1": 30}),
        ("Class Nbr,Enrl Tot,Pat,Mtg Start,Mtg End\n1001,30,T,09.00.00.000000 AM,10.00.00.000000 AM", {"1001": 30}),
        (
            "Course,Enrolled/Capacity,Meeting Patterns\nCS 1-A - Logic,25/30,T | 9:00 AM - 10:00 AM | A-1",
            {"CS 1-A": 25},
        ),
        ("section_id,course_name,classsize,weekday,starttime,endtime\nS1,Bio,20,Tue,9am,10am", {"S1": 20}),
        ("coddis;nomdis;codtur;diasmnocp;horent;horsai;nummtr\nMAC1;Lógica;01;ter;09:00;10:00;55", {"MAC1-01": 55}),
        ("Turma;Vagas ofertadas;Vagas ocupadas;Aula 1\nBIO1-A;60;45;Ter 9h-10h", {"BIO1-A": 45}),
        ("Unidade curricular;Turno;Inscritos;Dia;Início;Fim\nÁlgebra;T1;90;3.ª feira;9:00;10:00", {"Álgebra-T1": 90}),
        ("Curso;Período;Turno;Código;Alunos;Horário\nDireito;3;Noturno;D3;50;3M3", {"D3": 50}),
        ("Código,Curso,Gpo,Día,Desde,Hasta,Alumnos\nMA1,Cálculo,A,MA,9,10,40", {"MA1-A": 40}),
    ],
)
def test_other_ways_to_name_a_class_and_count_its_students(table, expected):
    assert outline(read(table)) == {code: (students, "tue 09:00-10:00") for code, students in expected.items()}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Building Code,Building Name,Room Number,Max Capacity,Floor\nSCI,Science,101,40,1", ("SCI 101", "Science")),
        ("Facility ID,Building,Room,Capacity,Facility Type\nSCI0101,SCI,101,40,LCTR", ("SCI0101", "SCI", "LCTR")),
        ("Sala;Nº de carteiras;Datashow;Observações\nSala 01;40;Sim;ok", ("Sala 01", "", "Datashow")),
        ("id,name,size,features\n1,Main Hall,40,piano", ("Main Hall", "", "piano")),
        ("Espaço;Lotação;Horário de funcionamento\nA1;40;Seg a Sex 8h-22h", ("A1", "")),
        ("Room Name,Room Code,Exam Capacity,Seating Capacity\nTheatre 1,LT1,20,40", ("LT1", "")),
    ],
)
def test_other_lists_of_rooms(table, expected):
    (room,) = read(None, table).problem.rooms
    assert (room.id, room.building, *room.resources, room.capacity) == (*expected, 40)
