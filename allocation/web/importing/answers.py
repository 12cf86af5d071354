"""The form of questions, missing enrolments and names to merge."""

import hashlib
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from allocation.domain.importing.planning import Plan
from allocation.formats import limits
from allocation.formats.reading import Mapping
from allocation.formats.sheets.rows.duplicates import Duplicate
from allocation.formats.sheets.rows.report import Question

_MOST_RADIOS = 5
_MOST_ENROLMENTS = 300


def digest(*names: str) -> str:
    """A field's name that stays with its question when others come and go."""
    return hashlib.sha256(repr(names).encode()).hexdigest()[:12]


class AnswersForm(forms.Form):
    def __init__(self, plan: Plan, data: Any = None) -> None:
        super().__init__(data, label_suffix="")
        self.mapping, reading = plan.mapping, plan.reading
        in_order = sorted(reading.questions, key=lambda question: question.answer is not None)
        self.questions = {f"answer-{digest(question.key)}": question for question in in_order}
        for name, question in self.questions.items():
            self.fields[name] = _field(question)
        codes = dict.fromkeys([*reading.lacking_enrolment[:_MOST_ENROLMENTS], *self.mapping.enrolments])
        self.classes = {f"students-{digest(code)}": code for code in codes}
        for name, code in self.classes.items():
            title = reading.patch.classes.get(code, {}).get("name", "")
            self.fields[name] = forms.IntegerField(
                label=code,
                help_text=title,
                initial=self.mapping.enrolments.get(code),
                required=False,
                min_value=0,
                max_value=limits.PEOPLE,
            )
        merged = [
            Duplicate(kind, name, keep) for kind, names in self.mapping.merge.items() for name, keep in names.items()
        ]
        self.pairs = {f"merge-{digest(pair.kind, pair.name)}": pair for pair in (*plan.duplicates, *merged)}
        for name, pair in self.pairs.items():
            label = _("Read “%(name)s” as “%(keep)s”") % {"name": pair.name, "keep": pair.keep}
            self.fields[name] = forms.BooleanField(
                label=label, help_text=_kind(pair.kind), initial=pair in merged, required=False
            )

    def asked(self) -> list[tuple[Question, forms.BoundField]]:
        return [(question, self[name]) for name, question in self.questions.items()]

    def enrolments(self) -> list[forms.BoundField]:
        return [self[name] for name in self.classes]

    def merges(self) -> list[forms.BoundField]:
        return [self[name] for name in self.pairs]

    def answered(self) -> Mapping:
        """An assumption left as it was is not recorded, so that it is made afresh for other files."""
        answers, typed = dict(self.mapping.answers), self.cleaned_data
        for name, question in self.questions.items():
            if name in self.data and not (question.assumed and typed[name] == question.answer):
                answers[question.key] = typed[name]
        merge: dict[str, dict[str, str]] = {}
        for name, pair in self.pairs.items():
            if typed[name]:
                merge.setdefault(pair.kind, {})[pair.name] = pair.keep
        return replace(
            self.mapping,
            answers={key: answer for key, answer in answers.items() if answer},
            enrolments={code: typed[name] for name, code in self.classes.items() if typed[name] is not None},
            merge=merge,
        )


def _field(question: Question) -> forms.Field:
    common: dict[str, Any] = {"label": question.text, "initial": question.answer, "required": False}
    choices = list(question.choices.items())
    if not choices:
        long = len(question.answer or "") > 40 or question.key in ("shifts", "periods", "time_codes")
        return forms.CharField(max_length=2000, widget=forms.Textarea({"rows": 3}) if long else None, **common)
    if len(choices) > _MOST_RADIOS:
        return forms.ChoiceField(choices=choices if question.answer else [("", ""), *choices], **common)
    return forms.ChoiceField(choices=choices, widget=forms.RadioSelect, **common)


def _kind(kind: str) -> str:
    return {
        "profiles": _("Profile"),
        "instructors": _("Instructor"),
        "resources": _("Resource"),
        "buildings": _("Building"),
    }[kind]
