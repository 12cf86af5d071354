"""Pieces of regular expressions, built from the words of all languages."""

import re
from collections.abc import Iterable

from allocation.formats.sheets.languages.words import AM_PM, LIST_WORDS, RANGE_WORDS, TO_THE_HOUR


def any_of(words: Iterable[str], star: str = r"\w+") -> str:
    """Matches the longest of the words that fits. `star` is what a star in a word matches."""
    longest_first = sorted(words, key=lambda word: (-len(word), word))
    choices = [re.escape(word).replace(r"\*", star) for word in longest_first]
    return f"(?:{'|'.join(choices)})" if choices else "(?!)"


def _with_points(word: str) -> str:
    return r"\.? ?".join(map(re.escape, word))


RANGE_WORD = any_of(RANGE_WORDS)
CLOCK_RANGE_WORD = any_of(RANGE_WORDS | TO_THE_HOUR)
LIST_WORD = any_of(LIST_WORDS)
HALF_OF_DAY = f"(?:{'|'.join(map(_with_points, sorted(AM_PM)))})"
"""As in "pm", "p.m" and "p. m"."""
HALF_OF_DAY_END = any_of({word[-1] for word in AM_PM})
