from datetime import date
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from allocation.domain.calendar import bookings
from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.wanted import Wanted, When, held_by, usual_rooms, wanted_of
from allocation.domain.errors import Refused
from allocation.domain.names import natural
from allocation.models import Booking
from allocation.models.limits import MAX_SEATS, TEXT_LENGTH
from allocation.models.terms import validate_year
from allocation.web.fields import ClockField, KeyField, PickField, offer
from allocation.web.forms.base import Stored
from allocation.web.forms.workbench import resource_names
from solvers.times import clock


def _date_field(label: Any, **options: Any) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    return forms.DateField(label=label, widget=widget, validators=[validate_year], **options)


class WhenForm(forms.Form):
    date = _date_field(_("Date"))
    start = ClockField(label=_("Start"), suggestions="slot-starts")
    end = ClockField(label=_("End"), suggestions="slot-ends", is_end=True)
    until = _date_field(_("Weekly until"), required=False)
    people = forms.IntegerField(label=_("How many people"), min_value=0, max_value=MAX_SEATS, required=False)

    @property
    def when(self) -> When:
        return When(**{name: self.cleaned_data[name] for name in ("date", "start", "end", "until")})

    def clean(self) -> None:
        if self.cleaned_data.keys() >= {"date", "start", "end", "until"}:
            self.when.check()

    @property
    def search_query(self) -> str:
        """Hands what was typed from the search to the booking's form, or back."""
        given = self.cleaned_data | {name: clock(self.cleaned_data[name]) for name in ("start", "end")}
        return urlencode({name: given[name] for name in WhenForm.base_fields if given[name]})


class RoomSearchForm(WhenForm):
    spacing = KeyField(
        label=_("Seating"),
        choices=[(1, _("Every seat")), (2, _("Every second seat")), (3, _("Every third seat"))],
        required=False,
    )
    resources = PickField(label=_("With"), coerce=str, empty="–")

    def __init__(self, data: Any, *, agenda: Agenda, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        offer(self, "resources", [(name, name) for name in resource_names(agenda.now.problem)])


class BookingForm(Stored, WhenForm):
    """After a clash on some dates of a repeat, `taken` has them, and a button sends them back as `leave_out`."""

    title = forms.CharField(
        label=_("Title"), max_length=TEXT_LENGTH, help_text=_("The published timetable will show it.")
    )
    contact = forms.CharField(
        label=_("Contact"), max_length=TEXT_LENGTH, required=False, help_text=_("Only the office sees it.")
    )
    rooms = PickField(label=_("Rooms"), empty=_("This term has no rooms yet."))
    firm = forms.BooleanField(
        label=_("Firm"), required=False, help_text=_("Later allocations keep classes out of its rooms.")
    )
    leave_out = forms.Field(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, *, agenda: Agenda, booking: Booking, decides: bool, initial: dict[str, Any]) -> None:
        self.booking = booking
        self.taken: bookings.Taken | None = None
        self.skipped: frozenset[date] = frozenset()
        self.has_own_rooms, labels = False, {}
        if booking.pk:
            held, today = held_by(booking, agenda.rooms), today_in(agenda.term)
            wanted, labels = wanted_of(booking, held, today), dict(usual_rooms(held, today))
            initial = {**vars(wanted), "rooms": sorted(wanted.rooms), "people": wanted.people or None}
            self.skipped = wanted.skipped
            self.has_own_rooms = any(rooms.keys() != wanted.rooms for day, rooms in held.items() if day >= today)
        super().__init__(data, initial=initial)
        labels |= {key: f"{room.id} ({room.capacity})" for key, room in agenda.rooms.current.items()}
        offer(self, "rooms", sorted(labels.items(), key=lambda choice: natural(choice[1])))
        if not decides:
            del self.fields["firm"]

    def shown(self) -> object:
        return self.booking.pk and (self.booking.version, super().shown())

    def clean_leave_out(self) -> frozenset[date]:
        return frozenset(map(forms.DateField().clean, (self.cleaned_data["leave_out"] or "").split()))

    def store(self, by: User) -> None:
        given = dict(self.cleaned_data)
        skipped = (self.skipped | given.pop("leave_out")).intersection(self.when.every_week if given["until"] else ())
        given |= {"rooms": frozenset(given["rooms"]), "people": given["people"] or 0, "skipped": skipped}
        try:
            if self.booking.pk:
                bookings.edit(self.booking, given, by=by)
            else:
                self.booking = bookings.make(self.booking.term, Wanted(**given), by=by)
        except Refused as refusal:
            if isinstance(refusal, bookings.Taken):
                self.taken = refusal
            raise ValidationError(list(refusal.reasons)) from refusal

    @property
    def dates_to_leave_out(self) -> str:
        return " ".join(map(str, sorted({*self.cleaned_data["leave_out"], *(self.taken.dates if self.taken else ())})))


class BookingFilterForm(forms.Form):
    first = _date_field(_("From"), required=False)
    last = _date_field(_("Until"), required=False)
    state = forms.ChoiceField(label=_("State"), choices=[("", _("All")), *Booking.State.choices], required=False)


class DecisionForm(forms.Form):
    """For the buttons on a booking. `room` is in place of those asked for."""

    version = forms.IntegerField()
    reason = forms.CharField(max_length=TEXT_LENGTH, required=False)
    date = forms.DateField(required=False)
    room = forms.IntegerField(required=False)

    def given(self) -> dict[str, Any]:
        if not self.is_valid():
            raise Refused(str(_("That could not be read. Reload the page and try again.")))
        return self.cleaned_data
