"""The first account, password links and API tokens."""

import hashlib
import secrets
from collections.abc import Mapping
from contextlib import suppress
from datetime import timedelta
from functools import partial

from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import OperationalError, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from allocation.domain.calendar.feed_addresses import end_lapsed
from allocation.domain.errors import Refused
from allocation.domain.waiting import unless_busy, write_when_free
from allocation.models import ApiToken, ExternalIdentity, WelcomeLink


def _digest(secret: str) -> str:
    """The secrets are long and random, so a fast hash is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _has_administrator() -> bool:
    return User.objects.filter(is_superuser=True, is_active=True).exists()


def welcome_link() -> str | None:
    """The address of a link that creates the first account, while the site has no administrator."""
    if _has_administrator():
        return None
    secret = secrets.token_urlsafe(24)
    WelcomeLink.objects.create(digest=_digest(secret))
    return reverse("welcome", args=[secret])


def is_welcome(secret: str) -> bool:
    return WelcomeLink.objects.filter(digest=_digest(secret)).exists() and not _has_administrator()


@transaction.atomic
def create_first_account(secret: str, user: User) -> None:
    links = list(WelcomeLink.objects.select_for_update().order_by("id").values_list("digest", flat=True))
    if _digest(secret) not in links or _has_administrator():
        raise Refused(_("This link has already been used."))
    WelcomeLink.objects.all().delete()
    user.is_superuser = user.is_staff = True
    user.save()


def save_user(user: User, *, by: User) -> None:
    if user.pk == by.pk and not (user.is_active and user.is_superuser):
        raise Refused(_("You cannot take away your own access. Ask another site administrator."))
    if not user.password:
        user.set_unusable_password()
    # Only what has changed: a provider's name for someone need not be one that could be typed here.
    stored: Mapping[str, object] = User.objects.filter(pk=user.pk).values().first() or {}
    user.clean_fields(exclude=[name for name, value in stored.items() if getattr(user, name) == value])
    is_renamed = user.username != stored.get("username")
    if is_renamed and User.objects.filter(username__iexact=user.username).exclude(pk=user.pk).exists():
        raise ValidationError({"username": _("Someone already has this username.")})
    user.save()
    end_lapsed(user)


def password_link(user: User) -> str:
    """The address at which the user chooses a password. It works once, within three days."""
    who = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("choose-password", args=[who, default_token_generator.make_token(user)])


def create_token(user: User, name: str) -> tuple[ApiToken, str]:
    """The token and its secret, which cannot be shown again."""
    secret = f"paas_{secrets.token_urlsafe(32)}"
    return ApiToken.objects.create(user=user, name=name, digest=_digest(secret)), secret


def token_for(secret: str) -> ApiToken | None:
    token = ApiToken.objects.select_related("user").filter(digest=_digest(secret), user__is_active=True).first()
    now = timezone.now()
    if token and (token.last_used_at is None or now - token.last_used_at > timedelta(minutes=1)):
        # On a full disk, data must still be readable.
        with suppress(OperationalError), unless_busy():
            ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def note_sign_in(user: User, **_signal: object) -> None:
    """In place of Django's own receiver, which would make signing in wait for another writer."""
    user.last_login = timezone.now()
    write_when_free(partial(User.objects.filter(pk=user.pk).update, last_login=user.last_login))


def user_from_provider(issuer: str, subject: str, *, username: str, name: str, email: str) -> User:
    """The account of someone whom the provider vouches for. A new one has no role in any term.

    It is never matched to an existing account by name or email, since a provider may let people choose those.
    """
    if identity := ExternalIdentity.objects.filter(issuer=issuer, subject=subject).first():
        return identity.user
    return _new_from_provider(issuer, subject, *map(_printable, (username, name, email)))


@transaction.atomic
def _new_from_provider(issuer: str, subject: str, username: str, name: str, email: str) -> User:
    # Again, now that it is our turn to write.
    if identity := ExternalIdentity.objects.filter(issuer=issuer, subject=subject).first():
        return identity.user
    wanted = free = User.normalize_username(username or email or subject)[:140].strip()
    suffix = 1
    while User.objects.filter(username__iexact=free).exists():
        suffix += 1
        free = f"{wanted}-{suffix}"
    user = User.objects.create_user(free, email=email if _is_email(email) else "", first_name=name[:150])
    ExternalIdentity.objects.create(user=user, issuer=issuer, subject=subject)
    return user


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, " ".join(text.split()))).strip()


def _is_email(text: str) -> bool:
    try:
        validate_email(text)
    except ValidationError:
        return False
    return len(text) <= 254
