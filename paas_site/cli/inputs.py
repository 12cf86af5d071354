"""The files and flags that `solve` and `convert` share, and what the commands say about how they read them."""

import argparse
import shlex
from collections import Counter
from dataclasses import replace
from pathlib import Path

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue, listing, quoted, some
from allocation.formats.reading import Mapping, Reading, Source, by_reason, read_files, write_issues
from allocation.formats.records import TermRecord
from allocation.formats.sheets.columns.mapping import read_mapping, rule_of, write_mapping
from allocation.formats.sheets.rows.duplicates import likely_duplicates
from allocation.formats.sheets.rows.report import Question
from allocation.formats.showing import week_load
from allocation.formats.write_back.files import Files
from paas_site.cli.outputs import check_writable, say, write_file
from solvers.text import gettext as _
from solvers.text import ngettext
from solvers.times import day_name

_ANSWERED_BY_FLAG = ("term", "room_column", "enrolment", "encoding")
_LINES_SHOWN = 40


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="an instance file, or spreadsheets (CSV, xlsx, xls, ods, HTML tables); and any rules files",
    )
    group = parser.add_argument_group("reading spreadsheets")
    group.add_argument("--term", help="the term to read, when the files hold several")
    group.add_argument(
        "--room-column",
        choices=("pins", "current", "ignore"),
        help="what the classes' rooms are (default: pins if few rows have one, else the current allocation)",
    )
    group.add_argument("--enrolment", metavar="N", help="the students of each class whose enrolment is missing")
    group.add_argument("--encoding", help="of text files that are not UTF-8 or UTF-16, such as cp1250")
    group.add_argument("--skip-bad-rows", action="store_true", help="leave out the rows that cannot be read")
    group.add_argument(
        "--answer", action="append", default=[], type=_answer, metavar="KEY=VALUE", help="answer any other question"
    )
    group.add_argument("--mapping", type=Path, metavar="FILE.json", help="column roles, answers and names to merge")
    group.add_argument("--save-mapping", type=Path, metavar="FILE.json", help="write the guessed mapping, to edit")
    group.add_argument("--left-out", type=Path, metavar="FILE.csv", help="write every row left out, with its reason")


def _answer(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(_("write it as KEY=VALUE, as in date_order=dmy"))
    return key, value


def read_bytes(path: Path) -> bytes:
    """At most one byte past the limit, which is enough for the reader to refuse the file."""
    try:
        with path.open("rb") as file:
            return file.read(limits.INSTANCE_BYTES + 1)
    except OSError as error:
        message = _("cannot open it (%(cause)s). Check the path.") % {"cause": error.strerror}
        raise BadInput(Issue(message, str(path))) from error


def read_term(arguments: argparse.Namespace) -> TermRecord:
    return read_inputs(arguments)[2]


def read_inputs(arguments: argparse.Namespace) -> tuple[Files, Reading, TermRecord]:
    for path in filter(None, (arguments.output, arguments.save_mapping, arguments.left_out)):
        check_writable(path, arguments.files)
    mapping = read_mapping(read_bytes(arguments.mapping), arguments.mapping.name) if arguments.mapping else Mapping()
    given = dict(arguments.answer)
    given |= {key: value for key in _ANSWERED_BY_FLAG if (value := getattr(arguments, key)) is not None}
    mapping.answers |= given
    if arguments.skip_bad_rows:
        mapping.answers["bad_rows"] = "skip"
    paths = list(dict.fromkeys(arguments.files))[: limits.FILES + 1]
    names = Counter(path.name for path in paths)
    sources = [Source(path.name if names[path.name] == 1 else str(path), read_bytes(path)) for path in paths]
    reading = read_files(sources, mapping)
    if arguments.save_mapping:
        mapping.tables = [rule_of(table) for table in reading.tables]
        mapping.answers |= {question.key: question.answer for question in reading.questions if question.answer}
        write_file(arguments.save_mapping, write_mapping(mapping))
    if arguments.left_out:
        write_file(arguments.left_out, write_issues(reading.errors + reading.left_out))
    if not reading.is_ready:
        raise BadInput(_obstacles(reading))
    asked = {question.key for question in reading.questions} | {"encoding"}
    for key in sorted(given.keys() - asked):
        say(_("%(flag)s was not used: these files raise no such question.") % {"flag": _flag(key, given[key])})
    record = reading.record()
    _tell(reading, record)
    problem = record.problem
    if (reading.tables or reading.patch.added_rules) and not (problem.rooms and problem.classes):
        files = ", ".join(names)
        if problem.rooms:
            raise BadInput(Issue(_("no classes were found. Give the file of classes too."), files))
        raise BadInput(Issue(_("no rooms were found. Give the file of rooms too."), files))
    return Files(sources, mapping), reading, record


def _flag(key: str, value: str) -> str:
    if key in _ANSWERED_BY_FLAG:
        return f"--{key.replace('_', '-')} {shlex.quote(value)}"
    return "--answer " + shlex.quote(f"{key}={value}")


def _obstacles(reading: Reading) -> list[Issue]:
    issues = list(reading.errors)
    if any(question.key == "bad_rows" for question in reading.questions) and issues:
        issues.append(Issue(_("Mend those rows, or leave them out with --skip-bad-rows.")))
    for question in reading.open_questions:
        ways = [f"  {_flag(question.key, value)}: {label}" for value, label in question.choices.items()]
        if question.key == "enrolment":
            ways = ["  " + _("Add a file with class codes and enrolments, or give one number with --enrolment N.")]
            for offer in (one for one in reading.questions if one.key == "students" and one.assumed and one.answer):
                columns = {value: label for value, label in offer.choices.items() if value != offer.answer}
                ways += [f"  {_flag(offer.key, value)}: {label}" for value, label in columns.items()]
        issues.append(
            Issue(
                "\n".join(
                    [
                        question.text,
                        *(f"  {line}" for line in question.detail.splitlines()),
                        *(ways or [f"  {_flag(question.key, '...')}"]),
                    ]
                )
            )
        )
    return issues


def _reading_taken(question: Question) -> str:
    taken = f"{question.text}\n  " + _("Taken as: %(answer)s.") % {"answer": question.answer_label}
    others = [value for value in question.choices if value != question.answer and not value.startswith("as:")]
    if not question.assumed:
        return taken
    return f"{taken} " + _("To change that: %(flags)s") % {
        "flags": ", ".join(_flag(question.key, value) for value in others or ["..."])
    }


def _tell(reading: Reading, record: TermRecord) -> None:
    if reading.notes:
        say(listing(reading.notes, _LINES_SHOWN))
    for question in reading.questions:
        if question.assumed or question.key == "room_column":
            say(_reading_taken(question))
    lines = []
    for group in by_reason(reading.left_out):
        message = ngettext(
            "%(count)s row left out (%(rows)s): %(reason)s",
            "%(count)s rows left out (%(rows)s): %(reason)s",
            group.count,
        )
        facts = {"count": group.count, "rows": group.rows, "reason": group.issue.message}
        lines.append(replace(group.issue, message=message % facts))
    if lines:
        say(listing(lines, _LINES_SHOWN))
    problem = record.problem
    if reading.tables and (pairs := likely_duplicates(problem)):
        names = some(f"{quoted(pair.name)} = {quoted(pair.keep)}" for pair in pairs)
        say(_("These names may mean the same, and can be merged with --mapping: %(names)s") % {"names": names})
    if reading.tables and (days := week_load(reading).days):
        per_day = ", ".join(f"{day_name(day.day)} {day.meetings}" for day in days)
        say(_("Meetings by day: %(days)s.") % {"days": per_day})
    counts = {
        "rooms": len(problem.rooms),
        "classes": sum(klass.counts_as for klass in problem.classes),
        "meetings": len(problem.to_place),
    }
    say(_("Rooms: %(rooms)s. Classes: %(classes)s. Meetings that need a room: %(meetings)s.") % counts)
