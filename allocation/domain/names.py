"""Listing, ordering and finding names as people expect."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache

from django.utils.translation import gettext as _

from solvers.text import grouped


def some_of(names: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(names[:most])
    return (
        shown
        if len(names) <= most
        else _("%(names)s and %(count)s more") % {"names": shown, "count": grouped(len(names) - most)}
    )


@lru_cache(maxsize=2**16)
def natural(name: str) -> tuple[str, ...]:
    """A sort key that puts Room 2 before Room 10."""
    return tuple(part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", plain(name)))


@lru_cache(maxsize=2**16)
def plain(text: str) -> str:
    """Without case or accents, so that `calculo` finds `Cálculo`."""
    return "".join(
        letter for letter in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(letter)
    )


@lru_cache(maxsize=256)
def finder(query: str) -> Callable[[str], bool]:
    """A test for texts that hold every word. One of under three letters counts only at the start of a word."""
    words = [re.escape(word) if len(word) > 2 else rf"(?<!\S){re.escape(word)}" for word in plain(query).split()]
    pattern = re.compile("".join(f"(?=.*{word})" for word in words), re.DOTALL)
    return lambda text: pattern.match(plain(text)) is not None


def building_title(name: str) -> str:
    """`Building 4` or `Building B2`, where the name alone would not say what it is; but just `Barrett`."""
    is_label = re.fullmatch(r"[\d.-]*[A-Za-z]{0,2}[\d.-]*|[IVX]+", name)
    return _("Building %(name)s") % {"name": name} if is_label else name
