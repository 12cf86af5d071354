"""Signing in against a provider that the test starts."""

import pytest
import requests
from django.contrib.auth.models import User
from oidc_provider_mock import run_server_in_thread

from tests.web.pages import hidden_fields, put_back, text, url


@pytest.fixture
def provider(settings, monkeypatch, db):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
    with run_server_in_thread() as server:
        settings.OIDC_ISSUER = f"http://localhost:{server.server_port}"
        settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = "paas", "client secret"
        claims = {"preferred_username": "clerk", "email": "clerk@example.edu"}
        requests.put(f"{settings.OIDC_ISSUER}/users/4711", json=claims, timeout=30).raise_for_status()
        yield


def answer_of_provider(client, form, wanted="/account/"):
    asked = client.get(url("oidc"), {"next": wanted}).url
    return requests.post(asked, data=form, allow_redirects=False, timeout=30).headers["Location"]


def test_the_provider_signs_a_user_in_with_no_role_and_the_same_account_next_time(provider, client, term):
    assert "Sign in through your institution" in text(client.get(url("sign-in")))
    assert client.get(answer_of_provider(client, {"sub": "4711"})).url == "/account/"
    assert "No terms yet" in text(client.get(url("terms")))
    client.logout()
    assert client.get(answer_of_provider(client, {"sub": "4711"}, "https://elsewhere.example/")).url == "/terms/"
    assert User.objects.get(identities__subject="4711").email == "clerk@example.edu"


def test_a_denied_or_altered_answer_signs_nobody_in(provider, client):
    for form, change in (
        ({"action": "deny"}, ("", "")),
        ({"sub": "4711"}, ("state=", "state=x")),
        ({"sub": "4711"}, ("code=", "code=x")),
    ):
        page = client.get(answer_of_provider(client, form).replace(*change), follow=True)
        assert "did not work" in text(page)
    assert not User.objects.exists()


def test_a_user_who_is_switched_off_stays_out(provider, client):
    client.get(answer_of_provider(client, {"sub": "4711"}))
    client.logout()
    User.objects.update(is_active=False)
    assert "switched off" in text(client.get(answer_of_provider(client, {"sub": "4711"}), follow=True))


def test_what_was_typed_waits_through_signing_in_at_the_provider(provider, client):
    client.get(answer_of_provider(client, {"sub": "4711"}))
    typed = {**hidden_fields(client.get(url("account"))), "name": "Nightly export"}
    client.logout()
    client.post(url("account"), typed)
    assert put_back(client.get(answer_of_provider(client, {"sub": "4711"}), follow=True)) == {"name": [typed["name"]]}
