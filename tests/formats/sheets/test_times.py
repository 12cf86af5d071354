import pytest

from tests.formats.reading import attempt, messages, outline, read, ready

TUE = "tue 14:20-16:00"


def times(cell, **options):
    return list(outline(read(f'Class,Students,Schedule\nC1,10,"{cell}"', **options))["C1"][1:])


def on(days, hours):
    return [f"{day} {hours}" for day in days.split()]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *(
            (spelling, [TUE])
            for spelling in (
                "Terça 14:20/16:00",
                "TERCA -14h20/16:00",
                "terça-feira, das 14h20 às 16h",
                "3ª 14:20 – 16:00",
                "3ª feira 14.20-16.00",
                "ter 14:20 16:00",
                "Martes de 14:20 a 16:00 hrs",
                "Tuesday 2:20-4pm",
                "Tues. 2:20 p.m. to 4:00 p.m.",
                "T 1420-1600",
                "14:20:00-16:00:00 Tue",
                "Tu 2:20p-4:00p",
                "Tue 2:20-4:00",
                "Tue 14:20-16:00 (every other week)",
            )
        ),
        ("MWF 11:00AM-11:50AM", on("mon wed fri", "11:00-11:50")),
        ("M W F 11-12:15pm", on("mon wed fri", "11:00-12:15")),
        ("TR 0930-1045", on("tue thu", "09:30-10:45")),
        ("TTH 11:30am-12:50", on("tue thu", "11:30-12:50")),
        ("MTWTHF 8-9", on("mon tue wed thu fri", "08:00-09:00")),
        ("MoWe 12:00PM - 1:15PM", on("mon wed", "12:00-13:15")),
        ("SaSu 10-noon", on("sat sun", "10:00-12:00")),
        ("Mon/Wed | 10:00 AM - 11:20 AM", on("mon wed", "10:00-11:20")),
        ("Mon-Fri 8:00-9:00", on("mon tue wed thu fri", "08:00-09:00")),
        ("Seg-Qua 7h30-9h10", on("mon wed", "07:30-09:10")),
        ("Seg a Qua 19h-22h", on("mon tue wed", "19:00-22:00")),
        ("2ª e 4ª 8h às 10h", on("mon wed", "08:00-10:00")),
        ("Lunes y Miércoles 7:00-8:30", on("mon wed", "07:00-08:30")),
        ("LMXJV 9-10", on("mon tue wed thu fri", "09:00-10:00")),
        ("LMMJV 9-10", on("mon tue wed thu fri", "09:00-10:00")),
        ("Lu Mi Vi 9-10", on("mon wed fri", "09:00-10:00")),
        ("LMV 9-10; MJ 11-13", on("mon wed fri", "09:00-10:00") + on("tue thu", "11:00-13:00")),
        ("Mon 8-10, 14-16\nThu 22:00-00:00", ["mon 08:00-10:00", "mon 14:00-16:00", "thu 22:00-24:00"]),
        ("24T45", on("mon wed", "16:00-18:00")),
        ("5M1  24V12", [*on("mon wed", "13:00-15:00"), "thu 07:00-08:00"]),
        ("7M13", ["sat 07:00-08:00", "sat 09:00-10:00"]),
        ("6T56 6N1", ["fri 17:00-19:50"]),
        ("1-2, 31, 75", ["mon 07:30-09:10", "wed 07:30-08:20", "fri 21:50-22:40"]),
        *((nothing, []) for nothing in ("", "TBA", "a definir", "Por asignar", "-", "MW TBA", "Mon 00:00-00:00")),
    ],
)
def test_spellings(cell, expected):
    assert times(cell) == expected


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("Terça 14:20", "Give an end time"),
        ("14:20-16:00", "no day"),
        ("Tue 16:00-14:20", "not after its start"),
        ("Tue 25:00-26:00", "not a time of day"),
        ("Tue 10:70-11:00", "not a time of day"),
        ("Someday 10:00-11:00", "cannot read"),
        ("Tue mornings", "cannot read"),
        ("2M8", "slot M8"),
        ("#REF!", "shows the error"),
    ],
)
def test_an_unreadable_time_names_its_place_and_cause(cell, cause):
    (error,) = attempt(f"Class,Students,Schedule\nC1,10,Mon 8-9\nC2,10,{cell}").errors
    assert (error.file, error.row, error.column) == ("classes.csv", 3, "Schedule")
    assert cause in error.message


def test_the_shifts_times_can_be_given():
    assert times("2M12", answers={"shifts": "M1 08:00-08:55, M2 08:55-09:50"}) == ["mon 08:00-09:50"]
    assert attempt("Class,Students,Schedule\nC1,1,2M1", answers={"shifts": "early"}).open_questions[0].key == "shifts"


def test_early_hours_are_mornings_in_a_table_that_counts_to_24():
    assert times("Mon 6:00-7:30, Tue 18:00-19:30") == ["mon 06:00-07:30", "tue 18:00-19:30"]


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("Days,Start,End", "TR,830,945", on("tue thu", "08:30-09:45")),
        ("Day,Start,End", "Tue,0.375,0.5", ["tue 09:00-12:00"]),
        ("Day,From,To", "Tue,2:20 PM,4:00 PM", [TUE]),
        ("Day,Start,Duration", "Tue,14:20,100", [TUE]),
        ("Dia,Hora,Duração", "Ter,14:20,1:40", [TUE]),
        ("Days,Time", "T,02:20 pm-04:00 pm", [TUE]),
        ("Days,Time", '"Tue\nFri","14:20-16:00\n8:00-9:00"', [TUE, "fri 08:00-09:00"]),
        ("Day 1,Start 1,End 1,Day 2,Start 2,End 2", "Tue,14:20,16:00,Fri,8:00,9:00", [TUE, "fri 08:00-09:00"]),
        ("Dia,Horário,Dia,Horário", "Ter,14:20-16:00,,", [TUE]),
        ("Lunes,Martes,Miércoles", ",14:20-16:00,7-9", [TUE, "wed 07:00-09:00"]),
        ("L,M,M,J,V,Inicio,Fin", ",X,,X,,1420,1600", on("tue thu", "14:20-16:00")),
        ("Mon,Tue,Wed,Start,End", "N,Y,N,14:20,16:00", [TUE]),
        ("Day,Slots", "Tue,1-3", ["tue 07:30-10:00"]),
        ("Schedule,Weeks", 'Tue 14:20-16:00,"1-3, 7"', [f"{TUE} w1-3, 7"]),
    ],
)
def test_times_over_several_columns(header, row, expected):
    record = read(f"Class,Students,{header}\nC1,10,{row}")
    assert list(outline(record)["C1"][1:]) == expected


def test_numbered_days_are_asked_about():
    classes = "Class,Students,Day,Start,End\nC1,10,3,14:20,16:00"
    assert [question.key for question in attempt(classes).open_questions] == ["monday"]
    assert outline(read(classes, answers={"monday": "2"})) == {"C1": (10, TUE)}


def test_dated_rows_fold_into_weekly_meetings():
    reading = attempt("""
        Class,Students,Date,Start,End
        C1,10,18/03/2025,14:20,16:00
        C1,10,04/03/2025,14:20,16:00
        C1,10,11/03/2025,14:20,16:00
        C1,10,03/04/2025,08:00,09:00
    """)
    assert outline(reading.record()) == {"C1": (10, f"{TUE} w1-3", "thu 08:00-09:00 w5")}
    assert str(reading.record().calendar.starts_on) == "2025-03-04"


def test_a_date_that_reads_both_ways_is_settled_by_its_weekday_or_asked_about():
    assert outline(read("Class,Students,Day,Date,Time\nC1,1,Tue,03/04/2025,14:20-16:00")) == {"C1": (1, f"{TUE} w1")}
    classes = "Class,Students,Date,Time\nC1,1,03/04/2025,14:20-16:00"
    assert [question.key for question in attempt(classes).open_questions] == ["date_order"]
    assert outline(read(classes, answers={"date_order": "dmy"})) == {"C1": (1, "thu 14:20-16:00 w1")}


def test_start_and_end_dates_give_part_term_classes():
    record = read("""
        Class,Students,Days,Time,Start Date,End Date
        Whole,10,M,9-10,25-AUG-25,05-DEC-25
        First,10,M,9-10,25-AUG-25,17-OCT-25
        Second,10,MF,9-10,22-OCT-25,05-DEC-25
    """)
    assert outline(record) == {
        "Whole": (10, "mon 09:00-10:00"),
        "First": (10, "mon 09:00-10:00 w1-8"),
        "Second": (10, "mon 09:00-10:00 w10-15", "fri 09:00-10:00 w9-15"),
    }


def test_dates_in_the_schedule_belong_to_the_times_before_them():
    cell = "2M12 (03/03/2025 - 31/03/2025), 4N12 (01/04/2025 - 30/04/2025)"
    assert times(cell) == ["mon 07:00-09:00 w1-5", "wed 19:00-20:40 w5-9"]


def test_a_date_on_the_wrong_day_or_in_the_wrong_year_is_refused():
    reading = attempt("""
        Class,Students,Day,Date,Time
        C1,1,Tue,2025-03-04,8-9
        C1,1,Tue,2025-03-11,8-9
        C1,1,Tue,2025-03-19,8-9
        C1,1,Tue,2015-03-24,8-9
    """)
    assert messages(reading.errors) == [
        'classes.csv, row 4, "Date": "2025-03-19" is a Wednesday, not a Tuesday. Mend the date or the day.',
        'classes.csv, row 5, "Date": "2015-03-24" is not within 200 weeks from the term\'s first day, 2025-03-04. '
        "Mend one of them.",
    ]


@pytest.mark.parametrize("mark", ["(L)", "(S)", "x", "R"])
def test_a_letter_after_the_times_does_not_override_the_days(mark):
    reading = attempt(f"Class,Students,Days,Time\nA,9,MW,9:00-10:00 {mark}\nB,9,F,13:00-14:00")
    assert outline(ready(reading))["A"] == (9, "mon 09:00-10:00", "wed 09:00-10:00")


def test_days_that_the_times_contradict_are_asked_about():
    text = "Class,Students,Days,Schedule\nA,9,MW,Tue 13:00-14:00\nB,9,MW,Mon 9:00-10:00; Wed 13:00-14:00"
    assert [question.key for question in attempt(text).open_questions] == ["two_sets_of_days"]
    assert outline(read(text, answers={"two_sets_of_days": "times"})) == {
        "A": (9, "tue 13:00-14:00"),
        "B": (9, "mon 09:00-10:00", "wed 13:00-14:00"),
    }
