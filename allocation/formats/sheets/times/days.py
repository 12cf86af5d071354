"""Day names, abbreviations and letter patterns."""

import re

_NAMES = (
    "monday mondays mon segunda segundas seg lunes lun",
    "tuesday tuesdays tues tue terca tercas ter martes mart mar",
    "wednesday wednesdays weds wed quarta quartas qua miercoles mierc mier mie",
    "thursday thursdays thurs thur thu quinta quintas qui jueves juev jue",
    "friday fridays fri sexta sextas sex viernes vier vie",
    "saturday saturdays sat sabado sabados sab",
    "sunday sundays sun domingo domingos dom",
)
_DAY_OF = {name: day for day, names in enumerate(_NAMES) for name in names.split()}
_GROUPS = {"daily": range(5), "weekdays": range(5), "diario": range(5), "diariamente": range(5)}
_ENGLISH = {"mo": 0, "tu": 1, "we": 2, "th": 3, "fr": 4, "sa": 5, "su": 6}
_ENGLISH |= {"m": 0, "t": 1, "w": 2, "r": 3, "h": 3, "f": 4, "s": 5, "u": 6}
_SPANISH = {"lu": 0, "ma": 1, "mi": 2, "ju": 3, "vi": 4, "sa": 5, "do": 6}
_SPANISH |= {"l": 0, "m": 1, "k": 1, "x": 2, "w": 2, "i": 2, "j": 3, "v": 4, "s": 5, "d": 6}


def _pieces(names: dict[str, int]) -> re.Pattern[str]:
    return re.compile("|".join(sorted(names, key=len, reverse=True)))


_NAME_PIECES, _ENGLISH_PIECES, _SPANISH_PIECES = _pieces(_DAY_OF), _pieces(_ENGLISH), _pieces(_SPANISH)
_LONGEST_PATTERN = 40

LETTER_M = -1
"""A lone M: Monday in English, martes or miércoles in Spanish. The rest of the table has to say which."""


def _split(word: str, pattern: re.Pattern[str], days: dict[str, int]) -> list[str] | None:
    pieces = pattern.findall(word)
    repeats = len(pieces) - len({days[piece] for piece in pieces})
    # A word that spells the same day twice is just a word, but LMMJV and MTWTF do use one letter for two days.
    if "".join(pieces) != word or repeats > any(word.count(letter) == 2 for letter in "mts"):
        return None
    return pieces


def is_day_name(word: str) -> bool:
    return word in _DAY_OF


def letters_language(word: str) -> str:
    """ "en" or "es" when only that language's letters spell the word, and otherwise nothing."""
    if word in _DAY_OF or len(word) > _LONGEST_PATTERN:
        return ""
    english, spanish = _split(word, _ENGLISH_PIECES, _ENGLISH), _split(word, _SPANISH_PIECES, _SPANISH)
    return "" if bool(english) == bool(spanish) else "en" if english else "es"


def read_day_word(word: str) -> list[int] | None:
    """The days that one plain word names, such as `quarta`, `mwf` or `tuth`, or None if it names none."""
    if word in _GROUPS:
        return list(_GROUPS[word])
    if len(word) > _LONGEST_PATTERN:
        return None
    if pieces := _split(word, _NAME_PIECES, _DAY_OF):
        return [_DAY_OF[piece] for piece in pieces]
    if letters_language(word) == "en":
        return _distinct([_ENGLISH[piece] for piece in _ENGLISH_PIECES.findall(word)])
    pieces = _split(word, _SPANISH_PIECES, _SPANISH) or []
    # Spanish has so many letters for days that words such as "wks" can be spelled, but not in the week's order.
    order = [_SPANISH[piece] for piece in pieces if piece not in ("m", "d", "do")]
    if pieces and order == sorted(order):
        return [LETTER_M if piece == "m" else _SPANISH[piece] for piece in pieces]
    return None


def _distinct(days: list[int]) -> list[int]:
    """In MTWTFSS the second T is Thursday and the second S is Sunday."""
    return [{1: 3, 5: 6}.get(day, day) if day in days[:index] else day for index, day in enumerate(days)]
