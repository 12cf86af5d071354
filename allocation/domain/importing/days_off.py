"""What an import has to say about holidays and closures, beyond listing them."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from allocation.domain.calendar.days_off import closure_in_words, holiday_in_words, is_outside, long_closure_warning
from allocation.domain.names import some_of
from allocation.formats.closures import is_long
from allocation.formats.errors import Issue
from allocation.formats.merging import Merged
from allocation.formats.patch import Patch


def days_off_notes(merged: Merged, patch: Patch) -> Iterator[Issue]:
    calendar = merged.record.calendar
    if staying := list(_left_standing(merged, patch)):
        message = _("These files lack some holidays or closures. They stay until removed under Calendar: %(names)s.")
        yield Issue(message % {"names": some_of(staying)})
    if long := [one.room for one in patch.closures if is_long(one, calendar)]:
        yield Issue(long_closure_warning(long))
    outside = [holiday_in_words(one) for one in patch.holidays if is_outside(one, calendar)]
    outside += [f"{one.room}, {closure_in_words(one)}" for one in patch.closures if is_outside(one, calendar)]
    if outside:
        yield Issue(_("These dates fall outside the term. Check them: %(names)s.") % {"names": some_of(outside)})


def _left_standing(merged: Merged, patch: Patch) -> Iterator[str]:
    """Those that the files may have meant to replace: by their names, or by being a whole list."""
    names, is_whole = {one.name for one in patch.holidays}, patch.lists_all_days_off
    for holiday in merged.record.calendar.holidays if patch.holidays else ():
        if holiday not in patch.holidays and (is_whole or holiday.name in names):
            yield holiday_in_words(holiday)
    reasons, stated = {(one.room, one.reason) for one in patch.closures}, set(patch.closures)
    for closure in merged.record.closures if stated else ():
        if closure not in stated and (is_whole or (closure.room, closure.reason) in reasons):
            yield f"{closure.room}, {closure_in_words(closure)}"
