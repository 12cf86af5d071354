"""A term's holidays, and its days that follow another weekday's timetable."""

from collections.abc import Iterable, Sequence

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from allocation.domain.calendar.clashes import refusing_double_bookings
from allocation.domain.calendar.days_off import holiday_in_words
from allocation.domain.errors import Stale
from allocation.domain.locking import changing, locked, note
from allocation.domain.names import some_of
from allocation.formats import limits
from allocation.formats.calendar import Holiday
from allocation.models import DataChange, Term


def holidays_of(term: Term) -> list[Holiday]:
    """As they are stored now."""
    term.refresh_from_db(fields=["holidays"])
    return [Holiday.from_json(stored) for stored in term.holidays]


def set_holidays(term: Term, holidays: Iterable[Holiday], *, by: User | None) -> None:
    """Refused if classes would come back to a room that has since been given to something else."""
    wanted = list(dict.fromkeys(holidays))
    check_holidays(wanted)
    with locked(term):
        if (held := holidays_of(term)) == wanted:
            return
        with refusing_double_bookings(term), changing(term):
            Term.objects.filter(pk=term.pk).update(holidays=[one.as_json() for one in wanted])
        term.refresh_from_db(fields=["holidays"])
        added, gone = [one for one in wanted if one not in held], [one for one in held if one not in wanted]
        if len(added) == len(gone) == 1:
            _note(term, by, DataChange.Action.EDITED, added)
        else:
            _note(term, by, DataChange.Action.DELETED, gone)
            _note(term, by, DataChange.Action.ADDED, added)


def add_holidays(term: Term, holidays: Iterable[Holiday], *, by: User | None) -> list[Holiday]:
    """Returns those that the term did not have."""
    with locked(term):
        held = holidays_of(term)
        new = [one for one in dict.fromkeys(holidays) if one not in held]
        set_holidays(term, held + new, by=by)
    return new


def replace_holiday(term: Term, old: Holiday, new: Holiday | None, *, by: User | None) -> None:
    """With None it is removed."""
    with locked(term):
        if old not in (held := holidays_of(term)):
            raise Stale(_("Someone else changed this while you were editing, so nothing was saved."))
        set_holidays(term, filter(None, (new if one == old else one for one in held)), by=by)


def check_holidays(holidays: Sequence[Holiday]) -> None:
    if len(holidays) > limits.HOLIDAYS:
        raise ValidationError(_("A term can have up to %(most)s holidays.") % {"most": limits.HOLIDAYS})
    for one in holidays:
        if fault := limits.fault_in_dates(one.first, one.last):
            raise ValidationError(f"{one.name or one.first}: {fault}")


def _note(term: Term, by: User | None, action: DataChange.Action, holidays: Sequence[Holiday]) -> None:
    if holidays:
        names = some_of([holiday_in_words(one) for one in holidays], 5)
        note(term, by, action, _("Holidays: %(names)s") % {"names": names})
