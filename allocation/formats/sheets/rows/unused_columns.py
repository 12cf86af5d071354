"""Unused columns whose values look as if they matter. The user says what each one is."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter

from allocation.formats.errors import quoted, some
from allocation.formats.sheets.columns import value_tests
from allocation.formats.sheets.columns.picking import free
from allocation.formats.sheets.columns.table import CLASS_ID_ROLES, IGNORE, TIME_ROLES, Column, Kind, Table
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import code_key, fold, known
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.spellings import codes_in
from allocation.formats.sheets.statuses import Status, read_status
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.values import is_flag, numbers_in_runs
from solvers.text import gettext as _
from solvers.times import DAYS

_CLOCK = re.compile(r"(?<!\d)(\d\d?)(?:[:h.]?(\d\d))?(?::\d\d)?(?!\d)")
_COURSE_CODE = re.compile(r"[^\W\d_]{2,8}[-_ ]?\d{2,6}[\w./-]{0,8}")
_DENIALS = known(lambda language: language.denials)
_COULD_BE_SECTIONS = ("", "section", "class", "crn", "number", "code", "id")
_SHORT_SECTION, _LONGEST_SECTION = 6, 12
_LONG_TITLE = 12
_START_OF_TITLE = 10
_MOST_VALUES = 200
_MOST_COLUMNS = 100


@dataclass(frozen=True)
class _Doubt:
    """`roles` gives a label for each role that the column may have."""

    column: Column
    text: str
    roles: dict[str, str]
    examples: list[str]
    assumed: str | None = None


def ask_about_unused(table: Table, report: Report) -> None:
    if table.kind != Kind.CLASSES:
        return
    for find in (_cross_lists, _statuses, _times, _days, _weeks, _class_codes, _subjects, _sections, _other_sections):
        unused = [one for one in table.all(IGNORE) if one.values and one.concept != "chosen" and not one.in_doubt]
        for doubt in find(table, unused[:_MOST_COLUMNS]):
            column = doubt.column
            facts = {"column": quoted(column.label), "values": some(map(quoted, doubt.examples[:3]), 3)}
            text = f"{table.issue('').place}: {doubt.text % facts}"
            choices = doubt.roles | {IGNORE: _("Leave it unused")}
            column.role = report.ask(f"column:{column.label}", text, choices, doubt.assumed) or IGNORE
            column.in_doubt = True
            if column.role in ("schedule", "start"):
                _as_another_meeting(table, column)


def check_class_codes(table: Table, report: Report) -> None:
    """A code under which most classes have several titles may be something else, such as an instructor's initials."""
    code, name = table.one("course"), table.one("name")
    if not (code and name) or code.concept == "chosen" or table.one("reference"):
        return
    length = _START_OF_TITLE if table.one("section") else None  # A section's lab may add to its title.
    naming, titles = table.all(*CLASS_ID_ROLES, "term", "class_kind"), defaultdict(set)
    for *own, title in set(map(itemgetter(*(column.index for column in (*naming, name))), table.rows)):
        if title and all(own):
            titles[" ".join(own)].add(fold(title)[:length])
    several = sorted(own for own in titles if len(titles[own]) > 1)
    if len(several) > (max(1, len(titles) / 10) if table.one("section") else max(2, len(titles) / 2)):
        text = _("%(place)s: rows with one code in the column %(code)s, such as %(value)s, have different titles.")
        facts = {"place": table.issue("").place, "code": quoted(code.label), "value": quoted(several[0])}
        choices = {"code": quoted(code.label), "title": quoted(name.label)}
        code.in_doubt = True
        if report.ask("class_code", text % facts + " " + _("Which column names the classes?"), choices) == "title":
            for column in table.all("subject", "course"):
                column.role, column.in_doubt = IGNORE, True


def _as_another_meeting(table: Table, times: Column) -> None:
    """With the unused columns beside it that give its days and its end, as "Lab day" does for "Lab time"."""
    beside = [one for one in table.columns[max(times.index - 1, 0) : times.index + 3] if one.role == IGNORE]
    own = {times.role: times}
    if days := next((one for one in beside if one.mostly(value_tests.is_days)), None):
        own["days"] = days
    if times.role == "start":
        own["end"] = table.columns[times.index + 1]
    first = [one for one in table.all("schedule", "start", "end", "duration", "slots", "room") if one is not times]
    first += table.all("days", *DAYS) if days or times.mostly(value_tests.is_schedule) else []
    number = max((one.number or 1 for one in first), default=0) + 1
    for column in first:
        column.number = column.number or 1
    for role, column in own.items():
        column.role, column.number, column.in_doubt = role, number, True


def _when(table: Table, row: Row) -> Row:
    return tuple(row[column.index] for column in table.columns if column.role in TIME_ROLES)


def _course(table: Table, row: Row) -> str:
    return " ".join(row[column.index] for column in table.all("subject", "course"))


def _cross_lists(table: Table, unused: list[Column]) -> Iterator[_Doubt]:
    """Remarks that name other classes, which meet at the same times. Prerequisites seldom do."""
    worded = [column for column in unused if column.share(_COURSE_CODE.search)]
    if not worded or table.one("cross_list") or not table.one("course"):
        return
    times: dict[str, set[Row]] = defaultdict(set)
    for row in table.rows:
        times[_stem(_course(table, row))].add(_when(table, row))
    for column in worded:
        together: dict[str, bool] = {}
        for row in table.rows:
            own, when, text = _stem(_course(table, row)), _when(table, row), row[column.index]
            if text and any(when) and (others := set(codes_in(text, times)) - {own}):
                together[text] = any(when in times[other] for other in others)
        if together and sum(together.values()) >= 0.7 * len(together):
            text = _("The column %(column)s names classes that meet at the same times (%(values)s). What is it?")
            roles = {"cross_list": _("Cross-listed classes, which share a room")}
            examples = [text for text, shared in together.items() if shared]
            is_denied = any(_DENIALS.intersection(fold(example).split()) for example in examples)
            yield _Doubt(column, text, roles, examples, None if is_denied else "cross_list")
            return


def _stem(course: str) -> str:
    return " ".join(code_key(course).split()[:2])


def _statuses(table: Table, unused: list[Column]) -> Iterator[_Doubt]:
    """Only rows that would get a room matter."""
    others = table.all("status", "room", "building")

    def takes_a_room(row: Row) -> bool:
        timed = any(
            letter.isdigit()
            for column in table.all("schedule", "start", "slots", *DAYS)
            for letter in row[column.index]
        )
        return timed and all(read_status(row[column.index]) in (Status.HELD, None) for column in others)

    for column in unused:
        if len(column.values) > _MOST_VALUES:
            continue
        telling = {text for text in column.values if read_status(text) in (Status.CANCELLED, Status.NO_ROOM)}
        rows = (row for row in table.rows if row[column.index] in telling) if telling else ()
        if examples := list(dict.fromkeys(row[column.index] for row in rows if takes_a_room(row))):
            text = _("The unused column %(column)s says %(values)s of classes that would get a room. What is it?")
            yield _Doubt(column, text, {"status": _("A status or mode: those classes need no room")}, examples)


def _clocks(text: str) -> set[tuple[int, int]]:
    return {(int(hour) % 12, int(minute or 0)) for hour, minute in _CLOCK.findall(text)}


def _times(table: Table, unused: list[Column]) -> Iterator[_Doubt]:
    """Not those that only repeat the row's times, nor those that are headed as something else, such as exams."""
    for column in unused:
        pair = table.columns[column.index : column.index + 2]
        is_start = sum(one in unused and one.mostly(value_tests.is_surely_clock) for one in pair) == 2
        fits = value_tests.is_surely_clock if is_start else value_tests.is_surely_times
        if meaning(column.header).concept == "other" or column.role != IGNORE or column.share(fits) < 0.5:
            continue
        cells = dict.fromkeys((row[column.index], " ".join(_when(table, row))) for row in table.rows[:2000])
        timed = [(text, used) for text, used in cells if fits(text)]
        examples = [
            text for text, used in timed if not _clocks(" ".join(value_tests.CLOCKS.findall(text))) <= _clocks(used)
        ]
        if len(examples) * 2 > len(timed):
            text = _("The unused column %(column)s holds times (%(values)s). What are they?")
            yield _Doubt(
                column, text, {"start" if is_start else "schedule": _("Times at which the classes meet")}, examples
            )


def _days(table: Table, unused: list[Column]) -> Iterator[_Doubt]:
    """Slots with no day are counted through the week, which puts a day's periods all on Monday."""
    if table.one("days", "date", *DAYS) or any(one.share(value_tests.is_schedule) for one in table.all("schedule")):
        return
    found = [column for column in unused if column.mostly(value_tests.is_days)]
    if not found and (slots := table.one("slots")) and slots.share(value_tests.is_periods) == 1:
        found = [one for one in free(table, "") if one in unused and _could_be_days(one)]
    for column in found[:3] if table.one("schedule", "start", "slots") else ():
        if not table.one("days"):
            text = _("No column gives the days, and %(column)s could (%(values)s). What is it?")
            yield _Doubt(column, text, {"days": _("The days of the week")}, list(column.values))


def _could_be_days(column: Column) -> bool:
    short = all(
        len(text) <= 12 and len(text.split()) == 1 and (text.isalpha() or len(text) == 1) for text in column.values
    )
    return short and 1 < len(column.values) <= 7 and column.share(is_flag) < 1


def _class_codes(table: Table, unused: list[Column]) -> Iterator[_Doubt]:
    """Where classes go by their titles, a column of codes may tell apart what those run together."""
    naming = table.all(*CLASS_ID_ROLES) or table.all("name")
    if not naming or any(value_tests.holds_codes(column) for column in naming):
        return
    for column in unused:
        if column.values.total() * 2 > len(table.rows) and column.mostly(_COURSE_CODE.fullmatch):
            codes = defaultdict(set)
            for row in table.rows:
                codes[tuple(fold(row[one.index]) for one in naming)].add(row[column.index])
            if examples := next((sorted(own - {""}) for own in codes.values() if len(own - {""}) > 1), None):
                text = _(
                    "Rows that were read as one class differ in the unused column %(column)s (%(values)s). What is it?"
                )
                roles = {"section": _("Codes of different classes")}
                yield _Doubt(column, text, roles if table.one("room") else roles | {"room": _("Rooms")}, examples)


def _numbers_the_rows(column: Column) -> bool:
    return len(column.values) == len(column.rows) and not column.values.keys().isdisjoint(("0", "1"))


def _sections(table: Table, unused: list[Column]) -> Iterator[_Doubt]:
    """Rows with one code and one time would be one class, though a column of short codes tells them apart."""
    naming = table.all(*CLASS_ID_ROLES) or table.all("name")
    tried = [one for one in unused if one.concept in _COULD_BE_SECTIONS and not value_tests.holds_headcounts(one)]
    tried = [one for one in tried if one.mostly(lambda text: len(text) <= _LONGEST_SECTION) and one.share(is_flag) < 1]
    if not (naming and tried) or table.one("section", "reference"):
        return
    key = itemgetter(*(column.index for column in (*naming, *table.all("term", "profiles", *TIME_ROLES))))
    # Nor does one class meet twice on each of several days.
    days = table.one("days")
    several = {text for text in days.values if len(value_tests.days_in(text)) > 1} if days else set()
    by_days = itemgetter(*(column.index for column in (*naming, *table.all("term", "profiles", "days"))))
    alike = defaultdict(list)
    for row in table.rows:
        if row[naming[0].index] and any(map(str.isdigit, "".join(_when(table, row)))):
            alike[by_days(row) if days and row[days.index] in several else key(row)].append(row)
    twins = [rows for rows in alike.values() if len(rows) > 1]
    for column in sorted(tried, key=lambda one: (_numbers_the_rows(one), max(map(len, one.values)) > _SHORT_SECTION)):
        differing = [own for rows in twins if len(own := {row[column.index] for row in rows} - {""}) > 1]
        if len(differing) * 2 > len(twins):
            text = _(
                "Rows that were read as one class differ in the unused column %(column)s (%(values)s). What is it?"
            )
            yield _Doubt(column, text, {"section": _("Codes of different classes")}, sorted(differing[0]))
            return


def _other_sections(table: Table, unused: list[Column]) -> Iterator[_Doubt]:
    """Rows at different times may be sections, if a short code tells them apart in class after class."""
    naming = table.all(*CLASS_ID_ROLES) or table.all("name")
    tried = [one for one in unused if one.concept in _COULD_BE_SECTIONS and _could_be_sections(one)]
    if not (naming and tried) or table.one("reference") or any(len(one.values) > 1 for one in table.all("section")):
        return
    key, rows_of = itemgetter(*(column.index for column in (*naming, *table.all("term")))), defaultdict(list)
    for row in table.rows:
        if row[naming[0].index]:
            rows_of[key(row)].append(row)
    several = [rows for rows in rows_of.values() if len(rows) > 1]
    for column in tried:
        differing = [own for rows in several if len(own := {row[column.index] for row in rows} - {""}) > 1]
        is_when = any(column.determines(one) and one.determines(column) for one in table.all(*TIME_ROLES, "room"))
        # Sections are named anew for each course.
        is_reused = len(column.values) < sum(map(len, differing)) or len(differing) < len(rows_of) < 2 * len(differing)
        if len(differing) * 3 > len(several) and is_reused and not is_when:
            text = _(
                "Rows that were read as one class differ in the unused column %(column)s (%(values)s). What is it?"
            )
            yield _Doubt(column, text, {"section": _("Codes of different classes")}, sorted(differing[0]))
            return


def _could_be_sections(column: Column) -> bool:
    is_short = column.mostly(lambda text: len(text) <= _SHORT_SECTION and not value_tests.is_class_kind(text))
    is_other = value_tests.holds_headcounts(column) or column.mostly(value_tests.is_clock) or _numbers_the_rows(column)
    return is_short and not is_other and len(column.values) > 1 and column.share(is_flag) < 1


def _subjects(table: Table, unused: list[Column]) -> Iterator[_Doubt]:
    """A code with no title beside it may be a group of students, which has many subjects."""
    code = table.one("course")
    if code is None or table.one("subject", "section", "reference", "name"):
        return
    for column in (one for one in unused if not one.concept and len(one.values) < len(table.rows)):
        if column.mostly(_could_be_a_subject):
            held = defaultdict(set)
            for own, text in filter(all, map(itemgetter(code.index, column.index), table.rows)):
                held[own].add(text)
            several = [sorted(texts) for texts in held.values() if len(texts) > 1]
            if len(several) > max(1, len(held) / 4):
                text = _(
                    "Rows that were read as one class differ in the unused column %(column)s (%(values)s). What is it?"
                )
                roles = {"section": _("Codes of different classes"), "instructors": _("Instructors")}
                yield _Doubt(column, text, roles, several[0])
                return


def _could_be_a_subject(text: str) -> bool:
    is_title = len(text) > _LONG_TITLE and not any(map(str.isdigit, text))
    return is_title or bool(_COURSE_CODE.fullmatch(text.replace(".", "")))


def _weeks(table: Table, unused: list[Column]) -> Iterator[_Doubt]:
    """Classes that share a room in different weeks would otherwise clash."""
    if table.one("weeks", "date", "start_date"):
        return
    for column in (one for one in unused if not one.concept and len(one.values) > 1):
        is_weeks = column.mostly(lambda text: value_tests.is_weeks(text) and len(numbers_in_runs(text) or ()) > 3)
        if is_weeks or column.mostly(lambda text: dates.is_dates(text) and value_tests.is_date_range(text)):
            text = _("The unused column %(column)s seems to say in which weeks classes meet (%(values)s). What is it?")
            roles = {"weeks": _("Weeks")} if is_weeks else {"date": _("Date or dates")}
            yield _Doubt(column, text, roles, list(column.values))
            return
