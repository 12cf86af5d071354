"""Signing in against a provider that the test starts."""

import runpy

import pytest
import requests
from django.conf import settings as django_settings
from django.contrib.auth.models import User
from django.core.exceptions import ImproperlyConfigured
from oidc_provider_mock import run_server_in_thread
from oidc_provider_mock._app import OpenIDCode

from tests.needs import ROOT
from tests.web.pages import hidden_fields, put_back, submit, text, url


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


def signs_in(client, subject, **claims):
    client.logout()
    requests.put(f"{django_settings.OIDC_ISSUER}/users/{subject}", json=claims, timeout=30).raise_for_status()
    return client.get(answer_of_provider(client, {"sub": subject})).url == "/account/"


@pytest.mark.parametrize("name", ["a.o'b@example.edu", " Ana da Silva\0", "CAMPUS\\ana"])
def test_a_user_can_be_switched_off_whatever_the_provider_calls_them(provider, client, admin_client, name):
    assert signs_in(client, "5", preferred_username=name, email="not an address")
    person = User.objects.get(identities__subject="5")
    assert f"Saved {person}." in text(submit(admin_client, url("user-edit", person), is_active=[]), "body")
    assert not signs_in(client, "5")
    address = f"/api/v1/users/{person.pk}/"
    assert admin_client.patch(address, {"is_active": True}, "application/json").json()["username"] == name.strip(" \0")
    assert signs_in(client, "5")
    assert admin_client.patch(address, {"username": "two words"}, "application/json").status_code == 400
    assert "valid username" in text(submit(admin_client, url("user-edit", person), username="two words"))


def test_only_the_listed_domains_get_an_account(provider, client, settings):
    settings.OIDC_ALLOWED_DOMAINS = ["Example.edu"]
    for claims in (
        {"email": "a@notexample.edu"},
        {"email": "a@students.example.edu"},
        {"email": "example.edu"},
        {"email": "a@example.edu", "email_verified": False},
        {"preferred_username": "a@example.edu"},
    ):
        assert not signs_in(client, "5", **claims)
    assert "is not among those that may use PAAS" in text(client.get(url("sign-in")))
    assert not User.objects.exists()
    assert signs_in(client, "5", email="a@EXAMPLE.edu", email_verified=True)


def test_groups_are_checked_at_every_sign_in(provider, client, settings):
    settings.OIDC_ALLOWED_GROUPS, settings.OIDC_GROUPS_CLAIM = ["Room office", "deans"], "roles"
    assert signs_in(client, "5", roles=["staff", "Room office"])
    assert signs_in(client, "5", roles="deans")
    assert not signs_in(client, "5", roles="subdeans", groups=["deans"])
    settings.OIDC_ALLOWED_DOMAINS = ["example.edu"]
    assert not signs_in(client, "5", roles=["deans"], email="a@example.org")


def test_claims_that_the_token_lacks_are_asked_for(provider, client, settings, monkeypatch):
    monkeypatch.setattr(OpenIDCode, "generate_user_info", lambda _self, user, _scope: {"sub": user.sub})
    settings.OIDC_ALLOWED_DOMAINS = ["example.edu"]
    assert signs_in(client, "5", email="a@example.edu")


@pytest.mark.parametrize("tenant", ["common", "Organizations"])
def test_an_issuer_for_many_entra_tenants_is_refused_at_start_up(monkeypatch, tenant):
    """Only the settings are read, and nothing is contacted."""
    for name in ("OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET"):
        monkeypatch.setenv(name, "x")
    monkeypatch.setenv("OIDC_ISSUER", f"https://login.microsoftonline.com/{tenant}/v2.0")
    with pytest.raises(ImproperlyConfigured, match="your tenant's ID"):
        runpy.run_path(ROOT / "paas_site/settings.py")
    monkeypatch.setenv("OIDC_ISSUER", f"https://id.example.edu/{tenant}")
    assert runpy.run_path(ROOT / "paas_site/settings.py")["OIDC_ISSUER"].endswith(tenant)
