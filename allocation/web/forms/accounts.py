from django import forms
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from allocation.models import ApiToken


class FirstAccountForm(UserCreationForm):
    class Meta:
        model = User
        fields = ("username",)
        help_texts = {"username": ""}


class UserForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ("username", "first_name", "last_name", "email", "is_active", "is_staff", "is_superuser")
        labels = {
            "is_active": _("May sign in"),
            "is_staff": _("May create terms"),
            "is_superuser": _("Site administrator"),
        }
        help_texts = {
            "username": "",
            "is_active": _("Untick this when someone leaves. Their name stays in the history."),
            "is_staff": "",
            "is_superuser": _("Manages users, and administers every term."),
        }


class TokenForm(forms.ModelForm):
    class Meta:
        model = ApiToken
        fields = ("name",)
        labels = {"name": _("What is it for?")}
