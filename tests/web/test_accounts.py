import logging

import pytest
from django.contrib.auth.models import User
from django.test import Client

from allocation.domain import accounts
from allocation.domain.accounts import welcome_link
from allocation.models import ApiToken, Role, WelcomeLink
from paas_site.logs import Redacting
from tests.web.pages import submit, text, url

PASSWORD = "a long test passphrase"


@pytest.fixture
def administrator(db):
    client = Client()
    client.force_login(User.objects.create_superuser("root"))
    return client


def sign_in(username, password):
    return Client().post(url("sign-in"), {"username": username, "password": password})


def test_the_welcome_link_works_once_and_is_stored_hashed(db, client):
    link, spare = welcome_link(), welcome_link()
    assert not WelcomeLink.objects.filter(digest=link.split("/")[2]).exists()
    assert client.get(url("welcome", "guess")).status_code == 404
    assert "too short" in text(submit(client, link, username="first", password1="abc", password2="abc"))
    assert "No terms yet" in text(submit(client, link, username="first", password1=PASSWORD, password2=PASSWORD))
    for used in (link, spare):
        assert (
            Client().post(used, {"username": "second", "password1": PASSWORD, "password2": PASSWORD}).status_code == 404
        )
    assert (User.objects.get().is_superuser, welcome_link()) == (True, None)


def test_guessing_is_cut_off_and_a_password_link_lets_the_user_back_in(administrator):
    person = User.objects.create_user("clerk", password=PASSWORD)
    assert [sign_in("clerk", "wrong").status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    assert "Too many attempts" in text(sign_in("clerk", PASSWORD))
    link, browser = text(administrator.post(url("user-password", person)), "#secret"), Client()
    submit(browser, browser.get(link).url, new_password1="another passphrase", new_password2="another passphrase")
    assert sign_in("clerk", "another passphrase").status_code == 302
    assert "has been used" in text(Client().get(link, follow=True))


def test_a_new_user_has_no_password_and_no_terms(administrator, term):
    assert "/reset/" in text(submit(administrator, url("user-add"), username="clerk"), "#secret")
    person = User.objects.get(username="clerk")
    assert not (person.has_usable_password() or person.is_staff or person.membership_set.exists())
    administrator.post(url("members", term), {"username": "Clerk", "role": Role.VIEWER})
    assert person.membership_set.get().role == Role.VIEWER


def test_nobody_locks_themselves_out(administrator, signed_in, term):
    page = submit(administrator, url("user-edit", User.objects.get(username="root")), is_superuser=[])
    assert "cannot take away your own access" in text(page)
    page = signed_in.post(url("members", term), {"username": "scheduler", "role": Role.VIEWER}, follow=True)
    assert "A term needs an administrator" in text(page)


def test_a_token_is_shown_once_stored_hashed_and_revoked(signed_in, user):
    secret = text(signed_in.post(url("account"), {"name": "nightly"}), "#secret")
    assert accounts.token_for(secret).user == user
    assert secret not in str(ApiToken.objects.values().get()) + text(signed_in.get(url("account")))
    signed_in.post(url("revoke-token", ApiToken.objects.get()))
    assert accounts.token_for(secret) is None


def test_a_provider_cannot_claim_a_local_account(user):
    first, again = (
        accounts.user_from_provider("issuer", "7", username="Scheduler", name="", email="") for _ in range(2)
    )
    assert (first == again, first.username, first.is_staff) == (True, "Scheduler-2", False)


def test_logs_hold_no_secrets():
    line = "redis://:hunter2@cache/0 postgres://u:p@db/x /welcome/abc/ /reset/MQ/def-1/ /public/ghi/timetable/"
    assert Redacting().format(logging.makeLogRecord({"msg": line})) == (
        "redis://:***@cache/0 postgres://u:***@db/x /welcome/***/ /reset/MQ/***/ /public/***/timetable/"
    )
