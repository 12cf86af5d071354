"""A column of instructors, read as a whole: a comma either parts two people, or a surname from a given name."""

from collections.abc import Callable
from functools import cache, partial

from allocation.formats.errors import quoted
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.table import Column
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _


def people_reader(column: Column, report: Report) -> Callable[[str], tuple[str, ...]]:
    return cache(partial(values.people, surname_first=_surname_first(column, report)))


def _surname_first(column: Column, report: Report) -> bool:
    """ "Lima, Ana" speaks for it and "Ana Lima" against. "Lima Dias, Ana Maria" could be either."""
    in_doubt, speaking_for, against = [], 0, 0
    for name in dict.fromkeys(name for cell in column.values for name in values.between_semicolons(cell)):
        halves = [half.strip() for half in name.split(",")]
        if len(halves) == 1:
            against += " " in name
        elif not all(" " in half for half in halves):
            speaking_for += 1
        elif len(halves) % 2:
            against += 1
        else:
            in_doubt.append(name)
    if not in_doubt or speaking_for > 3 * against or against > 3 * speaking_for:
        return speaking_for > against
    text = _("In the column %(column)s, is %(value)s one person or more?")
    choices = {"one": _("One, with the surname first"), "more": _("More than one")}
    assumed = "one" if speaking_for + len(in_doubt) > against + 1 else "more"
    facts = {"column": quoted(column.label), "value": quoted(in_doubt[0])}
    return report.ask("comma_in_names", text % facts, choices, assumed) == "one"
