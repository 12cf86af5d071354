"""The offer to take a new term's slots from its first classes."""

from dataclasses import replace

from django.utils.translation import gettext as _

from allocation.formats.merging import Merged
from allocation.formats.reading import Reading
from allocation.formats.records import TermRecord
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.times.clocks import PAPER_GRID
from allocation.formats.slot_fitting import fitted_grid, share_on, slots_in_words, times_taught

SLOTS_QUESTION = "grid"
_FEWEST_MEETINGS = 20
_FITS, _FOREIGN = 0.9, 0.1


def with_fitted_slots(base: TermRecord, reading: Reading, merged: Merged, report: Report) -> Merged:
    """Only in place of the slots that every term starts with, and never under files that count in those slots."""
    times, held = times_taught(merged.record.problem), merged.record.grid
    counts_slots = any(table.one("slots") for table in reading.tables)
    if base.problem.meetings or reading.patch.grid or held != PAPER_GRID or counts_slots:
        return merged
    fitted, share = fitted_grid(times, held), share_on(held, times)
    if fitted is None or len(times) < _FEWEST_MEETINGS or share >= min(_FITS, share_on(fitted, times)):
        return merged
    text = _("%(percent)s%% of the meetings keep to the slots that a new term starts with. Which should it have?")
    choices = {
        "files": _("The commonest times in the files: %(slots)s") % {"slots": slots_in_words(fitted.slots)},
        "keep": _("Those that it has"),
    }
    assumed = "files" if share < _FOREIGN else "keep"
    answer = report.ask(SLOTS_QUESTION, text % {"percent": round(100 * share)}, choices, assumed)
    return replace(merged, record=replace(merged.record, grid=fitted)) if answer == "files" else merged
