"""Several columns that could each be the students or the seats: the user says which, or to add them up."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress

from allocation.formats.errors import Unreadable, quoted, some
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.picking import free
from allocation.formats.sheets.columns.table import IGNORE, Column, Kind, Table
from allocation.formats.sheets.columns.value_tests import BETWEEN_SHARES, SHARE_OF_LIMIT, half_with, holds_headcounts
from allocation.formats.sheets.files.grid import Row, column_letters
from allocation.formats.sheets.languages.vocabulary import is_second_choice, meaning
from allocation.formats.sheets.languages.words import fold, is_blank, known
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.entries import whole_name
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _

_SUM, _FIRST, _NONE = "sum", "first", "none"
_MOST_RIVALS, _VARIED = 8, 5
_SIGNED = re.compile(r"-?[0-9]{1,6}(?:\.0)?")
_FREE_SEATS = known(lambda language: language.free_seats)


def settle_rivals(tables: list[Table], report: Report) -> None:
    has_enrolments = any(table.kind == Kind.ENROLMENTS for table in tables)
    for table in tables:
        if table.kind == Kind.ROOMS and (seats := table.one("capacity")):
            rivals = _named_alike(table, seats, "capacity", "room_capacity")
            _ask(table, seats, rivals, "seats", _("Which column gives the rooms' seats?"), report)
        elif table.kind in (Kind.CLASSES, Kind.ENROLMENTS) and (size := table.one("enrolled", "limit")):
            if not any(map(_number, size.values)):
                size = table.one("limit") or size  # It will stand in for the enrolment.
            _settle_halves(table, size, report)
            rivals = _named_alike(table, size, size.concept)
            if size.role == "limit" and table.kind == Kind.CLASSES and not table.one("enrolled"):
                rivals = [] if has_enrolments else rivals + _within(table, size)
            _ask(table, size, rivals, "students", _("Which column gives the classes' students?"), report)
            if not (rivals or has_enrolments or table.one("enrolled")) and size.concept != "chosen":
                _subtract_free_seats(table, size, report)


def offer_enrolments(tables: list[Table], context: Context) -> None:
    """With no column known to count students, those that could are offered before one number is asked for all."""
    mapping = context.report.mapping
    if context.base.problem.classes or any(table.one("enrolled", "limit") for table in tables):
        return
    for table in (table for table in tables if table.kind == Kind.CLASSES):
        found = [
            one
            for one in free(table, "", "number")[:60]
            if one.values and (holds_headcounts(one) or _holds_shares(one))
        ]
        if not found and (shares := [one for one in free(table, "other")[:60] if one.values and _holds_shares(one)]):
            shares[0].role = "limit"  # As under "Seats open".
            _settle_halves(table, shares[0], context.report)
        if found and ("students" in mapping.answers or not (mapping.enrolments or "enrolment" in mapping.answers)):
            named = _by_name(found[:_MOST_RIVALS])
            text = f"{table.issue('').place}: " + _("Which column gives the classes' students?")
            choices = _labels(table, named) | {_NONE: _("None of them")}
            answer = context.report.ask("students", text, choices, _NONE if table.header_row else None)
            if answer in named:
                named[answer].role = "enrolled"


def _subtract_free_seats(table: Table, limit: Column, report: Report) -> None:
    """Where the seats that are left stand beside the limit, or before its slash, the rest are taken."""
    beside = (one for one in table.all(IGNORE)[:60] if one.concept != "chosen" and one.mostly(_SIGNED.fullmatch))
    is_halved = half_with("limit", limit.header) == 1
    left = next((one for one in ([limit] if is_halved else beside) if _names_free_seats(one.header)), None)
    if left is None:
        return

    def taken(row: Row) -> str:
        free_seats, most = row[left.index].partition("/")[0].strip(), row[limit.index].rpartition("/")[2].strip()
        is_known = _SIGNED.fullmatch(free_seats) and _SIGNED.fullmatch(most)
        return str(max(int(float(most) - float(free_seats)), 0)) if is_known else most

    if not (differing := sum(taken(row) not in ("0", "", row[limit.index]) for row in table.rows)):
        return
    text = _(
        "%(place)s: no column gives the students enrolled, but %(column)s gives the free seats. Which should count?"
    )
    choices = {"taken": _("The seats taken: the limit less the free seats"), "limit": _("The limit")}
    facts = {"place": table.issue("").place, "column": quoted(left.label)}
    left.in_doubt = limit.in_doubt = True
    if report.ask("free_seats", text % facts, choices, "limit" if differing == 1 else None) == "taken":
        table.rewrite(limit, taken)
        limit.role = "enrolled"
        table.combined += [] if is_halved else [left]


def _names_free_seats(header: str) -> bool:
    words = set(fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", header.partition("/")[0])).split())
    return not words.isdisjoint(_FREE_SEATS) and all(
        word in _FREE_SEATS or meaning(word).concept in ("capacity", "limit", "number", "room", "") for word in words
    )


def _settle_halves(table: Table, size: Column, report: Report) -> None:
    """Under "Seats", 12/30 may be twelve students or twelve free seats."""
    if (
        size.role != "limit"
        or half_with(size.role, size.header) is not None
        or not size.mostly(SHARE_OF_LIMIT.fullmatch)
    ):
        return
    halves = {
        cell: [int(half) for half in BETWEEN_SHARES.split(cell)]
        for cell in size.values
        if SHARE_OF_LIMIT.fullmatch(cell)
    }
    text = _("In %(value)s under %(column)s, what is the first number?")
    facts = {"value": quoted(next(iter(halves))), "column": quoted(size.label)}
    choices = {"taken": _("The students enrolled"), "free": _("The seats still free")}
    is_overfull = any(first < 0 for first, _most in halves.values())  # Only free seats go below zero.
    answer = report.ask(f"halves:{size.label}", text % facts, choices, "free" if is_overfull else None)
    students = {cell: max(most - first, 0) if answer == "free" else first for cell, (first, most) in halves.items()}
    table.respell(size, {cell: str(number) for cell, number in students.items()})
    size.role, size.in_doubt = "enrolled", True


def _holds_shares(column: Column) -> bool:
    return column.share(SHARE_OF_LIMIT.fullmatch) == 1


def _by_name(columns: list[Column]) -> dict[str, Column]:
    labels = Counter([_SUM, _FIRST, _NONE, *(column.label for column in columns)])
    return {one.label if labels[one.label] == 1 else f"#{one.index + 1}": one for one in columns}


def _labels(table: Table, named: dict[str, Column]) -> dict[str, str]:
    return {
        name: _("Column %(letter)s, %(name)s: %(values)s")
        % {
            "letter": column_letters(column.index),
            "name": quoted(column.label),
            "values": some([row[column.index] or "–" for row in table.rows[:4]], 4),
        }
        for name, column in named.items()
    }


def find_room_seats(table: Table, context: Context) -> None:
    """ "Capacity" may be the class's limit, but is its room's if it always is that room's number of seats."""
    limit, room, building = table.one("limit"), table.one("room"), table.one("building")
    if not (limit and room and limit.concept == "capacity") or table.one("room_capacity"):
        return
    seats = {one.id: one.capacity for one in context.base.problem.rooms}
    seats |= {code: given["capacity"] for code, given in context.patch.rooms.items() if "capacity" in given}
    cells = {(row[building.index] if building else "", row[room.index], row[limit.index]) for row in table.rows}
    given = {(whole_name(beside, name, context.rooms), _number(number)) for beside, name, number in cells if name}
    if seats:
        listed = [(seats.get(code), number) for name, number in given if (code := context.rooms.find(name))]
        is_rooms = len(listed) > 1 and sum(own == number for own, number in listed) >= 0.9 * len(listed)
    else:
        is_rooms = limit.index == room.index + 1 and len(table.rows) > len(given) == len(dict(given))
    if is_rooms:
        limit.role, limit.guessed_from_values = "room_capacity", True


def _number(cell: str) -> int | None:
    with suppress(Unreadable):
        return values.count(cell)
    return None


def _pairs(table: Table, first: Column, second: Column) -> set[tuple[int | None, int | None]]:
    cells = {(row[first.index], row[second.index]) for row in table.rows}
    return {(_number(one), _number(other)) for one, other in cells}


def _named_alike(table: Table, taken: Column, *concepts: str) -> list[Column]:
    """One with a poorer name is a rival only if it has numbers where the column that was taken has none."""

    def rank(column: Column) -> tuple[bool, bool]:
        return column.loose, is_second_choice(column.header)

    def matters(column: Column) -> bool:
        differing = [ours for ours, theirs in _pairs(table, taken, column) if theirs and theirs != ours]
        return bool(differing) if rank(column) == rank(taken) else None in differing

    if taken.concept in ("chosen", "other"):
        return []
    counts = (one for one in free(table, *concepts) if one.concept or holds_headcounts(one))
    return [column for column in counts if column.mostly(values.is_number) and matters(column)]


def _within(table: Table, limit: Column) -> list[Column]:
    """Unknown columns of numbers that seldom pass the seat limit may be the enrolment."""

    def fits(column: Column) -> bool:
        pairs = [(most, number) for most, number in _pairs(table, limit, column) if most and number is not None]
        within = sum(number <= most * 1.2 for most, number in pairs)
        return within >= 0.8 * len(pairs) and any(most != number for most, number in pairs)

    if limit.concept == "chosen":
        return []
    tried = free(table, "", "number")[:60]
    return [column for column in tried if (holds_headcounts(column) or _holds_few_students(column)) and fits(column)]


def _holds_few_students(column: Column) -> bool:
    """Credits, hours and years are small numbers too, but take few values and keep to the lowest."""
    if column.concept or column.share(lambda text: len(text) == 1 and text.isdecimal()) < 1:
        return False
    is_counting = list(column.values) == sorted(column.values) and len(column.values) == len(column.rows)
    return len(column.values) >= min(_VARIED, len(column.rows)) and max(column.values) > "6" and not is_counting


def _ask(table: Table, taken: Column, rivals: list[Column], topic: str, text: str, report: Report) -> None:
    if not rivals:
        return
    columns = sorted([taken, *rivals[:_MOST_RIVALS]], key=lambda column: column.index)
    named = _by_name(columns)
    choices = _labels(table, named)
    if len({column.concept for column in columns} & {"", "number", "limit"}) < 2:
        choices |= {_SUM: _("Their sum"), _FIRST: _("The first of them that is filled in")}
    for column in columns:
        column.in_doubt = True
    answer = report.ask(f"{topic}:{taken.label}", f"{table.issue('').place}: {text}", choices)
    # Until the user answers, any number will do, so that no row is blamed for lacking one.
    if answer in (_SUM, _FIRST, None):
        table.rewrite(taken, _combined([taken, *rivals], adds=answer == _SUM))
        table.combined += rivals
    elif (chosen := named[answer or ""]) is not taken:
        if taken.role == "limit" and chosen.concept != taken.concept:
            chosen.role = "enrolled"
        else:
            chosen.role, taken.role = taken.role, IGNORE


def _combined(columns: list[Column], *, adds: bool) -> Callable[[Row], str]:
    def cell(row: Row) -> str:
        filled = [row[column.index] for column in columns if not is_blank(row[column.index])]
        # A cell that is no number is passed on, to be reported like any other.
        faulty = [text for text in filled if _number(text) is None]
        if adds and filled and not faulty:
            return str(sum(_number(text) or 0 for text in filled))
        return next(iter(faulty + filled if adds else filled), "")

    return cell
