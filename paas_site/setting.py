"""Reading one setting from the environment. A value that makes no sense is refused by name, never guessed at."""

import os
import re

from django.core.exceptions import ImproperlyConfigured


def _text(name: str) -> str:
    return os.environ.get(name, "").strip()


def require(names: tuple[str, ...], because: str) -> None:
    if absent := [name for name in names if not _text(name)]:
        raise ImproperlyConfigured(f"{because} needs these settings: {', '.join(absent)}.")


def choice(name: str, default: str, *others: str) -> str:
    known = {value.lower(): value for value in (default, *others)}
    if (text := _text(name) or default).lower() not in known:
        raise ImproperlyConfigured(f'{name} is "{text}". Set it to one of: {", ".join(known.values())}.')
    return known[text.lower()]


def flag(name: str, default: bool) -> bool:
    return choice(name, str(default).lower(), "true", "false", "1", "0") in ("true", "1")


def number(name: str, default: int, least: int = 0) -> int:
    text = _text(name) or str(default)
    if not text.isdecimal() or int(text) < least:
        raise ImproperlyConfigured(f'{name} is "{text}". Set it to a whole number, {least} or more.')
    return int(text)


def names(name: str) -> list[str]:
    return [part.strip() for part in _text(name).split(",") if part.strip()]


def domains(name: str) -> list[str]:
    if not all(re.fullmatch(r"[\w-]+(\.[\w-]+)*", domain) for domain in names(name)):
        raise ImproperlyConfigured(f'{name} is "{_text(name)}". List domains such as example.edu, with commas between.')
    return names(name)


def hosts(name: str) -> list[str]:
    """Django takes an address, or a name with a port, and then refuses every request for it."""
    if any(re.search(r"[/\s]|:\d*$|.\*|\*.", host) for host in names(name)):
        raise ImproperlyConfigured(
            f'{name} is "{_text(name)}". List names such as rooms.example.edu, with commas between, and no https:// '
            "or port. A dot in front takes in the subdomains."
        )
    return names(name)


def origins(name: str) -> list[str]:
    if not all(re.fullmatch(r"https?://[^/\s]+/?", origin) for origin in names(name)):
        raise ImproperlyConfigured(
            f'{name} is "{_text(name)}". List addresses such as https://rooms.example.edu, with commas between.'
        )
    return [origin.removesuffix("/") for origin in names(name)]


def address(name: str, *schemes: str) -> str:
    text = _text(name)
    if text and not text.startswith(tuple(f"{scheme}://" for scheme in schemes)):
        raise ImproperlyConfigured(f"{name} must begin with {schemes[0]}://.")
    return text
