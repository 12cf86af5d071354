import re
from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from allocation.domain.names import plain
from allocation.domain.reporting.targets import Pattern, Targets, set_targets, targets_of
from allocation.formats.limits import MOST_HOURS, MOST_PATTERNS
from allocation.models import Term
from allocation.web.fields import ClockField, PickField, day_choices, read_clock, read_end
from allocation.web.forms.base import Stored
from solvers.times import day_name

_HALF_DAY = 12 * 60
_EXAMPLE = Pattern((0, 2, 4), 14 * 60, 14 * 60 + 50)
_DAY_LETTERS = {"m": 0, "t": 1, "tu": 1, "w": 2, "r": 3, "th": 3, "f": 4, "sa": 5, "su": 6}
_LETTER = "tu|th|sa|su|[mtwrf]"


def _days_in(word: str) -> list[int]:
    """The start of a day's name, in the page's language or in English; or letters as in MWF and TTh."""
    for language in (translation.get_language(), "en"):
        with translation.override(language):
            if len(word) > 2 and (days := [day for day in range(7) if plain(day_name(day)).startswith(word)]):
                return days
    if not re.fullmatch(f"(?:{_LETTER})+", word):
        raise ValueError(word)
    return [_DAY_LETTERS[letter] for letter in re.findall(_LETTER, word)]


def _read_pattern(line: str) -> Pattern:
    # Days are listed one by one: a dash between two of them does not match.
    if not (found := re.fullmatch(r"([a-z ,/.]+)([0-9][^-–]*)[-–]([^-–]+)", plain(line).strip())):
        raise ValueError(line)
    days = {day for word in re.findall("[a-z]+", found[1]) for day in _days_in(word)}
    end = read_end(found[3])
    if re.search("[ap]", found[3]) and not re.search("[ap]", found[2]):
        # As in 2:00-3:20 PM: the last such time before the end.
        start = end - (end - read_clock(f"{found[2]} am")) % _HALF_DAY
    else:
        start = read_clock(found[2])
    if not days or not 0 <= start < end:
        raise ValueError(line)
    return Pattern(tuple(sorted(days)), start, end)


class PatternsField(forms.Field):
    widget = forms.Textarea({"rows": 8})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(map(str, value)) if isinstance(value, tuple) else value

    def to_python(self, value: Any) -> tuple[Pattern, ...]:
        patterns = []
        for line in filter(str.strip, (value or "").splitlines()):
            try:
                patterns.append(_read_pattern(line[:200]))
            except ValueError as error:
                message = _("Cannot read “%(text)s”. Write each day, a start and a later end, as in %(example)s.")
                raise ValidationError(message, params={"text": line[:200], "example": _EXAMPLE}) from error
        if len(patterns) > MOST_PATTERNS:
            raise ValidationError(_("List at most %(most)s patterns."), params={"most": MOST_PATTERNS})
        return tuple(dict.fromkeys(patterns))


class TargetsForm(Stored, forms.Form):
    hours = forms.FloatField(label=_("Hours a week"), min_value=1, max_value=MOST_HOURS)
    fill = forms.IntegerField(label=_("Seat fill, in per cent"), min_value=1, max_value=100)
    days = PickField(label=_("Days"), choices=day_choices)
    start = ClockField(label=_("Start"))
    end = ClockField(label=_("End"), is_end=True)
    patterns = PatternsField(label=_("Days and hours"), required=False)

    def __init__(self, data: Any = None, *, term: Term) -> None:
        self.term, held = term, targets_of(term)
        prime = {"days": list(held.prime_time.days), "start": held.prime_time.start, "end": held.prime_time.end}
        super().__init__(
            data, initial={"hours": f"{held.hours:g}", "fill": held.fill, "patterns": held.patterns, **prime}
        )
        self.fields["patterns"].help_text = _(
            "One on each line, as in %(example)s. A class may use only some of a pattern's days. "
            "With none, the slots stand in, or the commonest times if classes do not keep to the slots."
        ) % {"example": _EXAMPLE}

    def shown(self) -> object:
        """Not the patterns' text, which depends on the language and the clock."""
        return self.term.report_targets

    def clean(self) -> None:
        if not self.cleaned_data.get("days"):
            self.add_error("days", _("Choose at least one day."))
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start is not None and end is not None and end <= start:
            self.add_error("end", _("The end must come after the start."))

    def store(self, by: User) -> None:
        given = self.cleaned_data
        set_targets(self.term, Targets(given["hours"], given["fill"], Pattern.of(given), given["patterns"]), by=by)
