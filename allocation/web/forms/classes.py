import math
from dataclasses import replace

from django import forms
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from allocation import models
from allocation.domain.data import catalog
from allocation.domain.data.series import TypedSeries, keys_for, meeting_series
from allocation.formats.attributes import CLASS_COLUMNS
from allocation.models.limits import CODE_LENGTH, validate_amount
from allocation.web.fields import AmountField, KeyField, PickField, offer
from allocation.web.forms.base import ItemForm, RowForm, keys_of
from allocation.web.forms.days import DaysRow, KeysField, series_shown
from allocation.web.forms.rooms import NO_RESOURCES
from solvers.cost import tidy


class MeetingRow(DaysRow):
    key = KeysField()
    pinned_room = KeyField(label=_("Pinned room"), required=False)
    elsewhere = forms.CharField(
        label=_("Held elsewhere"),
        required=False,
        max_length=CODE_LENGTH,
        widget=forms.TextInput({"placeholder": _("A place such as a hospital. The meeting then needs no room.")}),
    )
    needs = PickField(label=_("Needs"), empty=NO_RESOURCES)
    forbidden_rooms = PickField(label=_("Forbidden rooms"), empty="–")

    is_in_term = True

    def prepare(self) -> None:
        offer(self, "pinned_room", self.choices.rooms, blank=str(_("Not pinned")))
        offer(self, "needs", self.choices.resources)
        offer(self, "forbidden_rooms", self.choices.rooms)

    def draft(self) -> catalog.MeetingDraft:
        """That of its first day."""
        given = {name: self.cleaned_data[name] for name in ("needs", "pinned_room", "forbidden_rooms", "elsewhere")}
        return catalog.MeetingDraft(self.time, next(iter(self.cleaned_data["key"]), None), **given)


def _meetings_shown(series: list[models.Meeting]) -> dict[str, object]:
    return {
        **series_shown([meeting.time for meeting in series]),
        "key": [meeting.pk for meeting in series],
        "pinned_room": series[0].pinned_room_id,
        "elsewhere": series[0].elsewhere,
        "needs": keys_of(series[0].needs),
        "forbidden_rooms": keys_of(series[0].forbidden_rooms),
    }


class ClassForm(ItemForm):
    instructors = forms.CharField(
        label=_("Instructors"), required=False, help_text=_("One on each line."), widget=forms.Textarea({"rows": 2})
    )
    profiles = PickField(
        label=_("Profiles"),
        help_text=_("The groups of students who take this class."),
        empty=_("This term has no profiles yet. Add them under Classes, Profiles."),
    )

    placed_by_hand = ("code", "name", "enrolled")

    class Meta:
        model = models.CourseClass
        fields = ("code", *CLASS_COLUMNS)

    def prepare(self) -> None:
        klass = self.instance
        offer(self, "profiles", self.choices.profiles)
        self.start_with_keys("profiles")
        if not klass.pk:
            self.make_rows(MeetingRow, "meetings", [], extra=1)
            return
        self.initial["instructors"] = "\n".join(klass.instructors.values_list("name", flat=True))
        if not klass.joined_to_id:
            series = meeting_series(klass.meetings.prefetch_related("needs", "forbidden_rooms"))
            self.make_rows(MeetingRow, "meetings", list(map(_meetings_shown, series)))

    def clean_instructors(self) -> list[str]:
        names = [line.strip() for line in self.cleaned_data["instructors"].splitlines() if line.strip()]
        if any(len(name) > CODE_LENGTH for name in names):
            raise ValidationError(_("A name may have at most %(most)s characters."), params={"most": CODE_LENGTH})
        return names

    def store(self, by: User) -> None:
        catalog.save_class(
            self.instance,
            by=by,
            profiles=self.cleaned_data["profiles"],
            instructors=self.cleaned_data["instructors"],
            meetings=None if self.rows is None else self._drafts(),
        )

    def _drafts(self) -> list[catalog.MeetingDraft]:
        """Meetings keep their order, since files number them by it. New ones come last."""
        rows = self.kept_rows()
        stored = {meeting.pk: meeting.time for meeting in self.instance.meetings.all()} if self.instance.pk else {}
        keys = keys_for([TypedSeries(row.cleaned_data["key"], row.times) for row in rows], stored)
        drafts = [
            replace(row.draft(), time=time, key=key, number=number)
            for number, (row, own) in enumerate(zip(rows, keys, strict=True), 1)
            for time, key in zip(row.times, own, strict=True)
        ]
        order: dict[int | None, int] = {key: at for at, key in enumerate(stored)}
        return sorted(drafts, key=lambda draft: order.get(draft.key, math.inf))


class PreferenceRow(RowForm):
    room = KeyField(label=_("Room"))
    penalty = AmountField(label=_("Penalty"), validators=[validate_amount], widget=forms.NumberInput({"min": 0}))

    def prepare(self) -> None:
        offer(self, "room", self.choices.rooms, blank="")


class ProfileForm(ItemForm):
    class Meta:
        model = models.Profile
        fields = ("name",)

    def prepare(self) -> None:
        stored = self.instance.preferences.values_list("room", "penalty") if self.instance.pk else ()
        self.make_rows(
            PreferenceRow, "preferences", [{"room": room, "penalty": tidy(penalty)} for room, penalty in stored]
        )

    def store(self, by: User) -> None:
        rows = [row.cleaned_data for row in self.kept_rows()]
        catalog.save_profile(self.instance, [(row["room"], row["penalty"]) for row in rows], by=by)
