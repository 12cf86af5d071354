"""Dates that may be holidays, for a person to tick: from a spreadsheet, a calendar file or a country's list."""

from dataclasses import dataclass, field
from datetime import date

from allocation.formats.calendar import Calendar, Holiday
from allocation.formats.errors import BadInput, Issue
from allocation.formats.records import TermRecord
from allocation.formats.sheets.columns.days_off import names_a_day_off, says_holidays
from allocation.formats.sheets.columns.mapping import Mapping, TableRule
from allocation.formats.sheets.columns.roles import assign_roles
from allocation.formats.sheets.columns.table import Kind
from allocation.formats.sheets.columns.table_finding import find_table, split_stacked
from allocation.formats.sheets.files.grid import Budget, Source
from allocation.formats.sheets.rows.asking_encoding import read_or_ask
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.days_off import DaysOff, holiday_rows
from allocation.formats.sheets.rows.report import Question, Report
from solvers.problem import Problem
from solvers.text import gettext as _


@dataclass(frozen=True, slots=True)
class Candidate:
    """An academic calendar also lists deadlines and ceremonies, so only some are `likely` days off."""

    holiday: Holiday
    likely: bool
    remark: str = ""


@dataclass
class HolidayList:
    """`unread` are the rows or events that gave none. While there are `questions`, nothing is offered."""

    candidates: list[Candidate] = field(default_factory=list)
    unread: list[Issue] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)


def term_days(calendar: Calendar) -> tuple[date, date]:
    if calendar.starts_on is None or calendar.ends_on is None:
        raise BadInput(Issue(_("Give the term its first and last day first, under Settings.")))
    return calendar.starts_on, calendar.ends_on


def read_holiday_sheet(source: Source, calendar: Calendar, answers: dict[str, str]) -> HolidayList:
    """Every table with dates is read, whatever it is called."""
    report, rule = Report(Mapping(answers=answers)), TableRule(kind=Kind.HOLIDAYS)
    sheets = read_or_ask(source, Budget(), report)
    tables = [find_table(grid, rule) for sheet in sheets or () for grid in split_stacked(sheet) if any(grid.rows)]
    for table in tables:
        assign_roles(table, rule, alone=True)
    tables = [table for table in tables if table.one("date", "start_date") and not table.grid.hidden]
    if sheets is not None and not tables:
        message = _('no column of dates was found. Head one "Date", or two "Start date" and "End date".')
        raise BadInput(Issue(message, source.name))
    context = Context(report, TermRecord(Problem((), ()), calendar), exact=False)
    rows = [row for table in tables for row in holiday_rows(table, context)]
    reader, listed = (
        DaysOff(context, rows, (), context.base.calendar),
        {table: says_holidays(table) for table in tables},
    )
    candidates = [
        Candidate(holiday, listed[row.cells.table] or names_a_day_off(holiday.name) or holiday.follows is not None)
        for row in rows
        for holiday in reader.holidays(row)
    ]
    if questions := [question for question in report.questions.values() if question.answer is None]:
        return HolidayList(questions=questions)
    faults = [issue for table in tables for issue in table.faults]
    return HolidayList(candidates, faults + report.bad_rows + report.left_out)
