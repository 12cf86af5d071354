"""Signing in through an OpenID Connect provider. Authlib checks state, nonce, signature, issuer and audience."""

import logging
from typing import Any

from authlib.integrations.django_client import OAuth
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from allocation.domain.accounts import user_from_provider
from allocation.web.accounts import PASSWORD_BACKEND

logger = logging.getLogger(__name__)


def _provider() -> Any:
    if not settings.OIDC_ISSUER:
        raise Http404
    return OAuth().register(
        "provider",
        client_id=settings.OIDC_CLIENT_ID,
        client_secret=settings.OIDC_CLIENT_SECRET,
        server_metadata_url=f"{settings.OIDC_ISSUER.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": " ".join(("openid", "profile", "email", *settings.OIDC_EXTRA_SCOPES)),
            "code_challenge_method": "S256",
            "default_timeout": 10,
        },
    )


def begin(request: HttpRequest) -> HttpResponse:
    provider, wanted = _provider(), request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
    request.session["after_sign_in"] = wanted if is_ours else reverse("terms")
    try:
        return provider.authorize_redirect(request, request.build_absolute_uri(reverse("oidc-callback")))
    except Exception as error:  # Authlib, its JOSE library and requests share no base class.
        return _failed(request, error)


def callback(request: HttpRequest) -> HttpResponse:
    provider = _provider()
    try:
        claims = _claims(provider, provider.authorize_access_token(request))
    except Exception as error:  # As above.
        return _failed(request, error)
    if reason := _why_not_admitted(claims):
        logger.warning("OpenID Connect sign-in of %.200r refused: %s", claims.get("email") or claims["sub"], reason)
        messages.error(
            request,
            _("That account is not among those that may use PAAS. Ask a site administrator."),
        )
        return redirect("sign-in")
    user = user_from_provider(
        claims["iss"],
        claims["sub"],
        username=claims.get("preferred_username") or "",
        name=claims.get("name") or "",
        email=claims.get("email") or "",
    )
    if not user.is_active:
        messages.error(request, _("Your account has been switched off. Ask a site administrator."))
        return redirect("sign-in")
    destination = request.session.pop("after_sign_in", "terms")
    login(request, user, PASSWORD_BACKEND)
    return redirect(destination)


def _claims(provider: Any, token: dict[str, Any]) -> dict[str, Any]:
    """Some providers put little in the token, and tell the rest when asked."""
    claims = dict(token["userinfo"])
    lacks_email = settings.OIDC_ALLOWED_DOMAINS and "email" not in claims
    lacks_groups = settings.OIDC_ALLOWED_GROUPS and settings.OIDC_GROUPS_CLAIM not in claims
    if (lacks_email or lacks_groups) and "userinfo_endpoint" in provider.load_server_metadata():
        more = provider.userinfo(token=token)
        if more.get("sub") == claims["sub"]:
            return {**more, **claims}
    return claims


def _why_not_admitted(claims: dict[str, Any]) -> str:
    """For the log. Each list that is set must be met."""
    if domains := {domain.lower() for domain in settings.OIDC_ALLOWED_DOMAINS}:
        mailbox, _at, domain = str(claims.get("email") or "").rpartition("@")
        if not mailbox:
            return "the provider gave no email address"
        if domain.lower() not in domains:
            return "the address is not in OIDC_ALLOWED_DOMAINS"
        # Entra and many universities' providers never send this claim. Some send it as text.
        if str(claims.get("email_verified", True)).lower() != "true":
            return "the provider has not verified the address"
    if settings.OIDC_ALLOWED_GROUPS:
        if (given := claims.get(settings.OIDC_GROUPS_CLAIM)) is None:
            return f'the provider gave no claim "{settings.OIDC_GROUPS_CLAIM}"'
        groups = given if isinstance(given, list) else [given]
        if not any(str(group) in settings.OIDC_ALLOWED_GROUPS for group in groups):
            return "none of the user's groups is in OIDC_ALLOWED_GROUPS"
    return ""


def _failed(request: HttpRequest, error: Exception) -> HttpResponse:
    logger.warning("OpenID Connect sign-in failed: %s: %.200r", type(error).__name__, str(error))
    messages.error(
        request, _("Signing in through your institution did not work. Try again, or ask a site administrator.")
    )
    return redirect("sign-in")
