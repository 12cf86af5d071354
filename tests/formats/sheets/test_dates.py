"""A column of dates is read as a whole: its order, its year and its language."""

from datetime import date, timedelta

import pytest

from tests.formats.reading import attempt, current_rooms, outline, read, ready


def table(*cells, term=""):
    rows = (f'C{number},9,{day},9:00-10:00,"{dates}",{term}' for number, (day, dates) in enumerate(cells))
    return "\n".join(["Class,Students,Days,Time,Dates,Term", *rows])


def calendar(record):
    return f"{record.calendar.starts_on} {record.calendar.ends_on}"


@pytest.mark.parametrize(
    "cell",
    [
        "2025,9,1 - 2025,11,17",
        "2025. 9. 1. ~ 2025. 11. 17.",
        "Sep 1 - Nov 17",
        "Sept. 1st - November 17th, 2025",
        "1 Sep-17 Nov",
        "01.09. - 17.11.2025",
        "Monday, Sep 1 - Monday, Nov 17",
        "du lundi 1er septembre au lundi 17 novembre 2025",
        "Mo, 1. September 2025 bis Mo, 17. November 2025",
        "2025年9月1日～2025年11月17日",
        "2025년 9월 1일(월) ~ 2025년 11월 17일(월)",
        "1 сентября 2025 г. - 17 ноября 2025 г.",
        "1 września 2025 - 17 listopada 2025",
        "1. syyskuuta 2025 - 17. marraskuuta 2025",
    ],
)
def test_spellings(cell):
    assert calendar(read(table(("Mon", cell), term="2025"))) == "2025-09-01 2025-11-17"


def test_a_first_and_last_date_with_commas():
    record = read("Class;Students;Schedule;Start date;End date\nC1;9;Mon 9:00-10:00;2024,3,4;2024,6,10")
    assert calendar(record) == "2024-03-04 2024-06-10"


def test_a_weekday_before_a_date_settles_its_order_and_is_checked():
    classes = "Class,Students,Zzz,Time\nC1,9,Mardi 04/02/2025,9:00-10:00\nC2,9,mar. 11/02/2025,9:00-10:00"
    assert outline(read(classes)) == {"C1": (9, "tue 09:00-10:00 w1"), "C2": (9, "tue 09:00-10:00 w2")}
    (error,) = attempt(classes + "\nC3,9,Lundi 18/02/2025,9:00-10:00").errors
    assert "is a Tuesday, not a Monday" in error.message


def test_dated_rows_under_a_header_that_is_mostly_missing_and_out_of_line():
    classes = """
        #;;;;;nom;salle;zzz;
        Semaine 5;Lundi 27/01/2025;02h00;10h15;12h15;ZZ10 Algèbre;Teacher One;A-1;ZZ10A
        Semaine 6;Lundi 03/02/2025;02h00;10h15;12h15;ZZ10 Algèbre;Teacher One;A-1;ZZ10A
        Semaine 6;Mardi 04/02/2025;01h00;14h00;15h00;ZZ20 Optique;Teacher Two;A-2;ZZ20B
    """
    record = read(classes, answers={"enrolment": "9"})
    assert outline(record) == {"ZZ10A": (9, "mon 10:15-12:15 w1-2"), "ZZ20B": (9, "tue 14:00-15:00 w2")}
    assert current_rooms(record) == ["A-1", "A-2"]


def on_their_days(*days):
    return [(f"{day:%a}", f"{day:%m/%d}") for day in days]


@pytest.mark.parametrize("years_ago", range(5))
def test_a_missing_year_is_one_in_which_the_weekdays_fit(years_ago):
    first = date(date.today().year - years_ago, 10, 14)
    reading = attempt(table(*on_their_days(first, first + timedelta(37))))
    assert ready(reading).calendar.starts_on.weekday() == first.weekday()
    assert [(question.key, question.assumed) for question in reading.questions] == [("year", True)]


def test_a_term_may_run_into_the_next_year():
    cells = on_their_days(date(2021, 10, 14), date(2021, 12, 15), date(2022, 1, 21))
    assert calendar(read(table(*cells, term="2021"))) == "2021-10-14 2022-01-21"


@pytest.mark.parametrize(
    ("cells", "term"),
    [([("Mon", "10/14"), ("Mon", "10/15")], ""), (on_their_days(date(2021, 10, 14), date(2021, 10, 15)), "2024")],
    ids=["no year fits", "not the term's year"],
)
def test_a_doubtful_year_is_asked_about(cells, term):
    assert [question.key for question in attempt(table(*cells, term=term)).open_questions] == ["year"]


def test_an_error_that_hangs_on_the_year_says_so():
    cells = on_their_days(date(2021, 10, 14), date(2021, 10, 15))
    (error,) = attempt(table(*cells, ("Mon", "10/19"), term="2021")).errors
    assert error.row == 4 and "taken to start in 2021" in error.message


def test_a_day_with_its_date_and_times_is_more_than_a_date():
    assert outline(read("Class,Students,Day\nC1,9,Tue 2025-03-04 14:00-15:00")) == {"C1": (9, "tue 14:00-15:00 w1")}
