"""Parting a row whose times have different rooms, where that only takes leaving some of them out of each copy."""

import re
from collections.abc import Sequence

from allocation.formats.sheets.rows.entries import Entry
from allocation.formats.write_back.edits import RowEdit
from solvers.times import DAYS

_BETWEEN_DAYS = re.compile(r"\s*[,;/]\s*|\s+")
_RUN_TOGETHER = re.compile(r"[A-Z][a-z]*|\d")


def only_days(entries: Sequence[Entry], kept: Sequence[Entry]) -> RowEdit | None:
    """The edit that leaves a row of `entries` with the days of `kept`, or None if its layout has no such edit."""
    columns, row = entries[0].columns, entries[0].cells.row
    days = [entry.session.day for entry in entries]
    hours = {(entry.session.start, entry.session.end) for entry in entries}
    if None in days or len(set(days)) < len(days) or any(entry.columns is not columns for entry in entries):
        return None
    dropped = [DAYS[entry.session.day or 0] for entry in entries if entry not in kept]
    if all(DAYS[day or 0] in columns for day in days) and "days" not in columns:
        return {columns[day].index: "" for day in dropped}
    if "days" not in columns or len(hours) > 1:
        return None
    text = row[columns["days"].index]
    mark = _BETWEEN_DAYS.search(text)
    words = _BETWEEN_DAYS.split(text) if mark else _RUN_TOGETHER.findall(text)
    if len(words) != len(entries) or not all(map(str.isalnum, words)) or not (mark or "".join(words) == text):
        return None
    own = [word for word, entry in zip(words, entries, strict=True) if entry in kept]
    return {columns["days"].index: (mark[0] if mark else "").join(own)}
