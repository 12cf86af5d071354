"""How large a file and its values may be. docs/import-reference.md states the same figures."""

import re
from datetime import date

from allocation.formats.errors import Unreadable, quoted
from solvers.text import gettext as _

MEGABYTE = 1024 * 1024
FILE_BYTES = 50 * MEGABYTE
INSTANCE_BYTES = 100 * MEGABYTE
UNPACKED_BYTES = 400 * MEGABYTE
NESTING = 50
FILES = 50
SHEETS = 2000
ROWS = 500_000
COLUMNS = 10_100
NAMED_COLUMNS = 1000
CELLS = 20_000_000
ROOMS = 10_000
CLASSES = 100_000
MEETINGS = 500_000
RULES = 200_000
MOST_HOURS = 7 * 24
MOST_PATTERNS = 500
HOLIDAYS = 1000
TIMES_IN_ROWS = 2_000_000

ID_LENGTH = 200
NAME_LENGTH = 500
PEOPLE = 1_000_000
LAST_WEEK = 200
AMOUNT = 1_000_000_000
YEARS = range(1970, 2200)

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def storable(text: str, longest: int = ID_LENGTH) -> str:
    """The text, provided that the database can hold it."""
    if len(text) > longest:
        message = _("%(value)s has %(length)s characters. Shorten it to %(most)s or fewer.")
        raise Unreadable(message % {"value": quoted(text), "length": len(text), "most": longest})
    if _UNSTORABLE.search(text):
        raise Unreadable(_("%(value)s holds a character that is not text. Type it again.") % {"value": quoted(text)})
    return text


def fault_in_dates(first: date, last: date) -> str:
    """What is wrong with the first and last day of a holiday or a closure, if anything."""
    if last < first:
        return _("The last day cannot come before the first.")
    if first.year not in YEARS or last.year not in YEARS or (last - first).days > 7 * LAST_WEEK:
        return _("Check the years: they read %(first)s and %(last)s.") % {"first": first.year, "last": last.year}
    return ""


def too_many(limit: str) -> str:
    """The message for passing one of the limits that count things."""
    message, most = {
        "files": (_("there are more than %(most)s files, which is the limit. Import them in turns."), FILES),
        "sheets": (_("it has more than %(most)s sheets, which is the limit. Remove those not needed."), SHEETS),
        "rows": (_("there are more than %(most)s rows, which is the limit. Keep only one term's rows."), ROWS),
        "columns": (_("it has more than %(most)s columns, which is the limit. Remove those not needed."), COLUMNS),
        "named columns": (
            _("it has more than %(most)s columns besides distances, which is the limit. Remove those not needed."),
            NAMED_COLUMNS,
        ),
        "times": (
            _("the rows give more than %(most)s times, which is the limit. Keep only one term's."),
            TIMES_IN_ROWS,
        ),
        "cells": (_("there are more than %(most)s cells, which is the limit. Remove columns not needed."), CELLS),
        "rooms": (_("there are more than %(most)s rooms, which is the limit. Split the term by campus."), ROOMS),
        "classes": (_("there are more than %(most)s classes, which is the limit. Split the term by campus."), CLASSES),
        "rules": (_("there are more than %(most)s rules, which is the limit. Remove those not needed."), RULES),
        "holidays": (_("there are more than %(most)s holidays, which is the limit. Keep one term's."), HOLIDAYS),
        "meetings": (
            _("there are more than %(most)s meetings, which is the limit. Split the term by campus."),
            MEETINGS,
        ),
    }[limit]
    return message % {"most": f"{most:,}"}


def too_large(most: int) -> str:
    message = _("the file is larger than %(most)s MB, which is the limit. Keep only one term's rows and columns.")
    return message % {"most": most // MEGABYTE}
