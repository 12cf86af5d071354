"""Whose wrong passwords count together. It is here so that the checks run it on PostgreSQL too."""

import pytest
from axes.models import AccessAttempt
from waitress.proxy_headers import parse_proxy_headers

from tests.web.pages import url


def guess(client, forwarded):
    """The header goes through the web server's own reading of it first."""
    environ = {"HTTP_X_FORWARDED_FOR": forwarded, "REMOTE_ADDR": "127.0.0.1"}
    parse_proxy_headers(environ, 1, {"x-forwarded-for"})
    return client.post(url("sign-in"), {"username": "clerk", "password": "wrong"}, **environ).status_code


@pytest.mark.parametrize(
    ("forwarded", "counted"),
    [
        ("unknown", "0.0.0.0"),
        ("unix:", "0.0.0.0"),
        ("192.0.2.9, 192.0.2.1:5150", "192.0.2.1"),
        ("::ffff:192.0.2.1", "192.0.2.1"),
        ("[::ffff:192.0.2.1]:5150", "192.0.2.1"),
        ("2001:DB8::1", "2001:db8::1"),
        ("[2001:db8::1]:5150", "2001:db8::1"),
        ("fe80::1%eth0", "fe80::1"),
    ],
)
def test_whatever_a_proxy_writes_is_an_address(db, client, settings, forwarded, counted):
    settings.BEHIND_PROXY = True
    assert (guess(client, forwarded), AccessAttempt.objects.get().ip_address) == (200, counted)


def test_mapped_addresses_are_locked_out_one_by_one(db, client, settings):
    settings.BEHIND_PROXY = True
    assert [guess(client, "::ffff:192.0.2.1") for _ in range(5)][-1] == 429
    assert (guess(client, "192.0.2.1"), guess(client, "::ffff:192.0.2.2")) == (429, 200)


def test_without_a_proxy_the_header_is_not_believed(db, client):
    client.post(url("sign-in"), {"username": "clerk", "password": "wrong"}, HTTP_X_FORWARDED_FOR="192.0.2.1")
    assert AccessAttempt.objects.get().ip_address == "127.0.0.1"
