"""Values that no known language explains, and the reading at a glance."""

import pytest

from allocation.formats.merging import EMPTY_TERM
from allocation.formats.sheets.columns.mapping import Mapping, mapping_from_json, rule_of
from allocation.formats.showing import samples, week_load
from allocation.formats.teaching.survey import survey
from allocation.formats.write_back.splitting import only_days
from tests.formats.reading import attempt, messages, outline, ready, when

DAYS = {"Zor": "mon", "Qip": "wed"}
PERIODS = {"A": "08:00-08:50", "B": "09:00-09:50", "C": "10:00-10:50", "7": "15:00-16:00"}


def taught(classes, values, columns=None, **rule):
    table = {"file": "classes.csv", "columns": columns or {}, "values": values, **rule}
    mapping = mapping_from_json({"tables": [table]})
    return attempt(classes, mapping=mapping), mapping


def listed(reading, mapping):
    found = survey(reading.tables, mapping, EMPTY_TERM)
    return {one.column.label: [(value.text, value.rows, value.meaning) for value in one.values] for one in found}


@pytest.mark.parametrize("days", ["Zor/Qip", "zor qip", "ZorQip", "Zor og Qip", "Mon/Qip"])
def test_day_words_are_read_in_any_list(days):
    reading, _ = taught(f"Class,Students,Days,Time\nC1,9,{days},8:00-9:00", {"Days": DAYS | {"og": "none"}})
    assert outline(ready(reading)) == {"C1": (9, "mon 08:00-09:00", "wed 08:00-09:00")}


def test_unknown_words_in_a_schedule_come_first_and_errors_quote_the_file():
    classes = "Class,Students,Schedule\nC1,9,Zor 8:00am-9:00am\nC2,9,Zor/Vex 8:00-9:00\nC3,9,Fri 8:00-9:00 bring pens"
    reading, mapping = taught(classes, {"Schedule": DAYS})
    assert listed(reading, mapping) == {"Schedule": [("Vex", 1, None), ("Zor", 2, "mon"), ("Fri", 1, "fri")]}
    assert ['"Zor/Vex 8:00-9:00"' in error for error in messages(reading.errors)] == [True]


def test_periods_run_together_and_hold_on_each_day():
    classes = 'Class,Students,Days,P\nC1,9,Zor,A-C\nC2,9,Zor Qip,"A, 7"'
    reading, _ = taught(classes, {"Days": DAYS, "P": PERIODS}, {"P": "slots"})
    assert outline(ready(reading)) == {
        "C1": (9, "mon 08:00-10:50"),
        "C2": (9, "mon 08:00-08:50", "wed 08:00-08:50", "mon 15:00-16:00", "wed 15:00-16:00"),
    }
    rule = rule_of(reading.tables[0])
    assert (rule.columns["P"], rule.values) == ("slots", {"Days": DAYS, "P": PERIODS})
    assert "P" not in rule_of(reading.tables[0], {3: "weeks"}).values


def test_an_untaught_period_is_not_taken_for_an_hour():
    reading, _ = taught("Class,Students,Days,P\nC1,9,Mon,7-9", {"P": PERIODS}, {"P": "slots"})
    assert messages(reading.errors) == ['classes.csv, "P": these periods have no start and end yet: "8", "9".']


def test_statuses_weeks_and_ticks_and_a_status_stays_a_kind():
    classes = """
        Class,Students,Schedule,S,Weeks,Use
        C1,9,Mon 8:00-9:00,fum,ulk,jo
        C2,9,Tue 8:00-9:00,nix,ulk,jo
        C3,9,Wed 8:00-9:00,far,tot,jo
        C4,9,Thu 8:00-9:00,fum,tot,ne
        C5,9,Fri 8:00-9:00,fum,tot,jo
    """
    values = {
        "S": {"fum": "held", "nix": "cancelled", "far": "no_room"},
        "Weeks": {"ulk": "1, 3", "tot": "all"},
        "Use": {"jo": "yes", "ne": "no"},
    }
    roles = {"S": "status", "Weeks": "weeks", "Use": "include"}
    record = ready(taught(classes, values, roles, also={"S": "class_kind"})[0])
    assert outline(record) == {"C1": (9, "mon 08:00-09:00 w1, 3"), "C3": (9,), "C5": (9, "fri 08:00-09:00")}
    assert [klass.kind for klass in record.problem.classes] == ["fum", "far", "fum"]


def test_a_meaning_that_does_not_fit_names_its_column():
    reading, _ = taught("Class,Students,Days,Time\nC1,9,Zor,8:00-9:00", {"Days": {"Zor": "held"}})
    assert messages(reading.errors)[0].startswith('classes.csv, "Days": the mapping\'s meaning for "Zor"')


def test_writing_back_parts_a_row_in_the_offices_own_words():
    reading, _ = taught("Class,Students,Days,Time\nC1,9,Zor/Qip,8:00-9:00", {"Days": DAYS})
    entries = reading.origins[0].entry.in_row
    assert only_days(entries, entries[1:]) == {2: "Qip"}


def test_the_week_is_counted_and_an_unusual_row_is_among_the_samples():
    usual = "".join(f"C{number},9,Mon 8:00-9:30\n" for number in range(30))
    reading = attempt(f"Class,Students,Schedule\n{usual}X1,5,Sat 10h-11h", mapping=Mapping())
    week = week_load(reading)
    assert week.hours == [8, 9, 10]
    assert [(day.day, day.by_hour) for day in week.days if day.meetings] == [(0, [30, 30, 0]), (5, [0, 0, 1])]
    last = samples(reading)[-1]
    assert (last.place, last.cells[-1]) == ("classes.csv, row 32", ("Schedule", "Sat 10h-11h"))
    assert [when(meeting.time) for meeting in last.meetings] == ["sat 10:00-11:00"]
