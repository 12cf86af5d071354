"""A last look at the reading as a whole, for signs that the files meant something else."""

import re
from collections import Counter
from dataclasses import replace

from allocation.formats.errors import Issue, quoted, some
from allocation.formats.sheets.columns import told, value_tests
from allocation.formats.sheets.columns.table import IGNORE, Column, Table
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.rows.class_rows import Draft
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.report import MISREAD
from solvers.text import gettext as _
from solvers.times import DAYS, WeeklyTime, clock, day_name

_FEW, _RARE = 5, 0.01
_EARLIEST, _LATEST, _LENGTHS = 6 * 60, 23 * 60, range(15, 10 * 60 + 1)
_DAY_AND_PERIOD = re.compile(r"[^\W\d]\D{0,30}[1-9]\d?\b")
_RUN = re.compile(r"[^\W\d_]+|\d+")


def check_reading(tables: list[Table], context: Context) -> None:
    """`tables` are those of classes."""
    if context.patch.is_ours or not tables:
        return
    _check_something_is_left(context)
    _check_days(tables, context)
    _check_empty_day(context)
    _check_hours(context)
    _check_students(context)
    for table in tables:
        _check_unused_classes(table, context)
        _check_unused_rows(table, context)


def check_for_times(tables: list[Table], context: Context) -> None:
    """Classes with no column of times at all are nearly always a column that was not recognised."""

    def is_timed(table: Table) -> bool:
        days = table.one("days")
        in_days = days is not None and (
            days.concept == "schedule" or not days.values or days.share(value_tests.is_schedule) > 0
        )
        return in_days or bool(table.one("schedule", "start", "slots", *DAYS))

    if tables and not context.exact and not context.base.problem.classes and not any(map(is_timed, tables)):
        message = _('no column gives the classes\' times. Head one "Schedule", or three "Day", "Start" and "End".')
        context.report.errors.append(tables[0].issue(message))
        context.report.lacking[tables[0]].add(told.TIMES)


def check_untimed(drafts: list[Draft], context: Context) -> None:
    """Classes whose rows show times, and that have come to no meeting, though nothing says that they need no room."""
    patch, report = context.patch, context.report
    if patch.is_ours or report.bad_rows or report.errors or is_waiting(context):
        return
    held = [one for one in drafts if not (one.is_remote or patch.classes[one.code].get("joined_to"))]
    untimed = (one for one in held if not (one.code in patch.meetings and patch.meetings[one.code].meetings))
    lost = [one.code for one in untimed if _shows_times(one.first.table, one.first.row)]
    if len(lost) > max(2, len(held) / 2):
        text = _(
            "Most classes have times in their rows, but were read as having no meeting: %(classes)s. Is that right?"
        )
        confirm(context, "no_meetings", text % {"classes": some(lost, 4)}, _("Check the columns of times."))


def _shows_times(table: Table, row: Row) -> bool:
    """Clock times anywhere, or what may be periods where the times belong."""
    cells = (value_tests.without_dates(row[column.index]) for column in table.all("schedule", "days"))
    return len(value_tests.CLOCKS.findall(" ".join(row))) >= 2 or any(map(_DAY_AND_PERIOD.match, cells))


def is_waiting(context: Context) -> bool:
    """While a question is open, what hangs on it is only a stand-in."""
    return any(question.answer in (None, MISREAD) for question in context.report.questions.values())


def confirm(context: Context, key: str, text: str, advice: str, detail: str = "") -> None:
    report = context.report
    if report.ask(key, text, {"yes": _("That is right"), "no": _("No, the files were misread")}) == "no":
        report.errors.append(Issue(f"{text} {advice}"))
    report.questions[key] = replace(report.questions[key], detail=detail)


def _check_something_is_left(context: Context) -> None:
    patch, report = context.patch, context.report
    skips = patch.unread and report.bad_rows and report.mapping.answers.get("bad_rows") == "skip"
    # In a term that has classes, such a file changes nothing, and the preview says so.
    if skips and not context.base.problem.classes and not any(one.meetings for one in patch.meetings.values()):
        report.errors += list(dict.fromkeys(report.bad_rows))
        report.errors.append(Issue(_("Leaving out the rows that cannot be read would leave no meeting at all.")))


def _check_days(tables: list[Table], context: Context) -> None:
    timed = [stated.meetings for stated in context.patch.meetings.values() if stated.meetings]
    days = {meeting.time.day for meetings in timed for meeting in meetings}
    if len(timed) >= _FEW and len(days) == 1 and not any(map(_names_one_day, tables)):
        text = _("All the classes were read as meeting on one day, %(day)s. Is that right?")
        confirm(context, "one_day", text % {"day": day_name(min(days))}, _("Say which column gives the days."))


def _check_empty_day(context: Context) -> None:
    """As when Thursday's letter was taken for Tuesday's."""
    per_day = Counter(meeting.time.day for stated in context.patch.meetings.values() for meeting in stated.meetings)
    empty = [day for day in (1, 2, 3) if not per_day[day]]
    if len(empty) == 1 and sum(per_day[day] >= _FEW for day in range(5)) == 4:
        text = _("No class was read as meeting on %(day)s, though the other weekdays are busy. Is that right?")
        confirm(context, "empty_day", text % {"day": day_name(empty[0])}, _("Check what each day was taken to mean."))


def _check_hours(context: Context) -> None:
    """Rare odd lengths are slips in the file, and get a note. More may be a misreading, as may any class at night."""
    times = [(code, one.time) for code, stated in context.patch.meetings.items() for one in stated.meetings]
    odd = [(code, time) for code, time in times if _is_odd(time)]
    if not odd or is_waiting(context):
        return
    examples = dict.fromkeys(f"{code} {clock(time.start)}-{clock(time.end)}" for code, time in odd)
    text = _("These meetings are at night, or very short or very long: %(meetings)s.") % {"meetings": some(examples, 4)}
    at_night = any(0 < time.start < time.end < _EARLIEST for _code, time in odd)
    if (at_night and "early_hours" not in context.report.questions) or len(odd) > _RARE * len(times):
        confirm(context, "odd_hours", text + " " + _("Is that right?"), _("Check the columns of times."))
    else:
        context.report.notes.append(Issue(text))


def _is_odd(time: WeeklyTime) -> bool:
    return not _EARLIEST <= time.start <= _LATEST or time.end - time.start not in _LENGTHS


def _check_students(context: Context) -> None:
    """An office seldom puts a class in too small a room, so the numbers are then something else."""
    patch = context.patch
    seats = {room.id: room.capacity for room in context.base.problem.rooms}
    seats |= {code: given["capacity"] for code, given in patch.rooms.items() if "capacity" in given}
    sizes = {
        code: (patch.classes[code].get("enrolled", 0), seats[room])
        for code, stated in patch.meetings.items()
        for room in stated.current
        if room in seats
    }
    overfull = [f"{code} ({students}/{most})" for code, (students, most) in sizes.items() if students > most]
    if len(overfull) >= _FEW and len(overfull) * 2 > len(sizes) and "enrolment" not in context.report.questions:
        text = _("Most classes have more students than their rooms have seats: %(classes)s. Is that right?")
        advice = _("Check which columns give the students and the seats.")
        confirm(context, "overfull", text % {"classes": some(overfull, 4)}, advice)


def _names_one_day(table: Table) -> bool:
    """Whether the table says so in words, and always in the same ones."""
    if days := table.one("days"):
        return len(days.values) == 1 or days.mostly(value_tests.is_schedule) or days.mostly(value_tests.is_days)
    headings = (table.grid.sheet, *(text for _number, text in table.headings))
    in_schedule = any(column.share(value_tests.is_schedule) for column in table.all("schedule"))
    in_headers = any(meaning(column.header).day is not None for column in table.all("start"))
    return in_schedule or in_headers or bool(table.one(*DAYS)) or any(meaning(one).concept in DAYS for one in headings)


def _shape(text: str) -> str:
    halves = value_tests.code_and_name(text)
    runs = _RUN.findall(halves[0] if halves else text)
    return "".join(str(len(run)) if run.isdigit() else "A" for run in runs)


def _check_unused_classes(table: Table, context: Context) -> None:
    """As when classes stand side by side, in a column for each room."""
    main = table.one("course")
    if main is None or not main.values:
        return
    shape = Counter(map(_shape, list(main.values)[:200])).most_common(1)[0][0]

    def holds_classes(column: Column) -> bool:
        alike = column.mostly(lambda text: _shape(text) == shape and not context.rooms.find(text))
        return alike and not column.concept and not column.in_doubt and not main.values.keys() >= column.values.keys()

    unused = [column for column in table.all(IGNORE)[:200] if column.values]
    others = [column for column in unused if holds_classes(column)] if "A" in shape and not shape.isalpha() else []
    if sum(column.values.total() for column in others) > main.values.total():
        text = _("%(place)s: classes were read from the column %(column)s only, though %(others)s seem to hold more.")
        facts = {"place": table.issue("").place, "column": quoted(main.label)}
        text %= facts | {"others": some([quoted(column.label) for column in others])}
        confirm(context, "unused_classes", text + " " + _("Is that right?"), _("Give each meeting a row of its own."))


def _check_unused_rows(table: Table, context: Context) -> None:
    """As when a row far down was taken for the header."""
    grid = table.grid
    if grid.drawn_at:  # Its rows are not the sheet's, and unfolding has accounted for those.
        return
    rows = (grid.rows[issue.row - grid.first_row] for issue in table.passed_over if issue.row)
    timed = sum(len(value_tests.CLOCKS.findall(" ".join(row))) >= 2 for row in rows)
    if timed > max(_FEW, len(table.rows) / 10):
        text = _("%(place)s: %(count)s rows with times were passed over, as titles or remarks.")
        text %= {"place": table.issue("").place, "count": timed}
        confirm(context, "unused_rows", text + " " + _("Is that right?"), _("Check which row is the header."))
