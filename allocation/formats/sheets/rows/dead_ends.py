"""Where a reading would stop, the user is asked what the table is, which column gives what, or what a cell means."""

from collections import Counter, defaultdict

from allocation.formats.errors import Issue, quoted, some
from allocation.formats.sheets.columns import told, value_tests
from allocation.formats.sheets.columns.table import IGNORE, Column, Kind, Table, kind_labels
from allocation.formats.sheets.files.grid import column_letters
from allocation.formats.sheets.rows.report import MISREAD, ON_A_GUESS, Report
from allocation.formats.sheets.rows.retyping import ask_to_retype
from solvers.text import gettext as _
from solvers.times import DAYS

_MOST_COLUMNS, _MOST_ROWS, _MOST_TABLES, _SAMPLES, _SAMPLE_LENGTH = 100, 12, 5, 3, 40
_DENIED = {
    **dict.fromkeys(("one_day", "empty_day"), (told.DAYS_OF_WEEK,)),
    **dict.fromkeys(("odd_hours", "no_meetings", "time_columns"), (told.DAYS_OF_WEEK, told.TIMES)),
    "overfull": (told.STUDENTS,),
    "unused_rows": (told.HEADER,),
}
"""What is in doubt when the user says that a reading is wrong."""
_NEEDED = {*DAYS, "weeks"}.union(*told.ROLES_OF.values()) - {"enrolled", "limit"}
_WIDE = 5


def ask_the_way(tables: list[Table], report: Report) -> None:
    """Questions that have been answered are put again, so that their answers can be changed."""
    tables = [table for table in tables if table.name and table.rows]
    _offer_other_columns(tables, report)
    if _is_misread(report):
        report.errors.append(Issue(_("Say which columns give the days and the times.")))
    # Another question may yet settle what looks like a dead end.
    is_waiting = any(question.answer is None for question in report.questions.values())
    failing: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for issue in report.bad_rows if report.mapping.answers.get("bad_rows") != "skip" else ():
        failing[issue.file, issue.sheet][issue.row or 0] = issue.column
    stuck = 0
    for table in tables:
        doubts = _doubts(table, tables, failing[table.grid.file, table.grid.sheet], report)
        if stuck == _MOST_TABLES or (is_waiting and not (_is_denied(report) or told.TABLE in doubts)):
            doubts = set()
        stuck += _ask_about(table, doubts, report)
    if stuck:
        _withdraw_guesswork(report)
    for table in tables:
        _offer_to_drop(
            table, set() if is_waiting or stuck else {*failing[table.grid.file, table.grid.sheet].values()}, report
        )
    ask_to_retype(report, is_waiting=is_waiting or stuck > 0)


def _withdraw_guesswork(report: Report) -> None:
    """Until the columns are settled, questions about what they hold may have no right answer."""
    for key, question in list(report.questions.items()):
        if question.answer is None and key.partition(":")[0] in ON_A_GUESS:
            del report.questions[key]


def _is_misread(report: Report) -> bool:
    return any(one.answer == MISREAD and key.partition(":")[0] in ON_A_GUESS for key, one in report.questions.items())


def _offer_to_drop(table: Table, blamed: set[str], report: Report) -> None:
    """The table can be read without most of its columns, such as those of dates beside days."""
    for column in table.columns:
        key = f"{told.FAULTY}:{column.label}"
        is_spare = column.role not in (*_NEEDED, IGNORE) or (column.role == "date" and table.one("days", *DAYS))
        if key in report.mapping.answers or (is_spare and column.label in blamed):
            text = _("%(place)s: some of its cells cannot be read. What should be done?")
            report.offer(key, text % {"place": table.issue("", None, column).place}, {IGNORE: _("Leave it unused")})


def _is_denied(report: Report) -> list[str]:
    denied = (key for key in _DENIED if key in report.questions and report.questions[key].answer == "no")
    topics = [topic for key in denied for topic in _DENIED[key]]
    return topics + [told.DAYS_OF_WEEK, told.TIMES] * _is_misread(report)


def _offer_other_columns(tables: list[Table], report: Report) -> None:
    """Times that are only numbers or codes are doubtful while a column of clock times lies unused."""
    asked = [one for one in report.questions.values() if one.key.partition(":")[0] in ON_A_GUESS]
    for table in (one for one in tables if one.kind == Kind.CLASSES and (asked or one.one("slots"))):
        used = table.all("days", "date", "schedule", "start", "end", "slots", *DAYS)
        unused = [one for one in table.all(IGNORE)[:_MOST_COLUMNS] if one.concept not in ("chosen", "other")]
        if used and any(_could_tell_when(one) for one in unused if not one.in_doubt and one not in table.combined):
            if told.TIMES in told.answers_for(table.name, report.mapping.answers):
                continue
            text = _("%(place)s: the days and times are read from %(columns)s. Is that right?")
            text %= {"place": table.issue("").place, "columns": some(quoted(column.label) for column in used)}
            choices = {"yes": _("That is right"), "no": _("No, other columns give them")}
            if report.ask("time_columns", text, choices) != "yes":
                _withdraw_guesswork(report)


def _could_tell_when(column: Column) -> bool:
    tests = (value_tests.is_surely_clock, value_tests.is_time_range, value_tests.is_bare_clock)
    return len(column.values) > 1 and any(map(column.mostly, tests))


def _doubts(table: Table, tables: list[Table], failing: dict[int, str], report: Report) -> set[str]:
    """The topics that must be answered. `failing` has the rows that cannot be read, each with a column's label."""
    lacking = report.lacking.get(table, set())
    is_guessed = table.kind == Kind.ROOMS and any(one.guessed_from_values for one in table.all("room"))
    is_untimed = table.kind == Kind.ENROLMENTS and told.TIMES in lacking
    if told.TABLE in lacking or is_untimed or (is_guessed and len(table.columns) >= _WIDE and _has_only_rooms(tables)):
        return {told.TABLE} if told.TABLE not in told.answers_for(table.name, report.mapping.answers) else lacking
    doubts = lacking | set(_is_denied(report) if table.kind == Kind.CLASSES else ())
    blamed = Counter(failing[number] for number in table.numbers if number in failing)
    if blamed.total() * 2 > max(len(table.rows), 2):
        roles = {column.role for column in table.columns if blamed[column.label] * 4 > blamed.total()}
        doubts |= {topic for topic, own in told.ROLES_OF.items() if not roles.isdisjoint(own)}
        if roles & {"schedule", "start", "end", "slots", "duration"}:
            doubts |= {told.TIMES} if table.one("days", "date", *DAYS) else {told.TIMES, told.DAYS_OF_WEEK}
    if told.TIMES in lacking and not table.one("days", "date", *DAYS):
        doubts.add(told.DAYS_OF_WEEK)
    return doubts


def _has_only_rooms(tables: list[Table]) -> bool:
    return len(tables) > 1 and all(table.kind in (Kind.ROOMS, Kind.IGNORE) for table in tables)


def _ask_about(table: Table, doubts: set[str], report: Report) -> bool:
    """Whether a question is left open. What is not in doubt is shown with its guess, which may be the real fault."""
    given = told.answers_for(table.name, report.mapping.answers)
    if not (doubts or given):
        return False
    place, asked = table.issue("").place, []

    def ask(topic: str, text: str, choices: dict[str, str], guess: str | None) -> str | None:
        asked.append(
            report.ask(f"{topic}:{table.name}", f"{place}: {text}", choices, None if topic in doubts else guess)
        )
        return asked[-1]

    kinds = {str(kind): kind_labels()[kind] for kind in (*told.KINDS, table.kind)}
    if ask(told.TABLE, _("What does this table list?"), kinds, str(table.kind)) is None:
        return True
    if table.kind != Kind.IGNORE:
        ask(told.HEADER, _("Which row names the columns?"), _rows(table), str(table.header_row))
    named = told.by_name(table.columns)
    choices = {name: _sampled(table, column) for name, column in list(named.items())[:_MOST_COLUMNS] if column.values}
    for topic in told.TOPICS_OF.get(table.kind, ()):
        if topic == told.END and topic not in given:
            start = named.get(asked[-1] or "")
            cells = _cells(table, start) if start else []
            if sum(map(told.is_one_time, cells)) * 2 <= len(cells):
                continue
            doubts = doubts | {told.END} if told.TIMES in (*doubts, *given) else doubts
        if topic == told.STUDENTS and (offer := report.questions.get("students")) and offer.assumed:
            del report.questions["students"]  # This question offers those columns, and the others too.
            doubts = doubts | {topic}
        holder = table.one(*told.ROLES_OF[topic])
        guess = next((name for name in choices if named[name] is holder), told.NONE)
        text, without = _wording()[topic]
        ask(topic, text, choices | {told.NONE: without}, guess)
    return None in asked


def _wording() -> dict[str, tuple[str, str]]:
    """Each question, and what it means that no column is chosen."""
    none = _("None of them")
    return {
        told.CODE: (_("Which column names the classes?"), none),
        told.DAYS_OF_WEEK: (_("Which column gives the days?"), _("None: they stand with the times, or in headings")),
        told.TIMES: (_("Which column gives the times or periods, or the start of each?"), none),
        told.END: (_("Which column gives the end or the length of each meeting?"), none),
        told.STUDENTS: (_("Which column gives the classes' students?"), none),
        told.ROOM: (_("Which column names the rooms?"), none),
        told.SEATS: (_("Which column gives the rooms' seats?"), none),
    }


def _short(text: str) -> str:
    return quoted(text if len(text) <= _SAMPLE_LENGTH else text[:_SAMPLE_LENGTH] + "…")


def _cells(table: Table, column: Column) -> list[str]:
    """The first few different ones, as the file has them. The table's may have been rewritten."""
    rows = (table.grid.rows[number - table.grid.first_row] for number in table.numbers[:200])
    return list(dict.fromkeys(row[column.index] for row in rows if any(row[column.index : column.index + 1])))


def _sampled(table: Table, column: Column) -> str:
    cells = _cells(table, column)
    facts = {"letter": column_letters(column.index), "name": quoted(column.label)}
    return _("Column %(letter)s, %(name)s: %(values)s") % (facts | {"values": some(map(_short, cells), _SAMPLES)})


def _rows(table: Table) -> dict[str, str]:
    top = enumerate(table.grid.rows[: max(200, table.header_row)], table.grid.first_row)
    rows = [(number, row) for number, row in top if row]
    shown = rows[:_MOST_ROWS] + [one for one in rows[_MOST_ROWS:] if one[0] == table.header_row]
    choices = {str(number): f"{number}: {some(map(_short, filter(None, row)), 5)}" for number, row in shown}
    return choices | {"0": _("None of them")}
