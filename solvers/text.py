"""Message translation for code that must run without Django.

Messages are English until an application installs its own translator.
"""

import gettext as _stdlib
from typing import Protocol


class Translator(Protocol):
    def gettext(self, message: str, /) -> str: ...

    def ngettext(self, singular: str, plural: str, count: int, /) -> str: ...


_translator: Translator = _stdlib.NullTranslations()


def install(translator: Translator) -> None:
    global _translator
    _translator = translator


def gettext(message: str) -> str:
    return _translator.gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _translator.ngettext(singular, plural, count)


def grouped(count: int) -> str:
    """With the language's mark between thousands."""
    return f"{count:,}".replace(",", gettext("1,000")[1])


def gettext_noop(message: str) -> str:
    """Marks a message that is translated later, once the language is known."""
    return message
