from typing import Any

from django import forms
from django.contrib.auth.forms import UserCreationForm, UsernameField
from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from allocation.models import ApiToken


class FirstAccountForm(UserCreationForm):
    class Meta:
        model = User
        fields = ("username",)
        help_texts = {"username": ""}


class UserForm(forms.ModelForm):
    # Not the model's field, which would refuse a provider's name even unchanged. `save_user` checks a new one.
    username = UsernameField(label=_("Username"), max_length=150)
    field_order = ["username"]

    class Meta:
        model = User
        fields = ("first_name", "last_name", "email", "is_active", "is_staff", "is_superuser")
        labels = {
            "is_active": _("May sign in"),
            "is_staff": _("May create terms"),
            "is_superuser": _("Site administrator"),
        }
        help_texts = {
            "is_active": _("Untick this when someone leaves. Their name stays in the history."),
            "is_staff": "",
            "is_superuser": _("Manages users, and administers every term."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["username"] = self.instance.username

    def clean_username(self) -> str:
        self.instance.username = self.cleaned_data["username"]
        return self.instance.username


class TokenForm(forms.ModelForm):
    class Meta:
        model = ApiToken
        fields = ("name",)
        labels = {"name": _("What is it for?")}
