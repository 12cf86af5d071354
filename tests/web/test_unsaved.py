"""Forms sent after a sign-in has ended. tests/browser/test_unsaved.py has them put back."""

import pytest
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from allocation.models import Membership, Role
from tests.web.pages import hidden_fields, put_back, text, url

PASSWORD = "a long test passphrase"


def sign_in(browser, name, address=None):
    address = address or url("sign-in")
    sent = {**hidden_fields(browser.get(address)), "username": name, "password": PASSWORD}
    return browser.post(address, sent, follow=True)


@pytest.fixture
def browser(term, user, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    user.set_password(PASSWORD)
    user.save()
    colleague = User.objects.create_user("colleague", password=PASSWORD)
    Membership.objects.create(term=term, user=colleague, role=Role.SCHEDULER)
    browser = Client(enforce_csrf_checks=True)
    sign_in(browser, "scheduler")
    return browser


@pytest.fixture
def page(term):
    return url("buildings-add", term)


@pytest.fixture
def typed(browser, page):
    return {**hidden_fields(browser.get(page)), "name": "</script>Annex"}


@pytest.mark.parametrize("cookies_too", [False, True])
def test_typing_waits_through_signing_in_and_is_not_saved(browser, page, typed, term, cookies_too):
    Session.objects.all().delete()
    if cookies_too:
        browser.cookies.clear()
    gate = browser.post(page, typed).url
    assert "your change was not made" in text(browser.get(gate))
    assert "Annex" not in text(browser.get(gate))
    back = sign_in(browser, "scheduler", gate)
    assert put_back(back) == {"name": ["</script>Annex"], "seen": [typed["seen"]]}
    assert "no-store" in back["Cache-Control"]
    assert (term.building_set.count(), put_back(browser.get(page))) == (2, None)


def test_a_form_from_before_signing_in_again_in_another_tab_comes_back(browser, page, typed, term):
    sign_in(browser, "scheduler")
    assert put_back(browser.post(page, typed, follow=True))["name"] == [typed["name"]]
    assert term.building_set.count() == 2


def test_a_second_sign_in_page_leads_on_once_the_first_has_been_used(browser, page, typed):
    Session.objects.all().delete()
    second = hidden_fields(browser.get(browser.post(page, typed).url))
    sign_in(browser, "scheduler", f"{url('sign-in')}?next=/terms/")
    assert put_back(browser.post(url("sign-in"), second, follow=True))["name"] == [typed["name"]]


def test_somebody_else_who_signs_in_sees_none_of_it(browser, page, typed):
    Session.objects.all().delete()
    assert b"Annex" not in sign_in(browser, "colleague", browser.post(page, typed).url).content
    assert browser.post(page, typed).status_code == 403
    assert "Annex" not in str(dict(browser.session))


def test_passwords_are_not_kept(browser):
    sent = hidden_fields(browser.get(url("account"))) | dict.fromkeys(
        ("old_password", "new_password1", "new_password2"), "hush"
    )
    Session.objects.all().delete()
    browser.post(url("account"), sent)
    assert [form["fields"] for form in browser.session["unsaved"]] == [{}]


@pytest.mark.parametrize("is_signed_in", [False, True])
def test_another_site_cannot_plant_a_form(browser, page, typed, is_signed_in):
    if not is_signed_in:
        Session.objects.all().delete()
    unsigned = {**typed, "csrfmiddlewaretoken": "x" * 64, "shown_to": typed["shown_to"][1:]}
    assert browser.post(page, unsigned).status_code == 403
    assert browser.post(page, typed, headers={"Origin": "https://elsewhere.example"}).status_code == 403
    assert "unsaved" not in browser.session


def test_typing_is_shown_even_if_its_page_has_gone(browser, term):
    page = url("profiles-edit", term, profile := term.profile_set.first())
    typed = {**hidden_fields(browser.get(page)), "name": "Evening students"}
    Session.objects.all().delete()
    gate = browser.post(page, typed).url
    profile.delete()
    assert "Evening students" in text(sign_in(browser, "scheduler", gate), "#unsaved li")


def test_a_chosen_file_is_asked_for_again_whatever_its_field_is_called(browser, page, typed):
    sign_in(browser, "scheduler")
    back = browser.post(page, {**typed, "upload": SimpleUploadedFile("spring.csv", b"a,b")}, follow=True)
    assert "Choose the files again: spring.csv" in text(back, "#unsaved")
