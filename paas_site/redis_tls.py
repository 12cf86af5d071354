"""Left to itself, Celery trusts any server at a `rediss://` address, and takes a misspelt option to mean the same."""

import ssl
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

from django.core.exceptions import ImproperlyConfigured

_CHOICES: dict[str, dict[str, object]] = {
    "ssl_cert_reqs": {"required": ssl.CERT_REQUIRED, "optional": ssl.CERT_OPTIONAL, "none": ssl.CERT_NONE},
    "ssl_check_hostname": {"true": True, "false": False},
}
_PATHS = ("ssl_ca_certs", "ssl_ca_path", "ssl_certfile", "ssl_keyfile")
_TEXTS = ("ssl_ca_data", "ssl_password", "ssl_ciphers")


def split_off(url: str) -> tuple[str, dict[str, Any] | None]:
    """The address without its TLS options, and those options. They verify the server unless the address says not to."""
    if not url.startswith("rediss://"):
        return url, None
    address, _, query = url.partition("?")
    options: dict[str, Any] = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
    others = {}
    for name, text in parse_qsl(query):
        if name.startswith("ssl_"):
            options[name] = _value(name, text)
        else:
            others[name] = text
    if options["ssl_cert_reqs"] == ssl.CERT_NONE:
        options["ssl_check_hostname"] = False
    return f"{address}?{urlencode(others)}" if others else address, options


def _value(name: str, text: str) -> object:
    if choices := _CHOICES.get(name):
        if (word := text.lower().removeprefix("cert_")) not in choices:
            raise ImproperlyConfigured(f'In REDIS_URL, {name} is "{text}". Set it to one of: {", ".join(choices)}.')
        return choices[word]
    if name not in _PATHS + _TEXTS:
        known = ", ".join((*_CHOICES, *_PATHS, *_TEXTS))
        raise ImproperlyConfigured(f"In REDIS_URL, {name} is not an option. Those for TLS are: {known}.")
    if name in _PATHS and not Path(text).exists():
        raise ImproperlyConfigured(f'In REDIS_URL, {name} is "{text}", which does not exist on this machine.')
    return text
