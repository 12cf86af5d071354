import logging

import pytest
from django.contrib.auth.models import User
from django.test import Client

from allocation.domain import access, accounts
from allocation.domain.data.terms import delete_term
from allocation.domain.timetables import publishing
from allocation.models import Role
from paas_site.logs import Redacting
from tests.web.pages import form_values, soup, submit, text, url


@pytest.fixture
def term(office, user):
    publishing.set_public(office.term, False, by=user)
    return office.term


@pytest.fixture
def reader(term, user):
    """A requester's browser."""
    client = Client()
    client.user = User.objects.create_user("reader")
    access.set_role(term, client.user, Role.REQUESTER, by=user)
    client.force_login(client.user)
    return client


def page_of(term):
    return url("public-timetable", term.public_key) + "?room=S1"


def press(client, term, **button):
    page = client.get(page_of(term))
    return client.post(soup(page).select_one("#subscribe form")["action"], form_values(page) | button, follow=True)


def subscribe(client, term):
    return soup(press(client, term)).select_one("#feed-address")["value"]


def status(address):
    return Client().get(address).status_code


def test_each_reader_gets_an_address_that_needs_no_cookie_and_opens_only_feeds(term, reader, signed_in):
    address = subscribe(reader, term)
    secret = term.feedaddress_set.get().secret
    assert b"PHYS" in Client().get(address).content
    assert soup(reader.get(page_of(term))).select_one("#subscribe .primary")["href"] == "webcal" + address[4:]
    assert secret.encode() not in signed_in.get(page_of(term)).content
    assert subscribe(signed_in, term) != address
    for page in ("public", "public-timetable", "public-today", "public-changes"):
        assert reader.get(url(page, secret), {"room": "S1"}).status_code == 404
    assert status(url("public-calendar", term.public_key) + "?room=S1") == 404
    assert secret not in Redacting().format(logging.makeLogRecord({"msg": f"Not Found: {address}"}))


def test_a_revoked_address_is_dead_and_a_new_one_differs(term, reader):
    address = subscribe(reader, term)
    assert status(address) == 200
    press(reader, term, revoke="")
    assert (status(address), status(subscribe(reader, term))) == (404, 200)


def test_an_administrator_sees_who_has_one_and_revokes_it(term, reader, signed_in):
    address, page = subscribe(reader, term), url("feed-addresses", term)
    row = term.feedaddress_set.get()
    assert (text(signed_in.get(page), "tbody th"), row.secret.encode() in signed_in.get(page).content) == (
        "reader",
        False,
    )
    submit(signed_in, page, {"address": row.pk})
    assert status(address) == 404


@pytest.mark.parametrize("loss", ["role", "account"])
def test_an_address_ends_for_good_with_its_owners_access(term, reader, user, loss):
    def allow(is_allowed):
        if loss == "role":
            access.set_role(term, reader.user, Role.VIEWER if is_allowed else None, by=user)
        else:
            reader.user.is_active = is_allowed
            accounts.save_user(reader.user, by=user)

    address = subscribe(reader, term)
    answers = []
    for is_allowed in (True, False, True):
        allow(is_allowed)
        answers.append(status(address))
    assert answers == [200, 404, 404]


def test_access_is_checked_on_every_request_however_it_ended(term, reader, signed_in, user):
    theirs, ours = subscribe(reader, term), subscribe(signed_in, term)
    assert (status(theirs), status(ours)) == (200, 200)
    term.membership_set.filter(user=reader.user).delete()
    assert (status(theirs), status(ours)) == (404, 200)
    delete_term(term, by=user)
    assert status(ours) == 404


def test_the_api_shows_a_secret_only_to_its_owner(term, reader, signed_in):
    listing = url("api-feed-addresses-list", term)
    made, again, ours = reader.post(listing), reader.post(listing), signed_in.post(listing).json()
    assert (made.status_code, again.status_code, again.json()) == (201, 200, made.json())
    address = made.json()["url"] + "?class=PHYS"
    assert (status(address), reader.get(listing).json()["results"]) == (200, [made.json()])
    assert [one["url"] for one in signed_in.get(listing).json()["results"]] == [None, ours["url"]]
    assert reader.delete(f"{listing}{ours['id']}/").status_code == 404
    assert (signed_in.delete(f"{listing}{made.json()['id']}/").status_code, status(address)) == (204, 404)
