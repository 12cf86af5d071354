"""A column of days is read as a whole, in any language, or asked about."""

import random
import subprocess
import sys

import pytest
from babel import Locale

from solvers.times import DAYS
from tests.formats.reading import attempt, current_rooms, outline, read, ready
from tests.needs import ROOT


def table(cells, header="Days"):
    rows = (f'C{number},9,"{cell}",9:00-10:00' for number, cell in enumerate(cells))
    return "\n".join([f"Class,Students,{header},Time", *rows])


def days(record):
    return [" ".join(time[:3] for time in times) for _students, *times in outline(record).values()]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("TH|H|MWH", "tue thu|thu|mon wed thu"),
        ("TH|TTH|MW", "thu|tue thu|mon wed"),
        ("TH|TR", "thu|tue thu"),
        ("Th|MWF", "thu|mon wed fri"),
        ("TH|T|M|W|F", "thu|tue|mon|wed|fri"),
        ("M T W T F|T", "mon tue wed thu fri|tue"),
        ("Mo|Di|Mi, Do|Fr", "mon|tue|wed thu|fri"),
        ("Lu|Ma|Me Je|Ve", "mon|tue|wed thu|fri"),
        ("Lu|Mi|Do", "mon|wed|sun"),
        ("L M M J V|V", "mon tue wed thu fri|fri"),
        ("L|M|X", "mon|tue|wed"),
        ("L|A|M|A J", "mon|tue|wed|tue thu"),
        ("Pzt|Sal|ÇARŞAMBA|SALI", "mon|tue|wed|tue"),
        ("PE|SA|ÇA|CU", "thu|tue|wed|fri"),
        ("ma|di|wo|do|vr", "mon|tue|wed|thu|fri"),
        ("ma|do|vr", "mon|thu|fri"),
        ("ma|ti|to|la", "mon|tue|thu|sat"),
        ("Pn|Wt|Śr|Cz|Pt", "mon|tue|wed|thu|fri"),
        ("Пн, Ср|пятница", "mon wed|fri"),
        ("Δευτέρα|ΤΡΙΤΗ", "mon|tue"),
        ("月・水|金曜", "mon wed|fri"),
        ("周一、周三|星期五", "mon wed|fri"),
        ("월수|금", "mon wed|fri"),
        ("Thứ Hai|Thứ Tư|Thứ Năm", "mon|wed|thu"),
    ],
)
def test_the_whole_column_tells_its_alphabet(cells, expected):
    assert days(read(table(cells.split("|")))) == expected.split("|")


@pytest.mark.parametrize(
    ("cells", "key", "answer", "expected"),
    [
        ("MWF|TH", "day_letters:th", "m-t-w-h-f", "mon wed fri|tue thu"),
        ("MWF|TH", "day_letters:th", "m-t-w-th-f", "mon wed fri|thu"),
        ("H|TTH|TH", "day_letters:th", "m-t-w-th-f", "thu|tue thu|thu"),
        ("Mi|Do", "day_letters:do", "mo-di-mi-do-fr", "wed|thu"),
        ("ma|do", "day_letters:do", "nl", "mon|thu"),
        ("L|M|J", "letter_m", "wednesday", "mon|wed|thu"),
    ],
)
def test_alphabets_that_fit_and_disagree_are_asked_about(cells, key, answer, expected):
    classes = table(cells.split("|"))
    assert [question.key for question in attempt(classes).open_questions] == [key]
    assert days(read(classes, answers={key: answer})) == expected.split("|")


@pytest.mark.parametrize(
    ("cells", "bad"), [("TH|H|MW|F", "X"), ("Mo|Di|Do|Fr", "Ju"), ("ma|wo|do|vr", "Xyz"), ("Mon|Tue", "Pzt")]
)
def test_a_bad_cell_gets_an_error_and_leaves_the_others_as_they_were(cells, bad):
    classes = table([*cells.split("|"), bad])
    assert [error.row for error in attempt(classes).errors] == [cells.count("|") + 3]
    assert days(read(classes, answers={"bad_rows": "skip"})) == days(read(table(cells.split("|"))))


@pytest.mark.parametrize("cells", ["Pzt|Çar|Cum", "ma|wo|vr", "понедельник|среда|пятница", "月|水|金"])
def test_days_are_found_under_an_unknown_header(cells):
    assert days(read(table(cells.split("|"), header="Zzz"))) == ["mon", "wed", "fri"]


def test_slots_go_with_days_in_another_language():
    record = read("Class,Students,Zzz,Slot\nC1,9,ÇA,1\nC2,9,CU,2\nC3,9,SA,1", answers={"slots": "term"})
    assert outline(record) == {"C1": (9, "wed 07:30-08:20"), "C2": (9, "fri 08:20-09:10"), "C3": (9, "tue 07:30-08:20")}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("화2-3(10:00-11:50)(A-1) 목1(09:00-09:50)(A-2)", "금7(15:00-16:15)(A-1)"),
        ("周二第3-4节(10:00-11:50) A-1; 周四 9:00-9:50 A-2", "周五 15:00-16:15 A-1"),
        ("火2限（10:00～11:50）A-1 木曜日 9:00〜9:50 A-2", "金 15:00-16:15 A-1"),
        ("Вт 10:00-11:50 A-1; Чт 9:00-9:50 A-2", "Пт 15:00-16:15 A-1"),
        ("di 10:00-11:50 (A-1), do 9:00-9:50 (A-2)", "vr 15:00-16:15 (A-1)"),
    ],
)
def test_schedules_are_found_without_a_header(first, second):
    record = read(f'ZZ101,101,Aaaa bbbb,"{first}"\nZZ102,102,Cccc dddd,"{second}"', answers={"enrolment": "9"})
    assert outline(record) == {"ZZ101": (9, "tue 10:00-11:50", "thu 09:00-09:50"), "ZZ102": (9, "fri 15:00-16:15")}
    assert current_rooms(record) == ["A-1", "A-2", "A-1"]


def test_periods_without_their_clock_times_are_not_hours():
    reading = attempt("Class,Students,Schedule\nC1,9,월1-2\nC2,9,수3(11:00-11:50)")
    assert [error.row for error in reading.errors] == [2]


@pytest.mark.parametrize("headers", ["Mo,Di,Mi,Do,Fr", "Пн,Вт,Ср,Чт,Пт", "月,火,水,木,金"])
def test_a_column_for_each_day(headers):
    assert days(read(f"Class,Students,{headers},Time\nC1,9,,x,,x,,9:00-10:00")) == ["tue thu"]


def test_a_room_after_the_times_is_no_evidence_of_an_alphabet():
    classes = "Class,Students,Schedule\nC1,9,MWF 9:00-10:00 Hall H 2\nC2,9,TH 9:00-10:00"
    assert [question.key for question in attempt(classes).open_questions] == ["day_letters:th"]


def test_the_end_of_a_date_is_no_period():
    assert days(read("Class,Students,Schedule\nC1,9,2025-03-04 (14:00-15:00)")) == ["tue"]


WEEKS = ["M T W R F", "M T W H F", "M T W TH F", "Mo Tu We Th Fr", "L M X J V", "L K M J V", "L A M J V", "L M M J V"]
LOCALES = "ar bg cs da de el es et fa fi fr he hi hr hu id it ja ko lt nb nl pl pt ro ru sk sv th tr uk zh"


@pytest.mark.parametrize("seed", range(4))
def test_random_patterns_are_read_rightly_or_asked_about(seed):
    chance, right = random.Random(seed), 0
    for _ in range(50):
        if chance.random() < 0.4:
            week, between = chance.choice(WEEKS).split(), chance.choice(["", " ", ","])
        else:
            week = Locale(chance.choice(LOCALES.split())).days["format"][chance.choice(["wide", "abbreviated"])]
            between = chance.choice([" ", ", ", "/"])
        patterns = [sorted(chance.sample(range(5), chance.randint(1, 3))) for _ in range(chance.randint(5, 9))]
        cells = [between.join(week[day] for day in pattern) for pattern in patterns]
        reading = attempt(table(cells))
        if not reading.errors and not reading.questions:
            assert days(ready(reading)) == [" ".join(DAYS[day] for day in pattern) for pattern in patterns], cells
            right += 1
    assert right >= 40


def test_the_built_in_languages_need_no_locale_data():
    program = (
        "import sys; from tests.formats.reading import read;"
        "read('Class,Students,Zzz,Title,Time,Dates\\nC1,9,MWF,Some words,9:00-10:00,1 Sep 2025 - 5 Dec 2025');"
        "assert 'babel' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)
