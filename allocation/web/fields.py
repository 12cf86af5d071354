"""Form fields for times, weeks and picking from long lists."""

import re
from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.forms.renderers import TemplatesSetting
from django.utils.formats import get_format
from django.utils.functional import lazy
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from allocation.formats.campus.positions import Position, read_position
from allocation.formats.errors import Unreadable
from allocation.models.limits import MAX_WEEK
from solvers.clock_face import has_twelve_hours, time_shown
from solvers.times import MINUTES_PER_DAY, day_name, week_ranges

Choices = list[tuple[int, str]]
_LAST_NIGHT_HOUR = 6


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def day_choices() -> Choices:
    return [(day, day_name(day)) for day in range(7)]


def read_clock(text: str) -> int:
    found = re.fullmatch(r"([0-9]{1,2}?)\s*[:h.]?\s*([0-5][0-9])?\s*(?:([ap])\.?(?:\s?m\.?)?)?", text.strip().lower())
    if found:
        hour, minute = int(found[1]), int(found[2] or 0)
        if found[3] and 1 <= hour <= 12:
            return (hour % 12 + 12 * (found[3] == "p")) * 60 + minute
        # Student systems write 02:00PM, so a leading zero is no sign of the 24-hour clock at an hour of the night.
        if has_twelve_hours() and hour and (len(found[1]) == 1 or hour <= _LAST_NIGHT_HOUR):
            raise ValidationError(
                _("Is “%(text)s” in the morning or later? Add AM or PM."), params={"text": text.strip()}
            )
        if not found[3] and hour * 60 + minute <= MINUTES_PER_DAY:
            return hour * 60 + minute
    facts = {"text": text, "example": time_shown(14 * 60 + 20)}
    raise ValidationError(_("Cannot read “%(text)s”. Write a time such as %(example)s."), params=facts)


def read_end(text: str) -> int:
    """12:00 AM is then the midnight that ends the day."""
    return read_clock(text) or (MINUTES_PER_DAY if "a" in text.lower() else 0)


def _as_typed(minutes: int) -> str:
    return time_shown(minutes).replace("\xa0", " ")


class ClockField(forms.Field):
    def __init__(self, *, suggestions: str = "", is_end: bool = False, **options: Any) -> None:
        self.read = read_end if is_end else read_clock
        placeholder = lazy(lambda: "h:mm PM" if has_twelve_hours() else "hh:mm", str)()
        attributes = {"class": "clock", "placeholder": placeholder, "autocomplete": "off", "list": suggestions or False}
        super().__init__(widget=forms.TextInput(attributes), **options)

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, str) and re.fullmatch(r"([01][0-9]|2[0-3]):[0-5][0-9]|24:00", value):
            value = int(value[:2]) * 60 + int(value[3:])  # As an address gives it.
        return _as_typed(value) if isinstance(value, int) else value

    def to_python(self, value: Any) -> int | None:
        return self.read(value) if value and value.strip() else None


class AmountField(forms.FloatField):
    """Pages in Portuguese print two thousand as 2.000, which a browser sends on as it is."""

    def to_python(self, value: Any) -> Any:
        if re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", str(value)) and get_format("THOUSAND_SEPARATOR") == ".":
            raise ValidationError(_("Write thousands without a point, as in 2000."))
        return super().to_python(value)


class PositionField(forms.Field):
    widget = forms.TextInput({"class": "position", "autocomplete": "off", "spellcheck": "false"})

    def prepare_value(self, value: Any) -> Any:
        return str(value) if isinstance(value, Position) else value

    def to_python(self, value: Any) -> Position | None:
        try:
            return read_position(value) if value and value.strip() else None
        except Unreadable as error:
            raise ValidationError(str(capfirst(str(error)))) from error


class WeeksField(forms.Field):
    def prepare_value(self, value: Any) -> Any:
        return week_ranges(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[int] | None:
        if (value or "").strip().casefold() == _("All").casefold():
            return None
        weeks: set[int] = set()
        for part in re.sub(r"\s*[-–]\s*", "-", value or "").replace(",", " ").replace(";", " ").split():
            found = re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3}))?", part)
            if not found or not int(found[1]) <= int(found[2] or found[1]) <= MAX_WEEK:
                message = _("Cannot read “%(text)s”. Write week numbers up to %(most)s, as in 1-7, 9.")
                raise ValidationError(message, params={"text": part, "most": MAX_WEEK})
            weeks.update(range(int(found[1]), int(found[2] or found[1]) + 1))
        return sorted(weeks) or None


class SlotsField(forms.Field):
    widget = forms.Textarea({"rows": 15, "class": "slots"})

    def prepare_value(self, value: Any) -> Any:
        return (
            "\n".join(f"{_as_typed(start)}-{_as_typed(end)}" for start, end in value)
            if isinstance(value, list)
            else value
        )

    def to_python(self, value: Any) -> list[list[int]]:
        slots = []
        for line in filter(str.strip, (value or "").splitlines()):
            if len(times := re.split("[-–/]", line)) != 2:
                raise ValidationError(
                    _("Cannot read “%(text)s”. Write a slot such as 07:30-08:20."), params={"text": line}
                )
            slots.append([read_clock(times[0]), read_end(times[1])])
        return slots


class Picker(forms.CheckboxSelectMultiple):
    """Tick boxes that gain a search box when there are many."""

    template_name = "forms/picker.html"

    def __init__(self, empty: Any = "") -> None:
        super().__init__()
        self.empty = empty

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        ticked = set(self.format_value(value) or ())
        options = [(key, label, str(key) in ticked) for key, label in self.choices]
        if len(options) > 12:
            options.sort(key=lambda option: not option[2])
        return {"name": name, "options": options, "empty": self.empty}


class PickField(forms.TypedMultipleChoiceField):
    """Several rows, by key. Choices are given as a list, so that a form repeated on a page costs no queries."""

    def __init__(self, *, empty: Any = "", coerce: Any = int, **options: Any) -> None:
        super().__init__(coerce=coerce, required=False, widget=Picker(empty), **options)


class KeyField(forms.TypedChoiceField):
    """One row or none, by key."""

    def __init__(self, **options: Any) -> None:
        super().__init__(coerce=int, empty_value=None, **options)


def offer(form: forms.BaseForm, name: str, choices: Iterable[tuple[Any, str]], blank: str | None = None) -> None:
    field: Any = form.fields[name]
    field.choices = [*([] if blank is None else [("", blank)]), *choices]
