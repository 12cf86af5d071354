"""Addresses that let someone set a password."""

from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from allocation.domain.accounts import new_welcome_secret


def password_link(user: User) -> str:
    """It works once, within three days."""
    return reverse(
        "choose-password", args=[urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    )


def welcome_link() -> str | None:
    secret = new_welcome_secret()
    return reverse("welcome", args=[secret]) if secret else None
