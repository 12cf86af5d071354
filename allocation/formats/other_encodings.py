"""Telling when text is not in a Western encoding, and which others it may be in."""

import re
import unicodedata
from itertools import islice, pairwise

from allocation.formats.errors import quoted
from solvers.text import gettext as _

_SAMPLE = 200_000
_WORDS_SHOWN = 6
_LONGEST_WORD = 2000  # Chinese and Japanese put no spaces in a sentence.
_STRETCH = re.compile(rb"[^\0-,;<>]+")
_LETTER = "[A-Za-zÀ-ÖØ-öø-ÿ]"
_ACCENTED = "[À-ÖØ-öø-ÿŒœŠšŽžŸ]"
_SIGN = "[¡-©«¬¯±-³¶¸¹»-¿×÷ƒ†‡ˆ‰‹›˜™\ufffd\u02c6-\u02dd\u2200-\u25ff]"
_VOWEL = "aeiouyáéíóúãõâêô"
_HIGH = re.compile("[^\0-\x7f\xa0]")
# What other alphabets' letters turn into, in places where no Western language has them.
_NOT_WESTERN = re.compile(
    rf"(?<!{_LETTER}){_ACCENTED}{{2,}}(?!{_LETTER})|{_ACCENTED}{{4,}}"
    rf"|(?![¿¡«][A-ZÀ-Ý])(?!«){_SIGN}{{1,9}}{_ACCENTED}|{_ACCENTED}(?![»™]){_SIGN}|(?![¿¡]){_SIGN}{{2,}}"
    rf"|(?<={_LETTER})(?:{_SIGN}|[ºª](?=[a-z]{{2}})){_LETTER}|[³¹£¥¯¾][a-z]|(?<=[a-z]{{2}})[¹¿¾]|(?<![\w.])[ºª][a-z]{{3}}"
    rf"|(?<=[a-z])[À-ÖØ-Þ]|(?<!{_LETTER})[À-ÖØ-Þ](?=-?[0-9])"
    rf"|(?i:[ðþý]|[jkw]ê|ê[kwz]|õ(?!e)|[èìù][{_VOWEL}]|[ìù][a-z]|ñ(?![{_VOWEL}])|œ(?![uidl])|iæ\b|ø[íá]|[áí]ø|\bpø|[^\W{_VOWEL}]ï)"
)


def looks_western(text: str) -> bool:
    """One odd name among many accents is let pass."""
    text = text[:_SAMPLE]
    odd = sum(len(_HIGH.findall(found)) for found in _NOT_WESTERN.findall(text))
    return odd * 25 <= len(_HIGH.findall(text))


def sample_of(data: bytes) -> bytes:
    """Stretches beyond ASCII, cut where no encoding could be in the middle of a character."""
    words = (word[0] for word in _STRETCH.finditer(data) if not word[0].isascii() and len(word[0]) < _LONGEST_WORD)
    return b" ".join(dict.fromkeys(islice(words, 2000)))


def likely_encodings(data: bytes, chosen: str = "") -> dict[str, str]:
    """Those that can read the file, likeliest first, each with its name and some of the file's words in it."""
    sample, names = sample_of(data), _names()
    texts = {}
    for encoding in dict.fromkeys([*names, *filter(None, [chosen])]):
        try:
            texts[encoding] = sample.decode(encoding)
        except (LookupError, ValueError):
            if encoding == chosen:
                texts[encoding] = ""
    words = {encoding: text.split(" ") for encoding, text in texts.items()}
    shown = _telling_words(list(words.values()), sample.count(b" ") + 1)
    return {
        encoding: f"{names.get(encoding, encoding)}: "
        + quoted(" ".join(words[encoding][index] for index in shown if index < len(words[encoding])))
        for encoding in sorted(texts, key=lambda encoding: _strangeness(texts[encoding][:3000], encoding))
    }


def _telling_words(readings: list[list[str]], count: int) -> list[int]:
    """The places of a few words that together tell as many of the readings apart as can be."""
    shown: list[int] = []

    def told_apart(index: int) -> int:
        return len({tuple(own[place] for place in (*shown, index) if place < len(own)) for own in readings})

    for _word in range(min(count, _WORDS_SHOWN)):
        shown.append(max((index for index in range(min(count, 500)) if index not in shown), key=told_apart))
    return shown


def _strangeness(text: str, encoding: str) -> float:
    """The share of signs inside words, of capitals after small letters, and of changes of alphabet."""
    odd = sum(not letter.isalpha() or "\uff61" <= letter <= "\uff9f" for letter in _HIGH.findall(text))
    for one, other in pairwise(text):
        if one.isalpha() and other.isalpha() and not (one + other).isascii():
            is_latin = [unicodedata.name(letter, "").startswith("LATIN") for letter in (one, other)]
            odd += (one.islower() and other.isupper()) or is_latin[0] != is_latin[1]
            odd += all(is_latin) and not one.isascii() and not other.isascii()
    if encoding in ("cp1252", "mac_roman", "cp850"):
        odd += len(_NOT_WESTERN.findall(text))
    return round(odd / max(len(_HIGH.findall(text)), 1), 1)


def _names() -> dict[str, str]:
    return {
        "cp1250": _("Central European (Windows-1250)"),
        "cp1251": _("Cyrillic (Windows-1251)"),
        "cp1254": _("Turkish (Windows-1254)"),
        "cp1253": _("Greek (Windows-1253)"),
        "cp949": _("Korean (EUC-KR)"),
        "gb18030": _("Simplified Chinese (GBK)"),
        "cp950": _("Traditional Chinese (Big5)"),
        "cp932": _("Japanese (Shift JIS)"),
        "cp1252": _("Western (Windows-1252)"),
        "cp1257": _("Baltic (Windows-1257)"),
        "cp1255": _("Hebrew (Windows-1255)"),
        "cp1256": _("Arabic (Windows-1256)"),
        "cp874": _("Thai (Windows-874)"),
        "iso8859-2": _("Central European (ISO 8859-2)"),
        "koi8-r": _("Cyrillic (KOI8-R)"),
        "euc_jp": _("Japanese (EUC-JP)"),
        "mac_roman": _("Western (Mac Roman)"),
        "cp850": _("Western (DOS 850)"),
    }
