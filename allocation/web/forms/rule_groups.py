from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from allocation import models
from allocation.domain.data import rule_groups
from allocation.models.limits import CODE_LENGTH
from allocation.web.forms.base import Stored


class RenameGroupForm(Stored, forms.Form):
    old = forms.ChoiceField()
    new = forms.CharField(label=_("New name"), max_length=CODE_LENGTH)
    merge = forms.BooleanField(
        label=_("Merge the two if the new name is in use"),
        required=False,
        help_text=_("The rules of each then apply to both."),
    )

    def __init__(self, data: Any = None, *, term: models.Term, group: str) -> None:
        super().__init__(data)
        self.term, self.group, self.names = term, group, rule_groups.names_of(term, group)
        choices = [(name, name) for name in ("", *self.names)]
        self.fields["old"] = forms.ChoiceField(label=_("Present name"), choices=choices)

    def store(self, by: User) -> None:
        self.renamed = rule_groups.rename_group(self.term, self.group, by=by, **self.cleaned_data)
